//! Overlapping patches as the rows of a table.

use super::canvas::{Canvas, Pixel};
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::settings::Settings;
use crate::options::solver_kind::SolverKind;
use crate::summary::{Summary, Warning};
use crate::watch::{Stage, Watch};
use mc_linalg::{Coordinates, Duplicates, Observed, Random, Result};
use mc_solvers::{Covariance, Fit, Gaussian};

/// A patch's side. Colour has three times the values, and a patch costs the cube of its gaps.
const GREY_SIDE: usize = 8;
const COLOUR_SIDE: usize = 6;
/// A picture must have this many patches for each value in a patch, to learn their covariance from.
const PATCHES_PER_VALUE: usize = 4;
/// Thousands of patches need little shrinkage, which would weaken the ties between neighbouring pixels.
const SHRINKAGE: f64 = 0.1;
/// Fills that move by less than this share of the picture's spread move by less than one grey level in 256.
const TOLERANCE: f64 = 4e-3;
/// The covariance is learned from this many patches, and patches are filled this many at a time.
const SAMPLE: usize = 5000;
const BATCH: usize = 16_384;
/// Patches are laid this many pixels apart, so that each missing pixel is in several.
const STRIDE: usize = 2;
/// They are laid more sparsely once there would be more than this many to fill.
const MANY: usize = 80_000;
/// No fill counts as surer than this share of the largest spread, so that none has an infinite weight.
const LEAST_DEVIATION: f64 = 1e-6;
/// This stands in for the spread of a flat picture.
const LEAST_SPREAD: f64 = 1e-100;

fn side(canvas: &Canvas) -> usize {
    if canvas.channels.len() == 1 { GREY_SIDE } else { COLOUR_SIDE }
}

/// Whether the picture has enough patches to learn from.
pub(super) fn fit_in(canvas: &Canvas) -> bool {
    let side = side(canvas);
    let (height, width) = canvas.shape;
    if height.min(width) < side {
        return false;
    }
    let patches = (height + 1 - side) * (width + 1 - side);
    patches >= PATCHES_PER_VALUE * side * side * canvas.channels.len()
}

/// The missing pixels that have no known one within a patch's reach.
pub(super) fn out_of_reach(canvas: &Canvas) -> Vec<bool> {
    // Patches start only at every stride, so two pixels may share none if they are further apart than this.
    let reach = side(canvas) - STRIDE;
    let (height, width) = canvas.shape;
    let around = |centre: usize, size: usize| centre.saturating_sub(reach)..size.min(centre + reach + 1);
    // A square is all missing if each of its rows is, so the rows are looked along first.
    let in_row: Vec<bool> = (0..height * width)
        .map(|at| around(at % width, width).all(|column| canvas.is_missing((at / width, column))))
        .collect();
    (0..height * width).map(|at| around(at / width, height).all(|row| in_row[row * width + at % width])).collect()
}

/// Fills every missing pixel from the patches that hold it.
pub(super) fn fill(canvas: &mut Canvas, settings: &Settings, watch: &mut Watch<'_>) -> Result<Summary> {
    let (height, width) = canvas.shape;
    let planes = canvas.channels.len();
    let known_pixels = canvas.missing.iter().filter(|&&missing| !missing).count();
    let shrinkage = settings.given.lambda.unwrap_or(SHRINKAGE);
    let (gaussian, fit) = learn(canvas, shrinkage, settings, watch)?;

    let fills = pool_fills(canvas, &gaussian)?;
    for at in 0..height * width {
        if canvas.missing[at] {
            canvas.set((at / width, at % width), settings, |plane| fills[at * planes + plane].mean());
        }
    }

    let mut warnings = Vec::new();
    if !fit.status.converged() {
        warnings.push(Warning::Unfinished(fit.status));
    }
    Ok(Summary {
        shape: (height, width * planes),
        entries: known_pixels * planes,
        solver: SolverKind::Covariance,
        reason: None,
        status: fit.status,
        iterations: fit.iterations,
        rank: None,
        parameters: Parameters { lambda: Some(shrinkage), ..Parameters::default() },
        scaling: Scaling::Columns,
        train_rmse: 0.0,
        validation: None,
        column_errors: Vec::new(),
        categories: Vec::new(),
        lists: None,
        singular_values: fit.matrix.singular_values().to_vec(),
        trials: Vec::new(),
        warnings,
        history: fit.history,
    })
}

/// The Gaussian of patches from random places.
fn learn(canvas: &Canvas, shrinkage: f64, settings: &Settings, watch: &mut Watch<'_>) -> Result<(Gaussian, Fit)> {
    let side = side(canvas);
    let (height, width) = canvas.shape;
    let mut random = Random::new(settings.seed, "patches");
    let mut anywhere = |size: usize| random.below((size + 1 - side) as u64) as usize;
    let corners: Vec<Pixel> = (0..SAMPLE).map(|_| (anywhere(height), anywhere(width))).collect();
    let sample = table(canvas, &corners)?;

    let solver = Covariance::new().with_shrinkage(shrinkage);
    let limits = settings.limits.with_tolerance(settings.limits.tolerance().unwrap_or(TOLERANCE));
    watch.run(Stage::Tuning, limits, None, |run| solver.learn(&sample, run))
}

/// The mean of the patches' fills for each missing value, pixel by pixel and then channel by channel. Each is weighted
/// by its squared precision, since overlapping patches err together and the best informed should prevail.
fn pool_fills(canvas: &Canvas, gaussian: &Gaussian) -> Result<Vec<WeightedMean>> {
    let side = side(canvas);
    let (height, width) = canvas.shape;
    let planes = canvas.channels.len();
    let mut corners = with_gaps(canvas, STRIDE);
    if corners.len() * planes > MANY {
        corners = with_gaps(canvas, side / 2);
    }
    let least = LEAST_DEVIATION * gaussian.spreads().iter().copied().fold(LEAST_SPREAD, f64::max);

    let mut fills = vec![WeightedMean::default(); height * width * planes];
    for batch in corners.chunks(BATCH) {
        let found = gaussian.condition(&table(canvas, batch)?)?;
        for (patch, &corner) in batch.iter().enumerate() {
            let (means, deviations) = (found.means.row(patch), found.deviations.row(patch));
            for (place, (row, column)) in pixels(corner, side).enumerate() {
                if !canvas.is_missing((row, column)) {
                    continue;
                }
                for plane in 0..planes {
                    let in_patch = place * planes + plane;
                    let weight = (least / deviations[in_patch].max(least)).powi(4);
                    fills[(row * width + column) * planes + plane].add(means[in_patch], weight);
                }
            }
        }
    }
    Ok(fills)
}

#[derive(Clone, Copy, Default)]
struct WeightedMean {
    sum: f64,
    weight: f64,
}

impl WeightedMean {
    fn add(&mut self, value: f64, weight: f64) {
        self.sum += weight * value;
        self.weight += weight;
    }

    fn mean(self) -> f64 {
        self.sum / self.weight
    }
}

/// The patches with these top left corners. A patch's values go pixel by pixel, then channel by channel.
fn table(canvas: &Canvas, corners: &[Pixel]) -> Result<Observed> {
    let side = side(canvas);
    let planes = canvas.channels.len();
    let mut coordinates = Coordinates::new();
    for (patch, &corner) in corners.iter().enumerate() {
        for (place, pixel) in pixels(corner, side).enumerate() {
            if canvas.is_missing(pixel) {
                continue;
            }
            for (plane, channel) in canvas.channels.iter().enumerate() {
                coordinates.push(patch as u32, (place * planes + plane) as u32, channel[pixel]);
            }
        }
    }
    coordinates.take((corners.len(), side * side * planes), Duplicates::Error)
}

fn pixels((top, left): Pixel, side: usize) -> impl Iterator<Item = Pixel> {
    (top..top + side).flat_map(move |row| (left..left + side).map(move |column| (row, column)))
}

/// The corners of the patches on a grid of this `stride` that have a missing pixel.
fn with_gaps(canvas: &Canvas, stride: usize) -> Vec<Pixel> {
    let side = side(canvas);
    let (height, width) = canvas.shape;
    // The last patch lies against the edge, wherever the grid ends.
    let starts = |size: usize| (0..size - side).step_by(stride).chain([size - side]);
    let mut corners = Vec::new();
    for top in starts(height) {
        for left in starts(width) {
            if pixels((top, left), side).any(|pixel| canvas.is_missing(pixel)) {
                corners.push((top, left));
            }
        }
    }
    corners
}
