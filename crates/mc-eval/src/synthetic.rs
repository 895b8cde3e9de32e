//! The random problems of the papers.

use crate::sampling::{Tails, count_of, pattern};
use mc_linalg::internal::{check, ensure_memory};
use mc_linalg::{Block, LowRank, Observed, Random, Result};
use serde::{Deserialize, Serialize};

/// A recipe for a problem: the product of two standard Gaussian factors, seen at random cells with Gaussian noise.
///
/// Nothing of the matrix's full size is formed, so that may be far larger than memory.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Synthetic {
    shape: (usize, usize),
    rank: usize,
    seen: Seen,
    tails: Tails,
    noise: f64,
    condition: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Seen {
    Density(f64),
    Entries(usize),
}

/// Entries, and the matrix that they came from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Problem {
    /// The matrix to recover, without noise.
    pub truth: LowRank,
    /// Its noisy entries.
    pub observed: Observed,
}

impl Synthetic {
    /// A matrix of this shape and rank, with half of it seen and no noise.
    pub fn new(shape: (usize, usize), rank: usize) -> Self {
        Self { shape, rank, seen: Seen::Density(0.5), tails: Tails::Even, noise: 0.0, condition: None }
    }

    /// The problem of Table 4 in Yao et al.: square, of rank 5, with `10 size ln(size)` entries and noise 0.1.
    pub fn yao(size: usize) -> Self {
        Self::new((size, size), 5).with_entries((10.0 * size as f64 * (size as f64).ln()) as usize).with_noise(0.1)
    }

    /// Sets the share of the cells that is seen.
    pub fn with_density(self, density: f64) -> Self {
        Self { seen: Seen::Density(density), ..self }
    }

    /// Sets the number of cells that are seen.
    pub fn with_entries(self, entries: usize) -> Self {
        Self { seen: Seen::Entries(entries), ..self }
    }

    /// Makes some rows and columns far more popular than others, as in real ratings: the `k`th most popular is drawn
    /// in proportion to `1 / sqrt(k)`. At most half of the cells can be seen.
    pub fn with_long_tails(self) -> Self {
        Self { tails: Tails::Long, ..self }
    }

    /// Sets the standard deviation of the noise.
    pub fn with_noise(self, deviation: f64) -> Self {
        Self { noise: deviation, ..self }
    }

    /// Spaces the singular values geometrically, the largest being `condition` times the smallest.
    pub fn with_condition(self, condition: f64) -> Self {
        Self { condition: Some(condition), ..self }
    }

    /// Draws a problem. The truth depends on the shape, rank, condition and seed alone.
    pub fn generate(&self, seed: u64) -> Result<Problem> {
        let truth = self.truth(seed)?;
        let count = match self.seen {
            Seen::Density(density) => count_of(self.shape, density)?,
            Seen::Entries(entries) => entries,
        };
        let noise = check::at_least("noise", self.noise, 0.0)?;
        let pattern = pattern(self.shape, count, self.tails, &mut Random::new(seed, "cells"))?;
        let mut values = pattern.sample(&truth);
        if noise > 0.0 {
            let mut random = Random::new(seed, "noise");
            values.iter_mut().for_each(|value| *value += noise * random.normal());
        }
        Ok(Problem { truth, observed: pattern.with_values(values)? })
    }

    fn truth(&self, seed: u64) -> Result<LowRank> {
        let ((rows, columns), rank) = (self.shape, check::rank("rank", self.rank, self.shape)?);
        let bytes = 32.0 * (rows as f64 + columns as f64) * (rank as f64 + 8.0);
        ensure_memory(|| format!("a {rows} x {columns} matrix of rank {rank}"), bytes)?;
        let random = &mut Random::new(seed, "factors");
        let truth =
            LowRank::from_factors(&Block::gaussian(rows, rank, random), &Block::gaussian(columns, rank, random))?;
        let Some(condition) = self.condition else { return Ok(truth) };
        let ratio = check::at_least("condition", condition, 1.0)?.powf(-1.0 / (rank.max(2) - 1) as f64);
        let values: Vec<f64> = (0..rank).map(|index| truth.singular_value(0) * ratio.powi(index as i32)).collect();
        Ok(truth.with_singular_values(&values))
    }
}
