//! Which rows and columns the entries tie together.

use crate::Warning;
use mc_linalg::{Observed, max_recoverable_rank};
use serde::{Deserialize, Serialize};

/// How well some entries cover their matrix.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The least, the median and the largest number of entries in a row.
    pub in_a_row: [usize; 3],
    /// The same for the columns.
    pub in_a_column: [usize; 3],
    /// The highest rank with no more degrees of freedom than there are entries.
    pub highest_rank: usize,
    /// The highest with two and a half entries for each degree of freedom, where recovery is easy.
    pub comfortable_rank: usize,
    /// Rows and columns with no entries, and blocks that share none.
    pub warnings: Vec<Warning>,
}

impl Coverage {
    /// Counts the entries.
    pub fn of(observed: &Observed) -> Self {
        let spread = |mut counts: Vec<usize>| {
            counts.sort_unstable();
            [0, counts.len() / 2, counts.len().saturating_sub(1)].map(|place| counts.get(place).copied().unwrap_or(0))
        };
        let (rows, columns) = observed.shape();
        Self {
            in_a_row: spread((0..rows).map(|row| observed.row_range(row).len()).collect()),
            in_a_column: spread((0..columns).map(|column| observed.column_len(column)).collect()),
            highest_rank: max_recoverable_rank(observed.shape(), observed.len()),
            comfortable_rank: max_recoverable_rank(observed.shape(), observed.len() * 2 / 5),
            warnings: Blocks::of(observed).warnings(observed),
        }
    }
}

/// A number for each row and column, shared by those that a chain of entries connects. Entries say nothing about
/// how two such blocks relate.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Blocks {
    pub(crate) rows: Vec<u32>,
    pub(crate) columns: Vec<u32>,
}

impl Blocks {
    /// Everything in one block.
    pub(crate) fn one((rows, columns): (usize, usize)) -> Self {
        Self { rows: vec![0; rows], columns: vec![0; columns] }
    }

    /// A block's number is its first column. An empty row is in none.
    pub(crate) fn of(observed: &Observed) -> Self {
        let (rows, columns) = observed.shape();
        let mut parents: Vec<u32> = (0..columns as u32).collect();
        let row_columns = |row| &observed.columns()[observed.row_range(row)];
        for row in 0..rows {
            let Some((&first, others)) = row_columns(row).split_first() else { continue };
            let mut block = root(&mut parents, first);
            for &column in others {
                if parents[column as usize] != block {
                    let other = root(&mut parents, column);
                    parents[block.max(other) as usize] = block.min(other);
                    block = block.min(other);
                }
            }
        }
        let columns: Vec<u32> = (0..columns as u32).map(|column| root(&mut parents, column)).collect();
        let rows = (0..rows).map(|row| row_columns(row).first().map_or(u32::MAX, |&first| columns[first as usize]));
        Self { rows: rows.collect(), columns }
    }

    /// What the user should know of these blocks, which are those of `observed`.
    pub(crate) fn warnings(&self, observed: &Observed) -> Vec<Warning> {
        let empty_rows = self.rows.iter().filter(|&&block| block == u32::MAX).count();
        let (empty, used): (Vec<usize>, Vec<usize>) =
            (0..self.columns.len()).partition(|&at| observed.column_len(at) == 0);
        let blocks = used.iter().filter(|&&column| self.columns[column] as usize == column).count();
        let warnings = [
            (empty_rows > 0).then_some(Warning::EmptyRows(empty_rows)),
            (!empty.is_empty()).then_some(Warning::EmptyColumns(empty)),
            (blocks > 1).then_some(Warning::Disconnected(blocks)),
        ];
        warnings.into_iter().flatten().collect()
    }
}

/// Union-find, halving the path as it climbs.
fn root(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        parents[node as usize] = parents[parents[node as usize] as usize];
        node = parents[node as usize];
    }
    node
}
