//! Wen, Ying, Liu and Truong.

use crate::support::{
    Trace, assert_descent, criticality, gaussian, objective, penalty, reshaped, small_problem, spectrum, steps,
};
use mc_eval::Synthetic;
use mc_solvers::linalg::Random;
use mc_solvers::{Lq, Mat, Observed, PenaltyKind, Pgd, Solver, SpectralPenalty, Svd};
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

/// The singular values of the matrix at which the penalty is differentiated. It is their diagonal matrix, turned.
const VALUES: [f64; 3] = [4.0, 2.0, 1.0];

/// The first and second derivatives of the l_q penalty at that matrix, along `direction` within its two spans.
fn derivatives(q: f64, direction: &Mat<f64>, random: &mut Random) -> (f64, f64) {
    const STEP: f64 = 1e-4;
    let svd = gaussian(7, 5, random).thin_svd().unwrap();
    let middle = Mat::from_fn(3, 3, |i, j| if i == j { VALUES[i] } else { 0.0 });
    let [before, at, after] = [-STEP, 0.0, STEP].map(|step| {
        let matrix = svd.U().subcols(0, 3) * (&middle + direction * step) * svd.V().subcols(0, 3).transpose();
        Lq::new(q).unwrap().total(&spectrum(&matrix), 1.0)
    });
    ((after - before) / (2.0 * STEP), (after - 2.0 * at + before) / (STEP * STEP))
}

fn second_derivative(q: f64, value: f64) -> f64 {
    q * (q - 1.0) * value.powf(q - 2.0)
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
    fn lemma_2_the_gradient_and_the_hessian_along_the_singular_values(q in 0.1..0.9f64, seed: u64) {
        let random = &mut Random::new(seed, "test");
        let direction = gaussian(3, 3, random);
        let slope: f64 = (0..3).map(|i| Lq::new(q).unwrap().slope(i, VALUES[i], 1.0) * direction[(i, i)]).sum();
        prop_assert!((derivatives(q, &direction, random).0 - slope).abs() < 1e-6);

        let diagonal = Mat::from_fn(3, 3, |i, j| if i == j { direction[(i, i)] } else { 0.0 });
        let curvature: f64 = (0..3).map(|i| second_derivative(q, VALUES[i]) * direction[(i, i)].powi(2)).sum();
        prop_assert!((derivatives(q, &diagonal, random).1 - curvature).abs() < 1e-5);
    }

    /// The lower bound is met along the last value. The upper bound of 0 is false: a turn of the vectors curves up.
    #[test]
    fn lemma_3_the_hessian_is_at_least_the_curvature_at_the_last_value(q in 0.1..0.9f64, seed: u64) {
        let (random, least) = (&mut Random::new(seed, "test"), second_derivative(q, VALUES[2]));
        for _ in 0..20 {
            let direction = gaussian(3, 3, random);
            let symmetric = &direction + direction.transpose();
            for direction in [direction, symmetric] {
                prop_assert!(derivatives(q, &direction, random).1 >= least * direction.squared_norm_l2() - 1e-5);
            }
        }
        let last = Mat::from_fn(3, 3, |i, j| f64::from(i == 2 && j == 2));
        prop_assert!((derivatives(q, &last, random).1 - least).abs() < 1e-5);
        let turn = Mat::from_fn(3, 3, |i, j| i as f64 - j as f64);
        prop_assert!(derivatives(q, &turn, random).1 > 0.1);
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
