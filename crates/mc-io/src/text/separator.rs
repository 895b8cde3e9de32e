//! Telling the separator from the first lines.

use super::cells::{Cell, CellReader};
use super::records::Records;
use crate::Separator;

/// In order of preference: text and numbers often hold the later ones, and seldom the earlier.
const EXPLICIT: [Separator; 5] =
    [Separator::DoubleColon, Separator::Tab, Separator::Semicolon, Separator::Bar, Separator::Comma];

/// A record that is not empty, with its fields as text.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub(crate) line: usize,
    pub(crate) fields: Vec<String>,
    pub(crate) cells: Vec<Cell>,
}

impl Row {
    pub(crate) fn field(&self, index: usize) -> &str {
        self.fields.get(index).map_or("", String::as_str)
    }

    pub(crate) fn cell(&self, index: usize) -> Cell {
        self.cells.get(index).copied().unwrap_or(Cell::Gap)
    }
}

/// The first rows, `limit` at most, and whether they are all. A fault ends them; reading the whole file will report it.
pub(super) fn sample(head: &[u8], separator: Separator, reader: &CellReader, limit: usize) -> (Vec<Row>, bool) {
    let (mut records, mut rows, mut size) = (Records::over("", head, separator), Vec::new(), 0);
    while let Ok(Some(record)) = records.next() {
        if !record.empty_from(0) {
            let fields: Vec<String> = (0..record.len()).map(|field| record.text(field).into_owned()).collect();
            size += fields.len();
            rows.push(Row {
                line: record.line,
                cells: fields.iter().map(|field| reader.read_text(field)).collect(),
                fields,
            });
        }
        if rows.len() == limit || (size > 20 * limit && rows.len() >= 12) || size > 4_000_000 {
            return (rows, false);
        }
    }
    (rows, true)
}

/// The commonest number of fields, leaving comments aside. A tie goes to the larger.
pub(super) fn usual_width(rows: &[Row]) -> usize {
    let mut widths: Vec<(bool, usize)> =
        rows.iter().map(|row| (!row.field(0).starts_with("# "), row.fields.len())).collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).max_by_key(|run| (run[0].0, run.len())).map_or(1, |run| run[0].1)
}

/// Whether numbers outnumber words in a column.
pub(super) fn mostly_numbers<'a>(rows: impl IntoIterator<Item = &'a Row>, column: usize) -> bool {
    let vote = |row: &Row| match row.cell(column) {
        Cell::Number(_) => 1,
        Cell::Word => -1,
        Cell::Gap => 0,
    };
    rows.into_iter().map(vote).sum::<i64>() > 0
}

struct Candidate {
    separator: Separator,
    /// The number of rows that have the usual width.
    regular: usize,
    has_numbers: bool,
    /// Whether most rows have a field like `5 2`, as when `1,5 2,5` is cut at its commas.
    straddles: bool,
}

impl Candidate {
    fn of(head: &[u8], separator: Separator, reader: &CellReader) -> Option<Self> {
        let (rows, _) = sample(head, separator, reader, 200);
        let width = usual_width(&rows);
        let regular: Vec<&Row> = rows.iter().filter(|row| row.fields.len() == width).collect();
        let later = &regular[regular.len() / 2..];
        let two_numbers = |field: &String| {
            field.contains(' ') && field.split_whitespace().all(|word| reader.read_text(word) != Cell::Word)
        };
        (width > 1).then(|| Self {
            separator,
            regular: regular.len(),
            has_numbers: (0..width).any(|column| mostly_numbers(later.iter().copied(), column)),
            straddles: 2 * later.iter().filter(|row| row.fields.iter().any(two_numbers)).count() > later.len(),
        })
    }
}

pub(super) fn guess(head: &[u8], reader: &CellReader) -> Separator {
    let explicit: Vec<Candidate> =
        EXPLICIT.into_iter().filter_map(|separator| Candidate::of(head, separator, reader)).collect();
    let most_regular = explicit.iter().map(|candidate| candidate.regular).max().unwrap_or(0);
    let mut plausible = explicit.iter().filter(|candidate| 2 * candidate.regular >= most_regular);
    let best = plausible.clone().find(|candidate| candidate.has_numbers).or(plausible.next());
    match (best, Candidate::of(head, Separator::Spaces, reader)) {
        (Some(best), Some(spaces)) if spaces.has_numbers && spaces.regular >= best.regular && best.straddles => {
            Separator::Spaces
        }
        // Tabs that only line columns up are runs of spaces.
        (Some(best), Some(spaces))
            if spaces.has_numbers && best.separator == Separator::Tab && spaces.regular > best.regular + 2 =>
        {
            Separator::Spaces
        }
        (Some(best), _) => best.separator,
        (None, Some(_)) => Separator::Spaces,
        (None, None) => Separator::Comma,
    }
}

/// The separator that Excel's first line `sep=;` declares.
pub(super) fn declared(head: &[u8]) -> Option<Separator> {
    let line = head.split(|byte| matches!(byte, b'\n' | b'\r')).next()?;
    let line = std::str::from_utf8(line).ok()?.trim_matches('"').to_ascii_lowercase();
    Separator::parse(line.strip_prefix("sep=")?.get(..1)?)
}
