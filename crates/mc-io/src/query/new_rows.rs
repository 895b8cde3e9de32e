//! A table of rows that a model has not seen.

use crate::cells::Cell;
use crate::dataset::Dataset;
use crate::error::{Error, Result};
use crate::grid::{Outline, Row};
use crate::labels::Labels;
use crate::options::Layout;
use crate::saved::LabelledModel;
use foldhash::HashMap;
use std::cell::OnceCell;

/// A line that holds this many of a model's column names is a header, however many other fields it has.
const TELLING_NAMES: usize = 3;
/// A pair has two ids, and may have a value and a time.
const MOST_PAIR_FIELDS: usize = 4;

/// A table whose columns have been matched with a model's.
#[derive(Debug)]
pub struct NewRows {
    data: Box<Dataset>,
    columns: Vec<Option<usize>>,
    categories: Vec<Option<usize>>,
}

impl NewRows {
    /// `category_fields` has the field of each of the model's categories, if the table has it.
    pub(super) fn matched(
        data: Dataset,
        headed: bool,
        category_fields: &[Option<usize>],
        model: &LabelledModel,
    ) -> Result<Self> {
        let columns = matched_columns(&data, headed, model)?;
        let mut categories = Vec::new();
        for column in data.table().iter().flat_map(|table| &table.category_columns) {
            categories.push(category_fields.iter().position(|&field| field == Some(column.field)));
        }
        Ok(Self { data: Box::new(data), columns, categories })
    }

    /// The [table](Self::data) and its [columns](Self::columns).
    pub(super) fn into_parts(self) -> (Dataset, Vec<Option<usize>>) {
        (*self.data, self.columns)
    }

    /// The table.
    pub fn data(&self) -> &Dataset {
        &self.data
    }

    /// The model's column for each of the table's, if it has one.
    pub fn columns(&self) -> &[Option<usize>] {
        &self.columns
    }

    /// For each of the table's [categories](Dataset::categories), its place among the model's, if it has one. These
    /// are the columns that the model knows as text, whatever the few rows show.
    pub fn categories(&self) -> &[Option<usize>] {
        &self.categories
    }
}

/// Matches columns by their headings if the table and the model both have any, and otherwise by their order.
fn matched_columns(data: &Dataset, headed: bool, model: &LabelledModel) -> Result<Vec<Option<usize>>> {
    let (found, known) = (data.columns().len(), model.columns().len());
    if headed {
        let names = ColumnNames::of(model);
        let columns: Vec<Option<usize>> = data.columns().iter().map(|name| names.find(&name)).collect();
        let has_only_known_text = columns.is_empty() && !data.categories().is_empty();
        if columns.iter().any(Option::is_some) || has_only_known_text {
            return Ok(columns);
        }
    }
    if headed && !is_numbered(model) {
        let expected = model.columns().list(&(0..known).collect::<Vec<_>>());
        let cause = format!("none of its headings is one of the model's columns, which are {expected}");
        return Err(Error::new(data.name(), cause));
    }
    // Features may have added columns that the fitted table did not have.
    if found != known && found != model.model().summary().shape.1 {
        let cause = format!(
            "it has {found} columns of numbers and the model has {known}; give it a header, or --layout triplets if it holds pairs"
        );
        return Err(Error::new(data.name(), cause));
    }
    Ok((0..found).map(Some).collect())
}

/// Finds a model's columns by their names, in any case if none has the name exactly.
struct ColumnNames<'a> {
    labels: &'a Labels,
    in_lower_case: OnceCell<HashMap<String, usize>>,
}

impl<'a> ColumnNames<'a> {
    fn of(model: &'a LabelledModel) -> Self {
        Self { labels: model.columns(), in_lower_case: OnceCell::new() }
    }

    fn find(&self, name: &str) -> Option<usize> {
        let lowered = || {
            let mut columns = HashMap::default();
            for (column, known) in self.labels.iter().enumerate() {
                columns.entry(known.to_lowercase()).or_insert(column);
            }
            columns
        };
        self.labels.find(name).or_else(|| self.in_lower_case.get_or_init(lowered).get(&name.to_lowercase()).copied())
    }
}

pub(super) fn is_numbered(model: &LabelledModel) -> bool {
    model.columns().iter().zip(1..).all(|(name, number): (_, usize)| name == number.to_string())
}

/// Whether the first line is mostly names of the model's columns, and could not be a row of numbers.
pub(super) fn names_columns(outline: &Outline, model: &LabelledModel) -> bool {
    let Some(first) = outline.header.as_ref().or(outline.rows.first()) else { return false };
    let names = ColumnNames::of(model);
    let named = first.fields.iter().filter(|field| names.find(field).is_some()).count();
    let categories = &model.model().summary().categories;
    let is_category = |field: &&String| categories.iter().any(|category| category.name.eq_ignore_ascii_case(field));
    let known = named + first.fields.iter().filter(is_category).count();
    let could_be_data = outline.header.is_none() && model.layout == Layout::Table && is_numbered(model);
    !could_be_data && (2 * known > first.fields.len() || named == model.columns().len() || known >= TELLING_NAMES)
}

/// Whether a query is a table of new rows, and not pairs of ids.
pub(super) fn holds_rows(outline: &Outline, model: &LabelledModel) -> bool {
    let has_gaps = outline.rows.iter().any(|row| (0..outline.width).any(|field| row.cell(field) == Cell::Gap));
    let is_pair =
        |row: &&Row| model.rows().find(row.field(0)).is_some() && model.columns().find(row.field(1)).is_some();
    let pairs = outline.rows.iter().filter(is_pair).count();
    let lacks_ids = outline.rows.iter().any(|row| row.cell(0) == Cell::Gap || row.cell(1) == Cell::Gap);
    if names_columns(outline, model) && (has_gaps || (outline.header.is_some() && 2 * pairs <= outline.rows.len())) {
        return lacks_ids || outline.header.is_some() || outline.width > MOST_PAIR_FIELDS;
    }
    let as_wide = model.layout == Layout::Table && outline.width >= model.model().summary().shape.1;
    as_wide && (has_gaps || (outline.width > 2 && pairs == 0))
}
