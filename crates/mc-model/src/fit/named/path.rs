//! The trials along one path from simple fits to rich ones, and when to leave it.

use crate::summary::Trial;

/// A richer fit must lower the error by this share to be preferred, and raise it by this share to count as worse.
pub(super) const WORTHWHILE: f64 = 5e-4;
/// The error rises and falls a little as each direction comes in, so it takes this many worse fits to show a trend.
const WORSE_FITS: usize = 3;
/// A fit this much worse than its path's best has overfitted badly.
const MUCH_WORSE: f64 = 0.03;
/// One such fit is enough once the rank is more than this above the best one's, where no recovery is to be expected.
const RANKS_TO_RECOVER: usize = 4;
/// A flat error gives neither sign, and each fit costs more than the last. So a path also ends beyond this multiple
/// of the best rank, plus this margin.
const FAR_RANK_MULTIPLE: usize = 3;
const FAR_RANK_MARGIN: usize = 20;

/// The trials of one path so far.
#[derive(Default)]
pub(super) struct Path {
    pub(super) trials: Vec<Trial>,
}

impl Path {
    /// Whether the last three had one rank, above zero.
    pub(super) fn is_steady(&self) -> bool {
        matches!(self.trials[..], [.., a, b, c] if a.rank == c.rank && b.rank == c.rank && c.rank > 0)
    }

    /// Whether the error has turned upwards for good.
    pub(super) fn has_overfitted(&self) -> bool {
        let least_error = self.trials.iter().enumerate().min_by(|(_, a), (_, b)| a.rmse.total_cmp(&b.rmse));
        let (Some((place, best)), Some(last)) = (least_error, self.trials.last()) else { return false };
        let richer_and_worse_by = |share: f64| {
            let later = self.trials[place..].iter();
            later.filter(|trial| trial.rank > best.rank && trial.rmse > best.rmse * (1.0 + share)).count()
        };
        let keeps_rising = richer_and_worse_by(WORTHWHILE) >= WORSE_FITS;
        let has_leapt = richer_and_worse_by(MUCH_WORSE) > 0 && last.rank > best.rank + RANKS_TO_RECOVER;
        let is_far_past = last.rank > FAR_RANK_MULTIPLE * best.rank + FAR_RANK_MARGIN;
        keeps_rising || has_leapt || is_far_past
    }
}
