//! The entries of an array of numbers, wherever it is kept.

use crate::cells::{Cell, CellReader};
use crate::entries::BYTES_PER_ENTRY;
use crate::options::{ReadOptions, numbered_column};
use mc_linalg::Coordinates;
use mc_linalg::internal::ensure_memory;

/// How the numbers of a matrix are read.
pub(super) struct Numbers {
    cells: CellReader,
    /// What a message calls the first row, and the first column.
    first: usize,
}

impl Numbers {
    /// For a matrix of this many `columns`. `round` gives the nearest number that a cell can hold.
    pub(super) fn new(
        options: &ReadOptions,
        columns: usize,
        round: fn(f64) -> f64,
        first: usize,
    ) -> Result<Self, String> {
        let mut cells = CellReader::new(options);
        cells.place_markers(options, |option, name| numbered_column(option, name, columns))?;
        cells.round_markers(round);
        Ok(Self { cells, first })
    }

    /// The cells of a dense matrix that are no gaps.
    pub(super) fn of_dense(
        &self,
        (rows, columns): (usize, usize),
        cell: impl Fn(usize, usize) -> f64,
    ) -> Result<Coordinates, String> {
        ensure_memory(|| format!("a {rows} x {columns} array"), BYTES_PER_ENTRY * (rows * columns) as f64)
            .map_err(|error| error.to_string())?;
        let mut coordinates = Coordinates::new();
        coordinates.reserve(rows * columns);
        for row in 0..rows {
            for column in 0..columns {
                self.add((row, column, cell(row, column)), &mut coordinates)?;
            }
        }
        Ok(coordinates)
    }

    /// Adds a cell, unless it is a gap.
    #[inline]
    pub(super) fn add(&self, (row, column, number): (usize, usize, f64), to: &mut Coordinates) -> Result<(), String> {
        match self.cells.number(column, number) {
            Cell::Number(value) if value.is_finite() => to.push(row as u32, column as u32, value),
            Cell::Number(infinity) => return Err(self.not_finite(row, column, infinity)),
            Cell::Gap | Cell::Word => {}
        }
        Ok(())
    }

    #[cold]
    fn not_finite(&self, row: usize, column: usize, value: f64) -> String {
        let (row, column) = (row + self.first, column + self.first);
        format!("row {row}, column {column} holds {value}, but a number must be finite; make it NaN if it is a gap")
    }
}
