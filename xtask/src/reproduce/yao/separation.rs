//! What the two experiments of Section 6.2 share: robust PCA's solvers, and one run of one.

use super::contest::{Entrant, Model, TOLERANCE};
use crate::Result;
use crate::reproduce::context::Context;
use crate::reproduce::trial::Trial;
use mc_solvers::baselines::{Apg, Gpg};
use mc_solvers::linalg::internal::vector;
use mc_solvers::{Fancl, LowRank, Nuclear, Observed, Penalty, Progress, RobustPca, RobustSolver};

pub(super) const ENTRANTS: [Entrant; 7] = [
    Entrant(Model::Nuclear, "APG"),
    Entrant(Model::Capped, "GPG"),
    Entrant(Model::Capped, "FaNCL-acc"),
    Entrant(Model::Lsp, "GPG"),
    Entrant(Model::Lsp, "FaNCL-acc"),
    Entrant(Model::Tnn, "GPG"),
    Entrant(Model::Tnn, "FaNCL-acc"),
];

#[derive(Debug, Clone, Copy)]
pub(super) struct Weights {
    /// The size under which a singular value is zeroed.
    pub(super) cutoff: f64,
    /// The weight of the l1 norm, under which a residual is taken for noise.
    pub(super) sparse: f64,
    /// TNN's theta.
    pub(super) spared: usize,
}

impl Weights {
    fn separator(self, entrant: Entrant) -> Result<Box<dyn RobustSolver>> {
        let (penalty, weight) = entrant.0.penalty(self.cutoff, self.spared)?;
        Ok(match entrant.1 {
            "APG" => Box::new(Apg::new(weight).robust(self.sparse)),
            "GPG" => Box::new(Gpg::new(penalty, weight).robust(self.sparse)),
            _ => Box::new(RobustPca::new(Fancl::accelerated(penalty, weight).with_decay(0.2), Nuclear, self.sparse)),
        })
    }

    /// The sparse part that goes with this low-rank one, and the sum of both.
    pub(super) fn parts(self, observed: &Observed, low_rank: &LowRank) -> [Vec<f64>; 2] {
        let sparse = vector::map(&observed.residual(low_rank), |error| Nuclear.prox(error, self.sparse, 1.0));
        let sum = vector::map_pairs(&observed.sample(low_rank), &sparse, |low, sparse| low + sparse);
        [sparse, sum]
    }

    pub(super) fn run(
        self,
        context: &Context,
        entrant: Entrant,
        observed: &Observed,
        measure: impl FnMut(&Progress<'_>) -> f64,
    ) -> Result<Trial> {
        let (separator, limits) = (self.separator(entrant)?, context.steps(2000).with_tolerance(TOLERANCE));
        let solve = |run: mc_solvers::Run<'_>| separator.separate_with(observed, run).map(|parts| parts.fit);
        Trial::watched(limits, solve, measure, f64::NEG_INFINITY)
    }
}
