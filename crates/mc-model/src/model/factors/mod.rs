//! The kind of fit that is a product of factors, plus a bias for each row and column.
//!
//! It is read as a Gaussian model. A row's *coordinates*, which are its factors and then its bias, come from one
//! Gaussian prior. Each value is their inner product with the column's *features*, which are its factors and then 1,
//! plus noise. The same holds with rows and columns exchanged. That gives a new row its factors, and any prediction a
//! variance.

pub(crate) mod cold;
pub(crate) mod deviations;
pub(crate) mod draw;
pub(crate) mod fitted;
mod lines;
pub(crate) mod new_row;
pub(crate) mod noise_levels;
mod placing;
pub(crate) mod predictor;
pub(crate) mod prior;
mod sampled;
mod side;
