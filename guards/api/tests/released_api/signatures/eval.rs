//! `mc-eval`.

use super::{AutoTraits, Serde};
use mc_eval::{Corrupted, Problem, Split, Synthetic};
use mc_linalg::{LowRank, MatRef, Observed, Result};
use std::fmt::Debug;

fn functions() {
    let _: fn((usize, usize), usize, usize) -> f64 = mc_eval::freedom_ratio;
    let _: fn(&[f64], &[f64], f64) -> Result<f64> = mc_eval::nmae;
    let _: fn(&LowRank, &LowRank, &Observed) -> Result<f64> = mc_eval::nmse;
    let _: fn(&[f64], &[f64], f64) -> Result<f64> = mc_eval::psnr;
    let _: fn(&LowRank, &LowRank) -> Result<f64> = mc_eval::relative_error;
    let _: fn(&[f64], &[f64]) -> Result<f64> = mc_eval::rmse;
    let _: fn(&Synthetic, f64, u64) -> Result<Corrupted> = mc_eval::corrupted;
    let _: fn(MatRef<'_, f64>, f64, u64) -> Result<Observed> = mc_eval::sample_dense;
    let _: fn(&Observed, f64, u64) -> Result<Split> = mc_eval::split;
}

fn corrupted() {
    implements!(Corrupted: AutoTraits + Debug + Clone);
    let _: fn(Corrupted) -> LowRank = |it| it.truth;
    let _: fn(Corrupted) -> Observed = |it| it.outliers;
    let _: fn(Corrupted) -> Observed = |it| it.observed;
}

fn split() {
    implements!(Split: AutoTraits + Debug + Clone);
    let _: fn(Split) -> Observed = |it| it.train;
    let _: fn(Split) -> Observed = |it| it.test;
}

fn problem() {
    implements!(Problem: AutoTraits + Debug + Clone);
    let _: fn(Problem) -> LowRank = |it| it.truth;
    let _: fn(Problem) -> Observed = |it| it.observed;
}

fn synthetic() {
    implements!(Synthetic: AutoTraits + Debug + Clone + Copy + PartialEq + Serde);
    let _: fn((usize, usize), usize) -> Synthetic = Synthetic::new;
    let _: fn(usize) -> Synthetic = Synthetic::yao;
    let _: fn(Synthetic, f64) -> Synthetic = Synthetic::with_density;
    let _: fn(Synthetic, usize) -> Synthetic = Synthetic::with_entries;
    let _: fn(Synthetic) -> Synthetic = Synthetic::with_long_tails;
    let _: fn(Synthetic, f64) -> Synthetic = Synthetic::with_noise;
    let _: fn(Synthetic, f64) -> Synthetic = Synthetic::with_condition;
    let _: fn(&Synthetic, u64) -> Result<Problem> = Synthetic::generate;
}
