//! Features as a design matrix of bounded width.

use super::table::Features;
use super::terms::Terms;
use super::{numbers, text};
use std::ops::Range;

/// The regression inverts a matrix of the design's width some fifty times, which at this width is still quick.
const MOST_INDICATORS: usize = 400;
/// Of more columns than this, each number gets one term: their ranges would crowd out the labels.
const MOST_COLUMNS_IN_DETAIL: usize = 40;

/// A sparse matrix with a row for each id. Its rows are made when they are asked for.
#[derive(Debug)]
pub(crate) struct Design {
    /// Each group of terms, and where it lies among them all.
    groups: Vec<(Terms, Range<usize>)>,
    is_described: Vec<bool>,
}

impl Design {
    /// Encodes `features`. Scales, and which labels are common, come from the ids whose `counts` are above zero.
    pub(crate) fn new(features: &Features, counts: &[usize]) -> Self {
        let is_described: Vec<bool> = (0..features.rows()).map(|id| features.describes(id)).collect();
        let warm: Vec<usize> = (0..counts.len()).filter(|&id| counts[id] > 0 && is_described[id]).collect();
        let in_detail = features.numbers.len() + features.categories.len() <= MOST_COLUMNS_IN_DETAIL;

        let mut all_terms = Vec::new();
        for values in &features.numbers {
            all_terms.extend(numbers::terms_of(values, &warm, in_detail));
        }
        for category in &features.categories {
            all_terms.extend(text::terms_of(category, &warm, in_detail));
        }
        share_the_width(&mut all_terms);

        let mut groups = Vec::new();
        let mut first = 0;
        for terms in all_terms {
            let end = first + terms.width();
            groups.push((terms, first..end));
            first = end;
        }
        Self { groups, is_described }
    }

    /// A design with no terms, under which a regression is a mean.
    pub(super) fn empty() -> Self {
        Self { groups: Vec::new(), is_described: Vec::new() }
    }

    /// Whether an id has any features.
    pub(crate) fn describes(&self, id: usize) -> bool {
        self.is_described.get(id) == Some(&true)
    }

    /// The number of terms.
    pub(super) fn width(&self) -> usize {
        self.groups.last().map_or(0, |(_, places)| places.end)
    }

    /// The terms of each group.
    pub(super) fn groups(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.groups.iter().map(|(_, places)| places.clone())
    }

    /// An id's `(term, value)` pairs, but for zeros.
    pub(super) fn row(&self, id: usize) -> Vec<(usize, f64)> {
        let mut row = Vec::with_capacity(self.groups.len());
        for (terms, places) in &self.groups {
            terms.add_to(&mut row, id, places.start);
        }
        row
    }
}

/// Narrows the widest groups of indicators, all to one width, until they fit. Each keeps at least one term.
fn share_the_width(all_terms: &mut [Terms]) {
    let mut groups = Vec::new();
    for terms in all_terms {
        if let Terms::Indicators(indicators) = terms {
            groups.push(indicators);
        }
    }
    let total_at = |most: usize| groups.iter().map(|group| group.width().min(most)).sum::<usize>();
    let most = (1..=MOST_INDICATORS).rfind(|&most| total_at(most) <= MOST_INDICATORS).unwrap_or(1);
    for group in groups {
        group.narrow_to(most);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::Category;

    #[test]
    fn thousands_of_labels_get_a_bounded_width_and_leave_a_short_column_whole() {
        let ids = 30_000;
        let column = |labels: usize| Category::new("code", (0..ids).map(|id| Some((id % labels).to_string())));
        let features = Features::new(ids).with_category(column(9000)).unwrap().with_category(column(5)).unwrap();
        let design = Design::new(&features, &vec![1; ids]);
        let widths: Vec<usize> = design.groups().map(|group| group.len()).collect();
        assert_eq!(widths, [MOST_INDICATORS - 6, 6]);
    }
}
