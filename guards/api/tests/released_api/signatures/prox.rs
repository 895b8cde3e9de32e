//! `mc-prox`.

use super::{AutoTraits, Serde};
use mc_linalg::{Block, LowRank, MatRef, Operator, Result};
use mc_prox::{
    CappedL1, Firm, Hard, LogSum, Logarithm, Lq, Mcp, Nuclear, Penalty, PenaltyKind, Scad, SpectralPenalty,
    Thresholded, TruncatedNuclear, WeightedNuclear,
};
use std::fmt::{Debug, Display};
use std::hash::Hash;

fn functions() {
    let _: fn(&dyn Operator, &Block, usize, &dyn SpectralPenalty, f64, f64) -> Result<Thresholded> =
        mc_prox::approximate_gsvt;
    let _: fn(MatRef<'_, f64>, &dyn SpectralPenalty, f64, f64) -> Result<LowRank> = mc_prox::gsvt;
}

fn thresholded() {
    implements!(Thresholded: AutoTraits + Debug + Clone);
    let _: fn(Thresholded) -> LowRank = |it| it.matrix;
    let _: fn(Thresholded) -> LowRank = |it| it.svd;
}

fn penalty_kind() {
    implements!(PenaltyKind: AutoTraits + Debug + Clone + Copy + PartialEq + Eq + Hash + Default + Display + Serde);
    let _: [PenaltyKind; 10] = [
        PenaltyKind::Nuclear,
        PenaltyKind::Hard,
        PenaltyKind::Lq,
        PenaltyKind::CappedL1,
        PenaltyKind::Lsp,
        PenaltyKind::Tnn,
        PenaltyKind::Scad,
        PenaltyKind::Mcp,
        PenaltyKind::Firm,
        PenaltyKind::Log,
    ];
    const _: &[PenaltyKind] = PenaltyKind::ALL;
    let _: fn(PenaltyKind) -> &'static str = PenaltyKind::name;
    let _: fn(PenaltyKind) -> bool = PenaltyKind::has_shape;
    let _: fn(PenaltyKind, Option<f64>) -> Result<Box<dyn SpectralPenalty>> = PenaltyKind::spectral;
    let _: fn(PenaltyKind, Option<f64>) -> Result<Box<dyn Penalty>> = PenaltyKind::scalar;
    let _: fn(&str) -> Result<PenaltyKind> = str::parse;
}

fn capped_l1() {
    implements!(CappedL1: AutoTraits + Debug + Clone + Copy + PartialEq + Penalty + Serde);
    let _: fn(f64) -> Result<CappedL1> = CappedL1::new;
}

fn firm() {
    implements!(Firm: AutoTraits + Debug + Clone + Copy + PartialEq + Penalty + Serde);
    let _: fn(f64) -> Result<Firm> = Firm::new;
}

fn hard() {
    implements!(Hard: AutoTraits + Debug + Clone + Copy + PartialEq + Default + Penalty + Serde);
    let _: Hard = Hard;
}

fn log_sum() {
    implements!(LogSum: AutoTraits + Debug + Clone + Copy + PartialEq + Penalty + Serde);
    let _: fn(f64) -> Result<LogSum> = LogSum::new;
}

fn logarithm() {
    implements!(Logarithm: AutoTraits + Debug + Clone + Copy + PartialEq + Penalty + Serde);
    let _: fn(f64) -> Result<Logarithm> = Logarithm::new;
    let _: fn(f64, f64) -> f64 = Logarithm::convexity_bound;
}

fn lq() {
    implements!(Lq: AutoTraits + Debug + Clone + Copy + PartialEq + Penalty + Serde);
    let _: fn(f64) -> Result<Lq> = Lq::new;
}

fn mcp() {
    implements!(Mcp: AutoTraits + Debug + Clone + Copy + PartialEq + Penalty + Serde);
    let _: fn(f64) -> Result<Mcp> = Mcp::new;
}

fn nuclear() {
    implements!(Nuclear: AutoTraits + Debug + Clone + Copy + PartialEq + Default + Penalty + Serde);
    let _: Nuclear = Nuclear;
}

fn scad() {
    implements!(Scad: AutoTraits + Debug + Clone + Copy + PartialEq + Penalty + Serde);
    let _: fn(f64) -> Result<Scad> = Scad::new;
}

fn truncated_nuclear() {
    implements!(TruncatedNuclear: AutoTraits + Debug + Clone + Copy + PartialEq + SpectralPenalty + Serde);
    let _: fn(usize) -> TruncatedNuclear = TruncatedNuclear::new;
}

fn weighted_nuclear() {
    implements!(WeightedNuclear: AutoTraits + Debug + Clone + PartialEq + SpectralPenalty + Serde);
    let _: fn(Vec<f64>) -> Result<WeightedNuclear> = WeightedNuclear::new;
}

fn penalty() {
    struct Own;
    impl Penalty for Own {
        fn value(&self, _: f64, _: f64) -> f64 {
            0.0
        }
        fn prox(&self, target: f64, _: f64, _: f64) -> f64 {
            target
        }
        fn threshold(&self, _: f64, _: f64) -> f64 {
            0.0
        }
        fn supergradient(&self, _: f64, _: f64) -> f64 {
            0.0
        }
    }
    implements!(dyn Penalty: Penalty + Send + Sync);
    implements!(Box<dyn Penalty>: Penalty);
}

fn spectral_penalty<P: Penalty>() {
    struct Own;
    impl SpectralPenalty for Own {
        fn total(&self, _: &[f64], _: f64) -> f64 {
            0.0
        }
        fn shrink(&self, _: &mut [f64], _: f64, _: f64) {
            // A penalty of zero shrinks nothing.
        }
        fn cutoff(&self, _: usize, _: f64, _: f64) -> f64 {
            0.0
        }
        fn slope(&self, _: usize, _: f64, _: f64) -> f64 {
            0.0
        }
    }
    let _: fn(&Own, f64, f64) -> f64 = SpectralPenalty::weight_for_cutoff;
    implements!(dyn SpectralPenalty: SpectralPenalty + Send + Sync);
    implements!(P: SpectralPenalty);
    implements!(Box<dyn SpectralPenalty>: SpectralPenalty);
}
