//! The members that work row by row, and their blend.

use super::blend::{Blend, Calibration};
use super::encoding::Encoding;
use super::frame::{Forecast, Frame, chances, likeliest};
use super::layout::Layout;
use super::member::{Member, Workspace};
use crate::stored::{Array, OwnedArrays, Stored, prefixed, unsound};
use mc_linalg::{Error, Random, Result};
use mc_solvers::mixture_steps::pick;

/// No search comes near this many members, so a file that has more is damaged.
const MOST_MEMBERS: usize = 200;

/// All that is needed to fill a row that the model has not seen.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct RowModel {
    pub(crate) frame: Frame,
    pub(crate) members: Vec<Member>,
    pub(crate) blend: Blend,
    pub(crate) labelling: Vec<Labelling>,
}

/// What turns forecasts into the chances of one category's levels.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Labelling {
    /// How often each level occurs.
    pub(crate) counts: Vec<f64>,
    /// What held-out labels showed that the chances' logarithms must be multiplied by.
    pub(crate) sharpness: f64,
}

/// A row with its gaps filled.
#[derive(Debug, Clone)]
pub(crate) struct FilledRow {
    pub(crate) numbers: Vec<f64>,
    /// It is `None` where the number was known.
    pub(crate) deviations: Vec<Option<f64>>,
    /// Each category's level and the chance that it is wrong. A category without labels has none.
    pub(crate) levels: Vec<Option<(u32, f64)>>,
}

impl RowModel {
    pub(crate) fn fill(&self, row: &[f64]) -> Result<FilledRow> {
        let layout = &self.frame.layout;
        let width = layout.outputs();
        let mut workspace = Workspace::default();
        let mut forecasts = vec![Forecast::default(); self.members.len() * width];
        for (member, outputs) in self.members.iter().zip(forecasts.chunks_mut(width)) {
            member.forecast(&self.frame, (row, false), &mut workspace, outputs)?;
        }
        let mix = |output: usize| self.blend.mix(layout.fields[output], |member| forecasts[member * width + output]);
        let outputs: Vec<Forecast> = (0..width).map(mix).collect();
        Ok(FilledRow::new(&self.frame, &self.labelling, (row, &outputs), |column| self.blend.calibration[column]))
    }

    /// A draw of the errors in a row's gaps, each over its standard deviation, from a member picked by its weights.
    pub(super) fn standard_errors(&self, row: &[f64], random: &mut Random) -> Result<Vec<f64>> {
        let weights = self.blend.weights.view();
        let members: Vec<(usize, f64)> = weights.col_iter().map(|member| member.sum()).enumerate().collect();
        let member = pick(&members, random).ok_or(Error::NoEntries)?;
        self.members[member].standard_errors(&self.frame, row, random)
    }

    pub(super) fn to_arrays(&self) -> OwnedArrays<'_> {
        let counts: Vec<f64> = self.labelling.iter().flat_map(|labelling| labelling.counts.clone()).collect();
        let sharpness: Vec<f64> = self.labelling.iter().map(|labelling| labelling.sharpness).collect();
        let calibration: Vec<f64> =
            self.blend.calibration.iter().flat_map(|it| [it.factor, it.usual, it.tilt]).collect();
        let mut own = vec![
            ("weights", Array::block(&self.blend.weights)),
            ("calibration", Array::numbers(calibration).in_rows_of(3)),
            ("scales", Array::numbers(&self.frame.scales)),
            ("level_counts", Array::numbers(counts)),
            ("sharpness", Array::numbers(sharpness)),
        ];
        own.extend(self.frame.layout.to_arrays());
        own.extend(self.frame.common.to_arrays());
        let mut arrays = prefixed("blend.", own);
        for (index, member) in self.members.iter().enumerate() {
            arrays.extend(prefixed(&member_prefix(index), member.to_arrays()));
        }
        arrays
    }

    /// `levels` says how many each category has.
    pub(super) fn from_stored(stored: &mut Stored<'_>, numbers: usize, levels: Vec<usize>) -> Result<Self> {
        let own = &mut stored.part("blend.");
        let layout = Layout::from_stored(own, numbers, levels)?;
        let common = Encoding::from_stored(own, &layout)?;
        let member_count = own.axis("weights", 1)?;
        let weights = own.block("weights", layout.row_width(), member_count)?;
        let figures = own.finite("calibration", &[numbers, 3])?;
        let calibration =
            figures.as_chunks().0.iter().map(|&[factor, usual, tilt]| Calibration { factor, usual, tilt }).collect();
        let scales = own.numbers("scales", &[numbers], |scale| scale > 0.0 && scale.is_finite())?;
        if !(1..=MOST_MEMBERS).contains(&member_count) {
            return Err(unsound("weights"));
        }

        let mut counts = own.finite("level_counts", &[layout.levels.iter().sum()])?.into_iter();
        let mut labelling = Vec::new();
        for (&levels, sharpness) in layout.levels.iter().zip(own.finite("sharpness", &[layout.levels.len()])?) {
            labelling.push(Labelling { counts: counts.by_ref().take(levels).collect(), sharpness });
        }
        let mut members = Vec::new();
        for index in 0..member_count {
            members.push(Member::from_stored(&mut stored.part(&member_prefix(index)), &layout)?);
        }
        Ok(Self { frame: Frame { layout, scales, common }, members, blend: Blend { weights, calibration }, labelling })
    }
}

fn member_prefix(index: usize) -> String {
    format!("member.{index}.")
}

impl FilledRow {
    /// `row`, with its gaps filled from the blended forecasts among `outputs`.
    pub(crate) fn new(
        frame: &Frame,
        labelling: &[Labelling],
        (row, outputs): (&[f64], &[Forecast]),
        calibration: impl Fn(usize) -> Calibration,
    ) -> Self {
        let mut numbers = row[..frame.layout.numbers].to_vec();
        let mut deviations = vec![None; numbers.len()];
        for (column, number) in numbers.iter_mut().enumerate().filter(|(_, number)| number.is_nan()) {
            let (Forecast { mean, variance }, scale) = (outputs[column], frame.scales[column]);
            *number = scale * mean;
            deviations[column] = Some(scale * calibration(column).apply(variance.sqrt()));
        }
        let mut levels = Vec::new();
        for (category, Labelling { counts, sharpness }) in labelling.iter().enumerate() {
            levels.push(match frame.layout.level(row, category) {
                Some(level) => Some((level as u32, 0.0)),
                None => likeliest(&chances(&frame.log_chances(row, category, outputs, counts), *sharpness)),
            });
        }
        Self { numbers, deviations, levels }
    }
}
