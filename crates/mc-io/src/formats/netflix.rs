//! The Netflix Prize's layout: a line `123:` names a movie, and each line after it is `user,rating,date`.
//!
//! The prize's queries leave out the rating, or the rating and the date.

use super::format::{Format, Opened, Writer};
use crate::cells::CellReader;
use crate::error::{Error, Result};
use crate::grid::{Document, Grid, Outline, Records, Row, Sample, Unread};
use crate::options::{ReadOptions, Separator};
use crate::records::{Record, Scanner};
use crate::source::Source;
use std::ops::Range;
use std::sync::Arc;

pub(super) const FORMAT: Format =
    Format { endings: &[], is_text: true, has_sheets: false, recognises, open, writer: Writer::None };

/// The bytes that a file is judged by.
const SAMPLE_BYTES: usize = 64 << 10;
const HEADINGS: [&str; 4] = ["user", "movie", "rating", "date"];

/// The movie that a line names, if it is such a line.
fn movie_on(line: &[u8]) -> Option<&[u8]> {
    let digits = line.trim_ascii().strip_suffix(b":")?;
    (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit)).then_some(digits)
}

/// The whole lines among the first bytes.
fn first_lines(source: &mut Source) -> Result<&[u8]> {
    let head = source.peek(SAMPLE_BYTES)?;
    let last_break = head.iter().rposition(|&byte| byte == b'\n').filter(|_| head.len() == SAMPLE_BYTES);
    Ok(&head[..last_break.unwrap_or(head.len())])
}

/// A table may have a title like `2020:` too, so it takes a second such line, or dates after whole numbers.
fn recognises(source: &mut Source) -> Result<bool> {
    let all_lines = first_lines(source)?.split(|byte| matches!(byte, b'\n' | b'\r'));
    let mut lines = all_lines.map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    if lines.next().and_then(movie_on).is_none() {
        return Ok(false);
    }
    let (movies, ratings): (Vec<&[u8]>, Vec<&[u8]>) = lines.partition(|line| movie_on(line).is_some());
    let Some(first) = ratings.first() else { return Ok(false) };
    let is_whole = |field: &[u8]| field.iter().all(u8::is_ascii_digit);
    let is_date = |field: &[u8]| matches!(field, [_, _, _, _, b'-', _, _, b'-', _, _]);
    let fields: Vec<&[u8]> = first.split(|&byte| byte == b',').collect();
    Ok(match fields[..] {
        [user, date] | [user, _, date] if is_date(date) => is_whole(user),
        [user] | [user, _] => is_whole(user) && !movies.is_empty(),
        _ => false,
    })
}

fn open(mut source: Source, options: &ReadOptions) -> Result<Opened> {
    let name = source.name.clone();
    let cells = CellReader::new(options);
    let mut sample = Sample::with_room_for(Sample::USUAL_ROWS);
    let mut entries = Entries::of(Scanner::over(&name, first_lines(&mut source)?, Separator::Comma));
    while let Some(record) = entries.next()? {
        if !sample.add(&record, &cells) {
            break;
        }
    }
    let mut outline = Outline::of(&name, sample, Some(Separator::Comma), &ReadOptions::new().with_header(false))?;
    let has_ratings = outline.rows[0].cell(2).number().is_some();
    let headings = HEADINGS.into_iter().filter(|&heading| has_ratings || heading != "rating");
    let fields = headings.take(outline.width).map(str::to_owned).collect();
    outline.header = Some(Row { line: 0, fields, cells: Vec::new() });
    outline.holds_entries = true;
    Ok(Opened::Grid(Grid {
        outline,
        cells,
        body: Box::new(UnreadEntries(source)),
        origin: Some("in the Netflix Prize's layout".to_owned()),
        encoding: None,
        warnings: Vec::new(),
    }))
}

#[derive(Debug)]
struct UnreadEntries(Source);

impl Unread for UnreadEntries {
    fn likely_count(&self, outline: &Outline) -> usize {
        self.0.length.map_or(0, |bytes| outline.lines_in(bytes))
    }

    fn stream(self: Box<Self>) -> Box<dyn Records> {
        Box::new(Entries::of(Scanner::streaming(self.0, Separator::Comma)))
    }

    fn keep(self: Box<Self>) -> Result<Arc<dyn Document>> {
        Err(Error::new(&self.0.name, "this file holds entries, and not a table"))
    }
}

/// Each line of a user, with its movie put in as the second field.
struct Entries<'a> {
    scanner: Scanner<'a>,
    /// The movie's id, and then the fields of the last line.
    bytes: Vec<u8>,
    movie_length: usize,
    spans: Vec<Range<usize>>,
}

impl<'a> Entries<'a> {
    fn of(scanner: Scanner<'a>) -> Self {
        Self { scanner, bytes: Vec::new(), movie_length: 0, spans: Vec::new() }
    }
}

impl Records for Entries<'_> {
    fn next(&mut self) -> Result<Option<Record<'_>>> {
        while let Some(record) = self.scanner.next()? {
            if let Some(movie) = movie_on(record.field(0).spelling()).filter(|_| record.empty_from(1)) {
                movie.clone_into(&mut self.bytes);
                self.movie_length = movie.len();
                continue;
            }
            if record.is_empty() {
                continue;
            }
            self.bytes.truncate(self.movie_length);
            self.spans.clear();
            for field in 0..record.len() {
                let start = self.bytes.len();
                self.bytes.extend(record.field(field).spelling());
                self.spans.push(start..self.bytes.len());
            }
            self.spans.insert(1, 0..self.movie_length);
            return Ok(Some(Record::delimited(record.line, &self.bytes, &self.spans)));
        }
        Ok(None)
    }
}
