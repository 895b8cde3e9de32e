//! The solvers for noisy data, with all their settings.

use crate::learned::Learned;
use crate::watch::Watch;
use crate::{Limits, Stage, Status};
use mc_linalg::{LowRank, Observed, Result};
use mc_solvers::{Covariance, Posterior, Variational};
use std::rc::Rc;

/// Sweeps that take the held-out entries into a posterior.
const FINAL_SWEEPS: usize = 3;

pub(super) enum Recipe {
    Variational {
        rank: usize,
    },
    /// Variational Bayes, going on from a fit to most of the entries.
    Update(Rc<Posterior>),
    Covariance {
        shrinkage: f64,
    },
}

impl Recipe {
    /// `goes_on` sees each step's estimate, and ends the run, as converged, by returning false.
    pub(super) fn run(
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
