//! How well some entries cover their matrix.

use crate::support::*;
use mc_model::{Coverage, Observed, Warning};

fn coverage(shape: (usize, usize), known: impl Fn(usize, usize) -> bool) -> Coverage {
    let entries = cells(shape).filter(|&(row, column)| known(row, column)).map(|(row, column)| (row, column, 1.0));
    Coverage::of(&Observed::from_triplets(shape, entries).unwrap())
}

#[test]
fn the_least_median_and_largest_counts_are_given() {
    let triangle = coverage((5, 3), |row, column| column <= row);
    assert_eq!((triangle.in_a_row, triangle.in_a_column), ([1, 3, 3], [3, 4, 5]));
    assert_eq!(triangle.warnings, []);
}

#[test]
fn ranks_follow_from_the_degrees_of_freedom() {
    // There are 200 entries, and ranks 2, 3, 5 and 6 have 76, 111, 175 and 204 degrees of freedom.
    let half = coverage((20, 20), |row, column| (row + column) % 20 < 10);
    assert_eq!((half.highest_rank, half.comfortable_rank), (5, 2));
}

#[test]
fn empty_lines_and_blocks_are_warned_of() {
    let diagonal = coverage((5, 4), |row, column| row == column && row != 1);
    assert_eq!(diagonal.warnings, [Warning::EmptyRows(2), Warning::EmptyColumns(vec![1]), Warning::Disconnected(3)]);
}

#[test]
fn a_chain_of_entries_makes_one_block() {
    assert_eq!(coverage((6, 7), |row, column| column == 5 - row || column == 6 - row).warnings, []);
}
