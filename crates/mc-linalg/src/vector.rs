//! Arithmetic on long vectors, such as the values at the observed entries.

use crate::parallel;
use rayon::prelude::*;

/// Elements in one task. It is fixed, so that sums are the same on any number of threads.
const CHUNK: usize = 1 << 16;

/// The inner product of two vectors.
///
/// # Panics
/// If their lengths differ.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len(), "the vectors' lengths differ");
    if a.len() <= CHUNK {
        return short_dot(a, b);
    }
    parallel::map(a.chunks(CHUNK).zip(b.chunks(CHUNK)).collect(), |(a, b)| short_dot(a, b)).iter().sum()
}

fn short_dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_groups, a_rest), (b_groups, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_groups.iter().zip(b_groups) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The Euclidean norm. It overflows or vanishes only if the norm itself does.
pub fn norm(values: &[f64]) -> f64 {
    let squared = dot(values, values);
    if squared.is_nan() || (1e-200..1e200).contains(&squared) {
        return squared.sqrt();
    }
    let unit = power_of_two(largest(values));
    values.iter().map(|value| (value / unit).powi(2)).sum::<f64>().sqrt() * unit
}

/// The root mean square, or 0 for no values.
pub fn rms(values: &[f64]) -> f64 {
    norm(values) / (values.len().max(1) as f64).sqrt()
}

/// The largest magnitude, or 0 for no values.
pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// The power of two at or just below `magnitude`, or 1 for zero or an infinity. Dividing by it rounds nothing.
pub fn power_of_two(magnitude: f64) -> f64 {
    if magnitude == 0.0 || !magnitude.is_finite() {
        return 1.0;
    }
    f64::from_bits(magnitude.to_bits() & f64::INFINITY.to_bits()).max(f64::MIN_POSITIVE)
}

/// Replaces `target` by `keep * target + add * other`.
///
/// # Panics
/// If their lengths differ.
pub fn blend(keep: f64, target: &mut [f64], add: f64, other: &[f64]) {
    assert_eq!(target.len(), other.len(), "the vectors' lengths differ");
    parallel::map(target.chunks_mut(CHUNK).zip(other.chunks(CHUNK)).collect(), |(target, other)| {
        for (target, other) in target.iter_mut().zip(other) {
            *target = keep * *target + add * other;
        }
    });
}

/// The Euclidean distance between two vectors.
///
/// # Panics
/// If their lengths differ.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len(), "the vectors' lengths differ");
    sum_by(a, |at, value| (value - b[at]).powi(2)).sqrt()
}

/// The sum of `term(index, value)`, in parallel.
pub fn sum_by(values: &[f64], term: impl Fn(usize, f64) -> f64 + Sync) -> f64 {
    fold_by(values, term, |sum, term| sum + term)
}

/// The largest of 0 and `term(index, value)`, in parallel.
pub fn max_by(values: &[f64], term: impl Fn(usize, f64) -> f64 + Sync) -> f64 {
    fold_by(values, term, |most, term| if term > most { term } else { most })
}

fn fold_by(values: &[f64], term: impl Fn(usize, f64) -> f64 + Sync, join: impl Fn(f64, f64) -> f64 + Sync) -> f64 {
    let partial = |(chunk, values): (usize, &[f64])| {
        let (groups, rest) = values.as_chunks::<4>();
        let mut lanes = [0.0; 4];
        for (group, values) in groups.iter().enumerate() {
            (0..4)
                .for_each(|lane| lanes[lane] = join(lanes[lane], term(chunk * CHUNK + 4 * group + lane, values[lane])));
        }
        let rest = rest.iter().zip(chunk * CHUNK + 4 * groups.len()..).map(|(&value, at)| term(at, value));
        lanes.into_iter().chain(rest).fold(0.0, &join)
    };
    parallel::map(values.chunks(CHUNK).enumerate().collect(), partial).into_iter().fold(0.0, &join)
}

/// The vector of `change(index, value)`, in parallel.
pub fn map(values: &[f64], change: impl Fn(usize, f64) -> f64 + Sync) -> Vec<f64> {
    let changed = values.par_iter().enumerate().with_min_len(CHUNK).map(|(at, &value)| change(at, value));
    changed.collect()
}

/// A standard deviation about zero that outliers hardly move: the median magnitude, scaled to suit Gaussian
/// numbers. Of a long vector, some ten thousand scattered elements are looked at.
pub fn robust_deviation(values: &[f64]) -> f64 {
    const SAMPLES: usize = 1 << 14;
    let scattered = |sample: usize| ((sample as f64 * 0.618_033_988_749_895).fract() * values.len() as f64) as usize;
    let pick = |sample: usize| values[if values.len() > SAMPLES { scattered(sample) } else { sample }].abs();
    let mut sizes: Vec<f64> = (0..values.len().min(SAMPLES)).map(pick).collect();
    let middle = sizes.len() / 2;
    if sizes.is_empty() { 0.0 } else { 1.4826 * *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
