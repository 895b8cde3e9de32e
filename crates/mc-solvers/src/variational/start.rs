//! The first checkpoint of a run.

use super::checkpoint::Checkpoint;
use super::pattern::Pattern;
use super::prior::{Prior, Scatter};
use super::shard::Request;
use super::shards::Shards;
use super::tally::Tally;
use super::{Marginals, Posterior};
use mc_linalg::internal::{Inferred, Moments, Precision, Strips, Weights, dense, extend_span, packed_len};
use mc_linalg::{Block, LowRank, Mat, Random, Result};
use std::sync::Arc;

const ITERATIONS: usize = 3;

/// What every start is made from.
pub(super) struct Start<'a, S> {
    pub(super) shards: &'a S,
    pub(super) tally: &'a Tally,
    pub(super) unit: f64,
    pub(super) biases: bool,
    pub(super) level_shapes: [Option<f64>; 2],
    pub(super) seed: u64,
}

impl<S: Shards> Start<'_, S> {
    /// The columns start as certain of a `warm` matrix's factors, which leave some noise, and of the data's leading
    /// directions outside those. Then few sweeps are needed.
    pub(super) fn fresh(&self, rank: usize, warm: Option<(&LowRank, f64)>) -> Result<Checkpoint> {
        let (rows, columns) = self.shards.shape();
        let spread = self.tally.mean_square().sqrt().max(1e-40);
        let noise = warm.map_or(spread, |(_, noise)| noise / self.unit).max(1e-7 * spread);
        let (values, known) = match warm {
            Some((warm, _)) if self.shards.is_turned() => (warm.singular_values(), warm.left().clone()),
            Some((warm, _)) => (warm.singular_values(), warm.right().clone()),
            None => (&[][..], Block::zeros(columns, 0)),
        };
        let values: Vec<f64> = values.iter().map(|value| value / self.unit).collect();

        let fresh = self.leading(&known, rank - known.width())?;
        let fresh_variance = noise / (rank.max(1) as f64).sqrt();
        let mut sizes: Vec<f64> = values.iter().map(|value| value.sqrt()).collect();
        sizes.resize(known.width() + fresh.width(), (columns as f64 * fresh_variance).sqrt() / 4.0);
        let means = known.beside(&fresh).scaled(&sizes).beside(&Block::zeros(columns, rank + 1 - sizes.len()));

        let pattern = Pattern::of(self.shards, self.tally, self.seed)?;
        let prior = |lines: usize, features: usize| {
            let mut variances: Vec<f64> = values.iter().map(|value| value / lines as f64).collect();
            variances.resize(rank, fresh_variance);
            variances.push(noise * spread / 4.0);
            Prior::independent(variances, features)
        };
        let priors = [prior(rows, pattern.row_width()), prior(columns, pattern.of_columns.width())];
        Ok(self.checkpoint(pattern, priors, noise, means, &Mat::zeros(rank + 1, rank + 1)))
    }

    /// Up to `width` of the data's leading right singular vectors, outside the `known` ones.
    fn leading(&self, known: &Block, width: usize) -> Result<Block> {
        let mut vectors = Block::gaussian(known.rows(), width, &mut Random::new(self.seed, "variational"));
        if width == 0 {
            return Ok(vectors);
        }
        let mut image = vectors.clone();
        for _ in 0..ITERATIONS {
            vectors = extend_span(known, &image);
            let input = Strips::of_block(&vectors, Precision::Single, |_| 1.0);
            let request = Request::Power { vectors: &input, weights: Weights::Values, exponent: 0.0 };
            image = self.shards.visit(&request)?.by_column[0].to_block();
        }
        // Turned to the singular vectors, strong factors and faint ones are not mixed.
        let turn = dense::eigenvectors(vectors.inner(&image).as_ref())?;
        Ok(extend_span(known, &image.times(turn.reverse_cols())))
    }

    /// From the posterior of other entries, which has kept only its sides' average covariances.
    pub(super) fn after(&self, earlier: &Posterior) -> Result<Checkpoint> {
        let sides =
            if self.shards.is_turned() { [&earlier.columns, &earlier.rows] } else { [&earlier.rows, &earlier.columns] };
        let [(row_means, of_a_row), (means, of_a_column)] = sides.map(|side| self.in_our_units(side));
        let pattern = Pattern::of(self.shards, self.tally, self.seed)?;
        let learned = |features: &Block, means: &Block, average: &Mat<f64>| {
            Prior::learned(&Scatter::of(features, means, average * means.rows() as f64))
        };
        let constant = Block::from_fn(row_means.rows(), 1, |_, _| 1.0);
        let priors = [
            learned(&constant, &row_means, &of_a_row)?.ignoring_more(pattern.row_width()),
            learned(&pattern.of_columns, &means, &of_a_column)?,
        ];
        Ok(self.checkpoint(pattern, priors, earlier.noise / self.unit, means, &of_a_column))
    }

    /// The means of a side's factors and biases, and their average covariance.
    fn in_our_units(&self, side: &Marginals) -> (Block, Mat<f64>) {
        let (count, rank) = (side.factors.rows(), side.factors.width());
        let scales: Vec<f64> =
            (0..=rank).map(|at| if at < rank { self.unit.sqrt() } else { self.unit }.recip()).collect();
        let means = side.factors.beside(&Block::from_fn(count, 1, |line, _| side.biases[line])).scaled(&scales);
        let mut covariance = Mat::from_fn(rank + 1, rank + 1, |a, b| side.covariance[(a, b)] * scales[a] * scales[b]);
        if covariance[(rank, rank)] == 0.0 {
            covariance[(rank, rank)] = self.tally.mean_square().max(1e-80);
        }
        (means, covariance)
    }

    /// A column's covariance is taken to be about the `average`, scaled by how few entries it has.
    fn checkpoint(
        &self,
        pattern: Pattern,
        priors: [Prior; 2],
        noise: f64,
        means: Block,
        average: &Mat<f64>,
    ) -> Checkpoint {
        let (count, rank, one) = (means.rows(), means.width() - 1, f64::from(self.biases));
        let fewness: Vec<f64> =
            self.tally.counts.iter().map(|&count| (f64::from(count) + rank as f64 + 1.0).recip()).collect();
        let typical = fewness.iter().sum::<f64>() / count as f64;

        let mut first = Block::zeros(count, rank + 3);
        first.update_rows(rank, |column, shown| {
            shown[0] = 1.0;
            shown[1..=rank].copy_from_slice(&means.row(column)[..rank]);
            shown[rank + 1..].copy_from_slice(&[one, one * means.row(column)[rank]]);
        });
        // The same covariance, of the factors, the 1 and the bias.
        let coordinate = |at: usize| if at < rank { (at, 1.0) } else { (rank, one * (at - rank) as f64) };
        let cells = || (0..rank + 2).flat_map(|a| (0..=a).map(move |b| (a, b)));
        let covariance = |((a, of_a), (b, of_b)): ((usize, f64), (usize, f64))| of_a * of_b * average[(a, b)];
        let spread: Vec<f64> = cells().map(|(a, b)| covariance((coordinate(a), coordinate(b)))).collect();
        let mut second = Block::zeros(count, packed_len(rank + 2));
        second.update_rows(spread.len(), |column, moments| {
            let (shown, share) = (&first.row(column)[1..], (fewness[column] / typical).min(1.5));
            for a in 0..rank + 2 {
                for b in 0..=a {
                    moments[packed_len(a) + b] = shown[a] * shown[b] + share * spread[packed_len(a) + b];
                }
            }
        });

        let noise_precision = noise.powi(-2);
        let precision = self.tally.precision_for(noise_precision, &priors);
        let [second, first] = [second, first].map(|block| Strips::of_block(&block, precision, |_| 1.0));
        Checkpoint {
            unit: self.unit,
            biases: self.biases,
            priors,
            level_shapes: self.level_shapes,
            pattern: Arc::new(pattern),
            noise_precision,
            columns: Inferred {
                means,
                weights: vec![1.0; count],
                covariance: average * count as f64,
                squares: [0.0; 3],
            },
            moments: Moments { second, first },
        }
    }
}
