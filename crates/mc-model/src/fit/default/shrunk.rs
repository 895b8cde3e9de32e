//! The candidate for noisy data whose spectrum shows its rank, and which is not plain enough to settle the matter.

use super::candidate::{Candidate, Cost, Method};
use super::contest::{Contest, Contestant, Finalist, always, prepend_history};
use super::estimator::Estimator;
use super::taking_in::with_more_entries;
use crate::fit::factorization::Factorization;
use crate::fit::holdout::Fold;
use crate::fit::noise::{edge, noise_of_run};
use crate::fit::scaling::scaled::TrainingSet;
use crate::fit::spectrum::offsets::WithOffsets;
use crate::fit::spectrum::{HIGH_RANK, Leftover, Spectrum, with_room_to_search};
use crate::fit::training::Training;
use crate::options::settings::Settings;
use crate::options::solver_kind::SolverKind;
use crate::watch::Stage;
use mc_linalg::internal::Remainder;
use mc_linalg::{Observed, Result};
use mc_solvers::{Fit, ShrunkAls, Solver};

/// At a high rank a variational sweep is dear, so this comes first.
pub(super) const CANDIDATE: Candidate = Candidate {
    applies: has_high_rank,
    cost: |_| Cost::Linear,
    method: Method::Compared(Contestant {
        solver: ShrunkFactors::SOLVER,
        noun: "shrunk factors",
        scaling: |_| None,
        tune,
        is_promising: always,
    }),
};

/// At a low one it comes after, for scarce entries, on which variational factors are slow to leave their prior. It is
/// not worth the copies of data so large that only a sample's spectrum was found.
pub(super) const LOW_RANK_CANDIDATE: Candidate = Candidate {
    applies: |training| {
        let is_clear = |found: &Spectrum| found.has_gap() && found.entries.is_some();
        noisy_spectrum(training).is_some_and(is_clear) && !has_high_rank(training)
    },
    ..CANDIDATE
};

fn noisy_spectrum<'a>(training: &'a Training<'_>) -> Option<&'a Spectrum> {
    training.spectrum.as_deref().filter(|spectrum| matches!(spectrum.leftover, Leftover::Noise { .. }))
}

pub(super) fn has_high_rank(training: &Training<'_>) -> bool {
    noisy_spectrum(training).is_some_and(|spectrum| spectrum.fit.matrix.rank() > HIGH_RANK)
}

/// A fit to `count` entries, with any offsets that it holds as biases. A raw fit has none, and a user who gives its
/// rank has counted them in that.
pub(super) fn with_offsets_apart(mut fit: Fit, count: usize, settings: &Settings) -> Result<Factorization> {
    if settings.is_raw() || settings.given.rank == Some(fit.matrix.rank()) {
        return Ok(Factorization::of_shrunk(fit, count));
    }
    let edge = edge(noise_of_run(&fit, count), fit.matrix.shape(), count);
    let WithOffsets { matrix, offsets } = WithOffsets::of(&fit.matrix, edge)?;
    fit.matrix = matrix;
    Ok(Factorization::of_shrunk(fit, count).with_biases(offsets))
}

/// Goes on from a fit to most of the entries, with its rank and its biases, to take in the rest.
fn go_on(earlier: &Factorization, entries: &Observed, training: &mut Training<'_>) -> Result<Factorization> {
    let centred = less_biases(entries, earlier)?;
    let solver = ShrunkAls::new().with_rank(earlier.width());
    let (limits, start) = (training.settings.limits, Some(&earlier.fit.matrix));
    let mut fit = training.watch.run(Stage::Fitting, limits, start, |run| solver.solve_with(&centred, run))?;
    prepend_history(&earlier.fit, &mut fit);
    Ok(Factorization::of_shrunk(fit, entries.len()).with_biases(earlier.biases().map(<[f64]>::to_vec)))
}

/// The same from a fit to all but a few `entries`. It does without a sweep if it can.
pub(super) fn take_in(
    earlier: &Factorization,
    entries: &Remainder,
    training: &mut Training<'_>,
) -> Result<Factorization> {
    let held = less_biases(entries.held(), earlier)?;
    let Some(matrix) = with_more_entries(&earlier.fit.matrix, &held, entries.all())? else {
        return go_on(earlier, entries.all(), training);
    };
    let mut fit = earlier.fit.clone();
    fit.matrix = matrix;
    Ok(Factorization::of_shrunk(fit, entries.len()).with_biases(earlier.biases().map(<[f64]>::to_vec)))
}

fn less_biases(entries: &Observed, factorization: &Factorization) -> Result<Observed> {
    let [of_rows, of_columns] = factorization.biases();
    if of_rows.iter().chain(of_columns).all(|&bias| bias == 0.0) {
        return Ok(entries.clone());
    }
    entries.par_map(|row, column, value| value - of_rows[row] - of_columns[column])
}

fn tune(contest: &mut Contest<'_, '_>) -> Result<Finalist> {
    Ok(contest.evaluate(ShrunkFactors)?.into_finalist())
}

struct ShrunkFactors;

impl ShrunkFactors {
    /// It finds its own rank, and is brought to a given one only if that differs.
    fn fit(entries: &Observed, stage: Stage, training: &mut Training<'_>) -> Result<Factorization> {
        let Training { settings, watch, .. } = training;
        let limits = with_room_to_search(settings);
        let fit = watch.run(stage, limits, None, |run| ShrunkAls::new().solve_with(entries, run))?;
        let found = with_offsets_apart(fit.clone(), entries.len(), settings)?;
        let Some(rank) = settings.given.rank.filter(|&rank| rank != found.width()) else { return Ok(found) };
        let solver = ShrunkAls::new().with_rank(rank);
        let fit = watch.run(stage, limits, Some(&fit.matrix), |run| solver.solve_with(entries, run))?;
        Ok(Factorization::of_shrunk(fit, entries.len()))
    }
}

impl Estimator for ShrunkFactors {
    const SOLVER: SolverKind = SolverKind::ShrunkAls;

    const GOES_ON: bool = true;

    type Estimate = Factorization;

    fn fit_fold(&self, fold: &Fold, training: &mut Training<'_>) -> Result<Factorization> {
        Self::fit(fold.train.scaled()?, Stage::Tuning, training)
    }

    fn refit(
        &self,
        first_fold: Factorization,
        all: &TrainingSet,
        training: &mut Training<'_>,
    ) -> Result<Factorization> {
        if first_fold.fit.matrix.shape() == all.entries.shape() {
            return go_on(&first_fold, all.scaled()?, training);
        }
        // A sample of the rows leaves nothing to go on from.
        Self::fit(all.scaled()?, Stage::Fitting, training)
    }
}
