//! Finding a model's columns of text among the fields of new rows, which may be too few to show what they hold.

use crate::cells::Cell;
use crate::grid::{KnownText, Outline, mostly_numbers};
use crate::saved::LabelledModel;

/// Where the text is in a table of new rows.
pub(super) struct TextFields {
    /// The field of each of the model's categories, if the rows have it.
    pub(super) of_categories: Vec<Option<usize>>,
    /// Other fields that the model has no use for, though they may be empty or hold numbers.
    others: Vec<usize>,
}

impl TextFields {
    pub(super) fn find(outline: &Outline, by_headings: bool, model: &LabelledModel) -> Self {
        if by_headings {
            return Self { of_categories: with_headings(outline, model), others: Vec::new() };
        }
        if !is_laid_out_as_fitted(outline, model) {
            return Self { of_categories: with_known_labels(outline, model), others: Vec::new() };
        }
        let origin = &model.origin;
        let categories = 0..model.model().summary().categories.len();
        let of_categories: Vec<_> = categories.map(|category| origin.category_fields.get(category).copied()).collect();
        let is_other = |&field: &usize| !origin.is_fitted[field] && !of_categories.contains(&Some(field));
        Self { others: (0..outline.width).filter(is_other).collect(), of_categories }
    }

    /// What the reader of the rows must be told.
    pub(super) fn known_text(&self, model: &LabelledModel) -> Vec<KnownText> {
        let mut known: Vec<KnownText> = self.others.iter().map(|&field| KnownText { field, labels: None }).collect();
        for (field, category) in self.of_categories.iter().zip(&model.model().summary().categories) {
            known.extend(field.map(|field| KnownText { field, labels: Some(category.labels.clone()) }));
        }
        known
    }
}

/// Whether the rows have as many fields as the fitted table, and no text where that had numbers.
fn is_laid_out_as_fitted(outline: &Outline, model: &LabelledModel) -> bool {
    let is_fitted = &model.origin.is_fitted;
    is_fitted.len() == outline.width && !(0..outline.width).any(|field| is_fitted[field] && holds_text(outline, field))
}

fn holds_text(outline: &Outline, field: usize) -> bool {
    outline.rows.iter().any(|row| row.cell(field) == Cell::Word) && !mostly_numbers(&outline.rows, field)
}

/// Each category's field by its name, in any case if none has the name exactly.
fn with_headings(outline: &Outline, model: &LabelledModel) -> Vec<Option<usize>> {
    let mut fields = Vec::new();
    for category in &model.model().summary().categories {
        // A heading may be repeated, over other text or over a column of the matrix.
        let is_free = |field: usize, name: &str| {
            !fields.contains(&Some(field)) && (model.columns().find(name).is_none() || holds_text(outline, field))
        };
        let find = |spelling: fn(&str) -> String| {
            (0..outline.width).find(|&field| {
                let name = outline.text_name(field);
                spelling(&name) == spelling(&category.name) && is_free(field, &name)
            })
        };
        let field = find(str::to_owned).or_else(|| find(str::to_lowercase));
        fields.push(field);
    }
    fields
}

/// Each category's field, taken for the first column of text that has one of its labels.
fn with_known_labels(outline: &Outline, model: &LabelledModel) -> Vec<Option<usize>> {
    let mut free: Vec<usize> = (0..outline.width).filter(|&field| holds_text(outline, field)).collect();
    let mut fields = Vec::new();
    for category in &model.model().summary().categories {
        let is_label = |text: &str| category.labels.iter().any(|label| label == text);
        let place = free.iter().position(|&field| outline.rows.iter().any(|row| is_label(row.field(field))));
        fields.push(place.map(|place| free.remove(place)));
    }
    fields
}
