//! `mc-model`.

use super::{AutoTraits, Serde};
use mc_linalg::{Error, Mat, Observed, Result};
use mc_model::{
    Coverage, Deviations, Event, Inpainted, Model, NewRow, Parameters, Parts, Scaling, Settings, SolverKind,
    SparseSettings, Stage, Summary, Trial, Validation, Warning,
};
use mc_prox::PenaltyKind;
use mc_solvers::{Limits, Record, Status};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::ControlFlow;
use std::panic::UnwindSafe;

fn functions() {
    let _: fn(&Observed) -> Result<Parts> = mc_model::separate;
    fn inpaint(channels: &[Mat<f64>], missing: impl Fn(usize, usize) -> bool) -> Result<Inpainted> {
        mc_model::inpaint(channels, missing)
    }
    fn inpaint_with(
        channels: &[Mat<f64>],
        missing: impl Fn(usize, usize) -> bool,
        settings: &Settings,
        callback: impl FnMut(&Event) -> ControlFlow<()>,
    ) -> Result<Inpainted> {
        mc_model::inpaint_with(channels, missing, settings, callback)
    }
    fn separate_with(
        observed: &Observed,
        settings: &Settings,
        sparse: &SparseSettings,
        callback: impl FnMut(&Event) -> ControlFlow<()>,
    ) -> Result<Parts> {
        mc_model::separate_with(observed, settings, sparse, callback)
    }
}

fn coverage() {
    implements!(Coverage: AutoTraits + Debug + Clone + PartialEq + Serde);
    let _: fn(Coverage) -> [usize; 3] = |it| it.in_a_row;
    let _: fn(Coverage) -> [usize; 3] = |it| it.in_a_column;
    let _: fn(Coverage) -> usize = |it| it.highest_rank;
    let _: fn(Coverage) -> usize = |it| it.comfortable_rank;
    let _: fn(Coverage) -> Vec<Warning> = |it| it.warnings;
    let _: fn(&Observed) -> Coverage = Coverage::of;
}

fn deviations<'a>() {
    implements!(Deviations<'a>: Send + Unpin + UnwindSafe + Debug);
    let _: fn(&Deviations<'a>, usize, usize) -> Result<f64> = Deviations::get;
}

fn inpainted() {
    implements!(Inpainted: AutoTraits + Debug + Clone);
    let _: fn(Inpainted) -> Vec<Mat<f64>> = |it| it.channels;
    let _: fn(Inpainted) -> Summary = |it| it.summary;
}

fn model() {
    implements!(Model: AutoTraits + Debug + Clone + PartialEq);
    let _: fn(&Model) -> Deviations<'_> = Model::deviations;
    let _: fn(&Observed) -> Result<Model> = Model::fit;
    let _: fn(&Observed, &Settings) -> Result<Model> = Model::fit_with;
    let _: fn(&Model) -> (usize, usize) = Model::shape;
    let _: fn(&Model) -> &Summary = Model::summary;
    let _: fn(&Model, usize) -> bool = Model::knows_column;
    let _: fn(&Model, usize, usize) -> f64 = Model::predict;
    let _: fn(&Model, usize, usize) -> Vec<(usize, f64)> = Model::recommend;
    fn fit_watched(
        observed: &Observed,
        settings: &Settings,
        callback: impl FnMut(&Event) -> ControlFlow<()>,
    ) -> Result<Model> {
        Model::fit_watched(observed, settings, callback)
    }
    fn new_row(it: &Model, values: impl IntoIterator<Item = (usize, f64)>) -> Result<NewRow<'_>> {
        Model::new_row(it, values)
    }
}

fn new_row<'a>() {
    implements!(NewRow<'a>: AutoTraits + Debug + Clone);
    let _: fn(&NewRow<'a>, usize) -> f64 = NewRow::predict;
    let _: fn(&NewRow<'a>, &Deviations<'_>, usize) -> Result<f64> = NewRow::deviation;
}

fn scaling() {
    implements!(Scaling: AutoTraits + Debug + Clone + Copy + PartialEq + Eq + Serde);
    let _: [Scaling; 4] = [Scaling::Raw, Scaling::Columns, Scaling::Biases, Scaling::Uniform];
}

fn parts() {
    implements!(Parts: AutoTraits + Debug + Clone);
    let _: fn(Parts) -> Observed = |it| it.sparse;
    let _: fn(Parts) -> SolverKind = |it| it.solver;
    let _: fn(Parts) -> Status = |it| it.status;
    let _: fn(Parts) -> Parameters = |it| it.parameters;
    let _: fn(Parts) -> Parameters = |it| it.sparse_parameters;
    let _: fn(Parts) -> Vec<Record> = |it| it.history;
    let _: fn(&Parts) -> usize = Parts::rank;
    let _: fn(&Parts) -> &[f64] = Parts::singular_values;
    let _: fn(&Parts, usize, usize) -> Result<f64, Error> = Parts::low_rank;
}

fn sparse_settings() {
    implements!(SparseSettings: AutoTraits + Debug + Clone + Copy + PartialEq + Default + Serde);
    let _: fn() -> SparseSettings = SparseSettings::new;
    let _: fn(SparseSettings, PenaltyKind) -> SparseSettings = SparseSettings::with_penalty;
    let _: fn(SparseSettings, f64) -> SparseSettings = SparseSettings::with_lambda;
    let _: fn(SparseSettings, f64) -> SparseSettings = SparseSettings::with_theta;
    let _: fn(SparseSettings, bool) -> SparseSettings = SparseSettings::with_clustered_outliers;
    let _: fn(&SparseSettings, &Settings) -> Result<()> = SparseSettings::check;
}

fn settings() {
    implements!(Settings: AutoTraits + Debug + Clone + PartialEq + Default + Serde);
    let _: fn() -> Settings = Settings::new;
    let _: fn(Settings, SolverKind) -> Settings = Settings::with_solver;
    let _: fn(Settings, PenaltyKind) -> Settings = Settings::with_penalty;
    let _: fn(Settings, f64) -> Settings = Settings::with_lambda;
    let _: fn(Settings, f64) -> Settings = Settings::with_theta;
    let _: fn(Settings, usize) -> Settings = Settings::with_rank;
    let _: fn(Settings, Parameters) -> Settings = Settings::with_parameters;
    let _: fn(Settings, Scaling) -> Settings = Settings::with_scaling;
    let _: fn(Settings, Limits) -> Settings = Settings::with_limits;
    let _: fn(Settings, u64) -> Settings = Settings::with_seed;
    let _: fn(Settings, f64) -> Settings = Settings::with_min;
    let _: fn(Settings, f64) -> Settings = Settings::with_max;
    let _: fn(&Settings) -> Result<()> = Settings::check;
}

fn solver_kind() {
    implements!(SolverKind: AutoTraits + Debug + Clone + Copy + PartialEq + Eq + Hash + Default + Display + Serde);
    let _: [SolverKind; 29] = [
        SolverKind::Auto,
        SolverKind::Variational,
        SolverKind::Covariance,
        SolverKind::GaussNewton,
        SolverKind::Als,
        SolverKind::Fancl,
        SolverKind::FanclAcc,
        SolverKind::Fbmc,
        SolverKind::Ifbmc,
        SolverKind::Pgd,
        SolverKind::Alternating,
        SolverKind::Frsi,
        SolverKind::TwoPhase,
        SolverKind::SoftImpute,
        SolverKind::SoftImputeAcc,
        SolverKind::Svt,
        SolverKind::Fpc,
        SolverKind::Fpca,
        SolverKind::Apg,
        SolverKind::Apgl,
        SolverKind::AisImpute,
        SolverKind::Active,
        SolverKind::Lmafit,
        SolverKind::Er1mp,
        SolverKind::Irnn,
        SolverKind::Gpg,
        SolverKind::Sirls,
        SolverKind::Iruclq,
        SolverKind::Ipms,
    ];
    const _: &[SolverKind] = SolverKind::ALL;
    let _: fn(SolverKind) -> &'static str = SolverKind::name;
    let _: fn(&str) -> Result<SolverKind> = str::parse;
}

fn parameters() {
    implements!(Parameters: AutoTraits + Debug + Clone + Copy + PartialEq + Default + Serde);
    let _: fn(Parameters) -> Option<PenaltyKind> = |it| it.penalty;
    let _: fn(Parameters) -> Option<f64> = |it| it.lambda;
    let _: fn(Parameters) -> Option<f64> = |it| it.theta;
    let _: fn(Parameters) -> Option<usize> = |it| it.rank;
}

fn summary() {
    implements!(Summary: AutoTraits + Debug + Clone + PartialEq + Serde);
    let _: fn(Summary) -> (usize, usize) = |it| it.shape;
    let _: fn(Summary) -> usize = |it| it.entries;
    let _: fn(Summary) -> SolverKind = |it| it.solver;
    let _: fn(Summary) -> Option<String> = |it| it.reason;
    let _: fn(Summary) -> Status = |it| it.status;
    let _: fn(Summary) -> usize = |it| it.iterations;
    let _: fn(Summary) -> Option<usize> = |it| it.rank;
    let _: fn(Summary) -> Parameters = |it| it.parameters;
    let _: fn(Summary) -> Scaling = |it| it.scaling;
    let _: fn(Summary) -> f64 = |it| it.train_rmse;
    let _: fn(Summary) -> Option<Validation> = |it| it.validation;
    let _: fn(Summary) -> Vec<f64> = |it| it.singular_values;
    let _: fn(Summary) -> Vec<Trial> = |it| it.trials;
    let _: fn(Summary) -> Vec<Warning> = |it| it.warnings;
    let _: fn(Summary) -> Vec<Record> = |it| it.history;
}

fn trial() {
    implements!(Trial: AutoTraits + Debug + Clone + Copy + PartialEq + Serde);
    let _: fn(Trial) -> SolverKind = |it| it.solver;
    let _: fn(Trial) -> Parameters = |it| it.parameters;
    let _: fn(Trial) -> usize = |it| it.rank;
    let _: fn(Trial) -> f64 = |it| it.rmse;
}

fn validation() {
    implements!(Validation: AutoTraits + Debug + Clone + Copy + PartialEq + Serde);
    let _: fn(Validation) -> usize = |it| it.entries;
    let _: fn(Validation) -> f64 = |it| it.rmse;
    let _: fn(Validation) -> f64 = |it| it.column_mean_rmse;
}

fn warning() {
    implements!(Warning: AutoTraits + Debug + Clone + PartialEq + Display + Serde);
    let _: fn(usize) -> Warning = Warning::EmptyRows;
    let _: fn(Vec<usize>) -> Warning = Warning::EmptyColumns;
    let _: fn(usize) -> Warning = Warning::Disconnected;
    let _ = |entries: usize, freedom: usize| Warning::TooFewEntries { entries, freedom };
    let _: fn(usize) -> Warning = Warning::RankNotReached;
    let _: fn(Status) -> Warning = Warning::Unfinished;
}

fn event() {
    implements!(Event: AutoTraits + Debug + Clone + Copy);
    let _: fn(Event) -> Stage = |it| it.stage;
    let _: fn(Event) -> usize = |it| it.steps;
    let _: fn(Event) -> usize = |it| it.rank;
}

fn stage() {
    implements!(Stage: AutoTraits + Debug + Clone + Copy + PartialEq + Eq);
    let _: [Stage; 2] = [Stage::Tuning, Stage::Fitting];
}
