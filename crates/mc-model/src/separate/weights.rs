//! The weights and shapes that the user left out, from the level of the noise.

use crate::options::parameters::Parameters;
use mc_linalg::Result;
use mc_solvers::{PenaltyKind, Separation};

/// The penalty on outliers when none is given. It leaves those that it keeps unshrunk.
pub(super) const SPARSE_PENALTY: PenaltyKind = PenaltyKind::Hard;
/// A power near 0 makes the `lq` penalty nearly a count.
const LQ_POWER: f64 = 0.2;
/// The customary shape of SCAD, which serves MCP too.
const SCAD_SHAPE: f64 = 3.7;
/// The penalties that level off do so at this multiple of the noise's level, above which a value is surely signal.
const LEVELS_OFF: f64 = 2.0;

/// What an automatic separation measured. The default, all zeros, serves when no parameter is left out.
#[derive(Default)]
pub(super) struct NoiseLevels {
    /// Singular values under this are noise.
    cutoff: f64,
    /// Residuals under this are noise.
    threshold: f64,
    /// How many singular values were above the cutoff.
    rank: usize,
}

/// Whether both parts have their weights, and their shapes if they take any.
pub(super) fn are_complete(low_rank: Parameters, sparse: Parameters) -> bool {
    let is_complete = |part: Parameters, usual: PenaltyKind| {
        let lacks_shape = part.theta.is_none() && part.penalty.unwrap_or(usual).has_shape();
        part.lambda.is_some() && !lacks_shape
    };
    is_complete(low_rank, PenaltyKind::default()) && is_complete(sparse, SPARSE_PENALTY)
}

impl NoiseLevels {
    pub(super) fn of(separation: &Separation) -> Self {
        Self { cutoff: separation.cutoff, threshold: separation.threshold, rank: separation.fit.matrix.rank() }
    }

    pub(super) fn complete_low_rank(&self, given: Parameters) -> Result<Parameters> {
        self.complete(given, given.penalty.unwrap_or_default(), self.cutoff)
    }

    pub(super) fn complete_sparse(&self, given: Parameters) -> Result<Parameters> {
        let kind = given.penalty.unwrap_or(SPARSE_PENALTY);
        // Under the l1 norm every outlier keeps pulling with the whole threshold, so two thirds of it fits better.
        let threshold = if kind == PenaltyKind::Nuclear { self.threshold * 2.0 / 3.0 } else { self.threshold };
        self.complete(given, kind, threshold)
    }

    /// `given`, with what it leaves out set so that a penalty of this `kind` zeroes the values under `level`.
    fn complete(&self, given: Parameters, kind: PenaltyKind, level: f64) -> Result<Parameters> {
        let theta = given.theta.or(default_theta(kind, level.max(f64::MIN_POSITIVE), self.rank));
        let penalty = kind.spectral(theta)?;
        let lambda = given.lambda.unwrap_or(penalty.weight_for_cutoff(level, 1.0));
        Ok(Parameters { penalty: Some(kind), lambda: Some(lambda), theta, ..given })
    }
}

/// A shape that leaves values well above `level` nearly unshrunk.
pub(super) fn default_theta(kind: PenaltyKind, level: f64, rank: usize) -> Option<f64> {
    kind.has_shape().then_some(match kind {
        PenaltyKind::Tnn => rank as f64,
        PenaltyKind::Lq => LQ_POWER,
        PenaltyKind::Scad | PenaltyKind::Mcp => SCAD_SHAPE,
        PenaltyKind::Log => level.recip(),
        PenaltyKind::Lsp => level,
        _ => LEVELS_OFF * level,
    })
}
