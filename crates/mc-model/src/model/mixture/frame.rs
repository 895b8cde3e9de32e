//! The one scale on which all members are judged and blended.

use super::encoding::{Encoding, INDICATED};
use super::layout::Layout;

/// The nodes and weights of five-point Gauss-Hermite quadrature, for a standard Gaussian.
const QUADRATURE: [(f64, f64); 5] = [
    (-2.856_970_013_872_806, 0.011_257_411_327_720_69),
    (-1.355_626_179_974_266, 0.222_075_922_005_612_6),
    (0.0, 0.533_333_333_333_333_3),
    (1.355_626_179_974_266, 0.222_075_922_005_612_6),
    (2.856_970_013_872_806, 0.011_257_411_327_720_69),
];
/// No level's chance is under this share of an even one, whatever the members say.
const LEAST_CHANCE: f64 = 0.01;

/// What is thought of one gap.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Forecast {
    pub(crate) mean: f64,
    pub(crate) variance: f64,
}

/// A number is divided by its column's scale, and an indicator is a chance.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Frame {
    pub(crate) layout: Layout,
    /// Powers of two near the columns' spreads, which keep variances finite.
    pub(crate) scales: Vec<f64>,
    /// How rows are compared with each other and with groups: by standard scores, which are of the logarithm in a
    /// column that spans orders of magnitude.
    pub(crate) common: Encoding,
}

impl Frame {
    /// Takes a forecast of one output from the scale of `encoding` to this one. The row has this `size` there.
    #[inline]
    pub(crate) fn decode(&self, encoding: &Encoding, size: f64, output: usize, own: Forecast) -> Forecast {
        let Some(warp) = encoding.warps.get(output) else {
            return Forecast { mean: (own.mean / INDICATED).clamp(0.0, 1.0), variance: 0.0 };
        };
        if warp.spread == 0.0 && encoding.units.is_none() {
            return Forecast { mean: warp.pivot / self.scales[output], variance: 0.0 };
        }
        let factor = size / self.scales[output];
        let mut forecast = moments(own, |score| factor * warp.back(score));
        if forecast.variance == 0.0 && own.variance > 0.0 && warp.is_bent {
            // All of it lies past the end of the warp's range, which makes it less sure and not certain.
            let end = warp.forward(warp.back(own.mean));
            let doubt = Forecast { mean: end, variance: own.variance + (own.mean - end).powi(2) };
            forecast.variance = moments(doubt, |score| factor * warp.back(score)).variance;
        }
        forecast
    }

    /// The logarithm of each level's chance in a row that lacks its label, but for a constant. `outputs` has the
    /// forecasts of the row's gaps, and `counts` how often each level occurs.
    pub(crate) fn log_chances(&self, row: &[f64], category: usize, outputs: &[Forecast], counts: &[f64]) -> Vec<f64> {
        let indicators = &outputs[self.layout.indicators(category)];
        if indicators.is_empty() {
            return self.log_chances_by_groups(row, category, counts);
        }
        let least = LEAST_CHANCE / indicators.len() as f64;
        indicators.iter().map(|forecast| forecast.mean.max(least).ln()).collect()
    }

    /// The same without indicators. The row's numbers are taken to be independent within a level.
    pub(crate) fn log_chances_by_groups(&self, row: &[f64], category: usize, counts: &[f64]) -> Vec<f64> {
        let mut chances: Vec<f64> = counts.iter().map(|count| count.max(LEAST_CHANCE).ln()).collect();
        for (&(owner, column), group) in self.layout.grouped.iter().zip(&self.common.groups) {
            if owner == category && !row[column].is_nan() {
                let score = self.common.warps[column].forward(row[column]);
                for (level, chance) in chances.iter_mut().enumerate() {
                    *chance += group.log_density(level, score);
                }
            }
        }
        chances
    }
}

/// The mean and the variance of a function of a Gaussian.
#[inline]
fn moments(gaussian: Forecast, function: impl Fn(f64) -> f64) -> Forecast {
    let deviation = gaussian.variance.sqrt();
    let values = QUADRATURE.map(|(node, _)| function(gaussian.mean + node * deviation));
    if values[0] == values[values.len() - 1] {
        return Forecast { mean: values[0], variance: 0.0 };
    }
    let mean: f64 = values.iter().zip(QUADRATURE).map(|(value, (_, weight))| weight * value).sum();
    let variance = values.iter().zip(QUADRATURE).map(|(value, (_, weight))| weight * (value - mean).powi(2)).sum();
    Forecast { mean, variance }
}

/// The chances with these logarithms, once those are multiplied by `sharpness`.
pub(crate) fn chances(log_chances: &[f64], sharpness: f64) -> Vec<f64> {
    let best = log_chances.iter().copied().fold(f64::MIN, f64::max);
    let mut chances: Vec<f64> = log_chances.iter().map(|log| (sharpness * (log.max(f64::MIN) - best)).exp()).collect();
    let total: f64 = chances.iter().sum();
    chances.iter_mut().for_each(|chance| *chance /= total);
    chances
}

/// The likeliest level, and the chance that it is wrong. A tie goes to the earlier level.
pub(crate) fn likeliest(chances: &[f64]) -> Option<(u32, f64)> {
    let (level, chance) = chances.iter().enumerate().min_by(|a, b| b.1.total_cmp(a.1))?;
    Some((level as u32, 1.0 - chance))
}
