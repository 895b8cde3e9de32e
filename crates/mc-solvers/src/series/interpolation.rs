//! Straight lines across each column's gaps, with variances from the column's variogram.

use super::scale::Scale;
use mc_linalg::Block;

/// The variogram is measured on about this many pairs of cells at each distance.
const MOST_PAIRS: usize = 8192;
/// No variance is under this share of its column's.
const LEAST_VARIANCE: f64 = 1e-8;
/// Nor is any over this share, which is the error of guessing one unrelated cell by another.
const MOST_VARIANCE: f64 = 2.0;
/// An error is at least this share of the variogram at the nearest known cell. A noisy variogram can promise less.
const LEAST_SHARE: f64 = 0.25;

/// A table with its gaps filled.
#[derive(Debug, Clone, PartialEq)]
pub struct Smoothed {
    /// The value of each known cell, and a finite mean for each gap.
    pub means: Block,
    /// Zero for each known cell, and positive for each gap.
    pub variances: Block,
}

impl Smoothed {
    /// The table with its gaps still open.
    pub(super) fn unfilled(table: &Block) -> Self {
        Self { means: table.clone(), variances: Block::zeros(table.rows(), table.width()) }
    }
}

/// Interpolates linearly down each column, and keeps level beyond its first and last known cells.
///
/// A variance is the squared error that the column's variogram implies for that line. It grows with the distance from
/// the known cells, to between one and two times the column's variance. An empty column gets mean 0 and variance 1.
pub fn interpolate(table: &Block) -> Smoothed {
    let mut smoothed = Smoothed::unfilled(table);
    for (column, scale) in Scale::of_columns(table).iter().enumerate() {
        interpolate_column(table, column, scale, &mut smoothed);
    }
    smoothed
}

/// Fills the gaps of one column of `smoothed`.
pub(super) fn interpolate_column(table: &Block, column: usize, scale: &Scale, smoothed: &mut Smoothed) {
    let cells: Vec<f64> = (0..table.rows()).map(|row| table.row(row)[column]).collect();
    let standard: Vec<f64> = cells.iter().map(|&value| scale.standardise(value)).collect();
    let variogram = Variogram::of(&standard);

    let mut start = 0;
    for run in cells.chunk_by(|one, other| one.is_finite() == other.is_finite()) {
        let rows = start..start + run.len();
        start = rows.end;
        if run[0].is_finite() {
            continue;
        }
        let above = rows.start.checked_sub(1);
        let below = (rows.end < cells.len()).then_some(rows.end);
        for row in rows {
            let (mean, variance) = match (above, below) {
                (Some(above), Some(below)) => {
                    let share = (row - above) as f64 / (below - above) as f64;
                    (between(cells[above], cells[below], share), variogram.line_error(row - above, below - row))
                }
                (Some(end), None) | (None, Some(end)) => (cells[end], 2.0 * variogram.at(row.abs_diff(end))),
                (None, None) => (0.0, 1.0),
            };
            smoothed.means.row_mut(row)[column] = mean;
            smoothed.variances.row_mut(row)[column] =
                scale.restore_variance(variance.clamp(LEAST_VARIANCE, MOST_VARIANCE));
        }
    }
}

/// The point a `share` of the way from `first` to `last`. Rounding cannot take it beyond them.
fn between(first: f64, last: f64, share: f64) -> f64 {
    ((1.0 - share) * first + share * last).clamp(first.min(last), first.max(last))
}

/// Half the mean squared difference of a standardised column's cells, by the rows between them.
struct Variogram {
    /// Distances and values, both rising, from `(0, 0)`.
    points: Vec<(f64, f64)>,
}

impl Variogram {
    /// Compares each known cell with the next known one, the second, the fourth and so on, so that there are pairs
    /// wherever the gaps lie. Each kind of pair gives a point at its median distance.
    fn of(cells: &[f64]) -> Self {
        let known: Vec<usize> = (0..cells.len()).filter(|&row| cells[row].is_finite()).collect();
        let mut points = vec![(0.0, 0.0)];
        let (mut apart, mut highest) = (1, 0.0);
        while 2 * apart <= known.len() && highest < 1.0 {
            // An odd stride does not keep step with the commonest periods.
            let stride = (known.len() / MOST_PAIRS) | 1;
            let mut distances = Vec::new();
            let mut squares = 0.0;
            for first in (0..known.len() - apart).step_by(stride) {
                let (row, later) = (known[first], known[first + apart]);
                distances.push(later - row);
                squares += (cells[later] - cells[row]).powi(2);
            }
            let pairs = distances.len();
            let distance = *distances.select_nth_unstable(pairs / 2).1 as f64;
            highest = (squares / (2 * pairs) as f64).clamp(highest, 1.0);
            if distance > points[points.len() - 1].0 {
                points.push((distance, highest));
            }
            apart *= 2;
        }
        // Cells as far apart as the column is long are taken to be unrelated, as are any two if none were compared.
        points.push((if points.len() > 1 { cells.len() as f64 } else { 1.0 }, 1.0));
        Self { points }
    }

    fn at(&self, distance: usize) -> f64 {
        let distance = distance as f64;
        for pair in self.points.windows(2) {
            let ((near, low), (far, high)) = (pair[0], pair[1]);
            if distance <= far {
                return between(low, high, (distance - near) / (far - near));
            }
        }
        1.0
    }

    /// The mean squared error of the line between known cells that lie so many rows `above` and `below`.
    fn line_error(&self, above: usize, below: usize) -> f64 {
        let share = above as f64 / (above + below) as f64;
        let to_ends = (1.0 - share) * self.at(above) + share * self.at(below);
        let error = 2.0 * (to_ends - share * (1.0 - share) * self.at(above + below));
        error.max(LEAST_SHARE * self.at(above.min(below)))
    }
}
