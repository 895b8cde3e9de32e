//! The fills of a table's text columns.

use super::fitted::Model;
use crate::summary::Summary;

/// The likeliest label of one cell.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Label<'a> {
    /// One of its category's labels.
    pub text: &'a str,
    /// The chance that it is wrong, which is 0 where the label was known.
    pub chance_wrong: f64,
}

impl<'a> Label<'a> {
    pub(super) fn of(summary: &'a Summary, category: usize, (level, chance_wrong): (u32, f64)) -> Self {
        Self { text: &summary.categories[category].labels[level as usize], chance_wrong }
    }
}

impl Model {
    /// A fitted row's label in one of the summary's [categories](Summary::categories).
    ///
    /// There is none outside those, or if the category had no labels at all.
    pub fn label(&self, row: usize, category: usize) -> Option<Label<'_>> {
        Some(Label::of(&self.summary, category, self.kind.level(row, category)?))
    }
}
