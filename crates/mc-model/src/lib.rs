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
//! says [how sure it is](Model::deviations) and fills [new rows](Model::new_row). [`inpaint()`] mends a picture, and
//! [`separate()`] is robust PCA. With [`Features`], rows and columns that have no entries get predictions too. The
//! crate `mc-io` reads data from files, and saves models.

mod blocks;
mod coverage;
mod features;
#[doc(hidden)]
pub mod filler;
mod fit;
mod inpaint;
mod levels;
mod model;
mod options;
mod separate;
#[doc(hidden)]
pub mod stored;
mod summary;
#[doc(hidden)]
pub mod table;
mod transform;
mod watch;

pub use coverage::Coverage;
pub use features::table::Features;
pub use fit::draws::tables::{Draw, Draws};
pub use inpaint::picture::{Inpainted, inpaint, inpaint_with};
pub use mc_linalg::{self as linalg, Error, Mat, MatRef, Observed, Result};
pub use mc_solvers::{Limits, PenaltyKind, Record, Status};
pub use model::deviations::Deviations;
#[doc(hidden)]
pub use model::embedding::Embedding;
pub use model::fitted::Model;
pub use model::label::Label;
pub use model::lists::Lists;
pub use model::new_row::NewRow;
pub use options::feedback::Feedback;
pub use options::parameters::Parameters;
pub use options::scaling::Scaling;
pub use options::settings::Settings;
pub use options::solver_kind::SolverKind;
pub use separate::parts::Parts;
pub use separate::robust_pca::{separate, separate_with};
pub use separate::sparse_settings::SparseSettings;
pub use summary::{
    CategorySummary, ColumnError, FeatureSummary, ListQuality, ListSummary, Summary, Trial, Validation, Warning,
};
pub use table::Category;
pub use watch::{Event, Stage};
