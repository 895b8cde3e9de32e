use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::options::{Maybe, Reading, Reporting, Reports, Solving, named};
use crate::outputs;
use mc_io::internal::clashes::Files;
use mc_io::internal::endings::Content;
use mc_io::internal::fills::Part;
use mc_io::internal::separation::{SPARSE_PENALTIES, for_a_video};
use mc_io::internal::work::Work;
use mc_io::internal::{Closed, frames, plot, sentences};
use mc_io::{Dataset, Picture, Source, Video};
use mc_model::{Observed, Parts, PenaltyKind, Settings, SparseSettings};
use rayon::prelude::*;
use serde_json::json;
use std::path::{Path, PathBuf};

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
            .maybe(self.sparse_penalty, SparseSettings::with_penalty)
            .maybe(self.sparse_lambda, SparseSettings::with_lambda)
            .maybe(self.sparse_theta, SparseSettings::with_theta);
        sparse_settings.check(&settings).map_err(Failure::usage)?;
        let files = Files::default().reading([&self.input]).writing(&self.low_rank).writing(&self.sparse);
        let (work, settings) = (&mut Work::new(console), (settings, sparse_settings));
        if Video::may_be_at(&self.input) {
            self.of_video(work, &for_a_video(settings), files)
        } else {
            self.of_table(work, &settings, files)
        }
    }

    fn of_table(&self, work: &mut Work<'_>, settings: &(Settings, SparseSettings), files: Files) -> Result<()> {
        let reports = self.reporting.start(files)?;
        let mut low_rank = self.low_rank.as_deref().map(outputs::create).transpose()?;
        let mut sparse = self.sparse.as_deref().map(outputs::create).transpose()?;
        let mut data = work.read(|| Dataset::read_table(Source::open(&self.input)?, &self.reading.options()))?;
        [&low_rank, &sparse].into_iter().flatten().try_for_each(|output| data.check_writable(output))?;
        let observed = work.sort(&mut data)?;
        let parts = work.separate(&observed, settings)?;
        work.say(sentences::unused_categories(&data));
        let written = work.writing(None, || {
            for (part, output) in [(Part::LowRank, &mut low_rank), (Part::Sparse, &mut sparse)] {
                if let Some(output) = output {
                    outputs::write(output, |output| part.write(&data, &observed, &parts, output))?;
                }
            }
            outputs::close([low_rank, sparse].into_iter().flatten())
        })?;
        self.finish(reports, &contents(&observed, &parts, work), &parts, written)
    }

    fn of_video(&self, work: &mut Work<'_>, settings: &(Settings, SparseSettings), mut files: Files) -> Result<()> {
        let video = work.reading(|| Video::read(&self.input))?;
        files = files.reading(video.paths());
        for folder in self.low_rank.iter().chain(&self.sparse) {
            if !folder.is_dir() {
                Content::FRAMES.check_name(&folder.to_string_lossy())?;
            }
            files = files.writing(frame_paths(folder, &video));
        }
        let reports = self.reporting.start(files)?;
        work.say([format!("Read {} frames, each {}.", video.paths().len(), video.first().description())]);
        work.warn(video.warnings());

        let parts = work.separate(video.observed(), settings)?;
        let written = work.writing(Some("Writing"), || self.write_frames(&video, &parts))?;
        self.finish(reports, &contents(video.observed(), &parts, work), &parts, written)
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

fn contents(observed: &Observed, parts: &Parts, work: &Work<'_>) -> serde_json::Value {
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
        "warnings": work.warnings,
        "seconds": work.seconds,
    })
}
