//! What the values of entries mean for lists.

use crate::levels::{Levels, RATING_LEVELS};
use mc_linalg::internal::check;
use mc_linalg::{Error, Observed, Result};
use serde::{Deserialize, Serialize};

/// Of more values than this, an even sample is looked at.
const MOST_LOOKED_AT: usize = 1 << 16;
/// The share of the values at each end that is passed over, so that a stray one decides nothing.
const STRAY: f64 = 0.05;
/// Counts may have this share of negative values, such as returns.
const FEW: f64 = 0.005;
/// Counts reach this many times as far above their median as below it. An exponential distribution has 3.6.
const LONG_TAIL: f64 = 3.0;
/// Values with more distinct ones than a scale of ratings has are counts if even the largest reaches this many times as
/// far.
const FAR_OUT: f64 = 10.0;
/// A matrix with this share of its cells has no gaps to speak of.
const FULL: f64 = 0.99;
/// The top of a scale of ratings has at least this share of the values. Small counts thin out before they end.
const LEAST_AT_TOP: f64 = 0.02;

/// What the values of entries mean for lists. It parses from and prints as its [`name`](Self::name).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Feedback {
    /// Nothing: each entry is a click.
    Clicks,
    /// How often, or how long. Any amount above 0 is one click.
    Counts,
    /// How much the row liked the column. Each entry is a click too.
    Ratings,
}

impl Feedback {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Clicks, Self::Counts, Self::Ratings];

    /// Its name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Clicks => "clicks",
            Self::Counts => "counts",
            Self::Ratings => "ratings",
        }
    }

    /// What these values look like. In a matrix without gaps, zeros are taken to stand for them.
    ///
    /// | Values | Are |
    /// |---|---|
    /// | All equal, or on no scale and the same within each column, as prices are | Clicks |
    /// | Seldom negative, and with a long tail, or nearly all the least, or all 0 or 1 | Counts |
    /// | Any others | Ratings |
    ///
    /// ```
    /// use mc_model::{Feedback, Observed};
    ///
    /// let row = |values: [f64; 5]| Observed::from_triplets((1, 9), (0..5).map(|at| (0, at, values[at])));
    /// assert_eq!(Feedback::of(&row([1.0, 2.0, 1.0, 40.0, 3.0])?), Feedback::Counts);
    /// assert_eq!(Feedback::of(&row([1.0, 4.0, 5.0, 4.0, 3.0])?), Feedback::Ratings);
    /// # Ok::<(), mc_model::Error>(())
    /// ```
    pub fn of(observed: &Observed) -> Self {
        let all = observed.values();
        if all.iter().all(|&value| value == all[0]) {
            return Self::Clicks;
        }
        let mut values = match is_filled_with_zeros(observed) {
            true => even_sample(&all.iter().copied().filter(|&value| value != 0.0).collect::<Vec<_>>()),
            false => even_sample(all),
        };
        values.sort_unstable_by(f64::total_cmp);
        let at = |share: f64| values[(share * (values.len() - 1) as f64).round() as usize];
        let (least, low, median, high, most) = (at(FEW), at(STRAY), at(0.5), at(1.0 - STRAY), at(1.0));
        let are_flags = values.iter().all(|&value| value == 0.0 || value == 1.0);
        let is_a_scale = Levels::of(&values).is_some_and(Levels::are_ratings) && at(1.0 - LEAST_AT_TOP) == most;
        let has_long_tail = !is_a_scale && high - median > LONG_TAIL * (median - low);
        let are_many = values.chunk_by(|a, b| a == b).count() > RATING_LEVELS;
        let reaches_far = are_many && most - median > FAR_OUT * (median - least);
        let are_counts = are_flags || high == least || has_long_tail || reaches_far;
        if least >= 0.0 && are_counts {
            Self::Counts
        } else if are_many && follow_from_the_columns(observed) {
            Self::Clicks
        } else {
            Self::Ratings
        }
    }
}

fn even_sample(values: &[f64]) -> Vec<f64> {
    values.iter().copied().step_by(values.len().div_ceil(MOST_LOOKED_AT)).collect()
}

/// Whether the entries are a grid that has zeros in the place of its gaps.
pub(crate) fn is_filled_with_zeros(observed: &Observed) -> bool {
    let values = observed.values();
    observed.density() >= FULL && values.contains(&0.0) && values.iter().all(|&value| value >= 0.0)
}

/// Whether nearly every entry has the value of its column's first, so that the values say nothing of any row.
fn follow_from_the_columns(observed: &Observed) -> bool {
    let mut firsts = vec![None; observed.shape().1];
    let (mut later, mut same) = (0.0, 0.0);
    for (_, column, value) in observed.iter() {
        if let Some(first) = firsts[column] {
            later += 1.0;
            same += f64::from(first == value);
        }
        if later - same > STRAY * observed.len() as f64 {
            return false;
        }
        firsts[column].get_or_insert(value);
    }
    same > (1.0 - STRAY) * later
}

impl std::fmt::Display for Feedback {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.name())
    }
}

impl std::str::FromStr for Feedback {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        check::one_of("feedback", name, Self::ALL)
    }
}
