//! Taking the titles and the header off the first rows.

use super::header::{Body, MOST_ROWS_ABOVE};
use super::notes::names_totals;
use super::outline::Outline;
use super::sample::{Row, Sample, has_row_labels, usual_width};
use crate::error::{Error, Result, argument};
use crate::options::{ReadOptions, Separator};

impl Outline {
    pub(crate) fn of(name: &str, sample: Sample, separator: Option<Separator>, options: &ReadOptions) -> Result<Self> {
        let Sample { mut rows, whole, skipped, .. } = sample;
        let totals = rows.pop_if(|last| whole && names_totals(last.field(0)));
        if rows.is_empty() {
            let after = options.skip_lines.map(|lines| format!(" after --skip-lines {lines}")).unwrap_or_default();
            return Err(Error::new(name, format!("there is no data in it{after}")));
        }
        let width = usual_width(&rows);
        let mut outline = Self {
            last_preamble_line: skipped,
            totals_line: totals.as_ref().map(|totals| totals.line),
            totals,
            ..Self::of_rows(name, rows, whole, width, separator)
        };
        match options.header_rows {
            Some(count @ 1..) => outline.take_counted_header(count, options.skip_lines.is_some())?,
            _ => outline.guess_header(options.header.or(options.header_rows.map(|_| false))),
        }
        Ok(outline)
    }

    /// That of a frame, whose header is on line 0.
    pub(super) fn of_frame(name: &str, header: Row, sample: Sample, opaque: Vec<usize>) -> Self {
        let plain = Self::of_rows(name, sample.rows, sample.whole, header.fields.len(), None);
        Self { header: Some(header), header_rows: 1, is_frame: true, opaque, ..plain }
    }

    /// With nothing above these rows or under them.
    fn of_rows(name: &str, rows: Vec<Row>, whole: bool, width: usize, separator: Option<Separator>) -> Self {
        Self {
            name: name.to_owned(),
            separator,
            width,
            titled: false,
            header: None,
            body: Body::of(&rows, width, separator),
            rows,
            whole,
            last_preamble_line: 0,
            totals_line: None,
            totals: None,
            first_note_line: None,
            holds_entries: false,
            is_frame: false,
            opaque: Vec::new(),
            known_text: None,
            header_rows: 0,
            warnings: Vec::new(),
        }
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
            if let Some(mark) = self.body.mark_for_gaps_in(&next) {
                self.warnings.push(format!(
                    "line {} was taken for part of the header; if it is data, give --header-rows {} --missing {}",
                    next.line,
                    self.header_rows,
                    argument(mark)
                ));
            }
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
        let header = &self.rows[..count];
        let distinct = header.iter().position(|row| !self.body.names_groups(row));
        let naming = distinct.or_else(|| header.iter().position(|row| self.body.names_each_column(row))).unwrap_or(0);
        let under = self.rows.drain(naming + 1..count).next_back();
        self.rows.drain(..naming);
        self.take_header();
        self.last_preamble_line = under.map_or(self.last_preamble_line, |last| last.line);
        self.header_rows = count;
        self.skip_name_of_index(&top);
        Ok(())
    }

    fn skip_name_of_index(&mut self, top: &Row) {
        // A row of groups with an empty corner was taken for a title.
        let has_levels = self.header_rows > 1 || (self.titled && top.field(0).is_empty());
        if has_levels && self.rows.len() > 1 && self.body.names_the_index(top, &self.rows[0]) {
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

    /// A warning, if a table's header may be data, or its first row of data may be headings, and the user has not said.
    pub(super) fn doubt_header(&self, options: &ReadOptions) -> Option<String> {
        if self.is_frame {
            return None;
        }
        if let Some(header) = self.header.as_ref().filter(|_| options.header.is_none() && self.header_rows == 1)
            && self.body.may_be_data(header, &self.rows)
        {
            let line = header.line;
            return Some(format!(
                "line {line} was taken for the header, but may be data; give --header or --no-header"
            ));
        }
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
}
