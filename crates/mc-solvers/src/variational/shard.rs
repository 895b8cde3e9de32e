//! The step on a shard of rows. It keeps nothing: all that it needs is in the request, and all that it finds goes into
//! sums, which can be added in any place.

use super::checkpoint::Checkpoint;
use super::prior::Scatter;
use mc_linalg::Block;
use mc_linalg::internal::{
    Evidence, Inference, Inferred, Moments, Precision, Remainder, Strips, Tiles, Weights, vector,
};
use std::ops::Range;

/// Some rows' entries.
pub(super) struct Shard {
    entries: Tiles,
    /// The `(row, column, value)` of those that are held out, with rows counted from the shard's first.
    held: Vec<(u32, u32, f32)>,
}

/// What a step is to work out.
pub(super) enum Request<'a> {
    /// The count and the sum of squares of each column, and the totals of the rows.
    Tally { columns: usize },
    /// `A' D A` times `vectors`, where `A` has these weights at the entries, and `D` has each row's count to the
    /// minus `exponent`.
    Power { vectors: &'a Strips, weights: Weights, exponent: f64 },
    /// The rows' posterior given the columns', summed into what the columns and the rows' prior need.
    Sweep(&'a Checkpoint),
    /// That posterior itself.
    Rows(&'a Checkpoint),
}

/// The sums of some steps. What a request does not ask for stays empty, or zero.
#[derive(Default)]
pub(super) struct Sums {
    /// Each has a row for each column.
    pub(super) by_column: Vec<Strips>,
    /// Of the logarithms of the rows' counts.
    pub(super) log_counts: f64,
    /// The largest mean square of a row's values.
    pub(super) loudest_row: f64,
    pub(super) scatter: Scatter,
    /// The number of held-out entries, and the sum of their squared errors.
    pub(super) held: (usize, f64),
    /// Each shard's rows, in order.
    pub(super) rows: Vec<Inferred>,
}

impl Sums {
    /// The sums of no steps.
    pub(super) fn zeros(request: &Request<'_>) -> Self {
        let like = |strips: &Strips| Strips::zeros(strips.rows(), strips.width(), strips.precision());
        let by_column = match request {
            Request::Tally { columns } => vec![Strips::zeros(*columns, 1, Precision::Double); 2],
            Request::Power { vectors, .. } => vec![like(vectors)],
            Request::Sweep(known) => vec![like(&known.moments.second), like(&known.moments.first)],
            Request::Rows(_) => Vec::new(),
        };
        Self { by_column, ..Self::default() }
    }

    /// Adds the sums of later shards.
    pub(super) fn add(&mut self, later: Self) {
        self.by_column.iter_mut().zip(&later.by_column).for_each(|(sums, more)| sums.add(more));
        self.log_counts += later.log_counts;
        self.loudest_row = self.loudest_row.max(later.loudest_row);
        self.scatter.add(later.scatter);
        self.held = (self.held.0 + later.held.0, self.held.1 + later.held.1);
        self.rows.extend(later.rows);
    }
}

impl Shard {
    pub(super) fn new(entries: &Remainder, rows: Range<usize>, scaled: impl Fn(usize, usize, f64) -> f64) -> Self {
        let mut held = Vec::new();
        for (place, row) in rows.clone().enumerate() {
            for (column, value) in entries.held().row(row) {
                held.push((place as u32, column as u32, scaled(row, column, value) as f32));
            }
        }
        Self { entries: Tiles::new(entries, rows, scaled), held }
    }

    /// Adds this shard's part to the `sums`.
    pub(super) fn step(&self, request: &Request<'_>, sums: &mut Sums) {
        match *request {
            Request::Tally { columns } => self.tally(columns, sums),
            Request::Power { vectors, weights, exponent } => {
                let image = self.entries.sum_by_row(vectors, weights).to_block();
                let scaled = Strips::of_block(&image, vectors.precision(), |row| self.count(row).powf(-exponent));
                self.entries.add_by_column(&scaled, weights, &mut sums.by_column[0]);
            }
            Request::Sweep(known) => {
                let (rows, moments, features) = self.solve_rows(known);
                self.entries.add_by_column(&moments.second, Weights::Ones, &mut sums.by_column[0]);
                self.entries.add_by_column(&moments.first, Weights::SquareThenValues, &mut sums.by_column[1]);
                sums.scatter.add(Scatter::of(&features, &rows.means, rows.covariance));
                sums.held.0 += self.held.len();
                sums.held.1 += self.held_out_error(&rows.means, known);
            }
            Request::Rows(known) => sums.rows.push(self.solve_rows(known).0),
        }
    }

    /// An empty row counts as one entry, so that it can be divided by.
    fn count(&self, row: usize) -> f64 {
        f64::from(self.entries.counts()[row].max(1))
    }

    fn tally(&self, columns: usize, sums: &mut Sums) {
        let ones = |count: usize| Strips::of_block(&Block::from_fn(count, 1, |_, _| 1.0), Precision::Double, |_| 1.0);
        let of_rows = ones(self.entries.shape().0);
        self.entries.add_by_column(&of_rows, Weights::Ones, &mut sums.by_column[0]);
        self.entries.add_by_column(&of_rows, Weights::SquareThenValues, &mut sums.by_column[1]);
        let squares = self.entries.sum_by_row(&ones(columns), Weights::SquareThenValues).to_block();
        for row in 0..squares.rows() {
            sums.log_counts += self.count(row).ln();
            sums.loudest_row = sums.loudest_row.max(squares.row(row)[0] / self.count(row));
        }
    }

    /// The rows' posterior, their moments, and the features of their pattern.
    fn solve_rows(&self, known: &Checkpoint) -> (Inferred, Moments, Block) {
        let features = known.pattern.of_rows(&self.entries);
        let mut moments = Moments {
            second: self.entries.sum_by_row(&known.moments.second, Weights::Ones),
            first: self.entries.sum_by_row(&known.moments.first, Weights::SquareThenValues),
        };
        let inference = Inference {
            prior_precision: &known.priors[0].precision,
            noise_precision: known.noise_precision,
            weight_shape: known.level_shapes[0],
            biases: known.biases,
        };
        let evidence =
            Evidence { counts: self.entries.counts(), pulls: &known.priors[0].pulls(&features), before: None };
        (inference.infer(&mut moments, evidence), moments, features)
    }

    fn held_out_error(&self, means: &Block, known: &Checkpoint) -> f64 {
        let (rank, one) = (known.rank(), f64::from(known.biases));
        let error = |&(row, column, value): &(u32, u32, f32)| {
            let (row, column) = (means.row(row as usize), known.columns.means.row(column as usize));
            vector::dot(&row[..rank], &column[..rank]) + one * (row[rank] + column[rank]) - f64::from(value)
        };
        self.held.iter().map(|entry| error(entry).powi(2)).sum()
    }
}
