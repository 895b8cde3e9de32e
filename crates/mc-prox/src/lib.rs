//! Penalties that favour sparsity or low rank, and their proximal operators on numbers and on matrices.
//!
//! ```
//! use mc_prox::{LogSum, Mat, Penalty, gsvt};
//!
//! let penalty = LogSum::new(1.0)?;
//! assert_eq!(penalty.prox(0.4, 0.5, 1.0), 0.0); // under the threshold
//! assert!(penalty.prox(-10.0, 0.5, 1.0) < -9.9); // hardly shrunk
//!
//! let matrix = Mat::from_fn(2, 2, |row, column| [[10.0, 0.0], [0.0, 0.4]][row][column]);
//! assert_eq!(gsvt(matrix.as_ref(), &penalty, 0.5, 1.0)?.rank(), 1);
//! # Ok::<(), mc_prox::Error>(())
//! ```
//!
//! A [`Penalty`] acts on one number, and a [`SpectralPenalty`] on the singular values of a matrix. Every `Penalty` is
//! also a `SpectralPenalty`.

mod gsvt;
mod kind;
mod penalties;
mod penalty;

pub use gsvt::{Thresholded, approximate_gsvt, gsvt};
pub use kind::PenaltyKind;
pub use mc_linalg::{self as linalg, Error, LowRank, Mat, MatRef, Result};
pub use penalties::{
    CappedL1, Firm, Hard, LogSum, Logarithm, Lq, Mcp, Nuclear, Scad, TruncatedNuclear, WeightedNuclear,
};
pub use penalty::{Penalty, SpectralPenalty};
