//! The entries as one side sees them: a line for each of its rows, or for each of its columns.

use mc_linalg::{Block, Observed, Operator};

/// Up to this many rows of a block stay in the cache while entries name them at random.
const CACHED: usize = 20_000;

/// The lines are the rows of `entries`, or its columns if it is `flipped`.
#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    entries: &'a Observed,
    flipped: bool,
}

impl<'a> Lines<'a> {
    /// Gathering from the other side is faster than scattering from it, unless it is the larger and outgrows the cache.
    fn gathers((own, other): (usize, usize)) -> bool {
        other <= CACHED.max(2 * own)
    }

    /// Whether either side of this matrix has a use for its transpose.
    pub(super) fn want_transpose((rows, columns): (usize, usize)) -> bool {
        Self::gathers((columns, rows))
    }

    /// The rows and the columns.
    pub(super) fn of(by_row: &'a Observed, by_column: Option<&'a Observed>) -> [Self; 2] {
        let (straight, flipped) =
            (|entries| Self { entries, flipped: false }, |entries| Self { entries, flipped: true });
        let rows = by_column.filter(|_| !Self::gathers(by_row.shape())).map_or(straight(by_row), flipped);
        [rows, by_column.map_or(flipped(by_row), straight)]
    }

    /// The number of lines, and that of the other side's.
    pub(super) fn shape(self) -> (usize, usize) {
        let (rows, columns) = self.entries.shape();
        if self.flipped { (columns, rows) } else { (rows, columns) }
    }

    pub(super) fn count(self, line: usize) -> usize {
        if self.flipped { self.entries.column_len(line) } else { self.entries.row_range(line).len() }
    }

    /// The other side's lines, from the same entries.
    pub(super) fn crossing(self) -> Self {
        Self { flipped: !self.flipped, ..self }
    }

    /// Adds to each line of `output` the rows of `input` that its entries name, times `scale`.
    pub(super) fn add_sums(self, scale: f64, input: &Block, output: &mut Block) {
        self.apply(&self.entries.ones(), scale, input, output);
    }

    pub(super) fn sums(self, input: &Block) -> Block {
        let mut output = Block::zeros(self.shape().0, input.width());
        self.add_sums(1.0, input, &mut output);
        output
    }

    /// The same sums, weighted by the entries' values.
    pub(super) fn weighted_sums(self, input: &Block) -> Block {
        let mut output = Block::zeros(self.shape().0, input.width());
        self.apply(self.entries, 1.0, input, &mut output);
        output
    }

    fn apply(self, matrix: &dyn Operator, scale: f64, input: &Block, output: &mut Block) {
        if self.flipped {
            matrix.add_transposed_product(scale, input, output)
        } else {
            matrix.add_product(scale, input, output)
        }
    }
}
