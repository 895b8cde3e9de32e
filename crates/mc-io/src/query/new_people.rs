//! The clicks or values of people who want lists, and whom a model has not seen.

use super::new_rows::names_columns;
use super::read::read_new_rows;
use crate::cells::Cell;
use crate::dataset::{Dataset, Input};
use crate::error::{Error, Result, listed, quoted};
use crate::formats::Opened;
use crate::grid::{Outline, known_layout, names_click_ids, with_people_as_labels};
use crate::labels::Labels;
use crate::options::{Layout, ReadOptions};
use crate::saved::LabelledModel;
use crate::source::Source;
use mc_model::Observed;

/// An entry has two ids, and may have a value and a time.
const MOST_ENTRY_FIELDS: usize = 4;

/// People, with their entries in a model's columns.
#[derive(Debug)]
pub struct NewPeople {
    /// The file as it was read.
    pub(crate) data: Dataset,
    /// A row for each of the file's.
    pub(crate) entries: Observed,
    pub(crate) warnings: Vec<String>,
}

impl NewPeople {
    pub(crate) const NEEDS_VALUES: &str =
        "it holds clicks, and this model needs a value for each; add them, or fit it --for lists";

    /// Reads clicks, entries, or a table with a row for each person.
    pub fn read(source: Source, options: &ReadOptions, labelled: &LabelledModel) -> Result<Self> {
        let mut input = Input::open(source, options)?;
        let options_for_a_table = match &mut input.opened {
            Opened::Grid(grid) => as_a_table(&mut grid.outline, options, labelled)?,
            Opened::Matrix(_, structure) => structure.axes.is_some().then(|| options.clone()),
        };
        if let Some(options) = options_for_a_table {
            let (data, columns) = read_new_rows(input, &options, labelled)?.into_parts();
            return Self::of(data, &columns, labelled);
        }
        let data = Dataset::entries_of(input, options, labelled.known_ids())?;
        let columns: Vec<Option<usize>> = data.columns().iter().map(|id| labelled.columns().find(&id)).collect();
        Self::of(data, &columns, labelled)
    }

    /// `columns` has the model's column for each of the data's, if it has one.
    fn of(data: Dataset, columns: &[Option<usize>], labelled: &LabelledModel) -> Result<Self> {
        let model = labelled.model();
        if data.holds_clicks() && !model.is_for_lists() {
            return Err(Error::new(data.name(), Self::NEEDS_VALUES));
        }
        if data.rows().is_empty() {
            return Err(Error::new(data.name(), format!("there is nobody in it, read as {}", data.description())));
        }
        let click = data.holds_clicks().then(|| model.liked_value());
        let known =
            data.entries().filter_map(|(row, column, value)| Some((row, columns[column]?, click.unwrap_or(value))));
        let entries = Observed::from_triplets((data.rows().len(), labelled.columns().len()), known)
            .map_err(|error| Error::new(data.name(), error))?;

        let mut warnings = data.warnings().to_vec();
        warnings.extend(unknown_columns(data.columns(), columns, labelled));
        warnings.extend(people_without_entries(data.rows(), &entries, labelled));
        warnings.extend(known_people(data.rows(), labelled));
        let warnings = warnings.iter().map(|warning| format!("{}: {warning}", data.name())).collect();
        Ok(Self { data, entries, warnings })
    }

    /// The file as it was read.
    pub fn data(&self) -> &Dataset {
        &self.data
    }

    /// What the user should know, with the file's name before each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// The options to read the file with, if it is a table. Its header is then found too.
fn as_a_table(outline: &mut Outline, options: &ReadOptions, labelled: &LabelledModel) -> Result<Option<ReadOptions>> {
    let layout = known_layout(outline, options)?;
    if layout == Some(Layout::Triplets) {
        return Ok(None);
    }
    let tops_a_grid = begins_with_column_ids(outline, labelled);
    if tops_a_grid && outline.header.is_none() && options.header.is_none() {
        outline.take_header();
    }
    let is_table = layout.is_some() || tops_a_grid || has_a_line_each(outline, labelled);
    Ok(is_table.then(|| with_people_as_labels(outline, options)))
}

/// Whether the first line is like `user,50,181`: a heading for people, and then the model's columns. As numbers, those
/// do not look like a header.
fn begins_with_column_ids(outline: &Outline, labelled: &LabelledModel) -> bool {
    let Some(first) = outline.header.as_ref().or(outline.rows.first()) else { return false };
    let [corner, ids @ ..] = &first.fields[..] else { return false };
    let heads_people = corner.is_empty() || names_click_ids(corner) || labelled.known_ids().is_heading(corner);
    let is_an_id = outline.rows.iter().any(|row| row.line > first.line && row.field(0) == corner);
    let known = ids.iter().filter(|id| labelled.columns().find(id).is_some()).count();
    heads_people && !is_an_id && known > 1 && 2 * known > ids.len()
}

/// Whether the lines are a table's rows: they are headed by the model's columns, or as wide as its table was.
fn has_a_line_each(outline: &Outline, labelled: &LabelledModel) -> bool {
    let is_column = |text: &str| labelled.columns().find(text).is_some();
    let has_gaps = outline.rows.iter().any(|row| row.cells.contains(&Cell::Gap));
    if let Some(header) = &outline.header {
        // A first entry of words may have been taken for a header, but then no numbers are under its column's id.
        let heads_numbers = |field: usize| {
            is_column(header.field(field))
                && outline.rows.iter().any(|row| row.cell(field).number().is_some())
                && (header.cell(field) == Cell::Word || has_gaps || outline.width > MOST_ENTRY_FIELDS)
        };
        let has_no_ids = || !outline.rows.iter().all(|row| is_column(row.field(1)));
        return (0..outline.width).any(heads_numbers) && (names_columns(outline, labelled) || has_no_ids());
    }
    let is_wide = outline.width > MOST_ENTRY_FIELDS;
    let is_as_fitted = labelled.layout == Layout::Table && outline.width >= labelled.columns().len();
    (has_gaps || is_wide) && (is_as_fitted || (is_wide && names_columns(outline, labelled)))
}

fn unknown_columns(ids: &Labels, columns: &[Option<usize>], labelled: &LabelledModel) -> Option<String> {
    let unknown: Vec<usize> = (0..ids.len()).filter(|&column| columns[column].is_none()).collect();
    if unknown.is_empty() {
        return None;
    }
    let (count, examples) = (unknown.len(), ids.list(&unknown));
    let mut warning = format!("columns that the model has not seen, which were skipped: {count} ({examples})");
    if count == ids.len() {
        let example = quoted(&labelled.columns().get(0));
        warning += &format!("; that is all of them, so if its ids such as {example} are elsewhere, give --fields");
    }
    Some(warning)
}

fn people_without_entries(ids: &Labels, entries: &Observed, labelled: &LabelledModel) -> Option<String> {
    let empty: Vec<usize> = (0..ids.len()).filter(|&row| entries.row_range(row).is_empty()).collect();
    let (count, examples, fallback) = (empty.len(), ids.list(&empty), labelled.fallback());
    (count > 0).then(|| format!("rows with no entry in a known column, which get {fallback}: {count} ({examples})"))
}

fn known_people(ids: &Labels, labelled: &LabelledModel) -> Option<String> {
    // The rows of a table without labels have only their numbers, which name nobody.
    if ids.are_numbered() {
        return None;
    }
    let known: Vec<_> = ids.iter().filter(|id| labelled.rows().find(id).is_some()).collect();
    let (count, examples) = (known.len(), listed(&known));
    (count > 0).then(|| {
        format!("rows that the model knows, whose lists come from this file's entries alone: {count} ({examples})")
    })
}
