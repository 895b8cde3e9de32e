//! Shen and Liu.

use crate::support::{Trace, gradient, reshaped, small_problem, steps};
use mc_eval::{Synthetic, relative_error};
use mc_solvers::linalg::{Operator, Random};
use mc_solvers::{Alternating, Measurements, Solver};
use proptest::prelude::*;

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
