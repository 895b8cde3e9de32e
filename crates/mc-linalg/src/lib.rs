//! The linear algebra under matrix completion: sampled matrices, low-rank factors, and partial SVDs that see a
//! matrix only through its products.
//!
//! ```
//! use mc_linalg::{Observed, partial_svd};
//!
//! let observed = Observed::from_triplets((3, 2), [(0, 0, 3.0), (2, 1, -4.0)])?;
//! let svd = partial_svd(&observed, 1, 1e-10, 0)?;
//! assert!((svd.singular_values()[0] - 4.0).abs() < 1e-9);
//! # Ok::<(), mc_linalg::Error>(())
//! ```
//!
//! Products run on SIMD kernels chosen at run time, in the caller's rayon pool, and give the same bits on any
//! number of threads. Data and settings that are wrong give an [`Error`]. Operands whose shapes do not fit are a
//! fault in the calling code, and panic as they do in faer.

mod best;
mod block;
mod dense_residual;
mod error;
mod freedom;
mod grouped;
#[doc(hidden)]
pub mod internal;
mod kernels;
mod lanczos;
mod lots;
mod low_rank;
mod observed;
mod operator;
mod parallel;
mod pattern;
mod power;
mod random;
mod singles;
mod span;
mod strips;
mod tiles;

pub use block::Block;
pub use error::{Error, Result};
pub use faer::{self, Mat, MatMut, MatRef};
pub use freedom::{degrees_of_freedom, max_recoverable_rank};
pub use lanczos::partial_svd;
pub use low_rank::{Combination, LowRank};
pub use observed::{Coordinates, Duplicates, Observed, Sparse};
pub use operator::{Operator, PlusLowRank};
pub use power::{power_method, subspace_svd};
pub use random::Random;
pub use span::inde_span;

use internal::{check, dense, ensure_memory, extend_span, vector};
