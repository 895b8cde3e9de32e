//! Numbers as people and spreadsheets write them.

use crate::options::Decimal;
use crate::records::format_number;
use unicode_normalization::UnicodeNormalization;

/// Signs that may stand before or after a number without changing it.
const UNITS: [char; 6] = ['$', '€', '£', '¥', '₹', '%'];
/// What may group thousands, besides the point or the comma.
const GROUP_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// How a column writes its numbers.
#[derive(Debug, Clone, Default)]
pub(crate) struct Style {
    pub(crate) decimal_comma: bool,
    /// What stands before and after the digits, such as a currency's sign.
    before: String,
    after: String,
}

impl Style {
    /// With the units of the number in `text`.
    pub(crate) fn like(text: &str) -> Self {
        let unsigned = text.trim_start_matches(['-', '−', '+', '(']).trim_end_matches(')');
        let from_digits = unsigned.trim_start_matches(is_unit);
        let digits = from_digits.trim_end_matches(is_unit);
        Self {
            decimal_comma: false,
            before: unsigned[..unsigned.len() - from_digits.len()].to_owned(),
            after: from_digits[digits.len()..].to_owned(),
        }
    }

    /// Replaces `text` with this number.
    pub(crate) fn spell(&self, number: f64, text: &mut String) {
        format_number(number, text);
        if self.decimal_comma {
            *text = text.replace('.', ",");
        }
        let after_sign = usize::from(number < 0.0);
        text.insert_str(after_sign, &self.before);
        text.push_str(&self.after);
    }
}

fn is_unit(letter: char) -> bool {
    UNITS.contains(&letter) || letter.is_whitespace()
}

/// Whether a number is spelled as codes are, like `007`. With two digits it may be a month or an hour.
#[inline]
pub(crate) fn has_zero_in_front(spelling: &[u8]) -> bool {
    matches!(spelling.trim_ascii(), [b'0', b'0'..=b'9', _, ..] | [b'"', b'0', b'0'..=b'9', _, _, ..])
}

/// A number that may be grouped in thousands, have a unit, or be negative by brackets or a minus after it.
pub(super) fn parse(text: &str, decimal: Decimal) -> Option<f64> {
    if let (Decimal::Point, Ok(number)) = (decimal, text.parse::<f64>()) {
        return Some(number).filter(|number| !number.is_nan());
    }
    let has_wide_digits = text.contains(|letter| ('０'..='９').contains(&letter));
    if has_wide_digits {
        return parse(&text.nfkc().collect::<String>(), decimal);
    }
    let in_brackets = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    let owed = in_brackets.or(text.strip_suffix('-'));
    let signed = owed.unwrap_or(text).trim_matches(is_unit);
    let negated = signed.strip_prefix(['-', '−']).filter(|_| owed.is_none());
    let unsigned = negated.or(signed.strip_prefix('+')).unwrap_or(signed);

    let size = parse_size(unsigned.trim_start_matches(is_unit), decimal)?;
    Some(if owed.is_some() || negated.is_some() { -size } else { size })
}

/// A number without a sign or a unit.
fn parse_size(text: &str, decimal: Decimal) -> Option<f64> {
    if text == "∞" {
        return Some(f64::INFINITY);
    }
    let (mark, group_mark) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let is_group_mark = |letter: char| letter == group_mark || GROUP_MARKS.contains(&letter);
    let (whole, fraction) = text.split_once(mark).map_or((text, None), |(whole, fraction)| (whole, Some(fraction)));
    if whole.contains(is_group_mark) && !is_in_thousands(whole.split(is_group_mark)) {
        return None;
    }
    let mut plain = whole.replace(is_group_mark, "");
    if let Some(fraction) = fraction {
        plain.extend([".", fraction]);
    }
    if plain.starts_with(['-', '+']) {
        return None;
    }
    plain.parse().ok().filter(|size: &f64| !size.is_nan())
}

fn is_in_thousands<'a>(mut groups: impl Iterator<Item = &'a str>) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let is_leading = |group: &str| (1..=3).contains(&group.len()) && is_digits(group) && !group.starts_with('0');
    groups.next().is_some_and(is_leading) && groups.all(|group| group.len() == 3 && is_digits(group))
}
