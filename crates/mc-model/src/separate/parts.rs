//! What robust PCA gives.

use crate::options::parameters::Parameters;
use crate::options::solver_kind::SolverKind;
use crate::transform::Transform;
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
        let value = scaled * self.transform.column_scales[column] + self.transform.column_offsets[column];
        Ok(value.clamp(self.bounds.0, self.bounds.1))
    }
}
