//! From entries and settings to a model: scale, choose, fit, and sum up.

use crate::bounds::Bounds;
use crate::coverage::Blocks;
use crate::learned::Learned;
use crate::model::Seen;
use crate::scaling::{ColumnStats, Levels, Scaled, Transform, column_stats};
use crate::solver_kind::Tunable;
use crate::tuning::{Choice, Holdout, tune};
use crate::watch::{Watch, interrupted};
use crate::{Event, Model, Parameters, Scaling, Settings, SolverKind, Stage, Summary, Warning, auto};
use mc_linalg::internal::{check, vector};
use mc_linalg::{Error, LowRank, Observed, Result, degrees_of_freedom};
use std::ops::ControlFlow;

/// A fit whose residual is under this share of the data is exact.
pub(crate) const EXACT: f64 = 1e-5;
/// The same, for a solver's own rule, which may stop sooner.
const NEARLY_EXACT: f64 = 1e-3;

/// One fit under way.
pub(crate) struct Job<'a> {
    pub(crate) observed: &'a Observed,
    pub(crate) settings: &'a Settings,
    pub(crate) stats: Vec<ColumnStats>,
    pub(crate) levels: Option<Levels>,
    pub(crate) blocks: Blocks,
    pub(crate) watch: Watch<'a>,
}

/// A solver's result on all the entries, and how it was chosen.
pub(crate) struct Outcome {
    pub(crate) solver: SolverKind,
    pub(crate) reason: Option<String>,
    pub(crate) choice: Choice,
    pub(crate) scaling: Scaling,
    pub(crate) transform: Transform,
    pub(crate) learned: Learned,
    pub(crate) bounds: Bounds,
}

pub(crate) fn fit(
    observed: &Observed,
    settings: &Settings,
    callback: &mut dyn FnMut(&Event) -> ControlFlow<()>,
) -> Result<Model> {
    settings.check()?;
    if observed.is_empty() {
        return Err(Error::NoEntries);
    }
    settings.given.rank.map(|rank| check::rank("rank", rank, observed.shape())).transpose()?;
    let watch = Watch::new(&settings.limits, settings.seed, callback);
    let mut job = Job {
        observed,
        settings,
        stats: column_stats(observed),
        levels: Levels::of(observed.values()),
        blocks: Blocks::of(observed),
        watch,
    };
    let outcome = match settings.resolved_solver() {
        SolverKind::Auto => auto::choose(&mut job)?,
        solver @ (SolverKind::Variational | SolverKind::Covariance) => auto::among(&mut job, &[solver], None)?,
        solver => job.run_low_rank(solver)?,
    };
    job.into_model(outcome)
}

impl Job<'_> {
    pub(crate) fn is_raw(&self) -> bool {
        self.settings.scaling == Some(Scaling::Raw)
    }

    /// The scaling that the user gave, or else the one that suits the data.
    pub(crate) fn scaling(&self) -> Scaling {
        self.settings.scaling.unwrap_or_else(|| Scaling::suited_to(self.observed, &self.stats, self.levels))
    }

    pub(crate) fn bounds(&self, scaling: Scaling) -> Bounds {
        Bounds::suited_to(self.observed, &self.stats, scaling, self.levels).overridden(self.settings)
    }

    /// An exact fit is clipped only where the user says so.
    pub(crate) fn exact_bounds(&self) -> Bounds {
        Bounds::none(self.observed.shape().1).overridden(self.settings)
    }

    /// Runs a solver whose result is one low-rank matrix, after choosing what the settings leave out.
    pub(crate) fn run_low_rank(&mut self, solver: SolverKind) -> Result<Outcome> {
        let (observed, settings) = (self.observed, self.settings);
        let scaling = self.scaling();
        let Scaled { transform, entries } = Scaled::new(observed, &self.stats, scaling)?;
        let given = Parameters { penalty: solver.tunable().family(settings.given.penalty), ..settings.given };
        // A final fit starts cold, so that giving the chosen parameters back gives the same model.
        let cold_fit = |parameters: Parameters, stage: Stage, watch: &mut Watch<'_>| {
            let solver = solver.build(&parameters)?;
            watch.run(stage, parameters.limit(settings.limits), None, |run| solver.solve_with(&entries, run))
        };

        let bounds = self.bounds(scaling);
        let has_own_rule =
            matches!(solver.tunable(), Tunable::WeightIfNoisy(_) | Tunable::RankIfNoisy) && given.lambda.is_none();
        let nearly_exact = NEARLY_EXACT.max(settings.limits.tolerance().unwrap_or(0.0));
        let own = has_own_rule.then(|| cold_fit(given, Stage::Tuning, &mut self.watch)).transpose()?;
        let (choice, fit) = match own.filter(|fit| {
            given.rank.is_some() && solver.tunable() == Tunable::RankIfNoisy
                || is_exact(&entries, &fit.matrix, nearly_exact)
        }) {
            Some(fit) => (Choice::of(given), fit),
            None => {
                let choice = tune(
                    solver,
                    given,
                    settings.limits,
                    || Holdout::new(observed, &self.stats, scaling, bounds.clone(), settings.seed),
                    &mut self.watch,
                )?;
                let cut_short = self.watch.interruption(Stage::Tuning).filter(|_| !choice.trials.is_empty());
                let mut fit = cold_fit(choice.parameters, Stage::Fitting, &mut self.watch)?;
                let misfit = |matrix| vector::norm(&entries.residual(matrix));
                if let Some(best) =
                    choice.matrix.as_ref().filter(|best| interrupted(&fit) && misfit(best) < misfit(&fit.matrix))
                {
                    fit.matrix = best.clone();
                }
                fit.status = cut_short.unwrap_or(fit.status);
                (choice, fit)
            }
        };
        let bounds = if is_exact(&entries, &fit.matrix, EXACT) { self.exact_bounds() } else { bounds };
        Ok(Outcome {
            solver,
            reason: None,
            choice,
            scaling,
            transform,
            learned: Learned::of_fit(fit, &entries),
            bounds,
        })
    }

    fn into_model(self, outcome: Outcome) -> Result<Model> {
        let Outcome { solver, reason, choice, scaling, transform, learned, bounds } = outcome;
        let (observed, shape) = (self.observed, self.observed.shape());
        let warnings = self.warnings(&learned, &choice);
        let (learned, blocks) =
            if self.is_raw() { (learned, Blocks::one(shape)) } else { (learned.centred(observed), self.blocks) };
        let predictor = learned.predictor(transform, blocks, bounds);
        let mut belief = learned.belief(&predictor, scaling != Scaling::Columns)?;
        belief.calibration = choice.calibration;

        let summary = Summary {
            shape,
            entries: observed.len(),
            solver,
            reason,
            status: learned.fit.status,
            iterations: learned.fit.iterations,
            rank: learned.rank,
            parameters: choice.parameters,
            scaling,
            train_rmse: vector::rms(&predictor.errors(observed)),
            validation: choice.validation,
            singular_values: learned.fit.matrix.singular_values().to_vec(),
            trials: choice.trials,
            warnings,
            history: learned.fit.history,
        };
        check::that(
            "the fit's error",
            summary.train_rmse,
            summary.train_rmse.is_finite(),
            "finite; the values are too large",
        )?;
        Ok(Model { predictor, belief, seen: Seen::of(observed), summary })
    }

    fn warnings(&self, learned: &Learned, choice: &Choice) -> Vec<Warning> {
        let (entries, wanted, status) = (self.observed.len(), self.settings.given.rank, learned.fit.status);
        // A rank that held-out entries chose has shown that it predicts, whatever the count says.
        let unproven = learned.rank.filter(|_| choice.validation.is_none());
        let freedom = wanted.or(unproven).map_or(0, |rank| degrees_of_freedom(self.observed.shape(), rank));
        let of_fit = [
            (freedom > entries).then_some(Warning::TooFewEntries { entries, freedom }),
            wanted.filter(|&wanted| learned.rank < Some(wanted)).map(Warning::RankNotReached),
            (!status.converged()).then_some(Warning::Unfinished(status)),
        ];
        self.blocks.warnings(self.observed).into_iter().chain(of_fit.into_iter().flatten()).collect()
    }
}

/// Whether `matrix` meets the entries to within this share of them, with fewer degrees of freedom than they have.
fn is_exact(entries: &Observed, matrix: &LowRank, share: f64) -> bool {
    degrees_of_freedom(entries.shape(), matrix.rank()) < entries.len()
        && vector::norm(&entries.residual(matrix)) <= share * vector::norm(entries.values())
}
