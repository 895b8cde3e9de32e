//! Cholesky factors of small matrices that rounding may have made singular.

use mc_linalg::Block;
use mc_linalg::internal::vector::dot;

/// A pivot is raised to this share of its diagonal entry, so that the factorisation cannot fail.
const LEAST_PIVOT: f64 = 1e-12;

/// The lower triangular `L` for which `L L'` is a given matrix.
#[derive(Debug, Clone)]
pub(super) struct Cholesky {
    lower: Block,
}

impl Cholesky {
    /// Factors a symmetric matrix with a positive diagonal, of which only the lower triangle is read.
    pub(super) fn of(mut matrix: Block) -> Self {
        let mut line = Vec::new();
        for row in 0..matrix.rows() {
            line.clear();
            for column in 0..row {
                let earlier = matrix.row(column);
                let left = matrix.row(row)[column] - dot(&line, &earlier[..column]);
                line.push(left / earlier[column]);
            }
            let diagonal = matrix.row(row)[row];
            line.push((diagonal - dot(&line, &line)).max(LEAST_PIVOT * diagonal).sqrt());
            matrix.row_mut(row)[..=row].copy_from_slice(&line);
        }
        Self { lower: matrix }
    }

    /// Multiplies `vector` by the inverse of `L`.
    pub(super) fn solve_lower(&self, vector: &mut [f64]) {
        for row in 0..vector.len() {
            let line = self.lower.row(row);
            vector[row] = (vector[row] - dot(&line[..row], &vector[..row])) / line[row];
        }
    }

    /// Multiplies `vector` by the inverse of `L'`.
    pub(super) fn solve_upper(&self, vector: &mut [f64]) {
        for row in (0..vector.len()).rev() {
            let line = self.lower.row(row);
            let solved = vector[row] / line[row];
            vector[row] = solved;
            for (value, entry) in vector[..row].iter_mut().zip(line) {
                *value -= solved * entry;
            }
        }
    }

    /// The inverse of `L'`. Its product with its own transpose is the inverse of the matrix.
    pub(super) fn inverse_root(&self) -> Block {
        let mut root = Block::identity(self.lower.rows());
        for row in 0..root.rows() {
            self.solve_lower(root.row_mut(row));
        }
        root
    }

    /// The inverse of the matrix.
    pub(super) fn inverse(&self) -> Block {
        let root = self.inverse_root();
        Block::from_fn(root.rows(), root.rows(), |one, other| dot(root.row(one), root.row(other)))
    }
}
