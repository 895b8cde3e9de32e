//! Small problems, and dense twins of what the solvers do in factored form.

use mc_eval::{Problem, Synthetic};
use mc_solvers::linalg::Operator;
use mc_solvers::{Fit, Limits, Mat, Observed, PenaltyKind, Record, Run, SpectralPenalty};
use std::ops::ControlFlow;

pub(crate) fn small_problem(noise: f64, seed: u64) -> Problem {
    Synthetic::new((24, 18), 2).with_density(0.6).with_noise(noise).generate(seed).unwrap()
}

/// A penalty of this kind, and the weight at which a step of length 1 has this `cutoff`.
pub(crate) fn penalty(kind: PenaltyKind, cutoff: f64) -> (Box<dyn SpectralPenalty>, f64) {
    let theta = match kind {
        PenaltyKind::Lq | PenaltyKind::Log => 0.5,
        PenaltyKind::Tnn => 1.0,
        _ => 3.0,
    };
    let penalty = kind.spectral(kind.has_shape().then_some(theta)).unwrap();
    let weight = penalty.weight_for_cutoff(cutoff, 1.0);
    (penalty, weight)
}

/// Exactly this many steps, unless the iterates stop moving.
pub(crate) fn steps(count: usize) -> Limits {
    Limits::new().with_max_iterations(count).with_tolerance(0.0)
}

/// A run from zero, with every iterate.
pub(crate) struct Trace {
    /// The start, then the result of each step.
    pub(crate) iterates: Vec<Mat<f64>>,
    pub(crate) records: Vec<Record>,
}

impl Trace {
    pub(crate) fn of(limits: Limits, solve: impl FnOnce(Run<'_>) -> mc_solvers::Result<Fit>) -> Self {
        let mut iterates = Vec::new();
        let fit = solve(Run::from(limits).on_step(|progress| {
            iterates.push(progress.matrix.to_dense().unwrap());
            ControlFlow::Continue(())
        }))
        .unwrap();
        iterates.insert(0, Mat::zeros(fit.matrix.shape().0, fit.matrix.shape().1));
        Self { iterates, records: fit.history }
    }

    pub(crate) fn last(&self) -> &Mat<f64> {
        &self.iterates[self.records.len()]
    }

    /// The point from which step `index`, counted from 0, was taken.
    pub(crate) fn origin(&self, index: usize) -> Mat<f64> {
        let (current, previous) = (&self.iterates[index], &self.iterates[index.saturating_sub(1)]);
        current + (current - previous) * self.records[index].momentum
    }
}

/// The singular values that are not rounding error.
pub(crate) fn spectrum(matrix: &Mat<f64>) -> Vec<f64> {
    matrix.singular_values().unwrap().into_iter().filter(|&value| value > 1e-10).collect()
}

/// The gradient of half the squared error.
pub(crate) fn gradient(observed: &Observed, matrix: &Mat<f64>) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| observed.get(i, j).map_or(0.0, |value| matrix[(i, j)] - value))
}

pub(crate) fn objective(observed: &Observed, penalty: &dyn SpectralPenalty, weight: f64, matrix: &Mat<f64>) -> f64 {
    gradient(observed, matrix).squared_norm_l2() / 2.0 + penalty.total(&spectrum(matrix), weight)
}

/// `matrix` with its singular values changed.
pub(crate) fn reshaped(matrix: &Mat<f64>, change: impl FnOnce(&mut [f64])) -> Mat<f64> {
    let svd = matrix.thin_svd().unwrap();
    let mut values: Vec<f64> = svd.S().column_vector().iter().copied().collect();
    change(&mut values);
    Mat::from_fn(matrix.nrows(), values.len(), |row, at| svd.U()[(row, at)] * values[at]) * svd.V().transpose()
}

pub(crate) fn exact_step(
    observed: &Observed,
    penalty: &dyn SpectralPenalty,
    weight: f64,
    length: f64,
    from: &Mat<f64>,
) -> Mat<f64> {
    reshaped(&(from - gradient(observed, from) * length), |values| penalty.shrink(values, weight, length))
}
