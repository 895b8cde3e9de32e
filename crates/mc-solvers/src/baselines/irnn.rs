use super::proximal::DEFAULTS;
use crate::driver::{Problem, Step};
use crate::parts::{Continuation, Iterate, Proximal, Stages};
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::Result;
use mc_linalg::internal::{check, vector};
use mc_prox::SpectralPenalty;
use serde::{Deserialize, Serialize};

/// The iteratively reweighted nuclear norm (Lu, Tang, Yan and Lin, 2014): replaces a concave penalty by its tangent,
/// so that a step soft-thresholds each singular value by the penalty's slope.
///
/// It stops when, at the final weight, the objective changes by a share under the tolerance (`1e-5`; 5000 steps). By
/// default a step takes a full SVD, in `O(m n min(m, n))` time and `O(m n)` memory, which is checked first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Irnn<P> {
    penalty: P,
    weight: Option<f64>,
    svd: Svd,
}

impl<P: SpectralPenalty> Irnn<P> {
    /// As Yao et al. run it: slopes at the last iterate, and a weight that falls to this one by 0.9 a step.
    pub fn new(penalty: P, weight: f64) -> Self {
        Self { penalty, weight: Some(weight), svd: Svd::Full }
    }

    /// As Lu released it, for exact data: slopes at the point being thresholded, and stages of up to 200 steps whose
    /// weight falls by 0.9, from the largest entry to `1e-5` of that.
    pub fn in_stages(penalty: P) -> Self {
        Self { penalty, weight: None, svd: Svd::Full }
    }

    /// Sets how a step gets its singular values.
    pub fn with_svd(self, svd: Svd) -> Self {
        Self { svd, ..self }
    }
}

/// Thresholds by the slopes at `tangent`, or at the value itself where there is none or it is vertical.
fn reweighted(proximal: &mut Proximal<'_>, schedule: &Continuation<'_>, tangent: Option<&[f64]>) -> Result<Iterate> {
    proximal.propose_with(schedule.length, |spectrum| {
        for (position, value) in spectrum.iter_mut().enumerate() {
            let slope = |at: f64| schedule.penalty.slope(position, at, schedule.weight());
            let at_tangent = tangent.map(|values| slope(values.get(position).copied().unwrap_or(0.0)));
            *value -= schedule.length * at_tangent.filter(|slope| slope.is_finite()).unwrap_or_else(|| slope(*value));
        }
    })
}

/// One step, and whether it left the objective settled.
fn step(
    problem: &Problem<'_, Observed>,
    proximal: &mut Proximal<'_>,
    schedule: &Continuation<'_>,
    lagged: bool,
) -> Result<(Step, bool)> {
    let (before, values) = (proximal.current.objective(schedule), proximal.current.matrix.singular_values().to_vec());
    let next = reweighted(proximal, schedule, lagged.then_some(&values))?;
    let objective = next.objective(schedule);
    let step = Step { objective, weight: Some(schedule.weight()), ..proximal.accept(next) };
    Ok((step, problem.settled(before, objective) && !proximal.subspace.incomplete()))
}

impl<P: SpectralPenalty> Solver for Irnn<P> {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        self.weight.map(|weight| check::at_least("lambda", weight, 0.0)).transpose()?;
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let proximal = Proximal::new(&problem, self.svd)?;
        let Some(weight) = self.weight else {
            let first = vector::largest(data.values());
            let mut stages = Stages::new(first, 1e-5 * first, 0.9);
            return driver.drive(&problem, proximal, |proximal| {
                let schedule = Continuation::fixed(&problem, &self.penalty, stages.weight, 1.0 / 1.1)?;
                let (step, settled) = step(&problem, proximal, &schedule, false)?;
                Ok(Step { end: stages.advance(settled, 200).then_some(Status::Converged), ..step })
            });
        };
        let mut schedule = Continuation::fixed(&problem, &self.penalty, weight, 1.0 / 1.01)?.decaying(&problem, 0.9)?;
        driver.drive(&problem, proximal, |proximal| {
            schedule.advance(proximal.relative_change() * proximal.current.matrix.norm());
            let (step, settled) = step(&problem, proximal, &schedule, true)?;
            Ok(Step { end: (settled && schedule.arrived()).then_some(Status::Converged), ..step })
        })
    }
}
