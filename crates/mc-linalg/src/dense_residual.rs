//! What a low-rank matrix leaves of nearly dense entries, in single precision and without indices.

use crate::{Block, LowRank, Observed, Operator, parallel, vector};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use std::ops::Range;

/// A tile has about this many rows and columns. It stays in the second cache between a product and a pass over its cells.
const TILE: (usize, usize) = (64, 512);
/// Independent sums: enough for the widest vectors, and the same on every instruction set.
const SUMS: usize = 16;

/// The entries and their residual, in 8 bytes a cell.
#[derive(Debug)]
pub struct DenseResidual {
    bands: Vec<Range<usize>>,
    strips: Vec<Range<usize>>,
    /// For each band, a tile for each strip.
    tiles: Vec<Vec<Tile>>,
    /// The values were divided by this power of two.
    unit: f64,
}

/// Row-major cells. A gap is NaN, and so is the padding after the last, up to a multiple of [`SUMS`].
#[derive(Debug)]
struct Tile {
    values: Vec<f32>,
    errors: Vec<f32>,
}

impl DenseResidual {
    /// The residual of the zero matrix. No value is much larger than `size`.
    pub fn new(entries: &Observed, size: f64) -> Self {
        let ((rows, columns), unit) = (entries.shape(), vector::power_of_two(size));
        let bands = parallel::even_ranges(rows, rows.div_ceil(TILE.0));
        let strips = parallel::in_multiples(&parallel::even_ranges(columns, columns.div_ceil(TILE.1)), SUMS);
        let tile = |band: &Range<usize>, strip: &Range<usize>| {
            let mut values = vec![f32::NAN; (band.len() * strip.len()).next_multiple_of(SUMS)];
            for (row, cells) in band.clone().zip(values.chunks_mut(strip.len())) {
                let (within, scale) = (entries.row_within(row, strip), unit.recip());
                for (&column, value) in entries.columns()[within.clone()].iter().zip(&entries.values()[within]) {
                    cells[column as usize - strip.start] = (value * scale) as f32;
                }
            }
            Tile { errors: values.clone(), values }
        };
        let tiles = parallel::map(bands.clone(), |band| strips.iter().map(|strip| tile(&band, strip)).collect());
        Self { bands, strips, tiles, unit }
    }

    /// Makes it the residual of `matrix`. Returns the most that any cell changed by, and the sum of the squares that
    /// are within `threshold`.
    pub fn update(&mut self, matrix: &LowRank, threshold: f64) -> (f64, f64) {
        let (left, right) = (in_single(&matrix.scaled_left(), self.unit.recip()), in_single(matrix.right(), 1.0));
        let (strips, threshold) = (&self.strips, (threshold / self.unit) as f32);
        let of_bands = parallel::map(self.bands.iter().zip(&mut self.tiles).collect(), |(band, tiles)| {
            let (mut fitted, mut furthest, mut squares) = (Vec::new(), 0.0f32, 0.0);
            for (strip, tile) in strips.iter().zip(tiles) {
                fitted.resize(tile.values.len(), 0.0);
                let cells =
                    MatMut::from_row_major_slice_mut(&mut fitted[..band.len() * strip.len()], band.len(), strip.len());
                matmul(cells, Accum::Replace, rows_of(&left, band), rows_of(&right, strip).transpose(), 1.0, Par::Seq);
                let (moves, sums) = vector::widely(
                    #[inline(always)]
                    || tile.subtract(&fitted, threshold),
                );
                furthest = moves.into_iter().fold(furthest, f32::max);
                squares += sums.into_iter().map(f64::from).sum::<f64>();
            }
            (furthest, squares)
        });
        let furthest = of_bands.iter().map(|band| band.0).fold(0.0, f32::max);
        (f64::from(furthest) * self.unit, of_bands.iter().map(|band| band.1).sum::<f64>() * self.unit * self.unit)
    }

    /// The residual in one cell, which is NaN in a gap. Panics if there is no such cell.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        let band = self.bands.partition_point(|band| band.end <= row);
        let strip = self.strips.partition_point(|strip| strip.end <= column);
        let at = (row - self.bands[band].start) * self.strips[strip].len() + column - self.strips[strip].start;
        f64::from(self.tiles[band][strip].errors[at]) * self.unit
    }

    /// The matrix of the residuals that are within `threshold`, with zeros elsewhere.
    pub fn within(&self, threshold: f64) -> impl Operator + '_ {
        Within { residual: self, threshold: (threshold / self.unit) as f32 }
    }
}

impl Tile {
    /// Returns the lanes of the largest change, and of the squares within the threshold. A NaN is in neither.
    #[inline(always)]
    fn subtract(&mut self, fitted: &[f32], threshold: f32) -> ([f32; SUMS], [f32; SUMS]) {
        let (mut moves, mut squares) = ([0.0; SUMS], [0.0; SUMS]);
        let cells = self.values.as_chunks::<SUMS>().0.iter().zip(fitted.as_chunks::<SUMS>().0);
        for (errors, (values, fitted)) in self.errors.as_chunks_mut::<SUMS>().0.iter_mut().zip(cells) {
            let mut new = [0.0; SUMS];
            for lane in 0..SUMS {
                new[lane] = values[lane] - fitted[lane];
                let moved = (new[lane] - errors[lane]).abs();
                moves[lane] = if moved > moves[lane] { moved } else { moves[lane] };
                squares[lane] += inlier(new[lane], threshold).powi(2);
            }
            *errors = new;
        }
        (moves, squares)
    }
}

#[inline(always)]
fn inlier(error: f32, threshold: f32) -> f32 {
    if error.abs() <= threshold { error } else { 0.0 }
}

struct Within<'a> {
    residual: &'a DenseResidual,
    threshold: f32,
}

impl Within<'_> {
    /// Each range of the output's rows is one task, which goes through its tiles in order.
    fn add(&self, is_transposed: bool, scale: f64, input: &Block, output: &mut Block) {
        let DenseResidual { bands, strips, tiles, unit } = self.residual;
        let (outer, inner) = if is_transposed { (strips, bands) } else { (bands, strips) };
        let size = vector::power_of_two(vector::largest(input.padded()));
        let (width, stride, input) = (input.width(), output.stride(), in_single(input, size.recip()));
        let pieces = parallel::with_pieces(outer.clone(), output.lines_mut(), |lines| lines.len() * stride);
        parallel::map(pieces.into_iter().enumerate().collect(), |(own, (lines, output))| {
            let (mut kept, mut sums) = (Vec::new(), Mat::<f32>::zeros(lines.len(), width));
            for (other, others) in inner.iter().enumerate() {
                let (band, strip) = if is_transposed { (other, own) } else { (own, other) };
                let (height, length) = (bands[band].len(), strips[strip].len());
                kept.resize(height * length, 0.0);
                let pairs = kept.iter_mut().zip(&tiles[band][strip].errors);
                vector::widely(
                    #[inline(always)]
                    || pairs.for_each(|(kept, &error)| *kept = inlier(error, self.threshold)),
                );
                let cells = MatRef::from_row_major_slice(&kept, height, length);
                let cells = if is_transposed { cells.transpose() } else { cells };
                matmul(&mut sums, Accum::Add, cells, rows_of(&input, others), 1.0, Par::Seq);
            }
            let rows = bytemuck::cast_slice_mut::<_, f64>(output).chunks_mut((stride * Block::LANES).max(1));
            for (row, sums) in rows.zip(sums.row_iter()) {
                row.iter_mut()
                    .zip(sums.iter())
                    .for_each(|(value, &sum)| *value += scale * unit * size * f64::from(sum));
            }
        });
    }
}

impl Operator for Within<'_> {
    fn shape(&self) -> (usize, usize) {
        let end = |ranges: &[Range<usize>]| ranges.last().map_or(0, |last| last.end);
        (end(&self.residual.bands), end(&self.residual.strips))
    }

    fn add_product(&self, scale: f64, input: &Block, output: &mut Block) {
        self.add(false, scale, input, output);
    }

    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block) {
        self.add(true, scale, input, output);
    }
}

/// Row-major numbers, and their width.
type Rows = (Vec<f32>, usize);

fn in_single(block: &Block, scale: f64) -> Rows {
    let mut numbers = Vec::with_capacity(block.rows() * block.width());
    (0..block.rows()).for_each(|row| numbers.extend(block.row(row).iter().map(|value| (scale * value) as f32)));
    (numbers, block.width())
}

fn rows_of<'a>((numbers, width): &'a Rows, rows: &Range<usize>) -> MatRef<'a, f32> {
    MatRef::from_row_major_slice(&numbers[rows.start * width..rows.end * width], rows.len(), *width)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Random, Sparse};

    #[test]
    fn it_agrees_with_the_sparse_residual_in_double_precision() {
        let random = &mut Random::new(1, "test");
        let cells =
            Mat::from_fn(150, 1100, |_, _| if random.uniform() < 0.1 { f64::NAN } else { 1e9 * random.normal() });
        let entries = Observed::from_dense(cells.as_ref()).unwrap();
        let mut residual = DenseResidual::new(&entries, 5e9);
        let mut before = entries.values().to_vec();
        for rank in [3, 0] {
            let factors = [150, 1100].map(|rows| Block::gaussian(rows, rank, random));
            let matrix = LowRank::from_factors(&factors[0], &factors[1]).unwrap().scaled(1e8);
            let (furthest, squares) = residual.update(&matrix, 1.5e9);
            let errors = entries.residual(&matrix);
            assert!((furthest / vector::max_pairs(&errors, &before, |a, b| (a - b).abs()) - 1.0).abs() < 1e-5);
            assert!(
                entries
                    .iter()
                    .zip(&errors)
                    .all(|((row, column, _), error)| (residual.get(row, column) - error).abs() < 1e3)
            );

            // A residual at the very threshold may fall on either side of it.
            let kept: Vec<f64> = entries.iter().map(|(row, column, _)| residual.get(row, column)).collect();
            let kept = vector::map(&kept, |error| if error.abs() <= 1.5e9 { error } else { 0.0 });
            assert!((squares / vector::dot(&kept, &kept) - 1.0).abs() < 1e-5);
            let (sparse, dense) = (Sparse::new(&entries, kept), residual.within(1.5e9));
            let [wide, tall] = [1100, 150].map(|rows| Block::gaussian(rows, 11, random));
            for (ours, theirs) in [
                (dense.product(&wide), sparse.product(&wide)),
                (dense.transposed_product(&tall), sparse.transposed_product(&tall)),
            ] {
                assert!((ours.view() - theirs.view()).norm_l2() < 1e-5 * theirs.norm());
            }
            before = errors;
        }
    }
}
