//! Opening Parquet, passing over its rows, and giving it back with new values in it.

use super::edit::edited;
use super::guard::{guarded, in_words};
use super::parts::Parts;
use super::stretches::{ColumnCursor, stretches, whole};
use crate::entries::BYTES_PER_ENTRY;
use crate::error::{Error, Result};
use crate::formats::format::Opened;
use crate::grid::{Changes, Document, Edits, FrameRecords, Grid, Outline, Records, Sample, Unread};
use crate::options::ReadOptions;
use crate::output::Output;
use crate::source::{Cells, Frame, Source};
use mc_linalg::internal::ensure_memory;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

pub(super) fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    let parts = Arc::new(Parts::open(source)?);
    let rows = parts.rows().min(Sample::rows_of_width(parts.headings.len()));
    let mut first = Frame { headings: parts.headings.clone(), columns: Vec::new(), rows };
    let mut warnings = Vec::new();
    for field in 0..parts.headings.len() {
        // Entries may do without this column. If it is needed, reading it will fail again.
        first.columns.push(ColumnCursor::new(&parts, field).read(rows).unwrap_or_else(|error| {
            warnings.push(format!("a column was passed over: {error}"));
            Cells::Numbers(vec![f64::NAN; rows])
        }));
    }
    let origin = match parts.all.len() {
        1 => "from Parquet".to_owned(),
        count => format!("from {count} Parquet files"),
    };
    let grid = Grid::of_frame(&parts.name, (&first, parts.rows()), Box::new(Closed(parts.clone())), options)?;
    if !options.fields.is_empty() {
        warnings.clear();
    }
    Ok(Opened::Grid(Grid { origin: Some(origin), warnings, ..grid }))
}

#[derive(Debug)]
struct Closed(Arc<Parts>);

impl Unread for Closed {
    /// No more than a row for each byte is taken on the footer's word.
    fn likely_count(&self, _: &Outline) -> usize {
        self.0.rows().min(self.0.all.iter().map(|part| part.length as usize).sum())
    }

    fn stream(self: Box<Self>) -> Box<dyn Records> {
        let fields: Vec<usize> = (0..self.0.headings.len()).collect();
        self.stream_only(&fields)
    }

    fn stream_only(self: Box<Self>, fields: &[usize]) -> Box<dyn Records> {
        Box::new(FrameRecords::new(&self.0.headings, stretches(&self.0, fields)))
    }

    fn keep(self: Box<Self>) -> Result<Arc<dyn Document>> {
        let parts = &self.0;
        let (rows, columns) = (parts.rows(), parts.headings.len());
        ensure_memory(|| format!("a table of {rows} x {columns}"), BYTES_PER_ENTRY * rows as f64 * columns as f64)
            .map_err(|error| Error::new(&parts.name, error))?;
        let frame = Arc::new(whole(parts)?);
        Ok(Arc::new(Table { parts: AssertUnwindSafe(self.0), frame }))
    }
}

/// Every column that can be read, and the files that have them all.
#[derive(Debug)]
struct Table {
    /// They are never changed, so a panic cannot leave them half done.
    parts: AssertUnwindSafe<Arc<Parts>>,
    frame: Arc<Frame>,
}

impl Document for Table {
    fn records(&self) -> Box<dyn Records + '_> {
        Box::new(FrameRecords::new(&self.frame.headings, std::iter::once(Ok(self.frame.clone()))))
    }

    fn write_edited(&self, output: &mut Output, edits: &mut dyn Edits) -> Result<()> {
        let changes = Changes::of(&mut *self.records(), edits, self.frame.columns.len())?;
        let bytes = guarded(|| edited(&self.parts, &self.frame, &changes));
        let failed = |error| output.error(format!("{} could not be copied: {}", self.parts.name, in_words(&error)));
        let bytes = bytes.map_err(failed)?;
        output.put(&bytes)
    }
}
