//! Telling a mask whose black and white have changed places.
//!
//! Such a mask marks most of the picture, and spares strokes or patches. A random sample may spare as few pixels, but
//! they touch each other only by chance.

use super::gaps::Gaps;
use super::neighbours::neighbours;

/// How far from chance towards certainty a spared pixel's neighbour must be spared too. A line one pixel wide gives
/// nearly a quarter, and a random sample 0.
const LEAST_CLUSTERING: f64 = 0.15;
/// In a small mask chance can do as much, so the excess must also be this many of its standard deviations.
const LEAST_DEVIATIONS: f64 = 4.0;

/// A warning, if the gaps in a picture of this shape look inverted.
pub(super) fn warning(gaps: &Gaps, (height, width): (usize, usize)) -> Option<String> {
    let missing_share = gaps.count() as f64 / (height * width) as f64;
    if missing_share <= 0.5 {
        return None;
    }
    // Each pair of neighbours is counted from its first pixel.
    let mut pairs = 0.0;
    let mut spared_pairs = 0.0;
    for row in 0..height {
        for column in (0..width).filter(|&column| !gaps.contains(row, column)) {
            for other in neighbours((row, column), (height, width)).filter(|&other| other > (row, column)) {
                pairs += 1.0;
                spared_pairs += f64::from(!gaps.contains(other.0, other.1));
            }
        }
    }
    let by_chance = pairs * (1.0 - missing_share);
    let excess = spared_pairs - by_chance;
    let is_clustered = excess > LEAST_CLUSTERING * (pairs - by_chance) && excess > LEAST_DEVIATIONS * by_chance.sqrt();
    is_clustered.then(|| {
        format!(
            "the mask may be inverted: it marks {:.0}% of the picture, and spares only strokes or patches; \
             the pixels to fill should be white, on black",
            100.0 * missing_share
        )
    })
}
