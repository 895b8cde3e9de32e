//! The solvers by name: what each must be told, and how it is built.

use crate::{Parameters, PenaltyKind};
use mc_linalg::{Error, Result, check};
use mc_solvers::{Fancl, Solver};
use serde::{Deserialize, Serialize};

/// A solver. It parses from and prints as its [`name`](Self::name).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Chosen from the data.
    #[default]
    Auto,
    /// [`Fancl`].
    Fancl,
    /// [`Fancl::accelerated`].
    FanclAcc,
}

/// What a solver must be told, by the user or by held-out entries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tunable {
    Nothing,
    /// The weight and shape of any penalty.
    AnyPenalty,
}

impl Tunable {
    /// The penalty that is used when the user asks for `wanted`.
    pub(crate) fn family(self, wanted: Option<PenaltyKind>) -> Option<PenaltyKind> {
        match self {
            Self::AnyPenalty => Some(wanted.unwrap_or_default()),
            Self::Nothing => None,
        }
    }
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Fancl, Self::FanclAcc];

    /// Its name on the command line and in reports.
    pub fn name(self) -> &'static str {
        self.entry().0
    }

    pub(crate) fn tunable(self) -> Tunable {
        self.entry().1
    }

    fn entry(self) -> (&'static str, Tunable) {
        match self {
            Self::Auto => ("auto", Tunable::AnyPenalty),
            Self::Fancl => ("fancl", Tunable::AnyPenalty),
            Self::FanclAcc => ("fancl-acc", Tunable::AnyPenalty),
        }
    }

    /// The solver, given every parameter that it needs.
    pub(crate) fn solver(self, parameters: &Parameters) -> Result<Box<dyn Solver>> {
        let penalty = || parameters.penalty.unwrap_or_default().spectral(parameters.theta);
        let weight = parameters.lambda.unwrap_or_default();
        Ok(match self {
            Self::Fancl => Box::new(Fancl::new(penalty()?, weight)),
            Self::Auto | Self::FanclAcc => Box::new(Fancl::accelerated(penalty()?, weight)),
        })
    }
}

impl std::fmt::Display for Method {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.name())
    }
}

impl std::str::FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        check::one_of("solver", name, Self::ALL)
    }
}
