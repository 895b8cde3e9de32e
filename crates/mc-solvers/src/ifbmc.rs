//! IFBMC: Table I of Lazzaro, with its strategies S0 to S4.

use crate::driver::{Defaults, Problem, Step};
use crate::parts::{Iterate, Momentum, Proximal};
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::internal::check;
use mc_linalg::{Result, degrees_of_freedom, max_recoverable_rank};
use mc_prox::{Logarithm, SpectralPenalty};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 3000, tolerance: 1e-6 };
/// The factor on the weight between stages.
const FALL: f64 = 0.8;
/// The `mu` at which descent is proved, and the one that the line search starts from on easy problems.
const SAFE_MU: f64 = 1.01;
const BOLD_MU: f64 = 0.51;
/// Problems with at most this many degrees of freedom for each entry are easy.
const EASY: f64 = 0.4;
/// A rank that the entries cannot determine is given this many stages to fall.
const OVERFULL_STAGES: usize = 8;

/// Recovers a low-rank matrix from its entries without being told the rank, by
/// [forward-backward](crate::ForwardBackward) steps on the logarithm, at its convexity bound.
///
/// - **S0.** The weight starts at a share of the data's largest singular value, and falls by 0.8 after each stage. A
///   stage ends when the objective changes by a share under `gamma * weight`, the weight being taken in the units of
///   a product of standard Gaussian factors.
/// - **S1.** At the first weight the rank is capped, and the cap grows until a stage ends under it.
/// - **S2.** The SVD is one power iteration from the last step's vectors.
/// - **S3.** FISTA's momentum is kept only while the objective falls, and is dropped at each new weight.
/// - **S4.** On easy problems the step starts nearly twice as long as is safe, and is shortened if the loss curves
///   too much along it.
///
/// It stops when the residual is a share of the data under the tolerance, or when the stage at the
/// [final weight](Self::with_final_weight) ends. On noisy data without a final weight, the rank outgrows what the
/// entries can determine, and it stalls. A step costs `O(entries k + (m + n) k^2)` for `k` a little over the rank.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [`with_first_share`](Self::with_first_share), the paper's `cost_lambda` | 0.3 | above 0 |
/// | [`with_gamma`](Self::with_gamma) | `1e-3` while the problem looks easy, then `1e-5` | above 0 |
/// | [`with_final_weight`](Self::with_final_weight) | none | above 0 |
/// | tolerance; steps | `1e-6`; 3000 | |
///
/// ```
/// use mc_solvers::{Ifbmc, Solver};
///
/// let problem = mc_eval::Synthetic::new((100, 100), 12).generate(1)?;
/// let fit = Ifbmc::new().solve(&problem.observed)?;
/// assert_eq!(fit.matrix.rank(), 12);
/// assert!(mc_eval::relative_error(&fit.matrix, &problem.truth)? < 1e-4);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Ifbmc {
    first_share: f64,
    gamma: Option<f64>,
    final_weight: Option<f64>,
    rank_estimation: bool,
}

impl Default for Ifbmc {
    fn default() -> Self {
        Self { first_share: 0.3, gamma: None, final_weight: None, rank_estimation: true }
    }
}

impl Ifbmc {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The settings for ranks at the very limit of what the entries determine: a share of 0.01, gamma `1e-5`, and no
    /// cap on the rank. Under a cap, so small a weight would overfit.
    pub fn slow() -> Self {
        Self { first_share: 0.01, gamma: Some(1e-5), final_weight: None, rank_estimation: false }
    }

    /// Sets the first weight, as a share of the data's largest singular value.
    pub fn with_first_share(self, share: f64) -> Self {
        Self { first_share: share, ..self }
    }

    /// Sets how closely each stage is solved.
    pub fn with_gamma(self, gamma: f64) -> Self {
        Self { gamma: Some(gamma), ..self }
    }

    /// Ends the continuation at this weight, as noisy data needs. A warm start begins there.
    pub fn with_final_weight(self, weight: f64) -> Self {
        Self { final_weight: Some(weight), ..self }
    }
}

impl Solver for Ifbmc {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        check::above("the first share", self.first_share, 0.0)?;
        self.gamma.map(|gamma| check::above("gamma", gamma, 0.0)).transpose()?;
        let last = self.final_weight.map(|weight| check::above("lambda", weight, 0.0)).transpose()?;
        let (problem, driver) = run.begin(data, DEFAULTS)?;

        let (last, warm) = (last.map(|weight| weight / problem.unit), problem.warm_start.is_some());
        let first = match last.filter(|_| warm) {
            Some(last) => last,
            None => (self.first_share * problem.spectral_norm()?).max(last.unwrap_or(1e-100)),
        };
        let mut proximal = Proximal::new(&problem, Svd::Power(1))?;
        let determined =
            if self.rank_estimation { max_recoverable_rank(data.shape(), data.len()) } else { problem.max_rank };
        let most = if last.is_some() { problem.max_rank } else { problem.max_rank.min(determined + 1) };
        proximal.subspace.max_rank = if warm || !self.rank_estimation { most } else { most.min(2) };

        let stage = Stage::new(&problem, self.gamma, first, problem.start().rank())?;
        let mut stages = Stages { problem: &problem, gamma: self.gamma, stage, last, most, determined, overfull: 0 };
        driver.drive(&problem, proximal, |proximal| stages.step(proximal))
    }
}

/// The inner loop, at one weight. The concavity is held through it, or the line search would change the objective.
struct Stage {
    weight: f64,
    penalty: Logarithm,
    mu: f64,
    momentum: Momentum,
    tolerance: f64,
}

impl Stage {
    fn new(problem: &Problem<'_, Observed>, gamma: Option<f64>, weight: f64, rank: usize) -> Result<Self> {
        let easy = degrees_of_freedom(problem.data().shape(), rank) as f64 <= EASY * problem.data().len() as f64;
        let mu = if easy { BOLD_MU } else { SAFE_MU };
        let standard_weight = weight * (rank.max(1) as f64).sqrt() / problem.magnitude.max(f64::MIN_POSITIVE);
        let tolerance = (gamma.unwrap_or(if easy { 1e-3 } else { 1e-5 }) * standard_weight).min(1e-2);
        let penalty = Logarithm::new(Logarithm::convexity_bound(weight, 1.0 / mu))?;
        Ok(Self { weight, penalty, mu, momentum: Momentum::nesterov(true), tolerance })
    }

    fn objective(&self, iterate: &Iterate) -> f64 {
        iterate.loss + self.penalty.total(iterate.matrix.singular_values(), self.weight)
    }

    /// S3: a step from ahead if that descends, and otherwise a plain one.
    fn guarded_step(&mut self, proximal: &mut Proximal<'_>) -> Result<Iterate> {
        proximal.look_ahead(self.momentum.advance());
        let next = self.line_search(proximal)?;
        if !proximal.looking_ahead() || self.objective(&next) <= self.objective(&proximal.current) {
            return Ok(next);
        }
        self.momentum.restart();
        proximal.fall_back();
        self.line_search(proximal)
    }

    /// S4. It ends within four rounds, at the safe `mu`.
    fn line_search(&mut self, proximal: &mut Proximal<'_>) -> Result<Iterate> {
        loop {
            let length = self.mu.recip();
            let next = proximal.propose_with(length, |spectrum| self.penalty.shrink(spectrum, self.weight, length))?;
            if self.mu >= SAFE_MU || proximal.curvature(&next) <= self.mu {
                return Ok(next);
            }
            self.mu = (self.mu / 0.8).min(SAFE_MU);
        }
    }
}

/// The outer loops: first over the cap on the rank, then over the weight.
struct Stages<'a> {
    problem: &'a Problem<'a, Observed>,
    gamma: Option<f64>,
    stage: Stage,
    last: Option<f64>,
    /// The highest rank that is allowed, and the highest that the entries determine.
    most: usize,
    determined: usize,
    overfull: usize,
}

impl Stages<'_> {
    fn step(&mut self, proximal: &mut Proximal<'_>) -> Result<Step> {
        let before = self.stage.objective(&proximal.current);
        let next = self.stage.guarded_step(proximal)?;
        let (objective, weight) = (self.stage.objective(&next), self.stage.weight);
        let step = Step { objective, weight: Some(weight * self.problem.unit), ..proximal.accept(next) };
        if self.problem.fitted(step.loss) {
            // A rank that the entries do not determine meets noise as easily as anything else.
            let end = if self.overfull > 0 { Status::Stalled } else { Status::Converged };
            return Ok(Step { end: Some(end), ..step });
        }

        let (rank, cap) = (proximal.current.matrix.rank(), proximal.subspace.max_rank);
        let estimating = rank == cap && cap < self.most;
        let is_last = Some(weight) == self.last && !estimating;
        let tolerance = if is_last { self.problem.tolerance } else { self.stage.tolerance };
        if (before - objective).abs() > tolerance * objective || proximal.subspace.incomplete() {
            return Ok(step);
        }
        if is_last {
            return Ok(Step { end: Some(Status::Converged), ..step });
        }

        proximal.subspace.max_rank = if estimating { self.most.min(cap + 1 + cap / 5) } else { self.most };
        let next_weight = if estimating { weight } else { (FALL * weight).max(self.last.unwrap_or(0.0)) };
        self.stage = Stage::new(self.problem, self.gamma, next_weight, rank)?;
        self.overfull = if rank > self.determined && self.last.is_none() { self.overfull + 1 } else { 0 };
        let exhausted = self.overfull > OVERFULL_STAGES || next_weight < 1e-14 * self.problem.magnitude;
        Ok(Step { end: exhausted.then_some(Status::Stalled), ..step })
    }
}
