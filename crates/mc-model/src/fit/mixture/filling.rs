//! The one pass that fills a table from its finished members.

use super::held::Situations;
use super::judging::mixed;
use super::near_rows;
use super::sheet::Source;
use super::view::Forecasts;
use crate::blocks::Blocks;
use crate::fit::profile::{Order, turned};
use crate::fit::scaling::stats::overall_mean;
use crate::fit::training::Training;
use crate::model::factors::cold::Cold;
use crate::model::factors::fitted::Factors;
use crate::model::factors::noise_levels::NoiseLevels;
use crate::model::factors::predictor::Predictor;
use crate::model::factors::prior::Prior;
use crate::model::mixture::blend::Blend;
use crate::model::mixture::fitted::NO_LEVEL;
use crate::model::mixture::frame::{Forecast, Frame};
use crate::model::mixture::member::{Member, Workspace};
use crate::model::mixture::row_model::{FilledRow, Labelling, RowModel};
use crate::transform::Transform;
use mc_linalg::internal::{dense, vector};
use mc_linalg::{Block, Observed, Result};
use rayon::prelude::*;

/// The rows of one task, and the tasks whose results are held at once.
const TASK_ROWS: usize = 256;
const TASKS_AT_ONCE: usize = 256;

/// A column's offset is at most this many times its smallest magnitude, which then keeps six digits.
const FARTHEST_OFFSET: f64 = 1e9;

/// A member that has learned from all the cells. It has one of these at least.
pub(super) struct Finished {
    /// Its forecasts of the whole table.
    pub(super) forecasts: Option<Forecasts>,
    /// What fills any row.
    pub(super) member: Option<Member>,
}

/// All that goes into the fills.
pub(super) struct Filling<'a> {
    pub(super) frame: &'a Frame,
    /// What the members see, and all the entries, which the table keeps.
    pub(super) source: Source<'a>,
    pub(super) observed: &'a Observed,
    pub(super) members: &'a [Finished],
    /// For each situation, the blend of the members, and that of the result and its pull towards near rows.
    pub(super) blends: (&'a [Blend], Option<&'a [Blend]>),
    pub(super) labelling: &'a [Labelling],
    pub(super) order: Order,
    /// The rows that are in the groups' sums.
    pub(super) counted_rows: &'a [usize],
}

/// The filled table on the frame's scale, and the fields of a `Blended` of the same names.
#[derive(Default)]
pub(super) struct Filled {
    pub(super) numbers: Block,
    pub(super) gap_deviations: Vec<f32>,
    pub(super) usual_deviations: Vec<f64>,
    pub(super) levels: Vec<u32>,
    pub(super) chances_wrong: Vec<f32>,
    /// The largest magnitude among the fills and their deviations.
    pub(super) largest: f64,
}

impl Filling<'_> {
    /// `sheet` is the whole table, which only a long one without order may go without.
    pub(super) fn fill(&self, sheet: Option<&Block>) -> Result<Filled> {
        let layout = &self.frame.layout;
        let rows = self.source.observed.shape().0;
        let situations = sheet.map(|sheet| Situations::new(sheet, layout.numbers, self.order));
        let pulled = situations.as_ref().and_then(|situations| self.pulled_towards_near_rows(situations));
        let mut is_counted = vec![false; rows];
        self.counted_rows.iter().for_each(|&row| is_counted[row] = true);

        let mut filled = Filled { numbers: Block::zeros(rows, layout.numbers), ..Filled::default() };
        let mut squares = vec![(0.0, 0.0); layout.numbers];
        let starts: Vec<usize> = (0..rows).step_by(TASK_ROWS).collect();
        for starts in starts.chunks(TASKS_AT_ONCE) {
            let task = |&start: &usize| {
                let rows = start..rows.min(start + TASK_ROWS);
                self.fill_rows(rows, situations.as_ref(), pulled.as_ref(), &is_counted)
            };
            let tasks = starts.par_iter().map(task).collect::<Result<Vec<Vec<FilledRow>>>>()?;
            for (row, own) in (starts[0]..).zip(tasks.iter().flatten()) {
                filled.take_in(row, own, &self.frame.scales, &mut squares);
            }
        }
        let usual =
            |((sum, count), scale): ((f64, f64), &f64)| scale * if count > 0.0 { f64::sqrt(sum / count) } else { 1.0 };
        filled.usual_deviations = squares.into_iter().zip(&self.frame.scales).map(usual).collect();
        Ok(filled)
    }

    fn pulled_towards_near_rows(&self, situations: &Situations<'_>) -> Option<Forecasts> {
        let (blends, near_blends) = (self.blends.0, self.blends.1?);
        let members: Vec<&Forecasts> = self.members.iter().map(|it| it.forecasts.as_ref()).collect::<Option<_>>()?;
        let blended = mixed(&self.frame.layout, situations, blends, &members);
        let pulled = near_rows::pulled(self.frame, situations.sheet, &blended);
        Some(mixed(&self.frame.layout, situations, near_blends, &[&blended, &pulled]))
    }

    /// Fills some rows, from the `ready` forecasts if there are any.
    fn fill_rows(
        &self,
        rows: std::ops::Range<usize>,
        situations: Option<&Situations<'_>>,
        ready: Option<&Forecasts>,
        is_counted: &[bool],
    ) -> Result<Vec<FilledRow>> {
        let layout = &self.frame.layout;
        let width = layout.outputs();
        let mut cells = vec![0.0; layout.row_width()];
        let mut workspace = Workspace::default();
        let mut forecasts = vec![Forecast::default(); self.members.len() * width];
        let mut outputs = vec![Forecast::default(); width];
        let mut filled = Vec::with_capacity(rows.len());
        for row in rows {
            self.source.read(row, &mut cells);
            let blend = |field: usize| &self.blends.0[situations.map_or(0, |situations| situations.of(row, field))];
            if let Some(ready) = ready {
                outputs.copy_from_slice(ready.row(row));
            } else if cells.iter().any(|cell| cell.is_nan()) {
                for (finished, own) in self.members.iter().zip(forecasts.chunks_mut(width)) {
                    if let Some(forecasts) = &finished.forecasts {
                        own.copy_from_slice(forecasts.row(row));
                    } else if let Some(member) = &finished.member {
                        member.forecast(self.frame, (&cells, is_counted[row]), &mut workspace, own)?;
                    }
                }
                for (output, &field) in layout.fields.iter().enumerate().filter(|(_, field)| cells[**field].is_nan()) {
                    outputs[output] = blend(field).mix(field, |member| forecasts[member * width + output]);
                }
            }
            self.observed.row(row).for_each(|(column, value)| cells[column] = value);
            filled.push(FilledRow::new(self.frame, self.labelling, (&cells, &outputs), |at| blend(at).calibration[at]));
        }
        Ok(filled)
    }
}

impl Filled {
    /// Adds the next row, and the `squares` of its deviations with their count.
    fn take_in(&mut self, row: usize, filled: &FilledRow, scales: &[f64], squares: &mut [(f64, f64)]) {
        for (column, (value, deviation)) in filled.numbers.iter().zip(&filled.deviations).enumerate() {
            self.numbers.row_mut(row)[column] = value / scales[column];
            let Some(deviation) = deviation.map(|deviation| deviation / scales[column]) else { continue };
            let size = value.abs() + deviation;
            self.largest = if size.is_nan() { f64::INFINITY } else { self.largest.max(size) };
            self.gap_deviations.push((deviation as f32).min(f32::MAX));
            squares[column].0 += deviation * deviation;
            squares[column].1 += 1.0;
        }
        for level in &filled.levels {
            self.levels.push(level.map_or(NO_LEVEL, |(level, _)| level));
            self.chances_wrong.push(level.map_or(0.0, |(_, chance)| chance as f32));
        }
    }
}

/// The filled `numbers` as factors, of which the narrower is an identity, and the singular values of some of its rows.
/// The offsets are the fills of a row without values, as they must be for a row that was never seen.
pub(super) fn table_factors(
    mut numbers: Block,
    by_row: &RowModel,
    training: &Training<'_>,
    sampled_rows: &[usize],
) -> Result<(Factors, Vec<f64>)> {
    let (shape, scales) = ((numbers.rows(), numbers.width()), &by_row.frame.scales);
    let mut offsets = by_row.fill(&vec![f64::NAN; by_row.frame.layout.row_width()])?.numbers;
    for (column, offset) in offsets.iter_mut().enumerate() {
        // An offset far above a small value would round that value's digits away.
        let least = (0..shape.0).map(|row| numbers.row(row)[column].abs()).filter(|&size| size > 0.0);
        let farthest = FARTHEST_OFFSET * scales[column] * least.fold(f64::INFINITY, f64::min);
        *offset = offset.min(farthest).max(-farthest);
    }
    let scaled_offsets = vector::map_pairs(&offsets, scales, |offset, scale| offset / scale);
    numbers.update_rows(shape.1, |_, row| vector::blend(1.0, row, -1.0, &scaled_offsets));

    let sample = Block::from_fn(sampled_rows.len(), shape.1, |at, column| numbers.row(sampled_rows[at])[column]);
    let singular_values = dense::svd(sample.view())?.singular_values().to_vec();
    let (left, right, typical_rows) = if shape.0 >= shape.1 {
        (numbers, Block::identity(shape.1), sample)
    } else {
        (Block::identity(shape.0), turned(&numbers), Block::identity(shape.0))
    };
    let row_prior = Prior::empirical(&typical_rows.beside(&Block::zeros(typical_rows.rows(), 1)), None)?;
    let column_prior = Prior::certain(left.width() + 1);
    let transform = Transform {
        mean: overall_mean(&training.stats),
        row_offsets: vec![0.0; shape.0],
        column_offsets: offsets,
        column_scales: scales.clone(),
    };
    let predictor = Predictor { transform, left: left.into(), right, blocks: Blocks::one(shape) };
    Ok((
        Factors {
            predictor,
            row_prior,
            column_prior,
            noise: 0.0,
            levels: NoiseLevels::default(),
            calibration: 1.0,
            cold: Cold::default(),
        },
        singular_values,
    ))
}
