//! Choosing a penalty by name, at run time.

use crate::{
    CappedL1, Firm, Hard, LogSum, Logarithm, Lq, Mcp, Nuclear, Penalty, Scad, SpectralPenalty, TruncatedNuclear,
};
use mc_linalg::internal::check;
use mc_linalg::{Error, Result};
use serde::{Deserialize, Serialize};

/// A family of penalties, without its shape `theta`. It parses from and prints as its [`name`](Self::name).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PenaltyKind {
    /// [`Nuclear`], which has no shape.
    Nuclear,
    /// [`Hard`], which has no shape.
    Hard,
    /// [`Lq`]; `theta` is the power.
    Lq,
    /// [`CappedL1`].
    CappedL1,
    /// [`LogSum`].
    #[default]
    Lsp,
    /// [`TruncatedNuclear`]; `theta` is the number of values that go free.
    Tnn,
    /// [`Scad`].
    Scad,
    /// [`Mcp`].
    Mcp,
    /// [`Firm`].
    Firm,
    /// [`Logarithm`]; `theta` is its concavity.
    Log,
}

impl PenaltyKind {
    /// Every kind.
    pub const ALL: &[Self] = {
        use PenaltyKind::*;
        &[Nuclear, Hard, Lq, CappedL1, Lsp, Tnn, Scad, Mcp, Firm, Log]
    };

    /// Its name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nuclear => "nuclear",
            Self::Hard => "hard",
            Self::Lq => "lq",
            Self::CappedL1 => "capped-l1",
            Self::Lsp => "lsp",
            Self::Tnn => "tnn",
            Self::Scad => "scad",
            Self::Mcp => "mcp",
            Self::Firm => "firm",
            Self::Log => "log",
        }
    }

    /// Whether it takes a `theta`.
    pub fn has_shape(self) -> bool {
        !matches!(self, Self::Nuclear | Self::Hard)
    }

    /// The penalty on singular values. `theta` must be given exactly when the kind [has one](Self::has_shape).
    pub fn spectral(self, theta: Option<f64>) -> Result<Box<dyn SpectralPenalty>> {
        if self != Self::Tnn {
            return Ok(Box::new(self.scalar(theta)?));
        }
        let free = self.shape(theta)?;
        check::that("theta", free, free >= 0.0 && free.fract() == 0.0, "a whole number for tnn, 0 or more")?;
        Ok(Box::new(TruncatedNuclear::new(free as usize)))
    }

    /// The penalty on single numbers. `tnn` has none, because it depends on position.
    pub fn scalar(self, theta: Option<f64>) -> Result<Box<dyn Penalty>> {
        let theta = self.shape(theta)?;
        Ok(match self {
            Self::Nuclear => Box::new(Nuclear),
            Self::Hard => Box::new(Hard),
            Self::Lq => Box::new(Lq::new(theta)?),
            Self::CappedL1 => Box::new(CappedL1::new(theta)?),
            Self::Lsp => Box::new(LogSum::new(theta)?),
            Self::Scad => Box::new(Scad::new(theta)?),
            Self::Mcp => Box::new(Mcp::new(theta)?),
            Self::Firm => Box::new(Firm::new(theta)?),
            Self::Log => Box::new(Logarithm::new(theta)?),
            Self::Tnn => return Err(invalid("penalty", self, "one that acts on single numbers".into())),
        })
    }

    fn shape(self, theta: Option<f64>) -> Result<f64> {
        match (theta, self.has_shape()) {
            (Some(theta), false) => Err(invalid("theta", theta, format!("left out: the {self} penalty has no shape"))),
            (None, true) => Err(invalid("theta", "missing", format!("given for the {self} penalty"))),
            _ => Ok(theta.unwrap_or(0.0)),
        }
    }
}

fn invalid(name: &'static str, value: impl ToString, expected: String) -> Error {
    Error::Setting { name, value: value.to_string(), expected }
}

impl std::fmt::Display for PenaltyKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.name())
    }
}

impl std::str::FromStr for PenaltyKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        check::one_of("penalty", name, Self::ALL)
    }
}
