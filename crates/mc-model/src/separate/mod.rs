//! Robust PCA: parting a matrix into a low-rank one, outliers and noise.

pub(crate) mod parts;
pub(crate) mod robust_pca;
mod scaling;
pub(crate) mod sparse_settings;
mod weights;
