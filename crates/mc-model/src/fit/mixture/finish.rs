//! Taking the chosen members on to all the cells, and making the model.

use super::clock::Clock;
use super::filling::{Filling, Finished, table_factors};
use super::framing::with_groups;
use super::judging::Chosen;
use super::learner::learn_more;
use super::sheet::Source;
use super::view::View;
use crate::fit::profile::{Order, Profile};
use crate::fit::sampling::rows_of_rare_labels;
use crate::fit::solution::Selection;
use crate::fit::training::Training;
use crate::model::bounds::Bounds;
use crate::model::fitted::Model;
use crate::model::kind::Kind;
use crate::model::mixture::fitted::Blended;
use crate::model::mixture::member::Member;
use crate::model::mixture::row_model::RowModel;
use crate::model::seen::Seen;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::summary::{Summary, Warning};
use crate::watch::Stage;
use mc_linalg::internal::{check, vector};
use mc_linalg::{Block, Random, Result};
use mc_solvers::mixture_steps::sample;

/// The last sweeps over a long table take in this many rows beside those of the search.
const FURTHER_ROWS: usize = 60_000;
/// Neighbouring rows are said to fill a row without values if the members that use them have this weight.
const NOTABLE_WEIGHT: f64 = 0.2;

/// The model of the members that were `chosen` on the rows of `profile`.
pub(crate) fn finish(
    training: &mut Training<'_>,
    profile: &Profile,
    mut chosen: Chosen,
    selection: Selection,
    (scaling, bounds): (Scaling, Bounds),
) -> Result<Model> {
    let Training { observed, categories, settings, .. } = *training;
    let source = Source { observed: &profile.tame, categories };
    let random = &mut Random::new(settings.seed, "finished blend");
    let rows = learning_rows(profile, source, random);
    let sheet = source.sheet(&rows);
    let frame = &mut chosen.framing.frame;
    frame.common = with_groups(frame.common.clone(), &frame.layout, &sheet);
    // Members that follow the order need every row.
    let whole = (profile.is_sampled && profile.order != Order::None).then(|| source.whole());

    let mut clock = Clock::new(&mut training.watch, Stage::Fitting, settings.limits);
    let finished = finish_members(&chosen, profile, (&sheet, whole.as_ref()), &mut clock, random)?;
    let status = if chosen.status.converged() { clock.status() } else { chosen.status };
    let history = clock.history;

    let Chosen { framing, recipes, blends, row_blend, near_blends, labelling, categories, .. } = chosen;
    let by_neighbours: f64 = recipes.iter().filter(|it| !it.0.works_row_by_row()).map(|it| it.1).sum();
    let filling = Filling {
        frame: &framing.frame,
        source,
        observed,
        members: &finished,
        blends: (&blends, near_blends.as_deref()),
        labelling: &labelling,
        order: profile.order,
        counted_rows: &rows,
    };
    let filled = filling.fill(whole.as_ref().or((!profile.is_sampled).then_some(&sheet)))?;
    drop((sheet, whole));

    let used: Vec<usize> = (0..finished.len()).filter(|&member| row_blend.uses(member)).collect();
    let members = used.iter().filter_map(|&member| finished[member].member.clone()).collect();
    drop(finished);
    let by_row = RowModel { frame: framing.frame, members, blend: row_blend.of_members(&used), labelling };
    let (table, singular_values) = table_factors(filled.numbers, &by_row, training, &profile.rows)?;
    let kind = Kind::Mixture(Box::new(Blended {
        table,
        gap_deviations: filled.gap_deviations,
        usual_deviations: filled.usual_deviations,
        levels: filled.levels,
        chances_wrong: filled.chances_wrong,
        by_row,
        recipes,
    }));

    let train_rmse = vector::rms(&kind.errors(observed, &bounds));
    for figure in [train_rmse, selection.validation.map_or(0.0, |validation| validation.rmse), filled.largest] {
        check::that("the fit's error", figure, figure.is_finite(), "finite; the values are too large")?;
    }
    let mut warnings = warnings_of_gaps(training, profile.order == Order::Rows && by_neighbours > NOTABLE_WEIGHT);
    warnings.extend((!status.converged()).then_some(Warning::Unfinished(status)));
    warnings.extend(selection.warning);
    if !profile.wild_columns.is_empty() {
        warnings.push(Warning::WildValues(profile.wild_columns.clone()));
    }
    let summary = Summary {
        shape: observed.shape(),
        entries: observed.len(),
        solver: SolverKind::Mixture,
        reason: None,
        status,
        iterations: history.len(),
        rank: None,
        parameters: selection.parameters,
        scaling,
        train_rmse,
        validation: selection.validation,
        column_errors: selection.column_errors,
        categories,
        lists: None,
        singular_values,
        trials: selection.trials,
        warnings,
        history,
    };
    Ok(Model { kind, bounds, seen: Seen::of(observed), summary })
}

/// A row without values is filled by more than the means if it has a label, or if its neighbours help. Either also
/// joins blocks that share no row or column.
fn warnings_of_gaps(training: &Training<'_>, neighbours_help: bool) -> Vec<Warning> {
    let Training { observed, categories, blocks, .. } = training;
    let is_informed = |row: usize| neighbours_help || categories.iter().any(|category| category.get(row).is_some());
    let rows = 0..observed.shape().0;
    let empty = rows.clone().filter(|&row| observed.row_range(row).is_empty() && !is_informed(row)).count();
    let mut warnings: Vec<Warning> = (empty > 0).then_some(Warning::EmptyRows(empty)).into_iter().collect();
    for warning in blocks.warnings(observed) {
        match warning {
            Warning::EmptyRows(_) => {}
            Warning::Disconnected(_) if rows.clone().all(is_informed) => {}
            warning => warnings.push(warning),
        }
    }
    warnings
}

/// The rows of the search, and for a long table some more. Those of the search come first, since a mixture remembers
/// its rows' shares by their places.
fn learning_rows(profile: &Profile, source: Source<'_>, random: &mut Random) -> Vec<usize> {
    let mut rows = profile.rows.clone();
    if profile.is_sampled {
        let further = sample(source.observed.shape().0, FURTHER_ROWS, random);
        rows.extend(further.into_iter().filter(|row| profile.rows.binary_search(row).is_err()));
        rows.extend(rows_of_rare_labels(source.categories, &rows));
    }
    rows
}

/// Finishes each member on `sheet`, or on the `whole` of a long series if it needs that.
fn finish_members(
    Chosen { framing, members, .. }: &Chosen,
    profile: &Profile,
    (sheet, whole): (&Block, Option<&Block>),
    clock: &mut Clock<'_, '_>,
    random: &mut Random,
) -> Result<Vec<Finished>> {
    // The sweeps go on in warps from the rows of the search, which are the same or nearly so.
    let searched = Block::from_mat(sheet.view().subrows(0, profile.rows.len()));
    let mut finished = Vec::new();
    for alike in members.chunk_by(|a, b| a.0.view() == b.0.view()) {
        let (angle, works_row_by_row) = alike[0].0.view();
        let own_sheet = whole.filter(|_| !works_row_by_row).unwrap_or(sheet);
        let view = View::new(&framing.frame, own_sheet, angle, framing.encoding(angle.scale, &searched));
        for (recipe, learner) in alike {
            let learned = learn_more(recipe.method, learner.clone(), &view, clock, random)?;
            let covers_table = !profile.is_sampled || !works_row_by_row;
            let forecasts = covers_table.then(|| learned.forecasts(&view));
            let density = learned.density.filter(|_| works_row_by_row);
            let member = density.map(|density| Member { encoding: view.encoding.clone(), density });
            finished.push(Finished { forecasts, member });
        }
    }
    Ok(finished)
}
