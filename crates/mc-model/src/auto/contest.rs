//! Trying recipes on held-out entries.

use super::recipe::Recipe;
use crate::learned::Learned;
use crate::tuning::Holdout;
use crate::watch::Watch;
use crate::{Limits, Parameters, SolverKind, Stage, Trial};
use mc_linalg::internal::vector;
use mc_linalg::{LowRank, Result};

/// A later candidate must lower the held-out error by this share, and a sweep by a tenth of it.
const WORTHWHILE: f64 = 0.003;
const USUAL_RANK: usize = 20;
/// With fewer entries than this for each row and column, factors must show that they beat biases alone.
const THIN: usize = 10;
const USUAL_SHRINKAGE: f64 = 5.0;
/// Rungs of the ladder of shrinkages are this factor apart.
const RUNG: f64 = 4.0;

/// A recipe, and how it did on each fold.
pub(super) struct Candidate {
    pub(super) recipe: Recipe,
    pub(super) trial: Trial,
    pub(super) folds: Vec<Learned>,
}

pub(super) fn beats(challenger: &Candidate, best: &Candidate) -> bool {
    challenger.trial.rmse < best.trial.rmse * (1.0 - WORTHWHILE)
}

pub(super) struct Contest<'a, 'w> {
    pub(super) holdout: Holdout,
    pub(super) limits: Limits,
    pub(super) biases: bool,
    pub(super) watch: &'a mut Watch<'w>,
    pub(super) trials: Vec<Trial>,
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
                (SolverKind::Covariance, Parameters { lambda: Some(shrinkage), ..Parameters::default() })
            }
            _ => (SolverKind::Variational, Parameters { rank: folds[0].rank, ..Parameters::default() }),
        };
        let trial = Trial { solver, parameters, rank: folds[0].fit.matrix.rank(), rmse };
        self.trials.push(trial);
        Ok(Candidate { recipe, trial, folds })
    }

    /// Walks the ladder of shrinkages down while that pays, or else up.
    pub(super) fn best_covariance(&mut self, given: Option<f64>) -> Result<Candidate> {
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
    pub(super) fn best_variational(&mut self, given: Option<usize>, hint: Option<usize>) -> Result<Candidate> {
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
