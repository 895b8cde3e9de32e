use crate::driver::{Defaults, Step};
use crate::parts::{Continuation, Momentum, Proximal};
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::Result;
use mc_linalg::internal::check;
use mc_prox::{Nuclear, SpectralPenalty};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 500, tolerance: 1e-4 };
/// The steps before any truncation, and the cap on the rank.
const SETTLING_STEPS: usize = 10;
const MAX_RANK: usize = 150;
/// The rank that the first step may reach.
const FIRST_RANK: usize = 5;

/// Accelerated proximal gradient with a line search (Toh and Yun, 2010), on the nuclear norm.
///
/// The weight falls by 0.7 a step, from the data's largest singular value to `1e-4` of that. Within a hundred times
/// the last weight, the step grows while the loss's quadratic bound holds. The rank grows by one a step, or late by five,
/// up to 150, and after ten steps the spectrum is cut at a large gap. It stops when, at the last weight, `X` moves by a share under the
/// tolerance (`1e-4`; 500 steps).
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Apgl {
    final_weight: Option<f64>,
}

impl Apgl {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the last weight, which is positive. A warm start begins there.
    pub fn with_final_weight(self, weight: f64) -> Self {
        Self { final_weight: Some(weight) }
    }
}

impl Solver for Apgl {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let given = self.final_weight.map(|weight| check::above("lambda", weight, 0.0)).transpose()?;
        let (mut problem, driver) = run.begin(data, DEFAULTS)?;
        problem.fix_rank(problem.max_rank.min(MAX_RANK))?;
        let top = problem.spectral_norm()? * problem.unit;
        let last = given.unwrap_or(1e-4 * top);
        let mut weight = if problem.warm_start.is_some() { last } else { top };
        let (mut momentum, mut curvature, mut least_curvature, mut steps) =
            (Momentum::nesterov(true), 1.0f64, 1e-3f64, 0);

        driver.drive(&problem, Proximal::new(&problem, Svd::Power(3))?, |proximal| {
            (weight, steps) = ((0.7 * weight).max(last), steps + 1);
            let schedule = Continuation::fixed(&problem, &Nuclear, weight, curvature.recip())?;
            let growth = if weight < 50.0 * last && proximal.subspace.max_rank == proximal.current.matrix.rank() {
                5
            } else {
                1
            };
            proximal.subspace.max_rank =
                (proximal.current.matrix.rank() + growth).max(FIRST_RANK).min(problem.max_rank);
            proximal.look_ahead(momentum.advance());
            let next = proximal.propose_with(schedule.length, |spectrum| {
                schedule.penalty.shrink(spectrum, weight, schedule.length);
                if steps > SETTLING_STEPS {
                    cut_at_gap(spectrum, if weight > 10.0 * last { 10.0 } else { 5.0 });
                }
            })?;

            if weight < 100.0 * last {
                if curvature < 1.0 && proximal.curvature(&next) > curvature {
                    curvature = (curvature / 0.8).min(1.0);
                    least_curvature = if weight == last { curvature } else { least_curvature };
                    momentum.restart();
                    proximal.fall_back();
                    return Ok(Step {
                        objective: proximal.current.objective(&schedule),
                        weight: Some(weight),
                        ..proximal.stay()
                    });
                }
                curvature = (0.8 * curvature).max(least_curvature);
            }
            let step = Step { objective: next.objective(&schedule), weight: Some(weight), ..proximal.accept(next) };
            let capped = proximal.current.matrix.rank() == proximal.subspace.max_rank
                && proximal.subspace.max_rank < problem.max_rank;
            let done = weight == last && proximal.relative_change() <= problem.tolerance && !capped;
            Ok(Step { end: done.then_some(Status::Converged), ..step })
        })
    }
}

/// Zeroes what follows the widest gap after the fifth value, if the means of up to 11 values on its two sides differ
/// by more than `ratio`.
fn cut_at_gap(spectrum: &mut [f64], ratio: f64) {
    let rank = spectrum.iter().take_while(|&&value| value > 0.0).count();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let gap = |at: usize| mean(&spectrum[at.saturating_sub(11)..at]) / mean(&spectrum[at..rank.min(at + 11)]);
    // Means on both sides blur a gap over several places, so the cut is at the sharpest drop among those.
    let drop = |at: usize| spectrum[at - 1] / spectrum[at] * gap(at);
    if let Some(at) = (5..rank).filter(|&at| gap(at) > ratio).max_by(|&a, &b| drop(a).total_cmp(&drop(b))) {
        spectrum[at..].fill(0.0);
    }
}
