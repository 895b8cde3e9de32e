//! Keeping draws as near to the fills as the model's deviations say that the truth is.
//!
//! A draw comes from one member, which is learned again with little shrinkage. On a few rows, or on data with hardly
//! any noise, that can scatter far more than the model itself is in doubt.

use crate::fit::quantile::quantile;
use crate::model::fitted::Model;
use crate::model::new_row::FARTHEST_DRAW;
use mc_linalg::{Block, Observed, Result};

/// Half of a Gaussian lies within this many standard deviations.
const HALF: f64 = 0.6745;
/// A column's draws may scatter by this many times its deviations, which leaves room for the doubt about parameters,
/// plus this much over the root of its gaps, for chance.
const MOST_SCATTER: f64 = 1.3;
const BY_CHANCE: f64 = 4.0;

/// Each column's gaps: the row, the fill and its deviation.
pub(super) struct Reins(Vec<Vec<(usize, f64, f64)>>);

impl Reins {
    pub(super) fn of(model: &Model, observed: &Observed) -> Result<Self> {
        let (rows, columns) = observed.shape();
        let deviations = model.deviations();
        let mut gaps = vec![Vec::new(); columns];
        for row in 0..rows {
            for column in (0..columns).filter(|&column| observed.get(row, column).is_none()) {
                gaps[column].push((row, model.predict(row, column), deviations.get(row, column)?));
            }
        }
        Ok(Self(gaps))
    }

    pub(super) fn pull_in(&self, drawn: &mut Block) {
        for (column, gaps) in self.0.iter().enumerate() {
            let ratios = gaps.iter().map(|&(row, fill, deviation)| (drawn.row(row)[column] - fill).abs() / deviation);
            let mut ratios: Vec<f64> = ratios.filter(|ratio| ratio.is_finite()).collect();
            let scatter = quantile(&mut ratios, 0.5).unwrap_or(0.0) / HALF;
            let is_too_wide = scatter > MOST_SCATTER + BY_CHANCE / (ratios.len() as f64).sqrt();
            let share = if is_too_wide { MOST_SCATTER / scatter } else { 1.0 };
            for &(row, fill, deviation) in gaps {
                let cell = &mut drawn.row_mut(row)[column];
                *cell = fill + (share * (*cell - fill)).max(-FARTHEST_DRAW * deviation).min(FARTHEST_DRAW * deviation);
            }
        }
    }
}
