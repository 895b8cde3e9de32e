//! Wen, Ying, Liu and Truong.

use crate::support::{
    Trace, assert_descent, criticality, gaussian, objective, penalty, reshaped, small_problem, spectrum, steps,
};
use mc_eval::Synthetic;
use mc_solvers::linalg::Random;
use mc_solvers::{Mat, Observed, PenaltyKind, Pgd, Solver, Svd};
use proptest::prelude::*;

const CURVATURE: f64 = 1.5;
const JUMPING: [PenaltyKind; 2] = [PenaltyKind::Hard, PenaltyKind::Lq];

/// Singular values of 20, which a cutoff near 10 parts from the noise of sampling. The theorems assume that the
/// iterates stay bounded, and a false direction that the hard penalty lets in can grow for ever in the gaps.
fn bounded_problem(seed: u64) -> Observed {
    let problem =
        Synthetic::new((24, 18), 2).with_density(0.8).with_noise(0.1).with_condition(1.0).generate(seed).unwrap();
    problem.observed.map(|_, _, value| value * 20.0 / problem.truth.singular_value(0)).unwrap()
}

fn pgd(observed: &Observed, kind: PenaltyKind, cutoff: f64, count: usize) -> Trace {
    let (penalty, weight) = penalty(kind, cutoff);
    Trace::of(steps(count), |run| {
        Pgd::new(penalty, weight).with_curvature(CURVATURE).with_svd(Svd::Full).solve_with(observed, run)
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(6))]

    #[test]
    fn property_2_descent_to_a_stationary_point(cutoff in 8.0..10.0f64, seed: u64) {
        let observed = bounded_problem(seed);
        for kind in [PenaltyKind::Hard, PenaltyKind::Lq, PenaltyKind::Scad, PenaltyKind::Firm, PenaltyKind::Nuclear] {
            let (trace, (penalty, weight)) = (pgd(&observed, kind, cutoff, 1200), penalty(kind, cutoff));
            assert_descent(&trace, (CURVATURE - 1.0) / 2.0, |x| objective(&observed, &penalty, weight, x));
            prop_assert!(criticality(&observed, &penalty, weight, trace.last()) < 1e-4, "{kind}");
        }
    }

    #[test]
    fn lemma_4_values_jump_so_the_rank_freezes(cutoff in 1.5..5.0f64, seed: u64) {
        let observed = small_problem(0.3, seed).observed;
        for kind in JUMPING {
            let (trace, weight) = (pgd(&observed, kind, cutoff, 800), penalty(kind, cutoff).1);
            let q = if kind == PenaltyKind::Hard { 0.0 } else { 0.5 };
            let jump = (2.0 * (1.0 - q) * weight / CURVATURE).powf(1.0 / (2.0 - q));
            prop_assert!(trace.iterates.iter().flat_map(spectrum).all(|value| value >= jump));
            // A change of rank moves a singular value by the jump, and the steps' squares have a finite sum.
            let short = |pair: &&[Mat<f64>]| (&pair[1] - &pair[0]).norm_l2() < jump;
            prop_assert!(trace.iterates.windows(2).filter(short).all(|pair| spectrum(&pair[0]).len() == spectrum(&pair[1]).len()));
            prop_assert!(trace.iterates[trace.records.len() * 9 / 10..].windows(2).all(|pair| short(&pair)));
        }
    }

    #[test]
    fn corollaries_1_and_2_the_limit_is_a_local_minimum(cutoff in 8.0..10.0f64, seed: u64) {
        let (observed, random) = (bounded_problem(seed), &mut Random::new(seed, "test"));
        for kind in JUMPING {
            let (limit, (penalty, weight)) = (pgd(&observed, kind, cutoff, 1200).last().clone(), penalty(kind, cutoff));
            let value = |x: &Mat<f64>| objective(&observed, &penalty, weight, x);
            let rank = spectrum(&limit).len();
            for size in [1e-2, 1e-3, -1e-3].repeat(8) {
                let change = gaussian(24, 18, random) * size;
                let on_entries = Mat::from_fn(24, 18, |i, j| observed.get(i, j).map_or(0.0, |_| change[(i, j)]));
                // Adding rank costs a jump, so the telling changes are those that keep it.
                let same_rank = reshaped(&(&limit + &on_entries), |values| values[rank..].fill(0.0));
                prop_assert!([&limit + change, &limit + on_entries, same_rank].iter().all(|other| value(other) > value(&limit)));
            }
        }
    }

    #[test]
    fn theorem_3_the_rate_is_eventually_linear(cutoff in 8.0..10.0f64, seed: u64) {
        let observed = bounded_problem(seed);
        for kind in JUMPING {
            let trace = pgd(&observed, kind, cutoff, 2500);
            let distances: Vec<f64> = trace.iterates.iter().map(|x| (x - trace.last()).norm_l2()).collect();
            // Under a linear rate, each further factor of 100 takes as many steps as the last.
            let [a, b, c] = [1e-4, 1e-6, 1e-8].map(|level| distances.iter().position(|&distance| distance < level).unwrap() as f64);
            prop_assert!(c < 2000.0 && ((c - b) / (b - a) - 1.0).abs() < 0.25, "{kind}: {a}, {b}, {c}");
        }
    }
}
