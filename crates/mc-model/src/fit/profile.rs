//! What a first look at a table shows: the rows that can stand for it, their order, and its skewed columns.

use super::skew::knee_if_spanning;
use crate::options::settings::Settings;
use mc_linalg::internal::ensure_memory;
use mc_linalg::{Block, Observed, Random, Result};
use mc_solvers::mixture_steps::sample;
use mc_solvers::series::is_ordered;

/// Methods are compared on this many rows of a long table. It takes more where few pairs of columns are seen together,
/// to have this many rows for each pair, or where there are many columns.
const SAMPLED_ROWS: f64 = 20_000.0;
const ROWS_TOGETHER: f64 = 12_500.0;
const ROWS_PER_COLUMN: f64 = 100.0;
/// A table is long if it has this many times those rows. Under that, a sample saves too little.
const LONG: f64 = 1.5;
/// The sample of a series is this many stretches of it.
const STRETCHES: usize = 16;

/// Which neighbours of a cell resemble it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    None,
    /// Those in the rows above and below.
    Rows,
    /// Those in the columns to either side, in a table that is wider than it is long.
    Columns,
}

/// A table, or a sample of a long one.
pub(super) struct Profile {
    /// The rows that stand for the table, in order.
    pub(super) rows: Vec<usize>,
    /// Whether they are only some of its rows.
    pub(super) is_sampled: bool,
    /// Their entries, and the same with NaN in the gaps.
    pub(super) entries: Observed,
    pub(super) cells: Block,
    pub(super) order: Order,
    /// For each column that spans orders of magnitude, the size under which its values count as equal.
    pub(super) knees: Vec<Option<f64>>,
}

impl Profile {
    pub(super) fn of(observed: &Observed, settings: &Settings) -> Result<Self> {
        let (height, width) = observed.shape();
        let size = sample_size(observed);
        // The members of a mixture each hold a few such tables.
        ensure_memory(|| format!("a mixture for a {height} x {width} table"), 200.0 * size as f64 * width as f64)?;
        let is_sampled = size < height;
        let mut rows = if is_sampled { stretches(height, size) } else { (0..height).collect() };
        let mut cells = dense(observed, &rows);
        let order = if settings.unordered { Order::None } else { order_of(&cells) };
        if is_sampled && order == Order::None {
            rows = sample(height, size, &mut Random::new(settings.seed, "sampled rows"));
            cells = dense(observed, &rows);
        }
        let entries = some_rows(observed, &rows)?;
        let knees = (0..width).map(|column| knee_if_spanning(&known_in(&cells, column))).collect();
        Ok(Self { rows, is_sampled, entries, cells, order, knees })
    }

    /// Whether any column spans orders of magnitude.
    pub(super) fn is_skewed(&self) -> bool {
        self.knees.iter().any(Option::is_some)
    }
}

/// How many rows stand for these entries.
pub(super) fn sample_size(observed: &Observed) -> usize {
    let (height, width) = observed.shape();
    let wanted = SAMPLED_ROWS.max(ROWS_TOGETHER / observed.density().powi(2)).max(ROWS_PER_COLUMN * width as f64);
    if height as f64 > LONG * wanted { wanted as usize } else { height }
}

/// About `size` rows, in stretches that are spread evenly from the first row to the last.
fn stretches(height: usize, size: usize) -> Vec<usize> {
    let length = size / STRETCHES;
    let start = |stretch: usize| stretch * (height - length) / (STRETCHES - 1);
    (0..STRETCHES).flat_map(|stretch| start(stretch)..start(stretch) + length).collect()
}

fn order_of(cells: &Block) -> Order {
    if cells.width() > cells.rows() && is_ordered(&turned(cells)) {
        Order::Columns
    } else if is_ordered(cells) {
        Order::Rows
    } else {
        Order::None
    }
}

/// The entries of these rows, which are in rising order, as a matrix of their own.
pub(super) fn some_rows(entries: &Observed, rows: &[usize]) -> Result<Observed> {
    if rows.len() == entries.shape().0 {
        return Ok(entries.clone());
    }
    let of_row = |(place, &row): (usize, &usize)| entries.row(row).map(move |(column, value)| (place, column, value));
    Observed::from_triplets((rows.len(), entries.shape().1), rows.iter().enumerate().flat_map(of_row))
}

/// These rows of `entries`, with NaN in the gaps.
fn dense(entries: &Observed, rows: &[usize]) -> Block {
    let mut cells = Block::zeros(rows.len(), entries.shape().1);
    cells.update_rows(entries.shape().1, |place, cells| read_row(entries, rows[place], cells));
    cells
}

/// Puts a row's entries in `cells`, and NaN in all the others.
pub(super) fn read_row(entries: &Observed, row: usize, cells: &mut [f64]) {
    cells.fill(f64::NAN);
    for (column, value) in entries.row(row) {
        cells[column] = value;
    }
}

pub(super) fn turned(cells: &Block) -> Block {
    Block::from_mat(cells.view().transpose())
}

/// The values in one column of a table that has NaN in its gaps.
pub(super) fn known_in(cells: &Block, column: usize) -> Vec<f64> {
    (0..cells.rows()).map(|row| cells.row(row)[column]).filter(|cell| !cell.is_nan()).collect()
}
