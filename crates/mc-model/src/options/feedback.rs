//! What the values of entries mean for lists.

use mc_linalg::internal::check;
use mc_linalg::{Error, Observed, Result};
use serde::{Deserialize, Serialize};

/// Of more values than this, an even sample is looked at.
const MOST_LOOKED_AT: usize = 1 << 16;
/// The share of the values at each end that is passed over, so that a stray one decides nothing.
const STRAY: f64 = 0.05;
/// Counts reach this many times as far above their median as below it. An exponential distribution has 3.6.
const LONG_TAIL: f64 = 3.0;
/// A scale of ratings has no more distinct values than this. Others are counts if even the largest reaches
/// [`FAR_OUT`] times as far.
const MOST_RATINGS: usize = 21;
const FAR_OUT: f64 = 10.0;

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

    /// What these values look like. Equal ones are clicks. They are counts if none is negative, and they have a long
    /// tail, or nearly all are the least, or all are 0 or 1. Any others are ratings.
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
        let mut values: Vec<f64> = all.iter().copied().step_by(all.len().div_ceil(MOST_LOOKED_AT)).collect();
        values.sort_unstable_by(f64::total_cmp);
        let at = |share: f64| values[(share * (values.len() - 1) as f64).round() as usize];
        let (least, low, median, high, most) = (at(0.0), at(STRAY), at(0.5), at(1.0 - STRAY), at(1.0));
        let is_a_scale = values.chunk_by(|a, b| a == b).count() <= MOST_RATINGS;

        let has_long_tail = high - median > LONG_TAIL * (median - low);
        let reaches_far = !is_a_scale && most - median > FAR_OUT * (median - least);
        let are_flags = values.iter().all(|&value| value == 0.0 || value == 1.0);
        if least >= 0.0 && (has_long_tail || reaches_far || high == least || are_flags) {
            Self::Counts
        } else {
            Self::Ratings
        }
    }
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
