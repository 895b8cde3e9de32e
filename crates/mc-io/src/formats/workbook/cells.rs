//! A workbook's cells as values with a type.

use crate::records::{Time, Value};
use calamine::{DataRef, ExcelDateTime};

/// The day after the last that Excel can show, in the year 9999.
const END_OF_DAYS: f64 = 2_958_466.0;

/// `None` for an empty cell.
pub(super) fn value_of(data: &DataRef<'_>) -> Option<Value> {
    Some(match data {
        DataRef::Int(number) => Value::Number(*number as f64),
        DataRef::Float(number) => Value::Number(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Value::Text(text.clone()),
        DataRef::SharedString(text) => Value::Text((*text).to_owned()),
        DataRef::Bool(truth) => Value::Bool(*truth),
        DataRef::DateTime(time) if (0.0..END_OF_DAYS).contains(&time.as_f64()) => Value::Time(Box::new(time_of(time))),
        DataRef::DateTime(time) => Value::Number(time.as_f64()),
        DataRef::Error(error) => Value::Text(error.to_string()),
        DataRef::Empty => return None,
    })
}

fn time_of(time: &ExcelDateTime) -> Time {
    let days = time.as_f64();
    let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
    if time.is_duration() || days < 1.0 {
        let hours = 24 * days as u64 + u64::from(hour);
        return Time { days, format: "[hh]:mm:ss", text: format!("{hours:02}:{minute:02}:{second:02}") };
    }
    // A workbook may count from 1904, and the one that we write counts from 1900.
    let midnight =
        rust_xlsxwriter::ExcelDateTime::from_ymd(year, month, day).map_or(days.floor(), |date| date.to_excel());
    let days = midnight + days.fract();
    let date = format!("{year:04}-{month:02}-{day:02}");
    if days.fract() == 0.0 {
        Time { days, format: "yyyy-mm-dd", text: date }
    } else {
        Time { days, format: "yyyy-mm-dd hh:mm:ss", text: format!("{date} {hour:02}:{minute:02}:{second:02}") }
    }
}
