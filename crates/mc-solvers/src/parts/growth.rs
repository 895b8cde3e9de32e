//! Raising a rank by the directions that stand out of the residual.

use super::Iterate;
use mc_linalg::internal::vector;
use mc_linalg::{Block, LowRank, Observed, Operator, Random, Result, Sparse, partial_svd, subspace_svd};

/// A singular value stands out if it is this many times the largest that noise would have.
const MARGIN: f64 = 1.06;
const FIRST_WIDTH: usize = 16;
const ROUGH_ITERATIONS: usize = 4;

/// The residual's leading directions, in the matrix's own scale of rows and columns.
pub(crate) struct Directions {
    left: Block,
    right: Block,
    /// How many of them noise would not explain.
    pub(crate) outstanding: usize,
    /// How many of those are nearer to the first than to the noise. With few entries, the rest may be its echoes.
    pub(crate) clear: usize,
}

impl Directions {
    /// Finds at least `wanted` directions, and up to `most` if they all stand out.
    ///
    /// Rows and columns are first scaled to like norms. Otherwise, on sparse data, the leading singular vectors only
    /// point at the heaviest row.
    pub(crate) fn of(data: &Observed, residual: &[f64], wanted: usize, most: usize, seed: u64) -> Result<Self> {
        let (rows, columns) = data.shape();
        let (mut row_sizes, mut column_sizes) = (vec![0.0; rows], vec![0.0; columns]);
        for (row, size) in row_sizes.iter_mut().enumerate() {
            let (entries, errors) = (&data.columns()[data.row_range(row)], &residual[data.row_range(row)]);
            entries.iter().zip(errors).for_each(|(&column, error)| column_sizes[column as usize] += error * error);
            *size = vector::dot(errors, errors);
        }
        let [row_scales, column_scales] = [row_sizes, column_sizes].map(|sizes| {
            let damping = 0.2 * sizes.iter().sum::<f64>() / sizes.len() as f64 + 1e-250;
            sizes.iter().map(|size| (size + damping).sqrt().recip()).collect::<Vec<f64>>()
        });
        let mut evened = vec![0.0; residual.len()];
        data.update_rows(&mut evened, |row, evened| {
            let entries = data.columns()[data.row_range(row)].iter().zip(&residual[data.row_range(row)]);
            for (evened, (&column, error)) in evened.iter_mut().zip(entries) {
                *evened = error * row_scales[row] * column_scales[column as usize];
            }
        });

        // On a small matrix this bound passes the whole norm, and only an outsized share of that can stand out.
        let edge = vector::norm(&evened)
            * (MARGIN * ((rows as f64).sqrt().recip() + (columns as f64).sqrt().recip())).min(0.7);
        let mut width = if wanted > 0 { wanted } else { FIRST_WIDTH }.min(most);
        loop {
            let (matrix, mut random) = (Sparse::new(data, &evened), Random::new(seed, "directions"));
            let svd = match wanted {
                0 => partial_svd(&matrix, width, 0.05, seed)?,
                // A known number of directions is only a start, and need not be told from the noise.
                _ => {
                    let start =
                        Block::gaussian(columns, width.next_multiple_of(Block::LANES).min(columns), &mut random);
                    subspace_svd(&matrix, &start, ROUGH_ITERATIONS)?.truncated(width)
                }
            };
            let above = |level: f64| svd.singular_values().iter().take_while(|&&value| value > level).count();
            let (outstanding, clear) = (above(edge), above(edge.max(f64::midpoint(edge, svd.singular_value(0)))));
            if outstanding < width || width == most || wanted > 0 {
                let unscaled = |vectors: &Block, scales: &[f64]| {
                    Block::from_fn(scales.len(), svd.rank(), |row, at| vectors.row(row)[at] / scales[row])
                };
                return Ok(Self {
                    left: unscaled(svd.left(), &row_scales),
                    right: unscaled(svd.right(), &column_scales),
                    outstanding,
                    clear,
                });
            }
            width = (2 * width).min(most);
        }
    }

    /// `current` plus the first `count` directions, each at the size that would fit the residual if it stood alone.
    pub(crate) fn added_to(&self, data: &Observed, current: &Iterate, count: usize) -> Result<LowRank> {
        let count = count.min(self.left.width());
        let (left, right) = (self.left.columns(0..count), self.right.columns(0..count));
        let squared = |block: &Block| Block::from_fn(block.rows(), count, |row, at| block.row(row)[at].powi(2));
        let pulls = left.inner(&Sparse::new(data, &current.residual).product(&right));
        let masses = squared(&left).inner(&data.ones().product(&squared(&right)));
        let sizes: Vec<f64> = (0..count)
            .map(|at| if masses[(at, at)] > 0.0 { pulls[(at, at)] / masses[(at, at)] } else { 0.0 })
            .collect();
        LowRank::from_factors(
            &current.matrix.scaled_left().beside(&left.scaled(&sizes)),
            &current.matrix.right().beside(&right),
        )
    }
}
