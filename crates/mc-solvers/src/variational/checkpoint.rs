//! All that is kept from one sweep to the next.

use super::pattern::Pattern;
use super::prior::Prior;
use mc_linalg::internal::{Inferred, Moments, Precision, Strips};
use std::sync::Arc;

/// The columns' posterior, both priors and the noise. The rows are the longer side, and nothing is kept of them.
#[derive(Debug, Clone)]
pub struct Checkpoint {
    /// The values were divided by this.
    pub(super) unit: f64,
    pub(super) biases: bool,
    /// Of the rows, and of the columns.
    pub(super) priors: [Prior; 2],
    pub(super) level_shapes: [Option<f64>; 2],
    pub(super) pattern: Arc<Pattern>,
    /// One over the noise's variance.
    pub(super) noise_precision: f64,
    pub(super) columns: Inferred,
    pub(super) moments: Moments,
}

impl Checkpoint {
    pub(super) fn rank(&self) -> usize {
        self.columns.means.width() - 1
    }

    pub(super) fn precision(&self) -> Precision {
        self.moments.first.precision()
    }

    /// The sweeps are in the precision of the moments.
    pub(super) fn set_precision(&mut self, precision: Precision) {
        if precision != self.precision() {
            for strips in [&mut self.moments.first, &mut self.moments.second] {
                *strips = Strips::of_block(&strips.to_block(), precision, |_| 1.0);
            }
        }
    }
}
