//! The paths by which one crate offers the items of another. `cargo-semver-checks` does not follow these.

use std::marker::PhantomData;

/// Compiles only if the two paths name one type.
macro_rules! same_type {
    ($one:ty, $other:ty) => {
        let _: PhantomData<$one> = PhantomData::<$other>;
    };
}

fn in_linalg() {
    same_type!(mc_linalg::faer::Mat<f64>, mc_linalg::Mat<f64>);
    same_type!(mc_linalg::Mat<f64>, mc_linalg::faer::Mat<f64>);
    same_type!(mc_linalg::MatMut<'static, f64>, mc_linalg::faer::MatMut<'static, f64>);
    same_type!(mc_linalg::MatRef<'static, f64>, mc_linalg::faer::MatRef<'static, f64>);
}

fn in_prox() {
    same_type!(mc_prox::linalg::Observed, mc_linalg::Observed);
    same_type!(mc_prox::Error, mc_linalg::Error);
    same_type!(mc_prox::LowRank, mc_linalg::LowRank);
    same_type!(mc_prox::Mat<f64>, mc_linalg::faer::Mat<f64>);
    same_type!(mc_prox::MatRef<'static, f64>, mc_linalg::faer::MatRef<'static, f64>);
    same_type!(mc_prox::Result<u8>, mc_linalg::Result<u8>);
}

fn in_eval() {
    same_type!(mc_eval::linalg::Observed, mc_linalg::Observed);
    same_type!(mc_eval::Error, mc_linalg::Error);
    same_type!(mc_eval::LowRank, mc_linalg::LowRank);
    same_type!(mc_eval::Observed, mc_linalg::Observed);
    same_type!(mc_eval::Result<u8>, mc_linalg::Result<u8>);
    let _: fn((usize, usize), usize) -> usize = mc_eval::degrees_of_freedom;
    let _: fn((usize, usize), usize) -> usize = mc_eval::max_recoverable_rank;
}

fn in_solvers() {
    same_type!(mc_solvers::linalg::Observed, mc_linalg::Observed);
    same_type!(mc_solvers::Error, mc_linalg::Error);
    same_type!(mc_solvers::LowRank, mc_linalg::LowRank);
    same_type!(mc_solvers::Mat<f64>, mc_linalg::faer::Mat<f64>);
    same_type!(mc_solvers::MatRef<'static, f64>, mc_linalg::faer::MatRef<'static, f64>);
    same_type!(mc_solvers::Observed, mc_linalg::Observed);
    same_type!(mc_solvers::Result<u8>, mc_linalg::Result<u8>);
    same_type!(mc_solvers::CappedL1, mc_prox::CappedL1);
    same_type!(mc_solvers::Firm, mc_prox::Firm);
    same_type!(mc_solvers::Hard, mc_prox::Hard);
    same_type!(mc_solvers::LogSum, mc_prox::LogSum);
    same_type!(mc_solvers::Logarithm, mc_prox::Logarithm);
    same_type!(mc_solvers::Lq, mc_prox::Lq);
    same_type!(mc_solvers::Mcp, mc_prox::Mcp);
    same_type!(mc_solvers::Nuclear, mc_prox::Nuclear);
    same_type!(dyn mc_solvers::Penalty, dyn mc_prox::Penalty);
    same_type!(mc_solvers::PenaltyKind, mc_prox::PenaltyKind);
    same_type!(mc_solvers::Scad, mc_prox::Scad);
    same_type!(dyn mc_solvers::SpectralPenalty, dyn mc_prox::SpectralPenalty);
    same_type!(mc_solvers::TruncatedNuclear, mc_prox::TruncatedNuclear);
    same_type!(mc_solvers::WeightedNuclear, mc_prox::WeightedNuclear);
}

fn in_model() {
    same_type!(mc_model::linalg::Observed, mc_linalg::Observed);
    same_type!(mc_model::Error, mc_linalg::Error);
    same_type!(mc_model::Mat<f64>, mc_linalg::faer::Mat<f64>);
    same_type!(mc_model::MatRef<'static, f64>, mc_linalg::faer::MatRef<'static, f64>);
    same_type!(mc_model::Observed, mc_linalg::Observed);
    same_type!(mc_model::Result<u8>, mc_linalg::Result<u8>);
    same_type!(mc_model::Limits, mc_solvers::Limits);
    same_type!(mc_model::PenaltyKind, mc_prox::PenaltyKind);
    same_type!(mc_model::Record, mc_solvers::Record);
    same_type!(mc_model::Status, mc_solvers::Status);
}

fn in_io() {
    same_type!(mc_io::Duplicates, mc_linalg::Duplicates);
    same_type!(mc_io::model::Model, mc_model::Model);
    same_type!(mc_io::Model, mc_model::Model);
    same_type!(mc_io::Observed, mc_linalg::Observed);
}
