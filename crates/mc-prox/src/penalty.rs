//! What a solver needs to know of a penalty.

/// An even function of one number that is zero at zero, and is concave and never falls from there.
///
/// The weight is an argument, because continuation varies it. It is apart from the step, because the shape of SCAD
/// and MCP depends on the weight, while a step scales the whole penalty. Weights are 0 or more, and steps positive.
pub trait Penalty: Send + Sync {
    /// The penalty on `x`, its weight included.
    fn value(&self, x: f64, weight: f64) -> f64;

    /// The `x` that minimises `(x - target)^2 / 2 + step * value(x, weight)`. It has the sign of `target`.
    fn prox(&self, target: f64, weight: f64, step: f64) -> f64;

    /// The magnitude under which [`prox`](Self::prox) is zero, and above which it is not.
    fn threshold(&self, weight: f64, step: f64) -> f64;

    /// The slope of a line through the penalty at `magnitude` that is nowhere under it on the positive axis. It may
    /// be infinite at zero.
    fn supergradient(&self, magnitude: f64, weight: f64) -> f64;
}

/// A penalty on the singular values of a matrix. A spectrum is sorted, largest first, and may leave out its zeros.
pub trait SpectralPenalty: Send + Sync {
    /// The penalty on a matrix with this spectrum, its weight included.
    fn total(&self, spectrum: &[f64], weight: f64) -> f64;

    /// Replaces a spectrum by that of the proximal operator's result, which is sorted too.
    fn shrink(&self, spectrum: &mut [f64], weight: f64, step: f64);

    /// The size under which [`shrink`](Self::shrink) zeroes the value at `position`, and above which it does not.
    fn cutoff(&self, position: usize, weight: f64, step: f64) -> f64;

    /// A supergradient of the penalty on `value`, when that stands at `position`.
    fn slope(&self, position: usize, value: f64, weight: f64) -> f64;

    /// The least weight at which the last of the singular values is zeroed up to `cutoff`.
    fn weight_for_cutoff(&self, cutoff: f64, step: f64) -> f64 {
        // Positive floats are ordered as their bits are, so this bisection ends on neighbours.
        let (mut low, mut high) = (0, f64::MAX.to_bits());
        while low < high {
            let middle = u64::midpoint(low, high);
            match self.cutoff(usize::MAX, f64::from_bits(middle), step) < cutoff {
                true => low = middle + 1,
                false => high = middle,
            }
        }
        f64::from_bits(high)
    }
}

impl<P: Penalty> SpectralPenalty for P {
    fn total(&self, spectrum: &[f64], weight: f64) -> f64 {
        spectrum.iter().map(|&value| self.value(value, weight)).sum()
    }

    fn shrink(&self, spectrum: &mut [f64], weight: f64, step: f64) {
        spectrum.iter_mut().for_each(|value| *value = self.prox(*value, weight, step));
    }

    fn cutoff(&self, _position: usize, weight: f64, step: f64) -> f64 {
        self.threshold(weight, step)
    }

    fn slope(&self, _position: usize, value: f64, weight: f64) -> f64 {
        self.supergradient(value, weight)
    }
}

impl Penalty for Box<dyn Penalty> {
    fn value(&self, x: f64, weight: f64) -> f64 {
        (**self).value(x, weight)
    }

    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        (**self).prox(target, weight, step)
    }

    fn threshold(&self, weight: f64, step: f64) -> f64 {
        (**self).threshold(weight, step)
    }

    fn supergradient(&self, magnitude: f64, weight: f64) -> f64 {
        (**self).supergradient(magnitude, weight)
    }
}

impl SpectralPenalty for Box<dyn SpectralPenalty> {
    fn total(&self, spectrum: &[f64], weight: f64) -> f64 {
        (**self).total(spectrum, weight)
    }

    fn shrink(&self, spectrum: &mut [f64], weight: f64, step: f64) {
        (**self).shrink(spectrum, weight, step);
    }

    fn cutoff(&self, position: usize, weight: f64, step: f64) -> f64 {
        (**self).cutoff(position, weight, step)
    }

    fn slope(&self, position: usize, value: f64, weight: f64) -> f64 {
        (**self).slope(position, value, weight)
    }
}
