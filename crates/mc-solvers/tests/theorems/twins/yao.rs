//! Yao's Algorithms 3 to 6.

use super::{Pace, Path, SEEDS, SHAPE, loss, narrow_problem, soft, top_value};
use crate::support::{Trace, gradient, reshaped, spectrum};
use mc_eval::{Synthetic, corrupted, relative_error};
use mc_solvers::linalg::{Operator, Sparse};
use mc_solvers::{
    CappedL1, Fancl, Frsi, Limits, Loss, LowRank, Mat, Nuclear, Observed, RobustPca, RobustSolver, Solver, Svd,
};
use std::sync::atomic::{AtomicBool, Ordering};

/// The cap of the capped l1 penalty. It is above half of every threshold here, so a threshold is `weight / tau`.
const THETA: f64 = 20.0;

/// The prox of `shift * min(x, THETA)`: the better of the best points under and over the cap.
fn capped(value: f64, shift: f64) -> f64 {
    let cost = |x: f64| (x - value).powi(2) / 2.0 + shift * x.min(THETA);
    let (under, over) = (soft(value, shift).min(THETA), value.max(THETA));
    if cost(under) <= cost(over) { under } else { over }
}

/// A smooth loss: its value and its gradient.
type Smooth<'a> = &'a dyn Fn(&Mat<f64>) -> (f64, Mat<f64>);

struct Settings {
    tau: f64,
    accelerated: bool,
    /// The first weight, the factor by which it nears the last, and the last.
    weights: (f64, f64, f64),
}

/// Algorithm 4, or 5. Gives the path, and how often a step from ahead was refused.
///
/// The weight waits after a step that was longer than the threshold, and jumps the last hundredth of its way. A refusal
/// starts the momentum again.
fn twin(smooth: Smooth<'_>, settings: Settings) -> (Path, usize) {
    let Settings { tau, accelerated, weights: (mut weight, decay, last) } = settings;
    let (mut path, mut pace, mut moved, mut refused) = (Path::from_zero(), Pace(1.0), 0.0, 0);
    loop {
        if moved <= weight / tau {
            let excess = (weight - last) * decay;
            weight = if excess > 0.01 * last { last + excess } else { last };
        }
        let objective = |x: &Mat<f64>| smooth(x).0 + weight * spectrum(x).iter().map(|it| it.min(THETA)).sum::<f64>();
        let prox_step = |from: &Mat<f64>| {
            let shrink = |values: &mut [f64]| values.iter_mut().for_each(|it| *it = capped(*it, weight / tau));
            let next = reshaped(&(from - smooth(from).1 / tau), shrink);
            let moved = (&next - from).norm_l2();
            (next, moved)
        };

        let momentum = if accelerated { pace.momentum() } else { 0.0 };
        let mut next = prox_step(&path.ahead(momentum));
        if momentum > 0.0 && objective(&next.0) > objective(path.last()) - (tau - 1.0) / 4.0 * next.1.powi(2) {
            (next, pace) = (prox_step(path.last()), Pace(1.0));
            refused += 1;
        }
        moved = next.1;
        path.push(next.0);
        if weight == last && path.has_settled(objective, 1e-5) {
            return (path, refused);
        }
    }
}

fn solver(accelerated: bool, weight: f64) -> Fancl<CappedL1> {
    let penalty = CappedL1::new(THETA).unwrap();
    if accelerated { Fancl::accelerated(penalty, weight) } else { Fancl::new(penalty, weight) }
}

#[test]
fn fancl_and_fancl_acc() {
    let mut all_refused = 0;
    for (seed, accelerated) in SEEDS.flat_map(|seed| [(seed, false), (seed, true)]) {
        let observed = narrow_problem(2, 0.1, seed);
        let smooth = |matrix: &Mat<f64>| (loss(&observed, matrix), gradient(&observed, matrix));
        let usual = solver(accelerated, 1.0);
        for (tau, decay, real) in [(3.0, 0.3, usual.clone().with_tau(3.0).with_decay(0.3)), (1.01, 0.9, usual)] {
            let settings = Settings { tau, accelerated, weights: (top_value(&observed), decay, 1.0) };
            let (path, refused) = twin(&smooth, settings);
            path.assert_is_followed_by(&Trace::of(Limits::new(), |run| real.solve_with(&observed, run)));
            all_refused += refused;
        }
    }
    assert!(all_refused > 0);
}

/// An orthonormal basis of independent columns.
fn orthonormal(columns: &Mat<f64>) -> Mat<f64> {
    columns.qr().compute_thin_Q()
}

/// Algorithms 1, 2 and 4 where the power method is not exact. The start is given, so that nothing is random.
#[test]
fn the_papers_warm_start() {
    const WEIGHT: f64 = 4.0;
    for seed in SEEDS {
        let observed = Synthetic::new((40, 30), 3).with_density(0.6).with_noise(0.1).generate(seed).unwrap().observed;
        let start = Synthetic::new((40, 30), 2).generate(seed + 100).unwrap().truth.scaled(0.1);
        let real = solver(false, WEIGHT).with_svd(Svd::PowerFromLastTwo(2));
        let limits = Limits::new().with_tolerance(0.0).with_max_iterations(150);
        let trace = Trace::of(limits, |run| real.solve_with(&observed, run.with_warm_start(&start)));

        let (mut matrix, mut latest) = (start.to_dense().unwrap(), start.right().view().to_owned());
        let mut earlier = latest.clone();
        for (record, iterate) in trace.records.iter().zip(&trace.iterates[1..]) {
            let outside = &earlier - &latest * (latest.transpose() * &earlier);
            let new = (0..earlier.ncols()).filter(|&column| outside.col(column).norm_l2() > 1e-3);
            let columns: Vec<_> = latest.col_iter().chain(new.map(|column| earlier.col(column))).collect();
            let warm = orthonormal(&Mat::from_fn(30, columns.len(), |row, column| columns[column][row]));

            let forward = &matrix - gradient(&observed, &matrix) / 1.01;
            let basis = orthonormal(&(&forward * (forward.transpose() * orthonormal(&(&forward * &warm)))));
            let projected = &basis * (basis.transpose() * &forward);
            matrix = reshaped(&projected, |values| values.iter_mut().for_each(|it| *it = capped(*it, WEIGHT / 1.01)));
            let rank = spectrum(&matrix).len();
            (earlier, latest) = (latest, projected.thin_svd().unwrap().V().subcols(0, rank).to_owned());

            assert_eq!((record.width, record.rank), (warm.ncols(), rank), "step {}", record.iteration);
            assert!((&matrix - iterate).norm_l2() < 1e-7 * matrix.norm_l2(), "step {}", record.iteration);
        }
        let widths: Vec<usize> = trace.records.iter().map(|record| record.width).collect();
        assert!(widths.contains(&6) && widths.last() == Some(&3), "{widths:?}");
    }
}

/// From zero it has two random directions, and must still reach a rank above that. A solver that is told a rank looks
/// at one more.
#[test]
fn the_papers_warm_start_grows_from_a_cold_one() {
    let (problem, method) = (Synthetic::yao(200).generate(1).unwrap(), Svd::PowerFromLastTwo(3));
    let fancl = Fancl::accelerated(CappedL1::new(8.0).unwrap(), 4.0);
    let fit = fancl.clone().with_svd(method).solve(&problem.observed).unwrap();
    assert_eq!((fit.history[0].width, fit.matrix.rank()), (2, 5));
    assert!(fit.status.converged() && relative_error(&fit.matrix, &problem.truth).unwrap() < 0.03);

    let fit = Frsi::new(5).with_svd(method).solve(&problem.observed).unwrap();
    assert!(fit.history.iter().all(|record| record.width > 5) && fit.matrix.rank() == 5);
    assert!(fancl.with_svd(Svd::PowerFromLastTwo(0)).solve(&problem.observed).is_err());
}

/// Algorithm 6 with its blocks in turn: `S` is the soft threshold of the residual, wherever `X` is.
#[test]
fn robust_pca() {
    const SPARSE_WEIGHT: f64 = 0.6;
    for (seed, accelerated) in SEEDS.zip([false, true].into_iter().cycle()) {
        let recipe = Synthetic::new(SHAPE, 2).with_density(0.8).with_noise(0.1);
        let observed = corrupted(&recipe, 0.05, seed).unwrap().observed;
        let sparse = |matrix: &Mat<f64>| {
            let misses = gradient(&observed, matrix);
            Mat::from_fn(SHAPE.0, SHAPE.1, |row, column| soft(-misses[(row, column)], SPARSE_WEIGHT))
        };
        let smooth = |matrix: &Mat<f64>| {
            let whole = matrix + sparse(matrix);
            (loss(&observed, &whole) + SPARSE_WEIGHT * sparse(matrix).norm_l1(), gradient(&observed, &whole))
        };
        let (path, _) = twin(&smooth, Settings { tau: 1.01, accelerated, weights: (3.0, 0.0, 3.0) });

        let real = RobustPca::new(solver(accelerated, 3.0).with_decay(0.0), Nuclear, SPARSE_WEIGHT);
        let trace = Trace::of(Limits::new(), |run| real.separate_with(&observed, run).map(|parts| parts.fit));
        path.assert_is_followed_by(&trace);
        let parts = real.separate(&observed).unwrap();
        assert!((parts.sparse.to_dense().unwrap() - sparse(path.last())).norm_max() < 1e-6);
        assert!(parts.sparse.len() > 5 && !parts.sparse.values().contains(&0.0));
        assert!((parts.threshold - SPARSE_WEIGHT).abs() < 1e-12 && (parts.cutoff - 3.0 / 1.01).abs() < 1e-12);
    }
}

/// Squared error, of which every other gradient points the wrong way.
struct Spoiled {
    observed: Observed,
    was_wrong: AtomicBool,
}

impl Loss for Spoiled {
    fn shape(&self) -> (usize, usize) {
        self.observed.shape()
    }

    fn residual(&self, matrix: &LowRank) -> Vec<f64> {
        Loss::residual(&self.observed, matrix)
    }

    fn value(&self, residual: &[f64]) -> f64 {
        self.observed.value(residual)
    }

    fn negative_gradient<'a>(&'a self, residual: &'a [f64]) -> Box<dyn Operator + 'a> {
        let sign = if self.was_wrong.fetch_not(Ordering::Relaxed) { 1.0 } else { -1.0 };
        Box::new(Sparse::new(&self.observed, residual.iter().map(|error| sign * error).collect::<Vec<_>>()))
    }

    fn lipschitz(&self) -> f64 {
        1.0
    }
}

/// A power iteration from the iterate's own vectors meets (5), so a real run hardly ever needs a second round. Here the
/// first round of every step is spoiled, and must leave no trace.
#[test]
fn algorithm_3_goes_round_again_until_condition_5_holds() {
    for seed in SEEDS {
        let observed = narrow_problem(2, 0.1, seed);
        let smooth = |matrix: &Mat<f64>| (loss(&observed, matrix), gradient(&observed, matrix));
        let (path, _) = twin(&smooth, Settings { tau: 1.01, accelerated: false, weights: (3.0, 0.0, 3.0) });
        let spoiled = Spoiled { observed: observed.clone(), was_wrong: false.into() };
        let real = solver(false, 3.0).with_decay(0.0);
        path.assert_is_followed_by(&Trace::of(Limits::new(), |run| real.solve_with(&spoiled, run)));
    }
}
