//! Entries in single precision, stored so that a kernel takes them eight at a time.

use crate::kernels::{SINGLES, fetch_later};
use crate::lots::{self, DRAWN, Lots};
use crate::observed::Remainder;
use crate::parallel;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;

/// Entries in a group.
pub(crate) const GROUP: usize = 8;
/// Groups in one task: tens of microseconds of work, at the least.
const TASK_GROUPS: usize = 1 << 12;

/// Eight entries of one row, in a cache line. A row's last group is filled up with zeros at column 0.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Group {
    pub(crate) columns: [u32; GROUP],
    pub(crate) values: [f32; GROUP],
}

/// Compressed rows of entries, in about 8 bytes each. Every column in them is under the width.
#[derive(Debug, Clone)]
pub struct Grouped {
    groups: Vec<Group>,
    /// Where each row starts among the groups, and last where they all end.
    offsets: Vec<usize>,
    counts: Vec<u32>,
    width: usize,
}

impl Grouped {
    /// These entries times `scale`, by rows and by columns.
    pub fn both_ways(entries: &Remainder, scale: f64) -> [Self; 2] {
        let (height, width) = entries.shape();
        let mut by_row = Self::zeros((0..height).map(|row| entries.row_len(row)), width);
        by_row.fill(by_row.bands(), |_| {
            |row: usize, columns: &mut Vec<u32>, values: &mut Vec<f32>| {
                for (more_columns, more_values) in entries.stretches(row) {
                    columns.extend_from_slice(more_columns);
                    values.extend(more_values.iter().map(|value| (value * scale) as f32));
                }
            }
        });
        let by_column = by_row.transposed((0..width).map(|column| entries.column_len(column)));
        [by_row, by_column]
    }

    /// The same for a random sample, which leaves each row and each column about `enough` entries, or all that it has.
    pub fn sample_both_ways(entries: &Remainder, scale: f64, enough: usize, seed: u64) -> [Self; 2] {
        let ((height, width), bands) = (entries.shape(), entries.all().bands(64));
        let bound = |count: usize| lots::bound(enough as f64 / count.max(1) as f64);
        let of_columns: Vec<u32> = (0..width).map(|column| bound(entries.column_len(column))).collect();
        let draws = |row: usize| {
            entries.stretches(row).flat_map(|(columns, values)| columns.chunks(DRAWN).zip(values.chunks(DRAWN)))
        };

        // For each band, which entries of each draw are kept, and how many of each row.
        let drawn = parallel::map(bands.clone(), |rows| {
            let (mut kept, mut counts) = (Vec::new(), Vec::with_capacity(rows.len()));
            for row in rows {
                let (lots, of_row, before) = (Lots::of_row(row, !seed), bound(entries.row_len(row)), kept.len());
                let bound = |column: u32| of_row.max(of_columns[(column as usize).min(of_columns.len() - 1)]);
                draws(row).for_each(|(columns, _)| kept.push(lots.under(columns, bound)));
                counts.push(kept[before..].iter().map(|kept| kept.count_ones() as usize).sum::<usize>());
            }
            (kept, counts)
        });
        let mut by_row = Self::zeros(drawn.iter().flat_map(|(_, counts)| counts).copied(), width);
        by_row.fill(bands, |band| {
            let mut kept = drawn[band].0.iter();
            move |row: usize, columns: &mut Vec<u32>, values: &mut Vec<f32>| {
                for ((more_columns, more_values), &kept) in draws(row).zip(&mut kept) {
                    columns.extend(lots::places(kept).map(|at| more_columns[at]));
                    values.extend(lots::places(kept).map(|at| (more_values[at] * scale) as f32));
                }
            }
        });

        let mut in_columns = vec![0; width];
        by_row.groups.iter().flat_map(|group| group.columns).for_each(|column| in_columns[column as usize] += 1);
        in_columns[0] -= GROUP * by_row.groups.len() - (0..height).map(|row| by_row.count(row)).sum::<usize>();
        let by_column = by_row.transposed(in_columns.into_iter());
        [by_row, by_column]
    }

    fn zeros(counts: impl Iterator<Item = usize>, width: usize) -> Self {
        let counts: Vec<u32> = counts.map(|count| count as u32).collect();
        let mut offsets = Vec::with_capacity(counts.len() + 1);
        let mut total = 0;
        for &count in &counts {
            offsets.push(total);
            total += (count as usize).div_ceil(GROUP);
        }
        offsets.push(total);
        Self { groups: parallel::filled(Group::zeroed(), total), offsets, counts, width }
    }

    /// `for_band(its place)` gives what appends the columns and the values of each of a band's rows, in turn.
    fn fill<F: FnMut(usize, &mut Vec<u32>, &mut Vec<f32>)>(
        &mut self,
        bands: Vec<Range<usize>>,
        for_band: impl Fn(usize) -> F + Sync,
    ) {
        let offsets = &self.offsets;
        let tasks = parallel::with_pieces(bands, &mut self.groups, |rows| offsets[rows.end] - offsets[rows.start]);
        parallel::map(tasks.into_iter().enumerate().collect(), |(band, (rows, groups))| {
            let (mut columns, mut values, mut groups, mut append) =
                (Vec::new(), Vec::new(), groups.iter_mut(), for_band(band));
            for row in rows {
                append(row, &mut columns, &mut values);
                columns.resize(columns.len().next_multiple_of(GROUP), 0);
                values.resize(columns.len(), 0.0);
                let whole = columns.as_chunks().0.iter().zip(values.as_chunks().0);
                for ((&columns, &values), group) in whole.zip(&mut groups) {
                    *group = Group { columns, values };
                }
                columns.clear();
                values.clear();
            }
        });
    }

    /// Each task fills a strip of columns, which is narrow enough for their next groups to stay in the cache.
    fn transposed(&self, column_counts: impl Iterator<Item = usize>) -> Self {
        /// A strip has at most this many columns, if that leaves each row some groups in it.
        const STRIP: usize = 1 << 13;
        let mut turned = Self::zeros(column_counts, self.shape().0);
        let for_threads = rayon::current_num_threads().min(self.groups.len() / TASK_GROUPS);
        let for_cache = (self.width / STRIP).min(self.groups.len() / self.counts.len().max(1) / 4);
        let offsets = &turned.offsets;
        let strips = parallel::balanced_ranges(offsets, for_threads.max(for_cache));
        let tasks =
            parallel::with_pieces(strips, &mut turned.groups, |strip| offsets[strip.end] - offsets[strip.start]);
        parallel::map(tasks, |(strip, groups)| {
            let mut next: Vec<usize> = strip.clone().map(|at| GROUP * (offsets[at] - offsets[strip.start])).collect();
            for row in 0..self.shape().0 {
                let own = self.row(row);
                let places = self.places_within(row, &strip);
                for at in places {
                    let (group, lane) = (&own[at / GROUP], at % GROUP);
                    let place = &mut next[group.columns[lane] as usize - strip.start];
                    fetch_later(groups, *place / GROUP + 1);
                    let target = &mut groups[*place / GROUP];
                    target.columns[*place % GROUP] = row as u32;
                    target.values[*place % GROUP] = group.values[lane];
                    *place += 1;
                }
            }
        });
        turned
    }

    /// Where the entries of a row are, among its own, that lie in a strip of columns.
    fn places_within(&self, row: usize, strip: &Range<usize>) -> Range<usize> {
        let (groups, count) = (self.row(row), self.count(row));
        let before = |bound: usize| {
            let Some(last) = groups.partition_point(|group| (group.columns[0] as usize) < bound).checked_sub(1) else {
                return 0;
            };
            let live = &groups[last].columns[..GROUP.min(count - GROUP * last)];
            GROUP * last + live.iter().filter(|&&column| (column as usize) < bound).count()
        };
        let start = if strip.start == 0 { 0 } else { before(strip.start) };
        start..if strip.end == self.width { count } else { before(strip.end) }
    }

    /// The rows and columns of the whole matrix.
    pub fn shape(&self) -> (usize, usize) {
        (self.counts.len(), self.width)
    }

    /// The number of entries.
    pub fn total(&self) -> usize {
        self.counts.iter().map(|&count| count as usize).sum()
    }

    /// The number of entries in one row.
    #[inline]
    pub fn count(&self, row: usize) -> usize {
        self.counts[row] as usize
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[Group] {
        &self.groups[self.offsets[row]..self.offsets[row + 1]]
    }

    /// Where the groups of some rows are.
    #[inline]
    pub(crate) fn band(&self, rows: &Range<usize>) -> Range<usize> {
        self.offsets[rows.start]..self.offsets[rows.end]
    }

    pub(crate) fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The rows of each task. They depend on the entries alone, which fixes the order of every sum, and no batch of
    /// rows straddles two.
    pub(crate) fn bands(&self) -> Vec<Range<usize>> {
        let parts = 1 << (self.groups.len() / TASK_GROUPS).clamp(1, 256).ilog2();
        parallel::in_multiples(&parallel::balanced_ranges(&self.offsets, parts), SINGLES)
    }
}
