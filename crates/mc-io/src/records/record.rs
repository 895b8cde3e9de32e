//! One row of fields.

use super::field::{Field, Value};
use crate::source::Cells;
use std::borrow::Cow;
use std::ops::Range;

/// A line of text, or several if a quoted field has line breaks in it; or a row of a sheet or of a frame.
pub(crate) struct Record<'a> {
    /// Where it starts, from 1.
    pub(crate) line: usize,
    /// Whether its format shows that it is no data, as a sheet's formulas do for a row of sums.
    pub(crate) is_aside: bool,
    fields: Fields<'a>,
}

enum Fields<'a> {
    Delimited { bytes: &'a [u8], spans: &'a [Range<usize>] },
    Typed { values: &'a [(usize, Value)], columns: Range<usize> },
    Columns { columns: &'a [Cells], row: usize },
}

impl<'a> Record<'a> {
    #[inline]
    pub(crate) fn delimited(line: usize, bytes: &'a [u8], spans: &'a [Range<usize>]) -> Self {
        Self { line, is_aside: false, fields: Fields::Delimited { bytes, spans } }
    }

    /// A field for each of `columns`. `values` has those that are not empty, in the order of their columns.
    pub(crate) fn typed(line: usize, values: &'a [(usize, Value)], columns: Range<usize>) -> Self {
        Self { line, is_aside: false, fields: Fields::Typed { values, columns } }
    }

    /// One `row` of typed columns.
    #[inline]
    pub(crate) fn across(line: usize, columns: &'a [Cells], row: usize) -> Self {
        Self { line, is_aside: false, fields: Fields::Columns { columns, row } }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match &self.fields {
            Fields::Delimited { spans, .. } => spans.len(),
            Fields::Typed { columns, .. } => columns.len(),
            Fields::Columns { columns, .. } => columns.len(),
        }
    }

    /// One past the end is empty.
    #[inline]
    pub(crate) fn field(&self, index: usize) -> Field<'a> {
        match &self.fields {
            Fields::Delimited { bytes, spans } => {
                spans.get(index).map_or(Field::EMPTY, |span| Field::Raw(&bytes[span.clone()]))
            }
            Fields::Typed { .. } => self.value(index).map_or(Field::EMPTY, Value::as_field),
            Fields::Columns { columns, row } => columns.get(index).map_or(Field::EMPTY, |cells| cells.field(*row)),
        }
    }

    /// What a cell of a sheet holds, if it is not empty.
    #[inline]
    pub(crate) fn value(&self, index: usize) -> Option<&'a Value> {
        let Fields::Typed { values, columns } = &self.fields else { return None };
        let found = values.binary_search_by_key(&(columns.start + index), |(column, _)| *column);
        found.ok().map(|place| &values[place].1)
    }

    /// Where a delimited field is among bytes that were given whole, its quotes and spaces included.
    pub(crate) fn span(&self, index: usize) -> Option<Range<usize>> {
        match &self.fields {
            Fields::Delimited { spans, .. } => spans.get(index).cloned(),
            Fields::Typed { .. } | Fields::Columns { .. } => None,
        }
    }

    /// A delimited line as if it were one field.
    pub(crate) fn unsplit(&self) -> Option<Field<'a>> {
        let Fields::Delimited { bytes, spans } = &self.fields else { return None };
        Some(Field::Raw(&bytes[spans.first()?.start..spans.last()?.end]))
    }

    pub(crate) fn text(&self, index: usize) -> Cow<'a, str> {
        self.field(index).text()
    }

    /// Whether the fields from this one on are all empty.
    #[inline]
    pub(crate) fn empty_from(&self, first: usize) -> bool {
        (first..self.len()).all(|index| self.field(index).is_empty())
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.empty_from(0)
    }

    /// Whether it has this many fields, and nothing in any more.
    #[inline]
    pub(crate) fn fits(&self, width: usize) -> bool {
        self.len() >= width && self.empty_from(width)
    }

    #[inline]
    pub(crate) fn starts_with(&self, prefix: &str) -> bool {
        self.field(0).spelling().starts_with(prefix.as_bytes())
    }
}
