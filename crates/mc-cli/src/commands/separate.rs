use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::fitting;
use crate::options::{Maybe, Reading, Solving, named};
use crate::report::{Seconds, timed, write_json};
use mc_io::{Dataset, Output, Source};
use mc_model::{Observed, Parts, PenaltyKind, SparseSettings, Warning};
use serde_json::json;
use std::path::PathBuf;

const SPARSE_PENALTIES: &[(&str, PenaltyKind)] = &[
    ("hard", PenaltyKind::Hard),
    ("l1", PenaltyKind::Nuclear),
    ("capped-l1", PenaltyKind::CappedL1),
    ("lsp", PenaltyKind::Lsp),
];

/// Part a table into a low-rank pattern and outliers (robust PCA)
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp separate readings.csv --low-rank pattern.csv --sparse outliers.csv")]
pub(crate) struct Args {
    /// A table or matrix, which may have gaps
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
    /// Write a JSON report
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        let (settings, mut seconds) = (self.solving.settings()?, Seconds::default());
        let sparse_settings = SparseSettings::new()
            .maybe(self.sparse_penalty, SparseSettings::with_penalty)
            .maybe(self.sparse_lambda, SparseSettings::with_lambda)
            .maybe(self.sparse_theta, SparseSettings::with_theta);
        sparse_settings.check(&settings).map_err(Failure::usage)?;
        let [low_rank, sparse, report] =
            [&self.low_rank, &self.sparse, &self.report].map(|path| path.as_ref().map(Output::create).transpose());
        let (mut low_rank, mut sparse, mut report) = (low_rank?, sparse?, report?);

        let data = fitting::read(console, &mut seconds, || {
            Dataset::read_table(Source::open(&self.input)?, &self.reading.options())
        })?;
        [&low_rank, &sparse].into_iter().flatten().try_for_each(|output| data.check_writable(output))?;
        let (observed, parts) = timed(&mut seconds.fit, || -> Result<_> {
            let (busy, observed) = (console.busy("Sorting"), data.observed()?);
            let parts = Parts::with(&observed, &settings, &sparse_settings, |event| busy.show(event))?;
            Ok((observed, parts))
        })?;
        describe(console, &observed, &parts, seconds);

        let in_use = |column| observed.column_len(column) > 0;
        timed(&mut seconds.write, || {
            let pattern = |row, column| parts.low_rank(row, column).ok().filter(|_| in_use(column));
            low_rank.as_mut().map(|output| data.write_values(output, pattern)).transpose()?;
            let outliers = |row, column| in_use(column).then(|| parts.sparse.get(row, column).unwrap_or(0.0));
            sparse.as_mut().map(|output| data.write_values(output, outliers)).transpose()
        })?;
        report.as_mut().map(|report| write_json(report, &contents(&observed, &parts, seconds))).transpose()?;
        Ok(Output::finish_all([low_rank, sparse, report].into_iter().flatten())?)
    }
}

fn describe(console: &Console, observed: &Observed, parts: &Parts, seconds: Seconds) {
    let (rank, outliers) = (parts.singular_values().len(), parts.sparse.len());
    let share = 100.0 * outliers as f64 / observed.len() as f64;
    console.say(format_args!(
        "Found a pattern of rank {rank} and {outliers} outliers ({share:.1}% of the values) in {:.2} s.",
        seconds.fit
    ));
    if !parts.status.converged() {
        console.warn(Warning::Unfinished(parts.status));
    }
}

fn contents(observed: &Observed, parts: &Parts, seconds: Seconds) -> serde_json::Value {
    let sparse = parts.sparse_parameters;
    json!({
        "solver": parts.solver,
        "status": parts.status,
        "rank": parts.singular_values().len(),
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
