//! The deviations in a few cells of a large matrix, without a copy of its pattern.

use super::fitted::Factors;
use super::lines::Lines;
use super::prior::variance;
use mc_linalg::Result;
use mc_linalg::internal::{Remainder, in_parallel};

/// A line stands for itself by this many of its entries for each coordinate. One with more has little left unknown.
const ENTRIES_PER_COORDINATE: usize = 12;
const MOST_BANDS: usize = 8;

impl Factors {
    /// The standard deviations in some `(row, column)` cells, before calibration, for a fit to these entries.
    pub(crate) fn sampled_deviations(&self, entries: &Remainder, cells: &[(usize, usize)]) -> Result<Vec<f64>> {
        let Self { predictor, levels, noise, .. } = self;
        let enough = ENTRIES_PER_COORDINATE * (predictor.right.width() + 1);
        let step = |count: usize| (count / enough).max(1);

        let of_rows = variances(cells.iter().map(|cell| cell.0), |row, places| {
            let count = entries.row_len(row);
            let sample: Vec<u32> = entries.row(row).step_by(step(count)).map(|(column, _)| column as u32).collect();
            let covariance =
                Lines::rows(self).covariance_from_sample(row, &sample, sample.len() as f64 / count as f64)?;
            Ok(places.iter().map(|&at| variance(&covariance, &predictor.column_features(cells[at].1))).collect())
        })?;

        let mut steps = vec![0; entries.shape().1];
        if !self.column_prior.is_certain() {
            cells.iter().for_each(|&(_, column)| steps[column] = step(entries.column_len(column)) as u32);
        }
        let in_columns = every_so_many_of_columns(entries, &steps);
        let of_columns = variances(cells.iter().map(|cell| cell.1), |column, places| {
            let first = in_columns.partition_point(|cell| (cell.0 as usize) < column);
            let own = in_columns[first..].iter().take_while(|cell| cell.0 as usize == column);
            let sample: Vec<u32> = own.map(|cell| cell.1).collect();
            let share = sample.len() as f64 / entries.column_len(column) as f64;
            let covariance = Lines::columns(self).covariance_from_sample(column, &sample, share)?;
            Ok(places.iter().map(|&at| variance(&covariance, &predictor.row_features(cells[at].0))).collect())
        })?;

        let deviation = |(at, &(row, column)): (usize, &(usize, usize))| {
            let noise = noise * levels.rows.of(row) * levels.columns.of(column);
            predictor.column_scale(column) * (noise * noise + of_rows[at] + of_columns[at]).sqrt()
        };
        Ok(cells.iter().enumerate().map(deviation).collect())
    }
}

/// A variance for each cell, which lies in one of these `lines`. `of_line` gives those of a line's cells, from their places.
fn variances(
    lines: impl Iterator<Item = usize>,
    of_line: impl Fn(usize, &[usize]) -> Result<Vec<f64>> + Send + Sync,
) -> Result<Vec<f64>> {
    let lines: Vec<usize> = lines.collect();
    let mut places: Vec<usize> = (0..lines.len()).collect();
    places.sort_by_key(|&at| lines[at]);
    let of_lines = in_parallel(places.chunk_by(|&a, &b| lines[a] == lines[b]).collect(), |places| {
        of_line(lines[places[0]], places)
    });
    let mut all = vec![0.0; lines.len()];
    for (&at, variance) in places.iter().zip(of_lines.into_iter().collect::<Result<Vec<_>>>()?.concat()) {
        all[at] = variance;
    }
    Ok(all)
}

/// The `(column, row)` of one in every `steps[column]` entries of each column, in order. A step of 0 gives none.
fn every_so_many_of_columns(entries: &Remainder, steps: &[u32]) -> Vec<(u32, u32)> {
    let of_band = |rows: std::ops::Range<usize>| {
        let mut cells = Vec::new();
        let mut waits: Vec<u32> =
            steps.iter().map(|&step| if step == 0 { u32::MAX } else { step.div_ceil(2) }).collect();
        for row in rows {
            for &column in entries.stretches(row).flat_map(|(columns, _)| columns) {
                let wait = &mut waits[column as usize];
                *wait -= 1;
                if *wait == 0 {
                    *wait = steps[column as usize];
                    cells.push((column, row as u32));
                }
            }
        }
        cells
    };
    let cells = entries.all().map_bands(MOST_BANDS, of_band).concat();
    let mut next = vec![0; steps.len() + 1];
    cells.iter().for_each(|&(column, _)| next[column as usize + 1] += 1);
    (0..steps.len()).for_each(|column| next[column + 1] += next[column]);
    let mut sorted = cells.clone();
    for cell in cells {
        sorted[next[cell.0 as usize]] = cell;
        next[cell.0 as usize] += 1;
    }
    sorted
}
