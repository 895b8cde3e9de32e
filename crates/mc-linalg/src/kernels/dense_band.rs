//! The passes over a band of rows of a dense residual, in single precision.
//!
//! A *panel* is one cache line of each of the band's rows, and the panels follow each other from left to right. So every
//! pass reads the band in order, and does its arithmetic while the next cells arrive.

use super::eights::Eight;
use super::line::{Line, SINGLES, prefetch};
use crate::grouped::GROUP;
use crate::singles::Singles;
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// Cells are fetched this many cache lines ahead.
const AHEAD: usize = 64;

/// A gap is NaN, and so are the cells that fill up the last panel, and the last group of eight rows.
#[derive(Debug)]
pub(crate) struct DenseBand {
    pub(crate) rows: Range<usize>,
    values: Vec<Line>,
    errors: Vec<Line>,
}

impl DenseBand {
    /// The residual of the zero matrix. `cells(row)` has a row's columns and values.
    pub(crate) fn new<I: Iterator<Item = (usize, f32)>>(
        rows: Range<usize>,
        width: usize,
        cells: impl Fn(usize) -> I,
    ) -> Self {
        let height = rows.len().next_multiple_of(GROUP);
        let mut values = vec![bytemuck::cast([f32::NAN; SINGLES]); height * width.div_ceil(SINGLES)];
        let lines: &mut [[f32; SINGLES]] = cast_slice_mut(&mut values);
        for (place, row) in rows.clone().enumerate() {
            cells(row).for_each(|(column, value)| lines[column / SINGLES * height + place][column % SINGLES] = value);
        }
        Self { rows, errors: values.clone(), values }
    }

    fn height(&self) -> usize {
        self.rows.len().next_multiple_of(GROUP)
    }

    pub(crate) fn error(&self, row: usize, column: usize) -> f32 {
        let lines: &[[f32; SINGLES]] = cast_slice(&self.errors);
        lines[column / SINGLES * self.height() + row - self.rows.start][column % SINGLES]
    }

    /// For each row, the columns whose errors are beyond `threshold`.
    pub(crate) fn beyond(&self, threshold: f32) -> Vec<Vec<u32>> {
        let mut columns = vec![Vec::new(); self.rows.len()];
        for (panel, lines) in cast_slice::<_, [f32; SINGLES]>(&self.errors).chunks(self.height()).enumerate() {
            for (line, columns) in lines.iter().zip(&mut columns) {
                if line.iter().fold(false, |any, error| any | (error.abs() > threshold)) {
                    let lanes = (0..SINGLES).filter(|&lane| line[lane].abs() > threshold);
                    columns.extend(lanes.map(|lane| (panel * SINGLES + lane) as u32));
                }
            }
        }
        columns
    }

    /// Makes it the residual of `left * right'`, where `right` has a line for each panel and factor. Returns the most
    /// that a cell changed by, and the sum of the squares within `threshold`.
    pub(crate) fn subtract(&mut self, arch: Arch, left: &Singles, right: &[Line], threshold: f32) -> (f32, f64) {
        // For each group of rows, each factor of all eight.
        let mut groups = vec![[0.0; GROUP]; self.height() / GROUP * left.width()];
        for (place, row) in self.rows.clone().enumerate() {
            let own = groups[place / GROUP * left.width()..].iter_mut();
            own.zip(left.row(row)).for_each(|(eight, &factor)| eight[place % GROUP] = factor);
        }
        arch.dispatch(Subtract { band: self, left: &groups, right, rank: left.width(), threshold })
    }

    /// Its errors within `threshold`, times `input`. Each row of the result is as long as one of those.
    pub(crate) fn product(&self, arch: Arch, threshold: f32, input: &Singles) -> Vec<Line> {
        arch.dispatch(Product { band: self, threshold, input })
    }

    /// Adds the transpose of those errors, times its own rows of `input`, to `sums`. That has a line for each of these
    /// `panels` and each of the input's columns, up to a multiple of eight.
    pub(crate) fn add_transposed(
        &self,
        arch: Arch,
        threshold: f32,
        input: &Singles,
        panels: Range<usize>,
        sums: &mut [Line],
    ) {
        arch.dispatch(Transposed { band: self, threshold, input, panels, sums });
    }
}

/// The SIMD vectors in a line.
const fn parts<S: Simd>() -> usize {
    size_of::<Line>() / size_of::<S::f32s>()
}

/// What each pass spends its time on: eight sums gain a multiple of one vector.
#[inline(always)]
fn add_multiples<S: Simd>(simd: S, sums: &mut [S::f32s; GROUP], scale: impl Fn(usize) -> f32, vector: S::f32s) {
    for (at, sum) in sums.iter_mut().enumerate() {
        *sum = simd.mul_add_e_f32s(simd.splat_f32s(scale(at)), vector, *sum);
    }
}

/// Zero in the place of a gap, and of an error beyond the threshold.
#[inline(always)]
fn inliers<S: Simd>(simd: S, errors: S::f32s, threshold: f32) -> S::f32s {
    let is_within = simd.less_than_or_equal_f32s(simd.abs_f32s(errors), simd.splat_f32s(threshold));
    simd.select_f32s(is_within, errors, simd.splat_f32s(0.0))
}

#[inline(always)]
fn fetch_after<const LINES: usize, T>(cells: &[T]) {
    prefetch::<LINES>(cells.as_ptr().cast::<Line>().wrapping_add(AHEAD).cast());
}

struct Subtract<'a> {
    band: &'a mut DenseBand,
    left: &'a [Eight],
    right: &'a [Line],
    rank: usize,
    threshold: f32,
}

impl WithSimd for Subtract<'_> {
    type Output = (f32, f64);

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> (f32, f64) {
        let Self { band, left, right, rank, threshold } = self;
        let (height, zero, parts) = (band.height(), simd.splat_f32s(0.0), parts::<S>());
        let (mut furthest, mut total) = (zero, 0.0);
        for (panel, (values, errors)) in band.values.chunks(height).zip(band.errors.chunks_mut(height)).enumerate() {
            let (right, mut squares) = (cast_slice::<_, S::f32s>(&right[panel * rank..][..rank]), zero);
            let groups = values.as_chunks::<GROUP>().0.iter().zip(errors.as_chunks_mut::<GROUP>().0);
            for (group, (values, errors)) in groups.enumerate() {
                fetch_after::<GROUP, _>(values);
                fetch_after::<GROUP, _>(errors);
                let (values, errors) = (cast_slice::<_, S::f32s>(values), cast_slice_mut::<_, S::f32s>(errors));
                for part in 0..parts {
                    let mut fitted = [zero; GROUP];
                    for (left, right) in left[group * rank..].iter().zip(right.chunks_exact(parts)) {
                        add_multiples(simd, &mut fitted, |row| left[row], right[part]);
                    }
                    for (row, fitted) in fitted.into_iter().enumerate() {
                        let new = simd.sub_f32s(values[row * parts + part], fitted);
                        let old = std::mem::replace(&mut errors[row * parts + part], new);
                        let (moved, kept) = (simd.abs_f32s(simd.sub_f32s(new, old)), inliers(simd, new, threshold));
                        furthest = simd.select_f32s(simd.greater_than_f32s(moved, furthest), moved, furthest);
                        squares = simd.mul_add_e_f32s(kept, kept, squares);
                    }
                }
            }
            total += f64::from(simd.reduce_sum_f32s(squares));
        }
        (simd.reduce_max_f32s(furthest), total)
    }
}

struct Product<'a> {
    band: &'a DenseBand,
    threshold: f32,
    input: &'a Singles,
}

impl WithSimd for Product<'_> {
    type Output = Vec<Line>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<Line> {
        let Self { band, threshold, input } = self;
        let (height, stride) = (band.height(), input.stride());
        let (length, in_use) = (stride * parts::<S>(), (input.width() * parts::<S>()).div_ceil(SINGLES));
        let (mut output, mut kept) = (vec![Line::ZERO; height * stride], vec![Line::ZERO; height]);
        for (errors, input) in band.errors.chunks(height).zip(input.lines().chunks((SINGLES * stride).max(1))) {
            for (kept, &errors) in cast_slice_mut(&mut kept).iter_mut().zip(cast_slice(errors)) {
                *kept = inliers(simd, errors, threshold);
            }
            let groups = cast_slice::<_, [[f32; SINGLES]; GROUP]>(&kept).iter().zip(errors.chunks(GROUP));
            for ((kept, errors), output) in groups.zip(cast_slice_mut(&mut output).chunks_mut(GROUP * length)) {
                fetch_after::<GROUP, _>(errors);
                for vector in 0..in_use {
                    let mut sums = [simd.splat_f32s(0.0); GROUP];
                    for (column, input) in (0..SINGLES).zip(cast_slice(input).chunks_exact(length)) {
                        add_multiples(simd, &mut sums, |row| kept[row][column], input[vector]);
                    }
                    for (row, sum) in sums.into_iter().enumerate() {
                        output[row * length + vector] = simd.add_f32s(output[row * length + vector], sum);
                    }
                }
            }
        }
        output
    }
}

struct Transposed<'a> {
    band: &'a DenseBand,
    threshold: f32,
    input: &'a Singles,
    panels: Range<usize>,
    sums: &'a mut [Line],
}

impl WithSimd for Transposed<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { band, threshold, input, panels, sums } = self;
        let (height, parts, groups) = (band.height(), parts::<S>(), input.width().div_ceil(GROUP));
        let in_a_row = input.stride() * SINGLES / GROUP;
        let input = &cast_slice::<_, Eight>(input.lines())[band.rows.start * in_a_row..band.rows.end * in_a_row];
        let mut outputs = sums.as_chunks_mut::<GROUP>().0.iter_mut();
        for errors in band.errors[panels.start * height..panels.end * height].chunks(height) {
            for (group, output) in (0..groups).zip(&mut outputs) {
                let output = cast_slice_mut::<_, S::f32s>(output);
                for part in 0..parts {
                    let mut sums = [simd.splat_f32s(0.0); GROUP];
                    for (errors, input) in cast_slice(errors).chunks_exact(parts).zip(input.chunks_exact(in_a_row)) {
                        fetch_after::<1, _>(errors);
                        add_multiples(simd, &mut sums, |at| input[group][at], inliers(simd, errors[part], threshold));
                    }
                    for (at, sum) in sums.into_iter().enumerate() {
                        output[at * parts + part] = simd.add_f32s(output[at * parts + part], sum);
                    }
                }
            }
        }
    }
}
