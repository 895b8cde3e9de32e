//! The kernels on grouped entries, on each instruction set that this machine has, against dense sums and solves.

use super::tests::{entries, instruction_sets};
use super::{NormalEquations, Regressions, Residuals, Steps};
use crate::grouped::{GROUP, Grouped};
use crate::observed::Remainder;
use crate::singles::Singles;
use crate::{Block, Mat, Observed, Operator, Random};
use faer::linalg::solvers::Solve;
use pulp::Arch;

/// Ranks on both sides of each width that is compiled apart, and of each height of a Gram matrix's tiles.
fn cases() -> impl Iterator<Item = (usize, Arch)> {
    [1, 7, 10, 16, 17, 30, 40, 70]
        .into_iter()
        .flat_map(|rank| instruction_sets().into_iter().map(move |arch| (rank, arch)))
}

fn gaussian(rows: usize, width: usize, random: &mut Random) -> Singles {
    Singles::of_block(&Block::gaussian(rows, width, random), |_| 1.0)
}

fn listed(grouped: &Grouped) -> Vec<(usize, usize, f32)> {
    let of_row = |row: usize| {
        let cell = move |at: usize| (grouped.row(row)[at / GROUP], at % GROUP);
        (0..grouped.count(row)).map(cell).map(move |(group, at)| (row, group.columns[at] as usize, group.values[at]))
    };
    (0..grouped.shape().0).flat_map(of_row).collect()
}

fn turned(mut cells: Vec<(usize, usize, f32)>) -> Vec<(usize, usize, f32)> {
    cells.sort_by_key(|cell| (cell.1, cell.0));
    cells.into_iter().map(|(row, column, value)| (column, row, value)).collect()
}

#[test]
fn both_ways_hold_the_entries_that_are_not_held_out() {
    // The second is wide enough to be transposed in strips.
    for (shape, density) in [((37, 90), 0.4), ((9, 20_000), 0.3)] {
        let all = entries(shape, density, &mut Random::new(1, "test"));
        let remainder = Remainder::by_hash(&all, 0.2, 5);
        assert!((remainder.held().len() as f64 / all.len() as f64 - 0.2).abs() < 0.04);
        let kept = all.iter().filter(|&(row, column, _)| remainder.held().get(row, column).is_none());
        let kept: Vec<_> = kept.map(|(row, column, value)| (row, column, (2.0 * value) as f32)).collect();
        let [by_row, by_column] = Grouped::both_ways(&remainder, 2.0);
        assert_eq!(listed(&by_row), kept);
        assert_eq!(listed(&by_column), turned(kept));
    }
}

#[test]
fn an_entrys_lot_does_not_depend_on_the_others() {
    let all = entries((50, 300), 0.5, &mut Random::new(1, "test"));
    let is_in_part = |row: usize, column: usize, _| !(row + column).is_multiple_of(3);
    let of_part = Remainder::by_hash(&all.filter(is_in_part), 0.1, 3);
    assert_eq!(of_part.held(), &Remainder::by_hash(&all, 0.1, 3).held().filter(is_in_part));
    assert_ne!(of_part.held(), &Remainder::by_hash(&all, 0.1, 4).held().filter(is_in_part));
}

#[test]
fn a_sample_leaves_each_line_enough_or_all_that_it_has() {
    let full = entries((400, 300), 0.9, &mut Random::new(1, "test"));
    let remainder = Remainder::by_hash(&full.filter(|row, column, _| column != 7 || row < 30), 0.1, 1);
    let [by_row, by_column] = Grouped::sample_both_ways(&remainder, 1.0, 40, 1);
    assert_eq!(listed(&by_column), turned(listed(&by_row)));
    for (row, column, value) in listed(&by_row) {
        assert_eq!(
            (full.get(row, column).map(|value| value as f32), remainder.held().get(row, column)),
            (Some(value), None)
        );
    }
    assert_eq!(by_column.count(7), remainder.column_len(7));
    assert!((0..400).all(|row| by_row.count(row) >= remainder.row_len(row).min(20)));
    assert!(by_row.total() < remainder.len() / 4);
}

/// Each row's ridge regression, solved densely.
fn solutions(observed: &Observed, others: &Singles, ridge: &[f32]) -> Mat<f64> {
    let mut all = Mat::zeros(observed.shape().0, ridge.len());
    for row in 0..all.nrows() {
        let cells: Vec<(usize, f64)> = observed.row(row).collect();
        let design = Mat::from_fn(cells.len(), ridge.len(), |at, k| f64::from(others.row(cells[at].0)[k]));
        let mut matrix = design.transpose() * &design;
        (0..ridge.len()).for_each(|at| matrix[(at, at)] += f64::from(ridge[at]));
        let target = design.transpose() * Mat::from_fn(cells.len(), 1, |at, _| cells[at].1);
        all.row_mut(row).copy_from(matrix.partial_piv_lu().solve(target).col(0).transpose());
    }
    all
}

#[test]
fn both_kinds_of_step_reach_each_rows_exact_solution() {
    let random = &mut Random::new(1, "test");
    // Rows are longer than a segment, and do not fill the last batch.
    let observed = entries((21, 700), 0.45, random);
    let [grouped, _] = Grouped::both_ways(&Remainder::whole(&observed), 1.0);
    for (rank, arch) in cases() {
        let others = gaussian(700, rank, random);
        // An empty row is only set to zero, and what that gains is not counted.
        let start = Singles::of_block(&Block::gaussian(21, rank, random), |row| f64::from(grouped.count(row) > 0));
        let regressions = Regressions { ridge: (0..rank).map(|at| 20.0 + at as f32).collect(), relaxation: 1.0 };
        let exact = solutions(&observed, &others, &regressions.ridge);
        let objective = |own: &Singles| {
            let own = own.to_block();
            let ridge: Vec<f64> = regressions.ridge.iter().map(|&ridge| f64::from(ridge)).collect();
            let error = observed.squared_error(&own, &others.to_block(), None);
            (error, error + own.dot(&own.clone().scaled(&ridge)))
        };
        let check = |steps: Steps<'_>| {
            let mut own = start.clone();
            let done = regressions.descend_on(arch, &grouped, &mut own, &others, steps);
            assert!((own.to_block().view() - &exact).norm_max() < 1e-4, "rank {rank}");
            assert!((done.squared_error / objective(&start).0 - 1.0).abs() < 1e-5);
            let gain = objective(&start).1 - objective(&own).1;
            assert!((done.gain / gain - 1.0).abs() < 1e-4);
        };
        check(Steps::Conjugate { squares: &vec![1.0; rank], count: |_| 25 });
        let mut equations = NormalEquations::default();
        check(Steps::Newton(&mut equations));
        check(Steps::Newton(&mut equations));
    }
}

#[test]
fn residuals_and_their_product_are_those_of_double_precision() {
    let random = &mut Random::new(1, "test");
    let observed = entries((21, 700), 0.45, random);
    let [grouped, _] = Grouped::both_ways(&Remainder::whole(&observed), 1.0);
    for (rank, arch) in cases().chain([(0, Arch::new())]) {
        let (own, others, input) =
            (gaussian(21, rank, random), gaussian(700, rank, random), gaussian(700, rank + 1, random));
        let mut errors = observed.values().to_vec();
        observed.add_samples(-1.0, &own.to_block(), &others.to_block(), &mut errors);
        let residuals = Residuals::on(arch, &grouped, &own, &others);
        for row in 0..21 {
            let squares: f64 = errors[observed.row_range(row)].iter().map(|error| error * error).sum();
            assert!((f64::from(residuals.squares[row]) - squares).abs() <= 1e-5 * squares);
        }
        let mut expected = observed.with_values(errors).unwrap().product(&input.to_block());
        let size = expected.norm();
        expected.blend(3.0, -1.0, &residuals.product(&input, &[3.0; 21]).to_block());
        assert!(expected.norm() < 1e-5 * size, "rank {rank}");
    }
}
