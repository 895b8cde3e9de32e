use crate::failure::Result;
use crate::fitting::{accuracy, describe, explain};
use crate::options::Reading;
use mc_io::{Dataset, LabelledModel, Output, Picture, Source, Video};
use mc_model::Coverage;
use std::path::PathBuf;

/// Say how a data file is read and whether it has enough values, or what a model holds
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp inspect ratings.csv")]
pub(crate) struct Args {
    /// Data, a model, a picture or a folder of frames; - for standard input
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub(crate) fn run(&self) -> Result<()> {
        let mut output = Output::create("-")?;
        output.put((self.lines()?.join("\n") + "\n").as_bytes())?;
        Ok(output.finish()?)
    }

    fn lines(&self) -> Result<Vec<String>> {
        if self.file.is_dir() {
            let video = Video::read(&self.file)?;
            return Ok(vec![format!("{} frames, each {}.", video.paths().len(), video.first().description())]);
        }
        let mut source = Source::open(&self.file)?;
        if Picture::is_in(&mut source)? {
            let picture = Picture::read(source)?;
            return Ok(vec![format!(
                "A picture, {}, with {} transparent pixels.",
                picture.description(),
                picture.gaps(None)?.count()
            )]);
        }
        match LabelledModel::is_in(&mut source)? {
            true => Ok(of_model(&LabelledModel::read(source)?)),
            false => of_data(&Dataset::read(source, &self.reading.options())?),
        }
    }
}

fn of_data(data: &Dataset) -> Result<Vec<String>> {
    let observed = data.observed()?;
    let coverage = Coverage::of(&observed);
    let spread =
        |[least, median, most]: [usize; 3]| format!("{least} at the least, {median} at the median, {most} at the most");
    let enough = match (coverage.comfortable_rank, coverage.highest_rank) {
        (_, 0) => "There are too few values for even rank 1, so expect little more than the means.".to_owned(),
        (0, most) => format!("There are barely enough values for a fit: they determine rank {most} at the very most."),
        (easy, most) => {
            format!("There are enough values for a fit up to about rank {easy}, and for {most} at the very most.")
        }
    };
    let lines = [
        format!("{} is read as {}.", data.name(), data.description()),
        format!("{} values are observed, which is {:.2}% of the cells.", observed.len(), 100.0 * observed.density()),
        format!("Values in a row: {}.", spread(coverage.in_a_row)),
        format!("Values in a column: {}.", spread(coverage.in_a_column)),
        enough,
    ];
    let warnings =
        data.warnings().iter().cloned().chain(coverage.warnings.iter().map(|warning| explain(warning, data.columns())));
    Ok(lines.into_iter().chain(warnings.map(|warning| format!("Note: {warning}."))).collect())
}

fn of_model(labelled: &LabelledModel) -> Vec<String> {
    let summary = labelled.model().summary();
    let mut lines = vec![
        format!("This is {}, which {}.", describe(summary), summary.status),
        format!(
            "It was fitted to {} values in {} rows and {} columns.",
            summary.entries, summary.shape.0, summary.shape.1
        ),
        "It holds their ids, and which pairs were seen.".to_owned(),
    ];
    lines.extend(accuracy(summary));
    lines.extend(summary.warnings.iter().map(|warning| format!("Note: {}.", explain(warning, labelled.columns()))));
    lines
}
