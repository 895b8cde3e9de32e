//! Telling the decimal mark from the numbers that show it.

use super::spelling::parse;
use crate::error::quoted;
use crate::options::{Decimal, Separator};
use crate::records::Field;

/// Once points lead by this many, only numbers with a comma are still looked at.
const SAFE_LEAD: usize = 100;

/// A number that can be read two ways, like `1,234`, and where it is.
#[derive(Debug, Clone)]
pub(crate) struct Doubt {
    pub(crate) line: usize,
    pub(crate) field: usize,
    text: String,
}

impl Doubt {
    /// What to ask the user.
    pub(crate) fn question(&self) -> String {
        let [point, comma] = [Decimal::Point, Decimal::Comma].map(|mark| parse(&self.text, mark).unwrap_or(f64::NAN));
        format!("{} is {point} with --decimal point and {comma} with --decimal comma; say which", quoted(&self.text))
    }
}

/// What some numbers say about their decimal mark. Only those that are spelled out say anything.
#[derive(Debug, Clone, Default)]
pub(crate) struct Marks {
    points: usize,
    commas: usize,
    /// The first number like `1.234`, and the first like `1,234`.
    doubtful_point: Option<Doubt>,
    doubtful_comma: Option<Doubt>,
}

impl Marks {
    pub(crate) fn note(&mut self, number: Field<'_>, line: usize, field: usize) {
        let spelling = number.spelling();
        // Unlike `contains`, this has no branch for each byte.
        let has_comma = spelling.iter().fold(false, |any, &byte| any | (byte == b','));
        if !has_comma && (self.points > self.commas + SAFE_LEAD || !spelling.contains(&b'.')) {
            return;
        }
        let text = number.text();
        let doubtful = if has_comma { &mut self.doubtful_comma } else { &mut self.doubtful_point };
        match (parse(&text, Decimal::Point), parse(&text, Decimal::Comma)) {
            (Some(_), Some(_)) if doubtful.is_none() => {
                *doubtful = Some(Doubt { line, field, text: text.into_owned() })
            }
            (Some(_), None) => self.points += 1,
            (None, Some(_)) => self.commas += 1,
            _ => {}
        }
    }

    pub(crate) fn merged(self, other: &Self) -> Self {
        Self {
            points: self.points + other.points,
            commas: self.commas + other.commas,
            doubtful_point: self.doubtful_point.or_else(|| other.doubtful_point.clone()),
            doubtful_comma: self.doubtful_comma.or_else(|| other.doubtful_comma.clone()),
        }
    }

    /// The mark that the numbers speak for, or `None` if none of them has one.
    pub(super) fn verdict(&self, separator: Option<Separator>) -> Result<Option<Decimal>, Doubt> {
        if self.points + self.commas > 0 {
            return Ok(Some(if self.commas > self.points { Decimal::Comma } else { Decimal::Point }));
        }
        match (&self.doubtful_comma, &self.doubtful_point) {
            (Some(doubt), _) => Err(doubt.clone()),
            // Where semicolons are the separator, a point is as likely to group thousands.
            (None, Some(doubt)) if separator == Some(Separator::Semicolon) => Err(doubt.clone()),
            (None, Some(_)) => Ok(Some(Decimal::Point)),
            (None, None) => Ok(None),
        }
    }
}
