//! One step at a fixed rank.

use crate::parts::{Iterate, balanced, fading_ridge};
use mc_linalg::internal::{Factored, regress_rows, vector};
use mc_linalg::{Block, LowRank, Observed, Operator, Result, Sparse};

/// A change to both factors.
type Pair = [Block; 2];

fn dot(a: &Pair, b: &Pair) -> f64 {
    a[0].dot(&b[0]) + a[1].dot(&b[1])
}

fn blend(keep: f64, target: &mut Pair, add: f64, other: &Pair) {
    target.iter_mut().zip(other).for_each(|(target, other)| target.blend(keep, add, other));
}

/// The least-squares problem for a change to the balanced factors.
pub(super) struct Linearised<'a> {
    data: &'a Observed,
    by_column: &'a Observed,
    factors: Pair,
    ridge: Vec<f64>,
    preconditioners: [Factored; 2],
}

impl<'a> Linearised<'a> {
    pub(super) fn at(data: &'a Observed, by_column: &'a Observed, current: &Iterate, strength: f64) -> Self {
        let factors = balanced(&current.matrix);
        let ridge = fading_ridge(&current.matrix, 2.0 * current.loss / data.len() as f64, strength);
        let mut preconditioners: [Factored; 2] = Default::default();
        regress_rows(data, &factors[1], &ridge, Some(&mut preconditioners[0]));
        regress_rows(by_column, &factors[0], &ridge, Some(&mut preconditioners[1]));
        Self { data, by_column, factors, ridge, preconditioners }
    }

    /// The Jacobian's transpose times a vector at the entries, plus `sign` times the ridge on `pair`.
    fn pulled_back(&self, at_entries: &[f64], sign: f64, pair: &Pair) -> Pair {
        let ridge: Vec<f64> = self.ridge.iter().map(|ridge| sign * ridge).collect();
        let (sparse, [mut left, mut right]) =
            (Sparse::new(self.data, at_entries), pair.clone().map(|block| block.scaled(&ridge)));
        sparse.add_product(1.0, &self.factors[1], &mut left);
        sparse.add_transposed_product(1.0, &self.factors[0], &mut right);
        [left, right]
    }

    /// Conjugate gradients, until `most` iterations or the error's energy falls to `share` of what it was.
    fn solve(&self, residual: &[f64], (most, share): (usize, f64)) -> Pair {
        let precondition = |rest: &Pair| [0, 1].map(|side| self.preconditioners[side].solve(rest[side].clone()));
        let mut change = self.factors.each_ref().map(|factor| Block::zeros(factor.rows(), factor.width()));
        let mut rest = self.pulled_back(residual, -1.0, &self.factors);
        let mut direction = precondition(&rest);
        let (mut energy, mut samples) = (dot(&rest, &direction), vec![0.0; residual.len()]);
        let enough = share * energy;
        for _ in 0..most {
            if energy <= enough {
                break;
            }
            samples.fill(0.0);
            self.data.add_samples(1.0, &direction[0], &self.factors[1], &mut samples);
            self.data.add_samples(1.0, &self.factors[0], &direction[1], &mut samples);
            let image = self.pulled_back(&samples, 1.0, &direction);
            let length = energy / dot(&direction, &image);
            blend(1.0, &mut change, length, &direction);
            blend(1.0, &mut rest, -length, &image);
            let smoothed = precondition(&rest);
            let previous = std::mem::replace(&mut energy, dot(&rest, &smoothed));
            blend(energy / previous, &mut direction, 1.0, &smoothed);
        }
        change
    }

    /// The step, halved until it lowers the squared error plus the ridge. With `project`, the longer side is then
    /// solved for exactly, as in variable projection, which follows the curved valleys of noisy data.
    pub(super) fn improved(&self, current: &Iterate, inner: (usize, f64), project: bool) -> Result<LowRank> {
        let change = self.solve(&current.residual, inner);
        let ridge_cost = |pair: &Pair| dot(pair, &pair.clone().map(|block| block.scaled(&self.ridge)));
        let before = 2.0 * current.loss + ridge_cost(&self.factors);
        for halvings in 0..12 {
            let (mut trial, mut residual) = (self.factors.clone(), self.data.values().to_vec());
            blend(1.0, &mut trial, 0.5f64.powi(halvings), &change);
            if project {
                let side = usize::from(trial[1].rows() > trial[0].rows());
                let entries = [self.data, self.by_column][side];
                trial[side] = regress_rows(entries, &trial[1 - side], &self.ridge, None);
            }
            self.data.add_samples(-1.0, &trial[0], &trial[1], &mut residual);
            if vector::dot(&residual, &residual) + ridge_cost(&trial) < before {
                return LowRank::from_factors(&trial[0], &trial[1]);
            }
        }
        Ok(current.matrix.clone())
    }
}
