//! The two parts of a video, as pictures.

use crate::pictures::{Picture, Video};
use mc_model::Parts;

/// The low-rank part of one frame.
pub fn background(video: &Video, parts: &Parts, frame: usize) -> Picture {
    let samples = parts.low_rank_row(frame);
    video.frame(|sample| samples[sample])
}

/// The sparse part of one frame, shown by its size, on black.
pub fn foreground(video: &Video, parts: &Parts, frame: usize) -> Picture {
    let mut samples = vec![0.0; parts.sparse.shape().1];
    parts.sparse.row(frame).for_each(|(sample, size)| samples[sample] = size.abs());
    video.frame(|sample| samples[sample])
}
