use crate::driver::{Defaults, Step};
use crate::parts::{Continuation, Iterate, Proximal};
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::internal::dense;
use mc_linalg::{LowRank, Mat, Operator, Result, Sparse};
use mc_prox::Nuclear;
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 1000, tolerance: 1e-5 };
const ROUNDS: usize = 5;
const CONJUGATE_STEPS: usize = 10;

/// Active subspace selection (Hsieh and Olsen, 2014), on the nuclear norm.
///
/// A step selects `U` and `V` by a soft-thresholding step with three power iterations. It then minimises over the
/// small `S` in `U S V'`, by rounds of conjugate gradients on a reweighted least-squares problem. It stops when the
/// objective changes by a share under the tolerance (`1e-5`; 1000 steps).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ActiveSubspace {
    weight: f64,
}

impl ActiveSubspace {
    /// With a weight (lambda) of 0 or more.
    pub fn new(weight: f64) -> Self {
        Self { weight }
    }
}

impl Solver for ActiveSubspace {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let schedule = Continuation::fixed(&problem, &Nuclear, self.weight, 1.0)?;
        driver.drive(&problem, Proximal::new(&problem, Svd::Power(3))?, |proximal| {
            let before = proximal.current.objective(&schedule);
            let mut next = proximal.propose(&schedule)?;
            for _ in 0..ROUNDS {
                let refined =
                    Iterate::new(problem.data(), reweighted_round(problem.data(), &next, schedule.cutoff())?)?;
                let gain = next.objective(&schedule) - refined.objective(&schedule);
                if gain <= 0.0 {
                    break;
                }
                next = refined;
                if gain < 0.1 * (before - next.objective(&schedule)) {
                    break;
                }
            }
            let objective = next.objective(&schedule);
            let done = problem.settled(before, objective) && !proximal.subspace.incomplete();
            Ok(Step {
                objective,
                weight: Some(self.weight),
                end: done.then_some(Status::Converged),
                ..proximal.accept(next)
            })
        })
    }
}

/// Solves `U' P(U S V') V + weight G^-1 S = U' P(data) V`, where `G` is the diagonal of the current singular values.
fn reweighted_round(data: &Observed, current: &Iterate, weight: f64) -> Result<LowRank> {
    let (left, values, right) = (current.matrix.left(), current.matrix.singular_values(), current.matrix.right());
    let rank = values.len();
    let reduced = |at_entries: &[f64]| left.inner(&Sparse::new(data, at_entries).product(right));
    let by_row = |matrix: &Mat<f64>, factor: &dyn Fn(usize) -> f64| {
        Mat::from_fn(rank, rank, |row, at| matrix[(row, at)] * factor(row))
    };
    let inner = |a: &Mat<f64>, b: &Mat<f64>| dense::product(a.transpose(), b.as_ref()).diagonal().column_vector().sum();
    let precondition = |rest: &Mat<f64>| by_row(rest, &|row| 1.0 / (data.density() + weight / values[row]));

    let mut core = by_row(&Mat::identity(rank, rank), &|row| values[row]);
    let mut rest = reduced(&current.residual) - Mat::<f64>::identity(rank, rank) * weight;
    let mut direction = precondition(&rest);
    let mut energy = inner(&rest, &direction);
    let enough = 1e-3 * energy;
    for _ in 0..CONJUGATE_STEPS {
        if energy <= enough {
            break;
        }
        let mut samples = vec![0.0; data.len()];
        data.add_samples(1.0, &left.times(direction.as_ref()), right, &mut samples);
        let image = reduced(&samples) + by_row(&direction, &|row| weight / values[row]);
        let length = energy / inner(&direction, &image);
        (core, rest) = (core + &direction * length, rest - image * length);
        let smoothed = precondition(&rest);
        let previous = std::mem::replace(&mut energy, inner(&rest, &smoothed));
        direction = smoothed + direction * (energy / previous);
    }
    LowRank::from_factors(&left.times(core.as_ref()), right)
}
