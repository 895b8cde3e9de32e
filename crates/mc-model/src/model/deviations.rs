//! How sure each prediction is.

use super::fitted::Model;
use super::kind::KindDeviations;
use mc_linalg::Result;

/// The standard deviations of a model's errors on values that it has not seen.
///
/// A variance is that of the noise, plus what the entries leave unknown of the row and of the column. The root is
/// scaled so that 1.645 of it held nine tenths of the errors on held-out entries, if any were held out. A row or a
/// column costs `O(its entries rank^2 + rank^3)` when it is first asked about.
#[derive(Debug)]
pub struct Deviations<'a> {
    pub(super) kind: KindDeviations<'a>,
}

impl Model {
    /// The standard deviations of this model's predictions.
    pub fn deviations(&self) -> Deviations<'_> {
        Deviations { kind: self.kind.deviations(&self.seen) }
    }
}

impl Deviations<'_> {
    /// The standard deviation for one cell. A row or column outside the model is one that was never seen.
    pub fn get(&self, row: usize, column: usize) -> Result<f64> {
        self.kind.get(row, column)
    }
}
