//! A picture that is being filled.

use crate::options::settings::Settings;
use mc_linalg::internal::check;
use mc_linalg::{Error, Mat, Result};

/// A row and a column of a picture.
pub(super) type Pixel = (usize, usize);

/// The channels of a picture, and which of its pixels are still missing.
pub(super) struct Canvas {
    pub(super) channels: Vec<Mat<f64>>,
    /// The height and the width.
    pub(super) shape: (usize, usize),
    /// Row by row.
    pub(super) missing: Vec<bool>,
}

impl Canvas {
    pub(super) fn new(channels: &[Mat<f64>], missing: impl Fn(usize, usize) -> bool) -> Result<Self> {
        let shape = channels.first().ok_or(Error::NoEntries)?.shape();
        for channel in channels {
            check::equal("a channel's shape", channel.shape(), shape)?;
        }
        let (height, width) = shape;
        let missing: Vec<bool> = (0..height * width).map(|at| missing(at / width, at % width)).collect();
        if missing.iter().all(|&missing| missing) {
            return Err(Error::NoEntries);
        }
        Ok(Self { channels: channels.to_vec(), shape, missing })
    }

    pub(super) fn is_missing(&self, (row, column): Pixel) -> bool {
        self.missing[row * self.shape.1 + column]
    }

    /// Fills one pixel with `value(channel)`, within the user's bounds.
    pub(super) fn set(&mut self, (row, column): Pixel, settings: &Settings, value: impl Fn(usize) -> f64) {
        let (low, high) = settings.range();
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel[(row, column)] = value(index).clamp(low, high);
        }
        self.missing[row * self.shape.1 + column] = false;
    }
}
