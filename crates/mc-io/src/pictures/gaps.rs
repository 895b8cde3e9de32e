//! Which pixels of a picture are missing.

use mc_linalg::Mat;

/// The missing pixels of a [`Picture`](crate::Picture).
#[derive(Debug, Clone, PartialEq)]
pub struct Gaps {
    missing: Vec<bool>,
    width: usize,
}

impl Gaps {
    pub(super) fn from_fn((height, width): (usize, usize), is_missing: impl Fn((usize, usize)) -> bool) -> Self {
        let pixels = (0..height).flat_map(|row| (0..width).map(move |column| (row, column)));
        Self { missing: pixels.map(is_missing).collect(), width }
    }

    /// The pixels that a mask marks. `peak` is its value of white.
    pub(super) fn of_mask(channels: &[Mat<f64>], alpha: Option<&Mat<f64>>, peak: f64) -> Self {
        let shape = channels[0].shape();
        let half = peak / 2.0;
        let colour = |pixel| channels.iter().map(move |channel| channel[pixel]);
        let is_visible = |pixel| alpha.is_none_or(|alpha| alpha[pixel] > half);

        // A mask of 0 and 1, or of black and one colour, has only one thing to say.
        let painted = Self::from_fn(shape, |pixel| is_visible(pixel) && colour(pixel).any(|sample| sample > 0.0));
        let first = painted.pixels().next();
        if first.is_none_or(|first| painted.pixels().all(|pixel| colour(pixel).eq(colour(first)))) {
            return painted;
        }
        // The other shades come from a soft brush or from JPEG's noise, so a pixel goes with the nearer extreme.
        let grey = |pixel| colour(pixel).sum::<f64>() / channels.len() as f64;
        let light = Self::from_fn(shape, |pixel| is_visible(pixel) && grey(pixel) > half);
        if light.count() > 0 {
            return light;
        }
        // Even pure red is nearer black than white.
        Self::from_fn(shape, |pixel| is_visible(pixel) && colour(pixel).any(|sample| sample > half))
    }

    /// Whether a pixel is missing. One outside the picture is not.
    pub fn contains(&self, row: usize, column: usize) -> bool {
        column < self.width && self.missing.get(row.saturating_mul(self.width).saturating_add(column)) == Some(&true)
    }

    /// The number of missing pixels.
    pub fn count(&self) -> usize {
        self.missing.iter().filter(|&&missing| missing).count()
    }

    /// The number of pixels that are missing both here and in `other`.
    #[doc(hidden)]
    pub fn count_shared(&self, other: &Self) -> usize {
        self.pixels().filter(|&(row, column)| other.contains(row, column)).count()
    }

    /// The row and column of each missing pixel.
    fn pixels(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.missing.len()).filter(|&at| self.missing[at]).map(|at| (at / self.width, at % self.width))
    }
}
