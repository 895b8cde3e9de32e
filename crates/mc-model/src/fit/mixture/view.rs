//! A table as one member sees it, and the way back to the frame.

use super::framing::with_groups;
use crate::fit::profile::{known_in, turned};
use crate::fit::scaling::warps::linear_warp;
use crate::model::mixture::encoding::Encoding;
use crate::model::mixture::frame::{Forecast, Frame};
use crate::model::mixture::member::decode_gaps;
use crate::model::mixture::recipe::Angle;
use crate::model::mixture::warp::Warp;
use mc_linalg::Block;
use mc_solvers::mixture_steps::FARTHEST;
use rayon::prelude::*;

/// A sheet on a standard scale.
pub(crate) struct View<'a> {
    pub(super) frame: &'a Frame,
    sheet: &'a Block,
    pub(super) angle: Angle,
    pub(super) encoding: Encoding,
    /// The scores, with NaN in the gaps. A turned view has only those of the numbers.
    pub(crate) table: Block,
    /// What standardised each column of a turned view.
    turned_warps: Vec<Warp>,
}

/// A forecast for each output of each row. Only those of gaps mean anything.
#[derive(Debug, Clone)]
pub(crate) struct Forecasts {
    width: usize,
    cells: Vec<Forecast>,
}

impl<'a> View<'a> {
    pub(crate) fn new(frame: &'a Frame, sheet: &'a Block, angle: Angle, encoding: Encoding) -> Self {
        let layout = &frame.layout;
        let encoding = with_groups(encoding, layout, sheet);
        let mut table = Block::zeros(sheet.rows(), layout.encoded_width());
        table.update_rows(10 * layout.numbers, |row, scores| encoding.encode(layout, sheet.row(row), true, scores));
        let mut turned_warps = Vec::new();
        if angle.is_turned {
            table = turned(&table.columns(0..layout.numbers));
            turned_warps = (0..table.width()).map(|column| linear_warp(&known_in(&table, column))).collect();
            table.update_rows(turned_warps.len(), |_, scores| {
                for (score, warp) in scores.iter_mut().zip(&turned_warps).filter(|(score, _)| !score.is_nan()) {
                    *score = warp.forward(*score);
                }
            });
        }
        table.update_rows(1, |_, scores| scores.iter_mut().for_each(|score| *score = score.clamp(-FARTHEST, FARTHEST)));
        Self { frame, sheet, angle, encoding, table, turned_warps }
    }

    /// Some rows of the table, to learn from. They cannot be taken back to the frame.
    pub(crate) fn part(&self, rows: &[usize]) -> Self {
        let table = Block::from_fn(rows.len(), self.table.width(), |at, column| self.table.row(rows[at])[column]);
        Self { table, encoding: self.encoding.clone(), turned_warps: Vec::new(), ..*self }
    }

    /// The share of the table's cells that are gaps.
    pub(crate) fn gap_share(&self) -> f64 {
        let gaps = (0..self.table.rows()).flat_map(|row| self.table.row(row)).filter(|score| score.is_nan()).count();
        gaps as f64 / (self.table.rows() * self.table.width()) as f64
    }

    /// Takes what a member thinks of the table's cells back to the frame.
    pub(crate) fn forecasts(&self, own: impl Fn(usize, usize) -> Forecast + Sync) -> Forecasts {
        let numbers = self.frame.layout.numbers;
        let of_cell = |row: usize, output: usize| match self.turned_warps.get(row) {
            None => own(row, output),
            // A turned view knows nothing of labels.
            Some(_) if output >= numbers => Forecast::default(),
            Some(warp) => {
                let Forecast { mean, variance } = own(output, row);
                Forecast { mean: warp.back(mean), variance: variance * (warp.knee * warp.spread).powi(2) }
            }
        };
        Forecasts::from_rows(self.sheet.rows(), self.frame.layout.outputs(), |row, outputs| {
            decode_gaps(self.frame, &self.encoding, self.sheet.row(row), |output| of_cell(row, output), outputs);
        })
    }
}

impl Forecasts {
    /// `fill` sets the forecasts of one row. It is called in parallel.
    pub(super) fn from_rows(rows: usize, width: usize, fill: impl Fn(usize, &mut [Forecast]) + Sync) -> Self {
        let mut cells = vec![Forecast::default(); rows * width];
        cells.par_chunks_mut(width).enumerate().with_min_len(64).for_each(|(row, outputs)| fill(row, outputs));
        Self { width, cells }
    }

    pub(crate) fn row(&self, row: usize) -> &[Forecast] {
        &self.cells[row * self.width..][..self.width]
    }
}
