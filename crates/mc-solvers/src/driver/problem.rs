//! The data as a solver sees it: checked, and of a size whose squares are representable.

use crate::Loss;
use mc_linalg::internal::{check, vector};
use mc_linalg::{Error, LowRank, Result, partial_svd};
use mc_prox::SpectralPenalty;

/// Data whose root mean square is in this range is used as it is, which spares a copy.
const ORDINARY: std::ops::Range<f64> = 1e-20..1e20;

/// A solver's own limits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Defaults {
    pub(crate) max_iterations: usize,
    pub(crate) tolerance: f64,
}

/// What a run asks of a solver, checked against the data's shape.
pub(crate) struct Orders<'a> {
    pub(crate) warm_start: Option<&'a LowRank>,
    pub(crate) tolerance: f64,
    pub(crate) max_rank: usize,
    pub(crate) seed: u64,
}

/// What turns a solver's figures into the caller's. The fields are those of [`Problem`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Units {
    pub(crate) unit: f64,
    pub(crate) zero_loss: f64,
}

impl Units {
    pub(crate) fn relative_residual(self, loss: f64) -> f64 {
        (loss / if self.zero_loss > 0.0 { self.zero_loss } else { 1.0 }).sqrt()
    }
}

impl<L> From<&Problem<'_, L>> for Units {
    fn from(problem: &Problem<'_, L>) -> Self {
        Self { unit: problem.unit, zero_loss: problem.zero_loss }
    }
}

pub(crate) struct Problem<'a, L> {
    given: &'a L,
    rescaled: Option<L>,
    /// The solver's numbers times this power of two are the caller's.
    pub(crate) unit: f64,
    /// The root mean square of the data, in the solver's units. A paper's absolute constants are scaled by it.
    pub(crate) magnitude: f64,
    /// The loss of the zero matrix.
    pub(crate) zero_loss: f64,
    pub(crate) warm_start: Option<LowRank>,
    pub(crate) tolerance: f64,
    pub(crate) max_rank: usize,
    pub(crate) seed: u64,
}

impl<'a, L: Loss> Problem<'a, L> {
    pub(super) fn new(given: &'a L, orders: Orders<'_>) -> Result<Self> {
        let Orders { warm_start: start, tolerance, max_rank, seed } = orders;
        let data = given.data();
        if data.is_empty() {
            return Err(Error::NoEntries);
        }
        check::above("the loss's Lipschitz constant", given.lipschitz(), 0.0)?;

        let size = vector::rms(&data);
        let extreme = Some(size).filter(|size| *size != 0.0 && !ORDINARY.contains(size));
        let unit = extreme.map(|_| vector::power_of_two(vector::largest(&data)));
        let rescaled = unit.and_then(|unit| given.in_units(unit));
        let unit = rescaled.as_ref().and(unit).unwrap_or(1.0);
        let (magnitude, zero_loss) = match &rescaled {
            Some(rescaled) => (vector::rms(&rescaled.data()), rescaled.value(&rescaled.data())),
            None => (size, given.value(&data)),
        };
        check::that("the loss of the zero matrix", zero_loss, zero_loss.is_finite(), "finite")?;

        let warm_start = start.map(|start| start.truncated(max_rank).scaled(unit.recip()));
        Ok(Self { given, rescaled, unit, magnitude, zero_loss, warm_start, tolerance, max_rank, seed })
    }

    /// Caps the rank at one that the solver was given, which must be possible. Returns the cap.
    pub(crate) fn fix_rank(&mut self, rank: usize) -> Result<usize> {
        self.max_rank = self.max_rank.min(check::rank("rank", rank, self.given.shape())?);
        self.warm_start = self.warm_start.take().map(|start| start.truncated(self.max_rank));
        Ok(self.max_rank)
    }

    pub(crate) fn data(&self) -> &L {
        self.rescaled.as_ref().unwrap_or(self.given)
    }

    /// The warm start, or zero.
    pub(crate) fn start(&self) -> LowRank {
        self.warm_start.clone().unwrap_or_else(|| LowRank::zeros(self.given.shape()))
    }

    /// The largest singular value of the gradient at zero, which for squared error is that of the data.
    pub(crate) fn spectral_norm(&self) -> Result<f64> {
        self.spectral_norm_of(self.data())
    }

    pub(crate) fn spectral_norm_of(&self, loss: &dyn Loss) -> Result<f64> {
        let data = loss.data();
        Ok(partial_svd(&*loss.negative_gradient(&data), 1, 1e-2, self.seed)?.singular_value(0))
    }

    /// Whether the residual is within the tolerance of zero, as a share of the data.
    pub(crate) fn fitted(&self, loss: f64) -> bool {
        self.relative_residual(loss) <= self.tolerance || self.negligible(loss)
    }

    pub(crate) fn relative_residual(&self, loss: f64) -> f64 {
        Units::from(self).relative_residual(loss)
    }

    /// Whether the objective has changed by a share under the tolerance, or has vanished.
    pub(crate) fn settled(&self, before: f64, after: f64) -> bool {
        (before - after).abs() <= self.tolerance * after.abs() || self.negligible(after)
    }

    /// Whether a loss is no more than the data's rounding error.
    pub(crate) fn negligible(&self, loss: f64) -> bool {
        loss.abs() <= 1e-29 * self.zero_loss
    }

    /// The caller's penalty, as it acts on the solver's numbers. Its weight stays in the caller's units.
    pub(crate) fn penalty<'p>(&self, penalty: &'p dyn SpectralPenalty) -> InUnits<'p> {
        InUnits { penalty, unit: self.unit }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct InUnits<'a> {
    penalty: &'a dyn SpectralPenalty,
    unit: f64,
}

impl SpectralPenalty for InUnits<'_> {
    fn total(&self, spectrum: &[f64], weight: f64) -> f64 {
        let spectrum: Vec<f64> = spectrum.iter().map(|value| value * self.unit).collect();
        self.penalty.total(&spectrum, weight) / self.unit / self.unit
    }

    fn shrink(&self, spectrum: &mut [f64], weight: f64, step: f64) {
        spectrum.iter_mut().for_each(|value| *value *= self.unit);
        self.penalty.shrink(spectrum, weight, step);
        spectrum.iter_mut().for_each(|value| *value /= self.unit);
    }

    fn cutoff(&self, position: usize, weight: f64, step: f64) -> f64 {
        self.penalty.cutoff(position, weight, step) / self.unit
    }

    fn slope(&self, position: usize, value: f64, weight: f64) -> f64 {
        self.penalty.slope(position, value * self.unit, weight) / self.unit
    }
}
