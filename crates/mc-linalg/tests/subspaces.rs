//! Bases, partial SVDs and factored matrices, against dense computations.

use mc_linalg::internal::{dense, extend_span};
use mc_linalg::{Block, Combination, LowRank, Mat, Observed, Operator, PlusLowRank, Random};
use mc_linalg::{inde_span, partial_svd, power_method};
use proptest::prelude::*;

fn gaussian(rows: usize, columns: usize, random: &mut Random) -> Mat<f64> {
    Mat::from_fn(rows, columns, |_, _| random.normal())
}

/// A matrix with these singular values, from faer's QR.
fn with_spectrum((rows, columns): (usize, usize), values: &[f64], random: &mut Random) -> Mat<f64> {
    let [left, right] = [rows, columns].map(|size| gaussian(size, values.len(), random).qr().compute_thin_Q());
    Mat::from_fn(rows, values.len(), |row, at| left[(row, at)] * values[at]) * right.transpose()
}

fn random_low_rank((rows, columns): (usize, usize), rank: usize, random: &mut Random) -> LowRank {
    LowRank::from_factors(&Block::gaussian(rows, rank, random), &Block::gaussian(columns, rank, random)).unwrap()
}

fn assert_orthonormal(basis: &Block) {
    let error = basis.view().transpose() * basis.view() - Mat::<f64>::identity(basis.width(), basis.width());
    assert!(error.norm_max() < 1e-11, "off by {}", error.norm_max());
}

fn assert_spans(basis: &Block, block: &Block) {
    assert_orthonormal(basis);
    let outside = block.view() - basis.view() * (basis.view().transpose() * block.view());
    for (outside, column) in outside.col_iter().zip(block.view().col_iter()) {
        assert!(
            outside.norm_max() <= 1e-11 * column.norm_max(),
            "{} of a column is missed",
            outside.norm_max() / column.norm_max()
        );
    }
}

proptest! {
    #[test]
    fn inde_span_spans_ill_conditioned_columns(rows in 20..90usize, width in 2..20usize, digits in 0.0..18.0f64, seed: u64) {
        let values: Vec<f64> = (0..width).map(|at| 10f64.powf(-digits * at as f64 / (width - 1) as f64)).collect();
        let block = Block::from_mat(with_spectrum((rows, width), &values, &mut Random::new(seed, "test")).as_ref());
        let basis = inde_span(&block);
        assert_spans(&basis, &block);
        prop_assert!(digits > 11.0 || basis.width() == width);
    }

    #[test]
    fn inde_span_drops_dependent_columns(rows in 1..40usize, width in 1..30usize, rank in 0..12usize, seed: u64) {
        let random = &mut Random::new(seed, "test");
        let product = gaussian(rows, rank, random) * gaussian(rank, width, random);
        let sizes: Vec<f64> = (0..width).map(|_| 10f64.powf(400.0 * random.uniform() - 200.0)).collect();
        let block = Block::from_mat(product.as_ref()).scaled(&sizes).beside(&Block::zeros(rows, 1));
        let basis = inde_span(&block);
        assert_spans(&basis, &block);
        prop_assert_eq!(basis.width(), rank.min(rows).min(width));
    }

    #[test]
    fn extend_span_adds_only_what_is_new(known in 1..10usize, new in 1..10usize, digits in 0..10i32, seed: u64) {
        let random = &mut Random::new(seed, "test");
        let basis = inde_span(&Block::gaussian(50, known, random));
        let near = basis.view() * gaussian(known, new, random) + gaussian(50, new, random) * 10f64.powi(-digits);
        let block = Block::from_mat(near.as_ref()).beside(&basis);
        let added = extend_span(&basis, &block);
        assert_spans(&basis.beside(&added), &block);
        prop_assert_eq!(added.width(), new);
    }

    #[test]
    fn lanczos_matches_a_full_svd(rows in 1..120usize, columns in 1..120usize, rank in 0..14usize, seed: u64) {
        let matrix = gaussian(rows, columns, &mut Random::new(seed, "test"));
        let rank = rank.min(rows).min(columns);
        let svd = partial_svd(&matrix.as_ref(), rank, 1e-10, seed).unwrap();
        let expected = matrix.singular_values().unwrap();
        prop_assert_eq!(svd.rank(), rank);
        prop_assert!(svd.singular_values().iter().zip(&expected).all(|(ours, theirs)| (ours - theirs).abs() < 1e-9));
        assert_orthonormal(svd.left());
        assert_orthonormal(svd.right());
        prop_assert!((&matrix * svd.right().view() - svd.scaled_left().view()).norm_max() < 1e-9);
    }

    #[test]
    fn factored_distance_matches_dense(rank in 1..6usize, digits in 0..13i32, momentum in 0.0..1.0f64, seed: u64) {
        let random = &mut Random::new(seed, "test");
        let (left, right) = (Block::gaussian(30, rank, random), Block::gaussian(17, rank, random));
        let [first, second, third] = [(); 3].map(|()| {
            let moved = left.view() + gaussian(30, rank, random) * 10f64.powi(-digits);
            LowRank::from_factors(&Block::from_mat(moved.as_ref()), &right).unwrap()
        });
        let [a, b, c] = [&first, &second, &third].map(|matrix| matrix.to_dense().unwrap());
        let expected = (&a - (&b + (&b - &c) * momentum)).norm_l2();
        let actual = first.distance(Combination::extrapolate(&second, &third, momentum));
        prop_assert!((actual - expected).abs() <= 1e-6 * expected + 1e-13 * first.norm(), "{actual} is not {expected}");
    }

    #[test]
    fn sparse_plus_low_rank_matches_dense(rows in 5..30usize, columns in 5..30usize, width in 1..12usize, seed: u64) {
        let random = &mut Random::new(seed, "test");
        let holes = Mat::from_fn(rows, columns, |_, _| if random.uniform() < 0.3 { random.normal() } else { f64::NAN });
        let sparse = Observed::from_dense(holes.as_ref()).unwrap();
        let [current, previous] = [3, 4].map(|rank| random_low_rank((rows, columns), rank, random));
        let sum = PlusLowRank::new(Combination::extrapolate(&current, &previous, 0.3), -0.7, &sparse);
        let expected = Mat::from_fn(rows, columns, |i, j| 1.3 * current.get(i, j) - 0.3 * previous.get(i, j) - 0.7 * sparse.get(i, j).unwrap_or(0.0));

        let (right, left) = (Block::gaussian(columns, width, random), Block::gaussian(rows, width, random));
        prop_assert!((sum.to_dense().unwrap() - &expected).norm_max() < 1e-11);
        prop_assert!((sum.product(&right).view() - &expected * right.view()).norm_max() < 1e-11);
        prop_assert!((sum.transposed_product(&left).view() - expected.transpose() * left.view()).norm_max() < 1e-11);
    }
}

#[test]
fn lanczos_finds_repeated_values_and_stops_at_the_rank() {
    let values = [[2.0; 20], [1.0; 20]].concat();
    let matrix = with_spectrum((150, 130), &values, &mut Random::new(1, "test"));
    let top = partial_svd(&matrix.as_ref(), 20, 1e-10, 0).unwrap();
    assert!(top.rank() == 20 && top.singular_values().iter().all(|value| (value - 2.0).abs() < 1e-9));
    assert_eq!(partial_svd(&matrix.as_ref(), 60, 1e-10, 0).unwrap().rank(), 40);
    assert_eq!(partial_svd(&Mat::<f64>::zeros(9, 7).as_ref(), 3, 1e-10, 0).unwrap().rank(), 0);
}

#[test]
fn factorisations_refuse_what_is_not_finite() {
    let matrix = Mat::from_fn(4, 4, |row, column| if row == column { f64::NAN } else { 1.0 });
    assert!(dense::svd(matrix.as_ref()).is_err() && partial_svd(&matrix.as_ref(), 1, 1e-6, 0).is_err());
    assert!(LowRank::from_factors(&Block::from_mat(matrix.as_ref()), &Block::zeros(3, 4)).is_err());
}

#[test]
fn the_power_method_converges_at_the_rate_of_the_gap() {
    let random = &mut Random::new(2, "test");
    let matrix = with_spectrum((60, 40), &[9.0, 6.0, 4.0, 2.0, 1.0], random);
    let top = matrix.thin_svd().unwrap().U().subcols(0, 3).to_owned();
    let start = Block::gaussian(40, 3, random);
    let miss = |iterations| {
        let basis = power_method(&matrix.as_ref(), &start, iterations);
        (&top - basis.view() * (basis.view().transpose() * &top)).norm_l2()
    };
    assert!((miss(9) / miss(8) - 0.25).abs() < 0.01);
}
