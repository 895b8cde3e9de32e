//! Which rows and columns the entries tie together.

use crate::Warning;
use mc_linalg::Observed;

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
