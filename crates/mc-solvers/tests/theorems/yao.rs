//! Yao, Kwok, Wang and Liu.

use crate::support::{Trace, assert_descent, exact_step, gradient, objective, penalty, small_problem, spectrum, steps};
use mc_eval::{Synthetic, corrupted};
use mc_solvers::{Fancl, Mat, Penalty, PenaltyKind, RobustPca, RobustSolver, Solver, SpectralPenalty};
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
            // Summed over the steps, this is either corollary.
            assert_descent(&trace, 0.25, |x| objective(&observed, &penalty, weight, x));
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

    #[test]
    fn robust_pca_descends_and_meets_corollary_4_2(cutoff in 1.0..3.0f64, seed: u64) {
        let recipe = Synthetic::new((24, 18), 2).with_density(0.8).with_noise(0.1);
        let observed = corrupted(&recipe, 0.05, seed).unwrap().observed;
        let kinds = [PenaltyKind::Nuclear, PenaltyKind::CappedL1, PenaltyKind::Lsp, PenaltyKind::Hard];
        for (kind, accelerated) in kinds.into_iter().flat_map(|kind| [(kind, false), (kind, true)]) {
            let new_sparse = || kind.scalar(kind.has_shape().then_some(2.0)).unwrap();
            let (sparse, (low_rank, weight)) = (new_sparse(), penalty(PenaltyKind::Lsp, cutoff));
            let solver = RobustPca::new(fancl(accelerated, PenaltyKind::Lsp, cutoff).with_tau(2.0).with_decay(0.0), new_sparse(), 2.0);
            let trace = Trace::of(steps(30), |run| solver.separate_with(&observed, run).map(|parts| parts.fit));

            let outliers = |x: &Mat<f64>| Mat::from_fn(24, 18, |i, j| observed.get(i, j).map_or(0.0, |value| sparse.prox(value - x[(i, j)], 2.0, 1.0)));
            let joint = |x: &Mat<f64>| {
                let s = outliers(x);
                let sparse_cost: f64 = observed.iter().map(|(i, j, _)| sparse.value(s[(i, j)], 2.0)).sum();
                gradient(&observed, &(x + s)).squared_norm_l2() / 2.0 + low_rank.total(&spectrum(x), weight) + sparse_cost
            };
            assert_descent(&trace, 0.25, joint);
            // The soft threshold moves S no further than X, so the pair's squared steps sum to at most twice X's.
            if kind == PenaltyKind::Nuclear {
                let squared = |at: usize| {
                    let (to, from) = (&trace.iterates[at + 1], trace.origin(at));
                    (to - &from).squared_norm_l2() + (outliers(to) - outliers(&from)).squared_norm_l2()
                };
                prop_assert!((0..30).map(squared).sum::<f64>() / 8.0 <= joint(&trace.iterates[0]) - joint(trace.last()));
            }
        }
    }
}
