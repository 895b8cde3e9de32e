//! Lowering a weight gradually, so that the strong directions are found first and the rank stays low.

use crate::Loss;
use crate::driver::{InUnits, Problem};
use mc_linalg::Result;
use mc_linalg::internal::check;
use mc_prox::SpectralPenalty;

/// A penalty, a step length, and a weight whose distance from its target shrinks by a fixed factor at each step.
#[derive(Clone, Copy)]
pub(crate) struct Continuation<'a> {
    pub(crate) penalty: InUnits<'a>,
    pub(crate) length: f64,
    target: f64,
    excess: f64,
    decay: f64,
    /// An excess this small is dropped, so that the target is reached and not only neared.
    negligible: f64,
}

impl<'a> Continuation<'a> {
    /// A weight that is at its target from the start.
    pub(crate) fn fixed<L: Loss>(
        problem: &Problem<'_, L>,
        penalty: &'a dyn SpectralPenalty,
        weight: f64,
        length: f64,
    ) -> Result<Self> {
        let target = check::at_least("lambda", weight, 0.0)?;
        Ok(Self { penalty: problem.penalty(penalty), length, target, excess: 0.0, decay: 0.0, negligible: 0.0 })
    }

    /// Starts from the weight that zeroes the first step, unless `decay` is 0 or the run has a warm start.
    pub(crate) fn decaying<L: Loss>(self, problem: &Problem<'_, L>, decay: f64) -> Result<Self> {
        self.decaying_on(problem.data(), problem, decay)
    }

    /// The same, for a loss that is derived from the problem's own.
    pub(crate) fn decaying_on<L: Loss>(self, loss: &dyn Loss, problem: &Problem<'_, L>, decay: f64) -> Result<Self> {
        check::that("decay", decay, (0.0..1.0).contains(&decay), "0 or more, and below 1")?;
        if decay == 0.0 || problem.warm_start.is_some() {
            return Ok(self);
        }
        let first = self.penalty.weight_for_cutoff(self.length * problem.spectral_norm_of(loss)?, self.length);
        Ok(Self {
            excess: (first - self.target).max(0.0),
            decay,
            negligible: (0.01 * self.target).max(1e-12 * first),
            ..self
        })
    }

    /// Lowers the weight, unless the last step `moved` further than the cutoff.
    ///
    /// An iterate that lags behind the weight leaves a residual whose sampling noise passes the cutoff, and a
    /// nonconvex penalty never lets go of such false directions.
    pub(crate) fn advance(&mut self, moved: f64) {
        if !self.arrived() && moved <= self.cutoff() {
            self.excess = Some(self.excess * self.decay).filter(|&excess| excess > self.negligible).unwrap_or(0.0);
        }
    }

    pub(crate) fn weight(&self) -> f64 {
        self.target + self.excess
    }

    pub(crate) fn cutoff(&self) -> f64 {
        self.penalty.cutoff(usize::MAX, self.weight(), self.length)
    }

    pub(crate) fn final_cutoff(&self) -> f64 {
        self.penalty.cutoff(usize::MAX, self.target, self.length)
    }

    pub(crate) fn arrived(&self) -> bool {
        self.excess == 0.0
    }
}
