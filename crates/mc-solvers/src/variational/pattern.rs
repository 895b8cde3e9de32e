//! What the places of a row's entries say about it.

use super::lines::Lines;
use mc_linalg::internal::{dense, vector};
use mc_linalg::{Block, Mat, Random, Result, inde_span};

/// The most directions of the pattern that are used, and the rows and the entries that it takes to afford each.
const DIRECTIONS: usize = 20;
const ROWS_PER_DIRECTION: usize = 25;
const ENTRIES_PER_DIRECTION: usize = 3000;
const ITERATIONS: usize = 4;

/// A regression on features of each row's pattern: a constant, its log count, and its place among the pattern's
/// leading singular vectors.
#[derive(Debug, Clone)]
pub(super) struct Pattern {
    features: Block,
    inverse: Mat<f64>,
}

impl Pattern {
    pub(super) fn of(lines: Lines<'_>, seed: u64) -> Result<Self> {
        let (rows, columns) = lines.shape();
        let counts: Vec<f64> = (0..rows).map(|row| lines.count(row).max(1) as f64).collect();
        let mean = counts.iter().map(|count| count.ln()).sum::<f64>() / rows as f64;
        let activity = vector::map(&counts, |count| count.ln() - mean);
        let spread = if rows >= ROWS_PER_DIRECTION { vector::rms(&activity).max(1e-6) } else { f64::INFINITY };

        // The power method on the pattern, with each row scaled to length 1.
        let affordable = (rows / ROWS_PER_DIRECTION).min(counts.iter().sum::<f64>() as usize / ENTRIES_PER_DIRECTION);
        let width = DIRECTIONS.min(affordable).min(columns / 4);
        let by_length = |mut block: Block| {
            block.update_rows(width, |row, values| values.iter_mut().for_each(|value| *value /= counts[row].sqrt()));
            block
        };
        let mut right = Block::gaussian(columns, width, &mut Random::new(seed, "pattern"));
        for _ in 1..ITERATIONS {
            right = inde_span(&lines.crossing().sums(&by_length(by_length(lines.sums(&right)))));
        }
        let places = inde_span(&by_length(lines.sums(&right)));

        let features = Block::from_fn(rows, places.width() + 2, |row, at| match at {
            0 => 1.0,
            1 => activity[row] / spread,
            _ => places.row(row)[at - 2] * (rows as f64).sqrt(),
        });
        let ridged = features.inner(&features) + Mat::<f64>::identity(features.width(), features.width());
        Ok(Self { inverse: dense::invert_positive(ridged.as_ref())?, features })
    }

    /// The part of `coordinates` that the pattern explains.
    pub(super) fn explain(&self, coordinates: &Block) -> Block {
        self.features.times(dense::product(self.inverse.as_ref(), self.features.inner(coordinates).as_ref()).as_ref())
    }
}
