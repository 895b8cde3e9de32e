//! What each level of a category says of one column.

use super::layout::Layout;
use crate::stored::{Array, NamedArrays, Stored};
use mc_linalg::Result;

/// The scores of one column, summed over the rows of each level. The scores have a mean of about 0.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct GroupSums {
    pub(crate) sums: Vec<f64>,
    pub(crate) counts: Vec<f64>,
    /// The variance within a level, and that of the levels' true means.
    pub(crate) within: f64,
    pub(crate) between: f64,
}

impl GroupSums {
    /// The mean of a level's rows but for one's `own` score, shrunk as far as they are few. With no rows it is NaN.
    pub(crate) fn mean_of_others(&self, level: usize, own: Option<f64>) -> f64 {
        let count = self.counts[level] - f64::from(own.is_some());
        if count < 1.0 {
            return f64::NAN;
        }
        (self.sums[level] - own.unwrap_or(0.0)) / (count + self.within / self.between)
    }

    /// The logarithm of the density of `score` in a further row of this level, but for a constant.
    pub(super) fn log_density(&self, level: usize, score: f64) -> f64 {
        let rows = self.counts[level] + self.within / self.between;
        let variance = self.within * (1.0 + 1.0 / rows);
        -((score - self.sums[level] / rows).powi(2) / variance + variance.ln()) / 2.0
    }

    pub(super) fn to_arrays(all: &[Self]) -> NamedArrays<'static> {
        let gathered = |part: fn(&Self) -> Vec<f64>| Array::numbers(all.iter().flat_map(part).collect::<Vec<f64>>());
        vec![
            ("group_sums", gathered(|group| group.sums.clone())),
            ("group_counts", gathered(|group| group.counts.clone())),
            ("group_variances", gathered(|group| vec![group.within, group.between])),
        ]
    }

    pub(super) fn from_stored(stored: &mut Stored<'_>, layout: &Layout) -> Result<Vec<Self>> {
        let lengths: Vec<usize> = layout.grouped.iter().map(|&(category, _)| layout.levels[category]).collect();
        let total = lengths.iter().sum();
        let mut sums = stored.finite("group_sums", &[total])?.into_iter();
        let mut counts = stored.numbers("group_counts", &[total], |count| count >= 0.0)?.into_iter();
        let variances = stored.numbers("group_variances", &[2 * lengths.len()], |it| it > 0.0 && it.is_finite())?;
        let mut all = Vec::new();
        for (&length, &[within, between]) in lengths.iter().zip(variances.as_chunks().0) {
            let sums = sums.by_ref().take(length).collect();
            all.push(Self { sums, counts: counts.by_ref().take(length).collect(), within, between });
        }
        Ok(all)
    }
}
