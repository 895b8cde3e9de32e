//! Noticing a column that would be numbers but for a unit after each, like `40.6 mm`.

/// Longer text after a number is no unit.
const LONGEST_UNIT: usize = 8;

/// What the words of a column have in common.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) enum Units {
    #[default]
    NoWords,
    /// Each is a number and then this.
    Same(String),
    Other,
}

impl Units {
    pub(super) fn note(&mut self, word: &str) {
        if *self == Self::Other {
            return;
        }
        *self = match (&*self, unit_of(word)) {
            (Self::NoWords, Some(unit)) => Self::Same(unit.to_owned()),
            (Self::Same(known), Some(unit)) if known == unit => return,
            _ => Self::Other,
        };
    }
}

fn unit_of(word: &str) -> Option<&str> {
    let unsigned = word.trim_start_matches('-');
    let unit =
        unsigned.trim_start_matches(|letter: char| letter.is_ascii_digit() || ".,".contains(letter)).trim_start();
    let is_unit = unit.starts_with(|first: char| first.is_alphabetic() || first == '°') && unit.len() <= LONGEST_UNIT;
    (unsigned.starts_with(|first: char| first.is_ascii_digit()) && is_unit).then_some(unit)
}
