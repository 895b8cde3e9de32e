//! From a row to the standard scale that a member works on.

use super::groups::GroupSums;
use super::layout::Layout;
use super::warp::Warp;
use crate::stored::{Array, NamedArrays, Stored};
use mc_linalg::Result;

/// The score of an indicator that is on. It makes a change of label count about as much as two deviations of a number.
pub(crate) const INDICATED: f64 = 1.5;
/// In a row's size, no value counts as more than this many times the median of those that are not zero.
const MOST_OVER_MEDIAN: f64 = 3.0;

/// A warp for each column, after a scale for each row if there is one.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Encoding {
    /// If rows have a scale, each column's typical magnitude in a row of size 1.
    pub(crate) units: Option<Vec<f64>>,
    pub(crate) warps: Vec<Warp>,
    /// One for each of the layout's inputs of means.
    pub(crate) groups: Vec<GroupSums>,
}

impl Encoding {
    /// What a row's numbers are divided by: their mean magnitude, in the columns' units. It is 1 if there are none, or
    /// if rows have no scale.
    pub(crate) fn size(&self, row: &[f64]) -> f64 {
        let Some(units) = &self.units else { return 1.0 };
        let known = row.iter().zip(units).filter(|(value, _)| !value.is_nan());
        let mut sizes: Vec<f64> = known.map(|(value, unit)| value.abs() / unit).collect();
        if sizes.is_empty() {
            return 1.0;
        }
        let zeros = sizes.iter().filter(|&&size| size == 0.0).count();
        let middle = (zeros + sizes.len() - 1) / 2;
        let cap = MOST_OVER_MEDIAN * *sizes.select_nth_unstable_by(middle, f64::total_cmp).1;
        sizes.iter().map(|size| size.min(cap) / sizes.len() as f64).sum::<f64>().min(f64::MAX)
    }

    /// Puts the scores of a row's numbers at the start of `scores`.
    pub(crate) fn score_numbers(&self, row: &[f64], scores: &mut [f64]) {
        let size = self.size(row);
        for ((score, value), warp) in scores.iter_mut().zip(row).zip(&self.warps) {
            // A row of zeros has no proportions.
            *score = if value.is_nan() || size == 0.0 { f64::NAN } else { warp.forward(value / size) };
        }
    }

    /// Fills all of `scores`. A row that `is_counted` in the groups' sums is left out of its own groups' means.
    pub(crate) fn encode(&self, layout: &Layout, row: &[f64], is_counted: bool, scores: &mut [f64]) {
        self.score_numbers(row, scores);
        for category in 0..layout.levels.len() {
            let own = layout.level(row, category);
            for (level, score) in scores[layout.indicators(category)].iter_mut().enumerate() {
                *score = own.map_or(f64::NAN, |own| INDICATED * f64::from(own == level));
            }
        }
        for (input, (&(category, column), group)) in layout.grouped.iter().zip(&self.groups).enumerate() {
            let own = Some(scores[column]).filter(|score| is_counted && !score.is_nan());
            let level = layout.level(row, category);
            scores[layout.outputs() + input] = level.map_or(f64::NAN, |level| group.mean_of_others(level, own));
        }
    }

    pub(super) fn to_arrays(&self) -> NamedArrays<'_> {
        let mut arrays = GroupSums::to_arrays(&self.groups);
        arrays.push(("warps", Warp::to_array(&self.warps)));
        arrays.extend(self.units.as_ref().map(|units| ("units", Array::numbers(units))));
        arrays
    }

    pub(super) fn from_stored(stored: &mut Stored<'_>, layout: &Layout) -> Result<Self> {
        let is_positive = |unit: f64| unit > 0.0 && unit.is_finite();
        let units = stored.has("units").then(|| stored.numbers("units", &[layout.numbers], is_positive)).transpose()?;
        let warps = Warp::from_stored(stored, "warps", layout.numbers)?;
        Ok(Self { units, warps, groups: GroupSums::from_stored(stored, layout)? })
    }
}
