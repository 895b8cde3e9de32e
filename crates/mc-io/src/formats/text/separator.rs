//! Telling the separator from the first lines.

use crate::cells::{Cell, CellReader};
use crate::grid::{Row, Sample, mostly_numbers, usual_width};
use crate::options::Separator;
use crate::records::Scanner;

/// In order of preference: text and numbers often hold the later ones, and seldom the earlier.
const EXPLICIT: [Separator; 5] =
    [Separator::DoubleColon, Separator::Tab, Separator::Semicolon, Separator::Bar, Separator::Comma];
/// The rows that each separator is tried on.
const TRIAL_ROWS: usize = 200;
/// A title and a header may be regular with spaces alone, so spaces must lead tabs by more rows than these.
const ROWS_ABOVE_DATA: usize = 2;

/// The first rows. A fault ends them; reading the whole file will report it.
pub(super) fn sample(head: &[u8], separator: Separator, reader: &CellReader, most_rows: usize) -> Sample {
    let mut sample = Sample::with_room_for(most_rows);
    let mut scanner = Scanner::over("", head, separator);
    while let Ok(Some(record)) = scanner.next() {
        if !sample.add(&record, reader) {
            break;
        }
    }
    sample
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
        let rows = sample(head, separator, reader, TRIAL_ROWS).rows;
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
        (Some(best), Some(spaces)) if spaces_beat(best, &spaces) => Separator::Spaces,
        (Some(best), _) => best.separator,
        (None, Some(_)) => Separator::Spaces,
        (None, None) => Separator::Comma,
    }
}

fn spaces_beat(best: &Candidate, spaces: &Candidate) -> bool {
    let cuts_numbers_in_two = best.straddles && spaces.regular >= best.regular;
    let tabs_only_align = best.separator == Separator::Tab && spaces.regular > best.regular + ROWS_ABOVE_DATA;
    spaces.has_numbers && (cuts_numbers_in_two || tabs_only_align)
}

/// The separator that Excel's first line `sep=;` declares.
pub(super) fn declared(head: &[u8]) -> Option<Separator> {
    let line = head.split(|byte| matches!(byte, b'\n' | b'\r')).next()?;
    let line = std::str::from_utf8(line).ok()?.trim_matches('"').to_ascii_lowercase();
    Separator::parse(line.strip_prefix("sep=")?.get(..1)?)
}
