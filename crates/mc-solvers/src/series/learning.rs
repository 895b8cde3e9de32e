//! Learning one group's process by stochastic expectation-maximisation.

use super::groups::Group;
use super::process::Process;
use super::regression::Moments;
use super::scale::Scale;
use super::system::{Effort, System};
use super::weights::Fills;
use super::window::Window;
use super::{lags, stretches};
use mc_linalg::{Block, Random};

/// A longer table is learned from a sample of this many rows.
const MOST_ROWS: usize = 8192;
/// The first guess at a correlation from row to row is at most this.
const MOST_CORRELATION: f64 = 0.9999;

/// The lags are chosen this many times, since the first fills blur a period.
const LAG_CHOICES: usize = 2;
/// Rounds after each choice, which bring the fills and the process into agreement.
const SETTLING_ROUNDS: usize = 3;
/// Rounds that are averaged at the end of learning, and in refining.
const FINAL_ROUNDS: usize = 3;
const REFINING_ROUNDS: usize = 2;
/// Each draw starts from the last, and the next round corrects it, so it need not be exact.
const EFFORT: Effort = Effort { tolerance: 0.05, most_steps: 25 };

/// A group of columns, and what has been learned of it.
#[derive(Debug, Clone)]
pub(super) struct Learned {
    pub group: Group,
    pub process: Process,
    /// What the process was estimated from.
    moments: Moments,
    /// The share of each column's cells that were known there.
    known: Vec<f64>,
}

impl Learned {
    /// Starts from unrelated columns that each remember one row.
    pub(super) fn new(table: &Block, group: Group, random: &mut Random) -> Self {
        let mut process = Process::independent(&neighbour_correlations(table, &group));
        let mut windows = sample(table, &group, &process);
        draw_fills(&mut windows, &process, random);
        for _ in 0..LAG_CHOICES {
            process.set_lags(lags::choose(&windows));
            let earlier = std::mem::replace(&mut windows, sample(table, &group, &process));
            for (window, earlier) in windows.iter_mut().zip(&earlier) {
                window.continue_from(earlier);
            }
            for _ in 0..SETTLING_ROUNDS {
                Moments::of(&windows, &process).fit(&mut process);
                draw_fills(&mut windows, &process, random);
            }
        }
        let moments = Moments::of(&windows, &process);
        moments.fit(&mut process);
        let mut learned = Self { group, process, moments, known: known_shares(&windows) };
        learned.average(&mut windows, FINAL_ROUNDS, random);
        learned
    }

    /// Goes on from the present process on a table that has some rows, and whose columns have these `scales`.
    pub(super) fn refine(&mut self, table: &Block, scales: &[Scale], random: &mut Random) {
        for (scale, &column) in self.group.scales.iter_mut().zip(&self.group.columns) {
            scale.recentre(&scales[column]);
        }
        let mut windows = sample(table, &self.group, &self.process);
        // The first draw has far to go from straight lines, and gives the rows their weights.
        draw_fills(&mut windows, &self.process, random);
        self.average(&mut windows, REFINING_ROUNDS, random);
    }

    /// A process that the data would support about as well.
    pub(super) fn plausible_process(&self, random: &mut Random) -> Process {
        let mut process = self.process.clone();
        self.moments.perturb(&mut process, &self.known, random);
        process.stabilise(random);
        process
    }

    /// Rounds whose moments are averaged, which takes some of the draws' noise out of the estimate.
    fn average(&mut self, windows: &mut [Window], rounds: usize, random: &mut Random) {
        for round in 0..rounds {
            draw_fills(windows, &self.process, random);
            self.moments.mix(1.0 / (round + 1) as f64, &Moments::of(windows, &self.process));
            self.moments.fit(&mut self.process);
        }
        self.process.stabilise(random);
    }
}

fn sample(table: &Block, group: &Group, process: &Process) -> Vec<Window> {
    let stretches = stretches::sample(table, &group.columns, MOST_ROWS);
    stretches.into_iter().map(|rows| Window::new(table, group, rows, process.reach())).collect()
}

fn draw_fills(windows: &mut [Window], process: &Process, random: &mut Random) {
    for window in windows {
        let mut system = System::new(process, window);
        system.shake(random.below(u64::MAX), EFFORT);
        system.reweigh(Fills::Drawn);
    }
}

/// The share of each column's cells that are known. It is never zero.
fn known_shares(windows: &[Window]) -> Vec<f64> {
    let rows: usize = windows.iter().map(Window::rows).sum();
    let mut known = vec![rows; windows[0].width()];
    for window in windows {
        for (_, column) in window.gaps.iter().filter_map(|&place| window.cell(place)) {
            known[column] -= 1;
        }
    }
    known.iter().map(|&count| count.max(1) as f64 / rows as f64).collect()
}

/// Each column's correlation from row to row, judged from the steps between its known cells as for a random walk.
fn neighbour_correlations(table: &Block, group: &Group) -> Vec<f64> {
    let rows: Vec<usize> = stretches::sample(table, &group.columns, MOST_ROWS).into_iter().flatten().collect();
    let mut correlations = Vec::new();
    for (&column, scale) in group.columns.iter().zip(&group.scales) {
        let cells = rows.iter().map(|&row| (row, scale.standardise(table.row(row)[column])));
        let known: Vec<(usize, f64)> = cells.filter(|(_, value)| value.is_finite()).collect();
        if known.len() < 2 {
            correlations.push(0.0);
            continue;
        }
        let (mut squares, mut closeness) = (0.0, 0.0);
        for pair in known.windows(2) {
            let ((row, value), (next_row, next_value)) = (pair[0], pair[1]);
            let weight = ((next_row - row) as f64).recip();
            squares += weight * (next_value - value).powi(2);
            closeness += weight;
        }
        let typical_distance = (known.len() - 1) as f64 / closeness;
        let across = (1.0 - squares / (2.0 * closeness)).clamp(0.0, MOST_CORRELATION);
        correlations.push(across.powf(typical_distance.recip()));
    }
    correlations
}
