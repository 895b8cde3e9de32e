//! The residual from step to step: dense and in single precision where the data and the threshold allow.

use super::pattern::MOST_TESTED_COLUMNS;
use super::sample;
use super::thresholds::{inlier, squared_inliers};
use crate::Observed;
use mc_linalg::internal::{DenseResidual, vector};
use mc_linalg::{Coordinates, Duplicates, LowRank, Operator, Result, Sparse};

/// Dense products pay from this density, this many rows and columns, and this many entries.
const LEAST_DENSITY: f64 = 0.5;
const SHORTEST_SIDE: usize = MOST_TESTED_COLUMNS + 1;
const FEWEST_ENTRIES: usize = 1 << 16;
/// While no value is over this many times the threshold, rounding is under a hundredth of the noise.
const MOST_OVER_THRESHOLD: f64 = 1e4;
/// So a residual that is rounded to under this share of the threshold is no outlier.
const SUSPECT: f64 = 0.95;
/// The residuals that a step looks at for their quartile, and for the share of outliers.
const SAMPLES: usize = 1 << 12;

pub(super) struct Residual<'a> {
    observed: &'a Observed,
    store: Store,
    /// Some scattered entries: the place of each, and its row.
    samples: Vec<(usize, usize)>,
    /// The sum of the inliers' squares.
    pub(super) squares: f64,
}

enum Store {
    /// With the largest size of a value.
    Single(DenseResidual, f64),
    /// At the entries, with the memory that the last step's pull has left.
    Double(Vec<f64>, Vec<f64>),
}

impl Store {
    /// With the sum of the inliers' squares.
    fn in_double(observed: &Observed, matrix: &LowRank, threshold: f64) -> (Self, f64) {
        let errors = observed.residual(matrix);
        let squares = squared_inliers(&errors, threshold);
        (Self::Double(errors, Vec::new()), squares)
    }
}

impl<'a> Residual<'a> {
    pub(super) fn new(observed: &'a Observed, matrix: &LowRank, threshold: f64) -> Self {
        let (rows, columns) = observed.shape();
        let is_dense = observed.density() >= LEAST_DENSITY
            && rows.min(columns) >= SHORTEST_SIDE
            && observed.len() >= FEWEST_ENTRIES;
        let largest = if is_dense { vector::largest(observed.values()) } else { f64::INFINITY };
        let (store, squares) = if largest < MOST_OVER_THRESHOLD * threshold {
            let mut dense = DenseResidual::new(observed, largest);
            let (_, squares) = dense.update(matrix, threshold);
            (Store::Single(dense, largest), squares)
        } else {
            Store::in_double(observed, matrix, threshold)
        };
        let mut places: Vec<usize> = sample::places(observed.len(), SAMPLES).collect();
        places.sort_unstable();
        let samples = places.into_iter().map(|place| (place, observed.row_of(place))).collect();
        Self { observed, store, samples, squares }
    }

    /// Turns to double precision if the threshold has fallen that far. It is the residual of `matrix`.
    pub(super) fn suit(&mut self, matrix: &LowRank, threshold: f64) {
        if matches!(self.store, Store::Single(_, largest) if largest >= MOST_OVER_THRESHOLD * threshold) {
            (self.store, self.squares) = Store::in_double(self.observed, matrix, threshold);
        }
    }

    /// The errors at the entries, if it has them in double precision. A narrow matrix always does.
    pub(super) fn at_entries(&self) -> Option<&[f64]> {
        if let Store::Double(errors, _) = &self.store { Some(errors) } else { None }
    }

    /// The sizes of some scattered ones.
    pub(super) fn sizes(&self) -> Vec<f64> {
        let size = |&(at, row): &(usize, usize)| match &self.store {
            Store::Single(dense, _) => dense.get(row, self.observed.columns()[at] as usize).abs(),
            Store::Double(errors, _) => errors[at].abs(),
        };
        self.samples.iter().map(size).collect()
    }

    /// What `fit` makes of the matrix of the inliers. In a narrow matrix, they may have a `limit`.
    pub(super) fn pull(
        &mut self,
        threshold: f64,
        limit: Option<f64>,
        fit: impl FnOnce(&dyn Operator) -> Result<LowRank>,
    ) -> Result<LowRank> {
        match &mut self.store {
            Store::Single(dense, _) => fit(&dense.within(threshold)),
            Store::Double(errors, pull) => {
                *pull = match limit {
                    Some(limit) => vector::map(errors, |error| inlier(error, threshold).clamp(-limit, limit)),
                    None => vector::map(errors, |error| inlier(error, threshold)),
                };
                fit(&Sparse::new(self.observed, &*pull))
            }
        }
    }

    /// Makes it the residual of `matrix`. Returns the most that any entry changed by.
    pub(super) fn update(&mut self, matrix: &LowRank, threshold: f64) -> f64 {
        let furthest;
        (furthest, self.squares) = match &mut self.store {
            Store::Single(dense, _) => dense.update(matrix, threshold),
            Store::Double(errors, spent) => {
                let earlier = std::mem::replace(errors, self.observed.residual_in(matrix, std::mem::take(spent)));
                (vector::max_pairs(errors, &earlier, |new, old| (new - old).abs()), squared_inliers(errors, threshold))
            }
        };
        furthest
    }

    /// Some entries, among which are all the outliers. `None` if they cannot be told without finding every error again,
    /// or if they make up most of some row.
    pub(super) fn suspects(&self, threshold: f64) -> Result<Option<Observed>> {
        let Store::Single(dense, _) = &self.store else { return Ok(None) };
        let mut suspects = Coordinates::new();
        for (row, columns) in dense.beyond(SUSPECT * threshold).into_iter().enumerate() {
            let entries = self.observed.row_range(row);
            if 2 * columns.len() > entries.len() {
                return Ok(None);
            }
            let (own, values) = (&self.observed.columns()[entries.clone()], &self.observed.values()[entries]);
            let gaps = self.observed.shape().1 - own.len();
            for column in columns {
                // Its place in the row is its column, less the gaps before it.
                let first = (column as usize).saturating_sub(gaps);
                let place = first + own[first..own.len().min(column as usize)].partition_point(|&other| other < column);
                suspects.push(row as u32, column, values[place]);
            }
        }
        suspects.take(self.observed.shape(), Duplicates::Error).map(Some)
    }

    /// The errors at the entries. It is the residual of `matrix`.
    pub(super) fn into_errors(self, matrix: &LowRank) -> Vec<f64> {
        match self.store {
            Store::Single(dense, _) => {
                drop(dense);
                self.observed.residual(matrix)
            }
            Store::Double(errors, _) => errors,
        }
    }
}
