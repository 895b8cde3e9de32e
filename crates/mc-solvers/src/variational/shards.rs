//! Where the shards are, and the order in which their sums are added.

use super::shard::{Request, Shard, Sums};
use mc_linalg::Result;
use mc_linalg::internal::{Remainder, balanced_ranges, in_parallel};
use std::ops::Range;

/// A shard has about this many rows, whose moments then stay in the cache. Each shard also goes once through the
/// columns' moments, so it takes more rows, up to the most, to have this many entries for each column.
const USUAL_ROWS: usize = 1024;
pub(super) const MOST_ROWS: usize = 16_384;
const ENTRIES_PER_COLUMN: usize = 48;
/// Long rows are cut into shards of about this many entries, if that is enough for each column.
const USUAL_ENTRIES: usize = 1 << 20;
/// Solving a row costs as much as this many entries.
const ENTRIES_IN_A_ROW: usize = 24;
/// Each group has its own sums for every column, which it takes this many entries to afford.
const ENTRIES_PER_GROUP_AND_COLUMN: usize = 128;
pub(super) const MOST_GROUPS: usize = 16;
/// From this many entries there are two groups at least.
const ENTRIES_FOR_TWO: usize = 1 << 15;

/// The rows of a matrix, in shards. Its rows are the longer side of the data.
pub(super) trait Shards {
    fn shape(&self) -> (usize, usize);

    /// Whether its rows are the data's columns.
    fn is_turned(&self) -> bool;

    /// The sum of every shard's step. The order of the additions depends on the data alone.
    fn visit(&self, request: &Request<'_>) -> Result<Sums>;
}

/// Shards in this process. They form groups, each of which adds its steps in order, and the groups are added in order.
pub(super) struct InMemory {
    groups: Vec<Vec<Shard>>,
    shape: (usize, usize),
    is_turned: bool,
}

impl InMemory {
    /// These entries, with the values `scaled(row, column, value)`.
    pub(super) fn new(entries: &Remainder, scaled: impl Fn(usize, usize, f64) -> f64 + Sync) -> Self {
        let is_turned = entries.shape().1 > entries.shape().0;
        let turned = is_turned.then(|| entries.transposed());
        let entries = turned.as_ref().unwrap_or(entries);
        let shard = |rows: Range<usize>| match is_turned {
            true => Shard::new(entries, rows, |row, column, value| scaled(column, row, value)),
            false => Shard::new(entries, rows, &scaled),
        };
        let groups = in_parallel(plan(entries), |group| in_parallel(group, shard));
        Self { groups, shape: entries.shape(), is_turned }
    }
}

impl Shards for InMemory {
    fn shape(&self) -> (usize, usize) {
        self.shape
    }

    fn is_turned(&self) -> bool {
        self.is_turned
    }

    fn visit(&self, request: &Request<'_>) -> Result<Sums> {
        let of_group = |group: &Vec<Shard>| {
            let mut sums = Sums::zeros(request);
            group.iter().for_each(|shard| shard.step(request, &mut sums));
            sums
        };
        // A group's sums are large, so no more are held at once than there are threads to make them.
        let waves = self.groups.chunks(rayon::current_num_threads());
        let mut all = waves.flat_map(|wave| in_parallel(wave.iter().collect(), of_group));
        let mut total = all.next().unwrap_or_else(|| Sums::zeros(request));
        all.for_each(|sums| total.add(sums));
        Ok(total)
    }
}

/// The rows of each shard of each group. The groups have equal work.
fn plan(entries: &Remainder) -> Vec<Vec<Range<usize>>> {
    let ((rows, columns), count) = (entries.shape(), entries.len());
    let work: Vec<usize> =
        entries.offsets().iter().zip(0..).map(|(offset, row)| offset + ENTRIES_IN_A_ROW * row).collect();
    let fewest_groups = if count < ENTRIES_FOR_TWO { 1 } else { 2 };
    let groups = 1
        << (count / columns / ENTRIES_PER_GROUP_AND_COLUMN)
            .min(count / ENTRIES_FOR_TWO)
            .clamp(fewest_groups, MOST_GROUPS)
            .ilog2();
    let wanted = (rows / USUAL_ROWS).max(count / USUAL_ENTRIES).min(count / columns / ENTRIES_PER_COLUMN);
    let in_a_group = wanted.div_ceil(groups).max(1);

    let within_most_rows = |rows: &Range<usize>| {
        let end = rows.end;
        rows.clone().step_by(MOST_ROWS).map(move |start| start..end.min(start + MOST_ROWS))
    };
    let bands = balanced_ranges(&work, groups * in_a_group);
    bands.chunks(in_a_group).map(|group| group.iter().flat_map(within_most_rows).collect()).collect()
}
