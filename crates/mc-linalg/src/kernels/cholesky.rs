//! Small positive definite systems, factored several at once: one in each SIMD lane.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

/// A pivot is raised to this share of its diagonal entry, which keeps a singular system's solution finite.
const LEAST_PIVOT: f64 = 1e-13;

/// Where row `row` starts in a lower triangle that is packed row by row.
#[inline(always)]
pub(crate) const fn packed(row: usize) -> usize {
    row * (row + 1) / 2
}

/// A packed matrix and a right-hand side in each lane.
pub(super) struct Batch<S: Simd> {
    simd: S,
    size: usize,
    /// The triangle, then the right-hand side as one more row, so that factoring also substitutes forwards.
    cells: Vec<S::f64s>,
}

impl<S: Simd> Batch<S> {
    pub(super) const LANES: usize = size_of::<S::f64s>() / 8;

    #[inline(always)]
    pub(super) fn new(simd: S, size: usize) -> Self {
        Self { simd, size, cells: vec![simd.splat_f64s(0.0); packed(size) + size] }
    }

    /// Writes consecutive cells of one lane, from `start`.
    #[inline(always)]
    pub(super) fn put(&mut self, lane: usize, start: usize, values: &[f64]) {
        for (cell, &value) in self.cells[start..].iter_mut().zip(values) {
            cast_slice_mut(std::slice::from_mut(cell))[lane] = value;
        }
    }

    /// Reads consecutive cells of one lane, from `start`.
    #[inline(always)]
    pub(super) fn take(&self, lane: usize, start: usize, values: &mut [f64]) {
        for (cell, value) in self.cells[start..].iter().zip(values) {
            *value = cast_slice(std::slice::from_ref(cell))[lane];
        }
    }

    #[inline(always)]
    pub(super) fn add_to_diagonal(&mut self, ridge: &[f64]) {
        for (row, &ridge) in ridge.iter().enumerate() {
            let cell = &mut self.cells[packed(row) + row];
            *cell = self.simd.add_f64s(*cell, self.simd.splat_f64s(ridge));
        }
    }

    /// Leaves the Cholesky factor `L` with its diagonal inverted, and `L^-1 b` for the right-hand side.
    ///
    /// It goes column by column and takes the rows below in pairs, which gives independent chains of additions.
    #[inline(always)]
    fn factor(&mut self) {
        let (simd, size) = (self.simd, self.size);
        for column in 0..size {
            let (above, mut below) = self.cells.split_at_mut(packed(column + 1));
            let (own, diagonal) = above[packed(column)..].split_at_mut(column);
            let mut pivot = diagonal[0];
            for &entry in own.iter() {
                pivot = simd.negate_mul_add_e_f64s(entry, entry, pivot);
            }
            let least = simd.mul_add_e_f64s(diagonal[0], simd.splat_f64s(LEAST_PIVOT), simd.splat_f64s(1e-200));
            let inverse = simd.div_f64s(simd.splat_f64s(1.0), simd.sqrt_f64s(simd.max_f64s(pivot, least)));
            diagonal[0] = inverse;

            let mut row = column + 1;
            while row <= size {
                let (first, rest) = below.split_at_mut((row + 1).min(size));
                let (second, rest) = rest.split_at_mut((row + 2).min(size).min(rest.len()));
                if second.is_empty() {
                    let mut sum = first[column];
                    for (&a, &own) in first.iter().zip(own.iter()) {
                        sum = simd.negate_mul_add_e_f64s(a, own, sum);
                    }
                    first[column] = simd.mul_f64s(sum, inverse);
                } else {
                    let mut sums = (first[column], second[column]);
                    for ((&a, &b), &own) in first.iter().zip(second.iter()).zip(own.iter()) {
                        sums = (simd.negate_mul_add_e_f64s(a, own, sums.0), simd.negate_mul_add_e_f64s(b, own, sums.1));
                    }
                    (first[column], second[column]) = (simd.mul_f64s(sums.0, inverse), simd.mul_f64s(sums.1, inverse));
                }
                (below, row) = (rest, row + 2);
            }
        }
    }

    /// Replaces the right-hand side by the solution, and the matrix by its factor.
    #[inline(always)]
    pub(super) fn solve(&mut self) {
        self.factor();
        let (factor, solution) = self.cells.split_at_mut(packed(self.size));
        substitute_backwards(self.simd, factor, solution);
    }

    /// The packed triangle.
    #[inline(always)]
    pub(super) fn matrix(&self) -> &[S::f64s] {
        &self.cells[..packed(self.size)]
    }

    /// Replaces the right-hand side by the solution for a `factor` that an earlier [`solve`](Self::solve) left.
    #[inline(always)]
    pub(super) fn solve_with(&mut self, factor: &[S::f64s]) {
        let (simd, solution) = (self.simd, &mut self.cells[packed(self.size)..]);
        for row in 0..self.size {
            let mut rest = solution[row];
            for (&earlier, &entry) in solution[..row].iter().zip(&factor[packed(row)..]) {
                rest = simd.negate_mul_add_e_f64s(entry, earlier, rest);
            }
            solution[row] = simd.mul_f64s(rest, factor[packed(row) + row]);
        }
        substitute_backwards(simd, factor, solution);
    }

    /// Replaces the factor that [`solve`](Self::solve) left by the inverse of the matrix.
    #[inline(always)]
    pub(super) fn invert_factored(&mut self) {
        let simd = self.simd;
        // The factor's inverse, row by row: each is a combination of the rows above it.
        for row in 0..self.size {
            let (above, rest) = self.cells.split_at_mut(packed(row));
            let own = &mut rest[..=row];
            let scale = simd.neg_f64s(own[row]);
            for earlier in 0..row {
                let weight = simd.mul_f64s(own[earlier], scale);
                own[earlier] = simd.splat_f64s(0.0);
                for (sum, &entry) in own[..=earlier].iter_mut().zip(&above[packed(earlier)..]) {
                    *sum = simd.mul_add_e_f64s(weight, entry, *sum);
                }
            }
        }
        // Its transpose times itself. A row needs only itself and the rows below, so it can be overwritten.
        for row in 0..self.size {
            let (above, below) = self.cells.split_at_mut(packed(row + 1));
            let own = &mut above[packed(row)..];
            let scale = own[row];
            for entry in own.iter_mut() {
                *entry = simd.mul_f64s(*entry, scale);
            }
            for later in row + 1..self.size {
                let other = &below[packed(later) - packed(row + 1)..][..=row];
                for (sum, &entry) in own.iter_mut().zip(other) {
                    *sum = simd.mul_add_e_f64s(other[row], entry, *sum);
                }
            }
        }
    }
}

#[inline(always)]
fn substitute_backwards<S: Simd>(simd: S, factor: &[S::f64s], solution: &mut [S::f64s]) {
    for row in (0..solution.len()).rev() {
        let value = simd.mul_f64s(solution[row], factor[packed(row) + row]);
        solution[row] = value;
        for (earlier, &entry) in solution[..row].iter_mut().zip(&factor[packed(row)..]) {
            *earlier = simd.negate_mul_add_e_f64s(entry, value, *earlier);
        }
    }
}
