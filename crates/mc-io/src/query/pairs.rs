//! Pairs of ids that a model is asked about.

use crate::cells::Cell;
use crate::error::Result;
use crate::grid::{Grid, Outline, Row, Unread, given_fields, names_a_pair, used_fields};
use crate::options::ReadOptions;
use crate::saved::LabelledModel;

/// Pairs of ids that are still to be read.
#[derive(Debug)]
pub struct Pairs {
    body: Box<dyn Unread>,
    outline: Box<Outline>,
    fields: [usize; 2],
}

impl Pairs {
    /// Finds the fields of the two ids: those that the user names, those that are headed as in the model's data, or
    /// else the first two.
    pub(super) fn of(grid: Grid, options: &ReadOptions, model: &LabelledModel) -> Result<Self> {
        let Grid { mut outline, body, .. } = grid;
        let ignored = outline.ignored(options)?;
        let names_headings = options.fields.iter().any(|field| field.parse::<usize>().is_err());
        if !outline.is_header_settled(options) {
            if !names_headings {
                let fields = given_fields(&outline, options)?.unwrap_or_else(|| used_fields(&outline, &ignored, 2));
                reconsider_header(&mut outline, &fields, model);
            } else if outline.header.is_none() {
                outline.take_header();
            }
        }
        let as_in_training: Vec<usize> =
            model.headings.iter().flatten().filter_map(|heading| outline.field_named(heading)).collect();
        let fields = match given_fields(&outline, options)? {
            Some(given) => given,
            None if as_in_training.len() == 2 => as_in_training,
            None => used_fields(&outline, &ignored, 2),
        };
        let [row, column, ..] = fields[..] else {
            return Err(outline.error("a query needs a row and a column on each line; give --separator if it has them"));
        };
        // A query has nothing to sum, so a last line whose column the model knows is a pair, whatever its row is called.
        if outline.totals.as_ref().is_some_and(|last| model.columns().find(last.field(column)).is_some()) {
            outline.totals_line = None;
        }
        Ok(Self { body, outline: Box::new(outline), fields: [row, column] })
    }

    /// Calls `visit` with the row's and the column's id of each pair, in the file's order and as it is read.
    pub fn for_each(self, mut visit: impl FnMut(&str, &str) -> Result<()>) -> Result<()> {
        let mut records = self.body.stream_only(&self.fields);
        while let Some(record) = records.next()? {
            if self.outline.skips(&record) || record.is_empty() {
                continue;
            }
            let ids = self.fields.map(|field| record.text(field));
            if let Some(empty) = ids.iter().position(|id| id.is_empty()) {
                let cause = "an id is missing; each line needs a row and a column";
                return Err(self.outline.error_at(record.line, self.fields[empty], cause));
            }
            visit(&ids[0], &ids[1])?;
        }
        Ok(())
    }
}

/// Ids may be any text, so the look of the first lines is not enough.
fn reconsider_header(outline: &mut Outline, fields: &[usize], model: &LabelledModel) {
    let heads = |outline: &Outline, first: Option<&Row>| {
        first.is_some_and(|first| {
            is_heading(first, outline.rows.iter().find(|other| other.line > first.line), fields, model)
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
