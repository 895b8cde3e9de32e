use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::options::{Maybe, Reading, Reporting, Solving, named};
use crate::report::{Seconds, timed};
use crate::{fitting, outputs};
use mc_io::internal::endings::Content;
use mc_io::internal::{Closed, fills, frames, sentences};
use mc_io::{Dataset, Output, Picture, Source, Video};
use mc_model::{Observed, Parts, PenaltyKind, Scaling, Settings, SparseSettings};
use rayon::prelude::*;
use serde_json::json;
use std::path::{Path, PathBuf};

const SPARSE_PENALTIES: &[(&str, PenaltyKind)] = &[
    ("hard", PenaltyKind::Hard),
    ("l1", PenaltyKind::Nuclear),
    ("capped-l1", PenaltyKind::CappedL1),
    ("lsp", PenaltyKind::Lsp),
];

/// Part a table into a pattern and outliers, or a video into background and foreground (robust PCA)
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  matcomp separate readings.csv --low-rank pattern.csv --sparse outliers.csv\n  matcomp separate frames/ --low-rank background/ --sparse foreground/"
)]
pub(crate) struct Args {
    /// A table or matrix, which may have gaps, or a folder of frames
    input: PathBuf,
    /// Where to write the low-rank part
    #[arg(long, value_name = "OUT", required_unless_present = "sparse")]
    low_rank: Option<PathBuf>,
    /// Where to write the sparse part
    #[arg(long, value_name = "OUT")]
    sparse: Option<PathBuf>,
    /// The penalty on the sparse part [default: hard]
    #[arg(long, value_name = "PENALTY", value_parser = named(SPARSE_PENALTIES))]
    sparse_penalty: Option<PenaltyKind>,
    /// Its weight: the threshold for l1, and half the squared threshold for hard
    #[arg(long, value_name = "LAMBDA")]
    sparse_lambda: Option<f64>,
    /// Its shape, for capped-l1 and lsp
    #[arg(long, value_name = "THETA")]
    sparse_theta: Option<f64>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    reporting: Reporting,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        let settings = self.solving.settings()?;
        let mut seconds = Seconds::default();
        let sparse_settings = SparseSettings::new()
            .with_clustered_outliers(self.input.is_dir())
            .maybe(self.sparse_penalty, SparseSettings::with_penalty)
            .maybe(self.sparse_lambda, SparseSettings::with_lambda)
            .maybe(self.sparse_theta, SparseSettings::with_theta);
        sparse_settings.check(&settings).map_err(Failure::usage)?;
        let reports =
            self.reporting.start([outputs::on_disk(&self.input), self.low_rank.as_ref(), self.sparse.as_ref()])?;

        let separate = |observed: &Observed, settings: &Settings, seconds: &mut Seconds| -> Result<Parts> {
            let busy = console.busy("Fitting");
            let parts = timed(&mut seconds.fit, || {
                mc_model::separate_with(observed, settings, &sparse_settings, |event| busy.show(event))
            })?;
            drop(busy);
            console.say(sentences::separation(observed, &parts, seconds.fit));
            console.warn_of_each(sentences::unfinished(parts.status));
            Ok(parts)
        };
        let finish = |observed: &Observed, parts: &Parts, seconds, outputs: [Option<Output>; 2]| {
            let curves = (&parts.history[..], parts.singular_values(), &[][..]);
            reports.finish_with(&self.input.display().to_string(), &contents(observed, parts, seconds), curves, outputs)
        };

        if self.input.is_dir() {
            for folder in self.low_rank.iter().chain(&self.sparse).filter(|folder| !folder.is_dir()) {
                Content::FRAMES.check_name(&folder.to_string_lossy())?;
            }
            let video = timed(&mut seconds.read, || console.while_busy("Reading", || Video::read(&self.input)))?;
            console.say(format_args!("Read {} frames, each {}.", video.paths().len(), video.first().description()));
            crate::pages::suit(video.observed().len());
            let parts = separate(video.observed(), &settings.with_scaling(Scaling::Raw), &mut seconds)?;
            timed(&mut seconds.write, || console.while_busy("Writing", || self.write_frames(&video, &parts)))?;
            return finish(video.observed(), &parts, seconds, [None, None]);
        }

        let [mut low_rank, mut sparse] = outputs::create_all([self.low_rank.as_ref(), self.sparse.as_ref()])?;
        let mut data = fitting::read(console, &mut seconds, || {
            Dataset::read_table(Source::open(&self.input)?, &self.reading.options())
        })?;
        [&low_rank, &sparse].into_iter().flatten().try_for_each(|output| data.check_writable(output))?;
        let observed = timed(&mut seconds.fit, || fitting::sort(&mut data))?;
        let parts = separate(&observed, &settings, &mut seconds)?;
        timed(&mut seconds.write, || -> Result<()> {
            if let Some(output) = &mut low_rank {
                fills::write_low_rank(&data, &observed, &parts, output)?;
            }
            if let Some(output) = &mut sparse {
                fills::write_sparse(&data, &observed, &parts, output)?;
            }
            Ok(())
        })?;
        finish(&observed, &parts, seconds, [low_rank, sparse])
    }

    /// Writes both parts' frames, and names none of them before all are whole.
    fn write_frames(&self, video: &Video, parts: &Parts) -> Result<()> {
        let mut written = Vec::new();
        if let Some(folder) = &self.low_rank {
            written.extend(write_folder(folder, video, |frame| frames::background(video, parts, frame))?);
        }
        if let Some(folder) = &self.sparse {
            written.extend(write_folder(folder, video, |frame| frames::foreground(video, parts, frame))?);
        }
        Ok(Closed::finish_all(written)?)
    }
}

/// Writes a PNG for each frame, under that frame's name.
fn write_folder(folder: &Path, video: &Video, picture: impl Fn(usize) -> Picture + Sync) -> Result<Vec<Closed>> {
    std::fs::create_dir_all(folder).map_err(|error| mc_io::Error::io(folder.display(), &error))?;
    let write = |(frame, path): (usize, &PathBuf)| -> Result<Closed> {
        let name = path.file_name().unwrap_or_default();
        let mut output = outputs::create(&folder.join(name).with_extension("png"))?;
        picture(frame).write(&mut output)?;
        Ok(output.close()?)
    };
    video.paths().par_iter().enumerate().map(write).collect()
}

fn contents(observed: &Observed, parts: &Parts, seconds: Seconds) -> serde_json::Value {
    let sparse = parts.sparse_parameters;
    json!({
        "solver": parts.solver,
        "status": parts.status,
        "rank": parts.rank(),
        "iterations": parts.history.len(),
        "rows": observed.shape().0,
        "columns": observed.shape().1,
        "observed": observed.len(),
        "outliers": parts.sparse.len(),
        "penalty": parts.parameters.penalty,
        "lambda": parts.parameters.lambda,
        "theta": parts.parameters.theta,
        "sparse_penalty": SPARSE_PENALTIES.iter().find(|(_, kind)| Some(*kind) == sparse.penalty).map(|(name, _)| name),
        "sparse_lambda": sparse.lambda,
        "sparse_theta": sparse.theta,
        "singular_values": parts.singular_values(),
        "seconds": seconds,
    })
}
