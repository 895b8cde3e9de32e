//! The variances of a window's gaps, from a few draws.
//!
//! A few draws say little about one gap, but much about all the gaps of one kind. So each gap starts from its variance
//! under the preconditioner, and the draws give a factor on that for each kind: by column, by depth in a run, and by
//! how much of the row is known.

use super::system::{Effort, System};
use super::window::Window;
use mc_linalg::Random;

/// A window takes enough draws to sample about this many rows, within the bounds below.
const SAMPLED_ROWS: usize = 6000;
const FEWEST_DRAWS: usize = 2;
const MOST_DRAWS: usize = 64;
/// A draw need not be exact to show its size.
const EFFORT: Effort = Effort { tolerance: 0.05, most_steps: 40 };
/// Depths are told apart by their binary logarithm, up to this many.
const DEPTHS: usize = 12;
/// Rows are told apart by whether none, under half or at least half of their cells are known.
const FULLNESSES: usize = 3;
/// A kind's factor is shrunk to that of the next shallower kind, as if this many more draws had shown it.
const PRIOR_DRAWS: f64 = 8.0;
/// No variance is over this many times its column's.
const MOST_VARIANCE: f64 = 4.0;

/// The variance of each of the window's gaps.
pub(super) fn estimate(system: &mut System<'_>, random: &mut Random) -> Vec<f64> {
    let rough = system.rough_variances();
    let kinds = kinds(system.window);
    let kind_count = system.window.width() * FULLNESSES * DEPTHS;
    let (mut ratios, mut counts) = (vec![0.0; kind_count], vec![0.0; kind_count]);
    for _ in 0..(SAMPLED_ROWS / system.window.filtered.len()).clamp(FEWEST_DRAWS, MOST_DRAWS) {
        let departures = system.departures(random.below(u64::MAX), EFFORT);
        for (gap, kind) in kinds.iter().enumerate() {
            if let &Some(kind) = kind {
                ratios[kind] += departures[gap].powi(2) / rough[gap];
                counts[kind] += 1.0;
            }
        }
    }

    let mut factors = Vec::with_capacity(kind_count);
    for kind in 0..kind_count {
        let shallower = if kind.is_multiple_of(DEPTHS) { 1.0 } else { factors[kind - 1] };
        factors.push((ratios[kind] + PRIOR_DRAWS * shallower) / (counts[kind] + PRIOR_DRAWS));
    }
    let corrected = |(rough, kind): (&f64, &Option<usize>)| rough * kind.map_or(1.0, |kind| factors[kind]);
    rough.iter().zip(&kinds).map(corrected).map(|variance| variance.min(MOST_VARIANCE)).collect()
}

/// The kind of each gap, or `None` in the history.
fn kinds(window: &Window) -> Vec<Option<usize>> {
    let width = window.width();
    let mut kinds = Vec::with_capacity(window.gaps.len());
    for run in window.gaps.chunk_by(|place, next| place + 1 == *next) {
        let (column, first) = (run[0] / window.stride, run[0] % window.stride);
        let samples = first..first + run.len();
        for sample in samples.clone() {
            if sample < window.seen.start {
                kinds.push(None);
                continue;
            }
            let above = if first < window.seen.start { usize::MAX } else { sample - first + 1 };
            let below = if samples.end == window.seen.end { usize::MAX } else { samples.end - sample };
            let depth = (above.min(below).ilog2() as usize).min(DEPTHS - 1);
            let fullness = match window.known[sample] {
                0 => 0,
                known if 2 * known < width => 1,
                _ => 2,
            };
            kinds.push(Some((column * FULLNESSES + fullness) * DEPTHS + depth));
        }
    }
    kinds
}
