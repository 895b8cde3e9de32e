//! Which pixels of a picture are missing.

/// The missing pixels of a [`Picture`](crate::Picture).
#[derive(Debug, Clone, PartialEq)]
pub struct Gaps {
    missing: Vec<bool>,
    width: usize,
    warnings: Vec<String>,
}

impl Gaps {
    pub(super) fn from_fn((height, width): (usize, usize), is_missing: impl Fn((usize, usize)) -> bool) -> Self {
        let pixels = (0..height).flat_map(|row| (0..width).map(move |column| (row, column)));
        Self { missing: pixels.map(is_missing).collect(), width, warnings: Vec::new() }
    }

    pub(super) fn with_warnings(self, warnings: Vec<String>) -> Self {
        Self { warnings, ..self }
    }

    /// What the user should know of how the mask was read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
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
    pub(super) fn pixels(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.missing.len()).filter(|&at| self.missing[at]).map(|at| (at / self.width, at % self.width))
    }
}
