//! Running a named solver on all the entries, after choosing what the settings leave out.

use super::search::Tuned;
use super::tuning::tune;
use crate::fit::exactness::LineTest;
use crate::fit::factorization::Factorization;
use crate::fit::noise::{EXACT, is_exact, residual_norm};
use crate::fit::solution::{Selection, Solution};
use crate::fit::training::Training;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::{SolverKind, Tunable};
use crate::transform::Transform;
use crate::watch::{Stage, interrupted};
use mc_linalg::{Observed, Result};
use mc_solvers::Fit;

/// A solver's own rule may stop before its fit is [`EXACT`], so it is trusted with a residual of up to this share.
const NEARLY_EXACT: f64 = 1e-3;

pub(crate) fn solve(training: &mut Training<'_>, solver: SolverKind) -> Result<Solution> {
    let scaling = training.scaling();
    let all = training.all(scaling);
    let entries = all.scaled()?;
    let mut given = training.settings.given;
    given.penalty = solver.tunable().family(given.penalty);

    let mut named = NamedSolver { solver, given, entries, transform: &all.transform, training };
    let (selection, fit) = match named.fit_by_own_rule()? {
        Some(fit) => (Selection::given(given), fit),
        None => named.tune_and_fit(scaling)?,
    };
    let bounds = if named.meets(&fit, EXACT) { training.exact_bounds() } else { training.bounds(scaling) };
    let estimate = Box::new(Factorization::of_matrix(fit, entries));
    Ok(Solution { solver, reason: None, selection, scaling, transform: all.transform, estimate, bounds })
}

struct NamedSolver<'a, 't> {
    solver: SolverKind,
    /// The user's parameters, with the penalty set if the solver has one.
    given: Parameters,
    /// All the entries, scaled.
    entries: &'a Observed,
    transform: &'a Transform,
    training: &'a mut Training<'t>,
}

impl NamedSolver<'_, '_> {
    /// The fit by the solver's rule for exact data, if it has such a rule and there is then nothing to tune.
    fn fit_by_own_rule(&mut self) -> Result<Option<Fit>> {
        let tunable = self.solver.tunable();
        let has_own_rule = matches!(tunable, Tunable::WeightIfNoisy(_) | Tunable::RankIfNoisy);
        if !has_own_rule || self.given.lambda.is_some() {
            return Ok(None);
        }
        let fit = self.fit_cold(self.given, Stage::Tuning)?;
        let was_told_all = tunable == Tunable::RankIfNoisy && self.given.rank.is_some();
        let nearly_exact = NEARLY_EXACT.max(self.training.settings.limits.tolerance().unwrap_or(0.0));
        let stands = was_told_all || self.meets(&fit, nearly_exact);
        Ok(stands.then_some(fit))
    }

    /// Whether `fit` meets the entries to within this share, as a whole and in each row and column.
    fn meets(&self, fit: &Fit, share: f64) -> bool {
        if !is_exact(self.entries, &fit.matrix, share) {
            return false;
        }
        let mut errors = self.entries.residual(&fit.matrix);
        for (error, &column) in errors.iter_mut().zip(self.entries.columns()) {
            *error *= self.transform.column_scales[column as usize];
        }
        LineTest::new(self.training.observed, &self.training.stats, share).passes(&errors)
    }

    fn tune_and_fit(&mut self, scaling: Scaling) -> Result<(Selection, Fit)> {
        let Some(Tuned { selection, first_fold }) = tune(self.training, self.solver, self.given, scaling)? else {
            return Ok((Selection::given(self.given), self.fit_cold(self.given, Stage::Fitting)?));
        };
        let cut_short = self.training.watch.interruption(Stage::Tuning);
        let mut fit = self.fit_cold(selection.parameters, Stage::Fitting)?;
        // A run that was ended early may not have come as far as the fit to nine tenths of the entries.
        if interrupted(&fit) && residual_norm(self.entries, &first_fold) < residual_norm(self.entries, &fit.matrix) {
            fit.matrix = first_fold;
        }
        if let Some(status) = cut_short {
            fit.status = status;
        }
        Ok((selection, fit))
    }

    /// A final fit starts cold, so that giving the chosen parameters back gives the same model.
    fn fit_cold(&mut self, parameters: Parameters, stage: Stage) -> Result<Fit> {
        let solver = self.solver.build(&parameters)?;
        let limits = parameters.limit(self.training.settings.limits);
        self.training.watch.run(stage, limits, None, |run| solver.solve_with(self.entries, run))
    }
}
