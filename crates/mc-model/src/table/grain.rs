//! How finely a column's numbers are written, so that its fills can be rounded to look like them.

use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// A column with more distinct values than this has no levels. It admits half points from 0 to 10.
const MOST_LEVELS: usize = 21;
/// Levels repeat: there are this many values for each, and under the fewest values even that is chance.
const REPEATS: usize = 2;
const FEWEST_VALUES: usize = 5;
/// A higher power of ten is not exact as a float.
const MOST_DECIMALS: u8 = 22;
/// A computed value, such as 0.1 + 0.2, may miss its decimals by this share of its size.
const ROUNDING_ERROR: f64 = 4.0 * f64::EPSILON;
/// From this size on, every float is a whole number.
const ALL_WHOLE: f64 = 1.0 / f64::EPSILON;
/// Under this share of known cells, a matrix is taken for ratings, where one column's values show little.
const LEAST_DENSITY: f64 = 0.1;

/// The values that a column can hold.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Grain {
    /// Only these few, which need not be evenly spaced.
    Levels(Vec<f64>),
    /// Any with at most this many decimals.
    Decimals(u8),
    /// Any at all.
    Any,
}

impl Grain {
    /// The grain of each column of a matrix with these `(row, column, value)` entries, of which there are `count`.
    /// The columns of a sparse one all have the grain of all its values.
    pub fn of_columns(
        shape: (usize, usize),
        count: usize,
        entries: impl Iterator<Item = (usize, usize, f64)>,
    ) -> Vec<Self> {
        if !Self::differs_by_column(shape, count) {
            let mut all = Tally::default();
            entries.for_each(|(_, _, value)| all.note(value));
            return vec![all.grain(); shape.1];
        }
        let mut tallies = vec![Tally::default(); shape.1];
        entries.for_each(|(_, column, value)| tallies[column].note(value));
        tallies.into_iter().map(Tally::grain).collect()
    }

    /// Whether a matrix with this many entries is dense enough for each column to show a grain of its own.
    pub fn differs_by_column((rows, columns): (usize, usize), count: usize) -> bool {
        count as f64 >= LEAST_DENSITY * rows as f64 * columns as f64
    }

    /// Whether a fill that is not rounded would stand out: among levels, or among whole numbers.
    pub fn is_coarse(&self) -> bool {
        matches!(self, Self::Levels(_) | Self::Decimals(0))
    }

    /// The value of this grain that is nearest to `value`, among those in `range`. If none is, `value` itself.
    pub fn nearest(&self, value: f64, range: &RangeInclusive<f64>) -> f64 {
        let distance = |other: &f64| (other - value).abs();
        let nearest_of = |candidates: &[f64]| {
            let allowed = candidates.iter().copied().filter(|candidate| range.contains(candidate));
            allowed.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(value)
        };
        match self {
            Self::Levels(levels) => nearest_of(levels),
            Self::Decimals(decimals) => {
                let scale = scale_of(*decimals);
                let steps = (value * scale).round();
                if steps.abs() >= ALL_WHOLE {
                    return value;
                }
                // A neighbour is wanted where the nearest lies past a bound. Adding zero turns -0 into 0.
                nearest_of(&[steps, steps - 1.0, steps + 1.0].map(|steps| steps / scale + 0.0))
            }
            Self::Any => value,
        }
    }
}

/// Ten to this power. Unlike `powi`, the product is exact on every platform.
fn scale_of(decimals: u8) -> f64 {
    (0..decimals).fold(1.0, |scale, _| 10.0 * scale)
}

/// What has been seen of some values.
#[derive(Debug, Clone)]
struct Tally {
    count: usize,
    /// The distinct values and how often each came, until there are too many.
    levels: Vec<(f64, usize)>,
    /// The fewest decimals that write them all, and ten to that power.
    decimals: u8,
    scale: f64,
}

impl Default for Tally {
    fn default() -> Self {
        Self { count: 0, levels: Vec::new(), decimals: 0, scale: 1.0 }
    }
}

impl Tally {
    #[inline]
    fn note(&mut self, value: f64) {
        self.count += 1;
        if self.levels.len() <= MOST_LEVELS {
            match self.levels.iter_mut().find(|(level, _)| *level == value) {
                Some((_, times)) => *times += 1,
                None => self.levels.push((value, 1)),
            }
        }
        while self.decimals <= MOST_DECIMALS && !self.has_decimals_for(value) {
            self.decimals += 1;
            self.scale *= 10.0;
        }
    }

    #[inline]
    fn has_decimals_for(&self, value: f64) -> bool {
        let steps = value * self.scale;
        if steps.abs() >= ALL_WHOLE {
            return true;
        }
        let rounded = steps.round() / self.scale;
        // Data that was once kept in single precision has 7.400000095 for 7.4.
        (rounded - value).abs() <= ROUNDING_ERROR * value.abs() || f64::from(rounded as f32) == value
    }

    fn grain(self) -> Grain {
        let distinct = self.levels.len();
        // Many zeros beside a few measurements are not levels, so at least half of the distinct values must repeat.
        let repeated = self.levels.iter().filter(|(_, times)| *times > 1).count();
        let are_levels =
            distinct <= MOST_LEVELS && self.count >= FEWEST_VALUES.max(REPEATS * distinct) && 2 * repeated >= distinct;
        if are_levels {
            let mut levels: Vec<f64> = self.levels.into_iter().map(|(level, _)| level).collect();
            levels.sort_by(f64::total_cmp);
            Grain::Levels(levels)
        } else if self.count > 0 && self.decimals <= MOST_DECIMALS {
            Grain::Decimals(self.decimals)
        } else {
            Grain::Any
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ANYWHERE: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

    fn grain_of(values: &[f64]) -> Grain {
        let entries = values.iter().enumerate().map(|(row, &value)| (row, 0, value));
        Grain::of_columns((values.len(), 1), values.len(), entries).remove(0)
    }

    #[test]
    fn a_few_values_that_repeat_are_levels_though_they_are_uneven() {
        let grain = grain_of(&[28.0, 1.0, 3.0, 7.0, 7.0, 3.0, 1.0, 28.0]);
        assert_eq!([0.0, 4.9, 17.0, 18.0].map(|fill| grain.nearest(fill, &ANYWHERE)), [1.0, 3.0, 7.0, 28.0]);
    }

    #[test]
    fn many_zeros_beside_a_few_measurements_are_not_levels() {
        assert_eq!(grain_of(&[[0.0; 20].as_slice(), &[1.5, 2.25, 9.0]].concat()), Grain::Decimals(2));
    }

    #[test]
    fn decimals_are_those_of_the_finest_value() {
        assert_eq!(grain_of(&[3.0, 120.0, -7.0, 1e300]), Grain::Decimals(0));
        assert_eq!(grain_of(&[3.0, 0.1 + 0.2, f64::from(7.4_f32)]), Grain::Decimals(1));
        assert_eq!(grain_of(&[1.0, 1e-30]), Grain::Any);
        assert_eq!(Grain::Decimals(2).nearest(0.289_9, &ANYWHERE), 0.29);
    }

    #[test]
    fn rounding_stays_in_the_range() {
        assert_eq!(Grain::Decimals(0).nearest(4.6, &(0.0..=4.6)), 4.0);
        assert_eq!(Grain::Levels(vec![1.0, 7.0, 28.0]).nearest(20.0, &(0.0..=20.0)), 7.0);
        assert_eq!(Grain::Decimals(0).nearest(4.5, &(4.2..=4.8)), 4.5);
    }

    #[test]
    fn the_columns_of_sparse_ratings_share_one_scale() {
        let entries = (0..40).map(|index| (index, index, 0.5 * (index % 4) as f64));
        assert_eq!(Grain::of_columns((40, 40), 40, entries)[7], Grain::Levels(vec![0.0, 0.5, 1.0, 1.5]));
    }
}
