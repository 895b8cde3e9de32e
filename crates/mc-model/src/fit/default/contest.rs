//! Tuning several methods on the same held-out entries, and fitting the best of them to all the entries.

use super::estimator::Estimator;
use crate::fit::estimate::Estimate;
use crate::fit::holdout::Holdout;
use crate::fit::scaling::scaled::Scaled;
use crate::fit::solution::Solution;
use crate::fit::training::Training;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::summary::Trial;
use crate::watch::Stage;
use mc_linalg::{Error, Result};

/// A later try must lower the held-out error by this share. A smaller gain may well be chance.
pub(super) const WORTHWHILE: f64 = 0.003;

/// A method that is judged on held-out entries.
pub(crate) struct Contestant {
    /// The name by which a user can ask for it alone.
    pub(super) solver: SolverKind,
    /// What the reason for the choice calls it.
    pub(super) noun: &'static str,
    /// The scaling that it cannot do without. The contestants share their folds, so the others then get it too.
    pub(super) scaling: Option<Scaling>,
    /// Searches its parameters by [`Contest::evaluate`], and enters the best of them.
    pub(super) tune: fn(&mut Contest<'_, '_>) -> Result<Finalist>,
}

/// The held-out entries, and all that has been tried on them.
pub(super) struct Contest<'a, 't> {
    pub(super) training: &'a mut Training<'t>,
    pub(super) holdout: Holdout,
    /// A rank that fitted well in an earlier attempt.
    pub(super) rank_hint: Option<usize>,
    trials: Vec<Trial>,
}

/// An estimator, its estimate on each fold, and how well those did.
pub(super) struct Evaluation<E: Estimator> {
    estimator: E,
    pub(super) estimates: Vec<E::Estimate>,
    trial: Trial,
}

/// A contestant's best evaluation, whatever the type of its estimator.
pub(super) struct Finalist {
    trial: Trial,
    refit: Refit,
}

type Refit = Box<dyn FnOnce(Contest<'_, '_>) -> Result<Solution>>;

/// The best of `contestants` on held-out entries, refitted on all of them. `rank_hint` is a rank that fitted well.
pub(crate) fn run(
    training: &mut Training<'_>,
    contestants: &[&Contestant],
    rank_hint: Option<usize>,
) -> Result<Solution> {
    let is_default = training.settings.solver == SolverKind::Auto;
    let holdout = Holdout::new(training, shared_scaling(training, contestants))?;
    let mut contest = Contest { training, holdout, rank_hint, trials: Vec::new() };

    let mut best: Option<(usize, Finalist)> = None;
    for (place, contestant) in contestants.iter().enumerate() {
        let finalist = (contestant.tune)(&mut contest)?;
        if best.as_ref().is_none_or(|(_, best)| beats(&finalist.trial, &best.trial)) {
            best = Some((place, finalist));
        }
    }
    let (place, winner) = best.ok_or(Error::NoEntries)?;

    let mut solution = (winner.refit)(contest)?;
    if is_default {
        solution.reason = Some(explain(contestants, place, &winner.trial));
    }
    Ok(solution)
}

fn shared_scaling(training: &Training<'_>, contestants: &[&Contestant]) -> Scaling {
    if let Some(needed) = contestants.iter().find_map(|contestant| contestant.scaling) {
        return needed;
    }
    match training.scaling() {
        // The contestants fit biases themselves.
        Scaling::Biases => Scaling::Uniform,
        scaling => scaling,
    }
}

fn beats(challenger: &Trial, best: &Trial) -> bool {
    challenger.rmse < best.rmse * (1.0 - WORTHWHILE)
}

/// Why the contestant at `place` was chosen, with this trial.
fn explain(contestants: &[&Contestant], place: usize, winner: &Trial) -> String {
    let nouns: Vec<&str> = contestants.iter().map(|contestant| contestant.noun).collect();
    let (noun, earlier, later) = (nouns[place], &nouns[..place], &nouns[place + 1..]);
    let because = if !earlier.is_empty() {
        format!("{noun} predicted held-out values better than {}", earlier.join(" or "))
    } else if !later.is_empty() {
        format!("{noun} predicted held-out values at least as well as {}", later.join(" or "))
    } else if winner.parameters.rank == Some(0) {
        format!("{noun} predicted no better than biases alone")
    } else {
        format!("{noun} suit noisy data of this shape")
    };
    format!("No exact low-rank fit was found, and {because}.")
}

impl Contest<'_, '_> {
    /// Whether the clock or the caller forbids another try.
    pub(super) fn is_interrupted(&self) -> bool {
        self.training.watch.interruption(Stage::Tuning).is_some()
    }

    /// Fits each fold, and records the held-out error.
    pub(super) fn evaluate<E: Estimator>(&mut self, estimator: E) -> Result<Evaluation<E>> {
        let mut estimates = Vec::new();
        for fold in &self.holdout.folds {
            estimates.push(estimator.fit_fold(fold, self.training)?);
        }
        let trial = Trial {
            solver: E::SOLVER,
            parameters: estimator.parameters(&estimates[0]),
            rank: estimates[0].fit().matrix.rank(),
            rmse: self.holdout.rmse(&estimates),
        };
        self.trials.push(trial);
        Ok(Evaluation { estimator, estimates, trial })
    }

    /// Ends the contest by fitting its winner to all the entries.
    fn refit<E: Estimator>(self, winner: Evaluation<E>) -> Result<Solution> {
        let Self { training, holdout, trials, .. } = self;
        let selection = holdout.selection(training, winner.trial, &winner.estimates, trials)?;
        let Holdout { folds, scaling, bounds, .. } = holdout;
        // The folds are as large as the data, so they are let go before it is scaled again.
        let fold_transform = folds.into_iter().next().ok_or(Error::NoEntries)?.transform;
        let mut first_fold = winner.estimates.into_iter().next().ok_or(Error::NoEntries)?;

        let (transform, estimate) = match training.watch.interruption(Stage::Tuning) {
            // A fit to nine tenths of the entries is better than a few steps on them all.
            Some(status) => {
                first_fold.fit_mut().status = status;
                (fold_transform, first_fold)
            }
            None => {
                let Scaled { transform, entries } = training.scaled(scaling)?;
                (transform, winner.estimator.refit(first_fold, &entries, training)?)
            }
        };
        let estimate = Box::new(estimate);
        Ok(Solution { solver: E::SOLVER, reason: None, selection, scaling, transform, estimate, bounds })
    }
}

impl<E: Estimator> Evaluation<E> {
    /// Whether its held-out error is clearly the lower.
    pub(super) fn beats(&self, best: &Self) -> bool {
        beats(&self.trial, &best.trial)
    }

    pub(super) fn into_finalist(self) -> Finalist {
        Finalist { trial: self.trial, refit: Box::new(|contest| contest.refit(self)) }
    }
}
