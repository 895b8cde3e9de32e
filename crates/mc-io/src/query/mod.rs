//! Reading what a model is asked.

mod new_rows;

pub use new_rows::NewRows;
use new_rows::{holds_rows, names_columns};

use crate::input::Input;
use crate::text::cells::Cell;
use crate::text::layout::{names_a_pair, used_fields};
use crate::text::records::Records;
use crate::text::{Outline, Row, Text, table};
use crate::{Error, LabelledModel, Layout, ReadOptions, Result, Source};

/// A question for a model.
#[derive(Debug)]
#[non_exhaustive]
pub enum Query {
    /// Cells, by the ids of their rows and columns.
    Pairs(Pairs),
    /// Rows that the model has not seen, whose gaps are to be filled.
    NewRows(NewRows),
}

impl Query {
    /// Reads the beginning of a query. The model's ids help to tell a header from a pair.
    pub fn read(source: Source, options: &ReadOptions, model: &LabelledModel) -> Result<Self> {
        let Text { source, mut outline, .. } = match Input::open(source, options)? {
            Input::Matrix(data) => return NewRows::matched(data, false, model).map(Self::NewRows),
            Input::Text(mut text)
                if options
                    .layout
                    .map_or_else(|| holds_rows(&text.outline, model), |layout| layout == Layout::Table) =>
            {
                if options.header.is_none() && text.outline.header.is_none() && names_columns(&text.outline, model) {
                    text.outline.take_header();
                }
                let headed = text.outline.header.is_some();
                return NewRows::matched(table::read(text, options)?, headed, model).map(Self::NewRows);
            }
            Input::Text(text) => text,
        };
        let ignored = outline.ignored(&source.name, options)?;
        if options.header.is_none() {
            reconsider_header(&mut outline, &ignored, model);
        }
        let as_in_training =
            model.headings.iter().flatten().filter_map(|heading| outline.field_named(heading)).collect::<Vec<_>>();
        let fields = if as_in_training.len() == 2 { as_in_training } else { used_fields(&outline, &ignored, 2) };
        let [row, column, ..] = fields[..] else {
            let error = source.error("a query needs a row and a column on each line; give --separator if it has them");
            return Err(error.at_line(outline.last_preamble_line + 1));
        };
        Ok(Self::Pairs(Pairs { source, outline: Box::new(outline), fields: [row, column] }))
    }
}

/// Ids may be any text, so the look of the first lines is not enough.
fn reconsider_header(outline: &mut Outline, ignored: &[usize], model: &LabelledModel) {
    let fields = used_fields(outline, ignored, 2);
    let heads = |outline: &Outline, first: Option<&Row>| {
        first.is_some_and(|first| {
            is_heading(first, outline.rows.iter().find(|other| other.line > first.line), &fields, model)
        })
    };
    match (heads(outline, outline.header.as_ref().or(outline.rows.first())), outline.header.is_some()) {
        (true, false) => outline.take_header(),
        (false, true) => outline.return_header(),
        _ => {}
    }
    if outline.header.is_some() && heads(outline, outline.rows.first()) {
        let second = outline.skip_row();
        let trained_on = |heading: &String| second.fields.iter().any(|field| field.eq_ignore_ascii_case(heading));
        if model.headings.iter().flatten().any(trained_on) {
            outline.header = Some(second);
        }
    }
}

fn is_heading(first: &Row, below: Option<&Row>, fields: &[usize], model: &LabelledModel) -> bool {
    let &[row, column, ..] = fields else { return false };
    let is_known = |field: usize, line: &Row| {
        [(row, model.rows()), (column, model.columns())]
            .iter()
            .any(|(at, ids)| *at == field && ids.find(line.field(field)).is_some())
    };
    if [row, column].iter().any(|&field| is_known(field, first) || matches!(first.cell(field), Cell::Number(_))) {
        return false;
    }
    let names_ids = |line: &Row| {
        let has = |heading: &String| line.fields.iter().any(|field| field.eq_ignore_ascii_case(heading));
        model.headings.as_ref().is_some_and(|headings| headings.iter().all(has))
            || names_a_pair(line.field(row), line.field(column))
    };
    // A word over a number is a heading, unless the ids there are words too.
    let over_numbers = |&field: &usize| {
        let is_number =
            |below: &Row| matches!(below.cell(field), Cell::Number(_)) && (field > column || is_known(field, below));
        first.cell(field) == Cell::Word && below.is_some_and(is_number)
    };
    let above_names = below.is_some_and(|below| names_ids(below) && !is_known(row, below) && !is_known(column, below));
    names_ids(first) || above_names || fields.iter().any(over_numbers)
}

/// Pairs of ids that are still to be read.
#[derive(Debug)]
pub struct Pairs {
    source: Source,
    outline: Box<Outline>,
    fields: [usize; 2],
}

impl Pairs {
    /// Calls `visit` with the row's and the column's id of each pair, in the file's order and as it is read.
    pub fn for_each(self, mut visit: impl FnMut(&str, &str) -> Result<()>) -> Result<()> {
        let name = self.source.name.clone();
        let mut records = Records::streaming(self.source, self.outline.separator);
        while let Some(record) = records.next()? {
            if self.outline.skips(&record) || record.empty_from(0) {
                continue;
            }
            let ids = self.fields.map(|field| record.text(field));
            if let Some(empty) = ids.iter().position(|id| id.is_empty()) {
                let error = Error::new(&name, "an id is missing; each line needs a row and a column");
                return Err(error
                    .at_line(record.line)
                    .at_column(self.fields[empty], self.outline.heading(self.fields[empty])));
            }
            visit(&ids[0], &ids[1])?;
        }
        Ok(())
    }
}
