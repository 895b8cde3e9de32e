//! Each loss's gradient and Lipschitz constant, and descent under it.

use crate::support::{Trace, assert_descent, factored, gaussian, small_problem, spectrum, steps};
use mc_solvers::linalg::Random;
use mc_solvers::{
    Fancl, ForwardBackward, Huber, LogSum, Loss, Mat, Measurements, Solver, SpectralPenalty, Svd, Weighted,
};
use proptest::prelude::*;

/// `formula` is the loss, written out on a dense matrix.
fn check(loss: &impl Loss, formula: impl Fn(&Mat<f64>) -> f64, seed: u64) {
    let random = &mut Random::new(seed, "points");
    let gradient = |x: &Mat<f64>| -loss.negative_gradient(&loss.residual(&factored(x))).to_dense().unwrap();
    let (point, direction) = (gaussian(24, 18, random), gaussian(24, 18, random));
    assert!((loss.value(&loss.residual(&factored(&point))) / formula(&point) - 1.0).abs() < 1e-10);
    let difference = (formula(&(&point + &direction * 1e-6)) - formula(&(&point - &direction * 1e-6))) / 2e-6;
    let slope = (gradient(&point).transpose() * &direction).diagonal().column_vector().sum();
    assert!((difference - slope).abs() < 1e-6 * formula(&point), "{difference} is not {slope}");

    let (penalty, weight, lipschitz) = (LogSum::new(1.0).unwrap(), loss.lipschitz() * 0.5, loss.lipschitz());
    let objective = |x: &Mat<f64>| formula(x) + penalty.total(&spectrum(x), weight);
    let exact = ForwardBackward::new(penalty, weight).with_mu(1.5).with_svd(Svd::Full);
    assert_descent(&Trace::of(steps(15), |run| exact.solve_with(loss, run)), lipschitz / 4.0, objective);
    let inexact = Fancl::accelerated(penalty, weight).with_tau(2.0).with_decay(0.0);
    assert_descent(&Trace::of(steps(15), |run| inexact.solve_with(loss, run)), lipschitz / 4.0, objective);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(8))]

    #[test]
    fn on_entries(delta in 0.5..2.0f64, seed: u64) {
        let observed = small_problem(0.3, seed).observed;
        let total = |x: &Mat<f64>, cost: &dyn Fn(usize, f64) -> f64| observed.iter().map(|(i, j, value)| cost(i + j, x[(i, j)] - value)).sum::<f64>();
        check(&observed, |x| total(x, &|_, error| error * error / 2.0), seed);
        let weighted = Weighted::new(observed.clone(), |i, j| ((i + j) % 5) as f64).unwrap();
        check(&weighted, |x| total(x, &|at, error| (at % 5) as f64 * error * error / 2.0), seed);
        let huber = |_, error: f64| if error.abs() < delta { error * error / 2.0 } else { delta * error.abs() - delta * delta / 2.0 };
        check(&Huber::new(observed.clone(), delta).unwrap(), |x| total(x, &huber), seed);
    }

    #[test]
    fn on_linear_measurements(seed: u64) {
        let random = &mut Random::new(seed, "probes");
        let probes: Vec<Mat<f64>> = (0..200).map(|_| gaussian(24, 18, random)).collect();
        let measure = |probe: &Mat<f64>, x: &Mat<f64>| (probe.transpose() * x).diagonal().column_vector().sum();
        let truth = small_problem(0.0, seed).truth.to_dense().unwrap();
        let values: Vec<f64> = probes.iter().map(|probe| measure(probe, &truth)).collect();
        let loss = Measurements::new((24, 18), values.clone(), |at, row, column| probes[at][(row, column)]).unwrap();
        check(&loss, |x| probes.iter().zip(&values).map(|(probe, value)| (measure(probe, x) - value).powi(2) / 2.0).sum(), seed);
    }
}
