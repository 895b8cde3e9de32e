//! The candidate for data without noise: a low-rank matrix that meets every entry, with entries to spare.
//!
//! `exact_search` looks for one, on the entries as `exact_target` scales them. It is believed only if the model made
//! of it meets each row and column on its own scale, and there is `evidence` that this is no accident.

use super::candidate::{Attempt, Candidate, Cost, Method};
use super::evidence;
use super::exact_search::{SMALL, search};
use super::exact_target::Target;
use crate::fit::exactness::LineTest;
use crate::fit::noise::EXACT;
use crate::fit::sampling::{fullest_lines, lies_evenly, some_rows};
use crate::fit::solution::{Selection, Solution};
use crate::fit::spectrum::{Leftover, Spectrum};
use crate::fit::training::Training;
use crate::levels::Levels;
use crate::model::bounds::Bounds;
use crate::model::fitted::Model;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::watch::{Event, Stage};
use mc_linalg::internal::vector;
use mc_linalg::{Random, Result, degrees_of_freedom};
use mc_solvers::Fit;
use mc_solvers::mixture_steps::sample;
use std::ops::ControlFlow;
use std::rc::Rc;

/// Only its last resort costs more than a sweep over the entries, and that has a budget of its own.
pub(super) const CANDIDATE: Candidate =
    Candidate { applies, cost: |_| Cost::Linear, method: Method::Conclusive(attempt) };

/// The rank of a failed fit is passed on as a hint only above this oversampling. Under it, the rank has grown to
/// meet the noise.
const HINT_OVERSAMPLING: f64 = 1.5;
/// A direction of noise is about as large as the residual. One of the data's own leaves it under this share.
const MOST_BLUR: f64 = 0.01;
/// A table is first tried on a sample of this many rows, if it has this many times as many.
const SAMPLED_ROWS_PER_COLUMN: usize = 60;
const FEWEST_SAMPLED_ROWS: usize = 1000;
const LONG: usize = 3;
/// The fullest lines hold one entry in this many, and at least this many.
const FULLEST_SHARE: usize = 16;
const FEWEST_FULLEST_ENTRIES: usize = 1_500_000;

/// Ratings are never exact, and entries that fall into blocks do not determine the cells between them.
pub(super) fn applies(training: &Training<'_>) -> bool {
    let Training { observed, settings, levels, blocks, .. } = training;
    let is_ratings = levels.is_some_and(Levels::are_ratings) && observed.len() > SMALL && settings.given.rank.is_none();
    let falls_apart = !settings.is_raw() && blocks.count(observed) > 1;
    !is_ratings && !falls_apart
}

fn attempt(training: &mut Training<'_>) -> Result<Attempt> {
    if let Some(failure) = failure_on_a_sample(training)? {
        return Ok(failure);
    }
    if let Some(failure) = failure_on_the_fullest_lines(training)? {
        return Ok(failure);
    }
    let target = Target::new(training)?;
    let is_uneven = target.is_uneven(&training.stats);
    if is_uneven && let Some(model) = balanced_model(training)? {
        return Ok(Attempt::Solved(Box::new(model)));
    }

    let (solver, fit) = search(&target, training)?;
    let rank_hint = rank_hint(&target, &fit);
    if target.accepts(&fit) {
        let mut model = checked(&target, solver, fit, training)?;
        // The whole was met but not its parts, which may only have had too little weight.
        if model.is_none() && !is_uneven && training.watch.interruption(Stage::Tuning).is_none() {
            model = balanced_model(training)?;
        }
        if let Some(model) = model {
            return Ok(Attempt::Solved(Box::new(model)));
        }
        training.nearly_exact_rank = rank_hint;
    }
    Ok(Attempt::Failed { rank_hint })
}

/// Any rows of an exact table are exact. So if no low-rank matrix meets a sample of a long one, all of it need not be
/// searched.
fn failure_on_a_sample(training: &mut Training<'_>) -> Result<Option<Attempt>> {
    let Training { observed, settings, .. } = *training;
    let (rows, columns) = observed.shape();
    let size = FEWEST_SAMPLED_ROWS.max(SAMPLED_ROWS_PER_COLUMN * columns);
    if !training.is_table() || rows < LONG * size {
        return Ok(None);
    }
    let entries = some_rows(observed, &sample(rows, size, &mut Random::new(settings.seed, "exact rows")))?;
    if entries.is_empty() {
        return Ok(None);
    }
    let mut pass_on = |event: &Event| {
        training.watch.step(Stage::Tuning, event.rank);
        if training.watch.interruption(Stage::Tuning).is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let mut part = Training::new(&entries, &[], settings, &mut pass_on)?;
    let target = Target::new(&part)?;
    let (_, fit) = search(&target, &mut part)?;
    let mut is_met = target.accepts(&fit);
    if !is_met && target.is_uneven(&part.stats) {
        let balanced = Target::balanced(&part)?;
        is_met = balanced.accepts(&search(&balanced, &mut part)?.1);
    }
    training.spectrum = part.spectrum.take().filter(|_| !is_met).map(|spectrum| Rc::new(spectrum.of_sample()));
    Ok((!is_met).then(|| Attempt::Failed { rank_hint: rank_hint(&target, &fit) }))
}

/// The same goes for the fullest rows of a large matrix with long tails, which also show its rank best.
fn failure_on_the_fullest_lines(training: &mut Training<'_>) -> Result<Option<Attempt>> {
    // Noise does not rule out a fit to within a tolerance.
    if training.settings.limits.tolerance().is_some() {
        return Ok(None);
    }
    let observed = training.observed;
    let size = FEWEST_FULLEST_ENTRIES.max(observed.len() / FULLEST_SHARE);
    if observed.len() < LONG * size || lies_evenly(observed) || training.scaling() == Scaling::Columns {
        return Ok(None);
    }
    let spectrum = Spectrum::find(&fullest_lines(observed, size)?, training.settings, &mut training.watch)?;
    if !matches!(spectrum.leftover, Leftover::Noise { .. }) {
        return Ok(None);
    }
    let rank_hint = Some(spectrum.fit.matrix.rank()).filter(|&rank| rank > 0);
    training.spectrum = Some(Rc::new(spectrum.of_sample()));
    Ok(Some(Attempt::Failed { rank_hint }))
}

fn rank_hint(target: &Target, fit: &Fit) -> Option<usize> {
    Some(fit.matrix.rank()).filter(|&rank| rank > 0 && target.oversampling(fit) > HINT_OVERSAMPLING)
}

/// The exact model, if a search that gives every row and column the same weight finds one.
fn balanced_model(training: &mut Training<'_>) -> Result<Option<Model>> {
    let target = Target::balanced(training)?;
    let (solver, fit) = search(&target, training)?;
    let chose_rank = training.settings.given.rank.is_none();
    // Balancing magnifies the rounding of small rows with fixed decimals, and a solver adds rank to meet it.
    let has_met_rounding = chose_rank && target.is_exact(&fit) && target.blur(&fit) > MOST_BLUR;
    if !target.accepts(&fit) || has_met_rounding {
        return Ok(None);
    }
    checked(&target, solver, fit, training)
}

/// The model of a fit that meets the entries as a whole, if it stands up to a closer look.
fn checked(target: &Target, solver: SolverKind, fit: Fit, training: &Training<'_>) -> Result<Option<Model>> {
    let Training { observed, settings, stats, levels, .. } = training;
    let rank = fit.matrix.rank();
    let chance_of_level = levels.filter(|levels| levels.count > 1).map_or(0.0, |levels| 1.0 / levels.count as f64);
    let is_tested_at = |share: f64| rank == 0 || evidence::tests_rank(observed, rank, share.max(chance_of_level));
    if !is_tested_at(EXACT) || evidence::leaves_a_line_free(observed, &fit.matrix, target.blur(&fit)) {
        return Ok(None);
    }

    let is_close = target.is_exact(&fit);
    let underdetermined = evidence::underdetermined(observed, &fit.matrix)?;
    if settings.given.rank.is_none() && evidence::leaves_most_gaps_open(observed, underdetermined.as_ref()) {
        return Ok(None);
    }
    let solution = Solution {
        solver,
        reason: None,
        selection: Selection::given(Parameters { rank: settings.given.rank, ..Parameters::default() }),
        scaling: target.scaling,
        estimate: Box::new(target.factorization(fit)?),
        transform: target.transform.clone(),
        bounds: Bounds::none(observed.shape().1),
    };
    let (mut model, meets_each_line) = solution.into_tested_model(training, &LineTest::new(observed, stats, EXACT))?;

    let count = observed.len();
    let freedom = degrees_of_freedom(observed.shape(), rank);
    let meeting = format!("{freedom} degrees of freedom meet all {count} of them");
    let tolerance = target.tolerance;
    let is_tolerated =
        |model: &Model| LineTest::new(observed, stats, tolerance).passes(&model.kind.errors(observed, &model.bounds));
    if is_close && meets_each_line {
        model.summary.reason = Some(format!("The values are exactly of rank {rank}: {meeting}."));
        clip(&mut model, training.exact_bounds(), training);
    } else if tolerance > 0.0 && is_tested_at(tolerance) && is_tolerated(&model) {
        model.summary.reason = Some(format!("The values are of rank {rank} to within the tolerance: {meeting}."));
        clip(&mut model, training.bounds(training.scaling()), training);
    } else {
        return Ok(None);
    }
    model.summary.warnings.extend(underdetermined);
    Ok(Some(model))
}

/// Gives `model` these bounds, and the training error that goes with them.
fn clip(model: &mut Model, bounds: Bounds, training: &Training<'_>) {
    if bounds != model.bounds {
        model.summary.train_rmse = vector::rms(&model.kind.errors(training.observed, &bounds));
        model.bounds = bounds;
    }
}
