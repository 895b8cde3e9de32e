//! Reading the public data sets.

use crate::Result;
use mc_eval::Synthetic;
use mc_io::{Dataset, Layout, Picture, ReadOptions, Source};
use mc_solvers::{LowRank, Mat, Observed};
use std::path::Path;

fn entries(path: &Path) -> Result<Dataset> {
    Ok(Dataset::read(Source::open(path)?, &ReadOptions::new().with_layout(Layout::Triplets))?)
}

pub(crate) fn ratings(path: &Path) -> Result<Observed> {
    Ok(entries(path)?.observed()?)
}

/// A part of MovieLens 100K, with each user and film in the place that its id gives.
pub(crate) fn movielens_part(path: &Path) -> Result<Observed> {
    let data = entries(path)?;
    let index = |id: &str| id.parse::<usize>().map_or(usize::MAX, |id| id.wrapping_sub(1));
    let placed = data
        .entries()
        .map(|(row, column, value)| (index(&data.rows().get(row)), index(&data.columns().get(column)), value));
    Ok(Observed::from_triplets((943, 1682), placed).map_err(|error| format!("{}: {error}", data.name()))?)
}

/// The training and test ratings of one of MovieLens 100K's own five splits.
pub(crate) fn movielens_split(data: &Path, number: usize) -> Result<[Observed; 2]> {
    let part = |ending: &str| movielens_part(&data.join(format!("ml-100k/u{number}.{ending}")));
    Ok([part("base")?, part("test")?])
}

/// A file of ratings, with a random tenth set aside for testing.
pub(crate) fn ninety_ten(path: &Path, seed: u64) -> Result<[Observed; 2]> {
    let split = mc_eval::split(&ratings(path)?, 0.1, seed)?;
    Ok([split.train, split.test])
}

/// Which of ten parts a number falls in, by SplitMix64's first output. It is simple to repeat for another tool.
pub(crate) fn part_of(number: u64) -> u64 {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let mut bits = number.wrapping_mul(GOLDEN).wrapping_add(GOLDEN);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    (bits ^ (bits >> 31)) % 10
}

pub(crate) fn table(source: Source) -> Result<Observed> {
    Ok(Dataset::read_table(source, &ReadOptions::new())?.observed()?)
}

/// A table with its text columns.
pub(crate) fn whole_table(path: &Path) -> Result<Dataset> {
    Ok(Dataset::read_table(Source::open(path)?, &ReadOptions::new())?)
}

/// A picture in grey, on a scale of 0 to 255.
pub(crate) fn grey(path: &Path) -> Result<Mat<f64>> {
    let picture = Picture::read(Source::open(path)?)?;
    Ok(picture.grey() * (255.0 / picture.peak()))
}

/// The mean and the standard deviation.
pub(crate) fn moments(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64).sqrt())
}

pub(crate) fn cells(matrix: &Mat<f64>) -> Vec<f64> {
    matrix.row_iter().flat_map(|row| row.iter().copied()).collect()
}

/// The true values at up to 100,000 random cells.
pub(crate) fn truth_at_random(truth: &LowRank, seed: u64) -> Result<Observed> {
    let (shape, other_seed) = (truth.shape(), !seed);
    let cells = Synthetic::new(shape, 1).with_entries(100_000.min(shape.0 * shape.1)).generate(other_seed)?.observed;
    Ok(cells.with_values(cells.sample(truth))?)
}

/// `observed` with Gaussian noise of this standard deviation.
pub(crate) fn noisy(observed: &Observed, deviation: f64, seed: u64) -> Result<Observed> {
    let mut random = mc_solvers::linalg::Random::new(seed, "added noise");
    Ok(observed.map(|_, _, value| value + deviation * random.normal())?)
}

/// The [`moments`] of each column's entries.
pub(crate) fn column_moments(observed: &Observed) -> Vec<(f64, f64)> {
    let by_column = observed.transposed();
    (0..observed.shape().1).map(|column| moments(&by_column.values()[by_column.row_range(column)])).collect()
}
