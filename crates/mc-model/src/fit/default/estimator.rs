//! What a contest needs of a method whose parameters are all set.

use crate::fit::estimate::Estimate;
use crate::fit::holdout::Fold;
use crate::fit::scaling::scaled::TrainingSet;
use crate::fit::training::Training;
use crate::options::parameters::Parameters;
use crate::options::solver_kind::SolverKind;
use mc_linalg::Result;

/// A solver with all its parameters, ready to be fitted to scaled entries.
pub(super) trait Estimator: 'static {
    /// Its name in the summary.
    const SOLVER: SolverKind;

    /// Whether its last fit goes on from the first fold's, and so is best scaled as that was.
    const GOES_ON: bool = false;

    /// What a fit gives.
    type Estimate: Estimate;

    /// What the user would give the solver to get this estimate again.
    fn parameters(&self, estimate: &Self::Estimate) -> Parameters {
        Parameters { rank: estimate.rank(), ..Parameters::default() }
    }

    /// Fits the training entries of one fold.
    fn fit_fold(&self, fold: &Fold, training: &mut Training<'_>) -> Result<Self::Estimate>;

    /// Fits all the entries, once it has won. It may go on from its estimate on the first fold.
    fn refit(
        &self,
        first_fold: Self::Estimate,
        all: &TrainingSet,
        training: &mut Training<'_>,
    ) -> Result<Self::Estimate>;
}
