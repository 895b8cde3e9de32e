//! The whole picture as one low-rank matrix, with its channels side by side.

use super::Canvas;
use crate::{Event, Model, Parameters, Scaling, Settings, SolverKind, Summary};
use mc_linalg::{Observed, Result};
use std::ops::ControlFlow;

/// The middle of a wide hole cannot be known in detail, so a picture is shrunk to this many pixels for it.
const ROUGH_PIXELS: usize = 100_000;
const ROUGH_RANK: usize = 15;

type Callback<'a> = &'a mut dyn FnMut(&Event) -> ControlFlow<()>;

/// Fills the `wanted` pixels from a fit at full size.
pub(super) fn fill(
    canvas: &mut Canvas,
    wanted: &[bool],
    settings: &Settings,
    callback: Callback<'_>,
) -> Result<Summary> {
    fill_at(canvas, wanted, 1, settings, callback)
}

/// The same from a small copy, at a low rank: one that suits scattered gaps would overfit the edges of a hole.
pub(super) fn fill_roughly(
    canvas: &mut Canvas,
    wanted: &[bool],
    settings: &Settings,
    callback: Callback<'_>,
) -> Result<Summary> {
    let block = (canvas.missing.len().div_ceil(ROUGH_PIXELS) as f64).sqrt().ceil() as usize;
    let limits =
        settings.limits.time_limit().map_or(settings.limits, |limit| settings.limits.with_time_limit(limit / 2));
    let settings = Settings {
        solver: SolverKind::Variational,
        given: Parameters::default(),
        limits: limits.with_max_rank(ROUGH_RANK),
        ..settings.clone()
    };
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
    let ((height, width), planes) = (canvas.shape, canvas.channels.len());
    let (rows, columns) = (height.div_ceil(block), width.div_ceil(block));
    let span = |index: usize, size: usize| index * block..size.min((index + 1) * block);
    let mean = |cell: usize| {
        let (row, plane, column) = (cell / columns / planes, cell / columns % planes, cell % columns);
        let pixels = span(row, height).flat_map(|row| span(column, width).map(move |column| (row, column)));
        let known = pixels.filter(|&(row, column)| !canvas.is_missing(row, column));
        let (sum, count) =
            known.fold((0.0, 0.0), |(sum, count), pixel| (sum + canvas.channels[plane][pixel], count + 1.0));
        (count > 0.0).then(|| (row, plane * columns + column, sum / count))
    };
    let observed = Observed::from_triplets((rows, planes * columns), (0..rows * planes * columns).filter_map(mean))?;

    let settings = Settings { scaling: settings.scaling.or(Some(Scaling::Uniform)), ..settings.clone() };
    let model = Model::fit_watched(&observed, &settings, callback)?;
    for (row, column) in (0..wanted.len()).filter(|&at| wanted[at]).map(|at| (at / width, at % width)) {
        canvas.set((row, column), &settings, |plane| model.predict(row / block, plane * columns + column / block));
    }
    Ok(model.summary)
}
