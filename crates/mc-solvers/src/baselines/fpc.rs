use super::{highest_rank, standard_unit};
use crate::driver::{Defaults, Problem, Step};
use crate::parts::{Continuation, Iterate, Proximal, Stages, ensure_room_for_factors};
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::internal::check;
use mc_linalg::{Block, LowRank, Operator, PlusLowRank, Random, Result, Sparse, degrees_of_freedom};
use mc_prox::Nuclear;
use serde::{Deserialize, Serialize};

/// Fixed point continuation (Ma, Goldfarb and Chen, 2011): long soft-thresholding steps on the nuclear norm, in
/// stages whose weight falls fourfold from the data's largest singular value.
///
/// [`Fpc::new`] takes steps of 1.99, and ends a stage when the residual changes by a share under the tolerance
/// (`1e-3`), or after 500 steps. Its last weight is 0.01, on data scaled to a mean square of 10.
///
/// [`Fpc::approximate`] is FPCA, which takes the SVD of a random sample of the columns. It ends a stage when `X`
/// changes by a share under the tolerance. On easy problems that is `1e-4`, as is the last weight, with steps of 2
/// and ten of them in a stage. On small hard ones they are `1e-8`, with steps of 1 and 500 in a stage.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Fpc {
    approximate: bool,
    final_weight: Option<f64>,
}

impl Fpc {
    /// FPC.
    pub fn new() -> Self {
        Self::default()
    }

    /// FPCA.
    pub fn approximate() -> Self {
        Self { approximate: true, ..Self::new() }
    }

    /// Sets the last stage's weight, which is positive. A warm start begins there.
    pub fn with_final_weight(self, weight: f64) -> Self {
        Self { final_weight: Some(weight), ..self }
    }
}

impl Solver for Fpc {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let given = self.final_weight.map(|weight| check::above("lambda", weight, 0.0)).transpose()?;
        // The rank is not known, so a problem is taken for hard if rank 10 would be.
        let ratio = degrees_of_freedom(data.shape(), 10) as f64 / data.len() as f64;
        let hard = data.shape().0.max(data.shape().1) < 1000 && (ratio >= 0.38 || data.density() <= ratio / 2.0);
        let (length, last, tolerance, stage_steps) = match (self.approximate, hard) {
            (false, _) => (1.99, 1e-2, 1e-3, 500),
            (true, false) => (2.0, 1e-4, 1e-4, 10),
            (true, true) => (1.0, 1e-8, 1e-8, 500),
        };
        let (problem, driver) = run.begin(data, Defaults { max_iterations: 5000, tolerance })?;
        let last = given.unwrap_or(last * standard_unit(&problem) * problem.unit);
        let first = if problem.warm_start.is_some() { last } else { problem.spectral_norm()? * problem.unit / 4.0 };
        let mut stages = Stages::new(first, last, 0.25);
        let mut sampler = self.approximate.then(|| Sampler::new(&problem));

        driver.drive(&problem, Proximal::new(&problem, Svd::Power(3))?, |proximal| {
            let schedule = Continuation::fixed(&problem, &Nuclear, stages.weight, length)?;
            let before = proximal.current.loss.sqrt();
            let next = match &mut sampler {
                Some(sampler) => sampler.step(problem.data(), &proximal.current, &schedule)?,
                None => proximal.propose(&schedule)?,
            };
            let step =
                Step { objective: next.objective(&schedule), weight: Some(stages.weight), ..proximal.accept(next) };
            let change =
                if self.approximate { proximal.relative_change() } else { (1.0 - step.loss.sqrt() / before).abs() };
            let settled =
                (change <= problem.tolerance && !proximal.subspace.incomplete()) || problem.negligible(step.loss);
            let done = stages.advance(settled, stage_steps);
            let worn_out = (stages.is_last() && stages.steps >= 500).then_some(Status::Stalled);
            Ok(Step { end: done.then_some(Status::Converged).or(worn_out), ..step })
        })
    }
}

/// The linear-time SVD of Drineas, Kannan and Mahoney, with FPCA's rule for the rank.
struct Sampler {
    random: Random,
    samples: usize,
    most: usize,
    rank: usize,
    last_move: f64,
    setbacks: usize,
}

impl Sampler {
    fn new(problem: &Problem<'_, Observed>) -> Self {
        let ((rows, columns), rank) = (problem.data().shape(), highest_rank(problem));
        let samples = (rows.min(columns) / 2).min((2 * rank).saturating_sub(2)).max(1);
        Self {
            random: Random::new(problem.seed, "columns"),
            samples,
            most: problem.max_rank,
            rank,
            last_move: f64::INFINITY,
            setbacks: 0,
        }
    }

    fn step(&mut self, data: &Observed, current: &Iterate, schedule: &Continuation<'_>) -> Result<Iterate> {
        let residual = Sparse::new(data, &current.residual);
        let (filled, columns) = (PlusLowRank::new(&current.matrix, schedule.length, &residual), data.shape().1);
        ensure_room_for_factors(data.shape(), self.samples)?;
        let mut picks = Block::zeros(columns, self.samples);
        for at in 0..self.samples {
            picks.row_mut(self.random.below(columns as u64) as usize)[at] =
                (columns as f64 / self.samples as f64).sqrt();
        }
        let sketch =
            LowRank::from_factors(&filled.product(&picks), &Block::identity(self.samples))?.truncated(self.rank);
        let kept: Vec<f64> =
            sketch.singular_values().iter().map(|value| (1.0 - schedule.cutoff() / value).max(0.0)).collect();
        let matrix =
            LowRank::from_factors(&sketch.left().clone().scaled(&kept), &filled.transposed_product(sketch.left()))?;

        let moved = matrix.distance(&current.matrix);
        self.setbacks += usize::from(moved > std::mem::replace(&mut self.last_move, moved));
        let strong = matrix.singular_values().iter().filter(|&&value| value > 1e-2 * matrix.singular_value(0)).count();
        self.rank = (strong.max(1) + self.setbacks / 10).min(self.most);
        self.setbacks %= 10;
        Iterate::new(data, matrix)
    }
}
