//! Finding the singular values that survive a threshold, when their number is not known.

use super::ensure_room_for_factors;
use crate::Loss;
use crate::driver::Problem;
use mc_linalg::internal::{check, dense};
use mc_linalg::{Block, LowRank, Operator, Random, Result, inde_span, partial_svd, subspace_svd};
use serde::{Deserialize, Serialize};

/// Directions kept beyond the rank. They let it grow, and a value under the threshold shows that none was missed.
const SPARE: usize = 2;
/// The fewest power iterations from a start that is all random.
const COLD_ITERATIONS: usize = 3;
/// A unit vector with less than this length outside a span adds no direction to it, as in the code of Yao et al.
const LEAST_NEW_PART: f64 = 1e-3;

/// How a proximal step gets its singular values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Svd {
    /// This many iterations of the power method, from the previous step's vectors. It is inexact, and the fastest.
    Power(usize),
    /// Block Lanczos, to a residual of `1e-9`, asking for more values until one is under the threshold.
    Lanczos,
    /// A full SVD of the dense matrix, in `O(m n min(m, n))` time and `O(m n)` memory, which is checked first.
    Full,
    /// This many iterations of the power method, from the span of the last two results' right vectors: the warm start
    /// of Yao et al. It has no spare directions, so the rank at most doubles in a step, and a direction that is missed
    /// when the iterates settle stays missed. Prefer [`Power`](Self::Power), except to follow that paper.
    PowerFromLastTwo(usize),
}

/// The leading right singular vectors of a matrix that changes a little from step to step.
pub(crate) struct Subspace {
    method: Svd,
    /// Results are cut to this rank.
    pub(crate) max_rank: usize,
    /// Each step looks at enough directions for this rank, whatever the last one found.
    min_rank: usize,
    shape: (usize, usize),
    vectors: Block,
    /// The right vectors of the last result, if the method starts from the last two.
    last_result: Block,
    /// The number of directions that the next step looks at, and that the last one did.
    next_width: usize,
    width: usize,
    incomplete: bool,
    random: Random,
}

impl Subspace {
    pub(crate) fn new<L: Loss>(problem: &Problem<'_, L>, method: Svd) -> Result<Self> {
        let has_no_iterations = matches!(method, Svd::Power(0) | Svd::PowerFromLastTwo(0));
        check::that("the number of power iterations", 0, !has_no_iterations, "1 or more")?;
        let start = problem.start();
        let mut subspace = Self {
            method,
            max_rank: problem.max_rank,
            min_rank: 0,
            shape: start.shape(),
            vectors: start.right().clone(),
            last_result: start.right().clone(),
            next_width: 0,
            width: 0,
            incomplete: false,
            random: Random::new(problem.seed, "subspace"),
        };
        subspace.expect_rank(start.rank());
        Ok(subspace)
    }

    /// Makes every step look at the first `rank + 1` values at least.
    pub(crate) fn look_for(&mut self, rank: usize) {
        self.min_rank = rank;
        self.expect_rank(rank.max(self.next_width.saturating_sub(Block::LANES)));
    }

    /// Makes the next step wide enough for this rank. Whole SIMD vectors cost no more than partial ones.
    fn expect_rank(&mut self, rank: usize) {
        let rank = rank.max(self.min_rank);
        let wanted = match self.method {
            // The paper starts from two random vectors.
            Svd::PowerFromLastTwo(_) if self.vectors.width() == 0 => (self.min_rank + 1).max(2),
            Svd::PowerFromLastTwo(_) => self.vectors.width().max(self.min_rank + 1),
            _ => (rank + SPARE + rank / 16).min(self.max_rank + 1).next_multiple_of(Block::LANES),
        };
        self.next_width = wanted.min(self.shape.0).min(self.shape.1);
    }

    /// `matrix` with its singular values changed by `shrink`, which must keep them sorted.
    pub(crate) fn threshold(&mut self, matrix: &dyn Operator, mut shrink: impl FnMut(&mut [f64])) -> Result<LowRank> {
        // Each round but the last widens the search, which the matrix's shape bounds.
        loop {
            let svd = self.decompose(matrix)?;
            let mut spectrum = svd.singular_values().to_vec();
            shrink(&mut spectrum);
            spectrum.truncate(self.max_rank);
            let result = svd.with_singular_values(&spectrum);

            let rank = result.rank();
            if let Svd::PowerFromLastTwo(_) = self.method {
                // A result of rank 0 passes on its best direction, or no later one could leave zero.
                let latest = svd.right().columns(0..rank.max(1).min(svd.rank()));
                self.vectors = joint_span(&latest, &self.last_result);
                self.last_result = latest;
                self.expect_rank(rank);
                return Ok(result);
            }
            self.incomplete = rank == self.width && rank < self.max_rank;
            self.expect_rank(if self.incomplete { rank + rank / 2 } else { rank });
            if let Svd::Power(_) = self.method {
                self.vectors = svd.right().columns(0..self.next_width.min(svd.rank()));
                return Ok(result);
            }
            if !self.incomplete {
                return Ok(result);
            }
        }
    }

    fn decompose(&mut self, matrix: &dyn Operator) -> Result<LowRank> {
        let ((rows, columns), width) = (self.shape, self.next_width);
        ensure_room_for_factors(self.shape, width)?;
        self.width = if self.method == Svd::Full { rows.min(columns) } else { width };
        match self.method {
            Svd::Full => dense::svd(matrix.to_dense()?.as_ref()),
            Svd::Lanczos => partial_svd(matrix, width, 1e-9, self.random.below(u64::MAX)),
            Svd::Power(iterations) | Svd::PowerFromLastTwo(iterations) => {
                let iterations = if self.vectors.width() == 0 { iterations.max(COLD_ITERATIONS) } else { iterations };
                if self.vectors.width() < width {
                    self.vectors =
                        self.vectors.beside(&Block::gaussian(columns, width - self.vectors.width(), &mut self.random));
                }
                subspace_svd(matrix, &self.vectors, iterations)
            }
        }
    }

    /// Whether every value that the last step looked at survived, so that more may be above the threshold.
    pub(crate) fn incomplete(&self) -> bool {
        self.incomplete
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }
}

/// An orthonormal basis of the orthonormal `latest`, and of those `earlier` unit vectors that add a direction to it.
fn joint_span(latest: &Block, earlier: &Block) -> Block {
    let overlap = latest.inner(earlier);
    let mut both = latest.clone();
    for column in 0..earlier.width() {
        if 1.0 - overlap.col(column).squared_norm_l2() > LEAST_NEW_PART.powi(2) {
            both = both.beside(&earlier.columns(column..column + 1));
        }
    }
    inde_span(&both)
}
