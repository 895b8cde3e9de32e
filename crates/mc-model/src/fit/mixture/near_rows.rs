//! Pulling each fill towards the rows that are unusually near its own, as near-duplicates are.

use super::view::Forecasts;
use crate::fit::quantile::quantile;
use crate::model::mixture::frame::Frame;
use mc_linalg::Block;
use mc_linalg::internal::dense;
use rayon::prelude::*;

/// Every row is compared with every other, so the pairs times the work on each must stay under this. A pair costs its
/// outputs, and as much as this many more.
const MOST_WORK: f64 = 2e9;
const WORK_PER_PAIR: usize = 30;
/// With fewer rows, nothing can be said of how near a row usually is.
const FEWEST_ROWS: usize = 50;
/// The rows that pull on each.
const NEIGHBOURS: usize = 8;
/// In a distance, a fill counts for this share of a known cell.
const FILL_WEIGHT: f64 = 0.15;
/// A row pulls by the cube of the usual distance over its own. This share of the usual is added to that, so that even
/// an exact copy pulls with a finite strength.
const LEAST_DISTANCE: f64 = 0.02;
/// The rows that one task compares with all the others.
const TASK_ROWS: usize = 64;

/// The squared distance and the place of each of a row's neighbours, the nearest first.
type Neighbours = Vec<(f64, usize)>;

pub(super) fn are_affordable(rows: usize, outputs: usize) -> bool {
    rows >= FEWEST_ROWS && (rows as f64).powi(2) * (outputs + WORK_PER_PAIR) as f64 <= MOST_WORK
}

/// The `blended` forecasts of the sheet's gaps, with their means pulled towards the values of near rows.
pub(super) fn pulled(frame: &Frame, sheet: &Block, blended: &Forecasts) -> Forecasts {
    let layout = &frame.layout;
    let is_gap = |row: usize, output: usize| sheet.row(row)[layout.fields[output]].is_nan();
    let filled = Block::from_fn(sheet.rows(), layout.outputs(), |row, output| {
        let field = layout.fields[output];
        match field.checked_sub(layout.numbers) {
            _ if is_gap(row, output) => blended.row(row)[output].mean,
            None => sheet.row(row)[field] / frame.scales[field],
            Some(category) => f64::from(layout.indicators(category).start + sheet.row(row)[field] as usize == output),
        }
    });
    let score = |row: usize, output: usize| match frame.common.warps.get(output) {
        Some(warp) => warp.forward(frame.scales[output] * filled.row(row)[output]),
        None => filled.row(row)[output],
    };
    let scores = Block::from_fn(sheet.rows(), layout.outputs(), score);
    let weights =
        Block::from_fn(sheet.rows(), layout.outputs(), |row, at| if is_gap(row, at) { FILL_WEIGHT } else { 1.0 });
    let neighbours = nearest(&scores, &weights);
    let mut least: Vec<f64> = neighbours.iter().filter_map(|near| Some(near.first()?.0)).collect();
    let usual = quantile(&mut least, 0.5).unwrap_or(0.0) + 1e-6;

    Forecasts::from_rows(sheet.rows(), layout.outputs(), |row, outputs| {
        outputs.copy_from_slice(blended.row(row));
        for (output, forecast) in outputs.iter_mut().enumerate().filter(|(output, _)| is_gap(row, *output)) {
            let mut total = 1.0;
            for &(distance, other) in neighbours[row].iter().filter(|(_, other)| !is_gap(*other, output)) {
                let pull = (distance / usual + LEAST_DISTANCE).powi(-3);
                forecast.mean += pull * filled.row(other)[output];
                total += pull;
            }
            forecast.mean /= total;
        }
    })
}

/// The distance of two rows is their mean squared difference, with each cell counted by the product of their weights.
fn nearest(scores: &Block, weights: &Block) -> Vec<Neighbours> {
    let (rows, width) = (scores.rows(), scores.width());
    // Expanding the square turns the sums for all pairs into two products of matrices.
    let terms = |powers: [i32; 3], factors: [f64; 3]| {
        Block::from_fn(rows, 3 * width, |row, at| {
            let (part, column) = (at / width, at % width);
            factors[part] * weights.row(row)[column] * scores.row(row)[column].powi(powers[part])
        })
    };
    let (own, others) = (terms([2, 1, 0], [1.0, -2.0, 1.0]), terms([0, 1, 2], [1.0; 3]));
    let task = |task: usize| {
        let (first, count) = (task * TASK_ROWS, TASK_ROWS.min(rows - task * TASK_ROWS));
        let sums = dense::product(others.view(), own.view().subrows(first, count).transpose());
        let totals = dense::product(weights.view(), weights.view().subrows(first, count).transpose());
        (0..count).map(|at| least(first + at, sums.col_as_slice(at), totals.col_as_slice(at))).collect::<Vec<_>>()
    };
    (0..rows.div_ceil(TASK_ROWS)).into_par_iter().flat_map_iter(task).collect()
}

/// The other rows with the least ratios of `sums` to `totals`.
fn least(row: usize, sums: &[f64], totals: &[f64]) -> Neighbours {
    let mut near = Neighbours::with_capacity(NEIGHBOURS + 1);
    let mut farthest = f64::INFINITY;
    for (other, (sum, total)) in sums.iter().zip(totals).enumerate() {
        if *sum < farthest * total && other != row {
            let distance = (sum / total).max(0.0);
            near.insert(near.partition_point(|known| known.0 <= distance), (distance, other));
            near.truncate(NEIGHBOURS);
            if near.len() == NEIGHBOURS {
                farthest = near[NEIGHBOURS - 1].0;
            }
        }
    }
    near
}
