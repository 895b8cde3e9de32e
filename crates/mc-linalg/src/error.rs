//! What can be wrong with data or settings.

/// The result of anything that checks its input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input or settings. Rows, columns and positions count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is outside its range.
    #[error("{name} is {value}, but must be {expected}")]
    Setting {
        /// The setting's name.
        name: &'static str,
        /// What was given.
        value: String,
        /// What would be accepted.
        expected: String,
    },
    /// An entry lies outside the matrix.
    #[error("entry ({row}, {column}) is outside a {} x {} matrix", shape.0, shape.1)]
    OutOfBounds {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
        /// The matrix's rows and columns.
        shape: (usize, usize),
    },
    /// An entry is NaN or infinite.
    #[error("entry ({row}, {column}) is {value}, but must be finite")]
    NotFinite {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
        /// What it holds.
        value: f64,
    },
    /// One cell was given twice.
    #[error("entry ({row}, {column}) is given twice, at positions {} and {}", positions.0, positions.1)]
    Duplicate {
        /// The cell's row.
        row: usize,
        /// The cell's column.
        column: usize,
        /// Where it first and next appears in the input.
        positions: (usize, usize),
    },
    /// There is nothing to fit.
    #[error("the matrix has no observed entries")]
    NoEntries,
    /// The work would not fit in memory.
    #[error("{what} needs {:.1} GB of memory, and this machine has {:.1} GB", needed / 1e9, available / 1e9)]
    Memory {
        /// The work that was refused.
        what: String,
        /// Bytes that it needs.
        needed: f64,
        /// Bytes that there are.
        available: f64,
    },
    /// A dense factorisation failed, which finite input of ordinary size does not cause.
    #[error("{0} failed: its matrix is not finite, or too badly conditioned")]
    Factorisation(&'static str),
}
