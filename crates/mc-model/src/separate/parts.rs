//! What robust PCA gives.

use crate::options::parameters::Parameters;
use crate::options::solver_kind::SolverKind;
use crate::transform::Transform;
use mc_linalg::internal::vector;
use mc_linalg::{Error, LowRank, Observed, Result};
use mc_solvers::{Record, Status};

/// A matrix parted into a low-rank one and outliers. What is left over is noise.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Parts {
    /// The outliers: the entries of the sparse part that are not zero.
    pub sparse: Observed,
    /// The solver, which is [`SolverKind::Auto`] for [`AutoRobustPca`](mc_solvers::AutoRobustPca).
    pub solver: SolverKind,
    /// How its run ended.
    pub status: Status,
    /// What it was told of the low-rank part.
    pub parameters: Parameters,
    /// What it was told of the sparse part.
    pub sparse_parameters: Parameters,
    /// A record of each of its steps.
    pub history: Vec<Record>,
    pub(super) matrix: LowRank,
    pub(super) transform: Transform,
    pub(super) bounds: (f64, f64),
}

impl Parts {
    /// The rank of the low-rank part.
    pub fn rank(&self) -> usize {
        self.matrix.rank()
    }

    /// The singular values of the low-rank part, as the solver saw it.
    pub fn singular_values(&self) -> &[f64] {
        self.matrix.singular_values()
    }

    /// One cell of the low-rank part, or an error if it is outside the matrix.
    pub fn low_rank(&self, row: usize, column: usize) -> Result<f64, Error> {
        let scaled = self.matrix.checked_get(row, column)?;
        Ok(self.in_own_units(column, scaled))
    }

    /// A whole row of the low-rank part, in far less time than its cells one by one. Panics if there is no such row.
    #[doc(hidden)]
    pub fn low_rank_row(&self, row: usize) -> Vec<f64> {
        let own = vector::map_pairs(self.matrix.left().row(row), self.singular_values(), |u, s| u * s);
        let cell = |column: usize| self.in_own_units(column, vector::dot(&own, self.matrix.right().row(column)));
        (0..self.matrix.shape().1).map(cell).collect()
    }

    fn in_own_units(&self, column: usize, scaled: f64) -> f64 {
        let value = scaled * self.transform.column_scales[column] + self.transform.column_offsets[column];
        value.clamp(self.bounds.0, self.bounds.1)
    }
}
