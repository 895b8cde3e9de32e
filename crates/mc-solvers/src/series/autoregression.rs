//! The autoregression of a whole table: its groups of columns, filled window by window.

use super::groups::{self, Group};
use super::interpolation::{Smoothed, interpolate_column};
use super::learning::Learned;
use super::process::Process;
use super::scale::Scale;
use super::system::{Effort, System};
use super::weights::Fills;
use super::window::Window;
use super::{stretches, variances};
use mc_linalg::internal::{check, ensure_memory};
use mc_linalg::{Block, Random, Result};
use rayon::prelude::*;
use std::ops::Range;

/// Rough means are enough to show which rows jump.
const WEIGHING_EFFORT: Effort = Effort { tolerance: 0.05, most_steps: 30 };
/// Noisy series take tens of steps. Only long gaps in nearly noiseless ones reach the limit.
const FINAL_EFFORT: Effort = Effort { tolerance: 0.005, most_steps: 500 };
/// Windows for each thread whose fills are held at once, before they are written to the table.
const WINDOWS_PER_THREAD: usize = 4;

/// A vector autoregression with lags found from the data. The [module](crate::series) describes it.
#[derive(Debug, Clone)]
pub struct Autoregression {
    width: usize,
    groups: Vec<Learned>,
}

/// What a window found for one gap, in the table's units.
struct Fill {
    row: usize,
    column: usize,
    value: f64,
    variance: f64,
}

/// One window's work: some rows of one group.
struct Task<'a> {
    group: &'a Group,
    process: &'a Process,
    core: Range<usize>,
    /// The same for all the windows of a group.
    seed: u64,
}

impl Autoregression {
    /// Learns from a table with NaN in its gaps. One of over 8192 rows is learned from four stretches of it.
    pub fn learn(table: &Block, random: &mut Random) -> Result<Self> {
        let seeded: Vec<(Group, u64)> =
            groups::split(table).into_iter().map(|group| (group, random.below(u64::MAX))).collect();
        let learn = |(group, seed)| Learned::new(table, group, &mut Random::new(seed, "learning"));
        Ok(Self { width: table.width(), groups: seeded.into_par_iter().map(learn).collect() })
    }

    /// Learns a little more from another table of the same columns, and keeps the lags and groups.
    ///
    /// # Errors
    /// If the table has another number of columns.
    pub fn refine(&mut self, table: &Block, random: &mut Random) -> Result<()> {
        self.check_width(table)?;
        if table.rows() == 0 {
            return Ok(());
        }
        let scales = Scale::of_columns(table);
        let seeds: Vec<u64> = self.groups.iter().map(|_| random.below(u64::MAX)).collect();
        let seeded = self.groups.par_iter_mut().zip(seeds);
        seeded.for_each(|(learned, seed)| learned.refine(table, &scales, &mut Random::new(seed, "refining")));
        Ok(())
    }

    /// The posterior means and variances of the gaps. Only the variances depend on `random`.
    ///
    /// # Errors
    /// If the table has another number of columns, or the answer would not fit in memory.
    pub fn smooth(&self, table: &Block, random: &mut Random) -> Result<Smoothed> {
        let mut smoothed = self.interpolate_ungrouped(table)?;
        let processes: Vec<&Process> = self.groups.iter().map(|learned| &learned.process).collect();
        let tasks = self.tasks(table, &processes, random);
        run(&tasks, &mut smoothed, |task| {
            task.fill(table, |system| {
                system.settle(FINAL_EFFORT);
                variances::estimate(system, &mut Random::new(task.seed ^ task.core.start as u64, "variances"))
            })
        });
        Ok(smoothed)
    }

    /// One plausible completed table. The parameters are drawn first, so draws differ by their uncertainty too.
    ///
    /// # Errors
    /// If the table has another number of columns, or the answer would not fit in memory.
    pub fn draw(&self, table: &Block, random: &mut Random) -> Result<Block> {
        let mut drawn = self.interpolate_ungrouped(table)?;
        for column in self.ungrouped() {
            for row in (0..table.rows()).filter(|&row| !table.row(row)[column].is_finite()) {
                drawn.means.row_mut(row)[column] += drawn.variances.row(row)[column].sqrt() * random.normal();
            }
        }
        let processes: Vec<Process> = self.groups.iter().map(|learned| learned.plausible_process(random)).collect();
        let tasks = self.tasks(table, &processes.iter().collect::<Vec<_>>(), random);
        run(&tasks, &mut drawn, |task| {
            task.fill(table, |system| {
                system.shake(task.seed, FINAL_EFFORT);
                vec![0.0; system.window.gaps.len()]
            })
        });
        Ok(drawn.means)
    }

    fn check_width(&self, table: &Block) -> Result<()> {
        let expected = format!("{}, as in the table that was learned from", self.width);
        check::that("the number of columns", table.width(), table.width() == self.width, &expected)?;
        Ok(())
    }

    /// The columns that were constant or nearly empty, and so are in no group.
    fn ungrouped(&self) -> Vec<usize> {
        let mut is_grouped = vec![false; self.width];
        for &column in self.groups.iter().flat_map(|learned| &learned.group.columns) {
            is_grouped[column] = true;
        }
        (0..self.width).filter(|&column| !is_grouped[column]).collect()
    }

    /// The table with only those columns filled.
    fn interpolate_ungrouped(&self, table: &Block) -> Result<Smoothed> {
        self.check_width(table)?;
        let bytes = 2.0 * 8.0 * table.rows() as f64 * self.width.next_multiple_of(Block::LANES) as f64;
        ensure_memory(|| format!("filling a series of {} x {}", table.rows(), self.width), bytes)?;
        let mut smoothed = Smoothed::unfilled(table);
        let ungrouped = self.ungrouped();
        if !ungrouped.is_empty() {
            let scales = Scale::of_columns(table);
            for column in ungrouped {
                interpolate_column(table, column, &scales[column], &mut smoothed);
            }
        }
        Ok(smoothed)
    }

    fn tasks<'a>(&'a self, table: &Block, processes: &[&'a Process], random: &mut Random) -> Vec<Task<'a>> {
        let mut tasks = Vec::new();
        for (learned, process) in self.groups.iter().zip(processes) {
            let seed = random.below(u64::MAX);
            for core in stretches::cores(table.rows()) {
                tasks.push(Task { group: &learned.group, process, core, seed });
            }
        }
        tasks
    }
}

impl Task<'_> {
    /// Weighs the window's rows, lets `finish` move its fills and give their variances, and returns those of the core.
    fn fill(&self, table: &Block, finish: impl Fn(&mut System<'_>) -> Vec<f64>) -> Vec<Fill> {
        let Self { group, process, core, .. } = self;
        let is_whole = |row: usize| group.columns.iter().all(|&column| table.row(row)[column].is_finite());
        if core.clone().all(is_whole) {
            return Vec::new();
        }
        let rows = stretches::with_margins(table, &group.columns, core, process.reach());
        let mut window = Window::new(table, group, rows, process.reach());
        let mut system = System::new(process, &mut window);
        system.settle(WEIGHING_EFFORT);
        system.reweigh(Fills::Means);
        let variances = finish(&mut system);
        window.confine_gaps();

        let mut fills = Vec::new();
        for (&place, variance) in window.gaps.iter().zip(variances) {
            if let Some((row, member)) = window.cell(place)
                && core.contains(&row)
            {
                let scale = &group.scales[member];
                let value = scale.restore(f64::from(window.values[place]));
                fills.push(Fill {
                    row,
                    column: group.columns[member],
                    value,
                    variance: scale.restore_variance(variance),
                });
            }
        }
        fills
    }
}

/// Runs the tasks in parallel, a few at a time, and writes their fills. No task's result depends on another's.
fn run(tasks: &[Task<'_>], smoothed: &mut Smoothed, work: impl Fn(&Task<'_>) -> Vec<Fill> + Sync) {
    for batch in tasks.chunks(WINDOWS_PER_THREAD * rayon::current_num_threads()) {
        let found: Vec<Vec<Fill>> = batch.par_iter().map(&work).collect();
        for fill in found.iter().flatten() {
            smoothed.means.row_mut(fill.row)[fill.column] = fill.value;
            smoothed.variances.row_mut(fill.row)[fill.column] = fill.variance;
        }
    }
}
