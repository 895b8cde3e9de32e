//! From entries and settings to a model.
//!
//! `entry_points` starts a `training`, and hands it to the `default` or to a `named` solver. Either may judge its
//! tries on a `holdout`, and gives back a `solution`. That holds a solver's `estimate` and how it was selected, and
//! becomes the model. A table also gets a `profile`, which says what the `mixture` should try. `lists` fits a
//! ranker instead.

mod bounds;
mod calibration;
mod copied_gaps;
mod default;
pub(crate) mod draws;
mod entry_points;
mod estimate;
mod exactness;
mod factorization;
mod holdout;
mod lists;
mod mixture;
mod named;
mod noise;
mod profile;
mod quantile;
mod rough;
mod sampling;
mod scaling;
mod skew;
mod small_rows;
mod solution;
mod spectrum;
mod training;
mod wild;
