//! The XML of a value, and of a cell that had none. Such a cell showed the style of its row, or else of its column,
//! and must now name that style to keep it.

use super::area::Place;
use super::xml::{Element, Parsed};
use crate::records::{Field, Value, format_number};
use quick_xml::escape::partial_escape;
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

    pub(super) fn xml(&self, place: Place, value: &Value, columns: &ColumnStyles) -> String {
        let prefix = self.prefix;
        let style = self.row_style.or(columns.of(place)).filter(|&style| style != 0);
        let style_attribute = style.map(|style| format!(r#" s="{style}""#)).unwrap_or_default();
        let (type_attribute, content) = value_in(prefix, value);
        format!(r#"<{prefix}c r="{place}"{style_attribute}{type_attribute}>{content}</{prefix}c>"#)
    }
}

/// The attribute that a cell needs to hold this value, and its content. Text stays text, though it may look like a
/// number or a formula. It stands in the cell itself, so that the workbook's shared strings stay as they are.
pub(super) fn value_in(prefix: &str, value: &Value) -> (&'static str, String) {
    match value.as_field() {
        Field::Number(number) => number_in(prefix, number),
        Field::Bool(truth) => (r#" t="b""#, format!("<{prefix}v>{}</{prefix}v>", u8::from(truth))),
        other => {
            let text = escaped(&other.text());
            (r#" t="inlineStr""#, format!("<{prefix}is><{prefix}t>{text}</{prefix}t></{prefix}is>"))
        }
    }
}

/// Text as a workbook holds it. A letter that XML forbids is written as `_x0001_`, and so is the underscore of text
/// that already reads like that.
fn escaped(text: &str) -> String {
    let mut spelled = String::new();
    for (position, letter) in text.char_indices() {
        let is_forbidden = (letter < ' ' && letter != '\t') || matches!(letter, '\u{fffe}' | '\u{ffff}');
        let starts_an_escape = matches!(text.as_bytes()[position..], [b'_', b'x', _, _, _, _, b'_', ..]);
        if is_forbidden || starts_an_escape {
            spelled += &format!("_x{:04X}_", u32::from(letter));
        } else {
            spelled.push(letter);
        }
    }
    partial_escape(spelled).into_owned()
}

/// A workbook has only errors for NaN and for an infinity.
fn number_in(prefix: &str, number: f64) -> (&'static str, String) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_xml_or_a_spreadsheet_would_misread_is_escaped() {
        assert_eq!(escaped("a<b & \u{1}é _x0041_ _x"), "a&lt;b &amp; _x0001_é _x005F_x0041_ _x");
    }
}
