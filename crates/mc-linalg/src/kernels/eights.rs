//! What a kernel does with entries in groups of eight: inner products with the factor rows that they name, and sums of
//! those rows. The rows may have any width.

use super::folding::sum_each;
use super::line::{Line, SINGLES, prefetch};
use crate::grouped::{GROUP, Group, Grouped};
use crate::singles::Singles;
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

pub(super) type Eight = [f32; GROUP];

/// The groups of a segment, if the factors are one cache line wide. All its products are found before any is used: two
/// short chains of instructions overlap better than a long one, and the factors are still in the first cache.
const SEGMENT: usize = 32;
/// Factors with more cache lines than this are unlikely to be in the second cache.
const CACHED_LINES: usize = 1 << 14;

/// The factors of the columns of some entries. `LINES` is the length of their rows, or 0 if only the run knows it.
#[derive(Clone, Copy)]
pub(super) struct Others<'a, S, const LINES: usize> {
    simd: S,
    entries: &'a Grouped,
    lines: &'a [Line],
    stride: usize,
}

/// Some groups of one row of the entries, so that the factors have each row that they name.
#[derive(Clone, Copy)]
pub(super) struct Segment<'a> {
    groups: &'a [Group],
    /// The entries in them, without the filling.
    count: usize,
}

impl<'a> Segment<'a> {
    #[inline(always)]
    pub(super) fn values(self) -> impl ExactSizeIterator<Item = &'a Eight> {
        self.groups.iter().map(|group| &group.values)
    }
}

/// A number for each entry of a segment, and then zeros up to a whole cache line.
pub(super) struct AtEntries {
    lines: [Line; SEGMENT * GROUP / SINGLES + 1],
    count: usize,
}

impl AtEntries {
    pub(super) const NONE: Self = Self { lines: [Line::ZERO; _], count: 0 };

    #[inline(always)]
    pub(super) fn groups(&self) -> &[Eight] {
        &cast_slice(&self.lines)[..self.count.div_ceil(GROUP)]
    }

    /// Adds their squares to the lanes of `sum`.
    #[inline(always)]
    pub(super) fn add_squares<S: Simd>(&self, simd: S, sum: &mut S::f32s) {
        for &vector in cast_slice(&self.lines[..self.count.div_ceil(SINGLES)]) {
            *sum = simd.mul_add_e_f32s(vector, vector, *sum);
        }
    }
}

impl<'a, S: Simd, const LINES: usize> Others<'a, S, LINES> {
    #[inline(always)]
    pub(super) fn new(simd: S, entries: &'a Grouped, factors: &'a Singles) -> Self {
        assert_eq!(factors.rows(), entries.shape().1, "the factors do not fit the entries");
        assert!(LINES == 0 || LINES == factors.stride());
        Self { simd, entries, lines: factors.lines(), stride: factors.stride() }
    }

    #[inline(always)]
    pub(super) fn stride(self) -> usize {
        if LINES == 0 { self.stride } else { LINES }
    }

    /// The SIMD vectors in a row of factors.
    #[inline(always)]
    pub(super) fn length(self) -> usize {
        self.stride() * size_of::<Line>() / size_of::<S::f32s>()
    }

    #[inline(always)]
    pub(super) fn count(self, row: usize) -> usize {
        self.entries.count(row)
    }

    /// The entries of one row.
    #[inline(always)]
    pub(super) fn segments(self, row: usize) -> impl Iterator<Item = Segment<'a>> {
        let (count, size) = (self.entries.count(row), (SEGMENT / self.stride()).max(1));
        self.entries.row(row).chunks(size).enumerate().map(
            #[inline(always)]
            move |(at, groups)| Segment { groups, count: (GROUP * size).min(count - GROUP * size * at) },
        )
    }

    /// Sets the first `size` rows of `gram`, up to the diagonal, to the inner products of the factors over one row's
    /// entries. It must have a cache line's worth of rows to spare.
    #[inline(always)]
    pub(super) fn gram(self, row: usize, size: usize, gram: &mut [Line]) {
        const TALLEST: usize = 12;
        gram[..size * self.stride()].fill(Line::ZERO);
        let (gram, lanes) = (cast_slice_mut(gram), size_of::<S::f32s>() / size_of::<f32>());
        for segment in self.segments(row) {
            for vector in 0..size.div_ceil(lanes) {
                for top in (vector * lanes / 4 * 4..size).step_by(TALLEST) {
                    match size - top {
                        ..=4 => self.add_tile::<4>(segment, (top, vector), gram),
                        5..=8 => self.add_tile::<8>(segment, (top, vector), gram),
                        9..=10 => self.add_tile::<10>(segment, (top, vector), gram),
                        _ => self.add_tile::<TALLEST>(segment, (top, vector), gram),
                    }
                }
            }
        }
    }

    /// A part of that matrix that fits in registers: one SIMD vector wide, from row `top` down.
    #[inline(always)]
    fn add_tile<const HEIGHT: usize>(self, segment: Segment<'_>, (top, vector): (usize, usize), gram: &mut [S::f32s]) {
        let (simd, mut tile) = (self.simd, [self.simd.splat_f32s(0.0); HEIGHT]);
        assert!(vector < self.length() && top + HEIGHT <= self.stride() * SINGLES);
        for (at, group) in segment.groups.iter().enumerate() {
            for row in &self.rows(group)[..GROUP.min(segment.count - GROUP * at)] {
                // SAFETY: the assertion covers these places in a row.
                let (across, down) = unsafe { (*row.get_unchecked(vector), row.as_ptr().cast::<f32>().add(top)) };
                for (height, sum) in tile.iter_mut().enumerate() {
                    // SAFETY: as above.
                    *sum = simd.mul_add_e_f32s(simd.splat_f32s(unsafe { *down.add(height) }), across, *sum);
                }
            }
        }
        for (row, part) in (top..).zip(tile) {
            let sum = &mut gram[row * self.length() + vector];
            *sum = simd.add_f32s(*sum, part);
        }
    }

    /// Asks for the factors that a later group names, and for the entries after that.
    #[inline(always)]
    fn fetch_ahead(self, group: &Group) {
        const FACTORS_AHEAD: usize = 3;
        const ENTRIES_AHEAD: usize = 48;
        let (groups, here) = (self.entries.groups(), std::ptr::from_ref(group));
        prefetch::<1>(here.wrapping_add(ENTRIES_AHEAD).cast());
        if self.lines.len() > CACHED_LINES
            && let Some(later) = groups.get((here.addr() - groups.as_ptr().addr()) / size_of::<Group>() + FACTORS_AHEAD)
        {
            for column in later.columns {
                for line in 0..self.stride().min(2) {
                    prefetch::<1>(self.lines.as_ptr().wrapping_add(column as usize * self.stride() + line).cast());
                }
            }
        }
    }

    /// `group` must be one of a [`Segment`].
    #[inline(always)]
    fn rows(self, group: &Group) -> [&'a [S::f32s]; GROUP] {
        let (vectors, length) = (cast_slice::<_, S::f32s>(self.lines), self.length());
        let mut rows = [&vectors[..0]; GROUP];
        for (row, column) in rows.iter_mut().zip(group.columns) {
            // SAFETY: a segment comes from these entries, whose columns `new` checked against the factors' rows.
            *row = unsafe { std::slice::from_raw_parts(vectors.as_ptr().add(column as usize * length), length) };
        }
        rows
    }

    /// Sets `output` to the inner product of `own` with each row that the segment names, or with `ERRORS` to the
    /// entries' values less that.
    #[inline(always)]
    pub(super) fn products<const ERRORS: bool>(self, segment: Segment<'_>, own: &[S::f32s], output: &mut AtEntries) {
        let (simd, own) = (self.simd, &own[..self.length()]);
        for (group, output) in segment.groups.iter().zip(cast_slice_mut(&mut output.lines)) {
            if ERRORS {
                self.fetch_ahead(group);
            }
            let rows = self.rows(group);
            let mut sums = [own[0]; GROUP];
            for at in 0..GROUP {
                sums[at] = simd.mul_f32s(own[0], rows[at][0]);
            }
            for vector in 1..self.length() {
                for at in 0..GROUP {
                    sums[at] = simd.mul_add_e_f32s(own[vector], rows[at][vector], sums[at]);
                }
            }
            *output = sum_each(simd, sums, ERRORS.then_some(&group.values));
        }
        cast_slice_mut(&mut output.lines)[segment.count..][..SINGLES].fill(0.0f32);
        output.count = segment.count;
    }

    /// Adds to `total` each row that the segment names, times its weight. They are fetched early if this is the `FIRST`
    /// pass over them.
    #[inline(always)]
    pub(super) fn add<'w, const FIRST: bool>(
        self,
        segment: Segment<'_>,
        weights: impl IntoIterator<Item = &'w Eight>,
        total: &mut [S::f32s],
    ) {
        let (simd, total) = (self.simd, &mut total[..self.length()]);
        for (group, weights) in segment.groups.iter().zip(weights) {
            if FIRST {
                self.fetch_ahead(group);
            }
            let rows = self.rows(group);
            let mut splats = [total[0]; GROUP];
            for at in 0..GROUP {
                splats[at] = simd.splat_f32s(weights[at]);
            }
            for vector in 0..self.length() {
                // The group is summed in two short chains, and waits for the one before only at the last addition.
                let mut sums = [simd.mul_f32s(splats[0], rows[0][vector]), simd.mul_f32s(splats[1], rows[1][vector])];
                for at in 2..GROUP {
                    sums[at % 2] = simd.mul_add_e_f32s(splats[at], rows[at][vector], sums[at % 2]);
                }
                total[vector] = simd.add_f32s(total[vector], simd.add_f32s(sums[0], sums[1]));
            }
        }
    }
}

/// A task that is compiled apart for narrow factors, whose sums then stay in registers.
pub(super) trait ByWidth {
    type Output;

    fn stride(&self) -> usize;

    fn run<S: Simd, const LINES: usize>(self, simd: S) -> Self::Output;
}

pub(super) fn dispatch<T: ByWidth>(arch: pulp::Arch, task: T) -> T::Output {
    struct Widths<T>(T);

    impl<T: ByWidth> pulp::WithSimd for Widths<T> {
        type Output = T::Output;

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> T::Output {
            match self.0.stride() {
                1 => self.0.run::<S, 1>(simd),
                2 => self.0.run::<S, 2>(simd),
                3 => self.0.run::<S, 3>(simd),
                _ => self.0.run::<S, 0>(simd),
            }
        }
    }

    arch.dispatch(Widths(task))
}

/// Calls `work` with a row of zeros. It is a local array if its length is known, and otherwise `spare`.
#[inline(always)]
pub(super) fn with_zeros<S: Simd, const LINES: usize, T>(
    spare: &mut [Line],
    work: impl FnOnce(&mut [S::f32s]) -> T,
) -> T {
    let mut local = [Line::ZERO; LINES];
    if LINES == 0 {
        spare.fill(Line::ZERO);
    }
    work(cast_slice_mut(if LINES == 0 { spare } else { &mut local }))
}
