//! Shen and Liu.

use crate::support::{Trace, gaussian, gradient, reshaped, small_problem, steps};
use mc_eval::{Synthetic, relative_error};
use mc_solvers::linalg::{Operator, Random};
use mc_solvers::{Alternating, Mat, Measurements, Observed, Solver};
use proptest::prelude::*;

const SIZE: usize = 12;

/// A matrix without its part along the identity. This is `A'A` for measurements whose isometry constant is known, which
/// that of sampled entries never is: a matrix of rank `p` loses at most a share `p / SIZE` of its squared norm.
fn traceless(matrix: &Mat<f64>) -> Mat<f64> {
    let mean = (0..SIZE).map(|at| matrix[(at, at)]).sum::<f64>() / SIZE as f64;
    matrix - Mat::<f64>::identity(SIZE, SIZE) * mean
}

/// A noisy matrix of rank 2 that leans towards the identity, and the plain iterates on those measurements of it.
fn run_on_traceless(seed: u64) -> (Mat<f64>, Trace) {
    let random = &mut Random::new(seed, "test");
    let factor = gaussian(SIZE, 2, random);
    let matrix = &factor * factor.transpose() + gaussian(SIZE, SIZE, random) * 0.1;
    let probe = |at: usize, row: usize, column: usize| {
        let is_on_diagonal = at / SIZE == at % SIZE && row == column;
        f64::from(at == row * SIZE + column) - f64::from(is_on_diagonal) / SIZE as f64
    };
    let measured = Measurements::new((SIZE, SIZE), vec![0.0; SIZE * SIZE], probe).unwrap().of(matrix.as_ref()).unwrap();
    let trace = Trace::of(steps(300), |run| Alternating::new(2).with_relaxation(1.0).solve_with(&measured, run));
    (traceless(&matrix), trace)
}

/// A matrix of rank 2 that is about `size` away from this one.
fn nearby(matrix: &Mat<f64>, size: f64, random: &mut Random) -> Mat<f64> {
    let change = gaussian(matrix.nrows(), matrix.ncols(), random) * size;
    reshaped(&(matrix + change), |values| values[2..].fill(0.0))
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(12))]

    /// With every cell seen, W is the data at every step, and only SLRP is at work.
    #[test]
    fn proposition_2_2_slrp_gives_the_truncated_svd(rank in 1..5usize, seed: u64) {
        let recipe = Synthetic::new((20, 15), 6).with_condition(10.0).with_density(1.0);
        let observed = recipe.generate(seed).unwrap().observed;
        let trace = Trace::of(steps(200), |run| Alternating::new(rank).solve_with(&observed, run));
        let best = reshaped(&observed.to_dense().unwrap(), |values| values[rank..].fill(0.0));
        prop_assert!((trace.last() - &best).norm_l2() < 1e-6 * best.norm_l2());
    }

    #[test]
    fn descent_is_monotone_at_alpha_1(seed: u64) {
        let observed = small_problem(0.3, seed).observed;
        let trace = Trace::of(steps(20), |run| Alternating::new(2).with_relaxation(1.0).solve_with(&observed, run));
        let misfits: Vec<f64> = trace.iterates.iter().map(|z| gradient(&observed, z).norm_l2()).collect();
        prop_assert!(misfits.len() == 21 && misfits.is_sorted_by(|a, b| b < a));
    }

    /// The bound (2.17) is loose, so each inequality on the way to it is checked too.
    #[test]
    fn lemma_2_4_the_iterates_are_bounded(seed: u64) {
        let (data, trace) = run_on_traceless(seed);
        let kept = (1.0 - 2.0 / SIZE as f64).sqrt();
        let misfits: Vec<f64> = trace.iterates.iter().map(|z| (&data - traceless(z)).norm_l2()).collect();
        prop_assert!(misfits.len() > 5 && misfits.is_sorted_by(|a, b| *b <= a + 1e-12));
        for z in &trace.iterates {
            prop_assert!(kept * z.norm_l2() <= traceless(z).norm_l2() + 1e-12);
            prop_assert!(z.norm_l2() <= 2.0 / kept * data.norm_l2());
        }
    }

    /// With every cell seen, the limit is the global minimiser. The bound is met by turning its last vectors towards
    /// the next.
    #[test]
    fn lemma_2_6_the_misfit_grows_with_the_gap(seed: u64) {
        let random = &mut Random::new(seed, "test");
        let data = reshaped(&gaussian(9, 5, random), |values| values.copy_from_slice(&[5.0, 4.0, 3.0, 1.0, 0.5]));
        let observed = Observed::from_dense(data.as_ref()).unwrap();
        let best = Trace::of(steps(500), |run| Alternating::new(2).solve_with(&observed, run)).last().clone();
        let growth = |other: &Mat<f64>| {
            ((&data - other).squared_norm_l2() - (&data - &best).squared_norm_l2()) / (other - &best).squared_norm_l2()
        };
        for _ in 0..20 {
            prop_assert!(growth(&nearby(&best, 1e-3, random)) >= 1.0 - 3.0 / 4.0);
        }
        let svd = data.thin_svd().unwrap();
        let turn = svd.U().col(1) * svd.V().col(2).transpose() + svd.U().col(2) * svd.V().col(1).transpose();
        let worst = reshaped(&(&best + turn * 1e-2), |values| values[2..].fill(0.0));
        prop_assert!((growth(&worst) - (1.0 - 3.0 / 4.0)).abs() < 1e-3);
    }

    #[test]
    fn lemma_2_7_a_limit_with_a_wide_gap_is_a_local_minimum(seed: u64) {
        let (data, trace) = run_on_traceless(seed);
        let (limit, random) = (trace.last(), &mut Random::new(seed, "nearby"));
        let values = (limit - traceless(limit) + &data).singular_values().unwrap();
        // Condition (2.30), with the constant for rank 4.
        prop_assume!(1.0 - values[2] / values[1] > 4.0 / SIZE as f64);
        let misfit = |z: &Mat<f64>| (&data - traceless(z)).squared_norm_l2();
        for size in [1e-2, 1e-4].repeat(10) {
            let other = nearby(limit, size, random);
            let opposite = reshaped(&(limit * 2.0 - &other), |values| values[2..].fill(0.0));
            prop_assert!(misfit(&other) > misfit(limit) && misfit(&opposite) > misfit(limit));
        }
    }

    /// W agrees with the data, and with Z elsewhere, which are the first and last conditions. So W - Z is minus the
    /// gradient.
    #[test]
    fn conditions_2_15_hold_at_the_limit(alpha in 1.0..3.0f64, seed: u64) {
        let observed = small_problem(0.3, seed).observed;
        let fit = Alternating::new(2).with_relaxation(alpha).solve_with(&observed, steps(5000).into()).unwrap();
        let difference = gradient(&observed, &fit.matrix.to_dense().unwrap());
        prop_assert!(difference.norm_l2() > 1.0);
        prop_assert!((fit.matrix.left().view().transpose() * &difference).norm_l2() < 1e-5);
        prop_assert!((&difference * fit.matrix.right().view()).norm_l2() < 1e-5);
    }

    #[test]
    fn recovery_from_measurements_that_are_not_orthonormal(seed: u64) {
        let truth = Synthetic::new((12, 10), 2).generate(seed).unwrap().truth;
        // The probes differ in size a millionfold, share a direction, and the last ten repeat the first ten.
        let probe = |at: usize, row: usize, column: usize| {
            10f64.powi(at as i32 % 7 - 3) * (1.0 + Random::new(seed, &format!("{} {row} {column}", at % 90)).normal())
        };
        let measurements = Measurements::new((12, 10), vec![0.0; 100], probe).unwrap().of(truth.to_dense().unwrap().as_ref()).unwrap();
        let fit = Alternating::new(2).solve(&measurements).unwrap();
        prop_assert!(relative_error(&fit.matrix, &truth).unwrap() < 1e-7);
    }
}
