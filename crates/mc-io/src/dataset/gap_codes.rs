//! Finding numbers that seem to stand for "no answer", such as 99 among answers from 1 to 5.

/// How many distinct values are kept at each end of a column. A few may be codes, and the rest show the usual step.
const KEPT: usize = 8;
/// Surveys use up to this many codes side by side, such as 97, 98 and 99.
const MOST_CODES: usize = 4;
/// A code lies at least this many of the column's largest steps from the next value.
const FAR_STEPS: f64 = 2.0;
/// A code that is near the other values, as their range goes, lies at least this many steps from them.
const VERY_FAR_STEPS: f64 = 4.0;
/// A code is beyond doubt if it lies this many times the other values' range away from them.
const PLAIN_RANGES: f64 = 3.0;
/// A level of a scale, and not of a count's thin tail, has at least one in this many of the values.
const RAREST_LEVEL: usize = 25;
/// In a column of fewer values than this, chance alone often leaves one of them far from the others.
const FEWEST_TELLING: usize = 30;
/// A value that occurs this often, all alone at one end, did not get there by chance.
const OFTEN: usize = 3;
/// A zero that occurs less than once in this many values is a slip, and not the file's way of marking gaps.
const RAREST_ZERO: usize = 500;
/// The only codes that are not whole.
const NINES_WITH_DECIMALS: [f32; 5] = [99.9, 99.99, 999.9, 999.99, 9999.9];
/// Codes that come from the limits of machines' integers.
const LIMITS: [f64; 6] = [255.0, 32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0];
/// Programs mark gaps with numbers above this size, such as 1e20 or the largest float, among values that are
/// smaller by this factor.
const HUGE: f64 = 1e20;
const HUGE_FACTOR: f64 = 1e6;

/// A value that looks like a code for a gap.
#[derive(Debug, Clone, Copy)]
pub(super) struct Suspect {
    pub(super) value: f64,
    /// Whether its column alone is enough to go by.
    pub(super) is_plain: bool,
}

/// The lowest and the highest distinct values of a column.
#[derive(Debug, Clone, Default)]
pub(super) struct Ends {
    lowest: End,
    /// These are negated, so that both ends are handled alike.
    highest: End,
    count: usize,
}

/// The lowest values in order, each with its count.
#[derive(Debug, Clone, Default)]
struct End(Vec<(f64, usize)>);

impl End {
    #[inline]
    fn note(&mut self, value: f64) {
        if self.0.len() == KEPT && value > self.0[KEPT - 1].0 {
            return;
        }
        let place = self.0.iter().filter(|(kept, _)| *kept < value).count();
        match self.0.get_mut(place) {
            Some((kept, count)) if *kept == value => *count += 1,
            _ => {
                self.0.truncate(KEPT - 1);
                self.0.insert(place, (value, 1));
            }
        }
    }
}

impl Ends {
    #[inline]
    pub(super) fn note(&mut self, value: f64) {
        self.lowest.note(value);
        self.highest.note(-value);
        self.count += 1;
    }

    /// How many values there were.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Whether the column has several values, and they are all the same.
    pub(super) fn is_constant(&self) -> bool {
        matches!(self.lowest.0[..], [(_, 2..)])
    }

    /// The values that look like codes for a gap.
    pub(super) fn codes(&self) -> Vec<Suspect> {
        let low = codes_at(&self.lowest, &self.highest, 1.0, self.count);
        let high = codes_at(&self.highest, &self.lowest, -1.0, self.count);
        [low, high].concat()
    }
}

/// The codes at one end of a column of `total` values. `sign` turns that end's values into the column's.
fn codes_at(end: &End, other_end: &End, sign: f64, total: usize) -> Vec<Suspect> {
    // Codes at the other end must not pass for part of the column's range.
    let is_long_code = |value: f64| is_spelled_as_code(value) && !(-1.0..=9.0).contains(&value);
    let ordinary = other_end.0.iter().find(|(value, _)| !is_long_code(-sign * value)).or(other_end.0.first());
    let Some(far_edge) = ordinary.map(|(value, _)| -value) else { return Vec::new() };
    let within = end.0.iter().take_while(|(value, _)| *value <= far_edge).count();

    for count in (1..within.min(MOST_CODES + 1)).rev() {
        let (outer, inner) = end.0[..within].split_at(count);
        let values: Vec<f64> = outer.iter().map(|(value, _)| sign * value + 0.0).collect();
        let outlier = Outlier {
            values: &values,
            total,
            occurrences: outer.iter().map(|(_, occurrences)| occurrences).sum(),
            distance: inner[0].0 - outer[count - 1].0,
            next: (sign * inner[0].0, inner[0].1),
            range: far_edge - inner[0].0,
            largest_step: inner.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(0.0, f64::max),
            other_levels: inner.len(),
        };
        if outlier.is_code() {
            let is_plain = total >= FEWEST_TELLING || outlier.is_plain();
            return values.iter().map(|&value| Suspect { value, is_plain }).collect();
        }
    }
    Vec::new()
}

/// The outermost values of a column, and how they stand to the others.
struct Outlier<'a> {
    values: &'a [f64],
    /// How often they occur, among how many.
    occurrences: usize,
    total: usize,
    /// How far the next value is, and that value with its count.
    distance: f64,
    next: (f64, usize),
    /// The range of the other values, the largest step between the nearest of them, and how many of them were kept.
    range: f64,
    largest_step: f64,
    other_levels: usize,
}

impl Outlier<'_> {
    fn is_code(&self) -> bool {
        let all = |test: fn(f64) -> bool| self.values.iter().all(|&value| test(value));
        if all(|value| value.abs() >= HUGE) {
            return self.range > 0.0 && self.distance > HUGE_FACTOR * self.range;
        }
        match *self.values {
            [0.0] => self.is_far_zero(),
            _ if all(is_spelled_as_code) => self.is_far_code(),
            [value] => value.fract() == 0.0 && self.is_far_spike(),
            _ => false,
        }
    }

    /// Zero is the exception: values that are far from it are just values with a level.
    fn is_plain(&self) -> bool {
        let is_far = self.distance >= PLAIN_RANGES * self.range && self.values != [0.0];
        is_far || (self.breaks_the_sign() && self.values != [-1.0])
    }

    fn is_isolated(&self) -> bool {
        self.distance >= FAR_STEPS * self.largest_step
    }

    /// Whether these are the only negative values.
    fn breaks_the_sign(&self) -> bool {
        self.values.iter().all(|&value| value < 0.0) && self.next.0 >= 0.0
    }

    /// Zero is often a true amount, so it must be at least a quarter of the others' range away from them.
    fn is_far_zero(&self) -> bool {
        let is_repeated_and_apart = self.occurrences > 1 && self.distance > self.largest_step;
        let is_a_slip = self.occurrences * RAREST_ZERO < self.total;
        !is_a_slip
            && self.other_levels > OFTEN
            && 4.0 * self.distance >= self.range
            && (self.is_isolated() || is_repeated_and_apart)
    }

    fn is_far_code(&self) -> bool {
        let is_one_digit = self.values.iter().all(|value| value.abs() < 10.0);
        let is_spike =
            self.occurrences >= OFTEN * self.values.len() && self.distance >= VERY_FAR_STEPS * self.largest_step;
        let is_far = is_spike || (self.is_isolated() && 2.0 * self.distance >= self.range);
        if !is_one_digit {
            return is_far || (self.breaks_the_sign() && self.distance > self.largest_step);
        }
        // Counts and measurements reach one digit by chance, so the others must be levels that repeat.
        let has_usual_code = self.values.iter().any(|&value| value.abs() == 9.0 || value == -1.0);
        let is_among_levels = self.occurrences > 1 && self.next.1 > 1 && RAREST_LEVEL * self.next.1 >= self.total;
        has_usual_code && self.other_levels > 1 && is_far && (is_among_levels || self.breaks_the_sign())
    }

    /// Any whole number may be a code, if it is repeated and is a whole range away or has a sign of its own.
    fn is_far_spike(&self) -> bool {
        let is_far = self.distance >= self.range || self.breaks_the_sign();
        self.occurrences >= OFTEN && self.other_levels > OFTEN && self.is_isolated() && is_far
    }
}

/// Whether a number is written as codes usually are: -1, 99, -999.9, 997, 88, -200 or a machine's limit.
pub(crate) fn is_spelled_as_code(value: f64) -> bool {
    if value.fract() != 0.0 {
        // A narrow float holds -999.9 as -999.900024.
        return NINES_WITH_DECIMALS.contains(&(value.abs() as f32));
    }
    let digits = value.abs().to_string();
    let (leading, last) = digits.split_at(digits.len() - 1);
    let leads_with = |digit: &str| leading.trim_start_matches(digit).is_empty();
    let is_nines = ["7", "8", "9"].contains(&last) && leads_with("9");
    let is_one_digit_repeated = ["7", "8"].contains(&last) && leads_with(last);
    let is_round_and_negative = value < 0.0 && value % 100.0 == 0.0;
    is_nines || is_one_digit_repeated || is_round_and_negative || value == -1.0 || LIMITS.contains(&value.abs())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(values: &[f64]) -> Vec<f64> {
        let mut ends = Ends::default();
        values.iter().for_each(|&value| ends.note(value));
        ends.codes().iter().map(|suspect| suspect.value).collect()
    }

    const NONE: [f64; 0] = [];
    const ANSWERS: [f64; 10] = [1.0, 2.0, 3.0, 4.0, 5.0, 1.0, 2.0, 3.0, 4.0, 5.0];
    const AMOUNTS: [f64; 10] = [2.0, 31.0, 55.5, 90.0, 140.0, 230.0, 300.0, 480.0, 900.0, 1479.0];

    #[test]
    fn usual_codes_are_found_among_answers() {
        for code in [99.0, -9.0, -1.0, -200.0, -999.0, 999.9, 88.0, 255.0, 1e30] {
            assert_eq!(codes(&[&ANSWERS[..], &[code]].concat()), [code]);
        }
        assert_eq!(codes(&[&ANSWERS[..], &[9.0, 9.0]].concat()), [9.0]);
        assert_eq!(codes(&[&ANSWERS[..], &[98.0, 99.0, -999.0]].concat()), [-999.0, 99.0, 98.0]);
        assert_eq!(codes(&[&ANSWERS[..], &[42.0; 3]].concat()), [42.0]);
    }

    #[test]
    fn a_negative_code_is_found_among_amounts_of_a_wider_range() {
        assert_eq!(codes(&[&AMOUNTS[..], &[-200.0]].concat()), [-200.0]);
    }

    #[test]
    fn zero_is_a_code_only_far_from_the_other_values() {
        assert_eq!(codes(&[0.0, 24.8, 25.9, 27.4, 30.5, 33.1, 40.2]), [0.0]);
        assert_eq!(codes(&[&AMOUNTS[..], &[0.0; 9]].concat()), NONE);
        assert_eq!(codes(&[&ANSWERS[..], &[0.0; 9]].concat()), NONE);
    }

    #[test]
    fn a_scale_that_reaches_a_codes_value_has_no_code() {
        for (low, high) in [(1, 9), (0, 99), (-1, 1), (-9, 9), (0, 255), (0, 1)] {
            let scale: Vec<f64> = (low..=high).chain(low..=high).chain(low..=high).map(f64::from).collect();
            assert_eq!(codes(&scale), NONE, "{low} to {high}");
        }
        assert_eq!(codes(&[-1.0, 1.0, -1.0, 1.0, -1.0]), NONE);
    }
}
