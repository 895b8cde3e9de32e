//! `cargo xtask accuracy`: how well the default does with nothing given.

mod cold_starts;
mod draws;
mod forests;
mod lists;
mod ratings;
mod synthetic;
mod tables;

use crate::real_tables::NINETY_PERCENT;
use crate::suite::{Args, Group, When, header};
use crate::{Result, sets};
use mc_model::{Model, Observed, Settings};
use mc_solvers::linalg::internal::vector;
use std::ops::ControlFlow;
use std::time::Instant;

const GROUPS: &[Group<()>] = &[
    ("ratings", When::WithData, ratings::movielens),
    ("cold-starts", When::WithData, cold_starts::movielens),
    ("forests", When::WithData, forests::tables),
    ("lists", When::WithData, lists::against_implicit),
    ("series", When::WithData, forests::series),
    ("tables", When::WithData, tables::against_imputers),
    ("draws", When::Always, draws::pooled),
    ("dino", When::WithData, tables::dino),
    ("pictures", When::WithData, pictures),
    ("noisy", When::Always, synthetic::noisy),
    ("exact", When::Always, synthetic::exact),
    ("scarce", When::Always, synthetic::scarce),
    ("large", When::Always, synthetic::large),
];

pub(crate) fn run(args: &Args) -> Result<()> {
    args.run(GROUPS).map(drop)
}

/// How a default fit did on test entries.
#[derive(Default)]
struct Score {
    rmse: f64,
    /// The percentage of them inside their 90% intervals.
    covered: f64,
    seconds: f64,
}

impl Score {
    /// Each error is divided by its column's `unit`.
    fn of(train: &Observed, test: &Observed, unit: impl Fn(usize) -> f64) -> Result<Self> {
        let (model, seconds) = timed(|| Model::fit(train));
        let (model, mut errors, mut inside) = (model?, Vec::new(), 0);
        let deviations = model.deviations();
        for (row, column, value) in test.iter() {
            let error = model.predict(row, column) - value;
            inside += u32::from(error.abs() <= NINETY_PERCENT * deviations.get(row, column)?);
            errors.push(error / unit(column));
        }
        Ok(Self { rmse: vector::rms(&errors), covered: 100.0 * f64::from(inside) / test.len() as f64, seconds })
    }

    fn mean(scores: impl Iterator<Item = Result<Self>>) -> Result<Self> {
        let scores = scores.collect::<Result<Vec<_>>>()?;
        let mean = |part: fn(&Self) -> f64| scores.iter().map(part).sum::<f64>() / scores.len() as f64;
        Ok(Self { rmse: mean(|s| s.rmse), covered: mean(|s| s.covered), seconds: mean(|s| s.seconds) })
    }
}

impl std::fmt::Display for Score {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.4} | {:.0}% | {:.2}", self.rmse, self.covered, self.seconds)
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64())
}

fn pictures(args: &Args) -> Result<()> {
    header(&["Picture, half missing", "PSNR in dB", "Seconds"]);
    for name in ["images/boat.png", "images/camera.png", "samples/brick.png"] {
        let truth = sets::grey(&args.data()?.join(name))?;
        let seen = mc_eval::sample_dense(truth.as_ref(), 0.5, args.seed)?;
        let (missing, settings) = (|row, column| seen.get(row, column).is_none(), Settings::new());
        let damaged = mc_model::Mat::from_fn(truth.nrows(), truth.ncols(), |i, j| seen.get(i, j).unwrap_or(0.0));
        let (repaired, seconds) =
            timed(|| mc_model::inpaint_with(&[damaged], missing, &settings, |_| ControlFlow::Continue(())));
        let psnr = mc_eval::psnr(&sets::cells(&repaired?.channels[0]), &sets::cells(&truth), 255.0)?;
        println!("| {name} | {psnr:.2} | {seconds:.1} |");
    }
    Ok(())
}
