//! One plausible matrix, from the posterior of some factors.

use super::fitted::Factors;
use super::lines::Lines;
use super::prior::square_root;
use crate::model::seen::Seen;
use mc_linalg::internal::vector;
use mc_linalg::{Block, Random, Result};

/// Every cell's prediction, plus an error. The cells of a row share what is unknown of that row, and so do those of a
/// column. `seen` has the cells that were fitted.
pub(crate) fn draw(factors: &Factors, seen: &Seen, random: &mut Random) -> Result<Block> {
    let Factors { predictor, noise, levels, calibration, cold, .. } = factors;
    let (rows, columns) = predictor.shape();
    let of_rows = shifts(rows, Lines::rows(factors), seen, |row| cold.of_row(row), random)?;
    let by_column = seen.transposed();
    let of_columns = shifts(columns, Lines::columns(factors), &by_column, |column| cold.of_column(column), random)?;
    let column_features: Vec<Vec<f64>> = (0..columns).map(|column| predictor.column_features(column)).collect();

    let mut drawn = Block::zeros(rows, columns);
    for row in 0..rows {
        let row_features = predictor.row_features(row);
        for (column, cell) in drawn.row_mut(row).iter_mut().enumerate() {
            let of_row = vector::dot(of_rows.row(row), &column_features[column]);
            let of_column = vector::dot(of_columns.row(column), &row_features);
            let error = of_row + of_column + noise * levels.rows.of(row) * levels.columns.of(column) * random.normal();
            *cell = predictor.score(row, column) + calibration * predictor.column_scale(column) * error;
        }
    }
    Ok(drawn)
}

/// For each of `count` rows or columns, a draw of how far its coordinates are from their means. `if_cold` gives the
/// covariance of one that its features placed.
fn shifts(
    count: usize,
    lines: Lines<'_>,
    seen: &Seen,
    if_cold: impl Fn(usize) -> Option<Block>,
    random: &mut Random,
) -> Result<Block> {
    let prior = lines.prior;
    let size = prior.mean.len();
    let mut shifts = Block::zeros(count, size);
    if prior.is_certain() {
        return Ok(shifts);
    }
    for index in 0..count {
        let covariance = match seen.row(index) {
            [] => if_cold(index).unwrap_or_else(|| prior.covariance()),
            entries => lines.covariance(index, entries)?,
        };
        let root = square_root(covariance.view())?;
        let normals: Vec<f64> = (0..size).map(|_| random.normal()).collect();
        for (at, shift) in shifts.row_mut(index).iter_mut().enumerate() {
            *shift = vector::dot(root.row(at), &normals);
        }
    }
    Ok(shifts)
}
