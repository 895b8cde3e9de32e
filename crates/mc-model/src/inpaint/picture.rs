//! Choosing how to fill a picture.

use super::canvas::Canvas;
use super::{patches, whole};
use crate::options::settings::Settings;
use crate::options::solver_kind::SolverKind;
use crate::summary::Summary;
use crate::watch::{Callback, Event, Watch};
use mc_linalg::internal::check;
use mc_linalg::{Mat, Result};
use std::ops::ControlFlow;
use std::time::Instant;

/// A picture with its gaps filled.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inpainted {
    /// The channels. Known pixels are exactly as they were.
    pub channels: Vec<Mat<f64>>,
    /// An account of the fit that filled them.
    pub summary: Summary,
}

/// Fills the pixels of `channels` at which `missing(row, column)` holds.
///
/// A photograph is not of low rank, but its patches nearly are. So by default small overlapping patches, with all
/// their channels, are the rows of a table that a [covariance](mc_solvers::Covariance) fills. Pixels that are too
/// deep in a hole for that come from a low-rank fit of the whole picture.
///
/// ```
/// let stripes = mc_model::Mat::from_fn(48, 48, |row, column| ((row + 2 * column) % 8) as f64);
/// let mended = mc_model::inpaint(&[stripes], |row, column| (row, column) == (20, 21))?;
/// assert!((mended.channels[0][(20, 21)] - 6.0).abs() < 0.1);
/// # Ok::<(), mc_model::Error>(())
/// ```
pub fn inpaint(channels: &[Mat<f64>], missing: impl Fn(usize, usize) -> bool) -> Result<Inpainted> {
    inpaint_with(channels, missing, &Settings::new(), |_| ControlFlow::Continue(()))
}

/// [`inpaint`] with settings, calling `callback` after each step. With another solver, a penalty or a rank, every
/// missing pixel comes from the fit of the whole picture.
pub fn inpaint_with(
    channels: &[Mat<f64>],
    missing: impl Fn(usize, usize) -> bool,
    settings: &Settings,
    mut callback: impl FnMut(&Event) -> ControlFlow<()>,
) -> Result<Inpainted> {
    check::that("for lists", "given", !settings.for_lists, "left out: a picture has no use for it")?;
    settings.check()?;
    let mut canvas = Canvas::new(channels, missing)?;
    let summary = if allows_patches(settings) && patches::fit_in(&canvas) {
        fill_by_patches(&mut canvas, settings, &mut callback)?
    } else {
        whole::fill(&mut canvas, settings, &mut callback)?
    };
    Ok(Inpainted { channels: canvas.channels, summary })
}

/// Patches are filled by a covariance, which has no rank and does its own scaling.
fn allows_patches(settings: &Settings) -> bool {
    matches!(settings.resolved_solver(), SolverKind::Auto | SolverKind::Covariance)
        && settings.capped_limits().max_rank().is_none()
        && settings.scaling.is_none()
}

/// Fills the middles of wide holes from the whole picture, and then all else from patches.
fn fill_by_patches(canvas: &mut Canvas, settings: &Settings, callback: Callback<'_>) -> Result<Summary> {
    let deep = patches::out_of_reach(canvas);
    let deep_count = deep.iter().filter(|&&deep| deep).count();
    let started = Instant::now();
    let mut reason = "Small patches of a picture are nearly of low rank, where the whole is not".to_owned();
    if deep_count > 0 {
        whole::fill_roughly(canvas, &deep, settings, callback)?;
        reason += &format!("; {deep_count} pixels deep in wide holes came from a fit of the whole picture");
    }

    let mut limits = settings.limits;
    if let Some(limit) = limits.time_limit() {
        limits = limits.with_time_limit(limit.saturating_sub(started.elapsed()));
    }
    let mut watch = Watch::new(&limits, settings.seed, callback);
    let mut summary = patches::fill(canvas, settings, &mut watch)?;
    summary.reason = Some(reason + ".");
    Ok(summary)
}
