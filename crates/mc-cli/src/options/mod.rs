//! The groups of options that several commands share.

mod reading;
mod reporting;
mod solving;

pub(crate) use reading::{Reading, named};
pub(crate) use reporting::Reporting;
pub(crate) use solving::Solving;

/// Applies a builder's method if its option was given.
pub(crate) trait Maybe: Sized {
    fn maybe<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<T> Maybe for T {}
