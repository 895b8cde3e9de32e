//! Which Gaussians a table can afford, and has the rows for.

use mc_solvers::mixture_steps::ROWS_PER_COMPONENT;

/// The most work on a row for one Gaussian, which allows about 250 columns with a fifth missing, and for a mixture,
/// which allows about 110.
const WORK_FOR_ONE: f64 = 120_000.0;
const WORK_FOR_SEVERAL: f64 = 20_000.0;
/// With more columns than this for each row, most of a covariance would be the shrinkage's guess.
pub(crate) const MOST_COLUMNS_PER_ROW: usize = 2;
/// The sweeps crawl when most cells are gaps, which is bearable only with this few in a row.
const FEW_GAPS: f64 = 25.0;

/// About the operations that one component spends on a row, in which this share of the cells are gaps.
pub(super) fn work(width: usize, gap_share: f64) -> f64 {
    (width as f64).powi(2) + (gap_share * width as f64).powi(3) / 3.0
}

/// Whether a Gaussian's sweeps come to rest in good time.
pub(crate) fn settles(width: usize, gap_share: f64) -> bool {
    gap_share * width as f64 <= FEW_GAPS.max(width as f64 / 2.0)
}

pub(crate) fn one(rows: usize, width: usize, gap_share: f64) -> bool {
    width <= MOST_COLUMNS_PER_ROW * rows && settles(width, gap_share) && work(width, gap_share) <= WORK_FOR_ONE
}

pub(crate) fn several(rows: usize, width: usize, gap_share: f64) -> bool {
    rows >= 2 * ROWS_PER_COMPONENT.max(width / 2)
        && settles(width, gap_share)
        && work(width, gap_share) <= WORK_FOR_SEVERAL
}
