//! Small positive definite systems, factored several at once: one in each SIMD lane.

use super::real::Real;
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

/// The cells of an inverse that are summed together, in registers.
const TOGETHER: usize = 4;

/// Where row `row` starts in a lower triangle that is packed row by row.
#[inline(always)]
pub(crate) const fn packed(row: usize) -> usize {
    row * (row + 1) / 2
}

/// A packed matrix and a right-hand side in each lane.
pub(super) struct Batch<S: Simd, T: Real = f64> {
    simd: S,
    size: usize,
    /// The triangle, then the right-hand side as one more row, so that factoring also substitutes forwards.
    cells: Vec<T::Vector<S>>,
}

impl<S: Simd, T: Real> Batch<S, T> {
    pub(super) const LANES: usize = size_of::<T::Vector<S>>() / size_of::<T>();

    #[inline(always)]
    pub(super) fn new(simd: S, size: usize) -> Self {
        Self { simd, size, cells: vec![T::all(simd, 0.0); packed(size) + size] }
    }

    /// Writes consecutive cells of one lane, from `start`.
    #[inline(always)]
    pub(super) fn put(&mut self, lane: usize, start: usize, values: &[T]) {
        for (cell, &value) in self.cells[start..].iter_mut().zip(values) {
            cast_slice_mut(std::slice::from_mut(cell))[lane] = value;
        }
    }

    /// Reads consecutive cells of one lane, from `start`.
    #[inline(always)]
    pub(super) fn take(&self, lane: usize, start: usize, values: &mut [T]) {
        for (cell, value) in self.cells[start..].iter().zip(values) {
            *value = cast_slice(std::slice::from_ref(cell))[lane];
        }
    }

    #[inline(always)]
    pub(super) fn add_to_diagonal(&mut self, ridge: &[T]) {
        for (row, &ridge) in ridge.iter().enumerate() {
            let cell = &mut self.cells[packed(row) + row];
            *cell = T::add(self.simd, *cell, T::splat(self.simd, ridge));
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
                pivot = T::mul_sub(simd, entry, entry, pivot);
            }
            let least = T::mul_add(simd, diagonal[0], T::all(simd, T::LEAST_PIVOT.0), T::all(simd, T::LEAST_PIVOT.1));
            let inverse = T::div(simd, T::all(simd, 1.0), T::sqrt(simd, T::max(simd, pivot, least)));
            diagonal[0] = inverse;

            let mut row = column + 1;
            while row <= size {
                let (first, rest) = below.split_at_mut((row + 1).min(size));
                let (second, rest) = rest.split_at_mut((row + 2).min(size).min(rest.len()));
                if second.is_empty() {
                    let mut sum = first[column];
                    for (&a, &own) in first.iter().zip(own.iter()) {
                        sum = T::mul_sub(simd, a, own, sum);
                    }
                    first[column] = T::mul(simd, sum, inverse);
                } else {
                    let mut sums = (first[column], second[column]);
                    for ((&a, &b), &own) in first.iter().zip(second.iter()).zip(own.iter()) {
                        sums = (T::mul_sub(simd, a, own, sums.0), T::mul_sub(simd, b, own, sums.1));
                    }
                    (first[column], second[column]) = (T::mul(simd, sums.0, inverse), T::mul(simd, sums.1, inverse));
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
        substitute_backwards::<S, T>(self.simd, factor, solution);
    }

    /// The packed triangle.
    #[inline(always)]
    pub(super) fn matrix(&self) -> &[T::Vector<S>] {
        &self.cells[..packed(self.size)]
    }

    /// The right-hand side, or what has replaced it.
    #[inline(always)]
    pub(super) fn solution(&self) -> &[T::Vector<S>] {
        &self.cells[packed(self.size)..]
    }

    /// The packed triangle and the right-hand side, to write to.
    #[inline(always)]
    pub(super) fn system_mut(&mut self) -> [&mut [T::Vector<S>]; 2] {
        self.cells.split_at_mut(packed(self.size)).into()
    }

    /// Replaces the right-hand side by the solution for a `factor` that an earlier [`solve`](Self::solve) left.
    #[inline(always)]
    pub(super) fn solve_with(&mut self, factor: &[T::Vector<S>]) {
        let (simd, solution) = (self.simd, &mut self.cells[packed(self.size)..]);
        for row in 0..self.size {
            let mut rest = solution[row];
            for (&earlier, &entry) in solution[..row].iter().zip(&factor[packed(row)..]) {
                rest = T::mul_sub(simd, entry, earlier, rest);
            }
            solution[row] = T::mul(simd, rest, factor[packed(row) + row]);
        }
        substitute_backwards::<S, T>(simd, factor, solution);
    }

    /// Replaces the factor that [`solve`](Self::solve) left by the inverse of the matrix.
    #[inline(always)]
    pub(super) fn invert_factored(&mut self) {
        let (simd, size) = (self.simd, self.size);
        // The factor's inverse, row by row: each is a combination of the rows above it.
        for row in 0..size {
            let (above, rest) = self.cells.split_at_mut(packed(row));
            let own = &mut rest[..=row];
            let scale = T::sub(simd, T::all(simd, 0.0), own[row]);
            for first in (0..row).step_by(TOGETHER) {
                let mut sums = [T::all(simd, 0.0); TOGETHER];
                for earlier in first..row {
                    let cells = &above[packed(earlier) + first..packed(earlier + 1)];
                    add_scaled::<S, T>(simd, &mut sums, own[earlier], cells);
                }
                for (cell, sum) in own[first..row].iter_mut().zip(sums) {
                    *cell = T::mul(simd, scale, sum);
                }
            }
        }
        // Its transpose times itself. A row needs only itself and the rows below, so it can be overwritten.
        for row in 0..size {
            for first in (0..=row).step_by(TOGETHER) {
                let mut sums = [T::all(simd, 0.0); TOGETHER];
                for later in row..size {
                    // What lies past the row's end goes into sums that are not kept.
                    let cells = &self.cells[packed(later)..];
                    add_scaled::<S, T>(simd, &mut sums, cells[row], &cells[first..]);
                }
                for (cell, sum) in self.cells[packed(row) + first..packed(row + 1)].iter_mut().zip(sums) {
                    *cell = sum;
                }
            }
        }
    }
}

/// Adds `scale` times the first `cells` to the sums, as far as there are any.
#[inline(always)]
fn add_scaled<S: Simd, T: Real>(
    simd: S,
    sums: &mut [T::Vector<S>; TOGETHER],
    scale: T::Vector<S>,
    cells: &[T::Vector<S>],
) {
    for (at, sum) in sums.iter_mut().enumerate() {
        if let Some(&cell) = cells.get(at) {
            *sum = T::mul_add(simd, scale, cell, *sum);
        }
    }
}

#[inline(always)]
fn substitute_backwards<S: Simd, T: Real>(simd: S, factor: &[T::Vector<S>], solution: &mut [T::Vector<S>]) {
    for row in (0..solution.len()).rev() {
        let value = T::mul(simd, solution[row], factor[packed(row) + row]);
        solution[row] = value;
        for (earlier, &entry) in solution[..row].iter_mut().zip(&factor[packed(row)..]) {
            *earlier = T::mul_sub(simd, entry, value, *earlier);
        }
    }
}
