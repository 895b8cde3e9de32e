//! The terms of a column of numbers: the number itself, the range that it lies in, and its value as a code.

use super::terms::{Indicators, Terms};
use mc_linalg::internal::vector;

/// A number is pulled in to this many interquartile ranges beyond the quartiles, which is Tukey's "far out".
const FENCE: f64 = 3.0;
/// Indicators of this many ranges of equal count can follow a bend, or a skewed scale.
const RANGES: usize = 8;
/// Whole numbers may be codes, as for occupations, if there are this many ids for each.
const IDS_PER_CODE: usize = 3;

/// The terms of `values`, which have NaN in their gaps. Scales and ranges are those of the `warm` ids.
/// Unless it is to be `in_detail`, there is only the number itself.
pub(super) fn terms_of(values: &[f64], warm: &[usize], in_detail: bool) -> Vec<Terms> {
    let mut known: Vec<f64> = warm.iter().map(|&id| values[id]).filter(|value| !value.is_nan()).collect();
    known.sort_unstable_by(f64::total_cmp);
    let mut distinct = known.clone();
    distinct.dedup();
    if distinct.len() < 2 {
        // Whether there is a number at all may still tell, as where a tick is 1 and its lack is a gap.
        let is_gap = values.iter().map(|value| u32::from(value.is_nan())).collect();
        return Indicators::one_hot(is_gap, warm).map(Terms::Indicators).into_iter().collect();
    }

    let scores = standardised(values, &known, &distinct);
    let marks_gaps = in_detail && values.iter().any(|value| value.is_nan());
    let mut terms = vec![Terms::Number { scores, marks_gaps }];
    // A line passes through any two values.
    if !in_detail || distinct.len() == 2 {
        return terms;
    }
    let has_ranges = distinct.len() > RANGES;
    if has_ranges {
        terms.extend(Indicators::one_hot(ranges(values, &known), warm).map(Terms::Indicators));
    }
    let may_be_codes = known.len() >= IDS_PER_CODE * distinct.len() && distinct.iter().all(|it| it.fract() == 0.0);
    if may_be_codes || !has_ranges {
        terms.extend(Indicators::one_hot(codes(values, &distinct), warm).map(Terms::Indicators));
    }
    terms
}

/// `values` within their fences, scaled so that the `known` ones have mean 0 and deviation 1. The quartiles are those
/// of the `distinct` values, which differ even in a column that is nearly all zeros.
fn standardised(values: &[f64], known: &[f64], distinct: &[f64]) -> Vec<f64> {
    let quarter = distinct.len() / 4;
    let (lower, upper) = (distinct[quarter], distinct[distinct.len() - 1 - quarter]);
    // In this unit no square overflows or vanishes.
    let unit = lower.abs().max(upper.abs());
    let (lower, upper) = (lower / unit, upper / unit);
    let reach = FENCE * (upper - lower);
    let fenced = |value: f64| (value / unit).clamp(lower - reach, upper + reach);

    let mean = known.iter().map(|&value| fenced(value)).sum::<f64>() / known.len() as f64;
    let centred: Vec<f64> = known.iter().map(|&value| fenced(value) - mean).collect();
    let deviation = vector::rms(&centred).max(f64::EPSILON);
    values.iter().map(|&value| (fenced(value) - mean) / deviation).collect()
}

/// Which range of the sorted `known` values each value lies in. Gaps are a range of their own.
fn ranges(values: &[f64], known: &[f64]) -> Vec<u32> {
    let ends: Vec<f64> = (1..RANGES).map(|range| known[range * known.len() / RANGES]).collect();
    let range_of = |value: f64| if value.is_nan() { RANGES } else { ends.partition_point(|&end| end <= value) };
    values.iter().map(|&value| range_of(value) as u32).collect()
}

/// Each value's place among the `distinct` ones. Gaps and other values come after them.
fn codes(values: &[f64], distinct: &[f64]) -> Vec<u32> {
    let code_of = |value: f64| {
        let place = distinct.partition_point(|&other| other < value);
        if distinct.get(place) == Some(&value) { place } else { distinct.len() }
    };
    values.iter().map(|&value| code_of(value) as u32).collect()
}
