use crate::failure::Result;
use crate::outputs;
use mc_io::Output;
use mc_io::internal::Closed;
use mc_io::internal::clashes::Files;
use mc_io::internal::endings::Content;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Reporting")]
pub(crate) struct Reporting {
    /// Write a JSON report
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Draw a table's gaps, the held-out error, the convergence and the spectrum
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

/// The report and the plot, as far as they were asked for.
pub(crate) struct Reports {
    report: Option<Output>,
    plot: Option<Output>,
}

impl Reporting {
    /// Starts the reports, after checking that they and the command's `other` files do not clash.
    pub(crate) fn start(&self, others: Files) -> Result<Reports> {
        others.writing(&self.report).writing(&self.plot).check()?;
        let report = self.report.as_ref().map(|path| outputs::create_for(Content::REPORT, path)).transpose()?;
        let plot = self.plot.as_ref().map(|path| outputs::create_for(Content::PLOT, path)).transpose()?;
        Ok(Reports { report, plot })
    }
}

impl Reports {
    /// Writes the report and the SVG that `plot` draws, as far as they were asked for, and finishes them together
    /// with the command's other outputs.
    pub(crate) fn finish(
        mut self,
        report: &impl serde::Serialize,
        plot: impl FnOnce() -> String,
        mut written: Vec<Closed>,
    ) -> Result<()> {
        if let Some(output) = &mut self.report {
            let text = serde_json::to_string_pretty(report).map_err(|error| mc_io::Error::new("the report", error))?;
            outputs::write(output, |output| output.put((text + "\n").as_bytes()))?;
        }
        if let Some(output) = &mut self.plot {
            outputs::write(output, |output| output.put(plot().as_bytes()))?;
        }
        written.extend(outputs::close([self.report, self.plot].into_iter().flatten())?);
        outputs::finish(written)
    }
}
