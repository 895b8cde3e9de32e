//! Percentages that are text, in a column of real numbers.
//!
//! A cell that shows 7.5% holds 0.075, but the text `7.5%` reads as 7.5. The column's numbers tell which is meant.

use super::area::Place;
use super::body::Body;
use super::sheet::Sheet;
use crate::cells::CellReader;
use crate::records::{Field, Value};
use std::collections::BTreeMap;

/// Halfway between the two readings, which differ by a factor of 100.
const HALFWAY_FACTOR: f64 = 10.0;

/// Turns such text into fractions where its column's numbers are nearer to those. Returns a warning for each column
/// that has both, since the reading is a guess either way.
pub(super) fn put_on_scale(sheet: &mut Sheet, body: &Body, reader: &CellReader) -> Vec<String> {
    let mut percentages: BTreeMap<usize, Vec<(Place, f64)>> = BTreeMap::new();
    for (place, field) in data(sheet, body) {
        if field.spelling().contains(&b'%')
            && let Some(percent) = reader.read_anywhere(field).number()
        {
            percentages.entry(place.column).or_default().push((place, percent));
        }
    }
    let mut numbers: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
    for (place, field) in data(sheet, body).filter(|(place, _)| percentages.contains_key(&place.column)) {
        if let Field::Number(number) = field {
            numbers.entry(place.column).or_default().push(number);
        }
    }

    let mut warnings = Vec::new();
    for (column, numbers) in numbers {
        let cells = &percentages[&column];
        let percents = cells.iter().map(|&(_, percent)| percent).collect();
        let (Some(of_numbers), Some(of_percents)) = (usual_size(numbers), usual_size(percents)) else { continue };
        let (first, percent) = cells[0];
        let mut read_as = percent;
        if HALFWAY_FACTOR * of_numbers < of_percents {
            read_as = fraction(percent);
            for &(place, percent) in cells {
                set_number(sheet, place, fraction(percent));
            }
        }
        warnings.push(format!(
            "percentages that are text among numbers: {}, the first in {first}, where {percent}% was read as \
             {read_as} to suit its column; if that is wrong, type them as numbers",
            cells.len()
        ));
    }
    warnings
}

fn data<'a>(sheet: &'a Sheet, body: &Body) -> impl Iterator<Item = (Place, Field<'a>)> {
    let cells = sheet.cells().filter(|(place, _)| body.rows.contains(&place.row) && !sheet.is_aside(place.row));
    cells.map(|(place, value)| (place, value.as_field()))
}

/// The median size of the numbers that are not 0, which is the same on either scale.
fn usual_size(mut numbers: Vec<f64>) -> Option<f64> {
    numbers.retain(|&number| number != 0.0);
    numbers.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    numbers.get(numbers.len() / 2).map(|median| median.abs())
}

/// Moves the decimal point, since a division would make 0.07 percent into 0.0007000000000000001.
fn fraction(percent: f64) -> f64 {
    format!("{percent}e-2").parse().unwrap_or(percent)
}

/// A formula's result stays one.
fn set_number(sheet: &mut Sheet, place: Place, number: f64) {
    match sheet.get_mut(place) {
        Some(Value::Formula(result)) => **result = Value::Number(number),
        _ => sheet.set(place, Value::Number(number)),
    }
}
