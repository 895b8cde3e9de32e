//! Exact GSVT as a minimum, and approximate GSVT against it.

use mc_prox::linalg::{Block, Random, inde_span};
use mc_prox::{Mat, PenaltyKind, SpectralPenalty, WeightedNuclear, approximate_gsvt, gsvt};
use proptest::prelude::*;

fn penalties() -> impl Iterator<Item = Box<dyn SpectralPenalty>> {
    let theta = |kind: PenaltyKind| kind.has_shape().then_some(if kind == PenaltyKind::Lq { 0.5 } else { 3.0 });
    let weighted: Box<dyn SpectralPenalty> = Box::new(WeightedNuclear::new(vec![0.0, 0.3, 0.3, 1.0]).unwrap());
    PenaltyKind::ALL.iter().map(move |&kind| kind.spectral(theta(kind)).unwrap()).chain([weighted])
}

fn gaussian(rows: usize, columns: usize, random: &mut Random) -> Mat<f64> {
    Mat::from_fn(rows, columns, |_, _| random.normal())
}

/// Rank 4 and a little noise, whose singular values are under 1.5.
fn nearly_low_rank(random: &mut Random) -> Mat<f64> {
    gaussian(30, 4, random) * gaussian(4, 20, random) + gaussian(30, 20, random) * 0.1
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(32))]

    #[test]
    fn no_small_perturbation_improves_on_exact_gsvt(weight in 0.1..4.0f64, step in 0.2..2.0f64, seed: u64) {
        let random = &mut Random::new(seed, "test");
        let target = gaussian(8, 6, random);
        for penalty in penalties() {
            let cost = |x: &Mat<f64>| {
                let spectrum: Vec<f64> = x.singular_values().unwrap().into_iter().filter(|&value| value > 1e-12).collect();
                (x - &target).squared_norm_l2() / 2.0 + step * penalty.total(&spectrum, weight)
            };
            let best = gsvt(target.as_ref(), &penalty, weight, step).unwrap().to_dense().unwrap();
            for size in [1e-1, 1e-2, 1e-4].repeat(4) {
                // Those that keep the rank are the ones that a penalty with a jump at zero cannot simply refuse.
                let within_rank = gaussian(8, 8, random) * &best + &best * gaussian(6, 6, random);
                for change in [gaussian(8, 6, random), gaussian(8, 8, random) * &best, within_rank] {
                    prop_assert!(cost(&(&best + change * size)) >= cost(&best) - 1e-11);
                }
            }
        }
    }

    #[test]
    fn yao_proposition_3_3_any_subspace_with_the_leading_vectors_gives_the_prox(seed: u64) {
        let random = &mut Random::new(seed, "test");
        let target = nearly_low_rank(random);
        let leading = Block::from_mat(target.thin_svd().unwrap().U().subcols(0, 4));
        let basis = inde_span(&leading.beside(&Block::gaussian(30, 3, random)));
        for penalty in penalties() {
            let weight = penalty.weight_for_cutoff(2.0, 1.0);
            let small = gsvt((basis.view().transpose() * &target).as_ref(), &penalty, weight, 1.0).unwrap();
            let exact = gsvt(target.as_ref(), &penalty, weight, 1.0).unwrap();
            prop_assert!((basis.view() * small.to_dense().unwrap() - exact.to_dense().unwrap()).norm_max() < 1e-10);
        }
    }

    #[test]
    fn yao_proposition_3_5_repeated_approximate_gsvt_reaches_the_prox(spare in 0..4usize, seed: u64) {
        let random = &mut Random::new(seed, "test");
        let target = nearly_low_rank(random);
        for penalty in penalties() {
            let weight = penalty.weight_for_cutoff(2.0, 1.0);
            let exact = gsvt(target.as_ref(), &penalty, weight, 1.0).unwrap();
            let (mut start, mut errors) = (Block::gaussian(20, 4 + spare, random), Vec::new());
            for _ in 0..12 {
                let result = approximate_gsvt(&target.as_ref(), &start, 1, &penalty, weight, 1.0).unwrap();
                errors.push(result.matrix.distance(&exact));
                start = result.svd.right().clone();
            }
            prop_assert!(errors[0] > 1e-3 && errors[11] < 1e-9, "{errors:?}");
        }
    }
}
