//! Making deviations and chances mean what they say, by held-out cells.

use super::held::{Held, HeldCell, SITUATIONS};
use super::view::Forecasts;
use crate::fit::holdout::calibration_of;
use crate::model::mixture::frame::{Forecast, Frame, chances, likeliest};
use crate::model::mixture::row_model::Labelling;
use crate::summary::CategorySummary;
use crate::table::Category;
use mc_linalg::Block;

/// A column's own factor counts as much as its situation's once it has this many cells.
const SHARED_CELLS: f64 = 100.0;
/// The sharpnesses that are tried, the plainest first.
const SHARPNESSES: [f64; 9] = [1.0, 0.8, 1.25, 0.6, 1.6, 0.4, 2.0, 0.25, 0.15];
/// With fewer held-out labels, chances are left as they are.
const FEWEST_LABELS: usize = 30;

/// For each situation, what the deviations of each of the `numbers` columns must be multiplied by.
pub(super) fn factors(numbers: usize, cells: &[HeldCell], forecasts: &[Forecast]) -> Vec<Vec<f64>> {
    let mut ratios = vec![vec![Vec::new(); numbers]; SITUATIONS];
    for (cell, forecast) in cells.iter().zip(forecasts).filter(|(cell, _)| cell.field < numbers) {
        let ratio = (forecast.mean - cell.truth).abs() / forecast.variance.sqrt();
        if ratio.is_finite() {
            ratios[cell.situation][cell.field].push(ratio);
        }
    }
    let overall = calibration_of(&mut ratios.concat().concat()).unwrap_or(1.0);
    let of_situation = |mut columns: Vec<Vec<f64>>| {
        let shared = towards(overall, &mut columns.concat());
        columns.iter_mut().map(|ratios| towards(shared, ratios)).collect()
    };
    ratios.into_iter().map(of_situation).collect()
}

/// The factor of these ratios, moved towards `shared` as far as they are few.
fn towards(shared: f64, ratios: &mut [f64]) -> f64 {
    let trust = ratios.len() as f64 / (ratios.len() as f64 + SHARED_CELLS);
    calibration_of(ratios).map_or(shared, |own| trust * own + (1.0 - trust) * shared)
}

/// How one category's chances are made, and how well its held-out labels were filled from the `blended` forecasts.
pub(super) fn labelling(
    frame: &Frame,
    (index, category): (usize, &Category),
    (folds, held): (&[Block], &Held),
    blended: &[Forecasts],
) -> (Labelling, CategorySummary) {
    let counts = category.counts();
    let mut cases = Vec::new();
    for &(fold, row, _, level) in held.labels.iter().filter(|label| label.2 == index) {
        cases.push((frame.log_chances(folds[fold].row(row), index, blended[fold].row(row), &counts), level as u32));
    }

    // The sharpness is the one whose stated chances of being wrong have the least squared error.
    let miss = |sharpness: f64| {
        let of_case = |(log_chances, level): &(Vec<f64>, u32)| {
            likeliest(&chances(log_chances, sharpness))
                .map_or(0.0, |(fill, doubt)| (doubt - f64::from(fill != *level)).powi(2))
        };
        cases.iter().map(of_case).sum::<f64>()
    };
    let tried = if cases.len() < FEWEST_LABELS { &SHARPNESSES[..1] } else { &SHARPNESSES[..] };
    let best = tried.iter().map(|&sharpness| (sharpness, miss(sharpness))).min_by(|a, b| a.1.total_cmp(&b.1));

    let is_wrong = |scores: &[f64], level: u32| likeliest(scores).is_none_or(|(fill, _)| fill != level);
    let summary = CategorySummary {
        name: category.name().to_owned(),
        labels: category.labels().to_vec(),
        held_out: cases.len(),
        wrong: cases.iter().filter(|(log_chances, level)| is_wrong(log_chances, *level)).count(),
        commonest_wrong: cases.iter().filter(|(_, level)| is_wrong(&counts, *level)).count(),
    };
    (Labelling { counts, sharpness: best.map_or(1.0, |(sharpness, _)| sharpness) }, summary)
}
