//! Problems, splits and metrics against counts and dense sums.

use mc_eval::*;
use mc_linalg::internal::vector;
use proptest::prelude::*;

proptest! {
    #[test]
    fn factored_errors_match_dense_sums(density in 0.0..0.9f64, seed: u64) {
        let Problem { truth, observed, .. } = Synthetic::new((14, 9), 3).with_density(density).generate(seed).unwrap();
        let estimate = truth.truncated(2).scaled(0.9);
        let ratio = |counts: &dyn Fn(usize, usize) -> bool| {
            let cells = || (0..14 * 9).map(|at| (at / 9, at % 9)).filter(|&(i, j)| counts(i, j));
            let error: f64 = cells().map(|(i, j)| (estimate.get(i, j) - truth.get(i, j)).powi(2)).sum();
            (error / cells().map(|(i, j)| truth.get(i, j).powi(2)).sum::<f64>()).sqrt()
        };
        prop_assert!((relative_error(&estimate, &truth).unwrap() - ratio(&|_, _| true)).abs() < 1e-12);
        prop_assert!((nmse(&estimate, &truth, &observed).unwrap() - ratio(&|i, j| observed.get(i, j).is_none())).abs() < 1e-10);
    }

    #[test]
    fn a_split_parts_the_entries(share in 0.01..0.99f64, seed: u64) {
        let observed = Synthetic::new((20, 10), 2).generate(seed).unwrap().observed;
        let Split { train, test, .. } = split(&observed, share, seed).unwrap();
        prop_assert_eq!((test.len(), train.len() + test.len()), ((100.0 * share).round() as usize, 100));
        prop_assert!(observed.iter().all(|(i, j, value)| train.get(i, j).xor(test.get(i, j)) == Some(value)));
    }
}

#[test]
fn every_cell_is_as_likely_to_be_seen() {
    for entries in [4, 20] {
        let mut counts = [0.0; 40];
        for seed in 0..2000 {
            let observed = Synthetic::new((8, 5), 1).with_entries(entries).generate(seed).unwrap().observed;
            assert_eq!(observed.len(), entries);
            observed.iter().for_each(|(row, column, _)| counts[row * 5 + column] += 1.0);
        }
        let expected = 50.0 * entries as f64;
        assert!(counts.iter().all(|count| (count - expected).abs() < 4.0 * expected.sqrt()), "{counts:?}");
    }
}

#[test]
fn a_problem_may_be_far_larger_than_memory() {
    let recipe = Synthetic::new((300_000, 300_000), 2).with_entries(20_000).with_noise(0.5).with_condition(10.0);
    let Problem { truth, observed, .. } = recipe.generate(1).unwrap();
    assert!(truth.to_dense().is_err());
    assert!((vector::rms(&observed.residual(&truth)) - 0.5).abs() < 0.01);
    assert!((truth.singular_value(0) / truth.singular_value(1) - 10.0).abs() < 1e-12);
}

#[test]
fn metrics_match_figures_worked_by_hand_and_in_the_papers() {
    assert_eq!(rmse(&[1.0, 5.0], &[2.0, -2.0]), Ok(5.0));
    assert_eq!(nmae(&[1.0, 5.0], &[2.0, 2.0], 4.0), Ok(0.5));
    assert_eq!(psnr(&[0.0], &[1.0], 100.0), Ok(40.0));
    assert!(rmse(&[], &[]).is_err() && rmse(&[f64::NAN], &[1.0]).is_err());
    assert!((freedom_ratio((150, 150), 43, 11_250) - 0.9823).abs() < 1e-4);
    assert_eq!(max_recoverable_rank((150, 150), 11_250), 43);
    assert!((Synthetic::yao(500).generate(0).unwrap().observed.density() - 0.1243).abs() < 1e-4);
}

#[test]
fn long_tails_give_the_most_popular_quarter_half_of_the_entries() {
    let observed =
        Synthetic::new((4000, 4000), 1).with_entries(200_000).with_long_tails().generate(1).unwrap().observed;
    let mut counts: Vec<usize> = (0..4000).map(|column| observed.column_len(column)).collect();
    counts.sort_unstable();
    assert!(observed.len() == 200_000 && (95_000..105_000).contains(&counts[3000..].iter().sum::<usize>()));
}
