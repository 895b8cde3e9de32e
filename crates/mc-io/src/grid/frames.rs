//! Typed columns as records. The headings are on line 0, and each row's line is its number from 1.

use super::opened::Grid;
use super::outline::Outline;
use super::plain_frame::KnownCells;
use super::sample::{Row, Sample};
use super::traits::{EntryFields, Interned, Records, Unread};
use crate::cells::CellReader;
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::records::Record;
use crate::source::{Cells, Frame, Texts};
use std::sync::Arc;

impl Grid {
    /// That of a frame with this many `rows`, of which `first` has at least the first few.
    pub(crate) fn of_frame(
        name: &str,
        (first, rows): (&Frame, usize),
        body: Box<dyn Unread>,
        options: &ReadOptions,
    ) -> Result<Self> {
        if first.columns.is_empty() {
            return Err(Error::new(name, "it has no columns"));
        }
        let cells = CellReader::new(options);
        let mut sample = Sample::with_room_for(Sample::USUAL_ROWS);
        for row in 0..first.rows {
            if !sample.add(&Record::across(row + 1, &first.columns, row), &cells) {
                break;
            }
        }
        sample.whole &= first.rows == rows;
        let header = Row::of(&Record::across(0, &as_a_row(&first.headings), 0), &cells);
        let opaque = (0..first.columns.len()).filter(|&field| matches!(first.columns[field], Cells::Opaque)).collect();
        let outline = Outline::of_frame(name, header, sample, opaque);
        Ok(Self { outline, cells, body, origin: None, encoding: None, warnings: Vec::new() })
    }
}

fn as_a_row(headings: &[String]) -> Vec<Cells> {
    headings.iter().map(|heading| Cells::Texts(Texts::new(vec![0], &[heading]))).collect()
}

/// One pass over a frame that comes in stretches of rows.
pub(crate) struct FrameRecords<I> {
    header: Vec<Cells>,
    later: I,
    stretch: Arc<Frame>,
    /// The next row of the stretch, and the next line.
    row: usize,
    line: usize,
    known: KnownCells,
}

impl<I: Iterator<Item = Result<Arc<Frame>>>> FrameRecords<I> {
    pub(crate) fn new(headings: &[String], stretches: I) -> Self {
        let (header, known) = (as_a_row(headings), KnownCells::default());
        Self { header, later: stretches, stretch: Arc::default(), row: 0, line: 0, known }
    }
}

impl<I: Iterator<Item = Result<Arc<Frame>>>> Records for FrameRecords<I> {
    fn next(&mut self) -> Result<Option<Record<'_>>> {
        if self.line == 0 {
            self.line = 1;
            return Ok(Some(Record::across(0, &self.header, 0)));
        }
        while self.row == self.stretch.rows {
            let Some(stretch) = self.later.next() else { return Ok(None) };
            (self.stretch, self.row) = (stretch?, 0);
            self.known.forget_labels();
        }
        let record = Record::across(self.line, &self.stretch.columns, self.row);
        self.row += 1;
        self.line += 1;
        Ok(Some(record))
    }

    fn take_plain_entries(&mut self, _: &Outline, fields: EntryFields, cells: &CellReader, found: &mut Interned) {
        let taken = self.known.take(&self.stretch, (self.row, self.line), fields, cells, found);
        self.row += taken;
        self.line += taken;
    }
}
