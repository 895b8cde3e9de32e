//! Real tables with a fifth of their cells hidden, filled by the default and by other tools, all on one thread.

use crate::peers::{Peer, output, scratch};
use crate::suite::Args;
use crate::{Result, sets};
use mc_io::Dataset;
use mc_model::{Model, Settings};
use mc_solvers::linalg::internal::vector;
use std::path::Path;
use std::time::Instant;

/// A normal error lies within this many deviations nine times in ten.
pub(crate) const NINETY_PERCENT: f64 = 1.645;

/// A table, and the gaps that are made in it.
pub(crate) struct Case {
    pub(crate) file: &'static str,
    /// `cells`, `runs` or `steps`.
    pub(crate) gaps: &'static str,
    /// What seeds the gaps, beside the seed itself.
    name: &'static str,
    /// A small table is measured several times, with other gaps.
    masks: u64,
}

const fn table(file: &'static str, masks: u64) -> Case {
    Case { file, gaps: "cells", name: file, masks }
}

const fn series(gaps: &'static str) -> Case {
    Case { file: "beijing_air", gaps, name: "air_quality", masks: 1 }
}

pub(crate) const TABLES: [Case; 8] = [
    table("concrete", 3),
    table("california", 1),
    table("wine_white", 1),
    table("letter", 1),
    table("penguins", 3),
    table("diamonds", 1),
    table("bfi", 1),
    table("khan", 1),
];
pub(crate) const SERIES: [Case; 3] = [series("cells"), series("runs"), series("steps")];

/// How one tool did. What it cannot say is NaN.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Figures {
    pub(crate) seconds: f64,
    /// In standard deviations of each column.
    pub(crate) rmse: f64,
    /// The percentages of labels that are wrong, and of numbers inside their 90% intervals.
    pub(crate) wrong: f64,
    pub(crate) covered: f64,
}

impl Case {
    /// Our figures, and those of each of the peer's `methods`.
    pub(crate) fn measure<const N: usize>(&self, args: &Args, methods: [&str; N]) -> Result<(Figures, [Figures; N])> {
        let (truth, gappy) = (args.data()?.join(format!("tables/{}.csv", self.file)), scratch("gappy.csv")?);
        let peer = |task: &str, arguments: &[&str]| {
            output(Peer::Imputers.command()?.arg(task).args([&truth, &gappy]).args(arguments))
        };
        let mut all = (Figures::default(), [Figures::default(); N]);
        for mask in 0..self.masks {
            let seed = args.seed.wrapping_mul(self.masks).wrapping_add(mask);
            peer("hide", &[self.name, self.gaps, &seed.to_string()])?;
            all.0.add(ours(&truth, &gappy)?, self.masks);
            for (sum, method) in all.1.iter_mut().zip(methods) {
                let printed = peer("fill", &[method])?;
                let numbers =
                    printed.split_whitespace().map(str::parse).collect::<std::result::Result<Vec<f64>, _>>()?;
                let &[seconds, rmse, wrong] = &numbers[..] else {
                    return Err(format!("{method} printed {printed:?}").into());
                };
                sum.add(Figures { seconds, rmse, wrong, covered: f64::NAN }, self.masks);
            }
        }
        Ok(all)
    }
}

impl Figures {
    /// Adds one of the `count` runs that these are the mean of.
    fn add(&mut self, run: Self, count: u64) {
        self.seconds += run.seconds / count as f64;
        self.rmse += run.rmse / count as f64;
        self.wrong += run.wrong / count as f64;
        self.covered += run.covered / count as f64;
    }
}

/// The default's figures. Where it uses no text, the labels are those of a second fit that is asked for them.
fn ours(truth: &Path, gappy: &Path) -> Result<Figures> {
    let (truth, gappy) = (sets::whole_table(truth)?, sets::whole_table(gappy)?);
    let (values, observed) = (truth.observed()?, gappy.observed()?);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let fit = |settings: Settings| pool.install(|| Model::fit_table(&observed, gappy.categories(), &settings));
    let started = Instant::now();
    let mut model = fit(Settings::new())?;
    let seconds = started.elapsed().as_secs_f64();

    let moments = sets::column_moments(&values);
    let mut errors = Vec::new();
    let mut inside = 0.0;
    let deviations = model.deviations();
    for (row, column, value) in values.iter().filter(|&(row, column, _)| observed.get(row, column).is_none()) {
        let error = model.predict(row, column) - value;
        inside += f64::from(error.abs() <= NINETY_PERCENT * deviations.get(row, column)?);
        errors.push(error / moments[column].1);
    }
    drop(deviations);
    if model.summary().categories.len() < gappy.categories().len() {
        model = fit(Settings::new().with_fill_text(true))?;
    }
    let covered = 100.0 * inside / errors.len() as f64;
    Ok(Figures { seconds, rmse: vector::rms(&errors), wrong: wrong_labels(&model, &truth, &gappy), covered })
}

fn wrong_labels(model: &Model, truth: &Dataset, gappy: &Dataset) -> f64 {
    let (mut hidden, mut wrong) = (0.0, 0.0);
    for (index, (truth, gappy)) in truth.categories().iter().zip(gappy.categories()).enumerate() {
        for row in (0..truth.rows()).filter(|&row| truth.get(row).is_some() && gappy.get(row).is_none()) {
            hidden += 1.0;
            wrong += f64::from(model.label(row, index).map(|label| label.text) != truth.get(row));
        }
    }
    100.0 * wrong / hidden
}
