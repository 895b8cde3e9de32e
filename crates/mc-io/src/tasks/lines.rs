//! Lines of two ids and a number, in which a model answers.

use crate::error::Result;
use crate::formats::{TEXT, Writer, format_named_by};
use crate::grid::RowWriter;
use crate::output::Output;
use crate::records::Field;
use mc_model::Model;
use std::fmt::Write;

/// A score is single precision inside a model, so more significant digits than these would be noise.
const SCORE_DIGITS: usize = 6;
/// Scores of these sizes are written without an exponent.
const ORDINARY_SIZES: std::ops::Range<f64> = 1e-5..1e5;

/// What the number on each line is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Number {
    /// A value in the data's units, which is written exactly.
    Prediction,
    /// What a list is ordered by.
    Score,
}

impl Number {
    /// What this model gives for a cell.
    pub(super) fn of(model: &Model) -> Self {
        if model.is_for_lists() { Self::Score } else { Self::Prediction }
    }
}

pub(super) struct Lines<'a> {
    writer: Box<dyn RowWriter + 'a>,
    number: Number,
    verbatim_ids: bool,
    spelled: String,
}

impl<'a> Lines<'a> {
    /// Writes the header: the headings of the `ids`, the number's, and any `more`.
    pub(super) fn start(
        output: &'a mut Output,
        ids: [&str; 2],
        number: Number,
        more: Option<&str>,
        verbatim_ids: bool,
    ) -> Result<Self> {
        let mut writer = starter(output)?(output);
        let heading = if number == Number::Score { "score" } else { "prediction" };
        for heading in ids.into_iter().chain([heading]).chain(more) {
            writer.put(Field::Text(heading));
        }
        writer.end_row()?;
        Ok(Self { writer, number, verbatim_ids, spelled: String::new() })
    }

    /// Writes a line.
    pub(super) fn put(&mut self, ids: [&str; 2], number: f64, more: Option<f64>) -> Result<()> {
        for id in ids {
            self.writer.put(if self.verbatim_ids { Field::Text(id) } else { Field::Id(id) });
        }
        if self.number == Number::Prediction {
            self.writer.put(Field::Number(number));
        } else {
            spell_score(number, &mut self.spelled);
            if self.writer.has_types() {
                self.writer.put(Field::Number(self.spelled.parse().unwrap_or(number)));
            } else {
                self.writer.put(Field::Text(&self.spelled));
            }
        }
        if let Some(more) = more {
            self.writer.put(Field::Number(more));
        }
        self.writer.end_row()
    }

    pub(super) fn finish(self) -> Result<()> {
        self.writer.finish()
    }
}

type Starter = fn(&mut Output) -> Box<dyn RowWriter + '_>;

/// What starts the format that an output's name asks for. It is an error if that has no room for ids.
pub(super) fn starter(output: &Output) -> Result<Starter> {
    match format_named_by(output)?.unwrap_or(TEXT).writer {
        Writer::Cells { start, .. } => Ok(start),
        _ => {
            Err(output
                .error("this format cannot hold the ids of rows and columns; write .csv, .tsv, .xlsx or .parquet"))
        }
    }
}

/// Replaces `text` with the rounded score. Printing it as a whole number of its last decimal place is several times
/// as fast as printing a float, which would be much of the work of writing every row's list.
fn spell_score(score: f64, text: &mut String) {
    text.clear();
    // Writing to a string cannot fail.
    if !ORDINARY_SIZES.contains(&score.abs()) {
        _ = if score == 0.0 { write!(text, "0") } else { write!(text, "{score:.*e}", SCORE_DIGITS - 1) };
        return;
    }
    let fewest_units = 10_u64.pow(SCORE_DIGITS as u32 - 1) as f64;
    let mut decimals = 0;
    let mut units_in_one = 1_u64;
    while score.abs() * (units_in_one as f64) < fewest_units {
        decimals += 1;
        units_in_one *= 10;
    }
    let units = (score.abs() * units_in_one as f64).round() as u64;
    let sign = if score < 0.0 { "-" } else { "" };
    _ = write!(text, "{sign}{}.{:0decimals$}", units / units_in_one, units % units_in_one);
    text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_score_has_six_significant_digits_and_no_zeros_at_its_end() {
        let cases = [
            (0.123_456_789, "0.123457"),
            (-0.000_012_345_67, "-0.0000123457"),
            (0.999_999_9, "1"),
            (100.0, "100"),
            (2.5, "2.5"),
            (-0.0, "0"),
            (1.234_567_8e-9, "1.23457e-9"),
            (1_234_567.0, "1.23457e6"),
        ];
        let mut text = String::new();
        for (score, expected) in cases {
            spell_score(score, &mut text);
            assert_eq!(text, expected);
        }
    }
}
