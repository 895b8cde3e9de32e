//! Which Gaussians a table can afford, and has the rows for.

/// A component starts with at least this many rows, on average.
pub(super) const ROWS_PER_COMPONENT: usize = 10;
/// The most work on a row for one Gaussian, which allows about 250 columns with a fifth missing, and for a mixture,
/// which allows about 110.
const WORK_FOR_ONE: f64 = 120_000.0;
const WORK_FOR_SEVERAL: f64 = 20_000.0;
/// With more columns than this for each row, most of a covariance would be the shrinkage's guess.
const MOST_COLUMNS_PER_ROW: usize = 2;

/// About the operations that one component spends on a row, in which this share of the cells are gaps.
pub(super) fn work(width: usize, gap_share: f64) -> f64 {
    (width as f64).powi(2) + (gap_share * width as f64).powi(3) / 3.0
}

pub(crate) fn one(rows: usize, width: usize, gap_share: f64) -> bool {
    width <= MOST_COLUMNS_PER_ROW * rows && work(width, gap_share) <= WORK_FOR_ONE
}

pub(crate) fn several(rows: usize, width: usize, gap_share: f64) -> bool {
    rows >= 2 * ROWS_PER_COMPONENT.max(width / 2) && work(width, gap_share) <= WORK_FOR_SEVERAL
}
