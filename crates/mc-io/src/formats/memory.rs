//! A caller's frame or matrix, which is read as a file with the same contents would be.

use super::array::Numbers;
use super::format::{Format, Opened, Structure, Writer};
use crate::entries::LabelledEntries;
use crate::error::{Error, Result};
use crate::grid::{Document, Edits, FrameRecords, Grid, Outline, Records, Unread};
use crate::options::ReadOptions;
use crate::output::Output;
use crate::source::{Frame, InMemory, Location, Source};
use mc_linalg::Coordinates;
use std::sync::Arc;

pub(super) const FORMAT: Format = Format {
    endings: &[],
    is_text: false,
    has_sheets: false,
    recognises: |source| Ok(matches!(source.location, Location::Memory(_))),
    open,
    writer: Writer::None,
};

fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    let Source { name, location: Location::Memory(data), .. } = &source else {
        return Err(source.error("it is not in memory"));
    };
    let matrix = match data {
        InMemory::Frame(frame) => {
            let body = Box::new(Whole(frame.clone()));
            return Grid::of_frame(name, (frame, frame.rows), body, options).map(Opened::Grid);
        }
        InMemory::Dense(shape, cells) => dense(*shape, cells, options),
        InMemory::Sparse(shape, entries) => sparse(*shape, entries, options),
    };
    matrix.map_err(|cause| Error::new(name, cause))
}

fn dense((rows, columns): (usize, usize), cells: &[f64], options: &ReadOptions) -> Result<Opened, String> {
    let numbers = Numbers::new(options, columns, |number| number, 0)?;
    let coordinates = numbers.of_dense((rows, columns), |row, column| cells[row * columns + column])?;
    let entries = LabelledEntries::numbered((rows, columns), coordinates.into(), "from an array".to_owned());
    Ok(Opened::Matrix(entries, Structure { axes: Some(vec![rows, columns]), mirror: None }))
}

fn sparse(shape: (usize, usize), entries: &Coordinates, options: &ReadOptions) -> Result<Opened, String> {
    let numbers = Numbers::new(options, shape.1, |number| number, 0)?;
    let mut coordinates = Coordinates::new();
    coordinates.reserve(entries.len());
    entries.iter().try_for_each(|entry| numbers.add(entry, &mut coordinates))?;
    let entries = LabelledEntries::numbered(shape, coordinates.into(), "from a sparse matrix".to_owned());
    Ok(Opened::Matrix(entries, Structure::default()))
}

#[derive(Debug, Clone)]
struct Whole(Arc<Frame>);

impl Unread for Whole {
    fn likely_count(&self, _: &Outline) -> usize {
        self.0.rows
    }

    fn stream(self: Box<Self>) -> Box<dyn Records> {
        Box::new(FrameRecords::new(&self.0.headings, std::iter::once(Ok(self.0.clone()))))
    }

    fn keep(self: Box<Self>) -> Result<Arc<dyn Document>> {
        Ok(Arc::new(*self))
    }
}

impl Document for Whole {
    fn records(&self) -> Box<dyn Records + '_> {
        Box::new(self.clone()).stream()
    }

    fn write_edited(&self, output: &mut Output, _: &mut dyn Edits) -> Result<()> {
        Err(output.error("a frame has no format of its own; end the name as the wanted format's are"))
    }
}
