//! Walking a path of candidates from simple fits to rich ones, each warm-started from the last.

use super::{Choice, Holdout};
use crate::learned::Learned;
use crate::watch::Watch;
use crate::{Limits, Parameters, SolverKind, Stage, Trial};
use mc_linalg::{LowRank, Result};

/// A richer candidate must lower the error by this share to be preferred.
const WORTHWHILE: f64 = 5e-4;
/// A candidate this much worse than its path's best has overfitted badly.
const MUCH_WORSE: f64 = 0.03;
/// A warm start does not need the solver's own patience.
const STEPS_PER_CANDIDATE: usize = 100;

/// The candidates of one path so far.
#[derive(Default)]
pub(super) struct Path {
    trials: Vec<Trial>,
}

impl Path {
    /// Whether the last three had one rank, above zero.
    pub(super) fn steady(&self) -> bool {
        matches!(self.trials[..], [.., a, b, c] if a.rank == c.rank && b.rank == c.rank && c.rank > 0)
    }

    /// Whether the error has turned upwards for good. It rises and falls a little as each direction comes in.
    fn overfitted(&self) -> bool {
        let Some(best) = self.trials.iter().enumerate().min_by(|a, b| a.1.rmse.total_cmp(&b.1.rmse)) else {
            return false;
        };
        let worse = |by: f64| {
            let later = self.trials[best.0..].iter();
            later.filter(|trial| trial.rank > best.1.rank && trial.rmse > best.1.rmse * (1.0 + by)).count()
        };
        let last_rank = self.trials.last().map_or(0, |trial| trial.rank);
        worse(WORTHWHILE) >= 3
            || (worse(MUCH_WORSE) >= 1 && last_rank > best.1.rank + 4)
            || last_rank > 3 * best.1.rank + 20
    }
}

/// The best candidate of all the paths so far.
pub(super) struct Search<'a, 'w> {
    solver: SolverKind,
    given: Parameters,
    limits: Limits,
    holdout: Holdout,
    watch: &'a mut Watch<'w>,
    trials: Vec<Trial>,
    best: Option<(Trial, Vec<Learned>)>,
}

impl<'a, 'w> Search<'a, 'w> {
    pub(super) fn new(
        solver: SolverKind,
        given: Parameters,
        limits: Limits,
        holdout: Holdout,
        watch: &'a mut Watch<'w>,
    ) -> Self {
        let limits = limits.with_max_iterations(limits.max_iterations().unwrap_or(usize::MAX).min(STEPS_PER_CANDIDATE));
        Self { solver, given, limits, holdout, watch, trials: Vec::new(), best: None }
    }

    /// Tries what `next` offers until it overfits. Returns whether any of it was the best so far.
    pub(super) fn walk(&mut self, mut next: impl FnMut(&Path) -> Result<Option<Parameters>>) -> Result<bool> {
        let mut fits = Vec::new();
        let (mut path, mut improved) = (Path::default(), false);
        while self.best.is_none() || self.watch.interruption(Stage::Tuning).is_none() {
            let Some(parameters) = next(&path)? else { break };
            let trial = self.evaluate(parameters, &mut fits)?;
            if self.best.as_ref().is_none_or(|(best, _)| self.beats(&trial, best)) {
                (self.best, improved) = (Some((trial, fits.clone())), true);
            }
            path.trials.push(trial);
            if path.overfitted() && self.given.rank.is_none_or(|rank| trial.rank >= rank) {
                break;
            }
        }
        self.trials.append(&mut path.trials);
        Ok(improved)
    }

    /// Fits each fold, from its fit in `fits` if there is one, which is replaced.
    fn evaluate(&mut self, parameters: Parameters, fits: &mut Vec<Learned>) -> Result<Trial> {
        let (solver, starts) = (self.solver.build(&parameters)?, std::mem::take(fits));
        for (index, fold) in self.holdout.folds.iter().enumerate() {
            let zero = LowRank::zeros(fold.train.shape());
            let start = starts.get(index).map_or(&zero, |start| &start.fit.matrix);
            let fit = self.watch.run(Stage::Tuning, parameters.limit(self.limits), Some(start), |run| {
                solver.solve_with(&fold.train, run)
            })?;
            fits.push(Learned::of_fit(fit, &fold.train));
        }
        let rank = fits.iter().filter_map(|learned| learned.rank).max().unwrap_or(0);
        Ok(Trial { solver: self.solver, parameters, rank, rmse: self.holdout.rmse(fits) })
    }

    pub(super) fn best(&self) -> Option<Parameters> {
        self.best.as_ref().map(|(best, _)| best.parameters)
    }

    fn beats(&self, trial: &Trial, best: &Trial) -> bool {
        let wanted = |trial: &Trial| self.given.rank.is_none_or(|rank| trial.rank == rank);
        if wanted(trial) == wanted(best) { trial.rmse < best.rmse * (1.0 - WORTHWHILE) } else { wanted(trial) }
    }

    pub(super) fn finish(self) -> Result<Choice> {
        let Some((best, fits)) = self.best else { return Ok(Choice::of(self.given)) };
        Ok(Choice {
            parameters: best.parameters,
            validation: Some(self.holdout.validation(best.rmse)),
            calibration: self.holdout.calibration(&fits)?,
            trials: self.trials,
            matrix: fits.into_iter().next().map(|learned| learned.fit.matrix),
        })
    }
}
