//! Filling the missing pixels of a picture.

mod patches;
mod whole;

use crate::watch::Watch;
use crate::{Event, Settings, SolverKind, Summary};
use mc_linalg::internal::check;
use mc_linalg::{Error, Mat, Result};
use std::ops::ControlFlow;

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
    settings.check()?;
    let mut canvas = Canvas::new(channels, missing)?;
    let by_patches = matches!(settings.resolved_solver(), SolverKind::Auto | SolverKind::Covariance)
        && settings.given.limit(settings.limits).max_rank().is_none()
        && settings.scaling.is_none()
        && patches::fit_in(&canvas);
    if !by_patches {
        let wanted = canvas.missing.clone();
        let summary = whole::fill(&mut canvas, &wanted, settings, &mut callback)?;
        return Ok(Inpainted { channels: canvas.channels, summary });
    }

    let (deep, started) = (patches::out_of_reach(&canvas), std::time::Instant::now());
    let deep_count = deep.iter().filter(|&&deep| deep).count();
    if deep_count > 0 {
        whole::fill_roughly(&mut canvas, &deep, settings, &mut callback)?;
    }
    let limits = settings
        .limits
        .time_limit()
        .map_or(settings.limits, |limit| settings.limits.with_time_limit(limit.saturating_sub(started.elapsed())));
    let mut summary = patches::fill(&mut canvas, settings, &mut Watch::new(&limits, settings.seed, &mut callback))?;
    let rest = if deep_count > 0 {
        format!("; {deep_count} pixels deep in wide holes came from a fit of the whole picture")
    } else {
        String::new()
    };
    summary.reason = Some(format!("Small patches of a picture are nearly of low rank, where the whole is not{rest}."));
    Ok(Inpainted { channels: canvas.channels, summary })
}

/// A picture that is being filled.
struct Canvas {
    channels: Vec<Mat<f64>>,
    shape: (usize, usize),
    /// Row by row.
    missing: Vec<bool>,
}

impl Canvas {
    fn new(channels: &[Mat<f64>], missing: impl Fn(usize, usize) -> bool) -> Result<Self> {
        let shape = channels.first().ok_or(Error::NoEntries)?.shape();
        channels.iter().try_for_each(|channel| check::equal("a channel's shape", channel.shape(), shape).map(drop))?;
        let missing: Vec<bool> = (0..shape.0 * shape.1).map(|at| missing(at / shape.1, at % shape.1)).collect();
        if missing.iter().all(|&missing| missing) {
            return Err(Error::NoEntries);
        }
        Ok(Self { channels: channels.to_vec(), shape, missing })
    }

    fn is_missing(&self, row: usize, column: usize) -> bool {
        self.missing[row * self.shape.1 + column]
    }

    /// Fills one pixel with `value(channel)`, within the user's bounds.
    fn set(&mut self, (row, column): (usize, usize), settings: &Settings, value: impl Fn(usize) -> f64) {
        let (low, high) = (settings.min.unwrap_or(f64::NEG_INFINITY), settings.max.unwrap_or(f64::INFINITY));
        self.channels
            .iter_mut()
            .enumerate()
            .for_each(|(index, channel)| channel[(row, column)] = value(index).clamp(low, high));
        self.missing[row * self.shape.1 + column] = false;
    }
}
