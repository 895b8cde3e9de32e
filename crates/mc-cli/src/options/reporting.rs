use crate::failure::Result;
use crate::report::Report;
use crate::{outputs, plot};
use mc_io::Output;
use mc_io::internal::endings::Content;
use mc_model::{Record, Trial};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Reporting")]
pub(crate) struct Reporting {
    /// Write a JSON report
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Draw the convergence, the spectrum and the held-out error
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

/// The report and the plot, as far as they were asked for.
pub(crate) struct Reports {
    report: Option<Output>,
    plot: Option<Output>,
}

impl Reporting {
    /// Starts the reports, after checking that they and the command's `other` files are all different.
    pub(crate) fn start<'a>(&'a self, others: impl IntoIterator<Item = Option<&'a PathBuf>>) -> Result<Reports> {
        outputs::check_distinct(others.into_iter().flatten().chain(&self.report).chain(&self.plot))?;
        let report = self.report.as_ref().map(|path| outputs::create_for(Content::REPORT, path)).transpose()?;
        let plot = self.plot.as_ref().map(|path| outputs::create_for(Content::PLOT, path)).transpose()?;
        Ok(Reports { report, plot })
    }
}

impl Reports {
    /// Writes the reports of a model, and finishes them together with the command's other outputs.
    pub(crate) fn finish(
        self,
        title: &str,
        report: &Report<'_>,
        others: impl IntoIterator<Item = Option<Output>>,
    ) -> Result<()> {
        let summary = report.summary;
        self.finish_with(title, report, (&summary.history, &summary.singular_values, &summary.trials), others)
    }

    pub(crate) fn finish_with(
        mut self,
        title: &str,
        report: &impl serde::Serialize,
        (history, spectrum, trials): (&[Record], &[f64], &[Trial]),
        others: impl IntoIterator<Item = Option<Output>>,
    ) -> Result<()> {
        if let Some(output) = &mut self.report {
            let text = serde_json::to_string_pretty(report).map_err(|error| mc_io::Error::new("the report", error))?;
            output.put((text + "\n").as_bytes())?;
        }
        self.plot
            .as_mut()
            .map(|output| output.put(plot::svg(title, history, spectrum, trials).as_bytes()))
            .transpose()?;
        Ok(Output::finish_all(others.into_iter().chain([self.report, self.plot]).flatten())?)
    }
}
