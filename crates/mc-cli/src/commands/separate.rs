use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::options::{Maybe, Reading, Reporting, Reports, Solving, named};
use crate::report::{Seconds, timed};
use crate::{fitting, outputs};
use mc_io::internal::clashes::Files;
use mc_io::internal::endings::Content;
use mc_io::internal::{Closed, fills, frames, plot, sentences};
use mc_io::{Dataset, Picture, Source, Video};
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
        let sparse_settings = SparseSettings::new()
            .with_clustered_outliers(self.input.is_dir())
            .maybe(self.sparse_penalty, SparseSettings::with_penalty)
            .maybe(self.sparse_lambda, SparseSettings::with_lambda)
            .maybe(self.sparse_theta, SparseSettings::with_theta);
        sparse_settings.check(&settings).map_err(Failure::usage)?;
        let files = Files::default().reading([&self.input]).writing(&self.low_rank).writing(&self.sparse);
        let separation = Separation { console, settings, sparse_settings, seconds: Seconds::default() };
        if self.input.is_dir() { self.of_video(separation, files) } else { self.of_table(separation, files) }
    }

    fn of_table(&self, mut separation: Separation<'_>, files: Files) -> Result<()> {
        let reports = self.reporting.start(files)?;
        let mut low_rank = self.low_rank.as_deref().map(outputs::create).transpose()?;
        let mut sparse = self.sparse.as_deref().map(outputs::create).transpose()?;
        let mut data = fitting::read(separation.console, &mut separation.seconds, || {
            Dataset::read_table(Source::open(&self.input)?, &self.reading.options())
        })?;
        [&low_rank, &sparse].into_iter().flatten().try_for_each(|output| data.check_writable(output))?;
        let observed = timed(&mut separation.seconds.fit, || fitting::sort(&mut data))?;
        let parts = separation.fit(&observed)?;
        separation.console.say_each(sentences::unused_categories(&data));
        let written = timed(&mut separation.seconds.write, || {
            if let Some(output) = &mut low_rank {
                outputs::write(output, |output| fills::write_low_rank(&data, &observed, &parts, output))?;
            }
            if let Some(output) = &mut sparse {
                outputs::write(output, |output| fills::write_sparse(&data, &observed, &parts, output))?;
            }
            outputs::close([low_rank, sparse].into_iter().flatten())
        })?;
        self.finish(reports, &contents(&observed, &parts, data.warnings(), separation.seconds), &parts, written)
    }

    fn of_video(&self, mut separation: Separation<'_>, mut files: Files) -> Result<()> {
        let console = separation.console;
        let video = timed(&mut separation.seconds.read, || console.while_busy("Reading", || Video::read(&self.input)))?;
        files = files.reading(video.paths());
        for folder in self.low_rank.iter().chain(&self.sparse) {
            if !folder.is_dir() {
                Content::FRAMES.check_name(&folder.to_string_lossy())?;
            }
            files = files.writing(frame_paths(folder, &video));
        }
        let reports = self.reporting.start(files)?;
        console.say(format_args!("Read {} frames, each {}.", video.paths().len(), video.first().description()));
        console.warn_of_each(video.warnings());

        crate::pages::suit(video.observed().len());
        separation.settings = separation.settings.with_scaling(Scaling::Raw);
        let parts = separation.fit(video.observed())?;
        let write = || self.write_frames(&video, &parts);
        let written = timed(&mut separation.seconds.write, || console.while_busy("Writing", write))?;
        self.finish(reports, &contents(video.observed(), &parts, video.warnings(), separation.seconds), &parts, written)
    }

    fn write_frames(&self, video: &Video, parts: &Parts) -> Result<Vec<Closed>> {
        let mut written = Vec::new();
        if let Some(folder) = &self.low_rank {
            written.extend(write_folder(folder, video, |frame| frames::background(video, parts, frame))?);
        }
        if let Some(folder) = &self.sparse {
            written.extend(write_folder(folder, video, |frame| frames::foreground(video, parts, frame))?);
        }
        Ok(written)
    }

    fn finish(&self, reports: Reports, report: &serde_json::Value, parts: &Parts, written: Vec<Closed>) -> Result<()> {
        let title = self.input.display().to_string();
        reports.finish(report, || plot::of_run(&title, &parts.history, parts.singular_values(), &[]), written)
    }
}

/// The part of the command that is the same for a table and a video.
struct Separation<'a> {
    console: &'a Console,
    settings: Settings,
    sparse_settings: SparseSettings,
    seconds: Seconds,
}

impl Separation<'_> {
    fn fit(&mut self, observed: &Observed) -> Result<Parts> {
        let parts = timed(&mut self.seconds.fit, || {
            let busy = self.console.busy("Fitting");
            mc_model::separate_with(observed, &self.settings, &self.sparse_settings, |event| busy.show(event))
        })?;
        self.console.say(sentences::separation(observed, &parts, self.seconds.fit));
        self.console.warn_of_each(sentences::unfinished(parts.status));
        Ok(parts)
    }
}

/// Where the frames go in a folder: each is a PNG under the name that it had.
fn frame_paths(folder: &Path, video: &Video) -> Vec<PathBuf> {
    video.paths().iter().map(|path| folder.join(path.file_name().unwrap_or_default()).with_extension("png")).collect()
}

fn write_folder(folder: &Path, video: &Video, picture: impl Fn(usize) -> Picture + Sync) -> Result<Vec<Closed>> {
    std::fs::create_dir_all(folder).map_err(|error| mc_io::Error::io(folder.display(), &error))?;
    let write = |(frame, path): (usize, &PathBuf)| -> Result<Closed> {
        let mut output = outputs::create(path)?;
        picture(frame).write(&mut output)?;
        Ok(output.close()?)
    };
    frame_paths(folder, video).par_iter().enumerate().map(write).collect()
}

fn contents(observed: &Observed, parts: &Parts, reading_warnings: &[String], seconds: Seconds) -> serde_json::Value {
    let mut warnings = reading_warnings.to_vec();
    warnings.extend(sentences::unfinished(parts.status));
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
        "warnings": warnings,
        "seconds": seconds,
    })
}
