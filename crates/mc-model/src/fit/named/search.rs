//! Walking paths of parameters on held-out entries, each fit warm-started from the last.

use super::path::{Path, WORTHWHILE};
use crate::fit::factorization::Factorization;
use crate::fit::holdout::Holdout;
use crate::fit::solution::Selection;
use crate::fit::training::Training;
use crate::options::parameters::Parameters;
use crate::options::solver_kind::SolverKind;
use crate::summary::Trial;
use crate::watch::Stage;
use mc_linalg::{LowRank, Result};
use mc_solvers::Limits;

/// A warm start does not need the solver's own patience.
const STEPS_PER_TRIAL: usize = 100;

/// All the paths so far, and the best trial on any of them.
pub(super) struct Search<'a, 't> {
    solver: SolverKind,
    /// The rank that the user asked for.
    wanted_rank: Option<usize>,
    limits: Limits,
    holdout: Holdout,
    training: &'a mut Training<'t>,
    trials: Vec<Trial>,
    /// With its estimate on each fold.
    best: Option<(Trial, Vec<Factorization>)>,
}

/// What a search found.
pub(super) struct Tuned {
    pub(super) selection: Selection,
    /// The winner's fit to the first fold.
    pub(super) first_fold: LowRank,
}

impl<'a, 't> Search<'a, 't> {
    pub(super) fn new(solver: SolverKind, given: Parameters, holdout: Holdout, training: &'a mut Training<'t>) -> Self {
        let limits = training.settings.limits;
        let steps = limits.max_iterations().unwrap_or(usize::MAX).min(STEPS_PER_TRIAL);
        let limits = limits.with_max_iterations(steps);
        Self { solver, wanted_rank: given.rank, limits, holdout, training, trials: Vec::new(), best: None }
    }

    /// Tries what `next` offers until it overfits. Returns whether any of it was the best so far.
    pub(super) fn walk(&mut self, mut next: impl FnMut(&Path) -> Result<Option<Parameters>>) -> Result<bool> {
        let mut path = Path::default();
        let mut estimates = Vec::new();
        let mut improved = false;
        // One trial is made even with no time left, so that there is something to select.
        while self.best.is_none() || self.training.watch.interruption(Stage::Tuning).is_none() {
            let Some(parameters) = next(&path)? else { break };
            estimates = self.fit_folds(parameters, estimates)?;
            let rank = estimates.iter().map(Factorization::width).max().unwrap_or(0);
            let trial = Trial {
                solver: self.solver,
                parameters,
                rank,
                rmse: self.holdout.rmse(&self.holdout.errors(&estimates)),
            };
            if self.is_best_so_far(&trial) {
                self.best = Some((trial, estimates.clone()));
                improved = true;
            }
            path.trials.push(trial);
            if path.has_overfitted() && self.wanted_rank.is_none_or(|wanted| rank >= wanted) {
                break;
            }
        }
        self.trials.append(&mut path.trials);
        Ok(improved)
    }

    /// Fits each fold, from its estimate in `starts` if there is one.
    fn fit_folds(&mut self, parameters: Parameters, starts: Vec<Factorization>) -> Result<Vec<Factorization>> {
        let solver = self.solver.build(&parameters)?;
        let limits = parameters.limit(self.limits);
        let watch = &mut self.training.watch;
        let mut estimates = Vec::new();
        for (index, fold) in self.holdout.folds.iter().enumerate() {
            let train = fold.train.scaled()?;
            let zero = LowRank::zeros(train.shape());
            let start = starts.get(index).map_or(&zero, |start| &start.fit.matrix);
            let fit = watch.run(Stage::Tuning, limits, Some(start), |run| solver.solve_with(train, run))?;
            estimates.push(Factorization::of_matrix(fit, train));
        }
        Ok(estimates)
    }

    /// Reaching the rank that the user asked for counts for more than any error.
    fn is_best_so_far(&self, trial: &Trial) -> bool {
        let Some((best, _)) = &self.best else { return true };
        let is_wanted = |trial: &Trial| self.wanted_rank.is_none_or(|rank| trial.rank == rank);
        if is_wanted(trial) != is_wanted(best) {
            return is_wanted(trial);
        }
        trial.rmse < best.rmse * (1.0 - WORTHWHILE)
    }

    pub(super) fn best(&self) -> Option<Parameters> {
        self.best.as_ref().map(|(best, _)| best.parameters)
    }

    /// `None` if no path had anything to try.
    pub(super) fn finish(self) -> Result<Option<Tuned>> {
        let Some((best, mut estimates)) = self.best else { return Ok(None) };
        let selection = self.holdout.selection(self.training, best, &estimates, self.trials)?;
        Ok(Some(Tuned { selection, first_fold: estimates.swap_remove(0).fit.matrix }))
    }
}
