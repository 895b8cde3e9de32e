//! Telling ratings from measurements.

/// The finest scale that is recognised: whole percentages, from 0 to 100.
const MAX_LEVELS: usize = 101;
/// Values on this few levels are one scale of ratings, whatever their density. It admits half points from 0 to 10.
const RATING_LEVELS: usize = 21;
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
        let distinct = few_distinct(values)?;
        let (least, most) = (*distinct.first()?, *distinct.last()?);
        for count in distinct.len()..=MAX_LEVELS {
            let levels = Self { least, most, count };
            if distinct[1..].iter().all(|&value| levels.include(value)) {
                return Some(levels);
            }
        }
        None
    }

    fn include(self, value: f64) -> bool {
        let position = (value - self.least) / (self.most - self.least) * (self.count - 1) as f64;
        (position - position.round()).abs() < ROUNDING
    }
}

/// The distinct values in rising order, unless they are too many for any scale.
fn few_distinct(values: &[f64]) -> Option<Vec<f64>> {
    let mut distinct: Vec<f64> = Vec::new();
    for &value in values {
        let at = distinct.partition_point(|&known| known < value);
        if distinct.get(at) != Some(&value) {
            distinct.insert(at, value);
            if distinct.len() > MAX_LEVELS {
                return None;
            }
        }
    }
    Some(distinct)
}
