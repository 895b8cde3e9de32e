//! Tests of whether a residual looks like plain noise.

use mc_linalg::LowRank;
use mc_linalg::internal::{Remainder, vector};

/// The sample has about this many entries, or this many for each column if that is more.
const SAMPLED_ENTRIES: usize = 30_000;
const ENTRIES_PER_COLUMN: usize = 6;
/// An entry whose own row and column take more than this share of its noise says too little.
const MOST_ABSORBED: f64 = 0.7;
/// A statistic may be this many of its standard errors beyond what is allowed.
const CHANCE: f64 = 4.0;
/// What is allowed: the kurtosis; the relative variance of the lines' noise variances; the correlation of neighbours;
/// and the share by which the sample's variance may differ from that of all the entries.
const KURTOSIS: f64 = 3.6;
const LEVELS: f64 = 0.04;
const CORRELATION: f64 = 0.05;
const VARIANCE: f64 = 0.15;

/// The residual in some pairs of neighbouring rows, scaled so that plain noise would have a variance of 1.
pub(super) struct Residual {
    /// The `(column, score)` pairs of each of those rows.
    rows: Vec<Vec<(usize, f64)>>,
    width: usize,
}

impl Residual {
    pub(super) fn sample(entries: &Remainder, matrix: &LowRank, noise: f64) -> Self {
        let (height, width) = entries.shape();
        let step = 2 * (entries.len() / SAMPLED_ENTRIES.max(ENTRIES_PER_COLUMN * width)).max(1);
        let [by_row, by_column] = [height, width].map(|lines| freedom_of_a_line(entries, matrix, noise, lines));
        let of_row = |row: usize| {
            let own = vector::map_pairs(matrix.left().row(row), matrix.singular_values(), |u, s| u * s);
            let left_by_row = 1.0 - by_row / entries.row_len(row) as f64;
            let score = |(column, value): (usize, f64)| {
                let left = left_by_row.max(0.0) * (1.0 - by_column / entries.column_len(column) as f64);
                let error = value - vector::dot(&own, matrix.right().row(column));
                (left > 1.0 - MOST_ABSORBED).then(|| (column, error / noise / left.sqrt()))
            };
            entries.row(row).filter_map(score).collect()
        };
        let firsts = (0..height.saturating_sub(1)).step_by(step);
        Self { rows: firsts.flat_map(|first| [of_row(first), of_row(first + 1)]).collect(), width }
    }

    fn count(&self) -> f64 {
        self.rows.iter().map(Vec::len).sum::<usize>() as f64
    }

    fn moment(&self, power: i32) -> f64 {
        self.rows.iter().flatten().map(|(_, score)| score.powi(power)).sum::<f64>() / self.count()
    }

    /// It is 3 for a Gaussian.
    pub(super) fn kurtosis(&self) -> f64 {
        self.moment(4) / self.moment(2).powi(2)
    }

    pub(super) fn is_plain(&self) -> bool {
        let (variance, count) = (self.moment(2), self.count());
        (variance - 1.0).abs() < VARIANCE
            && self.kurtosis() < KURTOSIS + CHANCE * (24.0 / count).sqrt()
            && self.has_one_level(variance)
            && self.neighbours_differ(variance)
    }

    /// Whether the squares of two entries of one row are unrelated, and so of one column.
    fn has_one_level(&self, variance: f64) -> bool {
        let (mut rows, mut columns) = (vec![Pairs::default(); self.rows.len()], vec![Pairs::default(); self.width]);
        for (row, scores) in rows.iter_mut().zip(&self.rows) {
            for &(column, score) in scores {
                let excess = score * score / variance - 1.0;
                row.add(excess);
                columns[column].add(excess);
            }
        }
        [rows, columns].iter().all(|lines| {
            let pairs: f64 = lines.iter().map(|line| line.count * (line.count - 1.0)).sum();
            let products: f64 = lines.iter().map(|line| line.sum * line.sum - line.squares).sum();
            products <= LEVELS * pairs + CHANCE * (8.0 * pairs).sqrt()
        })
    }

    /// Whether an entry is unrelated to the one beside it, and to the one under it.
    fn neighbours_differ(&self, variance: f64) -> bool {
        let (mut beside, mut under) = (Vec::new(), Vec::new());
        for pair in self.rows.iter().flat_map(|row| row.windows(2)).filter(|pair| pair[0].0 + 1 == pair[1].0) {
            beside.push(pair[0].1 * pair[1].1);
        }
        let mut above = vec![None; self.width];
        for [upper, lower] in self.rows.as_chunks().0 {
            upper.iter().for_each(|&(column, score)| above[column] = Some(score));
            under.extend(lower.iter().filter_map(|&(column, score)| Some(score * above[column]?)));
            upper.iter().for_each(|&(column, _)| above[column] = None);
        }
        [beside, under].iter().all(|products| {
            let count = products.len() as f64;
            products.iter().sum::<f64>().abs() / variance <= CORRELATION * count + CHANCE * count.sqrt()
        })
    }
}

/// The degrees of freedom that one of a side's `lines` takes: one for each direction, as far as that stands above the
/// noise in its entries.
fn freedom_of_a_line(entries: &Remainder, matrix: &LowRank, noise: f64, lines: usize) -> f64 {
    let (height, width) = entries.shape();
    let entries_per_cell_and_line = entries.len() as f64 / (height as f64 * width as f64) / lines as f64;
    let share = |value: &f64| 1.0 - (1.0 + (value / noise).powi(2) * entries_per_cell_and_line).recip();
    matrix.singular_values().iter().map(share).sum()
}

/// What gives the sum of the products of all pairs of some numbers.
#[derive(Clone, Copy, Default)]
struct Pairs {
    count: f64,
    sum: f64,
    squares: f64,
}

impl Pairs {
    fn add(&mut self, number: f64) {
        self.count += 1.0;
        self.sum += number;
        self.squares += number * number;
    }
}
