//! Robust PCA of a table or a video.

use super::sentences;
use super::work::Work;
use mc_model::{Observed, Parts, PenaltyKind, Scaling, Settings, SparseSettings};

/// The penalties on the sparse part, by the names that users know them by.
pub const SPARSE_PENALTIES: &[(&str, PenaltyKind)] = &[
    ("hard", PenaltyKind::Hard),
    ("l1", PenaltyKind::Nuclear),
    ("capped-l1", PenaltyKind::CappedL1),
    ("lsp", PenaltyKind::Lsp),
];

/// The settings for a video, whose samples share one scale, and whose outliers lie side by side.
pub fn for_a_video((settings, sparse): (Settings, SparseSettings)) -> (Settings, SparseSettings) {
    (settings.with_scaling(Scaling::Raw), sparse.with_clustered_outliers(true))
}

impl Work<'_> {
    /// Parts a matrix into a pattern and outliers, and says what was found.
    pub fn separate(&mut self, observed: &Observed, settings: &(Settings, SparseSettings)) -> mc_model::Result<Parts> {
        self.audience.prepare_for(observed.len());
        let parts =
            self.fitting("Fitting", |show| mc_model::separate_with(observed, &settings.0, &settings.1, show))?;
        self.say([sentences::separation(observed, &parts, self.seconds.fit)]);
        self.warn(sentences::unfinished(parts.status));
        Ok(parts)
    }
}
