//! Choosing which cells are seen.

use mc_linalg::{Coordinates, Duplicates, MatRef, Observed, Random, Result, check, ensure_memory};

/// The values of `matrix` at a uniformly random `density` of its cells.
pub fn sample_dense(matrix: MatRef<'_, f64>, density: f64, seed: u64) -> Result<Observed> {
    let count = count_of(matrix.shape(), density)?;
    uniform_pattern(matrix.shape(), count, &mut Random::new(seed, "cells"))?.map(|row, column, _| matrix[(row, column)])
}

pub(crate) fn count_of((rows, columns): (usize, usize), density: f64) -> Result<usize> {
    check::that("density", density, (0.0..=1.0).contains(&density), "from 0 to 1")?;
    Ok((density * rows as f64 * columns as f64).round() as usize)
}

/// Zeros at exactly `count` cells, every such set being equally likely. Memory follows `count`, not the shape.
pub(crate) fn uniform_pattern(shape: (usize, usize), count: usize, random: &mut Random) -> Result<Observed> {
    let total = (shape.0 as u64).saturating_mul(shape.1 as u64);
    check::that("the number of entries", count, count as u64 <= total, format!("at most {total}"))?;
    ensure_memory(|| format!("a problem with {count} entries"), 36.0 * count as f64)?;

    let cells = if count as u64 > total / 8 { by_sweep(total, count, random) } else { by_draws(total, count, random) };
    let mut coordinates = Coordinates::new();
    for cell in cells {
        coordinates.push((cell / shape.1 as u64) as u32, (cell % shape.1 as u64) as u32, 0.0);
    }
    coordinates.build(shape, Duplicates::Error)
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

/// Draws cells, and draws again for the repeats. Each round leaves an eighth or less of the shortfall, on average.
fn by_draws(total: u64, count: usize, random: &mut Random) -> Vec<u64> {
    let mut cells = Vec::with_capacity(count);
    for _ in 0..200 {
        let drawn = cells.len();
        if drawn == count {
            break;
        }
        cells.extend((drawn..count).map(|_| random.below(total)));
        cells[drawn..].sort_unstable();
        cells.sort(); // merges the two runs
        cells.dedup();
    }
    cells
}
