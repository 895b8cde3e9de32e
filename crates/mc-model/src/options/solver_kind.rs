//! The solvers by name: what each must be told, and how it is built.

use super::parameters::Parameters;
use mc_linalg::internal::check;
use mc_linalg::{Error, Result};
use mc_solvers::baselines::{
    ActiveSubspace, AisImpute, Apg, Apgl, Er1mp, Fpc, Gpg, Ipms, Irnn, Iruclq, Lmafit, Sirls, Svt,
};
use mc_solvers::{
    Als, Alternating, Covariance, Fancl, ForwardBackward, Frsi, GaussNewton, Ifbmc, Logarithm, Mixture, PenaltyKind,
    Pgd, ShrunkAls, SoftImpute, Solver, TwoPhase, Variational,
};
use serde::{Deserialize, Serialize};

/// A solver. It parses from and prints as its [`name`](Self::name).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SolverKind {
    /// Chosen from the data.
    #[default]
    Auto,
    /// [`Variational`].
    Variational,
    /// [`Covariance`]. Its lambda is the shrinkage.
    Covariance,
    /// [`GaussNewton`].
    GaussNewton,
    /// [`Als`].
    Als,
    /// [`Fancl`].
    Fancl,
    /// [`Fancl::accelerated`].
    FanclAcc,
    /// [`ForwardBackward::fbmc`], with continuation.
    Fbmc,
    /// [`Ifbmc`].
    Ifbmc,
    /// [`Pgd`], with momentum and continuation.
    Pgd,
    /// [`Alternating`].
    Alternating,
    /// [`Frsi`].
    Frsi,
    /// [`TwoPhase`].
    TwoPhase,
    /// [`SoftImpute`], with continuation.
    SoftImpute,
    /// [`SoftImpute::accelerated`], with continuation.
    SoftImputeAcc,
    /// [`Svt`].
    Svt,
    /// [`Fpc`].
    Fpc,
    /// [`Fpc::approximate`].
    Fpca,
    /// [`Apg`].
    Apg,
    /// [`Apgl`].
    Apgl,
    /// [`AisImpute`].
    AisImpute,
    /// [`ActiveSubspace`].
    Active,
    /// [`Lmafit`].
    Lmafit,
    /// [`Er1mp`].
    Er1mp,
    /// [`Irnn`].
    Irnn,
    /// [`Gpg`].
    Gpg,
    /// [`Sirls`].
    Sirls,
    /// [`Iruclq`].
    Iruclq,
    /// [`Ipms`].
    Ipms,
    /// A blend of several of [`Mixture`], for a table. It also uses categories, and the order of the rows.
    Mixture,
    /// [`Ranker`](mc_solvers::Ranker), which fills no gaps. It only names the solver in a summary: it does not parse,
    /// and [`Settings::for_lists`](crate::Settings::for_lists) is what asks for it.
    Ranker,
    /// [`ShrunkAls`].
    ShrunkAls,
}

/// What a solver must be told, by the user or by held-out entries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tunable {
    /// The weight and shape of any penalty.
    AnyPenalty,
    /// The weight of this penalty, which is also its cutoff.
    Weight(PenaltyKind),
    /// The same, but the solver has a rule of its own for exact data, which is tried first.
    WeightIfNoisy(PenaltyKind),
    /// The rank.
    Rank,
    /// The rank, but the solver has a rule of its own for exact data, which is tried first.
    RankIfNoisy,
    /// How far a covariance is shrunk, which is given as lambda.
    Shrinkage,
    /// Nothing, though the weights of its members are always learned on held-out entries.
    Blend,
    /// The solver has no parameter.
    Nothing,
}

impl Tunable {
    /// The penalty that is used when the user asks for `wanted`.
    pub(crate) fn family(self, wanted: Option<PenaltyKind>) -> Option<PenaltyKind> {
        match self {
            Self::AnyPenalty => Some(wanted.unwrap_or_default()),
            Self::Weight(family) | Self::WeightIfNoisy(family) => Some(family),
            Self::Rank | Self::RankIfNoisy | Self::Shrinkage | Self::Blend | Self::Nothing => None,
        }
    }

    pub(crate) fn takes_theta(self) -> bool {
        matches!(self, Self::AnyPenalty | Self::Weight(PenaltyKind::Log))
    }
}

/// A cold start at a small weight would begin at nearly full rank, so every solver that can lowers its weight.
const DECAY: f64 = 0.9;

/// Each kind's name and what it must be told, in the order of the variants.
const TABLE: [(SolverKind, &str, Tunable); 32] = {
    use PenaltyKind::{Log, Nuclear};
    use Tunable::*;
    [
        (SolverKind::Auto, "auto", AnyPenalty),
        (SolverKind::Variational, "variational", Rank),
        (SolverKind::Covariance, "covariance", Shrinkage),
        (SolverKind::GaussNewton, "gauss-newton", RankIfNoisy),
        (SolverKind::Als, "als", RankIfNoisy),
        (SolverKind::Fancl, "fancl", AnyPenalty),
        (SolverKind::FanclAcc, "fancl-acc", AnyPenalty),
        (SolverKind::Fbmc, "fbmc", Weight(Log)),
        (SolverKind::Ifbmc, "ifbmc", WeightIfNoisy(Log)),
        (SolverKind::Pgd, "pgd", AnyPenalty),
        (SolverKind::Alternating, "alternating", Rank),
        (SolverKind::Frsi, "frsi", Rank),
        (SolverKind::TwoPhase, "two-phase", Rank),
        (SolverKind::SoftImpute, "soft-impute", Weight(Nuclear)),
        (SolverKind::SoftImputeAcc, "soft-impute-acc", Weight(Nuclear)),
        (SolverKind::Svt, "svt", Nothing),
        (SolverKind::Fpc, "fpc", WeightIfNoisy(Nuclear)),
        (SolverKind::Fpca, "fpca", WeightIfNoisy(Nuclear)),
        (SolverKind::Apg, "apg", Weight(Nuclear)),
        (SolverKind::Apgl, "apgl", WeightIfNoisy(Nuclear)),
        (SolverKind::AisImpute, "ais-impute", Weight(Nuclear)),
        (SolverKind::Active, "active", Weight(Nuclear)),
        (SolverKind::Lmafit, "lmafit", Rank),
        (SolverKind::Er1mp, "er1mp", Rank),
        (SolverKind::Irnn, "irnn", AnyPenalty),
        (SolverKind::Gpg, "gpg", AnyPenalty),
        (SolverKind::Sirls, "sirls", Rank),
        (SolverKind::Iruclq, "iruclq", Rank),
        (SolverKind::Ipms, "ipms", Rank),
        (SolverKind::Mixture, "mixture", Blend),
        (SolverKind::Ranker, "ranker", Rank),
        (SolverKind::ShrunkAls, "shrunk-als", Rank),
    ]
};

impl SolverKind {
    /// Every kind that fills gaps, which is all but [`Ranker`](Self::Ranker).
    pub const ALL: &[Self] = &{
        let mut all = [Self::Auto; TABLE.len() - 1];
        let (mut at, mut listed) = (0, 0);
        while at < TABLE.len() {
            assert!(TABLE[at].0 as usize == at, "the table is out of order");
            if !matches!(TABLE[at].0, Self::Ranker) {
                all[listed] = TABLE[at].0;
                listed += 1;
            }
            at += 1;
        }
        all
    };

    /// Its name on the command line and in reports.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub(crate) fn tunable(self) -> Tunable {
        TABLE[self as usize].2
    }

    /// The solver, given every parameter that it needs.
    pub(crate) fn build(self, parameters: &Parameters) -> Result<Box<dyn Solver>> {
        let Parameters { penalty, lambda, theta, rank: given_rank } = *parameters;
        let penalty = || penalty.unwrap_or_default().spectral(theta);
        let weight = lambda.unwrap_or_default();
        let rank = given_rank.unwrap_or_default();
        Ok(match self {
            Self::Variational => Box::new(told(Variational::new(), Variational::with_rank, given_rank)),
            Self::Covariance => Box::new(told(Covariance::new(), Covariance::with_shrinkage, lambda)),
            Self::GaussNewton => Box::new(told(GaussNewton::new(), GaussNewton::with_rank, given_rank)),
            Self::Als => Box::new(told(Als::new(), Als::with_rank, given_rank)),
            Self::ShrunkAls => Box::new(told(ShrunkAls::new(), ShrunkAls::with_rank, given_rank)),
            Self::Fancl => Box::new(Fancl::new(penalty()?, weight)),
            Self::Auto | Self::FanclAcc => Box::new(Fancl::accelerated(penalty()?, weight)),
            Self::Fbmc => Box::new(match theta {
                Some(concavity) => ForwardBackward::new(Logarithm::new(concavity)?, weight).with_decay(DECAY),
                None => ForwardBackward::fbmc(weight)?.with_decay(DECAY),
            }),
            Self::Ifbmc => Box::new(told(Ifbmc::new(), Ifbmc::with_final_weight, lambda)),
            Self::Pgd => Box::new(Pgd::new(penalty()?, weight).with_momentum(true).with_decay(DECAY)),
            Self::Alternating => Box::new(Alternating::new(rank)),
            Self::Frsi => Box::new(Frsi::new(rank)),
            Self::TwoPhase => Box::new(TwoPhase::new(rank)),
            Self::SoftImpute => Box::new(SoftImpute::new(weight).with_decay(DECAY)),
            Self::SoftImputeAcc => Box::new(SoftImpute::accelerated(weight).with_decay(DECAY)),
            Self::Svt => Box::new(Svt::new()),
            Self::Fpc => Box::new(told(Fpc::new(), Fpc::with_final_weight, lambda)),
            Self::Fpca => Box::new(told(Fpc::approximate(), Fpc::with_final_weight, lambda)),
            Self::Apg => Box::new(Apg::new(weight)),
            Self::Apgl => Box::new(told(Apgl::new(), Apgl::with_final_weight, lambda)),
            Self::AisImpute => Box::new(AisImpute::new(weight)),
            Self::Active => Box::new(ActiveSubspace::new(weight)),
            Self::Lmafit => Box::new(Lmafit::new(rank)),
            Self::Er1mp => Box::new(Er1mp::new(rank)),
            Self::Irnn => Box::new(Irnn::new(penalty()?, weight)),
            Self::Gpg => Box::new(Gpg::new(penalty()?, weight)),
            Self::Sirls => Box::new(Sirls::new().with_rank(rank)),
            Self::Iruclq => Box::new(Iruclq::new(rank)),
            Self::Ipms => Box::new(Ipms::new().with_rank(rank)),
            Self::Mixture => Box::new(Mixture::new()),
            Self::Ranker => return Err(ranker_by_name()),
        })
    }
}

/// The error for asking for the ranker as a solver.
pub(crate) fn ranker_by_name() -> Error {
    let expected = "one that fills gaps; Settings::for_lists asks for a ranker".into();
    Error::Setting { name: "solver", value: SolverKind::Ranker.to_string(), expected }
}

/// `solver`, told `value` by `setter` if there is one. Otherwise it keeps its own rule.
pub(crate) fn told<S, T>(solver: S, setter: fn(S, T) -> S, value: Option<T>) -> S {
    match value {
        Some(value) => setter(solver, value),
        None => solver,
    }
}

impl std::fmt::Display for SolverKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.name())
    }
}

impl std::str::FromStr for SolverKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        check::one_of("solver", name, Self::ALL)
    }
}
