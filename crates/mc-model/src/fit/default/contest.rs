//! Tuning several methods on the same held-out entries, and fitting the best of them to all the entries.

use super::estimator::Estimator;
use crate::fit::estimate::Estimate;
use crate::fit::holdout::Holdout;
use crate::fit::scaling::scaled::{TrainingSet, transform_of};
use crate::fit::solution::Solution;
use crate::fit::training::Training;
use crate::model::fitted::Model;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::summary::Trial;
use crate::watch::{Stage, interrupted};
use mc_linalg::internal::{Remainder, vector};
use mc_linalg::{Error, LowRank, Result};
use mc_solvers::Fit;

/// A later try must lower the held-out error by this share. A smaller gain may well be chance.
pub(super) const WORTHWHILE: f64 = 0.003;
/// A gain must stand this many standard errors above zero to be believed of a larger model, or else be of this share.
const SIGNIFICANT: f64 = 2.5;
pub(super) const GAIN_BEYOND_DOUBT: f64 = 0.1;

/// A method that is judged on held-out entries.
pub(crate) struct Contestant {
    /// The name by which a user can ask for it alone.
    pub(super) solver: SolverKind,
    /// What the reason for the choice calls it.
    pub(super) noun: &'static str,
    /// The scaling that it cannot do without. The contestants share their folds, so the others then get it too.
    pub(super) scaling: fn(&Training<'_>) -> Option<Scaling>,
    /// Searches its parameters by [`Contest::evaluate`], and enters the best of them.
    pub(super) tune: fn(&mut Contest<'_, '_>) -> Result<Finalist>,
    /// A cheap test of whether it may beat those before it, for one that is dear to tune.
    pub(super) is_promising: fn(&mut Contest<'_, '_>) -> Result<bool>,
}

/// What a contestant that is always tuned has for that test.
pub(super) fn always(_: &mut Contest<'_, '_>) -> Result<bool> {
    Ok(true)
}

/// The held-out entries, and all that has been tried on them.
pub(super) struct Contest<'a, 't> {
    pub(super) training: &'a mut Training<'t>,
    pub(super) holdout: Holdout,
    /// A rank that fitted well in an earlier attempt.
    pub(super) rank_hint: Option<usize>,
    /// The best factors' estimate on the first fold, once they have been tuned, and their error there.
    pub(super) factors: Option<(LowRank, f64)>,
    pub(super) trials: Vec<Trial>,
}

/// An estimator, its estimate on each fold, and how well those did.
pub(super) struct Evaluation<E: Estimator> {
    estimator: E,
    pub(super) estimates: Vec<E::Estimate>,
    trial: Trial,
    /// Its errors as contestants are compared by them.
    misses: Vec<f64>,
}

/// A contestant's best evaluation, whatever the type of its estimator.
pub(super) struct Finalist {
    pub(super) trial: Trial,
    pub(super) misses: Vec<f64>,
    /// The share by which it must lower them, if it is more than a plain model.
    pub(super) least_gain: Option<f64>,
    pub(super) refit: Refit,
}

type Refit = Box<dyn FnOnce(Contest<'_, '_>) -> Result<Model>>;

/// The best of `contestants` on held-out entries, refitted on all of them. `rank_hint` is a rank that fitted well.
pub(crate) fn run(training: &mut Training<'_>, contestants: &[&Contestant], rank_hint: Option<usize>) -> Result<Model> {
    let is_default = training.settings.solver == SolverKind::Auto;
    training.look_at_table()?;
    let holdout = Holdout::for_contest(training, shared_scaling(training, contestants))?;
    let is_skewed = training.profile.as_ref().is_some_and(|profile| profile.is_skewed());
    let mut contest = Contest { training, holdout, rank_hint, factors: None, trials: Vec::new() };

    let mut best: Option<(usize, Finalist)> = None;
    let mut nouns = Vec::new();
    for (place, contestant) in contestants.iter().enumerate() {
        if best.is_some() && contest.is_interrupted() {
            break;
        }
        nouns.push(contestant.noun);
        if best.is_some() && !(contestant.is_promising)(&mut contest)? {
            continue;
        }
        let finalist = (contestant.tune)(&mut contest)?;
        if best.as_ref().is_none_or(|(_, best)| finalist.beats(best)) {
            best = Some((place, finalist));
        }
    }
    let (place, winner) = best.ok_or(Error::NoEntries)?;

    let mut model = (winner.refit)(contest)?;
    if is_default {
        model.summary.reason = Some(explain(&nouns, place, &winner.trial, is_skewed));
    }
    Ok(model)
}

fn shared_scaling(training: &Training<'_>, contestants: &[&Contestant]) -> Scaling {
    if let Some(needed) = contestants.iter().find_map(|contestant| (contestant.scaling)(training)) {
        return needed;
    }
    match training.scaling() {
        // The contestants fit biases themselves.
        Scaling::Biases => Scaling::Uniform,
        scaling => scaling,
    }
}

fn beats(challenger: f64, best: f64) -> bool {
    challenger < best * (1.0 - WORTHWHILE)
}

/// Why the contestant at `place` among these was chosen, with this trial.
fn explain(nouns: &[&str], place: usize, winner: &Trial, is_skewed: bool) -> String {
    let values = if is_skewed && winner.solver == SolverKind::Mixture {
        "the logarithms of held-out values"
    } else {
        "held-out values"
    };
    let (noun, earlier, later) = (nouns[place], &nouns[..place], &nouns[place + 1..]);
    let because = if !earlier.is_empty() {
        format!("{noun} predicted {values} better than {}", earlier.join(" or "))
    } else if !later.is_empty() {
        format!("{noun} predicted {values} at least as well as {}", later.join(" or "))
    } else if winner.solver == SolverKind::Mixture {
        return format!("Only {noun} can fill text, or leave out values that are far from all the others.");
    } else if winner.parameters.rank == Some(0) {
        format!("{noun} predicted no better than biases alone")
    } else if winner.solver == SolverKind::Covariance {
        format!("{noun} suits noisy data of this shape")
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
        let errors = self.holdout.errors(&estimates);
        let trial = Trial {
            solver: E::SOLVER,
            parameters: estimator.parameters(&estimates[0]),
            rank: estimates[0].fit().matrix.rank(),
            rmse: self.holdout.rmse(&errors),
        };
        self.trials.push(trial);
        Ok(Evaluation { estimator, estimates, trial, misses: self.holdout.misses(&errors) })
    }

    /// Ends the contest by fitting its winner to all the entries.
    fn refit<E: Estimator>(self, winner: Evaluation<E>) -> Result<Model> {
        let Self { training, holdout, trials, factors, .. } = self;
        // They have a row for each of the data's, and would add to the peak of memory.
        drop(factors);
        let mut selection = holdout.selection(training, winner.trial, &winner.estimates, trials)?;
        let Holdout { folds, scaling, bounds, .. } = holdout;
        // The folds are as large as the data, so they are let go before it is scaled again.
        let fold_transform = folds.into_iter().next().ok_or(Error::NoEntries)?.train.transform;
        let mut first_fold = winner.estimates.into_iter().next().ok_or(Error::NoEntries)?;

        let is_whole = fold_transform.row_offsets.len() == training.observed.shape().0;
        let (transform, estimate) = match training.watch.interruption(Stage::Tuning).filter(|_| is_whole) {
            // A fit to nine tenths of the entries is better than a few steps on them all.
            Some(status) => {
                first_fold.fit_mut().status = status;
                (fold_transform, first_fold)
            }
            None => {
                let mut transform = transform_of(training.observed, &training.stats, scaling);
                if E::GOES_ON && is_whole {
                    transform.keep_where_near(&fold_transform);
                }
                let all = TrainingSet::new(Remainder::whole(training.observed), transform);
                let estimate = winner.estimator.refit(first_fold, &all, training)?;
                (all.transform, estimate)
            }
        };
        if !is_whole && interrupted(estimate.fit()) {
            // It began anew, and did not come as far as the fit that the held-out errors are of.
            (selection.validation, selection.column_errors) = (None, Vec::new());
        }
        let estimate = Box::new(estimate);
        Solution { solver: E::SOLVER, reason: None, selection, scaling, transform, estimate, bounds }
            .into_model(training)
    }
}

impl Finalist {
    fn beats(&self, best: &Self) -> bool {
        let Some(least_gain) = self.least_gain else { return beats(self.trial.rmse, best.trial.rmse) };
        let (own, other) = (vector::rms(&self.misses), vector::rms(&best.misses));
        let gain = |own: f64, best: f64| (best / other).powi(2) - (own / other).powi(2);
        let gains = vector::map_pairs(&self.misses, &best.misses, gain);
        let is_significant = gains.iter().sum::<f64>() > SIGNIFICANT * vector::norm(&gains);
        own < other * (1.0 - if is_significant { least_gain } else { GAIN_BEYOND_DOUBT })
    }
}

impl<E: Estimator> Evaluation<E> {
    /// Whether its held-out error is clearly the lower.
    pub(super) fn beats(&self, best: &Self) -> bool {
        beats(self.trial.rmse, best.trial.rmse)
    }

    pub(super) fn into_finalist(self) -> Finalist {
        Finalist {
            trial: self.trial,
            misses: self.misses.clone(),
            least_gain: None,
            refit: Box::new(|contest| contest.refit(self)),
        }
    }
}

/// Makes `fit` tell of one run that began with the steps of `earlier`.
pub(super) fn prepend_history(earlier: &Fit, fit: &mut Fit) {
    let seconds = earlier.history.last().map_or(0.0, |last| last.seconds);
    for record in &mut fit.history {
        record.iteration += earlier.iterations;
        record.seconds += seconds;
    }
    fit.history.splice(..0, earlier.history.iter().copied());
    fit.iterations += earlier.iterations;
}
