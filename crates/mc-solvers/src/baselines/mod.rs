//! The algorithms that the five papers compare against, on the same driver and kernels.
//!
//! They follow the descriptions of their authors' released code, with two changes throughout. Constants that assume
//! data of a certain size are scaled to the data. Partial SVDs are warm-started, unless a solver says otherwise.
//!
//! ```
//! use mc_solvers::Solver;
//! use mc_solvers::baselines::{Lmafit, Svt};
//!
//! let problem = mc_eval::Synthetic::new((80, 80), 3).generate(1)?;
//! for solver in [&Svt::new() as &dyn Solver, &Lmafit::new(3)] {
//!     assert!(mc_eval::relative_error(&solver.solve(&problem.observed)?.matrix, &problem.truth)? < 1e-3);
//! }
//! # Ok::<(), mc_solvers::Error>(())
//! ```

mod active;
mod apgl;
mod er1mp;
mod fpc;
mod ipms;
mod irnn;
mod iruclq;
mod lmafit;
mod proximal;
mod sirls;
mod svt;

pub use active::ActiveSubspace;
pub use apgl::Apgl;
pub use er1mp::Er1mp;
pub use fpc::Fpc;
pub use ipms::Ipms;
pub use irnn::Irnn;
pub use iruclq::Iruclq;
pub use lmafit::Lmafit;
pub use proximal::{AisImpute, Apg, Gpg};
pub use sirls::Sirls;
pub use svt::Svt;

use crate::Observed;
use crate::driver::Problem;

/// The data's unit, if it were the product of two standard Gaussian factors of rank 10. The released codes'
/// absolute constants suit such data.
fn standard_unit(problem: &Problem<'_, Observed>) -> f64 {
    (problem.magnitude / 10f64.sqrt()).max(1e-100)
}

/// The highest rank that the entries determine and the limits allow, but at least 1 if that is allowed.
fn highest_rank(problem: &Problem<'_, Observed>) -> usize {
    mc_linalg::max_recoverable_rank(problem.data().shape(), problem.data().len()).max(1).min(problem.max_rank)
}
