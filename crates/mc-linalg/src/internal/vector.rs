//! Arithmetic on long vectors, such as the values at the observed entries.

use crate::parallel;
use rayon::prelude::*;

/// Elements in one task. It is fixed, so that sums are the same on any number of threads.
const CHUNK: usize = 1 << 16;
/// Up to this length, choosing the instruction set costs more than it saves.
const SHORT: usize = 256;
/// Independent sums: enough for the widest vectors, and the same on every instruction set.
const SUMS: usize = 16;

/// Runs `work`, whose loops the compiler may then give the widest vectors that this processor has.
#[inline(always)]
pub(crate) fn widely<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// The inner product of two vectors.
///
/// # Panics
/// If their lengths differ.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len(), "the vectors' lengths differ");
    if a.len() <= SHORT {
        return short_dot(a, b);
    }
    sum_pairs(a, b, |a, b| a * b)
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
    max_pairs(values, values, |value, _| value.abs())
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
        widely(|| target.iter_mut().zip(other).for_each(|(target, other)| *target = keep * *target + add * other));
    });
}

/// The Euclidean distance between two vectors.
///
/// # Panics
/// If their lengths differ.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| (a - b).powi(2)).sqrt()
}

/// The place of the first NaN or infinity.
pub fn first_not_finite(values: &[f64]) -> Option<usize> {
    let any = sum_by(values, |value| value * 0.0).is_nan();
    any.then(|| values.iter().position(|value| !value.is_finite()))?
}

/// The sum of `term(value)`, in parallel.
pub fn sum_by(values: &[f64], term: impl Fn(f64) -> f64 + Sync) -> f64 {
    sum_pairs(values, values, |value, _| term(value))
}

/// The sum of `term(a, b)` over two vectors of one length, in parallel.
pub fn sum_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64 + Sync) -> f64 {
    fold_pairs(a, b, term, |sum, term| sum + term)
}

/// The largest of 0 and `term(a, b)` over two vectors of one length, in parallel.
pub fn max_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64 + Sync) -> f64 {
    fold_pairs(a, b, term, |most, term| if term > most { term } else { most })
}

fn fold_pairs(
    a: &[f64],
    b: &[f64],
    term: impl Fn(f64, f64) -> f64 + Sync,
    join: impl Fn(f64, f64) -> f64 + Sync,
) -> f64 {
    assert_eq!(a.len(), b.len(), "the vectors' lengths differ");
    let partial = |(a, b): (&[f64], &[f64])| {
        let ((a_groups, a_rest), (b_groups, b_rest)) = (a.as_chunks::<SUMS>(), b.as_chunks::<SUMS>());
        let lanes = widely(
            #[inline(always)]
            || {
                let mut lanes = [0.0; SUMS];
                for (a, b) in a_groups.iter().zip(b_groups) {
                    for lane in 0..SUMS {
                        lanes[lane] = join(lanes[lane], term(a[lane], b[lane]));
                    }
                }
                lanes
            },
        );
        lanes.into_iter().chain(a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b))).fold(0.0, &join)
    };
    parallel::map(a.chunks(CHUNK).zip(b.chunks(CHUNK)).collect(), partial).into_iter().fold(0.0, &join)
}

/// The vector of `change(value)`, in parallel.
pub fn map(values: &[f64], change: impl Fn(f64) -> f64 + Sync) -> Vec<f64> {
    map_pairs(values, values, |value, _| change(value))
}

/// The vector of `change(a, b)` over two vectors of one length, in parallel.
pub fn map_pairs(a: &[f64], b: &[f64], change: impl Fn(f64, f64) -> f64 + Sync) -> Vec<f64> {
    assert_eq!(a.len(), b.len(), "the vectors' lengths differ");
    if a.len() <= CHUNK || rayon::current_num_threads() == 1 {
        let mut changed = Vec::with_capacity(a.len());
        widely(|| changed.extend(a.iter().zip(b).map(|(&a, &b)| change(a, b))));
        return changed;
    }
    a.par_iter().zip(b).with_min_len(CHUNK).map(|(&a, &b)| change(a, b)).collect()
}

/// A standard deviation about zero that outliers hardly move: the median magnitude, scaled to suit Gaussian
/// numbers. Of a long vector, some ten thousand scattered elements are looked at.
pub fn robust_deviation(values: &[f64]) -> f64 {
    const SAMPLES: usize = 1 << 14;
    // Multiples of the golden ratio, in fixed point, spread evenly and have no period.
    let scattered = |sample: usize| {
        ((u128::from((sample as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)) * values.len() as u128) >> 64) as usize
    };
    let pick = |sample: usize| values[if values.len() > SAMPLES { scattered(sample) } else { sample }].abs();
    let mut sizes: Vec<f64> = (0..values.len().min(SAMPLES)).map(pick).collect();
    let middle = sizes.len() / 2;
    if sizes.is_empty() { 0.0 } else { 1.4826 * *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
