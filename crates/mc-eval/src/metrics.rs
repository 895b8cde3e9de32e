//! Measures of error and of difficulty.

use mc_linalg::internal::{check, vector};
use mc_linalg::{Error, LowRank, Observed, Result, degrees_of_freedom};

/// `|estimate - truth| / |truth|` in the Frobenius norm, from the factors alone.
pub fn relative_error(estimate: &LowRank, truth: &LowRank) -> Result<f64> {
    check::equal("the estimate's shape", estimate.shape(), truth.shape())?;
    Ok(truth.distance(estimate) / check::above("the truth's norm", truth.norm(), 0.0)?)
}

/// [`relative_error`] over the cells that `seen` lacks. Yao et al. call it NMSE, though it is not squared.
///
/// Those cells are never listed: their sum is that of the whole matrix less that of the entries.
pub fn nmse(estimate: &LowRank, truth: &LowRank, seen: &Observed) -> Result<f64> {
    let whole = relative_error(estimate, truth)?;
    check::equal("the entries' shape", seen.shape(), truth.shape())?;
    check::that("the share of cells seen", seen.density(), seen.density() < 1.0, "under 1")?;
    let mut samples = seen.sample(truth);
    let truth_seen = vector::norm(&samples) / truth.norm();
    vector::blend(1.0, &mut samples, -1.0, &seen.sample(estimate));
    let error_seen = vector::norm(&samples) / truth.norm();
    let unseen = check::above("the truth's norm over the unseen cells", 1.0 - truth_seen.powi(2), 0.0)?;
    Ok(((whole.powi(2) - error_seen.powi(2)).max(0.0) / unseen).sqrt())
}

fn errors(predicted: &[f64], actual: &[f64]) -> Result<Vec<f64>> {
    check::equal("the number of predictions", predicted.len(), actual.len())?;
    if actual.is_empty() {
        return Err(Error::NoEntries);
    }
    let error = |(predicted, actual): (&f64, &f64)| predicted - actual;
    let errors: Vec<f64> = predicted.iter().zip(actual).map(error).collect();
    match errors.iter().find(|error| !error.is_finite()) {
        Some(&error) => check::that("a prediction's error", error, false, "finite").map(|_| Vec::new()),
        None => Ok(errors),
    }
}

/// The root mean squared error.
pub fn rmse(predicted: &[f64], actual: &[f64]) -> Result<f64> {
    Ok(vector::rms(&errors(predicted, actual)?))
}

/// The mean absolute error as a share of `range`, the distance from the lowest possible rating to the highest.
pub fn nmae(predicted: &[f64], actual: &[f64], range: f64) -> Result<f64> {
    let total: f64 = errors(predicted, actual)?.iter().map(|error| error.abs()).sum();
    Ok(total / actual.len() as f64 / check::above("range", range, 0.0)?)
}

/// The peak signal-to-noise ratio in decibels, which is infinite for a perfect prediction.
pub fn psnr(predicted: &[f64], actual: &[f64], peak: f64) -> Result<f64> {
    Ok(20.0 * (check::above("peak", peak, 0.0)? / rmse(predicted, actual)?).log10())
}

/// Degrees of freedom for each entry. Recovery is easy under 0.4, and impossible above 1.
pub fn freedom_ratio(shape: (usize, usize), rank: usize, entries: usize) -> f64 {
    degrees_of_freedom(shape, rank) as f64 / entries as f64
}
