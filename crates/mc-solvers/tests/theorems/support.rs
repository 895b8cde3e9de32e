//! Small problems, and dense twins of what the solvers do in factored form.

use mc_eval::{Problem, Synthetic};
use mc_solvers::linalg::Random;
use mc_solvers::linalg::internal::dense;
use mc_solvers::{Fit, Limits, LowRank, Mat, Observed, PenaltyKind, Record, Run, SpectralPenalty};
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

/// A run, with every iterate.
pub(crate) struct Trace {
    /// The start, then the result of each step.
    pub(crate) iterates: Vec<Mat<f64>>,
    pub(crate) records: Vec<Record>,
}

impl Trace {
    /// A run from zero.
    pub(crate) fn of(limits: Limits, solve: impl FnOnce(Run<'_>) -> mc_solvers::Result<Fit>) -> Self {
        Self::starting(None, limits, solve)
    }

    /// The same from a warm start.
    pub(crate) fn from(
        start: &LowRank,
        limits: Limits,
        solve: impl FnOnce(Run<'_>) -> mc_solvers::Result<Fit>,
    ) -> Self {
        Self::starting(Some(start), limits, solve)
    }

    fn starting(
        start: Option<&LowRank>,
        limits: Limits,
        solve: impl FnOnce(Run<'_>) -> mc_solvers::Result<Fit>,
    ) -> Self {
        let mut iterates = Vec::new();
        let run = Run::from(limits).on_step(|progress| {
            iterates.push(progress.matrix.to_dense().unwrap());
            ControlFlow::Continue(())
        });
        let fit = solve(if let Some(start) = start { run.with_warm_start(start) } else { run }).unwrap();
        iterates.insert(0, start.unwrap_or(&LowRank::zeros(fit.matrix.shape())).to_dense().unwrap());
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

pub(crate) fn gaussian(rows: usize, columns: usize, random: &mut Random) -> Mat<f64> {
    Mat::from_fn(rows, columns, |_, _| random.normal())
}

pub(crate) fn factored(matrix: &Mat<f64>) -> LowRank {
    dense::svd(matrix.as_ref()).unwrap().truncated(spectrum(matrix).len())
}

/// Checks that each step lowers `objective` by `constant` times its square.
pub(crate) fn assert_descent(trace: &Trace, constant: f64, objective: impl Fn(&Mat<f64>) -> f64) {
    let values: Vec<f64> = trace.iterates.iter().map(objective).collect();
    for (at, record) in trace.records.iter().enumerate() {
        let squared = (&trace.iterates[at + 1] - trace.origin(at)).squared_norm_l2();
        assert!(values[at + 1] <= values[at] - constant * squared + 1e-9, "step {at}");
        assert!((values[at + 1] - record.objective).abs() < 1e-8, "step {at} reports another objective");
    }
    assert!(values[trace.records.len()] < 0.99 * values[0]);
}

/// The distance from zero to the objective's subdifferential, for a penalty that is smooth away from zero.
pub(crate) fn criticality(observed: &Observed, penalty: &dyn SpectralPenalty, weight: f64, matrix: &Mat<f64>) -> f64 {
    let (svd, values) = (matrix.thin_svd().unwrap(), spectrum(matrix));
    let (left, right) = (svd.U().subcols(0, values.len()), svd.V().subcols(0, values.len()));
    let slopes =
        Mat::from_fn(left.nrows(), values.len(), |row, at| left[(row, at)] * penalty.slope(at, values[at], weight));
    let gradient = gradient(observed, matrix);
    let beside = &gradient - left * (left.transpose() * &gradient);
    let outside = &beside - &beside * right * right.transpose();
    // Outside both spans, the subdifferential is the ball of matrices whose singular values are at most the slope at 0.
    let excess =
        spectrum(&outside).into_iter().map(|value| (value - penalty.slope(usize::MAX, 0.0, weight)).max(0.0).powi(2));
    ((gradient - &outside + slopes * right.transpose()).squared_norm_l2() + excess.sum::<f64>()).sqrt()
}
