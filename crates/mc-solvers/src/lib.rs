//! Solvers for low-rank matrix completion.
//!
//! ```
//! use mc_solvers::{Fancl, LogSum, Observed, Solver};
//!
//! // A multiplication table, with a third of it missing.
//! let cells = (0..20).flat_map(|row| (0..20).map(move |column| (row, column)));
//! let known = cells.filter(|(row, column)| (row * row + column * 7 + row * column) % 3 != 0 || row == column);
//! let observed = Observed::from_triplets((20, 20), known.map(|(i, j)| (i, j, ((i + 1) * (j + 1)) as f64)))?;
//!
//! let fit = Fancl::accelerated(LogSum::new(1.0)?, 1.0).solve(&observed)?;
//! assert!(fit.status.converged());
//! assert!((fit.matrix.get(6, 9) - 70.0).abs() < 0.1);
//! # Ok::<(), mc_solvers::Error>(())
//! ```
//!
//! A solver is a value that holds its settings. [`Solver::solve`] runs it, and [`Solver::solve_with`] takes a [`Run`]
//! too: limits, a warm start and a callback. `Err` is for bad input or settings. A run that started returns a
//! [`Fit`], whose [`Status`] says how it ended.

mod als;
mod alternating;
pub mod baselines;
mod covariance;
mod driver;
mod fancl;
mod forward_backward;
mod frsi;
mod gauss_newton;
mod ifbmc;
mod loss;
mod mixture;
mod parts;
mod pgd;
mod ranker;
mod robust;
#[doc(hidden)]
pub mod series;
mod shrunk_als;
mod soft_impute;
mod two_phase;
mod variational;

pub use als::Als;
pub use alternating::Alternating;
pub use covariance::{Conditional, Covariance, Gaussian};
pub use driver::{Fit, Limits, Progress, Record, Run, Solver, Status};
pub use fancl::Fancl;
pub use forward_backward::ForwardBackward;
pub use frsi::Frsi;
pub use gauss_newton::GaussNewton;
pub use ifbmc::Ifbmc;
pub use loss::{Huber, Loss, Measurements, Weighted};
pub use mc_linalg::{self as linalg, Error, LowRank, Mat, MatRef, Observed, Result};
pub use mc_prox::{
    CappedL1, Firm, Hard, LogSum, Logarithm, Lq, Mcp, Nuclear, Penalty, PenaltyKind, Scad, SpectralPenalty,
    TruncatedNuclear, WeightedNuclear,
};
#[doc(hidden)]
pub use mixture::steps as mixture_steps;
pub use mixture::{GaussianMixture, Mixture};
pub use parts::Svd;
pub use pgd::Pgd;
#[doc(hidden)]
pub use ranker::steps as ranker_steps;
pub use ranker::{Ranker, Ranking};
pub use robust::{AutoRobustPca, RobustPca, RobustSolver, Separation};
pub use shrunk_als::ShrunkAls;
pub use soft_impute::SoftImpute;
pub use two_phase::TwoPhase;
#[doc(hidden)]
pub use variational::steps as variational_steps;
pub use variational::{Marginals, Posterior, Variational};
