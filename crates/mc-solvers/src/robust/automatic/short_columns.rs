//! Short columns whose fit has run away.
//!
//! A column of a few entries can be fitted through one or two of them, which may be outliers in rows that hardly
//! follow the pattern. The fit is then far larger than the data in the other rows, and calls those outliers.

use super::sample;
use crate::Observed;
use mc_linalg::internal::vector;
use mc_linalg::{Block, LowRank, Result};

/// A fit has run away if the level is nearer to most of the column, and those are outliers. So it has if it misses
/// its outliers by this many times what the level misses the whole column by.
const WORSE: f64 = 2.0;

/// What a column that is too short to be safe falls back on.
#[derive(Clone, Copy)]
pub(super) struct Fallback {
    level: f64,
    /// The sum of the values' distances from the level.
    miss: f64,
}

impl Fallback {
    /// The fallback for a column of `length` entries with these sampled `values`, if it needs one.
    pub(super) fn of(length: usize, values: &[f64], level: f64) -> Option<Self> {
        let miss = || values.iter().map(|value| (value - level).abs()).sum();
        (1..sample::ENOUGH).contains(&length).then(|| Self { level, miss: miss() })
    }
}

/// `matrix` with each column that has run away put back as near its level as the directions allow, or `None` if no
/// column has. The `residual` is changed to match.
pub(super) fn rein_in(
    observed: &Observed,
    fallbacks: &[Option<Fallback>],
    threshold: f64,
    matrix: &LowRank,
    residual: &mut [f64],
) -> Result<Option<LowRank>> {
    if fallbacks.iter().all(Option::is_none) {
        return Ok(None);
    }
    let runaways = runaways(observed, fallbacks, threshold, residual);
    if runaways.iter().all(Option::is_none) {
        return Ok(None);
    }

    let directions = matrix.left();
    let of_ones = directions.inner(&Block::from_fn(directions.rows(), 1, |_, _| 1.0));
    let loadings = Block::from_fn(runaways.len(), matrix.rank(), |column, direction| match runaways[column] {
        Some(fallback) => fallback.level * of_ones[(direction, 0)],
        None => matrix.right().row(column)[direction] * matrix.singular_value(direction),
    });
    for (error, (row, column, value)) in residual.iter_mut().zip(observed.iter()) {
        if runaways[column].is_some() {
            *error = value - vector::dot(directions.row(row), loadings.row(column));
        }
    }
    LowRank::from_factors(directions, &loadings).map(Some)
}

/// The fallbacks of the columns that have run away.
fn runaways(
    observed: &Observed,
    fallbacks: &[Option<Fallback>],
    threshold: f64,
    residual: &[f64],
) -> Vec<Option<Fallback>> {
    let (mut misses, mut nearer_to_level) = (vec![0.0; fallbacks.len()], vec![0; fallbacks.len()]);
    for (at, error) in residual.iter().enumerate().filter(|(_, error)| error.abs() > threshold) {
        let column = observed.columns()[at] as usize;
        if let Some(fallback) = fallbacks[column] {
            misses[column] += error.abs();
            nearer_to_level[column] += usize::from((observed.values()[at] - fallback.level).abs() < error.abs());
        }
    }
    let if_run_away = |column: usize| {
        let outvoted = 2 * nearer_to_level[column] > observed.column_len(column);
        fallbacks[column].filter(|fallback| outvoted || misses[column] > WORSE * fallback.miss)
    };
    (0..fallbacks.len()).map(if_run_away).collect()
}
