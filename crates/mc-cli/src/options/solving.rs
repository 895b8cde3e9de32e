use super::maybe::Maybe;
use crate::failure::{Failure, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mc_model::{Limits, PenaltyKind, Scaling, Settings, SolverKind};
use std::time::Duration;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Solving; what is left out is chosen from the data", allow_negative_numbers = true)]
pub(crate) struct Solving {
    /// The algorithm [default: auto]
    #[arg(long, value_parser = PossibleValuesParser::new(SolverKind::ALL.iter().map(|method| method.name())).try_map(|name| name.parse::<SolverKind>()))]
    solver: Option<SolverKind>,
    /// The penalty on singular values [default: lsp]
    #[arg(long, value_parser = penalty())]
    penalty: Option<PenaltyKind>,
    /// The penalty's weight, on the matrix that the solver sees
    #[arg(long)]
    lambda: Option<f64>,
    /// The penalty's shape: q for lq, the number of free values for tnn
    #[arg(long)]
    theta: Option<f64>,
    /// The rank of the fit
    #[arg(long, value_name = "N")]
    rank: Option<usize>,
    /// The highest rank to consider
    #[arg(long, value_name = "N")]
    max_rank: Option<usize>,
    /// No centring, scaling, biases or clipping: the result is the solver's low-rank matrix
    #[arg(long)]
    raw: bool,
    /// The solver's stopping tolerance
    #[arg(long)]
    tol: Option<f64>,
    /// The most steps in one run of the solver
    #[arg(long, value_name = "N")]
    max_iter: Option<usize>,
    /// Seconds after which the best fit so far is kept
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Seeds all that is random [default: 0]
    #[arg(long)]
    seed: Option<u64>,
    /// The lowest value to fill in
    #[arg(long, allow_hyphen_values = true)]
    min: Option<f64>,
    /// The highest value to fill in
    #[arg(long, allow_hyphen_values = true)]
    max: Option<f64>,
}

impl Solving {
    pub(crate) fn seed(&self) -> u64 {
        self.seed.unwrap_or_default()
    }

    pub(crate) fn settings(&self) -> Result<Settings> {
        let limits = Limits::new()
            .maybe(self.max_rank, Limits::with_max_rank)
            .maybe(self.tol, Limits::with_tolerance)
            .maybe(self.max_iter, Limits::with_max_iterations)
            .maybe(self.time_limit, Limits::with_time_limit);
        let settings = Settings::new()
            .with_limits(limits)
            .maybe(self.solver, Settings::with_solver)
            .maybe(self.penalty, Settings::with_penalty)
            .maybe(self.lambda, Settings::with_lambda)
            .maybe(self.theta, Settings::with_theta)
            .maybe(self.rank, Settings::with_rank)
            .maybe(self.raw.then_some(Scaling::Raw), Settings::with_scaling)
            .with_seed(self.seed())
            .maybe(self.min, Settings::with_min)
            .maybe(self.max, Settings::with_max);
        settings.check().map_err(Failure::usage)?;
        Ok(settings)
    }
}

pub(crate) fn penalty() -> impl TypedValueParser<Value = PenaltyKind> {
    PossibleValuesParser::new(PenaltyKind::ALL.iter().map(|kind| kind.name()))
        .try_map(|name| name.parse::<PenaltyKind>())
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("give a number of seconds, 0 or more")
}
