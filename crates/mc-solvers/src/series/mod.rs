//! Filling the gaps of a table whose rows are steps in time.
//!
//! A table is a [`Block`](mc_linalg::Block) with NaN in its gaps. [`is_ordered`] says whether these fillers are worth
//! trying, [`interpolate`] draws straight lines, and [`Autoregression`] is the model below.
//!
//! **Model.** A row of standardised columns is `x[t] = sum of A[l] x[t - l] over the lags l, plus e[t]`. The lags are 1
//! and 2, and up to six pairs of neighbours up to 400 that the autocorrelations suggest. At lags 1 and 2 every column
//! helps to predict every other; at the rest `A[l]` is diagonal. A prior draws each column's own coefficients towards
//! those of the other columns, and the remaining ones towards zero. The innovations `e[t]` have a full covariance, and
//! a weight for each row gives them heavy tails. Over 32 columns are split into groups of correlated ones, each with a
//! model of its own. A column that is constant or has under four known cells is interpolated.
//!
//! **Step.** Given the parameters and the weights, the gaps are jointly Gaussian. Their mean, or a draw if noise is
//! added to the right-hand side, solves a sparse linear system, by preconditioned conjugate gradients. Learning is
//! stochastic expectation-maximisation: a round draws the gaps, then regresses the filled table on its past. Variances
//! come from a few draws, pooled over gaps of one kind.
//!
//! **Stopping.** Learning takes ten rounds and refining two, and the last rounds are averaged. Roots that would make
//! the process explode are then shrunk. The solve for the means stops when the residual is 0.005 of a gap's conditional
//! deviation, or after 500 steps.
//!
//! **Cost.** A step of conjugate gradients takes about `5 n^2 + 28 n` multiplications for each row of a group of `n`
//! columns, and a round's regression about `120 n^2`. Learning sees at most 8192 rows. Filling works in parallel on
//! overlapping windows of about 4096, so its time is linear in the rows, and it holds little but its answer.
//!
//! ```
//! use mc_linalg::{Block, Random};
//! use mc_solvers::series::{Autoregression, is_ordered};
//!
//! // A wave that loses two whole periods, of which a straight line would know nothing.
//! let wave = |row: usize| (row as f64 * std::f64::consts::TAU / 12.0).sin();
//! let table = Block::from_fn(400, 1, |row, _| if (200..224).contains(&row) { f64::NAN } else { wave(row) });
//! assert!(is_ordered(&table));
//!
//! let random = &mut Random::new(0, "example");
//! let smoothed = Autoregression::learn(&table, random)?.smooth(&table, random)?;
//! assert!((smoothed.means.row(213)[0] - wave(213)).abs() < 0.05);
//! # Ok::<(), mc_solvers::Error>(())
//! ```

mod autoregression;
mod cholesky;
mod groups;
mod interpolation;
mod lags;
mod learning;
mod order;
mod preconditioner;
mod process;
mod regression;
mod scale;
mod stretches;
mod system;
mod variances;
mod weights;
mod window;

pub use autoregression::Autoregression;
pub use interpolation::{Smoothed, interpolate};
pub use order::is_ordered;
