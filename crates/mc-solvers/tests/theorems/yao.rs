//! Yao, Kwok, Wang and Liu.

use crate::support::{
    Trace, assert_descent, criticality, exact_step, gaussian, gradient, objective, penalty, reshaped, small_problem,
    spectrum, steps,
};
use mc_eval::{Synthetic, corrupted};
use mc_solvers::linalg::Random;
use mc_solvers::{Fancl, Mat, Observed, Penalty, PenaltyKind, RobustPca, RobustSolver, Solver, SpectralPenalty, Svd};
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

    /// With every cell seen and `tau` next to 1, each step is one more round of Algorithm 3 on the data itself.
    #[test]
    fn proposition_3_5_fancls_own_rounds_reach_the_prox(seed: u64) {
        let values = |values: &mut [f64]| (0..values.len()).for_each(|at| values[at] = 10.0 * 0.93_f64.powi(at as i32));
        let data = reshaped(&gaussian(50, 40, &mut Random::new(seed, "test")), values);
        let observed = Observed::from_dense(data.as_ref()).unwrap();
        for kind in [PenaltyKind::Nuclear, PenaltyKind::Lsp, PenaltyKind::CappedL1, PenaltyKind::Tnn] {
            // Five values lie above this cutoff.
            let solver = fancl(false, kind, 7.2).with_tau(1.0 + 1e-12).with_decay(0.0).with_svd(Svd::Power(1));
            let trace = Trace::of(steps(200), |run| solver.solve_with(&observed, run));
            let (penalty, weight) = penalty(kind, 7.2);
            let exact = reshaped(&data, |values| penalty.shrink(values, weight, 1.0));
            let errors = [&trace.iterates[1], trace.last()].map(|iterate| (iterate - &exact).norm_l2());
            prop_assert!(spectrum(&exact).len() == 5 && errors[0] > 1e-2 && errors[1] < 1e-5, "{kind}: {errors:?}");
        }
    }

    /// The limit is critical in `X` for the data less `S`, and in `S` entry by entry.
    #[test]
    fn theorem_4_3_robust_pca_ends_at_a_critical_point(cutoff in 3.0..4.0f64, accelerated: bool, seed: u64) {
        let recipe = Synthetic::new((24, 18), 2).with_density(1.0).with_noise(0.1);
        let observed = corrupted(&recipe, 0.05, seed).unwrap().observed;
        for kind in [PenaltyKind::Nuclear, PenaltyKind::CappedL1, PenaltyKind::Lsp] {
            let new_sparse = || kind.scalar(kind.has_shape().then_some(2.0)).unwrap();
            let solver = RobustPca::new(fancl(accelerated, PenaltyKind::Lsp, cutoff), new_sparse(), 0.8);
            let parts = solver.separate_with(&observed, steps(5000).with_tolerance(1e-15).into()).unwrap();
            let low_rank = parts.fit.matrix.to_dense().unwrap();
            let sparse_at = |i, j| parts.sparse.get(i, j).unwrap_or(0.0);
            let cleaned = observed.map(|i, j, value| value - sparse_at(i, j)).unwrap();
            let (penalty, weight) = penalty(PenaltyKind::Lsp, cutoff);
            let distance = criticality(&cleaned, &penalty, weight, &low_rank);
            prop_assert!(!parts.sparse.is_empty() && distance < 1e-4, "{kind}: {distance}");
            for (i, j, value) in cleaned.iter() {
                let (left, sparse) = (value - low_rank[(i, j)], sparse_at(i, j));
                let slope = new_sparse().supergradient(sparse.abs(), 0.8);
                let holds = if sparse == 0.0 { left.abs() <= slope } else { (left - slope.copysign(sparse)).abs() < 1e-9 };
                prop_assert!(holds, "{kind}: {left} is left beside {sparse}");
            }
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
