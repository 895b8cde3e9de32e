//! Lazzaro.

use crate::support::{Trace, assert_descent, criticality, gaussian, objective, small_problem, spectrum, steps};
use mc_solvers::linalg::Random;
use mc_solvers::{ForwardBackward, Logarithm, Mat, Penalty, Solver, SpectralPenalty, Svd};
use proptest::prelude::*;

const MU: f64 = 2.0;

fn convex(weight: f64, step: f64) -> Logarithm {
    Logarithm::new(Logarithm::convexity_bound(weight, step)).unwrap()
}

fn fbmc(weight: f64) -> ForwardBackward<Logarithm> {
    ForwardBackward::new(convex(weight, 1.0 / MU), weight).with_mu(MU).with_svd(Svd::Full)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(16))]

    #[test]
    fn theorem_3_1_thresholding_the_singular_values_is_the_global_minimum(weight in 0.3..3.0f64, seed: u64) {
        let random = &mut Random::new(seed, "test");
        let (target, penalty) = (gaussian(7, 5, random), convex(weight, 1.0));
        let cost = |x: &Mat<f64>| (x - &target).squared_norm_l2() / 2.0 + penalty.total(&spectrum(x), weight);
        let best = mc_prox::gsvt(target.as_ref(), &penalty, weight, 1.0).unwrap().to_dense().unwrap();
        for size in [1e-3, 0.1, 0.5, 2.0].repeat(10) {
            for other in [&best + gaussian(7, 5, random) * size, &best + gaussian(7, 7, random) * &best * size, &target * size] {
                prop_assert!(cost(&other) >= cost(&best) - 1e-12);
            }
        }
    }

    #[test]
    fn proposition_3_1_the_prox_rises_strictly_above_the_weight(weight in 0.1..5.0f64, share in 0.01..1.0f64) {
        let penalty = Logarithm::new(share / weight).unwrap();
        let prox = |at: i32| penalty.prox(weight * f64::from(at) / 100.0, weight, 1.0);
        prop_assert!((0..=99).all(|at| prox(at) == 0.0) && (100..900).all(|at| prox(at + 1) > prox(at)));
    }

    #[test]
    fn propositions_4_1_and_4_2_sufficient_decrease_and_relative_error(weight in 1.0..4.0f64, seed: u64) {
        let (observed, penalty) = (small_problem(0.3, seed).observed, convex(weight, 1.0 / MU));
        let trace = Trace::of(steps(30), |run| fbmc(weight).solve_with(&observed, run));
        assert_descent(&trace, (MU - 1.0) / 2.0, |x| objective(&observed, &penalty, weight, x));
        // The paper's constant is mu + L. For a convex loss mu is enough, and a wrong step would miss that.
        for pair in trace.iterates.windows(2) {
            prop_assert!(criticality(&observed, &penalty, weight, &pair[1]) <= MU * (&pair[1] - &pair[0]).norm_l2() + 1e-9);
        }
    }

    #[test]
    fn theorem_4_1_the_limit_is_a_critical_point(weight in 1.5..4.0f64, seed: u64) {
        let observed = small_problem(0.2, seed).observed;
        let fit = fbmc(weight).solve_with(&observed, steps(5000).with_tolerance(1e-15).into()).unwrap();
        prop_assert!(fit.status.converged());
        prop_assert!(criticality(&observed, &convex(weight, 1.0 / MU), weight, &fit.matrix.to_dense().unwrap()) < 1e-5);
    }
}
