//! Yao, Kwok, Wang and Liu.

use crate::support::{Trace, exact_step, objective, penalty, small_problem, steps};
use mc_solvers::{Fancl, PenaltyKind, Solver, SpectralPenalty};
use proptest::prelude::*;

fn fancl(accelerated: bool, kind: PenaltyKind, cutoff: f64) -> Fancl<Box<dyn SpectralPenalty>> {
    let (penalty, weight) = penalty(kind, cutoff);
    if accelerated { Fancl::accelerated(penalty, weight) } else { Fancl::new(penalty, weight) }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(6))]

    /// With `tau = 2` the constant is a quarter, which a wrong step would miss. Near `tau = 1` anything passes.
    #[test]
    fn sufficient_decrease_and_corollaries_3_8_and_3_11(cutoff in 0.5..3.0f64, seed: u64) {
        let observed = small_problem(0.3, seed).observed;
        for (&kind, accelerated) in PenaltyKind::ALL.iter().flat_map(|kind| [(kind, false), (kind, true)]) {
            let solver = fancl(accelerated, kind, cutoff).with_tau(2.0).with_decay(0.0);
            let trace = Trace::of(steps(40), |run| solver.solve_with(&observed, run));
            let (penalty, weight) = penalty(kind, cutoff);
            let values: Vec<f64> = trace.iterates.iter().map(|x| objective(&observed, &penalty, weight, x)).collect();
            let squares: Vec<f64> = (0..40).map(|at| (&trace.iterates[at + 1] - trace.origin(at)).squared_norm_l2()).collect();

            for at in 0..40 {
                prop_assert!(values[at + 1] <= values[at] - squares[at] / 4.0 + 1e-9, "{kind}, step {at}");
                prop_assert!((values[at + 1] - trace.records[at].objective).abs() < 1e-8);
            }
            prop_assert!(squares[0] > 0.0 && squares.iter().sum::<f64>() / 4.0 <= values[0] - values[40]);
            prop_assert_eq!(trace.records.iter().any(|record| record.momentum > 0.0), accelerated);
        }
    }

    #[test]
    fn theorems_3_9_and_3_12_the_limit_is_a_fixed_point_of_the_exact_step(cutoff in 1.5..4.0f64, seed: u64) {
        let observed = small_problem(0.2, seed).observed;
        for (&kind, accelerated) in PenaltyKind::ALL.iter().flat_map(|kind| [(kind, false), (kind, true)]) {
            let limits = steps(3000).with_tolerance(1e-15);
            let trace = Trace::of(limits, |run| fancl(accelerated, kind, cutoff).solve_with(&observed, run));
            let (penalty, weight) = penalty(kind, cutoff);
            let moved = exact_step(&observed, &penalty, weight, 1.0 / 1.01, trace.last()) - trace.last();
            prop_assert!(moved.norm_l2() < 1e-6 * trace.last().norm_l2(), "{kind} moved {}", moved.norm_l2());
        }
    }
}
