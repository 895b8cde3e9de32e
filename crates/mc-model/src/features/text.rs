//! The terms of a column of text: its labels, their parts, and a year among them.

use super::numbers;
use super::terms::{Indicators, Terms};
use crate::table::Category;
use std::collections::HashMap;
use std::ops::RangeInclusive;

/// What stands between the items of a list, as in `Action|Comedy`.
const LIST_MARKS: [char; 3] = ['|', ';', ','];
/// Four digits in this range are taken for a year, as in `Heat (1995)` or a date.
const YEARS: RangeInclusive<u32> = 1800..=2100;

/// The terms of a column. Only what recurs among the `warm` ids gets one.
pub(super) fn terms_of(category: &Category, warm: &[usize], in_detail: bool) -> Vec<Terms> {
    let labels = category.labels();
    // Gaps are a class after those of the labels.
    let classes: Vec<u32> = category.levels.iter().map(|level| level.unwrap_or(labels.len() as u32)).collect();
    let mut terms = Vec::new();
    let whole = Parts::of(labels, |_| false);
    terms.extend(Indicators::new(classes.clone(), &whole.of_class, warm).map(Terms::Indicators));

    let years: Vec<f64> = labels.iter().map(|label| year_in(label)).chain([f64::NAN]).collect();
    let with_a_year = warm.iter().filter(|&&id| !years[classes[id] as usize].is_nan()).count();
    if in_detail && 2 * with_a_year > warm.len() {
        let values: Vec<f64> = classes.iter().map(|&class| years[class as usize]).collect();
        terms.extend(numbers::terms_of(&values, warm, in_detail));
    }

    let items = Parts::of(labels, |letter| LIST_MARKS.contains(&letter));
    // Titles have commas too, but only the items of lists are fewer than the cells that they make up.
    let are_lists = items.has_several && items.distinct < whole.distinct;
    let parts = if are_lists { items } else { Parts::of(labels, |letter| !letter.is_alphanumeric()) };
    if parts.has_several {
        terms.extend(Indicators::new(classes, &parts.of_class, warm).map(Terms::Indicators));
    }
    terms
}

/// The last year in some text, or NaN.
fn year_in(text: &str) -> f64 {
    let four_digits = text.rsplit(|letter: char| !letter.is_ascii_digit()).filter(|run| run.len() == 4);
    four_digits.filter_map(|run| run.parse().ok()).find(|year| YEARS.contains(year)).map_or(f64::NAN, f64::from)
}

/// Labels cut into parts, which are numbered without regard to case or to a full stop at their end.
struct Parts {
    /// The distinct parts of each label, and last those of a gap, which has none.
    of_class: Vec<Vec<u32>>,
    distinct: usize,
    /// Whether some label has more than one.
    has_several: bool,
}

impl Parts {
    fn of(labels: &[String], is_between: fn(char) -> bool) -> Self {
        let mut numbers: HashMap<String, u32> = HashMap::new();
        let mut of_class = Vec::new();
        for label in labels {
            let mut own = Vec::new();
            for part in label.split(is_between).map(str::trim).filter(|part| !part.is_empty()) {
                let next = numbers.len() as u32;
                own.push(*numbers.entry(part.trim_end_matches('.').to_lowercase()).or_insert(next));
            }
            own.sort_unstable();
            own.dedup();
            of_class.push(own);
        }
        of_class.push(Vec::new());
        Self { has_several: of_class.iter().any(|own| own.len() > 1), distinct: numbers.len(), of_class }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_year_of_a_title_is_its_last() {
        assert_eq!(year_in("2001: A Space Odyssey (1968)"), 1968.0);
        assert_eq!(year_in("01-Jan-1995"), 1995.0);
    }

    #[test]
    fn a_longer_number_holds_no_year() {
        assert!(year_in("19951").is_nan());
    }
}
