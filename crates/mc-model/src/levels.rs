//! Telling ratings from measurements.

/// The finest scale that is recognised: whole percentages, from 0 to 100.
const MAX_LEVELS: usize = 101;
/// Values on this few levels are one scale of ratings, whatever their density. It admits half points from 0 to 10.
pub(crate) const RATING_LEVELS: usize = 21;
/// A value may miss its level by this share of a step, since levels such as thirds are written rounded.
const ROUNDING: f64 = 1e-4;

/// The evenly spaced levels that all the values lie on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Levels {
    pub(crate) least: f64,
    pub(crate) most: f64,
    pub(crate) count: usize,
}

impl Levels {
    pub(crate) fn are_ratings(self) -> bool {
        (2..=RATING_LEVELS).contains(&self.count)
    }

    /// The coarsest such scale, if it has at most 101 levels. Not every level need occur.
    pub(crate) fn of(values: &[f64]) -> Option<Self> {
        let mut distinct = Distinct::default();
        // Ratings repeat a few values many times, and a small table of the latest spares most searches.
        let mut latest = [f64::NAN; 256];
        for &value in values {
            let slot = &mut latest[(value.to_bits() >> 48) as usize % 256];
            if *slot == value {
                continue;
            }
            *slot = value;
            distinct.insert(value);
            if distinct.are_too_many() {
                return None;
            }
        }
        distinct.levels()
    }

    fn include(self, value: f64) -> bool {
        let position = (value - self.least) / (self.most - self.least) * (self.count - 1) as f64;
        (position - position.round()).abs() < ROUNDING
    }
}

/// The distinct ones among some values, in rising order.
#[derive(Debug, Default)]
pub(crate) struct Distinct(Vec<f64>);

impl Distinct {
    pub(crate) fn insert(&mut self, value: f64) {
        let at = self.0.partition_point(|&known| known < value);
        if self.0.get(at) != Some(&value) {
            self.0.insert(at, value);
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    /// Whether they are more than any scale has.
    pub(crate) fn are_too_many(&self) -> bool {
        self.count() > MAX_LEVELS
    }

    /// The coarsest scale that they all lie on, if it has at most 101 levels.
    pub(crate) fn levels(&self) -> Option<Levels> {
        let (least, most) = (*self.0.first()?, *self.0.last()?);
        for count in self.count()..=MAX_LEVELS {
            let levels = Levels { least, most, count };
            if self.0[1..].iter().all(|&value| levels.include(value)) {
                return Some(levels);
            }
        }
        None
    }
}
