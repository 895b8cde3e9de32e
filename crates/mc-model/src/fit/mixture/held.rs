//! The cells that members are judged on.

use super::view::Forecasts;
use crate::fit::holdout::Holdout;
use crate::fit::profile::Order;
use crate::fit::quantile::quantile;
use crate::model::mixture::frame::{Forecast, Frame};
use mc_linalg::{Block, Observed, Random};
use std::ops::Range;

/// The share of the labels that is held out, and the least share of the rows that they are taken from.
const LABEL_SHARE: f64 = 0.1;
const LABEL_ROWS: f64 = 0.3;
/// The kinds of gap that have weights of their own in a series: beside a known cell, deep in a run, or deep in one at
/// an end; and each in a step that has other values, or in one that has none.
pub(super) const SITUATIONS: usize = 2 * DEPTHS;
const DEPTHS: usize = 3;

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
    order: Order,
    /// Whether each step of a series has no numbers.
    is_empty: Vec<bool>,
    /// For each line that runs along the steps, those from its first known cell to its last.
    spans: Vec<Range<usize>>,
}

impl<'a> Situations<'a> {
    pub(super) fn new(sheet: &'a Block, numbers: usize, order: Order) -> Self {
        // The lines of numbers come first, and then those of labels.
        let (steps, number_lines, lines) = match order {
            Order::None => (0, 0, 0),
            Order::Rows => (sheet.rows(), numbers, sheet.width()),
            Order::Columns => (numbers, sheet.rows(), sheet.rows()),
        };
        let mut situations = Self { sheet, order, is_empty: Vec::new(), spans: Vec::new() };
        situations.is_empty =
            (0..steps).map(|step| (0..number_lines).all(|line| situations.is_gap(step, line))).collect();
        for line in 0..lines {
            let mut known = (0..steps).filter(|&step| !situations.is_gap(step, line));
            let first = known.next();
            let span = first.map_or(0..0, |first| first..known.next_back().unwrap_or(first) + 1);
            situations.spans.push(span);
        }
        situations
    }

    fn is_gap(&self, step: usize, line: usize) -> bool {
        let (row, field) = if self.order == Order::Columns { (line, step) } else { (step, line) };
        self.sheet.row(row)[field].is_nan()
    }

    pub(super) fn of(&self, row: usize, field: usize) -> usize {
        let (step, line) = if self.order == Order::Columns { (field, row) } else { (row, field) };
        let steps = self.is_empty.len();
        if step >= steps {
            return 0;
        }
        let is_deep = [step.wrapping_sub(1), step + 1].into_iter().all(|next| next >= steps || self.is_gap(next, line));
        let depth = if is_deep { 1 + usize::from(!self.spans[line].contains(&step)) } else { 0 };
        depth + DEPTHS * usize::from(self.is_empty[step])
    }
}
