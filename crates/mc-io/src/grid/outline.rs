//! Where a file's title, header and data are.

use super::categories::KnownText;
use super::header::{Body, MOST_ROWS_ABOVE};
use super::sample::Row;
use crate::cells::Doubt;
use crate::error::{Error, Result};
use crate::options::{ReadOptions, Separator, numbered_column};
use crate::records::Record;

/// Room is made for this many times the lines that a file seems to have, since growing it later costs a copy.
const LINES_MARGIN: f64 = 1.1;

/// The end of an error in a line that may be no data at all.
pub(super) const ABOVE_THE_DATA: &str = "; if the line is above the data, give --header, --header-rows or --skip-lines";

/// How a file's lines are arranged.
#[derive(Debug, Clone)]
pub(crate) struct Outline {
    /// The file's name.
    pub(crate) name: String,
    /// Only delimited text has one.
    pub(crate) separator: Option<Separator>,
    /// The number of fields in a line of data.
    pub(crate) width: usize,
    pub(crate) titled: bool,
    /// A heading for each field.
    pub(crate) header: Option<Row>,
    /// The first lines of data.
    pub(crate) rows: Vec<Row>,
    /// Whether those are all of them.
    pub(crate) whole: bool,
    /// Data starts after this line.
    pub(crate) last_preamble_line: usize,
    /// This line and all after it sum the data up.
    pub(crate) totals_line: Option<usize>,
    /// That line, if the first lines reach it.
    pub(crate) totals: Option<Row>,
    /// This line and all after it are notes under a table.
    pub(super) first_note_line: Option<usize>,
    /// Whether the format itself says that the lines are entries.
    pub(crate) holds_entries: bool,
    /// Whether the format itself names the columns. Every other record is then a row, and there is nothing to guess.
    pub(crate) is_frame: bool,
    /// The fields of a frame whose type cannot be read.
    pub(crate) opaque: Vec<usize>,
    /// For new rows, the fields that their model knows to hold text. No others are then categories.
    pub(crate) known_text: Option<Vec<KnownText>>,
    pub(super) header_rows: usize,
    pub(super) body: Body,
    pub(super) warnings: Vec<String>,
}

impl Outline {
    /// About how many lines like the first ones there are in this many bytes, erring high.
    pub(crate) fn lines_in(&self, bytes: u64) -> usize {
        let sampled: usize = self.rows.iter().flat_map(|row| &row.fields).map(|field| field.len() + 1).sum();
        (LINES_MARGIN * bytes as f64 * self.rows.len() as f64 / sampled.max(1) as f64) as usize
    }

    /// Whether the user has said, or the format says, if there is a header.
    pub(crate) fn is_header_settled(&self, options: &ReadOptions) -> bool {
        options.header.is_some() || self.holds_entries || self.is_frame
    }

    /// What is above the data, in words.
    pub(super) fn describe(&self) -> Vec<String> {
        let mut notes = vec![match self.header_rows {
            0 => "with no header".to_owned(),
            1 => "with a header".to_owned(),
            rows => format!("with a header of {rows} rows"),
        }];
        if self.titled {
            notes.push("under a title".to_owned());
        }
        notes
    }

    /// What is under the data, in words.
    pub(super) fn describe_footer(&self) -> Vec<String> {
        let totals = self.totals_line.map(|line| format!("without the totals on line {line}"));
        let notes = self.first_note_line.map(|line| format!("without the notes from line {line} on"));
        totals.into_iter().chain(notes).collect()
    }

    pub(crate) fn heading(&self, field: usize) -> Option<&str> {
        self.header.as_ref().map(|header| header.field(field))
    }

    /// The headings of the first two of these fields, if there are such.
    pub(crate) fn id_headings(&self, fields: &[usize]) -> Option<[String; 2]> {
        let header = self.header.as_ref()?;
        Some(fields.first_chunk()?.map(|field| header.field(field).to_owned()))
    }

    /// What a model knows of a field of new rows, if it knows it for text.
    pub(super) fn known_text_at(&self, field: usize) -> Option<&KnownText> {
        self.known_text.iter().flatten().find(|known| known.field == field)
    }

    /// What a column of text is called: its heading, or else its number among all the columns.
    pub(crate) fn text_name(&self, field: usize) -> String {
        match self.heading(field) {
            Some(heading) if !heading.is_empty() => heading.to_owned(),
            _ => format!("column {}", field + 1),
        }
    }

    /// Whether a record is above the data, a comment among it, or the sums or the notes under it.
    #[inline]
    pub(crate) fn skips(&self, record: &Record<'_>) -> bool {
        record.is_aside || self.is_outside(record.line) || self.is_comment(record)
    }

    /// Whether a line is the first that sums the data up, or comes after that one.
    #[inline]
    pub(super) fn is_summary(&self, line: usize) -> bool {
        self.totals_line.is_some_and(|first| line >= first)
    }

    /// Whether a line is above the data or under it.
    #[inline]
    pub(super) fn is_outside(&self, line: usize) -> bool {
        line <= self.last_preamble_line
            || self.is_summary(line)
            || self.first_note_line.is_some_and(|first| line >= first)
    }

    #[inline]
    fn is_comment(&self, record: &Record<'_>) -> bool {
        (record.starts_with("#") || record.starts_with("```"))
            && !self.body.is_row_despite_its_start(record, self.width)
    }

    /// A fault in the data as a whole, which is placed at its first line.
    pub(crate) fn error(&self, cause: &str) -> Error {
        let error = Error::new(&self.name, cause);
        if self.is_frame { error } else { error.at_line(self.last_preamble_line + 1) }
    }

    /// A fault in one field.
    pub(crate) fn error_at(&self, line: usize, field: usize, cause: impl std::fmt::Display) -> Error {
        Error::new(&self.name, cause).at_line(line).at_column(field, self.heading(field))
    }

    pub(super) fn ask(&self, doubt: &Doubt) -> Error {
        self.error_at(doubt.line, doubt.field, doubt.question())
    }

    /// Checks that a record has a field for each column, and nothing beyond them.
    #[inline]
    pub(super) fn check_width(&self, record: &Record<'_>) -> Result<()> {
        if record.fits(self.width) { Ok(()) } else { Err(self.ragged(record)) }
    }

    #[cold]
    fn ragged(&self, record: &Record<'_>) -> Error {
        let (found, width) = (record.len(), self.width);
        let reference = if self.header.is_some() { "the header has" } else { "the other lines have" };
        let mut cause = format!("found {found} fields where {reference} {width}; mend the line");
        if let Some(separator) = self.separator {
            cause += &format!(", or give --separator if they are not separated by {}", separator.plural());
        }
        if self.rows.iter().take(MOST_ROWS_ABOVE).any(|row| row.line == record.line)
            && self.has_headings_below(record.line)
        {
            cause += ABOVE_THE_DATA;
        }
        Error::new(&self.name, cause).at_line(record.line).at_column(found.min(width), None)
    }

    /// Whether one of the first rows after this line looks like the true header.
    pub(super) fn has_headings_below(&self, line: usize) -> bool {
        self.rows.iter().take(MOST_ROWS_ABOVE).any(|row| row.line > line && self.body.is_all_words(row))
    }

    /// The field with this heading, in any case if none has it exactly.
    pub(crate) fn field_named(&self, wanted: &str) -> Option<usize> {
        let headings = &self.header.as_ref()?.fields;
        let in_any_case = || headings.iter().position(|heading| heading.to_lowercase() == wanted.to_lowercase());
        headings.iter().position(|heading| heading == wanted).or_else(in_any_case)
    }

    /// The field that an `option` names, by its heading or else by its number from 1.
    pub(crate) fn field_for(&self, option: &str, wanted: &str) -> Result<usize> {
        match self.field_named(wanted) {
            Some(field) => Ok(field),
            None => numbered_column(option, wanted, self.width).map_err(|cause| Error::new(&self.name, cause)),
        }
    }

    /// What an option can call a field: its heading if that finds it, and otherwise its number.
    pub(super) fn option_name(&self, field: usize) -> String {
        match self.heading(field) {
            Some(heading) if !heading.is_empty() && self.field_named(heading) == Some(field) => heading.to_owned(),
            _ => (field + 1).to_string(),
        }
    }

    /// The fields that `--ignore` names, and those that cannot be read.
    pub(crate) fn ignored(&self, options: &ReadOptions) -> Result<Vec<usize>> {
        let named = options.ignore.iter().map(|wanted| self.field_for("--ignore", wanted));
        named.chain(self.opaque.iter().copied().map(Ok)).collect()
    }
}
