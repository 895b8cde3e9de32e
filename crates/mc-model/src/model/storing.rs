//! A model to named arrays, and back.
//!
//! The first readers of format 1 refuse a summary with a warning that they do not know, but pass over an array that
//! they do not know. So each warning that they lack is stored as an array of its counts, and so is the trial of a
//! mixture that lost.

use super::bounds::Bounds;
use super::fitted::Model;
use super::kind::Kind;
use super::seen;
use crate::options::parameters::Parameters;
use crate::options::solver_kind::SolverKind;
use crate::stored::{Array, Stored, prefixed, unsound};
use crate::summary::{Trial, Warning};
use mc_linalg::Result;

const SMALL_ROWS_MISSED: &str = "small_rows_missed";
const MIXTURE_TRIAL: &str = "mixture_trial";
const UNDERDETERMINED: &str = "underdetermined";

impl Model {
    /// The model's contents.
    #[doc(hidden)]
    pub fn to_stored(&self) -> Stored<'_> {
        let (kind, of_kind) = self.kind.to_stored(&self.seen);
        let mut arrays = self.bounds.to_arrays();
        arrays.extend(seen::to_arrays(&self.seen, seen::SEEN));
        let mut summary = self.summary.clone();
        for warning in std::mem::take(&mut summary.warnings) {
            match as_array(&warning) {
                Some(array) => arrays.push(array),
                None => summary.warnings.push(warning),
            }
        }
        if let Some(trial) = summary.trials.pop_if(|trial| trial.solver == SolverKind::Mixture) {
            arrays.push((MIXTURE_TRIAL, Array::numbers(vec![trial.rank as f64, trial.rmse])));
        }
        Stored::new(kind, summary, of_kind.into_iter().chain(prefixed("", arrays)).collect())
    }

    /// The model with these contents. They are checked, so that a damaged file cannot make a later call panic.
    #[doc(hidden)]
    pub fn from_stored(mut stored: Stored<'_>) -> Result<Self> {
        let (kind, seen) = Kind::from_stored(&mut stored)?;
        if !matches!(kind, Kind::Mixture(_)) && !stored.summary.categories.is_empty() {
            return Err(unsound("levels"));
        }
        let bounds = Bounds::from_stored(&mut stored, kind.shape().1)?;
        if let Some([missed, held_out]) = take_counts(&mut stored, SMALL_ROWS_MISSED)? {
            stored.summary.warnings.push(Warning::SmallRowsMissed { missed, held_out });
        }
        if let Some([rows, columns]) = take_counts(&mut stored, UNDERDETERMINED)? {
            stored.summary.warnings.push(Warning::Underdetermined { rows, columns });
        }
        if stored.has(MIXTURE_TRIAL) {
            let figures = stored.numbers(MIXTURE_TRIAL, &[2], |figure| figure >= 0.0)?;
            let (rank, rmse) = (figures[0] as usize, figures[1]);
            stored.summary.trials.push(Trial {
                solver: SolverKind::Mixture,
                parameters: Parameters::default(),
                rank,
                rmse,
            });
        }
        Ok(Self { kind, bounds, seen, summary: stored.summary })
    }
}

/// The array for a warning that may not stay in the summary.
fn as_array(warning: &Warning) -> Option<(&'static str, Array<'static>)> {
    match *warning {
        Warning::SmallRowsMissed { missed, held_out } => Some((SMALL_ROWS_MISSED, Array::counts(&[missed, held_out]))),
        Warning::Underdetermined { rows, columns } => Some((UNDERDETERMINED, Array::counts(&[rows, columns]))),
        Warning::EmptyRows(_)
        | Warning::EmptyColumns(_)
        | Warning::Disconnected(_)
        | Warning::TooFewEntries { .. }
        | Warning::RankNotReached(_)
        | Warning::Unfinished(_) => None,
        // Only a mixture gives it, and that is never in format 1.
        Warning::WildValues(_) => None,
    }
}

/// Removes the two counts of a warning, if it was given.
fn take_counts(stored: &mut Stored<'_>, name: &'static str) -> Result<Option<[usize; 2]>> {
    if !stored.has(name) {
        return Ok(None);
    }
    let counts = stored.offsets(name, 2)?;
    Ok(Some([counts[0] as usize, counts[1] as usize]))
}
