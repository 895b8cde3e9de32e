//! One side of a product of factors, the rows or the columns, and the coordinates that features give its cold ids.

use super::cold::ColdSide;
use super::noise_levels::Levels;
use super::predictor::features_of;
use super::prior::{Prior, square_root};
use crate::features::design::Design;
use crate::features::regression;
use crate::features::sample::weighted_sample;
use crate::features::table::Features;
use crate::model::seen::Seen;
use mc_linalg::internal::{dense, vector};
use mc_linalg::{Block, Result};

/// The mean of the posterior covariances is taken over about this many ids. It is a small part of a variance.
const POSTERIORS: usize = 100;
/// The metric and the intercept are means over about this many ids, which leaves them within a percent or two.
const IDS_FOR_A_MEAN: usize = 5000;
/// A least-squares system gets this share of its trace as a ridge, so that factors which have faded play no part.
const SLIGHT_RIDGE: f64 = 1e-3;

/// The rows, or the columns, as the fit left them.
pub(super) struct Side<'a> {
    pub(super) coordinates: Block,
    /// The entries of each id that is to be learned from.
    pub(super) counts: &'a [usize],
    pub(super) seen: &'a Seen,
    pub(super) prior: &'a Prior,
    /// The factors of the other side, and their counts.
    pub(super) others: &'a Block,
    pub(super) other_counts: &'a [usize],
    pub(super) noise: f64,
    pub(super) calibration: f64,
}

/// Some ids, and a row of coordinates for each.
pub(super) struct Placed {
    pub(super) ids: Vec<usize>,
    pub(super) coordinates: Block,
}

impl Side<'_> {
    /// Places the ids that have features and no entries.
    pub(super) fn place(&self, features: &Features) -> Result<(Placed, ColdSide)> {
        let design = Design::new(features, self.counts);
        let is_cold = |id: &usize| design.describes(*id) && self.seen.row(*id).is_empty();
        let ids: Vec<usize> = (0..features.rows()).filter(is_cold).collect();

        // Some warm ids are placed too, after the cold ones, to show what the regression misses at their entries.
        let warm = weighted_sample(self.counts, IDS_FOR_A_MEAN);
        let wanted: Vec<usize> = ids.iter().copied().chain(warm.iter().map(|&(id, _)| id)).collect();
        let placement = regression::place(&design, &self.coordinates, self.counts, &self.metric(), &wanted)?;
        let size = self.coordinates.width();
        let mut covariance = placement.covariance;
        let coordinates = if placement.explained > 0.0 {
            let mut misses = Vec::new();
            for (place, &(id, weight)) in (ids.len()..).zip(&warm).filter(|(_, (id, _))| design.describes(*id)) {
                let residual =
                    vector::map_pairs(self.coordinates.row(id), placement.coordinates.row(place), |a, b| a - b);
                misses.push(Miss { id, weight, residual });
            }
            let shift = self.shift_of_intercept(&misses, &covariance)?;
            Block::from_fn(ids.len(), size, |place, at| placement.coordinates.row(place)[at] + shift[at])
        } else {
            // Zeros are what an unseen id has, so useless features do no harm. They miss by the mean too.
            let mean = Block::from_fn(wanted.len().min(1), size, |place, at| placement.coordinates.row(place)[at]);
            covariance.add_product(1.0, mean.view().transpose(), mean.view());
            Block::zeros(ids.len(), size)
        };

        let mut doubts = vec![0.0; features.rows()];
        for (&id, &doubt) in ids.iter().zip(&placement.doubts) {
            doubts[id] = doubt;
        }
        // Of what entries leave unknown, features are taken to explain the same share as of the rest.
        let share_of_unresolved = (1.0 - placement.explained) * self.calibration.powi(2);
        covariance.blend(1.0, share_of_unresolved, &self.unresolved()?);
        let cold =
            ColdSide { doubts, covariance, learned_from: placement.learned_from, explained: placement.explained };
        Ok((Placed { ids, coordinates }, cold))
    }

    /// What coordinate `at` is multiplied by in an entry with `other`: one of its factors, or 1 for the bias.
    fn input(&self, other: usize, at: usize) -> f64 {
        self.others.row(other).get(at).copied().unwrap_or(1.0)
    }

    /// The second moment of those inputs over the entries.
    fn metric(&self) -> Block {
        let sample = weighted_sample(self.other_counts, IDS_FOR_A_MEAN);
        let total: f64 = sample.iter().map(|(_, weight)| weight).sum();
        let weighted = Block::from_fn(sample.len(), self.coordinates.width(), |place, at| {
            let (other, weight) = sample[place];
            (weight / total).sqrt() * self.input(other, at)
        });
        Block::from_mat(weighted.inner(&weighted).as_ref())
    }

    /// The one shift of all coordinates that best mends the misses at their own entries, by least squares.
    ///
    /// The regression takes every id to meet the same partners. But people choose what they rate, so the films that
    /// one person will rate differ from the average film in a way that this person's factors foretell.
    fn shift_of_intercept(&self, misses: &[Miss], covariance: &Block) -> Result<Vec<f64>> {
        let size = self.coordinates.width();
        let mut weights = vec![0.0; self.others.rows()];
        let mut errors = vec![0.0; self.others.rows()];
        for Miss { id, weight, residual } in misses {
            let (factors, bias) = (&residual[..size - 1], residual[size - 1]);
            let weight_of_entry = weight / self.counts[*id] as f64;
            for other in self.seen.row(*id).iter().map(|&other| other as usize) {
                weights[other] += weight_of_entry;
                errors[other] += weight_of_entry * (vector::dot(self.others.row(other), factors) + bias);
            }
        }

        let met: Vec<usize> = (0..weights.len()).filter(|&other| weights[other] > 0.0).collect();
        let inputs =
            Block::from_fn(met.len(), size, |place, at| weights[met[place]].sqrt() * self.input(met[place], at));
        let targets = Block::from_fn(met.len(), 1, |place, _| errors[met[place]] / weights[met[place]].sqrt());
        // In units of the residuals' own spread, the ridge keeps the shift to directions in which ids do differ. One
        // along a faded factor would do little here, but would blow up against a cold id of the other side.
        let root = square_root(covariance.view())?;
        let in_spreads = least_squares(&inputs.times(root.view()), &targets)?;
        Ok((0..size).map(|at| vector::dot(root.row(at), &in_spreads)).collect())
    }

    /// The mean posterior covariance of the ids with entries. The regression saw only their posterior means, which
    /// vary by this much less than the true coordinates.
    fn unresolved(&self) -> Result<Block> {
        let size = self.coordinates.width();
        let mut mean = Block::zeros(size, size);
        if self.prior.is_certain() {
            return Ok(mean);
        }
        let sample = weighted_sample(self.counts, POSTERIORS);
        let total: f64 = sample.iter().map(|(_, weight)| weight).sum();
        for (id, weight) in sample {
            let posterior =
                self.prior.posterior(&features_of(self.others, &Levels::default(), self.seen.row(id)), self.noise)?;
            mean.blend(1.0, weight / total, &posterior.covariance);
        }
        Ok(mean)
    }
}

/// A warm id's coordinates, less those that its features would give it.
struct Miss {
    id: usize,
    weight: f64,
    residual: Vec<f64>,
}

/// The coefficients on the columns of `inputs` that best give the one column of `targets`.
pub(super) fn least_squares(inputs: &Block, targets: &Block) -> Result<Vec<f64>> {
    let mut system = inputs.inner(inputs);
    let trace: f64 = (0..inputs.width()).map(|at| system[(at, at)]).sum();
    if !trace.is_normal() {
        return Ok(vec![0.0; inputs.width()]);
    }
    for at in 0..inputs.width() {
        system[(at, at)] += SLIGHT_RIDGE * trace;
    }
    let solution = dense::product(dense::invert_positive(system.as_ref())?.as_ref(), inputs.inner(targets).as_ref());
    Ok(solution.col(0).iter().copied().collect())
}
