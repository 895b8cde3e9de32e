//! Where a run starts: at each column's median, with a threshold that suits the spread about it.
//!
//! From zero, the first residual would be the data itself, and its level would be measured as noise. Nothing in a
//! thin matrix stands out from that much noise, so the fit would stay at zero.

use super::short_columns::Fallback;
use super::thresholds::{DEVIATIONS, MEDIAN_SIZES, first_threshold};
use super::{is_thin, lingering, sample};
use crate::Observed;
use crate::driver::Problem;
use mc_linalg::internal::vector;
use mc_linalg::{Block, LowRank, Result, degrees_of_freedom};

/// Noise under this share of the data is rounding error.
const LEAST_NOISE: f64 = 1e-10;
/// Data whose spread about the medians is this share of its spread about zero has no level to speak of.
const NO_LEVEL: f64 = 0.9;
/// Outliers do not make up half of a row or column of this many entries by chance.
const LONG_LINE: usize = 16;
/// Of shorter ones, the threshold covers only this share.
const SHORT_LINES_COVERED: f64 = 0.9;
/// The part of a row or column whose distance from the medians is taken for its spread.
const HALF: Bulk = Bulk { share: 0.5, deviations: 0.6745 };
/// Where all of them are long it is more, so that a lamp that lights part of the picture in some frames can join the
/// pattern. Outliers seldom make up a fifth of a long line.
const MOST: Bulk = Bulk { share: 0.8, deviations: 1.2816 };
/// A column of fewer entries is too near its own median to show a spread.
const SHORTEST_COLUMN: usize = 5;
/// The rows whose spread is measured.
const MOST_ROWS: usize = 1 << 12;
/// Values that differ by under this share of their size may have been rounded apart.
const ROUNDING: f64 = 0.05;
/// No more than this share of a thin table is taken for outliers just because the rest is constant.
const FEW: f64 = 0.2;

/// A share of some values, and the number of deviations within which that share of Gaussian ones lie.
#[derive(Clone, Copy)]
struct Bulk {
    share: f64,
    deviations: f64,
}

pub(super) struct Start {
    pub(super) matrix: LowRank,
    /// The matrix's degrees of freedom.
    pub(super) freedom: usize,
    /// A residual beyond this is an outlier from the first step.
    pub(super) threshold: f64,
    /// The same, had no room been made for rows and columns that lie further out than the rest.
    pub(super) bulk_threshold: f64,
    /// No deviation is taken to be less than this.
    pub(super) least_noise: f64,
    /// For each column. There are none after a warm start, or in a video.
    pub(super) fallbacks: Vec<Option<Fallback>>,
}

impl Start {
    pub(super) fn new(problem: &Problem<'_, Observed>, clustered: bool) -> Result<Self> {
        let observed = problem.data();
        let about_zero = first_threshold(observed.values());
        let least_noise = LEAST_NOISE * about_zero / DEVIATIONS;
        if problem.warm_start.is_some() || problem.max_rank == 0 {
            let matrix = problem.start();
            let freedom = degrees_of_freedom(observed.shape(), matrix.rank());
            let threshold = first_threshold(&observed.residual(&matrix));
            return Ok(Self {
                matrix,
                freedom,
                threshold,
                bulk_threshold: threshold,
                least_noise,
                fallbacks: Vec::new(),
            });
        }

        let columns = sample::sorted_columns(observed);
        let mut levels: Vec<f64> = columns.iter().map(|values| median(values)).collect();
        let bulk_threshold = covering_the_bulk(&columns, &levels, about_zero, clustered, is_thin(observed.shape()));
        let mut threshold = bulk_threshold;
        // A whole row or column that lies far from the medians is more likely pattern than outliers. But one that is
        // also far larger than the rest would take the threshold past all the real outliers.
        if threshold < NO_LEVEL * about_zero {
            let (rows, width) = observed.shape();
            let bulk = if observed.len() >= LONG_LINE * rows.max(width) { MOST } else { HALF };
            let for_rows = covering_the_rows(observed, &columns, &levels, bulk);
            // In a video, the columns that vary most are those that things pass through.
            let for_columns = if clustered { 0.0 } else { covering_the_columns(&columns, &levels, bulk) };
            threshold = threshold.max(for_rows.max(for_columns).min(about_zero));
        }
        threshold = threshold.max(DEVIATIONS * least_noise);

        break_ties(&columns, threshold, &mut levels);
        let mut fallbacks = Vec::new();
        if clustered {
            lingering::see_behind(&columns, threshold, &mut levels);
        } else {
            let fallback = |column| Fallback::of(observed.column_len(column), &columns[column], levels[column]);
            fallbacks.extend((0..columns.len()).map(fallback));
        }
        let ones = Block::from_fn(observed.shape().0, 1, |_, _| 1.0);
        let matrix = LowRank::from_factors(&ones, &Block::from_fn(levels.len(), 1, |column, _| levels[column]))?;
        let freedom = columns.iter().filter(|values| !values.is_empty()).count();
        Ok(Self { matrix, freedom, threshold, bulk_threshold, least_noise, fallbacks })
    }
}

fn median(sorted: &[f64]) -> f64 {
    let (lower, upper) = sample::middle_pair(sorted);
    lower.midpoint(upper)
}

/// A constant column, such as a picture's black border, says nothing of the spread in the others.
fn varies(sorted: &[f64]) -> bool {
    sorted.first() != sorted.last()
}

/// A threshold that spares most of the values' distances from their columns' `levels`.
fn covering_the_bulk(columns: &[Vec<f64>], levels: &[f64], about_zero: f64, clustered: bool, thin: bool) -> f64 {
    let mut distances = Vec::new();
    for (values, level) in columns.iter().zip(levels).filter(|(values, _)| varies(values)) {
        // The middle one of an odd number is the median itself.
        let (below, above) = (&values[..values.len() / 2], &values[values.len().div_ceil(2)..]);
        distances.extend(below.iter().chain(above).map(|value| (value - level).abs()));
    }
    let deviation = vector::robust_deviation(&distances);
    if deviation > 0.0 {
        return DEVIATIONS * deviation;
    }

    // Most values equal their median. The rest may be a pattern, outliers, or noise that rounding mostly hides.
    distances.retain(|&distance| distance > 0.0);
    let values: usize = columns.iter().map(Vec::len).sum();
    let rest_are_outliers = clustered || (thin && distances.len() as f64 <= FEW * values as f64);
    if !rest_are_outliers {
        return vector::largest(&distances);
    }
    let step = sample::quantile(&mut distances, 0.0);
    let size = about_zero / MEDIAN_SIZES;
    if step <= ROUNDING * size { DEVIATIONS * step } else { 0.0 }
}

/// A threshold that spares the bulk of each row.
fn covering_the_rows(observed: &Observed, columns: &[Vec<f64>], levels: &[f64], bulk: Bulk) -> f64 {
    let varying: Vec<bool> = columns.iter().map(|values| varies(values)).collect();
    let distances = sample::places(observed.shape().0, MOST_ROWS).map(|row| {
        let range = observed.row_range(row);
        sample::places(range.len(), sample::ENOUGH)
            .map(|place| (observed.columns()[range.start + place] as usize, observed.values()[range.start + place]))
            .filter(|&(column, _)| varying[column])
            .map(|(column, value)| (value - levels[column]).abs())
            .collect::<Vec<f64>>()
    });
    covering(distances.filter(|row| row.len() > 1), bulk)
}

/// A threshold that spares the bulk of each column.
fn covering_the_columns(columns: &[Vec<f64>], levels: &[f64], bulk: Bulk) -> f64 {
    let measurable = columns.iter().zip(levels).filter(|(values, _)| values.len() >= SHORTEST_COLUMN);
    covering(measurable.map(|(values, level)| values.iter().map(|value| (value - level).abs()).collect()), bulk)
}

/// A threshold that spares the bulk of the distances in each long line, and in most short ones.
fn covering(lines: impl Iterator<Item = Vec<f64>>, bulk: Bulk) -> f64 {
    let (mut of_short_lines, mut largest) = (Vec::new(), 0.0f64);
    for mut distances in lines {
        let spread = sample::quantile(&mut distances, bulk.share) / bulk.deviations;
        if distances.len() >= LONG_LINE {
            largest = largest.max(spread);
        } else {
            of_short_lines.push(spread);
        }
    }
    DEVIATIONS * largest.max(sample::quantile(&mut of_short_lines, SHORT_LINES_COVERED))
}

/// Where half of a column lies far from the other half, one half is outliers, and the median is neither. The half that
/// is more like the other columns is taken.
fn break_ties(columns: &[Vec<f64>], threshold: f64, levels: &mut [f64]) {
    let typical = sample::quantile(&mut levels.to_vec(), 0.5);
    for (values, level) in columns.iter().zip(levels) {
        let (lower, upper) = sample::middle_pair(values);
        if upper - lower > threshold {
            *level = if (lower - typical).abs() < (upper - typical).abs() { lower } else { upper };
        }
    }
}
