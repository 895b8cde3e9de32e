//! Fit a matrix with gaps and predict from it, with nothing to tune.
//!
//! ```
//! use mc_model::Model;
//!
//! let problem = mc_eval::Synthetic::new((100, 80), 2).with_noise(0.05).generate(1)?;
//! let model = Model::fit(&problem.observed)?;
//! assert!((model.predict(12, 40) - problem.truth.get(12, 40)).abs() < 0.1);
//! # Ok::<(), mc_model::Error>(())
//! ```
//!
//! A [`Model`] adds what the solvers leave out: centring and scaling, the choice of parameters on held-out entries,
//! and bounds on predictions. [`Settings`] fixes any of these by hand. A model also [recommends](Model::recommend),
//! says [how sure it is](Model::deviations) and fills [new rows](Model::new_row). [`inpaint`] mends a picture, and
//! [`separate`] is robust PCA. The crate `mc-io` reads data from files, and saves models.

mod auto;
mod belief;
mod bounds;
mod coverage;
mod deviations;
mod fitting;
mod inpainting;
mod learned;
mod model;
mod new_row;
mod predictor;
mod recommend;
mod scaling;
mod separation;
mod settings;
mod solver_kind;
#[doc(hidden)]
pub mod stored;
mod summary;
mod tuning;
mod watch;

pub use coverage::Coverage;
pub use deviations::Deviations;
pub use inpainting::{Inpainted, inpaint, inpaint_with};
pub use mc_linalg::{self as linalg, Error, Mat, MatRef, Observed, Result};
pub use mc_solvers::{Limits, PenaltyKind, Record, Status};
pub use model::Model;
pub use new_row::NewRow;
pub use scaling::Scaling;
pub use separation::{Parts, SparseSettings, separate, separate_with};
pub use settings::Settings;
pub use solver_kind::SolverKind;
pub use summary::{Parameters, Summary, Trial, Validation, Warning};
pub use watch::{Event, Stage};
