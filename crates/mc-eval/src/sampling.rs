//! Choosing which cells are seen.

use mc_linalg::internal::{check, ensure_memory};
use mc_linalg::{Coordinates, Duplicates, MatRef, Observed, Random, Result};
use serde::{Deserialize, Serialize};

/// The values of `matrix` at a uniformly random `density` of its cells.
pub fn sample_dense(matrix: MatRef<'_, f64>, density: f64, seed: u64) -> Result<Observed> {
    let count = count_of(matrix.shape(), density)?;
    pattern(matrix.shape(), count, Tails::Even, &mut Random::new(seed, "cells"))?
        .map(|row, column, _| matrix[(row, column)])
}

pub(crate) fn count_of((rows, columns): (usize, usize), density: f64) -> Result<usize> {
    check::that("density", density, (0.0..=1.0).contains(&density), "from 0 to 1")?;
    Ok((density * rows as f64 * columns as f64).round() as usize)
}

/// How the entries are spread over the rows and the columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Tails {
    Even,
    /// The `k`th most popular row, or column, is drawn in proportion to `1 / sqrt(k)`.
    Long,
}

/// Zeros at exactly `count` cells. With even tails, every such set is equally likely. Memory follows `count`, not
/// the shape.
pub(crate) fn pattern(shape: (usize, usize), count: usize, tails: Tails, random: &mut Random) -> Result<Observed> {
    let total = (shape.0 as u64).saturating_mul(shape.1 as u64);
    let most = if tails == Tails::Long { total / 2 } else { total };
    check::that("the number of entries", count, count as u64 <= most, format!("at most {most}"))?;
    ensure_memory(|| format!("a problem with {count} entries"), 36.0 * count as f64)?;

    let cells = match tails {
        Tails::Even if count as u64 > total / 8 => by_sweep(total, count, random),
        Tails::Even => by_draws(count, || random.below(total)),
        Tails::Long => {
            let [rows, columns] = [shape.0, shape.1].map(|size| shuffled(size, random));
            let mut popular =
                |order: &[u32]| u64::from(order[(random.uniform().powi(2) * order.len() as f64) as usize]);
            by_draws(count, || popular(&rows) * shape.1 as u64 + popular(&columns))
        }
    };
    let mut coordinates = Coordinates::new();
    for cell in cells {
        coordinates.push((cell / shape.1 as u64) as u32, (cell % shape.1 as u64) as u32, 0.0);
    }
    coordinates.take(shape, Duplicates::Error)
}

fn shuffled(size: usize, random: &mut Random) -> Vec<u32> {
    let mut order: Vec<u32> = (0..size as u32).collect();
    random.shuffle(&mut order);
    order
}

/// Visits every cell, and takes it with the chance that leaves the right number at the end.
fn by_sweep(total: u64, count: usize, random: &mut Random) -> Vec<u64> {
    let mut cells = Vec::with_capacity(count);
    for cell in 0..total {
        if random.below(total - cell) < (count - cells.len()) as u64 {
            cells.push(cell);
        }
    }
    cells
}

/// Draws cells, and draws again for the repeats. Each round leaves only a share of the shortfall.
fn by_draws(count: usize, mut draw: impl FnMut() -> u64) -> Vec<u64> {
    let mut cells = Vec::with_capacity(count);
    for _ in 0..200 {
        let drawn = cells.len();
        if drawn == count {
            break;
        }
        cells.extend((drawn..count).map(|_| draw()));
        cells[drawn..].sort_unstable();
        cells.sort(); // merges the two runs
        cells.dedup();
    }
    cells
}
