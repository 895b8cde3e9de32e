//! A fitted model, and what can be asked of it: predictions, deviations, new rows and lists.
//!
//! `fitted` has the model itself. It holds one `kind` of fit, `factors`, `mixture` or `ranker`, and what all share:
//! the `bounds` on predictions, and which cells were `seen`. Nothing here knows how a model is fitted.

pub(crate) mod bounds;
pub(crate) mod deviations;
pub(crate) mod embedding;
pub(crate) mod factors;
pub(crate) mod fitted;
pub(crate) mod kind;
pub(crate) mod label;
pub(crate) mod lists;
pub(crate) mod mixture;
pub(crate) mod new_row;
mod quality;
pub(crate) mod ranker;
pub(crate) mod seen;
pub(crate) mod side_features;
mod similar;
mod storing;
