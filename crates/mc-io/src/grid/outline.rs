//! Where a file's title, header and data are.

use super::header::Body;
use super::sample::{Row, Sample, has_row_labels, usual_width};
use crate::cells::Doubt;
use crate::error::{Error, Result, quoted};
use crate::options::{ReadOptions, Separator};
use crate::records::Record;

/// Room is made for this many times the lines that a file seems to have, since growing it later costs a copy.
const LINES_MARGIN: f64 = 1.1;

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
    pub(crate) totals_line: Option<usize>,
}

impl Outline {
    /// The first `skipped` lines are the format's own, and no part of the data.
    pub(crate) fn of(
        name: &str,
        sample: Sample,
        separator: Option<Separator>,
        skipped: usize,
        options: &ReadOptions,
    ) -> Result<Self> {
        let Sample { mut rows, whole, .. } = sample;
        rows.retain(|row| row.line > skipped);
        let totals_line = rows.pop_if(|last| whole && names_totals(last.field(0))).map(|last| last.line);
        let width = usual_width(&rows);
        let body = Body::of(&rows, width, separator);

        let titles = rows.windows(2).take_while(|pair| body.is_title(&pair[0], &pair[1])).count();
        let last_preamble_line = rows.drain(..titles).next_back().map_or(skipped, |title| title.line);
        let (first, below) = rows.split_first().ok_or_else(|| Error::new(name, "there is no data in it"))?;
        let has_header = options.header.unwrap_or_else(|| body.is_header(first, below));
        let mut outline = Self {
            name: name.to_owned(),
            separator,
            width,
            titled: titles > 0,
            header: None,
            rows,
            whole,
            last_preamble_line,
            totals_line,
        };
        if has_header {
            outline.take_header();
            if outline.rows.len() > 1 && body.is_more_header(&outline.rows[0]) {
                let second = outline.skip_row();
                // Between spaces, a title may have as many words as the header by chance.
                if separator == Some(Separator::Spaces) {
                    outline.header = Some(second);
                    outline.titled = true;
                }
            }
        }
        Ok(outline)
    }

    /// Makes the first row the header.
    pub(crate) fn take_header(&mut self) {
        let mut header = self.skip_row();
        let ends_empty = |header: &Row| header.fields.last().is_some_and(String::is_empty);
        while header.fields.len() > self.width && ends_empty(&header) {
            header.fields.pop();
        }
        let lines_end_in_a_separator = self.rows.iter().all(|row| row.field(self.width - 1).is_empty());
        if header.fields.len() + 1 == self.width && has_row_labels(&self.rows) && !lines_end_in_a_separator {
            header.fields.insert(0, String::new()); // R gives its row names no heading
        }
        if lines_end_in_a_separator && header.fields.len() > 1 && ends_empty(&header) {
            header.fields.pop();
        }
        self.width = header.fields.len();
        self.header = Some(header);
    }

    /// Takes the first row for more of the header.
    pub(crate) fn skip_row(&mut self) -> Row {
        let row = self.rows.remove(0);
        self.last_preamble_line = row.line;
        row
    }

    /// Makes the header a line of data after all.
    pub(crate) fn return_header(&mut self) {
        if let Some(header) = self.header.take() {
            self.last_preamble_line = header.line - 1;
            self.rows.insert(0, header);
        }
    }

    /// About how many lines like the first ones there are in this many bytes, erring high.
    pub(super) fn lines_in(&self, bytes: u64) -> usize {
        let sampled: usize = self.rows.iter().flat_map(|row| &row.fields).map(|field| field.len() + 1).sum();
        (LINES_MARGIN * bytes as f64 * self.rows.len() as f64 / sampled.max(1) as f64) as usize
    }

    /// What is above the data, in words.
    pub(super) fn describe(&self) -> Vec<String> {
        let mut notes = vec![if self.header.is_some() { "with a header" } else { "with no header" }.to_owned()];
        if self.titled {
            notes.push("under a title".to_owned());
        }
        notes
    }

    pub(super) fn describe_totals(&self) -> Option<String> {
        self.totals_line.map(|line| format!("without the totals on line {line}"))
    }

    pub(crate) fn heading(&self, field: usize) -> Option<&str> {
        self.header.as_ref().map(|header| header.field(field))
    }

    /// Whether a record is above the data, a comment among it, or the sums under it.
    #[inline]
    pub(crate) fn skips(&self, record: &Record<'_>) -> bool {
        let may_be_comment = record.starts_with("#") || record.starts_with("```");
        record.line <= self.last_preamble_line
            || Some(record.line) == self.totals_line
            || (may_be_comment && (record.starts_with("# ") || record.len() != self.width))
    }

    /// A fault in the data as a whole, which is placed at its first line.
    pub(crate) fn error(&self, cause: &str) -> Error {
        Error::new(&self.name, cause).at_line(self.last_preamble_line + 1)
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
        if record.len() >= self.width && record.empty_from(self.width) { Ok(()) } else { Err(self.ragged(record)) }
    }

    #[cold]
    fn ragged(&self, record: &Record<'_>) -> Error {
        let (found, width) = (record.len(), self.width);
        let reference = if self.header.is_some() { "the header has" } else { "the other lines have" };
        let mut cause = format!("found {found} fields where {reference} {width}; mend the line");
        if let Some(separator) = self.separator {
            cause += &format!(", or give --separator if they are not separated by {}", separator.plural());
        }
        Error::new(&self.name, cause).at_line(record.line).at_column(found.min(width), None)
    }

    /// The field with this heading, in any case if none has it exactly.
    pub(crate) fn field_named(&self, wanted: &str) -> Option<usize> {
        let headings = &self.header.as_ref()?.fields;
        let in_any_case = || headings.iter().position(|heading| heading.to_lowercase() == wanted.to_lowercase());
        headings.iter().position(|heading| heading == wanted).or_else(in_any_case)
    }

    /// The field that an `option` names, by its heading or else by its number from 1.
    fn field_for(&self, option: &str, wanted: &str) -> Result<usize> {
        let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=self.width).contains(number));
        self.field_named(wanted).or(by_number.map(|number| number - 1)).ok_or_else(|| {
            let (wanted, width) = (quoted(wanted), self.width);
            let cause = format!("{option} {wanted} names no column; give a heading, or a number from 1 to {width}");
            Error::new(&self.name, cause)
        })
    }

    /// The fields that `--ignore` names.
    pub(crate) fn ignored(&self, options: &ReadOptions) -> Result<Vec<usize>> {
        options.ignore.iter().map(|wanted| self.field_for("--ignore", wanted)).collect()
    }
}

/// Whether a last line with this label is a spreadsheet's sums.
pub(super) fn names_totals(label: &str) -> bool {
    ["total", "totals", "grand total", "sum"].contains(&label.trim_end_matches(':').to_lowercase().as_str())
}
