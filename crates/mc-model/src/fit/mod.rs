//! From entries and settings to a model.
//!
//! `entry_points` starts a `training`, and hands it to the `default` or to a `named` solver. Either may judge its
//! tries on a `holdout`, and gives back a `solution`. That holds a solver's `estimate` and how it was selected, and
//! becomes the model.

mod bounds;
mod default;
mod entry_points;
mod estimate;
mod exactness;
mod factorization;
mod holdout;
mod named;
mod noise;
mod scaling;
mod small_rows;
mod solution;
mod training;
