//! What the places of a line's entries say about it.

use super::shard::Request;
use super::shards::Shards;
use super::tally::Tally;
use mc_linalg::internal::{Precision, Strips, Tiles, Weights};
use mc_linalg::{Block, Random, Result, inde_span};

/// The most directions of the pattern that are used, and the lines and the entries that it takes to afford each.
const DIRECTIONS: usize = 30;
const LINES_PER_DIRECTION: usize = 25;
const ENTRIES_PER_DIRECTION: usize = 3000;
const ITERATIONS: usize = 4;
/// The pattern is divided by these powers of the counts: of the lines that it is to describe, and of the others.
const OWN: f64 = 0.5;
const OTHER: f64 = 0.25;

/// Each line's features: a constant, its log count, and its place among the pattern's leading singular vectors.
#[derive(Debug, Clone)]
pub(super) struct Pattern {
    /// A row's place is the sum of these over its entries, over the root of its count.
    directions: Strips,
    rows: Activity,
    pub(super) of_columns: Block,
}

/// Turns a line's count into a feature.
#[derive(Debug, Clone, Copy)]
struct Activity {
    mean_log_count: f64,
    /// With too few lines to learn from, it is 0.
    scale: f64,
}

impl Pattern {
    pub(super) fn of(shards: &impl Shards, tally: &Tally, seed: u64) -> Result<Self> {
        let (rows, columns) = shards.shape();
        let count = |column: usize| f64::from(tally.counts[column].max(1));
        let random = &mut Random::new(seed, "pattern");
        // The right singular vectors of the pattern, with its rows and its columns divided by these powers.
        let mut leading = |width: usize, [of_rows, of_columns]: [f64; 2]| {
            let scales: Vec<f64> = (0..columns).map(|column| count(column).powf(-of_columns)).collect();
            let mut vectors = Block::gaussian(columns, width, random);
            for _ in 0..if width == 0 { 0 } else { ITERATIONS } {
                let input = Strips::of_block(&vectors, Precision::Single, |column| scales[column]);
                let request = Request::Power { vectors: &input, weights: Weights::Ones, exponent: 2.0 * of_rows };
                let mut image = shards.visit(&request)?.by_column[0].to_block();
                image.update_rows(width, |column, values| values.iter_mut().for_each(|value| *value *= scales[column]));
                vectors = inde_span(&image);
            }
            Ok::<_, mc_linalg::Error>(vectors)
        };
        let affordable = |own: usize, other: usize| {
            DIRECTIONS.min(own / LINES_PER_DIRECTION).min(tally.entries / ENTRIES_PER_DIRECTION).min(other / 4)
        };
        let for_rows = leading(affordable(rows, columns), [OWN, OTHER])?;
        let places = leading(affordable(columns, rows), [OTHER, OWN])?;

        let activity = Activity::new(columns, (0..columns).map(|column| count(column).ln()).sum());
        Ok(Self {
            directions: Strips::of_block(&for_rows, Precision::Single, |column| count(column).powf(-OTHER)),
            rows: Activity::new(rows, tally.log_counts),
            of_columns: activity.features(&tally.counts, &places, |_| (columns as f64).sqrt()),
        })
    }

    /// The number of a row's features.
    pub(super) fn row_width(&self) -> usize {
        2 + self.directions.width()
    }

    pub(super) fn of_rows(&self, entries: &Tiles) -> Block {
        let places = entries.sum_by_row(&self.directions, Weights::Ones).to_block();
        // The directions are small, and a feature that is negligible beside the constant would be ignored.
        let size = (self.directions.rows() as f64).sqrt();
        self.rows.features(entries.counts(), &places, |count| size / count.sqrt())
    }
}

impl Activity {
    fn new(lines: usize, log_counts: f64) -> Self {
        Self { mean_log_count: log_counts / lines as f64, scale: f64::from(lines >= LINES_PER_DIRECTION) }
    }

    fn features(self, counts: &[u32], places: &Block, scale_at_count: impl Fn(f64) -> f64 + Sync) -> Block {
        let mut features = Block::zeros(counts.len(), 2 + places.width());
        features.update_rows(places.width() + 16, |line, features| {
            let count = f64::from(counts[line].max(1));
            let scale = scale_at_count(count);
            features[..2].copy_from_slice(&[1.0, self.scale * (count.ln() - self.mean_log_count)]);
            features[2..].iter_mut().zip(places.row(line)).for_each(|(feature, place)| *feature = scale * place);
        });
        features
    }
}
