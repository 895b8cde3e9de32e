//! Choosing the warp of a column, and the units that rows are measured in.

use crate::fit::quantile::quantile;
use crate::model::mixture::encoding::Encoding;
use crate::model::mixture::warp::Warp;
use mc_linalg::Block;
use mc_linalg::internal::vector;

/// A logarithm's origin is tried this many standard deviations beyond either end of a column.
const SHIFTS: [f64; 5] = [0.1, 0.3, 1.0, 3.0, 10.0];
/// The knee is this share of the way from the origin to the nearest value, so that all lie where the bend is a
/// logarithm.
const KNEE_SHARE: f64 = 0.25;
/// A warp is chosen on about this many values.
const SAMPLED_VALUES: usize = 1000;
/// A bent warp lets values back this many of its deviations beyond the known ones. An exponential would run away.
const REACH: f64 = 0.5;
/// The units and the rows' sizes depend on each other, so they are worked out in turn this many times.
const UNIT_ROUNDS: usize = 4;

/// The warp that gives these values a mean of 0 and a deviation of 1.
pub(crate) fn linear_warp(values: &[f64]) -> Warp {
    let first = values.first().copied().unwrap_or(0.0);
    if values.iter().all(|&value| value == first) {
        return Warp { pivot: first, spread: 0.0, ..Warp::NONE };
    }
    let pivot: f64 = values.iter().map(|value| value / values.len() as f64).sum();
    let offsets: Vec<f64> = values.iter().map(|value| value - pivot).collect();
    Warp { pivot, knee: vector::rms(&offsets).clamp(f64::MIN_POSITIVE, f64::MAX), ..Warp::NONE }
}

/// The same for their logarithms if they span orders of magnitude, with this `knee`.
pub(crate) fn common_warp(values: &[f64], knee: Option<f64>) -> Warp {
    knee.map_or_else(|| linear_warp(values), |knee| bent_warp(values, 0.0, knee))
}

fn bent_warp(values: &[f64], pivot: f64, knee: f64) -> Warp {
    let bend = Warp { is_bent: true, pivot, knee: knee.max(f64::MIN_POSITIVE), ..Warp::NONE };
    let standard = linear_warp(&values.iter().map(|&value| bend.forward(value)).collect::<Vec<f64>>());
    if standard.spread == 0.0 {
        linear_warp(values)
    } else {
        Warp { centre: standard.pivot, spread: standard.knee, ..bend }
    }
}

/// The warp under which these values are likeliest as a Gaussian's, and how much that adds to the logarithm of the
/// density of each. Values that span orders of magnitude have a `knee`, and get their plain logarithm.
pub(crate) fn likeliest_warp(values: &[f64], knee: Option<f64>) -> (Warp, f64) {
    let linear = linear_warp(values);
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let most = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if values.iter().all(|&value| value == least || value == most) {
        return (linear, 0.0);
    }

    let mut origins: Vec<(f64, f64)> = knee.map(|knee| (0.0, knee)).into_iter().collect();
    if knee.is_none() {
        for distance in SHIFTS.map(|shift| shift * linear.knee) {
            origins.extend([(least - distance, KNEE_SHARE * distance), (most + distance, KNEE_SHARE * distance)]);
        }
        if least > 0.0 && least < SHIFTS[SHIFTS.len() - 1] * linear.knee {
            origins.push((0.0, KNEE_SHARE * least));
        }
    }
    let sample: Vec<f64> = values.iter().copied().step_by(values.len().div_ceil(SAMPLED_VALUES)).collect();
    let plain = mean_log_slope(&linear_warp(&sample), &sample);
    let mut best = None;
    let mut best_gain = if knee.is_some() { f64::NEG_INFINITY } else { 0.0 };
    for (pivot, knee) in origins {
        let gain = mean_log_slope(&bent_warp(&sample, pivot, knee), &sample) - plain;
        if gain.is_finite() && gain > best_gain {
            (best, best_gain) = (Some((pivot, knee)), gain);
        }
    }
    let Some((pivot, knee)) = best else { return (linear, 0.0) };
    let warp = bent_warp(values, pivot, knee);
    let (least, most) = (warp.back(warp.forward(least) - REACH), warp.back(warp.forward(most) + REACH));
    (Warp { least, most, ..warp }, best_gain)
}

/// All warps give their values a deviation of 1, so the steeper one gives them the higher density.
fn mean_log_slope(warp: &Warp, values: &[f64]) -> f64 {
    let flattening = |value: &f64| ((value - warp.pivot) / warp.knee).hypot(1.0).ln();
    let bend = if warp.is_bent { values.iter().map(flattening).sum::<f64>() / values.len() as f64 } else { 0.0 };
    -(bend + warp.knee.ln() + warp.spread.ln())
}

/// Each of the first `numbers` columns' typical magnitude in a row of size 1.
pub(crate) fn units_of_rows(sheet: &Block, numbers: usize) -> Vec<f64> {
    let mut encoding = Encoding { units: None, warps: Vec::new(), groups: Vec::new() };
    for _ in 0..UNIT_ROUNDS {
        let sizes: Vec<f64> = (0..sheet.rows()).map(|row| encoding.size(sheet.row(row))).collect();
        let unit = |column: usize| {
            let shares = sizes.iter().enumerate().map(|(row, size)| sheet.row(row)[column].abs() / size);
            let mut shares: Vec<f64> = shares.filter(|share| share.is_normal()).collect();
            quantile(&mut shares, 0.5).unwrap_or(1.0)
        };
        encoding.units = Some((0..numbers).map(unit).collect());
    }
    encoding.units.unwrap_or_default()
}
