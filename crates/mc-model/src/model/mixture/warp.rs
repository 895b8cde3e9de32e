//! A column's way to a standard scale, and back.

use crate::stored::{Array, Stored, unsound};
use mc_linalg::Result;

/// A ratio is cut to this size, so that a value far outside a column stays finite on its way.
const LARGEST_RATIO: f64 = 1e300;
/// The numbers of a stored warp.
const FIELDS: usize = 7;

/// `score = (bend((value - pivot) / knee) - centre) / spread`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Warp {
    /// Whether the bend is `asinh`, which is a line near the pivot and a logarithm some knees away. If not, there is
    /// none.
    pub(crate) is_bent: bool,
    pub(crate) pivot: f64,
    pub(crate) knee: f64,
    pub(crate) centre: f64,
    /// It is 0 for a column that does not vary.
    pub(crate) spread: f64,
    /// The range that values come back in.
    pub(crate) least: f64,
    pub(crate) most: f64,
}

impl Warp {
    /// The warp that changes nothing.
    pub(crate) const NONE: Self = Self {
        is_bent: false,
        pivot: 0.0,
        knee: 1.0,
        centre: 0.0,
        spread: 1.0,
        least: f64::NEG_INFINITY,
        most: f64::INFINITY,
    };

    #[inline]
    pub(crate) fn forward(&self, value: f64) -> f64 {
        if self.spread == 0.0 {
            return 0.0;
        }
        let ratio = ((value - self.pivot) / self.knee).clamp(-LARGEST_RATIO, LARGEST_RATIO);
        let bent = if self.is_bent { asinh(ratio) } else { ratio };
        (bent - self.centre) / self.spread
    }

    #[inline]
    pub(crate) fn back(&self, score: f64) -> f64 {
        let bent = self.centre + self.spread * score;
        let ratio = if self.is_bent { sinh(bent) } else { bent };
        (self.pivot + self.knee * ratio).max(self.least).min(self.most)
    }

    pub(super) fn to_array(warps: &[Self]) -> Array<'static> {
        let fields = |warp: &Self| {
            [f64::from(warp.is_bent), warp.pivot, warp.knee, warp.centre, warp.spread, warp.least, warp.most]
        };
        Array::numbers(warps.iter().flat_map(fields).collect::<Vec<f64>>()).in_rows_of(FIELDS)
    }

    pub(super) fn from_stored(stored: &mut Stored<'_>, name: &'static str, count: usize) -> Result<Vec<Self>> {
        let numbers = stored.numbers(name, &[count, FIELDS], |number| !number.is_nan())?;
        let mut warps = Vec::new();
        for &[bend, pivot, knee, centre, spread, least, most] in numbers.as_chunks().0 {
            if ![pivot, knee, centre, spread].iter().all(|number| number.is_finite()) || knee <= 0.0 {
                return Err(unsound(name));
            }
            warps.push(Self { is_bent: bend != 0.0, pivot, knee, centre, spread, least, most });
        }
        Ok(warps)
    }
}

/// One logarithm, where the library's takes a hypotenuse too. Its absolute error is as small, which is all that a score
/// needs.
#[inline]
fn asinh(ratio: f64) -> f64 {
    let size = ratio.abs();
    let root = if size < 1e100 { (size * size + 1.0).sqrt() } else { size };
    (size + root).ln().copysign(ratio)
}

/// One exponential, for the same reason.
#[inline]
fn sinh(bent: f64) -> f64 {
    let growth = bent.exp();
    (growth - growth.recip()) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bent_warp_is_the_librarys_asinh_and_comes_back() {
        let warp = Warp { is_bent: true, pivot: 3.0, knee: 0.5, centre: 1.0, spread: 2.0, ..Warp::NONE };
        for value in [-1e200, -7.0, 3.0, 3.001, 40.0, 1e12] {
            let expected = (f64::asinh((value - 3.0) / 0.5) - 1.0) / 2.0;
            assert!((warp.forward(value) - expected).abs() < 1e-12);
            assert!((warp.back(expected) / value - 1.0).abs() < 1e-12);
        }
    }
}
