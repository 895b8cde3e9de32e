//! What a low-rank matrix leaves of nearly dense entries, in single precision and without indices.

use crate::grouped::GROUP;
use crate::kernels::{DenseBand, Line, SINGLES};
use crate::singles::Singles;
use crate::{Block, LowRank, Observed, Operator, parallel, vector};
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Arch;
use std::ops::Range;

/// A band has at most this many rows, so that their factors and a line of each stay in the first cache.
const MOST_ROWS: usize = 64;
/// A task of the transposed product has this many columns.
const STRIP: usize = 32 * SINGLES;

/// The entries and their residual, in 8 bytes a cell.
#[derive(Debug)]
pub struct DenseResidual {
    /// All but the last have the same number of rows.
    bands: Vec<DenseBand>,
    shape: (usize, usize),
    /// The values were divided by this power of two.
    unit: f64,
    arch: Arch,
}

impl DenseResidual {
    /// The residual of the zero matrix. No value is much larger than `size`.
    pub fn new(entries: &Observed, size: f64) -> Self {
        let ((rows, columns), unit) = (entries.shape(), vector::power_of_two(size));
        let height = rows.div_ceil(rows.div_ceil(MOST_ROWS).max(1)).max(1).next_multiple_of(GROUP);
        let scale = unit.recip();
        let cells = |row: usize| entries.row(row).map(move |(column, value)| (column, (value * scale) as f32));
        let bands = parallel::map(ranges_of(height, rows), |rows| DenseBand::new(rows, columns, cells));
        Self { bands, shape: (rows, columns), unit, arch: Arch::new() }
    }

    /// Makes it the residual of `matrix`. Returns the most that any cell changed by, and the sum of the squares that
    /// are within `threshold`.
    pub fn update(&mut self, matrix: &LowRank, threshold: f64) -> (f64, f64) {
        let (unit, arch, rank) = (self.unit, self.arch, matrix.rank());
        let left = Singles::of_block(&matrix.scaled_left(), |_| unit.recip());
        let mut right = vec![Line::ZERO; self.shape.1.div_ceil(SINGLES) * rank];
        for column in 0..self.shape.1 {
            let lines = &mut cast_slice_mut::<_, [f32; SINGLES]>(&mut right)[column / SINGLES * rank..];
            lines
                .iter_mut()
                .zip(matrix.right().row(column))
                .for_each(|(line, &factor)| line[column % SINGLES] = factor as f32);
        }
        let subtract = |band: &mut DenseBand| band.subtract(arch, &left, &right, (threshold / unit) as f32);
        let of_bands = parallel::map(self.bands.iter_mut().collect(), subtract);
        let furthest = of_bands.iter().map(|band| band.0).fold(0.0, f32::max);
        (f64::from(furthest) * unit, of_bands.iter().map(|band| band.1).sum::<f64>() * unit * unit)
    }

    /// The residual in one cell, which is NaN in a gap. Panics if there is no such cell.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        f64::from(self.bands[row / self.bands[0].rows.len()].error(row, column)) * self.unit
    }

    /// For each row, the columns whose residuals are beyond `threshold`.
    pub fn beyond(&self, threshold: f64) -> Vec<Vec<u32>> {
        let of_bands = parallel::map(self.bands.iter().collect(), |band| band.beyond((threshold / self.unit) as f32));
        of_bands.into_iter().flatten().collect()
    }

    /// The matrix of the residuals that are within `threshold`, with zeros elsewhere.
    pub fn within(&self, threshold: f64) -> impl Operator + '_ {
        Within { residual: self, threshold: (threshold / self.unit) as f32 }
    }
}

/// Cuts `0..end` into ranges of this `length`, but for the last.
fn ranges_of(length: usize, end: usize) -> Vec<Range<usize>> {
    (0..end).step_by(length).map(|start| start..end.min(start + length)).collect()
}

struct Within<'a> {
    residual: &'a DenseResidual,
    threshold: f32,
}

impl Within<'_> {
    /// `input` in single precision, and what a product with it must be multiplied by.
    fn in_single(&self, input: &Block) -> (Singles, f64) {
        let size = vector::power_of_two(vector::largest(input.padded()));
        (Singles::of_block(input, |_| size.recip()), size * self.residual.unit)
    }
}

impl Operator for Within<'_> {
    fn shape(&self) -> (usize, usize) {
        self.residual.shape
    }

    fn add_product(&self, scale: f64, input: &Block, output: &mut Block) {
        let (DenseResidual { bands, arch, .. }, (input, unit)) = (self.residual, self.in_single(input));
        let products = parallel::map(bands.iter().collect(), |band| band.product(*arch, self.threshold, &input));
        let height = bands[0].rows.len();
        output.update_rows(input.width(), |row, values| {
            let sums: &[f32] = cast_slice(&products[row / height][row % height * input.stride()..]);
            values.iter_mut().zip(sums).for_each(|(value, &sum)| *value += scale * unit * f64::from(sum));
        });
    }

    /// Each strip of columns is one task, which goes through the bands in order.
    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block) {
        let (DenseResidual { bands, arch, shape, .. }, (input, unit)) = (self.residual, self.in_single(input));
        let width = input.width().next_multiple_of(GROUP);
        let strips = parallel::map(ranges_of(STRIP / SINGLES, shape.1.div_ceil(SINGLES)), |panels| {
            let mut sums = vec![Line::ZERO; panels.len() * width];
            bands.iter().for_each(|band| band.add_transposed(*arch, self.threshold, &input, panels.clone(), &mut sums));
            sums
        });
        output.update_rows(input.width(), |column, values| {
            let sums: &[[f32; SINGLES]] = cast_slice(&strips[column / STRIP][column % STRIP / SINGLES * width..]);
            for (value, sums) in values.iter_mut().zip(sums) {
                *value += scale * unit * f64::from(sums[column % SINGLES]);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::tests::instruction_sets;
    use crate::{Mat, Random, Sparse};

    #[test]
    fn it_agrees_with_the_sparse_residual_in_double_precision() {
        for arch in instruction_sets() {
            [0, 3, 11, 20].into_iter().for_each(|width| compare(arch, width));
        }
    }

    fn compare(arch: Arch, width: usize) {
        let random = &mut Random::new(1, "test");
        let cells =
            Mat::from_fn(150, 1100, |_, _| if random.uniform() < 0.1 { f64::NAN } else { 1e9 * random.normal() });
        let entries = Observed::from_dense(cells.as_ref()).unwrap();
        let mut residual = DenseResidual { arch, ..DenseResidual::new(&entries, 5e9) };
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
            let [wide, tall] = [1100, 150].map(|rows| Block::gaussian(rows, width, random));
            for (ours, theirs) in [
                (dense.product(&wide), sparse.product(&wide)),
                (dense.transposed_product(&tall), sparse.transposed_product(&tall)),
            ] {
                assert!((ours.view() - theirs.view()).norm_l2() <= 1e-5 * theirs.norm());
            }
            let beyond = entries.iter().filter(|&(row, column, _)| residual.get(row, column).abs() > 1.5e9);
            let listed = residual.beyond(1.5e9).into_iter().enumerate();
            let listed = listed.flat_map(|(row, columns)| columns.into_iter().map(move |at| (row, at as usize)));
            assert!(listed.eq(beyond.map(|(row, column, _)| (row, column))));
            before = errors;
        }
    }
}
