//! Where a file's title, header and data are.

use super::header::{Body, MOST_ROWS_ABOVE};
use super::sample::{Row, Sample, has_row_labels, usual_width};
use crate::cells::Doubt;
use crate::error::{Error, Result};
use crate::options::{ReadOptions, Separator, numbered_column};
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
    /// This line and all after it are notes under a table.
    pub(super) first_note_line: Option<usize>,
    /// Whether the format itself says that the lines are entries.
    pub(crate) holds_entries: bool,
    pub(super) header_rows: usize,
    pub(super) body: Body,
    pub(super) warnings: Vec<String>,
}

impl Outline {
    pub(crate) fn of(name: &str, sample: Sample, separator: Option<Separator>, options: &ReadOptions) -> Result<Self> {
        let Sample { mut rows, whole, skipped, .. } = sample;
        let totals_line = rows.pop_if(|last| whole && names_totals(last.field(0))).map(|last| last.line);
        if rows.is_empty() {
            let after = options.skip_lines.map(|lines| format!(" after --skip-lines {lines}")).unwrap_or_default();
            return Err(Error::new(name, format!("there is no data in it{after}")));
        }
        let width = usual_width(&rows);
        let mut outline = Self {
            name: name.to_owned(),
            separator,
            width,
            titled: false,
            header: None,
            body: Body::of(&rows, width, separator),
            rows,
            whole,
            last_preamble_line: skipped,
            totals_line,
            first_note_line: None,
            holds_entries: false,
            header_rows: 0,
            warnings: Vec::new(),
        };
        match options.header_rows {
            Some(count @ 1..) => outline.take_counted_header(count, options.skip_lines.is_some())?,
            _ => outline.guess_header(options.header.or(options.header_rows.map(|_| false))),
        }
        Ok(outline)
    }

    fn count_titles(&self) -> usize {
        self.rows.windows(2).take_while(|pair| self.body.is_title(&pair[0], &pair[1])).count()
    }

    fn skip_titles(&mut self, count: usize) {
        if let Some(last) = self.rows.drain(..count).next_back() {
            self.last_preamble_line = last.line;
            self.titled = true;
        }
    }

    fn guess_header(&mut self, has_header: Option<bool>) {
        self.skip_titles(self.count_titles());
        if !has_header.unwrap_or_else(|| self.body.is_header(&self.rows[0], &self.rows[1..])) {
            return;
        }
        let top = self.rows[0].clone();
        self.take_header();
        while self.header_rows < MOST_ROWS_ABOVE && self.body.is_more_header(&top, &self.rows) {
            let next = self.skip_row();
            // Between spaces, a title may have as many words as the header by chance.
            if self.separator == Some(Separator::Spaces) && self.header_rows == 1 && !self.titled {
                self.header = Some(next);
                self.titled = true;
            } else {
                self.header_rows += 1;
            }
        }
        self.skip_name_of_index(&top);
    }

    /// Takes `count` rows for the header. Unless the user has said where it starts, a title may come first.
    fn take_counted_header(&mut self, count: usize, start_is_known: bool) -> Result<()> {
        let most_titles = if start_is_known { 0 } else { self.count_titles() };
        // A row that names groups of columns looks like a title, so the header may start among the titles.
        let ends_above_data = |titles: &usize| {
            self.rows.get(titles.saturating_add(count - 1)..).is_some_and(|rows| !self.body.is_data(rows))
        };
        let titles = (0..=most_titles).rev().find(ends_above_data).unwrap_or(most_titles);
        if titles < most_titles && self.rows[titles].filled() == 1 {
            let line = self.rows[titles].line;
            self.warnings.push(format!(
                "line {line} looks like a title, and was counted among the header's rows; --skip-lines says where the header starts"
            ));
        }
        self.skip_titles(titles);
        if count >= self.rows.len() {
            return Err(Error::new(&self.name, format!("there is no data in it after --header-rows {count}")));
        }

        let top = self.rows[0].clone();
        let naming = self.rows[..count].iter().position(|row| self.body.names_each_column(row)).unwrap_or(0);
        let under = self.rows.drain(naming + 1..count).next_back();
        self.rows.drain(..naming);
        self.take_header();
        self.last_preamble_line = under.map_or(self.last_preamble_line, |last| last.line);
        self.header_rows = count;
        self.skip_name_of_index(&top);
        Ok(())
    }

    fn skip_name_of_index(&mut self, top: &Row) {
        if self.header_rows > 1 && self.rows.len() > 1 && self.body.names_the_index(top, &self.rows[0]) {
            self.skip_row();
            self.header_rows += 1;
        }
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
        self.header_rows = 1;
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
            self.header_rows = 0;
        }
    }

    /// About how many lines like the first ones there are in this many bytes, erring high.
    pub(super) fn lines_in(&self, bytes: u64) -> usize {
        let sampled: usize = self.rows.iter().flat_map(|row| &row.fields).map(|field| field.len() + 1).sum();
        (LINES_MARGIN * bytes as f64 * self.rows.len() as f64 / sampled.max(1) as f64) as usize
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

    /// A warning, if a table's first row of data may be headings and the user has not said.
    pub(super) fn doubt_header(&self, options: &ReadOptions) -> Option<String> {
        let is_settled = options.header_rows.is_some() || options.header == Some(false);
        if is_settled || !self.body.may_be_headings(self.header.as_ref(), &self.rows) {
            return None;
        }
        let remedy = match self.header_rows {
            0 => "--header if it is the header, or --no-header".to_owned(),
            rows => format!("--header-rows {} if it is part of the header, or --header-rows {rows}", rows + 1),
        };
        Some(format!("line {} looks like headings, but was fitted as data; give {remedy}", self.rows[0].line))
    }

    pub(crate) fn heading(&self, field: usize) -> Option<&str> {
        self.header.as_ref().map(|header| header.field(field))
    }

    /// Whether a record is above the data, a comment among it, or the sums or the notes under it.
    #[inline]
    pub(crate) fn skips(&self, record: &Record<'_>) -> bool {
        self.is_outside(record.line) || self.is_comment(record)
    }

    /// Whether a line is above the data or under it.
    #[inline]
    pub(super) fn is_outside(&self, line: usize) -> bool {
        line <= self.last_preamble_line
            || Some(line) == self.totals_line
            || self.first_note_line.is_some_and(|first| line >= first)
    }

    #[inline]
    fn is_comment(&self, record: &Record<'_>) -> bool {
        (record.starts_with("#") || record.starts_with("```"))
            && !self.body.is_row_despite_its_start(record, self.width)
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
        Error::new(&self.name, cause).at_line(record.line).at_column(found.min(width), None)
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

    /// The fields that `--ignore` names.
    pub(crate) fn ignored(&self, options: &ReadOptions) -> Result<Vec<usize>> {
        options.ignore.iter().map(|wanted| self.field_for("--ignore", wanted)).collect()
    }
}

/// Whether a last line with this label is a spreadsheet's sums.
pub(super) fn names_totals(label: &str) -> bool {
    ["total", "totals", "grand total", "sum"].contains(&label.trim_end_matches(':').to_lowercase().as_str())
}
