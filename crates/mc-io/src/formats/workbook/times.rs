//! Dates, times of day and durations, which a workbook stores as a count of days.

use crate::records::Time;
use calamine::{ExcelDateTime, ExcelDateTimeType};

/// The day after the last that Excel can show, in the year 9999.
const END_OF_DAYS: f64 = 2_958_466.0;
/// The first day of 1904, counted from 1900.
const START_OF_1904: f64 = 1462.0;
const SECONDS_PER_DAY: u64 = 24 * 60 * 60;
const MILLISECONDS: u64 = 1000;
/// Times that are made by adding an hour again and again drift off the second: by about 0.02 s in 100,000 rows. One
/// that is further off than this many seconds is meant to be.
const MOST_DRIFT: f64 = 0.09;

/// Whether a spreadsheet can show this count as a time.
pub(super) fn is_a_time(time: &ExcelDateTime) -> bool {
    (0.0..END_OF_DAYS).contains(&time.as_f64())
}

/// Whether a column's times have fractions of a second: one is too far off the second to have drifted, or rounding to
/// the second would make two of them the same.
pub(super) fn has_fractions(times: impl Iterator<Item = ExcelDateTime>) -> bool {
    let mut milliseconds = Vec::new();
    for time in times {
        if is_between_seconds(&time) {
            return true;
        }
        milliseconds.push((time.as_f64() * (SECONDS_PER_DAY * MILLISECONDS) as f64).round() as u64);
    }
    milliseconds.sort_unstable();
    milliseconds.dedup();
    let second = |milliseconds: u64| (milliseconds + MILLISECONDS / 2) / MILLISECONDS;
    milliseconds.windows(2).any(|pair| second(pair[0]) == second(pair[1]))
}

fn is_between_seconds(time: &ExcelDateTime) -> bool {
    let seconds = time.as_f64() * SECONDS_PER_DAY as f64;
    (seconds - seconds.round()).abs() > MOST_DRIFT
}

/// How the times of one column are read.
pub(super) struct Clock {
    pub(super) counts_from_1904: bool,
    /// Whether they are rounded to the millisecond, and not to the second.
    pub(super) has_fractions: bool,
}

impl Clock {
    pub(super) fn read(&self, time: &ExcelDateTime) -> Time {
        // Rounding comes first, so that a moment before midnight gets the next day's date as well as its hour.
        let ticks_per_second = if self.has_fractions { MILLISECONDS } else { 1 };
        let ticks_per_day = SECONDS_PER_DAY * ticks_per_second;
        let ticks = (time.as_f64() * ticks_per_day as f64).round() as u64;
        let days = ticks as f64 / ticks_per_day as f64;
        let seconds = ticks / ticks_per_second;
        let hours = seconds / 3600;
        let mut minutes_and_seconds = format!("{:02}:{:02}", seconds / 60 % 60, seconds % 60);
        if self.has_fractions {
            minutes_and_seconds += &format!(".{:03}", ticks % MILLISECONDS);
        }
        if time.is_duration() || time.as_f64() < 1.0 {
            return Time { days, format: "[hh]:mm:ss", text: format!("{hours:02}:{minutes_and_seconds}") };
        }

        let midnight = ExcelDateTime::new(days.floor(), ExcelDateTimeType::DateTime, self.counts_from_1904);
        let (year, month, day, ..) = midnight.to_ymd_hms_milli();
        let date = format!("{year:04}-{month:02}-{day:02}");
        let days = if self.counts_from_1904 { days + START_OF_1904 } else { days };
        if ticks.is_multiple_of(ticks_per_day) {
            return Time { days, format: "yyyy-mm-dd", text: date };
        }
        Time { days, format: "yyyy-mm-dd hh:mm:ss", text: format!("{date} {:02}:{minutes_and_seconds}", hours % 24) }
    }
}
