//! Each kernel, on each instruction set that this machine has, against a scalar twin and against sprs.

use super::{gather, invert, packed, pull, regress, resolve, sample, scatter};
use crate::{Block, Mat, Observed, Random};
use faer::linalg::solvers::DenseSolveCore;
use proptest::prelude::*;
use pulp::Arch;

pub(crate) fn instruction_sets() -> Vec<Arch> {
    #[cfg(target_arch = "x86_64")]
    let narrower = pulp::x86::V3::try_new().map(Arch::V3);
    #[cfg(not(target_arch = "x86_64"))]
    let narrower = None;
    [Arch::Scalar, Arch::new()].into_iter().chain(narrower).collect()
}

/// Without this, the tests below could pass on ARM by comparing scalars with scalars.
#[test]
#[cfg(target_arch = "aarch64")]
fn the_kernels_run_on_neon() {
    struct CountLanes<'a>(&'a mut usize);

    impl super::Kernel for CountLanes<'_> {
        fn panel<S: pulp::Simd, const N: usize>(&mut self, _simd: S, _first: usize) {
            *self.0 = size_of::<S::f64s>() / size_of::<f64>();
        }
    }

    assert!(matches!(instruction_sets()[..], [Arch::Scalar, Arch::Neon(_)]));
    let mut lanes = 0;
    super::run(Arch::new(), 1, CountLanes(&mut lanes));
    assert_eq!(lanes, 2);
}

/// Random entries, with every third row and every fifth column empty.
pub(super) fn entries(shape: (usize, usize), density: f64, random: &mut Random) -> Observed {
    let cells = (0..shape.0).flat_map(|row| (0..shape.1).map(move |column| (row, column)));
    let cells = cells.filter(|(row, column)| row % 3 != 1 && column % 5 != 2);
    let seen: Vec<_> = cells.filter(|_| random.uniform() < density).collect();
    let triplets = seen.into_iter().map(|(row, column)| (row, column, random.normal()));
    Observed::from_triplets(shape, triplets).unwrap()
}

fn scalar_product(
    triplets: impl Iterator<Item = (usize, usize, f64)>,
    scale: f64,
    input: &Block,
    start: &Block,
) -> Block {
    let mut output = start.clone();
    for (row, column, value) in triplets {
        output.row_mut(row).iter_mut().zip(input.row(column)).for_each(|(sum, x)| *sum += scale * value * x);
    }
    output
}

fn sprs_product(matrix: sprs::CsMatViewI<'_, f64, u32, usize>, scale: f64, input: &Block, start: &Block) -> Block {
    let mut output = start.clone();
    for at in 0..input.width() {
        let vector: Vec<f64> = (0..input.rows()).map(|row| scale * input.row(row)[at]).collect();
        let mut image = vec![0.0; matrix.rows()];
        match matrix.is_csr() {
            true => sprs::prod::mul_acc_mat_vec_csr(matrix, &vector[..], &mut image[..]),
            false => sprs::prod::mul_acc_mat_vec_csc(matrix, &vector[..], &mut image[..]),
        }
        image.iter().enumerate().for_each(|(row, value)| output.row_mut(row)[at] += value);
    }
    output
}

/// Compares the padding too, which must stay zero.
pub(super) fn assert_close(actual: &[f64], expected: &[f64]) {
    assert_eq!(actual.len(), expected.len());
    for (actual, expected) in actual.iter().zip(expected) {
        assert!((actual - expected).abs() <= 1e-11 * (1.0 + expected.abs()), "{actual} is not {expected}");
    }
}

fn check_kernels(shape: (usize, usize), width: usize, density: f64, seed: u64) {
    let random = &mut Random::new(seed, "kernels");
    let matrix = entries(shape, density, random);
    let (left, right) = (Block::gaussian(shape.0, width, random), Block::gaussian(shape.1, width, random));
    let scale = random.normal();
    let swapped = matrix.iter().map(|(row, column, value)| (column, row, value));
    let dot = |row, column| left.row(row).iter().zip(right.row(column)).map(|(a, b)| a * b).sum::<f64>();

    for arch in instruction_sets() {
        let mut output = left.clone();
        gather(arch, &matrix, matrix.values(), scale, &right, &mut output);
        assert_close(output.padded(), scalar_product(matrix.iter(), scale, &right, &left).padded());
        assert_close(output.padded(), sprs_product(matrix.as_sprs(), scale, &right, &left).padded());

        let errors = matrix.iter().map(|(row, column, value)| (row, column, value - dot(row, column)));
        let mut product = Block::default();
        let squares = if (1..=32).contains(&width) {
            pull(arch, &matrix, &left, &right, Some(&mut product))
        } else {
            matrix.squared_error(&left, &right, Some(&mut product))
        };
        assert_close(&[matrix.squared_error(&left, &right, None)], &[squares]);
        assert_close(
            product.padded(),
            scalar_product(errors.clone(), 1.0, &right, &Block::zeros(shape.0, width)).padded(),
        );
        assert_close(&[squares], &[errors.map(|(_, _, error)| error * error).sum()]);

        let mut output = right.clone();
        scatter(arch, &matrix, matrix.values(), scale, &left, &mut output);
        assert_close(output.padded(), scalar_product(swapped.clone(), scale, &left, &right).padded());
        assert_close(output.padded(), sprs_product(matrix.as_sprs().transpose_into(), scale, &left, &right).padded());

        let mut output = left.clone();
        gather(arch, &matrix, super::Ones, scale, &right, &mut output);
        assert_close(
            output.padded(),
            scalar_product(matrix.iter().map(|(i, j, _)| (i, j, 1.0)), scale, &right, &left).padded(),
        );

        let mut output = matrix.values().to_vec();
        sample(arch, &matrix, (scale, &left, &right), None, &mut output);
        let expected: Vec<f64> = matrix.iter().map(|(row, column, value)| value + scale * dot(row, column)).collect();
        assert_close(&output, &expected);
        output.fill(f64::NAN);
        sample(arch, &matrix, (scale, &left, &right), Some(matrix.values()), &mut output);
        assert_close(&output, &expected);
    }
}

fn check_regression(shape: (usize, usize), width: usize, seed: u64) {
    let random = &mut Random::new(seed, "kernels");
    let (matrix, factors) = (entries(shape, 0.8, random), Block::gaussian(shape.1, width, random));
    let ridge: Vec<f64> = (0..width).map(|_| 0.5 + random.uniform()).collect();
    let (mut grams, mut targets) = (Block::zeros(shape.0, packed(width)), Block::zeros(shape.0, width));
    let (mut inverses, mut solutions) = (grams.clone(), targets.clone());
    for row in 0..shape.0 {
        let sum = |term: &dyn Fn(&[f64], f64) -> f64| {
            matrix.row(row).map(|(at, value)| term(factors.row(at), value)).sum::<f64>()
        };
        let gram = Mat::from_fn(width, width, |a, b| sum(&|f, _| f[a] * f[b]) + if a == b { ridge[a] } else { 0.0 });
        let (target, inverse) =
            (Mat::from_fn(width, 1, |a, _| sum(&|f, value| f[a] * value)), gram.partial_piv_lu().inverse());
        let solution = &inverse * &target;
        for (a, b) in (0..width).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            (grams.row_mut(row)[packed(a) + b], inverses.row_mut(row)[packed(a) + b]) = (gram[(a, b)], inverse[(a, b)]);
            (targets.row_mut(row)[a], solutions.row_mut(row)[a]) = (target[(a, 0)], solution[(a, 0)]);
        }
    }

    for arch in instruction_sets() {
        let (mut factored, mut resolved) = (Vec::new(), targets.clone());
        assert_close(regress(arch, &matrix, &factors, &ridge, Some(&mut factored)).padded(), solutions.padded());
        resolve(arch, &factored, &mut resolved);
        assert_close(resolved.padded(), solutions.padded());
        let (mut found, mut solved) = (grams.clone(), targets.clone());
        invert(arch, &mut found, &mut solved);
        assert_close(found.padded(), inverses.padded());
        assert_close(solved.padded(), solutions.padded());
    }
}

#[test]
fn regression_matches_a_dense_solve_at_every_width() {
    (0..36).for_each(|width| check_regression((11, 20 + 9 * width), width, width as u64));
    rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(|| check_regression((3501, 60), 13, 0));
}

proptest! {
    #[test]
    fn kernels_match_their_twins(shape in (0..30usize, 0..30usize), width in 0..75usize, density in 0.0..1.0, seed: u64) {
        check_kernels(shape, width, density, seed);
    }
}

#[test]
fn kernels_match_their_twins_when_split_into_tasks() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    pool.install(|| check_kernels((2500, 90), 37, 0.9, 1));
    pool.install(|| check_kernels((90, 2500), 19, 0.9, 2));
}
