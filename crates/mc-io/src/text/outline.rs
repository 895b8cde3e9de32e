//! Finding the title, the header and the first line of data.

use super::cells::{Cell, CellReader};
use super::records::Record;
use super::separator::{self, Row, mostly_numbers, usual_width};
use crate::error::quoted;
use crate::labels::all_distinct;
use crate::{Error, ReadOptions, Result, Separator};

const SAMPLE_ROWS: usize = 5000;

/// How a file's lines are arranged.
#[derive(Debug, Clone)]
pub(crate) struct Outline {
    pub(crate) separator: Separator,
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
    /// `None` for a file with nothing in it.
    pub(super) fn of(head: &[u8], whole: bool, options: &ReadOptions, reader: &CellReader) -> Option<Self> {
        let declared = separator::declared(head);
        let separator = options.separator.or(declared).unwrap_or_else(|| separator::guess(head, reader));
        let (mut rows, all) = separator::sample(head, separator, reader, SAMPLE_ROWS);
        let whole = whole && all;
        rows.retain(|row| declared.is_none() || row.line > 1);
        let totals_line = rows.pop_if(|last| whole && names_totals(last.field(0))).map(|last| last.line);
        let width = usual_width(&rows);
        let body = &rows[(rows.len() / 2).min(10)..];
        let judge = Judge {
            separator,
            width,
            labelled: has_row_labels(body),
            numeric: (0..width).filter(|&column| mostly_numbers(body, column)).collect(),
        };

        let titles = rows.windows(2).take_while(|pair| judge.is_title(&pair[0], &pair[1])).count();
        let last_preamble_line =
            rows.drain(..titles).next_back().map_or(usize::from(declared.is_some()), |title| title.line);
        let has_header = options.header.unwrap_or(judge.is_header(rows.first()?, &rows[1..]));
        let mut outline =
            Self { separator, width, titled: titles > 0, header: None, rows, whole, last_preamble_line, totals_line };
        if has_header {
            outline.take_header();
            // Units or descriptions under the names belong to the header. One word alone may be a slip.
            if judge.numeric.len() > 1 && outline.rows.len() > 1 && judge.is_all_words(&outline.rows[0]) {
                let second = outline.skip_row();
                if separator == Separator::Spaces {
                    (outline.header, outline.titled) = (Some(second), true);
                }
            }
        }
        Some(outline)
    }

    /// Makes the first row the header.
    pub(crate) fn take_header(&mut self) {
        let mut header = self.rows.remove(0);
        while header.fields.len() > self.width && header.fields.last().is_some_and(String::is_empty) {
            header.fields.pop();
        }
        let trailing = self.rows.iter().all(|row| row.field(self.width - 1).is_empty());
        if header.fields.len() + 1 == self.width && has_row_labels(&self.rows) && !trailing {
            header.fields.insert(0, String::new()); // R gives its row names no heading
        }
        if trailing && header.fields.len() > 1 && header.fields.last().is_some_and(String::is_empty) {
            header.fields.pop();
        }
        (self.width, self.last_preamble_line) = (header.fields.len(), header.line);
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
    pub(crate) fn lines_in(&self, bytes: u64) -> usize {
        let sampled: usize = self.rows.iter().flat_map(|row| &row.fields).map(|field| field.len() + 1).sum();
        (1.1 * bytes as f64 * self.rows.len() as f64 / sampled.max(1) as f64) as usize
    }

    pub(crate) fn describe_totals(&self) -> Option<String> {
        self.totals_line.map(|line| format!("without the totals on line {line}"))
    }

    pub(crate) fn heading(&self, field: usize) -> Option<&str> {
        self.header.as_ref().map(|header| header.field(field))
    }

    /// Whether a record is above the data, a comment among it, or the sums under it.
    #[inline]
    pub(crate) fn skips(&self, record: &Record<'_>) -> bool {
        record.line <= self.last_preamble_line
            || Some(record.line) == self.totals_line
            || (record.is_comment() && (record.raw(0).starts_with(b"# ") || record.len() != self.width))
    }

    /// Checks that a record has a field for each column, and nothing beyond them.
    #[inline]
    pub(crate) fn check_width(&self, name: &str, record: &Record<'_>) -> Result<()> {
        if record.len() >= self.width && record.empty_from(self.width) {
            return Ok(());
        }
        let (found, width, separator) = (record.len(), self.width, self.separator.plural());
        let reference = if self.header.is_some() { "the header has" } else { "the other lines have" };
        let cause = format!(
            "found {found} fields where {reference} {width}; mend the line, or give --separator if they are not separated by {separator}"
        );
        Err(Error::new(name, cause).at_line(record.line).at_column(found.min(width), None))
    }

    /// The field with this heading, in any case if none has it exactly.
    pub(crate) fn field_named(&self, wanted: &str) -> Option<usize> {
        let by = |same: &dyn Fn(&str) -> bool| (0..self.width).find(|&field| self.heading(field).is_some_and(same));
        by(&|heading| heading == wanted).or_else(|| by(&|heading| heading.to_lowercase() == wanted.to_lowercase()))
    }

    /// The fields that `--ignore` names.
    pub(crate) fn ignored(&self, name: &str, options: &ReadOptions) -> Result<Vec<usize>> {
        let find = |wanted: &String| {
            let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&field| field < self.width);
            let cause = || {
                format!(
                    "--ignore {} names no column; give a heading, or a number from 1 to {}",
                    quoted(wanted),
                    self.width
                )
            };
            self.field_named(wanted).or_else(by_number).ok_or_else(|| Error::new(name, cause()))
        };
        options.ignore.iter().map(find).collect()
    }
}

/// Whether the first column holds words, or whole numbers that rise.
fn has_row_labels(rows: &[Row]) -> bool {
    rows.iter().any(|row| row.cell(0) == Cell::Word) && !mostly_numbers(rows, 0)
        || rows.windows(2).all(|pair| counts_up(pair[0].cell(0), pair[1].cell(0)))
}

/// Whether a last line with this label is a spreadsheet's sums.
pub(super) fn names_totals(label: &str) -> bool {
    ["total", "totals", "grand total", "sum"].contains(&label.trim_end_matches(':').to_lowercase().as_str())
}

fn counts_up(first: Cell, second: Cell) -> bool {
    matches!((first, second), (Cell::Number(first), Cell::Number(second)) if first.fract() == 0.0 && second.fract() == 0.0 && second > first)
}

/// Tells the lines above the data from the data, by the columns that hold numbers.
struct Judge {
    separator: Separator,
    width: usize,
    numeric: Vec<usize>,
    labelled: bool,
}

impl Judge {
    fn numbers(&self, row: &Row) -> Vec<f64> {
        self.numeric
            .iter()
            .filter_map(|&column| if let Cell::Number(number) = row.cell(column) { Some(number) } else { None })
            .collect()
    }

    fn words(&self, row: &Row) -> usize {
        self.numeric.iter().filter(|&&column| row.cell(column) == Cell::Word).count()
    }

    fn is_all_words(&self, row: &Row) -> bool {
        row.fields.len() + 1 >= self.width
            && self.words(row) >= self.numeric.len().div_ceil(2).max(1)
            && self.numbers(row).is_empty()
    }

    fn is_title(&self, row: &Row, next: &Row) -> bool {
        let filled = |row: &Row| row.fields.iter().filter(|field| !field.is_empty()).count();
        let words = row.cells.iter().filter(|&&cell| cell == Cell::Word).count();
        if words == 0 {
            return false;
        }
        let fits = row.fields.len() == self.width;
        let set_apart = next.line > row.line + 1 || row.field(0).starts_with(['#', '%']);
        let alone = filled(row) == 1 && row.cell(0) == Cell::Word && self.width > 1;
        let above_header = self.is_all_words(next) && (!fits || set_apart || filled(row) < filled(next));
        let short_header = row.fields.len() + 1 == self.width && self.labelled;
        let sentence = self.separator == Separator::Spaces && !short_header && 2 * words >= row.fields.len();
        alone || above_header || (!fits && (set_apart || sentence))
    }

    fn is_header(&self, row: &Row, below: &[Row]) -> bool {
        let (numbers, words) = (self.numbers(row), self.words(row));
        if self.numeric.is_empty() || numbers.is_empty() {
            return words > 0 || (self.numeric.is_empty() && row.cells.iter().all(|&cell| cell == Cell::Word));
        }
        // Headings may be numbers: years, wavelengths, item ids, or the 0, 1, 2 that pandas writes.
        let whole = numbers.iter().all(|number| number.fract() == 0.0);
        let rising = numbers.is_sorted_by(|a, b| a < b);
        let is_year = |number: &f64| (1700.0..2200.0).contains(number);
        let years = whole
            && numbers.iter().all(is_year)
            && all_distinct(&row.fields)
            && below.iter().all(|row| !self.numbers(row).iter().all(is_year) || self.numbers(row).is_empty());
        let fractions = || below.iter().any(|row| self.numbers(row).iter().any(|number| number.fract() != 0.0));
        let counted = numbers.len() > 2
            && row
                .fields
                .iter()
                .filter(|field| !field.is_empty())
                .zip(0..)
                .all(|(field, index)| *field == index.to_string());
        let cornered = below.len() > 1
            && has_row_labels(below)
            && (row.field(0).is_empty() || super::columns::names_an_id(row.field(0)));
        words > numbers.len()
            || (years && (words > 0 || (rising && numbers.len() > 1)))
            || (counted && fractions())
            || (cornered && whole && rising)
    }
}
