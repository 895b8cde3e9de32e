//! The whole picture as one low-rank matrix, with its channels side by side.

use super::canvas::{Canvas, Pixel};
use crate::model::fitted::Model;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::settings::Settings;
use crate::options::solver_kind::SolverKind;
use crate::summary::Summary;
use crate::watch::Callback;
use mc_linalg::{Observed, Result};

/// The middle of a wide hole cannot be known in detail, so a picture is shrunk to this many pixels for it.
const ROUGH_PIXELS: usize = 100_000;
/// A rank that suits scattered gaps would overfit the edges of a hole, so it is capped at this.
const ROUGH_RANK: usize = 15;

/// Fills every missing pixel from a fit at full size.
pub(super) fn fill(canvas: &mut Canvas, settings: &Settings, callback: Callback<'_>) -> Result<Summary> {
    let wanted = canvas.missing.clone();
    fill_at(canvas, &wanted, 1, settings, callback)
}

/// Fills the `wanted` pixels from a small copy, at a low rank. It leaves half of a time limit for the other pixels.
pub(super) fn fill_roughly(
    canvas: &mut Canvas,
    wanted: &[bool],
    settings: &Settings,
    callback: Callback<'_>,
) -> Result<Summary> {
    let pixels_per_block = canvas.missing.len().div_ceil(ROUGH_PIXELS);
    let block = (pixels_per_block as f64).sqrt().ceil() as usize;
    let mut limits = settings.limits.with_max_rank(ROUGH_RANK);
    if let Some(limit) = limits.time_limit() {
        limits = limits.with_time_limit(limit / 2);
    }
    let settings =
        Settings { solver: SolverKind::Variational, given: Parameters::default(), limits, ..settings.clone() };
    fill_at(canvas, wanted, block, &settings, callback)
}

/// Fits the means of squares of `block` pixels a side.
fn fill_at(
    canvas: &mut Canvas,
    wanted: &[bool],
    block: usize,
    settings: &Settings,
    callback: Callback<'_>,
) -> Result<Summary> {
    let (height, width) = canvas.shape;
    let planes = canvas.channels.len();
    let (rows, columns) = (height.div_ceil(block), width.div_ceil(block));
    let entry = |cell: usize| {
        let row = cell / columns / planes;
        let plane = cell / columns % planes;
        let column = cell % columns;
        let mean = block_mean(canvas, plane, (row * block, column * block), block)?;
        Some((row, plane * columns + column, mean))
    };
    let observed = Observed::from_triplets((rows, planes * columns), (0..rows * planes * columns).filter_map(entry))?;

    let settings =
        Settings { scaling: settings.scaling.or(Some(Scaling::Uniform)), is_picture: true, ..settings.clone() };
    let model = Model::fit_watched(&observed, &settings, callback)?;
    for at in (0..wanted.len()).filter(|&at| wanted[at]) {
        let (row, column) = (at / width, at % width);
        canvas.set((row, column), &settings, |plane| model.predict(row / block, plane * columns + column / block));
    }
    Ok(model.summary)
}

/// The mean of the known pixels, if there are any, in the square with this top left corner.
fn block_mean(canvas: &Canvas, plane: usize, (top, left): Pixel, block: usize) -> Option<f64> {
    let (height, width) = canvas.shape;
    let mut sum = 0.0;
    let mut count = 0.0;
    for row in top..height.min(top + block) {
        for column in left..width.min(left + block) {
            if !canvas.is_missing((row, column)) {
                sum += canvas.channels[plane][(row, column)];
                count += 1.0;
            }
        }
    }
    (count > 0.0).then(|| sum / count)
}
