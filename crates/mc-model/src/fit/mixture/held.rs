//! The cells that members are judged on.

use super::view::Forecasts;
use crate::fit::holdout::Holdout;
use crate::fit::profile::Order;
use crate::fit::quantile::quantile;
use crate::model::mixture::frame::{Forecast, Frame};
use mc_linalg::{Block, Observed, Random};

/// The share of the labels that is held out, and the least share of the rows that they are taken from.
const LABEL_SHARE: f64 = 0.1;
const LABEL_ROWS: f64 = 0.3;
/// The kinds of gap that have weights of their own in a series: beside a known cell or deep in a run, and in a step that
/// has other values or in one that has none.
pub(super) const SITUATIONS: usize = 4;

/// What was in the cells that each fold hides.
pub(super) struct Held {
    pub(super) cells: Vec<HeldCell>,
    /// The fold, the row and the category of each hidden label, and its level.
    pub(super) labels: Vec<(usize, usize, usize, usize)>,
}

/// One hidden number, or one indicator of a hidden label.
#[derive(Debug, Clone, Copy)]
pub(super) struct HeldCell {
    pub(super) fold: usize,
    pub(super) row: usize,
    pub(super) output: usize,
    pub(super) field: usize,
    pub(super) situation: usize,
    /// A number's place among its fold's held-out entries.
    pub(super) entry: Option<usize>,
    /// On the frame's scale.
    pub(super) truth: f64,
    /// What an error there is divided by.
    pub(super) unit: f64,
}

impl Held {
    /// Hides the numbers that `holdout` does, and some of the labels. Also gives the sheet that each fold leaves.
    pub(super) fn new(
        frame: &Frame,
        sheet: &Block,
        holdout: &Holdout,
        order: Order,
        random: &mut Random,
    ) -> (Vec<Block>, Self) {
        let layout = &frame.layout;
        let mut sheets = Vec::new();
        let mut held = Self { cells: Vec::new(), labels: Vec::new() };
        for (fold, split) in holdout.folds.iter().enumerate() {
            let mut hidden = sheet.clone();
            let mut hide = |row: usize, output: usize, entry: Option<usize>, truth: f64, unit: f64| {
                let field = layout.fields[output];
                held.cells.push(HeldCell { fold, row, output, field, situation: 0, entry, truth, unit });
            };
            for (entry, (row, column, value)) in split.test.iter().enumerate() {
                let (warp, scale) = (&frame.common.warps[column], frame.scales[column]);
                let unit = if warp.is_bent || warp.spread == 0.0 { 1.0 } else { warp.knee / scale };
                hide(row, column, Some(entry), value / scale, unit);
                hidden.row_mut(row)[column] = f64::NAN;
            }
            let rows = rows_for_labels(&split.test);
            let chance = LABEL_SHARE * sheet.rows() as f64 / rows.len() as f64;
            for row in rows {
                for category in 0..layout.levels.len() {
                    let Some(level) = layout.level(sheet.row(row), category) else { continue };
                    if random.uniform() < chance {
                        for (other, output) in layout.indicators(category).enumerate() {
                            hide(row, output, None, f64::from(other == level), 1.0);
                        }
                        held.labels.push((fold, row, category, level));
                        hidden.row_mut(row)[layout.numbers + category] = f64::NAN;
                    }
                }
            }
            sheets.push(hidden);
        }

        let situations: Vec<Situations<'_>> =
            sheets.iter().map(|sheet| Situations::new(sheet, layout.numbers, order)).collect();
        for cell in &mut held.cells {
            cell.situation = situations[cell.fold].of(cell.row, cell.field);
        }
        (sheets, held)
    }

    /// What a member forecast in each cell, from its forecasts for each fold.
    pub(super) fn picked(&self, forecasts: &[Forecasts]) -> Vec<Forecast> {
        self.cells.iter().map(|cell| forecasts[cell.fold].row(cell.row)[cell.output]).collect()
    }
}

/// The rows that have the fewest of these held-out numbers. A hidden label would make its row's numbers harder to fill
/// than the real gaps are.
fn rows_for_labels(test: &Observed) -> Vec<usize> {
    let rows = 0..test.shape().0;
    let mut counts: Vec<f64> = rows.clone().map(|row| test.row_range(row).len() as f64).collect();
    let most = quantile(&mut counts, LABEL_ROWS).unwrap_or(0.0);
    rows.filter(|&row| test.row_range(row).len() as f64 <= most).collect()
}

/// Tells the situation of any gap of a sheet.
pub(super) struct Situations<'a> {
    pub(super) sheet: &'a Block,
    numbers: usize,
    order: Order,
    /// Whether each step of a series has no numbers.
    is_empty: Vec<bool>,
}

impl<'a> Situations<'a> {
    pub(super) fn new(sheet: &'a Block, numbers: usize, order: Order) -> Self {
        let is_gap = |row: usize, column: usize| sheet.row(row)[column].is_nan();
        let is_empty = match order {
            Order::None => Vec::new(),
            Order::Rows => (0..sheet.rows()).map(|row| (0..numbers).all(|column| is_gap(row, column))).collect(),
            Order::Columns => (0..numbers).map(|column| (0..sheet.rows()).all(|row| is_gap(row, column))).collect(),
        };
        Self { sheet, numbers, order, is_empty }
    }

    pub(super) fn of(&self, row: usize, field: usize) -> usize {
        let (step, steps) = match self.order {
            Order::Rows => (row, self.sheet.rows()),
            Order::Columns if field < self.numbers => (field, self.numbers),
            Order::Columns | Order::None => return 0,
        };
        let cell = |step: usize| {
            if self.order == Order::Rows { self.sheet.row(step)[field] } else { self.sheet.row(row)[step] }
        };
        let is_deep = [step.wrapping_sub(1), step + 1].into_iter().all(|next| next >= steps || cell(next).is_nan());
        usize::from(is_deep) + 2 * usize::from(self.is_empty[step])
    }
}
