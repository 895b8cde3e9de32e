//! The candidate for a low-rank matrix plus plain noise, seen at random.
//!
//! The search for an exact fit has then found all that there is to find. No contestant could do clearly better, since
//! each of them gains by something that this data lacks: uneven noise, heavy tails, an order, clusters, or a pattern
//! of entries that tells.

use super::candidate::{Attempt, Candidate, Cost, Method};
use super::exact_target::Target;
use super::{exact, shrunk};
use crate::fit::holdout::{Fold, Holdout};
use crate::fit::mixture::affords;
use crate::fit::sampling::lies_evenly;
use crate::fit::scaling::scaled::TrainingSet;
use crate::fit::scaling::stats::stats_without;
use crate::fit::solution::Solution;
use crate::fit::spectrum::offsets::WithOffsets;
use crate::fit::spectrum::{Leftover, Spectrum};
use crate::fit::training::Training;
use crate::model::fitted::Model;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::summary::Trial;
use mc_linalg::internal::{dense, vector};
use mc_linalg::{Block, LowRank, Observed, Result};
use std::rc::Rc;

pub(super) const CANDIDATE: Candidate =
    Candidate { applies, cost: |_| Cost::Linear, method: Method::Conclusive(attempt) };

/// With fewer rows or columns, a covariance is cheap, and the noise has no sharp largest singular value.
const SHORTEST_SIDE: usize = 30;
/// Factors are like their neighbours' if they have this correlation, beyond what chance would give.
const ORDERED: f64 = 0.05;
/// Gaussian factors may miss their fourth moment by this share, and have this skew, beyond what chance would give.
const KURTOSIS: f64 = 0.06;
const SKEW: f64 = 0.1;
/// Chance gives up to this many standard errors.
const CHANCE: f64 = 4.0;

fn applies(training: &Training<'_>) -> bool {
    training.spectrum.as_ref().is_some_and(|spectrum| is_plain(spectrum, training)) && may_apply(training)
}

/// All that can be told without the spectrum.
fn may_apply(training: &Training<'_>) -> bool {
    let Training { observed, settings, categories, .. } = training;
    let (rows, columns) = observed.shape();
    matches!(settings.scaling, None | Some(Scaling::Uncentred | Scaling::Raw))
        && categories.is_empty()
        && rows.min(columns) >= SHORTEST_SIDE
        && lies_evenly(observed)
}

fn attempt(training: &mut Training<'_>) -> Result<Attempt> {
    let Some(mut model) = solve(training)? else { return Ok(Attempt::Failed { rank_hint: None }) };
    let rank = model.summary.rank.unwrap_or(0);
    model.summary.reason = Some(format!("The values are of rank {rank}, plus noise of one level."));
    Ok(Attempt::Solved(Box::new(model)))
}

/// The model that the default would make, if it would take this candidate.
pub(crate) fn by_name(training: &mut Training<'_>) -> Result<Option<Model>> {
    let applies = may_apply(training) && exact::applies(training) && Spectrum::suits(training.observed);
    if applies { solve(training) } else { Ok(None) }
}

fn solve(training: &mut Training<'_>) -> Result<Option<Model>> {
    let settings = training.settings;
    let target = Target::new(training)?;
    if target.scaling == Scaling::Columns {
        return Ok(None);
    }
    // One that was found on a sample is of no more use.
    let spectrum = match training.spectrum.clone().filter(|found| found.entries.is_some()) {
        Some(spectrum) => spectrum,
        None => Rc::new(Spectrum::find(&target.entries, settings, &mut training.watch)?),
    };
    let Some(entries) = spectrum.entries.clone().filter(|_| is_plain(&spectrum, training)) else { return Ok(None) };
    let first = shrunk::with_offsets_apart(spectrum.fit.clone(), spectrum.count, settings)?;
    let rank = first.width();
    if rank == 0 || settings.given.rank.is_some_and(|given| given != rank) {
        return Ok(None);
    }

    let scaling = settings.scaling.unwrap_or(Scaling::Uncentred);
    let unit = target.transform.column_scales[0];
    let test = entries.held().par_map(|_, _, value| value * unit)?;
    let stats = stats_without(&training.stats, &test);
    let train = TrainingSet::new(entries.clone(), target.transform.clone());
    let holdout = Holdout::with_folds(training, scaling, vec![(Fold { train, test }, stats)]);
    let estimates = [first];
    let trial = Trial {
        solver: SolverKind::ShrunkAls,
        parameters: Parameters { rank: Some(rank), ..Parameters::default() },
        rank,
        rmse: holdout.rmse(&holdout.errors(&estimates)),
    };
    let selection = holdout.selection(training, trial, &estimates, vec![trial])?;

    let estimate = Box::new(shrunk::take_in(&estimates[0], &entries, training)?);
    let solution = Solution {
        solver: SolverKind::ShrunkAls,
        reason: None,
        selection,
        scaling,
        transform: target.transform,
        estimate,
        bounds: holdout.bounds,
    };
    solution.into_model(training).map(Some)
}

fn is_plain(spectrum: &Spectrum, training: &Training<'_>) -> bool {
    spectrum.leftover == Leftover::Noise { is_plain: true }
        && (!training.is_table() || gives_a_mixture_nothing(&spectrum.fit.matrix, spectrum.edge(), training.observed))
}

/// Whether a table's factors have no order, and no clusters or skew either if it is narrow enough for those to be learned.
fn gives_a_mixture_nothing(matrix: &LowRank, edge: f64, table: &Observed) -> bool {
    let Ok(WithOffsets { matrix, .. }) = WithOffsets::of(matrix, edge) else { return false };
    let (rows, columns) = table.shape();
    let may_have_clusters = affords::several(rows.max(columns), rows.min(columns), 1.0 - table.density());
    let long_side = if rows >= columns { matrix.left() } else { matrix.right() };
    !is_ordered(matrix.left()) && !is_ordered(matrix.right()) && (!may_have_clusters || is_gaussian(long_side))
}

/// Whether neighbouring rows of these orthonormal `vectors` are alike, about their mean.
fn is_ordered(vectors: &Block) -> bool {
    let (count, width) = (vectors.rows() as f64, vectors.width() as f64);
    let of_mean: f64 = vectors.view().col_iter().map(|vector| vector.sum().powi(2) / count).sum();
    let products: f64 = (1..vectors.rows()).map(|row| vector::dot(vectors.row(row - 1), vectors.row(row))).sum();
    (products - of_mean) / (width - of_mean) > ORDERED + CHANCE / (count * width).sqrt()
}

/// Mardia's test of the fourth moments of these rows, and that of Móri, Rohatgi and Székely of the third.
fn is_gaussian(vectors: &Block) -> bool {
    let (count, width) = (vectors.rows() as f64, vectors.width() as f64);
    let mean: Vec<f64> = vectors.view().col_iter().map(|vector| vector.sum() / count).collect();
    let centred = Block::from_fn(vectors.rows(), mean.len(), |row, at| vectors.row(row)[at] - mean[at]);
    let Ok(root) = dense::cholesky((centred.inner(&centred) * count.recip()).as_ref()) else { return false };
    let scores = centred.times(dense::invert_lower(root.as_ref()).transpose());

    let (mut fourth, mut third) = (0.0, vec![0.0; mean.len()]);
    for score in (0..scores.rows()).map(|row| scores.row(row)) {
        let square = vector::dot(score, score);
        fourth += square * square / count;
        third.iter_mut().zip(score).for_each(|(sum, value)| *sum += square * value / count);
    }
    let expected = width * (width + 2.0);
    let skew = vector::norm(&third) / (2.0 * expected).sqrt();
    (fourth / expected - 1.0).abs() < KURTOSIS + CHANCE * (8.0 / expected / count).sqrt()
        && skew < SKEW + CHANCE / count.sqrt()
}
