//! Rows that follow the pattern, but on a far larger scale than the rest.
//!
//! One threshold serves the whole matrix, so such a row is all outliers from the start, and the steps never move it.
//! Once the pattern is known, a robust regression on it tells that row from one that really is corrupt.

use super::sample;
use super::thresholds::{DEVIATIONS, MEDIAN_SIZES, inlier};
use crate::Observed;
use mc_linalg::internal::{invert_packed, packed_len, vector};
use mc_linalg::{Block, LowRank, Result};

/// A row follows the pattern if the regression makes its typical residual this many times smaller.
const GAIN: f64 = 3.0;
/// With this many entries more than the rank, outliers do not bring most of a row into line with the pattern by chance.
const SPARE_FOR_MOST: usize = 4;
/// With this many, they do not bring all of it.
const SPARE_FOR_ALL: usize = 2;
/// A size is common if more than this number of rows reach it, and this share of all the rows. Outliers that fall
/// together by chance do not make so many.
const COMMON: (usize, f64) = (2, 0.03);
/// A row of up to this many times a common size is believed on any evidence.
const REACH: f64 = 4.0;
/// A row with no outlier among this many evenly spaced entries is not mostly outliers.
const GLANCE: usize = 16;
/// Rounds of reweighting. Each cuts an outlier's pull by about the number of entries for each direction.
const ROUNDS: usize = 20;
/// A long row is judged by this many entries for each direction, and a few dozen more.
const ENTRIES_PER_DIRECTION: usize = 8;
/// The weights span no more than this ratio, and the ridge is this share of the system, which keeps it solvable.
const WEIGHT_RANGE: f64 = 1e8;
const RIDGE: f64 = 1e-14;

/// A row's place in the pattern.
struct Refit {
    row: usize,
    scores: Vec<f64>,
    /// The size of its typical residual.
    spread: f64,
    evidence: Evidence,
}

/// How surely a row follows the pattern.
#[derive(PartialEq)]
enum Evidence {
    /// Too many of its entries do for it to be chance.
    Convincing,
    /// Most of its few entries do, leaving aside those that any regression would meet.
    Fair,
    /// Only half of them do.
    Weak,
}

/// `matrix` with the rows refitted that are mostly outliers and yet follow the pattern, or `None` if there are none.
/// The `residual` is changed to match, and is zero where it is noise on such a row's own scale.
pub(super) fn refit(
    observed: &Observed,
    threshold: f64,
    matrix: &LowRank,
    residual: &mut [f64],
) -> Result<Option<LowRank>> {
    let directions = matrix.right();
    let rows = observed.shape().0;
    let mut refits = Vec::new();
    for row in 0..rows {
        let errors = &residual[observed.row_range(row)];
        if (1..errors.len()).contains(&matrix.rank()) && mostly_outliers(errors, threshold) {
            refits.extend(try_row(observed, row, errors, directions, threshold));
        }
    }
    let common = common_size(&refits, rows);
    refits.retain(|refit| refit.evidence == Evidence::Convincing || vector::norm(&refit.scores) < REACH * common);
    if refits.is_empty() {
        return Ok(None);
    }

    let mut scores = matrix.scaled_left();
    for refit in refits {
        scores.row_mut(refit.row).copy_from_slice(&refit.scores);
        let errors = &mut residual[observed.row_range(refit.row)];
        for (error, (column, value)) in errors.iter_mut().zip(observed.row(refit.row)) {
            *error = value - vector::dot(&refit.scores, directions.row(column));
            *error -= inlier(*error, MEDIAN_SIZES * refit.spread);
        }
    }
    LowRank::from_factors(&scores, directions).map(Some)
}

fn mostly_outliers(errors: &[f64], threshold: f64) -> bool {
    let is_outlier = |error: &&f64| error.abs() > threshold;
    // A glance at a few entries clears nearly every long row.
    let glance = errors.iter().step_by(errors.len().div_ceil(GLANCE));
    glance.filter(is_outlier).count() > 0 && 2 * errors.iter().filter(is_outlier).count() > errors.len()
}

/// The largest size that is common among the rows that follow the pattern, or 0 if they are too few.
fn common_size(refits: &[Refit], rows: usize) -> f64 {
    let following = refits.iter().filter(|refit| refit.evidence != Evidence::Weak);
    let mut sizes: Vec<f64> = following.map(|refit| vector::norm(&refit.scores)).collect();
    sizes.sort_unstable_by(|a, b| b.total_cmp(a));
    let by_chance = COMMON.0.max((COMMON.1 * rows as f64) as usize);
    sizes.get(by_chance).copied().unwrap_or(0.0)
}

/// The row's regression on the `directions`, if that leaves far less than its present `errors`.
fn try_row(observed: &Observed, row: usize, errors: &[f64], directions: &Block, threshold: f64) -> Option<Refit> {
    let (range, rank) = (observed.row_range(row), directions.width());
    let entries: Vec<(&[f64], f64)> = sample::places(range.len(), sample::ENOUGH + ENTRIES_PER_DIRECTION * rank)
        .map(|place| range.start + place)
        .map(|at| (directions.row(observed.columns()[at] as usize), observed.values()[at]))
        .collect();
    let (scores, mut sizes) = least_absolute_errors(&entries, rank, threshold / DEVIATIONS);
    if !vector::norm(&scores).is_finite() {
        return None;
    }

    // The regression meets as many entries as there are directions, so the typical one is the middle of the rest.
    sizes.sort_unstable_by(f64::total_cmp);
    let (lower, upper) = sample::middle_pair(&sizes[rank..]);
    let enough = sample::quantile(&mut vector::map(errors, f64::abs), 0.5) / GAIN;
    let spare = range.len() - rank;
    let most_of_many = spare >= SPARE_FOR_MOST && upper < enough;
    let all_of_few = spare >= SPARE_FOR_ALL && vector::largest(&sizes) < enough;
    let (spread, evidence) = if most_of_many || all_of_few {
        (upper, Evidence::Convincing)
    } else if upper < enough {
        (upper, Evidence::Fair)
    } else if lower < enough {
        (lower, Evidence::Weak)
    } else {
        return None;
    };
    Some(Refit { row, scores, spread, evidence })
}

/// The scores that make the sum of the errors' sizes least, by reweighted least squares, and those sizes. Errors under
/// `noise` all weigh the same.
fn least_absolute_errors(entries: &[(&[f64], f64)], rank: usize, noise: f64) -> (Vec<f64>, Vec<f64>) {
    let (mut scores, mut sizes) = (Vec::new(), vec![1.0; entries.len()]);
    for _ in 0..ROUNDS {
        let floor = noise.max(vector::largest(&sizes) / WEIGHT_RANGE);
        let weights = vector::map(&sizes, |size| floor / size.max(floor));
        scores = weighted_least_squares(entries, &weights, rank);
        sizes = entries.iter().map(|(factors, value)| (value - vector::dot(&scores, factors)).abs()).collect();
    }
    (scores, sizes)
}

fn weighted_least_squares(entries: &[(&[f64], f64)], weights: &[f64], rank: usize) -> Vec<f64> {
    let (mut system, mut solution) = (Block::zeros(1, packed_len(rank)), Block::zeros(1, rank));
    let (gram, target) = (system.row_mut(0), solution.row_mut(0));
    for (&(factors, value), weight) in entries.iter().zip(weights) {
        for (at, factor) in factors.iter().enumerate() {
            target[at] += weight * factor * value;
            for (sum, other) in gram[packed_len(at)..].iter_mut().zip(&factors[..=at]) {
                *sum += weight * factor * other;
            }
        }
    }
    let ridge = RIDGE * vector::largest(gram);
    (0..rank).for_each(|at| gram[packed_len(at) + at] += ridge);
    invert_packed(&mut system, &mut solution);
    solution.row(0).to_vec()
}
