//! Sharing a wide table's columns among groups that are modelled apart.

use super::scale::Scale;
use mc_linalg::Block;
use mc_linalg::internal::dense;

/// The most columns in a group. A row costs the square of this for each group.
const WIDEST: usize = 32;
/// Partners are sought among this many neighbouring columns, which keeps the search linear in the table's width.
const MOST_COMPARED: usize = 1024;
/// Correlations are measured on at most this many rows.
const MOST_ROWS: usize = 1024;
/// A column with fewer known cells has too little to learn from.
const FEWEST_KNOWN: usize = 4;

/// Some of a table's columns, and what standardises them.
#[derive(Debug, Clone)]
pub(super) struct Group {
    pub columns: Vec<usize>,
    pub scales: Vec<Scale>,
}

/// Groups of correlated columns, of nearly equal size. Constant and nearly empty columns are in none.
pub(super) fn split(table: &Block) -> Vec<Group> {
    let scales = Scale::of_columns(table);
    let is_usable = |&column: &usize| scales[column].varies() && scales[column].known >= FEWEST_KNOWN;
    let usable: Vec<usize> = (0..table.width()).filter(is_usable).collect();

    let mut groups = Vec::new();
    for compared in usable.chunks(MOST_COMPARED) {
        let likeness = likeness(table, compared, &scales);
        let mut free: Vec<usize> = (0..compared.len()).collect();
        while !free.is_empty() {
            let size = free.len().div_ceil(free.len().div_ceil(WIDEST));
            let mut columns: Vec<usize> =
                take_alike(&mut free, size, &likeness).iter().map(|&at| compared[at]).collect();
            columns.sort_unstable();
            groups.push(Group { scales: columns.iter().map(|&column| scales[column]).collect(), columns });
        }
    }
    groups
}

/// A multiple of the squared correlation of each pair of columns, with gaps at their columns' means.
fn likeness(table: &Block, columns: &[usize], scales: &[Scale]) -> Block {
    let rows = table.rows().min(MOST_ROWS);
    let sample = Block::from_fn(rows, columns.len(), |row, at| {
        let value = scales[columns[at]].standardise(table.row(row * table.rows() / rows)[columns[at]]);
        if value.is_nan() { 0.0 } else { value }
    });
    let products = dense::product(sample.view().transpose(), sample.view());
    Block::from_fn(columns.len(), columns.len(), |one, other| products[(other, one)].powi(2))
}

/// Takes the first free column, and then again and again the one that is most like any of those taken.
fn take_alike(free: &mut Vec<usize>, size: usize, likeness: &Block) -> Vec<usize> {
    let mut closeness = vec![0.0_f64; likeness.rows()];
    let mut taken = Vec::new();
    while taken.len() < size {
        let mut best = 0;
        for at in 1..free.len() {
            if closeness[free[at]] > closeness[free[best]] {
                best = at;
            }
        }
        let column = free.remove(best);
        taken.push(column);
        for (close, &like) in closeness.iter_mut().zip(likeness.row(column)) {
            *close = close.max(like);
        }
    }
    taken
}
