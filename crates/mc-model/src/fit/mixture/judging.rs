//! From the members' forecasts of held-out cells to their weights, and to an honest error of their blend.
//!
//! Weights are learned three times over: for the table's gaps, for new rows, and between the blend and its pull towards
//! near rows. Each time they are also learned on either half of the cells, to forecast the other half honestly.

use super::calibration;
use super::framing::{Framing, with_groups};
use super::held::{Held, HeldCell, Situations};
use super::learner::Learner;
use super::view::Forecasts;
use super::{near_rows, weights};
use crate::fit::holdout::Holdout;
use crate::fit::profile::Profile;
use crate::model::mixture::blend::Blend;
use crate::model::mixture::frame::{Forecast, Frame};
use crate::model::mixture::layout::Layout;
use crate::model::mixture::recipe::{Method, Recipe};
use crate::model::mixture::row_model::Labelling;
use crate::summary::CategorySummary;
use crate::table::Category;
use mc_linalg::Block;
use mc_solvers::Status;

/// A member is dropped if its mean weight is under this in every situation.
const LEAST_WEIGHT: f64 = 0.02;
/// No value counts as more than this many times its expected size, or a few wild misses would decide all.
const WILDEST_MISS: f64 = 30.0;

/// A member that has been tried on each fold.
pub(super) struct Tried {
    pub(super) recipe: Recipe,
    /// What it learned on the first.
    pub(super) learner: Learner,
    pub(super) forecasts: Vec<Forecasts>,
    /// Its forecast of each held-out cell.
    pub(super) held: Vec<Forecast>,
}

/// The members that earned a weight, and how they are to be blended.
pub(crate) struct Chosen {
    pub(super) framing: Framing,
    /// Those that see the table alike come together.
    pub(super) members: Vec<(Recipe, Learner)>,
    /// Those that have a part in the table's fills, with their mean weights.
    pub(super) recipes: Vec<(Recipe, f64)>,
    /// For each situation of a gap in the table.
    pub(super) blends: Vec<Blend>,
    /// For a new row.
    pub(super) row_blend: Blend,
    /// If near rows help, how the blend is weighed against its pull towards them in each situation.
    pub(super) near_blends: Option<Vec<Blend>>,
    pub(super) labelling: Vec<Labelling>,
    pub(super) categories: Vec<CategorySummary>,
    /// How the search ended.
    pub(super) status: Status,
}

impl Chosen {
    /// The weight of the members that are factors, in the table's fills.
    pub(crate) fn weight_of_factors(&self) -> f64 {
        self.recipes.iter().filter(|(recipe, _)| matches!(recipe.method, Method::Factors { .. })).map(|it| it.1).sum()
    }
}

/// In a column that spans orders of magnitude, measures each error against the size that the cell was expected to have.
/// The member that best foresaw the sizes gives that. Where they cannot be foreseen, the errors thus count alike.
pub(super) fn judge_by_size(frame: &Frame, cells: &mut [HeldCell], tried: &[Tried]) {
    let mut spanning = Vec::new();
    for (place, cell) in cells.iter().enumerate() {
        let warp = frame.common.warps.get(cell.field).filter(|warp| warp.is_bent);
        spanning.extend(warp.map(|warp| (place, warp.knee / frame.scales[cell.field], warp.spread)));
    }
    let size = |forecast: Forecast, knee: f64| forecast.mean.hypot(forecast.variance.sqrt()) + knee;
    // The magnitudes' negative log likelihood, were they exponential with means in proportion to these sizes.
    let surprise = |member: &Tried| {
        let (mut logarithms, mut ratios) = (0.0, 0.0);
        for &(place, knee, _) in &spanning {
            let size = size(member.held[place], knee);
            logarithms += size.ln();
            ratios += f64::min((cells[place].truth.abs() + knee) / size, WILDEST_MISS);
        }
        logarithms + spanning.len() as f64 * ratios.ln()
    };
    let Some(best) = tried.iter().min_by(|a, b| surprise(a).total_cmp(&surprise(b))) else { return };
    for (place, knee, spread) in spanning {
        cells[place].unit = spread * size(best.held[place], knee).max(cells[place].truth.abs() / WILDEST_MISS);
    }
}

/// What is kept of the members that were `tried`, and their blend's errors at each fold's held-out entries.
pub(super) fn judge(
    framing: Framing,
    (folds, held): (&[Block], &Held),
    tried: Vec<Tried>,
    (categories, profile): (&[Category], &Profile),
    holdout: &Holdout,
    status: Status,
) -> (Chosen, Vec<Vec<f64>>) {
    let frame = &framing.frame;
    let (layout, cells) = (&frame.layout, &held.cells[..]);
    let all: Vec<&[Forecast]> = tried.iter().map(|member| &member.held[..]).collect();
    let (mut blends, mut honest) = blend_of(layout, cells, &all, (0..tried.len()).collect());

    // A new row has no neighbours, so its situation is always the same.
    let mut alone: Vec<HeldCell> = cells.to_vec();
    alone.iter_mut().for_each(|cell| cell.situation = 0);
    let by_row = (0..tried.len()).filter(|&member| tried[member].recipe.works_row_by_row()).collect();
    let (mut row_blends, row_honest) = blend_of(layout, &alone, &all, by_row);
    let mut row_blend = row_blends.swap_remove(0);
    row_blend.calibration = calibration::of_columns(layout.numbers, &alone, &row_honest).swap_remove(0);

    let mut blended = Vec::new();
    for (fold, sheet) in folds.iter().enumerate() {
        let members: Vec<&Forecasts> = tried.iter().map(|member| &member.forecasts[fold]).collect();
        blended.push(mixed(layout, &Situations::new(sheet, layout.numbers, profile.order), &blends, &members));
    }
    let mut near_blends = None;
    let has_time = !matches!(status, Status::TimeLimit | Status::Stopped);
    if has_time && !profile.is_sampled && near_rows::are_affordable(profile.rows.len(), layout.outputs()) {
        near_blends = try_near_rows(frame, (folds, held, profile), &mut blended, &mut honest);
    }
    for (blend, factors) in blends.iter_mut().zip(calibration::of_columns(layout.numbers, cells, &honest)) {
        blend.calibration = factors;
    }
    // A hidden label's row must not be among the rows that its level is known from.
    let without_hidden =
        |fold: &Block| Frame { common: with_groups(frame.common.clone(), layout, fold), ..frame.clone() };
    let frames: Vec<Frame> = folds.iter().map(without_hidden).collect();
    let labelling_of = |category| calibration::labelling(&frames, category, (folds, held), &blended);
    let (labelling, categories) = categories.iter().enumerate().map(labelling_of).unzip();
    let errors = errors_of(frame, cells, &honest, holdout);

    let shares = tried.iter().map(|member| member.recipe).zip(mean_weights(&blends, cells));
    let recipes = shares.filter(|&(_, share)| share > 0.0).collect();
    let mut kept: Vec<usize> = (0..tried.len()).collect();
    kept.retain(|&member| blends.iter().chain([&row_blend]).any(|blend| blend.uses(member)));
    kept.sort_by_key(|&member| tried[member].recipe.view());
    let chosen = Chosen {
        members: kept.iter().map(|&member| (tried[member].recipe, tried[member].learner.clone())).collect(),
        recipes,
        blends: blends.iter().map(|blend| blend.of_members(&kept)).collect(),
        row_blend: row_blend.of_members(&kept),
        framing,
        near_blends,
        labelling,
        categories,
        status,
    };
    (chosen, errors)
}

/// The blend for each situation of those among `all` that are `allowed`, and its forecast of each cell by weights that
/// were learned without that cell.
fn blend_of(
    layout: &Layout,
    cells: &[HeldCell],
    all: &[&[Forecast]],
    mut allowed: Vec<usize>,
) -> (Vec<Blend>, Vec<Forecast>) {
    let learn = |allowed: &[usize], is_used: &dyn Fn(&HeldCell) -> bool| {
        let members: Vec<&[Forecast]> = allowed.iter().map(|&member| all[member]).collect();
        let among_all = |own: Block| {
            let weight = |field, member| allowed.binary_search(&member).map_or(0.0, |at| own.row(field)[at]);
            Blend { weights: Block::from_fn(own.rows(), all.len(), weight), calibration: Vec::new() }
        };
        weights::learn(layout, cells, &members, is_used).into_iter().map(among_all).collect::<Vec<Blend>>()
    };
    let half = |cell: &HeldCell| (cell.row + cell.field) % 2;
    let halves = [1, 0].map(|other| learn(&allowed, &|cell| half(cell) == other));

    let blends = learn(&allowed, &|_| true);
    let mut most = vec![0.0; all.len()];
    let kind = |cell: &HeldCell| (cell.situation, cell.entry.is_some());
    let mut sorted = cells.to_vec();
    sorted.sort_by_key(kind);
    for cells in sorted.chunk_by(|a, b| kind(a) == kind(b)) {
        most.iter_mut().zip(mean_weights(&blends, cells)).for_each(|(most, own)| *most = own.max(*most));
    }
    let least = LEAST_WEIGHT.min(most.iter().copied().fold(0.0, f64::max));
    allowed.retain(|&member| most[member] >= least);
    let blends = learn(&allowed, &|_| true);

    let forecast = |(at, cell): (usize, &HeldCell)| {
        let mix = |blends: &[Blend]| blends[cell.situation].mix(cell.field, |member| all[member][at]);
        // The variance is what will be calibrated, so it must be that of the weights that are kept.
        Forecast { mean: mix(&halves[half(cell)]).mean, variance: mix(&blends).variance }
    };
    let honest = cells.iter().enumerate().map(forecast).collect();
    (blends, honest)
}

/// Each member's mean weight over these cells.
fn mean_weights(blends: &[Blend], cells: &[HeldCell]) -> Vec<f64> {
    let count = cells.len() as f64;
    let mut means = vec![0.0; blends[0].weights.width()];
    for cell in cells {
        let weights = blends[cell.situation].weights.row(cell.field);
        means.iter_mut().zip(weights).for_each(|(mean, weight)| *mean += weight / count);
    }
    means
}

/// The blend of the `members`' forecasts of a sheet's gaps.
pub(super) fn mixed(
    layout: &Layout,
    situations: &Situations<'_>,
    blends: &[Blend],
    members: &[&Forecasts],
) -> Forecasts {
    let sheet = situations.sheet;
    Forecasts::from_rows(sheet.rows(), layout.outputs(), |row, outputs| {
        for (output, &field) in layout.fields.iter().enumerate().filter(|(_, field)| sheet.row(row)[**field].is_nan()) {
            outputs[output] = blends[situations.of(row, field)].mix(field, |member| members[member].row(row)[output]);
        }
    })
}

/// Weighs the `blended` forecasts against their pull towards near rows. If that helps, it changes them and the `honest`
/// ones, and returns the weights.
fn try_near_rows(
    frame: &Frame,
    (folds, held, profile): (&[Block], &Held, &Profile),
    blended: &mut [Forecasts],
    honest: &mut [Forecast],
) -> Option<Vec<Blend>> {
    let layout = &frame.layout;
    let pulled: Vec<Forecasts> =
        folds.iter().zip(&*blended).map(|(sheet, own)| near_rows::pulled(frame, sheet, own)).collect();
    let (before, after) = (held.picked(blended), held.picked(&pulled));
    let (blends, mixed_cells) = blend_of(layout, &held.cells, &[&before, &after], vec![0, 1]);
    let error = |forecasts: &[Forecast]| weights::blended_error(&held.cells, &[forecasts]);
    if error(&mixed_cells) > error(&before) * (1.0 - weights::WORTHWHILE) {
        return None;
    }
    for ((honest, before), after) in honest.iter_mut().zip(before).zip(mixed_cells) {
        *honest = Forecast { mean: honest.mean + after.mean - before.mean, ..after };
    }
    for ((own, pulled), sheet) in blended.iter_mut().zip(&pulled).zip(folds) {
        *own = mixed(layout, &Situations::new(sheet, layout.numbers, profile.order), &blends, &[own, pulled]);
    }
    Some(blends)
}

/// The clipped forecasts of each fold's held-out entries less their values, in the data's own units.
fn errors_of(frame: &Frame, cells: &[HeldCell], forecasts: &[Forecast], holdout: &Holdout) -> Vec<Vec<f64>> {
    let mut errors: Vec<Vec<f64>> = holdout.folds.iter().map(|fold| vec![0.0; fold.test.len()]).collect();
    for (cell, forecast) in cells.iter().zip(forecasts) {
        if let Some(entry) = cell.entry {
            let scale = frame.scales[cell.field];
            errors[cell.fold][entry] = holdout.bounds.clip(cell.field, scale * forecast.mean) - scale * cell.truth;
        }
    }
    errors
}
