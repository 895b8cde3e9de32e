//! Going through the rows of every part, with only the columns that are needed.

use super::decode::decode;
use super::guard::guarded;
use super::parts::{Parts, Place};
use crate::error::Result;
use crate::source::{Cells, Frame};
use parquet::column::reader::ColumnReader;
use rayon::prelude::*;
use std::sync::{Arc, mpsc};

/// Rows are decoded this many at a time. With more, an id is looked up less often, but the cache is outgrown.
const STRETCH_ROWS: usize = 1 << 17;
/// An entry has this many fields. Up to so many get a thread each.
const MOST_THREADS: usize = 3;

/// One column, from its first row on.
pub(super) struct ColumnCursor {
    parts: Arc<Parts>,
    field: usize,
    /// The part and the group of rows that it is in, and how many of those rows have been read.
    part: usize,
    group: usize,
    row: usize,
    reader: Option<ColumnReader>,
}

impl ColumnCursor {
    pub(super) fn new(parts: &Arc<Parts>, field: usize) -> Self {
        Self { parts: parts.clone(), field, part: 0, group: 0, row: 0, reader: None }
    }

    /// The next `rows`, which the parts must have.
    pub(super) fn read(&mut self, rows: usize) -> Result<Cells> {
        if self.parts.places[self.field] == Place::Opaque {
            return Ok(Cells::Opaque);
        }
        let mut cells = Cells::default();
        while cells.len() < rows {
            let left = self.rows_left_in_group();
            cells.append(self.read_in_group(left.min(rows - cells.len()).min(STRETCH_ROWS))?);
        }
        Ok(cells)
    }

    /// Moves on to a group that has some, if this one has none.
    fn rows_left_in_group(&mut self) -> usize {
        loop {
            match self.parts.all[self.part].metadata.row_groups().get(self.group) {
                Some(group) if self.row < group.num_rows() as usize => return group.num_rows() as usize - self.row,
                Some(_) => (self.group, self.row, self.reader) = (self.group + 1, 0, None),
                None => (self.part, self.group) = (self.part + 1, 0),
            }
        }
    }

    fn read_in_group(&mut self, rows: usize) -> Result<Cells> {
        let part = &self.parts.all[self.part];
        self.row += rows;
        let decoded = match self.parts.places[self.field] {
            Place::Opaque => Ok(Cells::Opaque),
            Place::Partition(place) => {
                let mut cells = Cells::default();
                (0..rows).for_each(|_| cells.push(part.partitions[place].field()));
                Ok(cells)
            }
            Place::Leaf(leaf, kind) => guarded(|| {
                let reader = match &mut self.reader {
                    Some(reader) => reader,
                    none => none.insert(part.reader(self.group, leaf)?),
                };
                decode(reader, kind, rows)
            }),
        };
        decoded.map_err(|error| part.error_in(&self.parts.headings[self.field], &error))
    }
}

/// Every row of every column.
pub(super) fn whole(parts: &Arc<Parts>) -> Result<Frame> {
    let (fields, rows) = (0..parts.headings.len(), parts.rows());
    let columns: Vec<_> = fields.into_par_iter().map(|field| ColumnCursor::new(parts, field).read(rows)).collect();
    Ok(Frame { headings: parts.headings.clone(), columns: columns.into_iter().collect::<Result<_>>()?, rows })
}

/// The rows, a stretch at a time, with only the `wanted` fields read.
pub(super) fn stretches(parts: &Arc<Parts>, wanted: &[usize]) -> impl Iterator<Item = Result<Arc<Frame>>> + use<> {
    let (headings, all_rows) = (parts.headings.clone(), parts.rows());
    // A stretch keeps within one group of rows, whose cells share their labels.
    let of_group = |rows: usize| (0..rows).step_by(STRETCH_ROWS).map(move |first| STRETCH_ROWS.min(rows - first));
    let lengths = parts.group_lengths().collect::<Vec<_>>().into_iter().flat_map(of_group);
    let are_ahead = wanted.len() <= MOST_THREADS && all_rows > STRETCH_ROWS && rayon::current_num_threads() > 1;
    let mut readers = Vec::new();
    for &field in wanted {
        let (parts, lengths) = (parts.clone(), lengths.clone());
        let start = move || -> Reader {
            let mut cursor = ColumnCursor::new(&parts, field);
            Box::new(lengths.clone().map(move |rows| cursor.read(rows)))
        };
        readers.push((field, are_ahead.then(|| ahead(start())).flatten().unwrap_or_else(start)));
    }
    lengths.map(move |rows| {
        let mut columns = vec![Cells::Opaque; headings.len()];
        for (field, reader) in &mut readers {
            columns[*field] = reader.next().expect("a column has a stretch for each length, or ends with an error")?;
        }
        Ok(Arc::new(Frame { headings: headings.clone(), columns, rows }))
    })
}

/// The stretches of one column.
type Reader = Box<dyn Iterator<Item = Result<Cells>> + Send>;

/// The same stretches, each decoded on another thread while the one before is used, if a thread can be started. That ends
/// at an error, and when the result is dropped.
fn ahead(reader: Reader) -> Option<Reader> {
    let (sender, receiver) = mpsc::sync_channel(1);
    let decode_all = move || {
        for stretch in reader {
            let has_failed = stretch.is_err();
            if sender.send(stretch).is_err() || has_failed {
                break;
            }
        }
    };
    std::thread::Builder::new().spawn(decode_all).ok()?;
    Some(Box::new(receiver.into_iter()))
}
