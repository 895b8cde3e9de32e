//! Telling the separator from the first lines.

use crate::cells::{Cell, CellReader};
use crate::grid::{Row, Sample, mostly_numbers, usual_width};
use crate::options::Separator;
use crate::records::{Field, Scanner};

/// In order of preference: text and numbers often hold the later ones, and seldom the earlier.
const EXPLICIT: [Separator; 5] =
    [Separator::DoubleColon, Separator::Tab, Separator::Semicolon, Separator::Bar, Separator::Comma];
/// The rows that each separator is tried on.
const TRIAL_ROWS: usize = 200;
/// A title and a header may be regular with spaces alone, so spaces must lead tabs by more rows than these.
const ROWS_ABOVE_DATA: usize = 2;

/// The first lines of a file.
pub(super) struct Head<'a> {
    pub(super) bytes: &'a [u8],
    /// How many of them are no part of the data.
    pub(super) skipped: usize,
    pub(super) cells: &'a CellReader,
}

impl Head<'_> {
    /// The first rows. A fault ends them; reading the whole file will report it.
    pub(super) fn sample(&self, separator: Separator, most_rows: usize) -> Sample {
        let mut sample = Sample::with_room_for(most_rows).skipping(self.skipped);
        let mut scanner = Scanner::over("", self.bytes, separator).without_quotes_in(self.skipped);
        while let Ok(Some(record)) = scanner.next() {
            if !sample.add(&record, self.cells) {
                break;
            }
        }
        sample
    }

    pub(super) fn guess_separator(&self) -> Separator {
        // A long run of comments would be all that is tried. Its last line may be the header.
        let lines = self.bytes.split(|&byte| byte == b'\n').skip(self.skipped);
        let comments = lines.take_while(|line| line.starts_with(b"#")).count();
        let skipped = self.skipped + if comments > TRIAL_ROWS / 4 { comments - 1 } else { 0 };
        Head { skipped, ..*self }.likeliest_separator()
    }

    fn likeliest_separator(&self) -> Separator {
        let samples = EXPLICIT.map(|separator| (separator, self.sample(separator, TRIAL_ROWS)));
        let spaced = self.sample(Separator::Spaces, TRIAL_ROWS);
        // A sample of wide rows ends sooner. All must be judged on as many, or the widest would seem the least regular.
        let cut_short = samples.iter().map(|(_, sample)| sample).filter(|sample| !sample.whole);
        let rows = cut_short.map(|sample| sample.rows.len()).min().unwrap_or(TRIAL_ROWS);
        let judge = |separator: Separator, sample: &Sample| {
            Candidate::of(separator, &sample.rows[..rows.min(sample.rows.len())], self.cells)
        };
        let explicit: Vec<Candidate> =
            samples.iter().filter_map(|(separator, sample)| judge(*separator, sample)).collect();
        match (best_of(&explicit), judge(Separator::Spaces, &spaced)) {
            (Some(best), Some(spaces)) if spaces_beat(best, &spaces) => Separator::Spaces,
            (Some(best), _) => best.separator,
            (None, Some(_)) => Separator::Spaces,
            (None, None) => Separator::Comma,
        }
    }
}

struct Candidate {
    separator: Separator,
    /// The usual number of fields, and the number of rows that have it.
    width: usize,
    regular: usize,
    has_numbers: bool,
    /// Whether most rows have a field like `5 2`, as when `1,5 2,5` is cut at its commas.
    straddles: bool,
}

impl Candidate {
    fn of(separator: Separator, rows: &[Row], reader: &CellReader) -> Option<Self> {
        let width = usual_width(rows);
        let regular: Vec<&Row> = rows.iter().filter(|row| row.fields.len() == width).collect();
        let later = &regular[regular.len() / 2..];
        let is_word = |text: &str| reader.read_anywhere(Field::Text(text)) == Cell::Word;
        let two_numbers = |field: &String| field.contains(' ') && !field.split_whitespace().any(is_word);
        (width > 1).then(|| Self {
            separator,
            width,
            regular: regular.len(),
            has_numbers: (0..width).any(|column| mostly_numbers(later.iter().copied(), column)),
            straddles: 2 * later.iter().filter(|row| row.fields.iter().any(two_numbers)).count() > later.len(),
        })
    }
}

/// The most preferred of those that give numbers, unless a later one gives more fields and also suits more rows, as
/// it does the header when the other is only in the labels.
fn best_of(candidates: &[Candidate]) -> Option<&Candidate> {
    let most_regular = candidates.iter().map(|candidate| candidate.regular).max()?;
    let plausible: Vec<&Candidate> =
        candidates.iter().filter(|candidate| 2 * candidate.regular >= most_regular).collect();
    let mut with_numbers = plausible.iter().copied().filter(|candidate| candidate.has_numbers);
    let Some(preferred) = with_numbers.next() else { return plausible.first().copied() };
    let is_better = |later: &&Candidate| later.regular > preferred.regular && later.width > preferred.width;
    Some(with_numbers.find(is_better).unwrap_or(preferred))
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
