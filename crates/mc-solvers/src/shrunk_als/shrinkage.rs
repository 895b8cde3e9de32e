//! How far a singular value is shrunk, and when it is told from the noise.
//!
//! In units of the noise, a direction that is *seen* with the singular value `y` is best *kept* at
//! `sqrt((y^2 - aspect - 1)^2 - 4 aspect) / y`, and noise alone reaches `1 + sqrt(aspect)`: M. Gavish and D. L. Donoho,
//! "Optimal shrinkage of singular values", 2017.

/// The noise and the freedom that it absorbs depend on each other, so they are worked out in turn this many times.
const ROUNDS: usize = 4;
/// At least this share of the entries is taken to be left free.
const LEAST_FREE_SHARE: f64 = 0.1;
/// Noise that is this small beside values of size 1 is lost in single precision.
const LEAST_NOISE: f64 = 1e-9;

/// How many entries there are, and how many rows and columns have any.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sizes {
    pub(super) entries: f64,
    pub(super) lines: [f64; 2],
}

/// The noise that some factors leave, and what it means for one more direction.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shrinkage {
    /// The noise's variance.
    pub(super) variance: f64,
    /// The degrees of freedom that the factors take from the entries.
    pub(super) absorbed: f64,
    /// The entries that they leave free, for each cell that they do not determine.
    density: f64,
    /// The shorter side over the longer.
    aspect: f64,
    /// The noise's unit, as a singular value of the entries with zeros in their gaps.
    unit: f64,
}

impl Shrinkage {
    /// For factors with these singular `values`, which leave this squared error.
    pub(super) fn new(sizes: Sizes, values: &[f64], squared_error: f64) -> Self {
        let mut shrinkage = Self::absorbing(0.0, sizes, values.len(), squared_error);
        for _ in 0..ROUNDS {
            let rank: f64 = values.iter().map(|&value| shrinkage.share_kept(value)).sum();
            let absorbed = rank * (sizes.lines[0] + sizes.lines[1] - rank);
            shrinkage = Self::absorbing(absorbed, sizes, values.len(), squared_error);
        }
        shrinkage
    }

    fn absorbing(absorbed: f64, sizes: Sizes, rank: usize, squared_error: f64) -> Self {
        let free = (sizes.entries - absorbed).max(LEAST_FREE_SHARE * sizes.entries);
        let [a, b] = sizes.lines.map(|lines| (lines - rank as f64).max(1.0));
        let variance = (squared_error / free).max(LEAST_NOISE * LEAST_NOISE);
        let density = (free / (a * b)).min(1.0);
        Self { variance, absorbed, density, aspect: a.min(b) / a.max(b), unit: (variance * density * a.max(b)).sqrt() }
    }

    fn in_units(&self, value: f64) -> f64 {
        value * self.density / self.unit
    }

    /// How much more than `kept` was seen. It is written so that a large one loses no digits.
    fn excess(&self, kept: f64) -> f64 {
        let (sum, difference) = (1.0 + self.aspect, 1.0 - self.aspect);
        let middle = sum + kept * kept / 2.0;
        let in_squares = 2.0 * sum - difference.powi(2) / (middle + (middle.powi(2) - difference.powi(2)).sqrt());
        in_squares / (kept + (kept * kept + in_squares).sqrt())
    }

    fn share_kept(&self, value: f64) -> f64 {
        let kept = self.in_units(value);
        kept / (kept + self.excess(kept))
    }

    fn edge(&self) -> f64 {
        1.0 + self.aspect.sqrt()
    }

    /// The ridge on both of a direction's balanced factors that leaves it with this singular value.
    pub(super) fn ridge(&self, value: f64) -> f64 {
        self.unit * self.excess(self.in_units(value))
    }

    /// How many times the noise's largest singular value a direction was seen with, if this is what is kept of it.
    pub(super) fn prominence(&self, value: f64) -> f64 {
        let kept = self.in_units(value);
        (kept + self.excess(kept)) / self.edge()
    }

    /// The inverse of [`prominence`](Self::prominence). It is 0 for a direction that noise could have.
    pub(super) fn value(&self, prominence: f64) -> f64 {
        let seen = prominence.max(1.0) * self.edge();
        let kept = ((seen * seen - self.aspect - 1.0).powi(2) - 4.0 * self.aspect).max(0.0).sqrt() / seen;
        kept * self.unit / self.density
    }
}
