//! Marking the values that formulas gave, and the cells whose formulas have given none yet.

use super::area::{Area, Place};
use super::markup::Formula;
use super::sheet::Sheet;
use crate::records::Value;
use std::collections::HashSet;

/// Clears the results that are 0 in each column where no formula has given another number, in a workbook that asks to
/// be computed on opening. That is how XlsxWriter, and pandas through it, store a formula that was never computed.
pub(super) fn clear_placeholders(sheet: &mut Sheet, formulas: &[Formula]) {
    let used = sheet.used_area();
    let results = || formulas.iter().flat_map(|formula| formula.results_within(&used));
    let mut computed_columns = HashSet::new();
    for place in results() {
        if matches!(sheet.get(place), Some(Value::Number(number)) if *number != 0.0) {
            computed_columns.insert(place.column);
        }
    }
    for place in results().filter(|place| !computed_columns.contains(&place.column)) {
        if sheet.get(place) == Some(&Value::Number(0.0)) {
            sheet.clear(place);
        }
    }
}

/// Marks the formulas' cells in the `used` area. Returns a warning if some formula has no result.
pub(super) fn mark(sheet: &mut Sheet, formulas: &[Formula], used: &Area) -> Option<String> {
    let uncomputed: Vec<Place> =
        formulas.iter().map(|formula| formula.place).filter(|&place| sheet.get(place).is_none()).collect();
    for place in formulas.iter().flat_map(|formula| formula.results_within(used)) {
        match sheet.get_mut(place) {
            None => sheet.set(place, Value::Blank),
            Some(Value::Blank | Value::Formula(_)) => {}
            Some(result) => *result = Value::Formula(Box::new(result.clone())),
        }
    }
    let first = uncomputed.first()?;
    Some(format!(
        "formulas with no stored result, which are neither fitted nor filled: {}, the first in {first}; \
         opening and saving the workbook in a spreadsheet computes them (in LibreOffice, press Ctrl+Shift+F9 first)",
        uncomputed.len()
    ))
}
