//! Overlapping patches as the rows of a table.

use super::Canvas;
use crate::watch::Watch;
use crate::{Parameters, Scaling, Settings, SolverKind, Stage, Summary};
use mc_linalg::{Coordinates, Duplicates, Observed, Random, Result};
use mc_solvers::Covariance;

const SHRINKAGE: f64 = 0.1;
const TOLERANCE: f64 = 4e-3;
/// The covariance is learned from this many patches, and patches are filled this many at a time.
const SAMPLE: usize = 5000;
const BATCH: usize = 16_384;
/// Patches are laid more sparsely once there would be more than this many to fill.
const MANY: usize = 80_000;

/// A patch's side. Colour has three times the values, and a patch costs the cube of its gaps.
fn side(canvas: &Canvas) -> usize {
    if canvas.channels.len() == 1 { 8 } else { 6 }
}

/// Whether the picture has enough patches to learn from.
pub(super) fn fit_in(canvas: &Canvas) -> bool {
    let (side, (height, width)) = (side(canvas), canvas.shape);
    height.min(width) >= side && (height + 1 - side) * (width + 1 - side) >= 4 * side * side * canvas.channels.len()
}

/// The missing pixels that have no known one within a patch's reach.
pub(super) fn out_of_reach(canvas: &Canvas) -> Vec<bool> {
    let (reach, (height, width)) = (side(canvas) - 2, canvas.shape);
    let around = |centre: usize, size: usize| centre.saturating_sub(reach)..size.min(centre + reach + 1);
    let in_row: Vec<bool> = (0..height * width)
        .map(|at| around(at % width, width).all(|column| canvas.is_missing(at / width, column)))
        .collect();
    (0..height * width).map(|at| around(at / width, height).all(|row| in_row[row * width + at % width])).collect()
}

/// The patches with these top left corners. A patch's values go pixel by pixel, then channel by channel.
fn table(canvas: &Canvas, corners: &[(usize, usize)]) -> Result<Observed> {
    let (side, planes, mut coordinates) = (side(canvas), canvas.channels.len(), Coordinates::new());
    for (index, &corner) in corners.iter().enumerate() {
        for (place, pixel) in
            pixels(corner, side).enumerate().filter(|&(_, (row, column))| !canvas.is_missing(row, column))
        {
            (0..planes).for_each(|plane| {
                coordinates.push(index as u32, (place * planes + plane) as u32, canvas.channels[plane][pixel])
            });
        }
    }
    coordinates.take((corners.len(), side * side * planes), Duplicates::Error)
}

fn pixels((top, left): (usize, usize), side: usize) -> impl Iterator<Item = (usize, usize)> {
    (top..top + side).flat_map(move |row| (left..left + side).map(move |column| (row, column)))
}

/// The patches on a grid of this `stride` that have a missing pixel.
fn with_gaps(canvas: &Canvas, stride: usize) -> Vec<(usize, usize)> {
    let side = side(canvas);
    let starts = |size: usize| (0..size - side).step_by(stride).chain([size - side]);
    let grid = starts(canvas.shape.0).flat_map(|top| starts(canvas.shape.1).map(move |left| (top, left)));
    grid.filter(|&corner| pixels(corner, side).any(|(row, column)| canvas.is_missing(row, column))).collect()
}

/// Fills every missing pixel with the mean of its patches' fills, each weighted by its squared precision, since
/// overlapping patches err together and the best informed should prevail.
pub(super) fn fill(canvas: &mut Canvas, settings: &Settings, watch: &mut Watch<'_>) -> Result<Summary> {
    let (side, planes, (height, width)) = (side(canvas), canvas.channels.len(), canvas.shape);
    let mut random = Random::new(settings.seed, "patches");
    let mut anywhere = |size: usize| random.below((size + 1 - side) as u64) as usize;
    let sample = table(canvas, &(0..SAMPLE).map(|_| (anywhere(height), anywhere(width))).collect::<Vec<_>>())?;
    let (shrinkage, limits) = (settings.given.lambda.unwrap_or(SHRINKAGE), settings.limits);
    let limits = limits.with_tolerance(limits.tolerance().unwrap_or(TOLERANCE));
    let (gaussian, fit) = watch
        .run(Stage::Tuning, limits, None, |run| Covariance::new().with_shrinkage(shrinkage).learn(&sample, run))?;

    let corners = Some(with_gaps(canvas, 2))
        .filter(|corners| corners.len() * planes <= MANY)
        .unwrap_or_else(|| with_gaps(canvas, side / 2));
    let mut sums = vec![(0.0, 0.0); height * width * planes];
    for corners in corners.chunks(BATCH) {
        let found = gaussian.condition(&table(canvas, corners)?)?;
        let least = 1e-6 * gaussian.spreads().iter().copied().fold(1e-100, f64::max);
        for (index, &corner) in corners.iter().enumerate() {
            for (place, (row, column)) in
                pixels(corner, side).enumerate().filter(|&(_, (row, column))| canvas.is_missing(row, column))
            {
                for plane in 0..planes {
                    let (at, sum) = (place * planes + plane, &mut sums[(row * width + column) * planes + plane]);
                    let weight = (least / found.deviations.row(index)[at].max(least)).powi(4);
                    *sum = (sum.0 + weight * found.means.row(index)[at], sum.1 + weight);
                }
            }
        }
    }
    let entries = canvas.missing.iter().filter(|&&missing| !missing).count() * planes;
    for at in 0..height * width {
        if canvas.missing[at] {
            canvas.set((at / width, at % width), settings, |plane| {
                sums[at * planes + plane].0 / sums[at * planes + plane].1
            });
        }
    }

    Ok(Summary {
        shape: (height, width * planes),
        entries,
        solver: SolverKind::Covariance,
        reason: None,
        status: fit.status,
        iterations: fit.iterations,
        rank: None,
        parameters: Parameters { lambda: Some(shrinkage), ..Parameters::default() },
        scaling: Scaling::Columns,
        train_rmse: 0.0,
        validation: None,
        singular_values: fit.matrix.singular_values().to_vec(),
        trials: Vec::new(),
        warnings: Vec::new(),
        history: fit.history,
    })
}
