//! Problems with a known answer, splits of real entries, and measures of error.
//!
//! ```
//! use mc_eval::{Synthetic, relative_error};
//!
//! let problem = Synthetic::new((200, 100), 3).with_density(0.2).with_noise(0.1).generate(7)?;
//! assert_eq!(problem.observed.len(), 4000);
//! assert!(relative_error(&problem.truth.truncated(2), &problem.truth)? > 0.3);
//! # Ok::<(), mc_eval::Error>(())
//! ```

mod lists;
mod metrics;
mod outliers;
mod sampling;
mod split;
mod synthetic;

pub use lists::Hits;
pub use mc_linalg::{self as linalg, Error, LowRank, Observed, Result, degrees_of_freedom, max_recoverable_rank};
pub use metrics::{freedom_ratio, nmae, nmse, psnr, relative_error, rmse};
pub use outliers::{Corrupted, corrupted};
pub use sampling::sample_dense;
pub use split::{Split, split};
pub use synthetic::{Problem, Synthetic};
