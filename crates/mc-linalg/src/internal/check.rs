//! Range checks for settings. None lets NaN or an infinity through.

use crate::{Error, Result};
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
