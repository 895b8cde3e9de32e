//! The kernels in single precision, on each instruction set that this machine has, against dense sums and solves.

use super::tests::{entries, instruction_sets};
use super::{Equations, spread};
use crate::pattern::Pattern;
use crate::singles::Singles;
use crate::{Mat, Random};
use faer::linalg::solvers::Solve;

/// One for each number of cache lines that the kernels are compiled for.
const RANKS: [usize; 6] = [1, 16, 17, 50, 128, 200];

fn gaussian(rows: usize, width: usize, random: &mut Random) -> Singles {
    Singles::from_fn(rows, width, |_, _| random.normal() as f32)
}

fn in_double(matrix: &Singles) -> Mat<f64> {
    matrix.to_block().view().to_owned()
}

#[test]
fn conjugate_gradients_reach_each_rows_exact_solution() {
    let random = &mut Random::new(1, "test");
    let pattern = Pattern::of(&entries((12, 40), 0.3, random));
    for (rank, arch) in RANKS.into_iter().flat_map(|rank| instruction_sets().into_iter().map(move |it| (rank, it))) {
        let others = gaussian(40, rank, random);
        let diagonal: Vec<f32> = (0..rank).map(|_| (rank as f64 * (1.0 + random.uniform())) as f32).collect();
        let equations = Equations { diagonal, ridge_per_entry: 0.5, squares: vec![1.0; rank] };
        let start = gaussian(12, rank, random);
        let mut own = start.clone();
        let moved = equations.improve_on(arch, &pattern, &mut own, &others, 30);
        assert!((moved / (in_double(&own) - in_double(&start)).squared_norm_l2() - 1.0).abs() < 1e-5);

        for row in 0..12 {
            let columns = pattern.row(row);
            let design = Mat::from_fn(columns.len(), rank, |at, k| f64::from(others.row(columns[at] as usize)[k]));
            let mut matrix = design.transpose() * &design;
            for at in 0..rank {
                matrix[(at, at)] += f64::from(equations.diagonal[at]) + 0.5 * columns.len() as f64;
            }
            let exact = matrix.partial_piv_lu().solve(design.transpose() * Mat::<f64>::ones(columns.len(), 1));
            assert!((in_double(&own).row(row) - exact.col(0).transpose()).norm_max() < 1e-5, "{rank} {arch:?}");
        }
    }
}

#[test]
fn products_are_the_dense_ones_and_the_same_for_a_row_alone() {
    let random = &mut Random::new(2, "test");
    for (rank, arch) in RANKS.into_iter().flat_map(|rank| instruction_sets().into_iter().map(move |it| (rank, it))) {
        let (left, right) = (gaussian(57, rank, random), gaussian(70, rank, random));
        let rows: Vec<&[f32]> = (0..57).map(|row| left.row(row)).collect();
        let start: Vec<f32> = (0..70).map(|column| column as f32).collect();
        let keep = |place: usize, products: &mut [f32]| (place, products.to_vec());
        let exact = in_double(&left) * in_double(&right).transpose();
        for (row, (place, products)) in right.panels().map_products_on(arch, &rows, &start, keep).iter().enumerate() {
            assert_eq!((*place, products.len()), (row, 70));
            for column in 0..70 {
                assert!((f64::from(products[column]) - column as f64 - exact[(row, column)]).abs() < 1e-3);
                assert!((f64::from(left.product(row, &right, column)) - exact[(row, column)]).abs() < 1e-3);
            }
            assert_eq!(&right.panels().map_products_on(arch, &rows[row..=row], &start, keep)[0].1, products);
        }
    }
}

#[test]
fn the_gram_matrix_and_a_turn_are_the_dense_ones() {
    let random = &mut Random::new(3, "test");
    for (rows, width) in [(1, 1), (3, 40), (2500, 17)] {
        let mut matrix = gaussian(rows, width, random);
        let dense = in_double(&matrix);
        assert!((matrix.gram() - dense.transpose() * &dense).norm_max() < 1e-5 * (rows as f64));

        let square = in_double(&gaussian(width, width, random));
        matrix.turn(square.as_ref());
        assert!((in_double(&matrix) - dense * square).norm_max() < 1e-4);
    }
}

#[test]
fn spreading_adds_each_term_to_its_column() {
    let pattern = Pattern::from_rows(vec![0, 2, 4], vec![0, 3, 1, 3], 4).unwrap();
    let mut sums = [0.5; 4];
    spread(&pattern, 1..4, [1.0, 2.0, 4.0].into_iter(), &mut sums);
    assert_eq!(sums, [0.5, 2.5, 0.5, 5.5]);
}
