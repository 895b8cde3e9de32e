//! Holding out cells of a series in the shapes of its real gaps.
//!
//! A cell that is held out alone has known neighbours, and would make any fill of a long run of gaps look easy.

use super::profile::{Order, turned};
use mc_linalg::{Block, Observed, Random};

/// Gaps are copied a stretch of up to this many steps at a time, and of at most this share of the series.
const STRETCH: usize = 96;
const MOST_SHARE: f64 = 0.125;
/// Copying gives up after this many times the series' length, since the real gaps are then too few to copy.
const PASSES: usize = 10;
/// This share of the held-out cells is always scattered, so that each column has some.
const SCATTERED: f64 = 0.2;

/// The entries to fit, and about `wanted` others to judge on. `cells` has the entries, with NaN in the gaps.
pub(super) fn split(entries: &Observed, cells: &Block, order: Order, wanted: f64, seed: u64) -> (Observed, Observed) {
    let random = &mut Random::new(seed, "copied gaps");
    let (copied, count) = match order {
        Order::Columns => {
            let (copied, count) = copy_gaps(&turned(cells), (1.0 - SCATTERED) * wanted, random);
            (turned(&copied), count)
        }
        Order::Rows | Order::None => copy_gaps(cells, (1.0 - SCATTERED) * wanted, random),
    };
    let chance = (wanted - count).max(SCATTERED * wanted) / entries.len() as f64;
    let mut held: Vec<bool> =
        entries.iter().map(|(row, column, _)| copied.row(row)[column] != 0.0 || random.uniform() < chance).collect();
    // Neither part may be empty.
    if held.iter().all(|&is_held| is_held == held[0]) {
        held[0] = !held[0];
    }
    let kept: Vec<bool> = held.iter().map(|is_held| !is_held).collect();
    (entries.select(&kept), entries.select(&held))
}

/// A table with 1 in the known cells that a gap from elsewhere was copied to, and how many those are.
fn copy_gaps(cells: &Block, wanted: f64, random: &mut Random) -> (Block, f64) {
    let steps = cells.rows();
    let length = STRETCH.min((MOST_SHARE * steps as f64).ceil() as usize);
    let mut copied = Block::zeros(steps, cells.width());
    let mut count = lengthen_ends(cells, &mut copied);
    for _ in 0..PASSES * steps / length {
        if count >= wanted {
            break;
        }
        let [from, to] = [(); 2].map(|()| random.below((steps - length + 1) as u64) as usize);
        for step in 0..length {
            for (column, (source, target)) in cells.row(from + step).iter().zip(cells.row(to + step)).enumerate() {
                let mark = &mut copied.row_mut(to + step)[column];
                if source.is_nan() && !target.is_nan() && *mark == 0.0 {
                    *mark = 1.0;
                    count += 1.0;
                }
            }
        }
    }
    (copied, count)
}

/// Lengthens each run of gaps at an end of a column by as much again, since no copy in the middle is like it. Returns
/// how many cells that marks.
fn lengthen_ends(cells: &Block, marks: &mut Block) -> f64 {
    let steps = cells.rows();
    let mut count = 0.0;
    for column in 0..cells.width() {
        let known: Vec<usize> = (0..steps).filter(|&step| !cells.row(step)[column].is_nan()).collect();
        let (Some(&first), Some(&last)) = (known.first(), known.last()) else { continue };
        let length = |run: usize| if run > 1 { run.min((MOST_SHARE * known.len() as f64) as usize) } else { 0 };
        for &step in known[..length(first)].iter().chain(&known[known.len() - length(steps - 1 - last)..]) {
            marks.row_mut(step)[column] = 1.0;
            count += 1.0;
        }
    }
    count
}
