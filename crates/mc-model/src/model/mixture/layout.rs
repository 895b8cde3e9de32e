//! Where a row's numbers and labels go among the columns that members see.

use crate::stored::{Array, NamedArrays, Stored, unsound};
use mc_linalg::Result;
use std::ops::Range;

/// The members forecast *outputs*: the numbers, and then an indicator for each level of the categories that have few.
/// A category with many levels informs them by its groups' means instead, which are further inputs.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Layout {
    pub(crate) numbers: usize,
    /// How many levels each category has.
    pub(crate) levels: Vec<usize>,
    /// The field of a row that each output is of.
    pub(crate) fields: Vec<usize>,
    /// The category and the column of each input of means.
    pub(crate) grouped: Vec<(usize, usize)>,
    /// Each category's outputs, if it has any.
    indicators: Vec<Range<usize>>,
}

impl Layout {
    /// `has_indicators` says which of the categories with these `levels` do.
    pub(crate) fn new(numbers: usize, levels: Vec<usize>, has_indicators: &[bool]) -> Self {
        let mut fields: Vec<usize> = (0..numbers).collect();
        let mut indicators = Vec::new();
        for (category, &count) in levels.iter().enumerate() {
            let start = fields.len();
            if has_indicators[category] {
                fields.resize(start + count, numbers + category);
            }
            indicators.push(start..fields.len());
        }
        Self { numbers, levels, fields, grouped: Vec::new(), indicators }
    }

    /// The length of a row.
    pub(crate) fn row_width(&self) -> usize {
        self.numbers + self.levels.len()
    }

    pub(crate) fn outputs(&self) -> usize {
        self.fields.len()
    }

    /// The outputs and the inputs of means.
    pub(crate) fn encoded_width(&self) -> usize {
        self.outputs() + self.grouped.len()
    }

    /// The outputs of one category, in the order of its levels. One with many levels has none.
    pub(crate) fn indicators(&self, category: usize) -> Range<usize> {
        self.indicators[category].clone()
    }

    /// A row's level of one category, if it has one.
    pub(crate) fn level(&self, row: &[f64], category: usize) -> Option<usize> {
        let cell = row[self.numbers + category];
        (!cell.is_nan()).then_some(cell as usize)
    }

    pub(super) fn to_arrays(&self) -> NamedArrays<'static> {
        let has_indicators: Vec<usize> =
            self.indicators.iter().map(|outputs| usize::from(!outputs.is_empty())).collect();
        let grouped: Vec<usize> = self.grouped.iter().flat_map(|&(category, column)| [category, column]).collect();
        vec![("has_indicators", Array::counts(&has_indicators)), ("grouped", Array::counts(&grouped))]
    }

    pub(super) fn from_stored(stored: &mut Stored<'_>, numbers: usize, levels: Vec<usize>) -> Result<Self> {
        let flags = stored.offsets("has_indicators", levels.len())?;
        let has_indicators: Vec<bool> = flags.iter().map(|&flag| flag != 0).collect();
        let mut layout = Self::new(numbers, levels, &has_indicators);
        let length = stored.axis("grouped", 0)?;
        for &[category, column] in stored.offsets("grouped", length)?.as_chunks().0 {
            if category >= layout.levels.len() as u64 || column >= numbers as u64 {
                return Err(unsound("grouped"));
            }
            layout.grouped.push((category as usize, column as usize));
        }
        Ok(layout)
    }
}
