//! Telling ratings from measurements.

const MAX_LEVELS: usize = 101;
/// Values on this few levels are one scale of ratings, whatever their density.
const RATING_LEVELS: usize = 21;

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
        let (least, most) = (*distinct.first()?, *distinct.last()?);
        let on_scale = |count: &usize| {
            let mut positions = distinct[1..].iter().map(|value| (value - least) / (most - least) * (count - 1) as f64);
            positions.all(|position| (position - position.round()).abs() < 1e-4)
        };
        (distinct.len()..=MAX_LEVELS).find(on_scale).map(|count| Self { least, most, count })
    }
}
