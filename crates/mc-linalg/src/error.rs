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

/// Range checks for settings. None lets NaN or an infinity through.
pub mod check {
    use super::{Error, Result};
    use std::fmt::Debug;

    /// Accepts `value` if `holds`. `expected` ends the sentence "it must be ...".
    pub fn that<T: Debug>(name: &'static str, value: T, holds: bool, expected: impl Into<String>) -> Result<T> {
        if holds {
            return Ok(value);
        }
        Err(Error::Setting { name, value: format!("{value:?}"), expected: expected.into() })
    }

    /// Accepts a finite number above `bound`.
    pub fn above(name: &'static str, value: f64, bound: f64) -> Result<f64> {
        that(name, value, value.is_finite() && value > bound, format!("a finite number above {bound}"))
    }

    /// Accepts a finite number that is `bound` or more.
    pub fn at_least(name: &'static str, value: f64, bound: f64) -> Result<f64> {
        that(name, value, value.is_finite() && value >= bound, format!("a finite number, {bound} or more"))
    }

    /// Accepts a number strictly between 0 and 1.
    pub fn fraction(name: &'static str, value: f64) -> Result<f64> {
        that(name, value, value > 0.0 && value < 1.0, "above 0 and below 1")
    }

    /// Accepts a rank that a matrix of this shape can have.
    pub fn rank(name: &'static str, value: usize, (rows, columns): (usize, usize)) -> Result<usize> {
        let most = rows.min(columns);
        that(name, value, value <= most, format!("at most {most} for a {rows} x {columns} matrix"))
    }

    /// The choice that prints as `value`.
    pub fn one_of<T: Copy + ToString>(name: &'static str, value: &str, choices: &[T]) -> Result<T> {
        choices.iter().copied().find(|choice| choice.to_string() == value).ok_or_else(|| {
            let names: Vec<String> = choices.iter().map(T::to_string).collect();
            Error::Setting { name, value: format!("{value:?}"), expected: format!("one of {}", names.join(", ")) }
        })
    }

    /// Accepts a size or shape that equals `expected`.
    pub fn equal<T: Debug + PartialEq>(name: &'static str, value: T, expected: T) -> Result<T> {
        let holds = value == expected;
        that(name, value, holds, format!("{expected:?}"))
    }
}
