//! The XML of a number, and of a cell that had none. Such a cell showed the style of its row, or else of its column,
//! and must now name that style to keep it.

use super::area::Place;
use super::xml::{Element, Parsed};
use crate::records::format_number;
use std::collections::BTreeMap;

/// For the first column of each run that has a style, its last column and that style. They count from 1.
#[derive(Default)]
pub(super) struct ColumnStyles(BTreeMap<usize, (usize, usize)>);

impl ColumnStyles {
    /// Adds those of a `cols` element.
    pub(super) fn add(&mut self, list: &Element<'_>) -> Parsed<()> {
        for run in list.children() {
            let run = run?;
            if let (Some(first), Some(last), Some(style)) =
                (whole(&run, "min")?, whole(&run, "max")?, whole(&run, "style")?)
            {
                self.0.insert(first, (last, style));
            }
        }
        Ok(())
    }

    fn of(&self, place: Place) -> Option<usize> {
        let number = place.column + 1;
        let (_, &(last, style)) = self.0.range(..=number).next_back()?;
        (number <= last).then_some(style)
    }
}

/// How the new cells of one row are written.
pub(super) struct NewCells<'a> {
    pub(super) prefix: &'a str,
    pub(super) row_style: Option<usize>,
}

impl<'a> NewCells<'a> {
    pub(super) fn in_row(row: &'a Element<'_>) -> Parsed<Self> {
        let row_style = if row.has_flag("customFormat")? { Some(whole(row, "s")?.unwrap_or(0)) } else { None };
        Ok(Self { prefix: row.prefix(), row_style })
    }

    pub(super) fn xml(&self, place: Place, number: f64, columns: &ColumnStyles) -> String {
        let prefix = self.prefix;
        let style = self.row_style.or(columns.of(place)).filter(|&style| style != 0);
        let style_attribute = style.map(|style| format!(r#" s="{style}""#)).unwrap_or_default();
        let (type_attribute, value) = number_in(prefix, number);
        format!(r#"<{prefix}c r="{place}"{style_attribute}{type_attribute}>{value}</{prefix}c>"#)
    }
}

/// The attribute that a cell needs to hold this number, and its content. A workbook has only errors for NaN and for
/// an infinity.
pub(super) fn number_in(prefix: &str, number: f64) -> (&'static str, String) {
    let mut text = String::new();
    if number.is_finite() {
        format_number(number, &mut text);
    } else {
        text += if number.is_nan() { "#N/A" } else { "#NUM!" };
    }
    let type_attribute = if number.is_finite() { "" } else { r#" t="e""# };
    (type_attribute, format!("<{prefix}v>{text}</{prefix}v>"))
}

fn whole(element: &Element<'_>, attribute: &str) -> Parsed<Option<usize>> {
    Ok(element.attribute(attribute)?.and_then(|text| text.trim().parse().ok()))
}
