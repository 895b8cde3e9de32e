//! Variational Bayes and the covariance, each tuned on held-out entries, and the better of them.

use crate::fitting::{Job, Outcome};
use crate::learned::Learned;
use crate::scaling::Scaled;
use crate::tuning::{Choice, Holdout};
use crate::watch::Watch;
use crate::{Limits, Method, Parameters, Scaling, Stage, Status, Trial};
use mc_linalg::{LowRank, Observed, Result, vector};
use mc_solvers::{Covariance, Posterior, Variational};
use std::borrow::Cow;
use std::rc::Rc;

/// A later candidate must lower the held-out error by this share, and a sweep by a tenth of it.
const WORTHWHILE: f64 = 0.003;
const USUAL_RANK: usize = 20;
/// With fewer entries than this for each row and column, factors must show that they beat biases alone.
const THIN: usize = 10;
const USUAL_SHRINKAGE: f64 = 5.0;
/// Rungs of the ladder of shrinkages are this factor apart.
const RUNG: f64 = 4.0;

/// Sweeps that take the held-out entries into a posterior.
const FINAL_SWEEPS: usize = 3;

/// A solver with all its settings.
enum Recipe {
    Variational {
        rank: usize,
    },
    /// Variational Bayes, going on from a fit to most of the entries.
    Update(Rc<Posterior>),
    Covariance {
        shrinkage: f64,
    },
}

/// A recipe, and how it did on each fold.
struct Candidate {
    recipe: Recipe,
    trial: Trial,
    folds: Vec<Learned>,
}

/// The best of `methods` on held-out entries, refitted on all of them. `rank_hint` is a rank that fitted well.
pub(crate) fn among(job: &mut Job<'_>, methods: &[Method], rank_hint: Option<usize>) -> Result<Outcome> {
    let (observed, settings, is_raw) = (job.observed, job.settings, job.is_raw());
    let scaling = match job.scaling() {
        _ if methods.contains(&Method::Covariance) => Scaling::Columns,
        Scaling::Biases => Scaling::Uniform,
        scaling => scaling,
    };
    let bounds = job.bounds(scaling);
    let holdout = Holdout::new(observed, &job.stats, scaling, bounds.clone(), settings.seed)?;
    let mut contest = Contest {
        holdout,
        limits: settings.given.limit(settings.limits),
        biases: !is_raw,
        watch: &mut job.watch,
        trials: Vec::new(),
    };
    let mut finalists = Vec::new();
    for method in methods {
        finalists.push(match method {
            Method::Covariance => contest.best_covariance(settings.given.lambda)?,
            _ => contest.best_variational(settings.given.rank, rank_hint)?,
        });
    }
    let reason = (settings.method == Method::Auto).then(|| explain(&finalists));
    let winner = finalists
        .into_iter()
        .reduce(|best, next| if beats(&next, &best) { next } else { best })
        .ok_or(mc_linalg::Error::NoEntries)?;

    let Contest { holdout, limits, biases, watch, trials } = contest;
    let (validation, calibration) = (Some(holdout.validation(winner.trial.rmse)), holdout.calibration(&winner.folds)?);
    let cut_short = watch.interruption(Stage::Tuning);
    let (transform, mut learned) = match cut_short {
        // A fit to nine tenths of the entries is better than a few steps on them all.
        Some(_) => {
            holdout.into_first_transform().zip(winner.folds.into_iter().next()).ok_or(mc_linalg::Error::NoEntries)?
        }
        None => {
            drop(holdout);
            let earlier = winner.folds.into_iter().next().filter(|fold| fold.fit.status.converged());
            let recipe = earlier.and_then(Learned::into_posterior).map_or(winner.recipe, Recipe::Update);
            let Scaled { transform, entries } = Scaled::new(Cow::Borrowed(observed), &job.stats, scaling)?;
            (transform, recipe.run(&entries, biases, (Stage::Fitting, limits), watch, &mut |_| true)?)
        }
    };
    learned.fit.status = cut_short.unwrap_or(learned.fit.status);
    let choice = Choice { validation, calibration, trials, ..Choice::of(winner.trial.parameters) };
    Ok(Outcome { solver: winner.trial.solver, reason, choice, scaling, transform, learned, bounds })
}

fn beats(challenger: &Candidate, best: &Candidate) -> bool {
    challenger.trial.rmse < best.trial.rmse * (1.0 - WORTHWHILE)
}

fn explain(finalists: &[Candidate]) -> String {
    let because = match finalists {
        [covariance, factors] if beats(factors, covariance) => {
            "factors predicted held-out values better than a covariance of the columns"
        }
        [_, _] => "a covariance of the columns predicted held-out values at least as well as factors",
        [only] if only.trial.parameters.rank == Some(0) => "factors predicted no better than biases alone",
        _ => "factors suit noisy data of this shape",
    };
    format!("No exact low-rank fit was found, and {because}.")
}

impl Recipe {
    /// `goes_on` sees each step's estimate, and ends the run, as converged, by returning false.
    fn run(
        &self,
        entries: &Observed,
        biases: bool,
        (stage, limits): (Stage, Limits),
        watch: &mut Watch<'_>,
        goes_on: &mut dyn FnMut(&LowRank) -> bool,
    ) -> Result<Learned> {
        let variational = Variational::new().with_biases(biases);
        let mut learned = watch.run_while(stage, limits, None, goes_on, |run| match self {
            &Self::Variational { rank } => {
                variational.with_rank(rank).posterior(entries, run).map(Learned::of_posterior)
            }
            Self::Update(earlier) => {
                variational.with_sweeps(FINAL_SWEEPS).update(earlier, entries, run).map(Learned::of_posterior)
            }
            &Self::Covariance { shrinkage } => {
                let (gaussian, fit) = Covariance::new().with_shrinkage(shrinkage).learn(entries, run)?;
                Learned::of_gaussian(&gaussian, fit, entries)
            }
        })?;
        if let Self::Update(earlier) = self {
            let (steps, seconds) =
                (earlier.fit.iterations, earlier.fit.history.last().map_or(0.0, |last| last.seconds));
            for record in &mut learned.fit.history {
                (record.iteration, record.seconds) = (record.iteration + steps, record.seconds + seconds);
            }
            learned.fit.history.splice(..0, earlier.fit.history.iter().copied());
            learned.fit.iterations += steps;
        }
        if learned.fit.status == Status::Stopped && watch.interruption(stage).is_none() {
            learned.fit.status = Status::Converged;
        }
        Ok(learned)
    }
}

struct Contest<'a, 'w> {
    holdout: Holdout,
    limits: Limits,
    biases: bool,
    watch: &'a mut Watch<'w>,
    trials: Vec<Trial>,
}

impl Contest<'_, '_> {
    fn out_of_time(&self) -> bool {
        self.watch.interruption(Stage::Tuning).is_some()
    }

    /// Fits each fold. Variational Bayes sweeps until the held-out error stops falling.
    fn evaluate(&mut self, recipe: Recipe) -> Result<Candidate> {
        let mut folds = Vec::new();
        for fold in &self.holdout.folds {
            let (mut best, mut idle, watched) = (
                f64::INFINITY,
                0,
                matches!(recipe, Recipe::Variational { rank: 1.. }).then(|| fold.scaled_test()).transpose()?,
            );
            let mut improves = |estimate: &LowRank| {
                let Some(test) = &watched else { return true };
                let error = vector::rms(&test.residual(estimate));
                (idle, best) = (if error < best * (1.0 - WORTHWHILE / 10.0) { 0 } else { idle + 1 }, best.min(error));
                idle < 2
            };
            folds.push(recipe.run(
                &fold.train,
                self.biases,
                (Stage::Tuning, self.limits),
                self.watch,
                &mut improves,
            )?);
        }

        let rmse = self.holdout.rmse(&folds);
        let (solver, parameters) = match recipe {
            Recipe::Covariance { shrinkage } => {
                (Method::Covariance, Parameters { lambda: Some(shrinkage), ..Parameters::default() })
            }
            _ => (Method::Variational, Parameters { rank: folds[0].rank, ..Parameters::default() }),
        };
        let trial = Trial { solver, parameters, rank: folds[0].fit.matrix.rank(), rmse };
        self.trials.push(trial);
        Ok(Candidate { recipe, trial, folds })
    }

    /// Walks the ladder of shrinkages down while that pays, or else up.
    fn best_covariance(&mut self, given: Option<f64>) -> Result<Candidate> {
        let first = given.unwrap_or(USUAL_SHRINKAGE);
        let mut best = self.evaluate(Recipe::Covariance { shrinkage: first })?;
        for factor in [RUNG.recip(), RUNG].into_iter().filter(|_| given.is_none()) {
            let mut climbed = 0;
            while climbed < 6 && !self.out_of_time() {
                let next = self.evaluate(Recipe::Covariance { shrinkage: first * factor.powi(climbed + 1) })?;
                if !beats(&next, &best) {
                    break;
                }
                (best, climbed) = (next, climbed + 1);
            }
            if climbed > 0 {
                break;
            }
        }
        Ok(best)
    }

    /// Doubles the rank while the data supports even the weakest factor, and held-out entries agree.
    fn best_variational(&mut self, given: Option<usize>, hint: Option<usize>) -> Result<Candidate> {
        let (rows, columns) = self.holdout.folds[0].train.shape();
        let most = rows.min(columns).min(self.limits.max_rank().unwrap_or(usize::MAX));
        let mut rank = given.unwrap_or(hint.map_or(USUAL_RANK, |hint| hint + 2 + hint / 4)).min(most);
        let mut best = self.evaluate(Recipe::Variational { rank })?;
        while given.is_none()
            && rank < most
            && !self.out_of_time()
            && best.folds[0].is_saturated(self.holdout.folds[0].train.density())
        {
            rank = (2 * rank).min(most);
            let next = self.evaluate(Recipe::Variational { rank })?;
            if !beats(&next, &best) {
                break;
            }
            best = next;
        }
        if given.is_none()
            && self.biases
            && self.holdout.folds[0].train.len() < THIN * (rows + columns)
            && !self.out_of_time()
        {
            let biases = self.evaluate(Recipe::Variational { rank: 0 })?;
            return Ok(if beats(&best, &biases) { best } else { biases });
        }
        Ok(best)
    }
}
