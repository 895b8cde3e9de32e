//! Making deviations and chances mean what they say, by held-out cells.

use super::held::{Held, HeldCell, SITUATIONS};
use super::view::Forecasts;
use crate::fit::calibration::calibration_of;
use crate::model::mixture::blend::Calibration;
use crate::model::mixture::frame::{Forecast, Frame, chances, likeliest};
use crate::model::mixture::row_model::Labelling;
use crate::summary::CategorySummary;
use crate::table::Category;
use mc_linalg::Block;

/// A column's own factor counts as much as its situation's once it has this many cells.
const SHARED_CELLS: f64 = 100.0;
/// A tilt is measured over at least this span of the deviations' logarithms, and is at most this steep.
const LEAST_SPAN: f64 = 0.5;
const MOST_SLOPE: f64 = 0.5;
/// The sharpnesses that are tried, the plainest first.
const SHARPNESSES: [f64; 9] = [1.0, 0.8, 1.25, 0.6, 1.6, 0.4, 2.0, 0.25, 0.15];
/// With fewer held-out labels, chances are left as they are.
const FEWEST_LABELS: usize = 30;

/// A held-out cell's error and its deviation.
#[derive(Clone, Copy)]
struct Case {
    error: f64,
    deviation: f64,
}

/// For each situation, the calibration of each of the `numbers` columns.
pub(super) fn of_columns(numbers: usize, cells: &[HeldCell], forecasts: &[Forecast]) -> Vec<Vec<Calibration>> {
    let mut cases = vec![vec![Vec::new(); numbers]; SITUATIONS];
    for (cell, forecast) in cells.iter().zip(forecasts).filter(|(cell, _)| cell.field < numbers) {
        let (error, deviation) = ((forecast.mean - cell.truth).abs(), forecast.variance.sqrt());
        if (error / deviation).is_finite() {
            cases[cell.situation][cell.field].push(Case { error, deviation });
        }
    }
    let overall = calibration_of(&mut ratios(&cases.concat().concat(), Calibration::NONE)).unwrap_or(1.0);
    let of_situation = |mut columns: Vec<Vec<Case>>| {
        let mut all: Vec<Calibration> = columns.iter_mut().map(|cases| tilted(cases)).collect();
        let mut ratios: Vec<Vec<f64>> = columns.iter().zip(&all).map(|(cases, &own)| ratios(cases, own)).collect();
        let shared = towards(overall, &mut ratios.concat());
        for (calibration, ratios) in all.iter_mut().zip(&mut ratios) {
            calibration.factor = towards(shared, ratios);
        }
        all
    };
    cases.into_iter().map(of_situation).collect()
}

fn ratios(cases: &[Case], calibration: Calibration) -> Vec<f64> {
    cases.iter().map(|case| case.error / calibration.apply(case.deviation)).collect()
}

/// The tilt that makes the half of the cases with the smaller deviations need the same factor as the other half.
fn tilted(cases: &mut [Case]) -> Calibration {
    cases.sort_by(|a, b| a.deviation.total_cmp(&b.deviation));
    let (sure, unsure) = cases.split_at(cases.len() / 2);
    let logarithms = |half: &[Case]| {
        let factor = calibration_of(&mut ratios(half, Calibration::NONE)).filter(|&factor| factor > 0.0)?;
        Some((factor.ln(), half.iter().map(|case| case.deviation.ln()).sum::<f64>() / half.len() as f64))
    };
    let (Some(low), Some(high)) = (logarithms(sure), logarithms(unsure)) else { return Calibration::NONE };
    // Deviations that hardly differ show no slope.
    let slope = (high.0 - low.0) / (high.1 - low.1).max(LEAST_SPAN);
    Calibration {
        factor: 1.0,
        usual: f64::midpoint(low.1, high.1).exp(),
        tilt: trust(sure.len()) * slope.clamp(-MOST_SLOPE, MOST_SLOPE),
    }
}

fn trust(cells: usize) -> f64 {
    cells as f64 / (cells as f64 + SHARED_CELLS)
}

/// The factor of these ratios, moved towards `shared` as far as they are few.
fn towards(shared: f64, ratios: &mut [f64]) -> f64 {
    let trust = trust(ratios.len());
    calibration_of(ratios).map_or(shared, |own| trust * own + (1.0 - trust) * shared)
}

/// How one category's chances are made, and how well its held-out labels were filled from the `blended` forecasts.
/// There is a frame, a sheet and a set of forecasts for each fold.
pub(super) fn labelling(
    frames: &[Frame],
    (index, category): (usize, &Category),
    (folds, held): (&[Block], &Held),
    blended: &[Forecasts],
) -> (Labelling, CategorySummary) {
    let counts = category.counts();
    let mut cases = Vec::new();
    for &(fold, row, _, level) in held.labels.iter().filter(|label| label.2 == index) {
        cases.push((
            frames[fold].log_chances(folds[fold].row(row), index, blended[fold].row(row), &counts),
            level as u32,
        ));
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
