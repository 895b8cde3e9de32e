//! What a first look at a table shows: the rows that can stand for it, their order, and its skewed columns.

use super::quantile::quantile;
use super::sampling::{sample_size, scattered, some_rows, stretches};
use super::scaling::stats::ColumnStats;
use super::scaling::warps::common_warp;
use super::skew::knee_if_spanning;
use super::wild::wild_cells;
use crate::model::mixture::warp::Warp;
use crate::options::settings::Settings;
use mc_linalg::internal::ensure_memory;
use mc_linalg::{Block, Observed, Random, Result};
use mc_solvers::series::is_ordered;
use std::collections::BTreeSet;

/// With fewer rows than this, a column's spread is too rough to judge its errors by alone.
const FEW_ROWS: usize = 12;
/// Among this many such columns, some are constant or without a negative value by chance.
const MANY_COLUMNS: usize = 30;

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
    /// All the table's entries but the wild ones, if those are left out, and the columns that had any.
    pub(super) tame: Observed,
    pub(super) wild_columns: Vec<usize>,
    /// The rows that stand for the table, in order.
    pub(super) rows: Vec<usize>,
    /// Whether they are only some of its rows.
    pub(super) is_sampled: bool,
    /// Their entries, and the same with NaN in the gaps.
    pub(super) entries: Observed,
    pub(super) cells: Block,
    pub(super) order: Order,
    /// The scale on which each column is judged. It is bent for one that spans orders of magnitude.
    pub(super) warps: Vec<Warp>,
}

impl Profile {
    /// With `tames`, wild values are left out, which only a mixture can do.
    pub(super) fn of(all: &Observed, stats: &[ColumnStats], settings: &Settings, tames: bool) -> Result<Self> {
        let wild = if tames { wild_cells(all, stats) } else { Vec::new() };
        let is_tame = |row, column, _| wild.binary_search(&(row, column)).is_err();
        let observed = &if wild.is_empty() { all.clone() } else { all.filter(is_tame) };
        let wild_columns = BTreeSet::from_iter(wild.iter().map(|&(_, column)| column)).into_iter().collect();

        let (height, width) = observed.shape();
        let size = sample_size(observed);
        ensure_memory(|| format!("a dense {size} x {width} table"), 24.0 * size as f64 * width as f64)?;
        let is_sampled = size < height;
        let mut rows = if is_sampled { stretches(observed, stats, size) } else { (0..height).collect() };
        let mut cells = dense(observed, &rows);
        let mut warps = judging_warps(&cells);
        let order = if settings.unordered { Order::None } else { order_of(&cells, &warps) };
        if is_sampled && order == Order::None {
            rows = scattered(observed, stats, size, &mut Random::new(settings.seed, "sampled rows"));
            cells = dense(observed, &rows);
            warps = judging_warps(&cells);
        }
        let entries = some_rows(observed, &rows)?;
        Ok(Self { tame: observed.clone(), wild_columns, rows, is_sampled, entries, cells, order, warps })
    }

    /// Whether a column's values say little of its range, since they are few, or it is only a step in time.
    pub(super) fn has_no_ranges(&self) -> bool {
        self.order == Order::Columns || (has_short_columns(&self.cells) && self.cells.width() >= MANY_COLUMNS)
    }

    /// Whether any column spans orders of magnitude.
    pub(super) fn is_skewed(&self) -> bool {
        self.warps.iter().any(|warp| warp.is_bent)
    }
}

/// Whether a table is wide, and has too few rows for a column to show its own spread or range.
fn has_short_columns(cells: &Block) -> bool {
    cells.rows() < FEW_ROWS.min(cells.width())
}

fn judging_warps(cells: &Block) -> Vec<Warp> {
    let of_column = |column: usize| {
        let values = known_in(cells, column);
        common_warp(&values, knee_if_spanning(&values))
    };
    let mut warps: Vec<Warp> = (0..cells.width()).map(of_column).collect();
    if has_short_columns(cells) {
        // A few values may be close by chance, and their column would then decide any error.
        let is_linear = |warp: &Warp| !warp.is_bent && warp.spread > 0.0;
        let mut spreads: Vec<f64> = warps.iter().filter(|warp| is_linear(warp)).map(|warp| warp.knee).collect();
        let usual = quantile(&mut spreads, 0.5).unwrap_or(0.0);
        for warp in warps.iter_mut().filter(|warp| is_linear(warp)) {
            warp.knee = warp.knee.max(usual / 2.0);
        }
    }
    warps
}

fn order_of(cells: &Block, warps: &[Warp]) -> Order {
    if cells.width() > cells.rows() && is_ordered(&turned(cells)) {
        return Order::Columns;
    }
    // On a linear scale, two huge values that are neighbours by chance would look like an order.
    let score = |row: usize, column: usize| match cells.row(row)[column] {
        cell if warps[column].is_bent => warps[column].forward(cell),
        cell => cell,
    };
    if is_ordered(&Block::from_fn(cells.rows(), cells.width(), score)) { Order::Rows } else { Order::None }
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
