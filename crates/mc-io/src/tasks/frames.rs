//! The two parts of a video, as pictures.

use crate::pictures::{Picture, Video};
use mc_model::Parts;

/// The low-rank part of one frame.
pub fn background(video: &Video, parts: &Parts, frame: usize) -> Picture {
    video.frame(|sample| parts.low_rank(frame, sample).unwrap_or(0.0))
}

/// The sparse part of one frame, shown by its size, on black.
pub fn foreground(video: &Video, parts: &Parts, frame: usize) -> Picture {
    video.frame(|sample| parts.sparse.get(frame, sample).map_or(0.0, f64::abs))
}
