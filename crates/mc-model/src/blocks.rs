//! Which rows and columns the entries tie together.

use crate::summary::Warning;
use mc_linalg::Observed;

/// The block of a row that has no entries.
const NO_BLOCK: u32 = u32::MAX;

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
        let mut apart = (0..columns).filter(|&column| observed.column_len(column) > 0).count();
        for row in 0..rows {
            if apart <= 1 {
                break;
            }
            let Some((&first, others)) = row_columns(row).split_first() else { continue };
            let mut block = root(&mut parents, first);
            for &column in others {
                if parents[column as usize] != block {
                    let other = root(&mut parents, column);
                    apart -= usize::from(other != block);
                    parents[block.max(other) as usize] = block.min(other);
                    block = block.min(other);
                }
            }
        }
        let columns: Vec<u32> = (0..columns as u32).map(|column| root(&mut parents, column)).collect();
        let block_of_row = |row| row_columns(row).first().map_or(NO_BLOCK, |&first| columns[first as usize]);
        Self { rows: (0..rows).map(block_of_row).collect(), columns }
    }

    /// Whether this row and this column both exist, and no chain of entries joins them.
    pub(crate) fn keep_apart(&self, row: usize, column: usize) -> bool {
        match (self.rows.get(row), self.columns.get(column)) {
            (Some(of_row), Some(of_column)) => of_row != of_column,
            _ => false,
        }
    }

    /// How many of these blocks, which are those of `observed`, have entries.
    pub(crate) fn count(&self, observed: &Observed) -> usize {
        let starts_a_block = |column: usize| self.columns[column] as usize == column && observed.column_len(column) > 0;
        (0..self.columns.len()).filter(|&column| starts_a_block(column)).count()
    }

    /// What the user should know of these blocks, which are those of `observed`.
    pub(crate) fn warnings(&self, observed: &Observed) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let empty_rows = self.rows.iter().filter(|&&block| block == NO_BLOCK).count();
        if empty_rows > 0 {
            warnings.push(Warning::EmptyRows(empty_rows));
        }
        warnings.extend(empty_columns(observed));
        let blocks = self.count(observed);
        if blocks > 1 {
            warnings.push(Warning::Disconnected(blocks));
        }
        warnings
    }
}

/// A warning, if some columns have no entries.
pub(crate) fn empty_columns(observed: &Observed) -> Option<Warning> {
    let empty: Vec<usize> = (0..observed.shape().1).filter(|&column| observed.column_len(column) == 0).collect();
    (!empty.is_empty()).then_some(Warning::EmptyColumns(empty))
}

/// Union-find, halving the path as it climbs.
fn root(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        parents[node as usize] = parents[parents[node as usize] as usize];
        node = parents[node as usize];
    }
    node
}
