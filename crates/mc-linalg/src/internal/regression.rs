//! A small least-squares problem for each row of the entries.

use crate::kernels::{self, Line};
use crate::{Block, Observed};
use pulp::Arch;

/// The factored matrices of each row's normal equations, `F'F + diag(ridge)`.
#[derive(Debug, Clone, Default)]
pub struct Factored(Vec<Line>);

impl Factored {
    /// Solves each row's equations for the same row of `targets`, in `O(rows k^2)`. Panics if they do not fit.
    pub fn solve(&self, mut targets: Block) -> Block {
        kernels::resolve(Arch::new(), &self.0, &mut targets);
        targets
    }
}

/// For each row, the `x` that minimises `sum (value - x . factors[column])^2 + sum ridge x^2` over its entries: half a
/// sweep of alternating least squares, in `O(entries k^2 + rows k^3)`. The equations are kept in `factored`, if that
/// is given. Panics if the factors or the ridge do not fit.
pub fn regress_rows(entries: &Observed, factors: &Block, ridge: &[f64], factored: Option<&mut Factored>) -> Block {
    kernels::regress(Arch::new(), entries, factors, ridge, factored.map(|factored| &mut factored.0))
}
