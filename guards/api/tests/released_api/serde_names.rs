//! The names under which values are stored and parsed. Many are those of private fields, which no signature shows.

use mc_eval::Synthetic;
use mc_io::{Decimal, Duplicates, Layout, ReadOptions, Separator};
use mc_model::{Coverage, Scaling, Settings, SolverKind, SparseSettings, Summary, Warning};
use mc_prox::{
    CappedL1, Firm, Hard, LogSum, Logarithm, Lq, Mcp, Nuclear, PenaltyKind, Scad, TruncatedNuclear, WeightedNuclear,
};
use mc_solvers::baselines::{
    ActiveSubspace, AisImpute, Apg, Apgl, Er1mp, Fpc, Gpg, Ipms, Irnn, Iruclq, Lmafit, Sirls, Svt,
};
use mc_solvers::{
    Als, Alternating, AutoRobustPca, Covariance, Fancl, ForwardBackward, Frsi, GaussNewton, Ifbmc, Limits, Pgd, Record,
    RobustPca, SoftImpute, Status, Svd, TwoPhase, Variational,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// Checks that what the release wrote can be read, and that all of it is written back. More may be written.
#[track_caller]
fn keeps<T: Serialize + DeserializeOwned>(released: Value) -> T {
    let value: T = match serde_json::from_value(released.clone()) {
        Ok(value) => value,
        Err(error) => panic!("{released} can no longer be read: {error}"),
    };
    let written = json!(value);
    assert!(contains(&written, &released), "{released} is written back as {written}");
    value
}

fn contains(whole: &Value, part: &Value) -> bool {
    match (whole, part) {
        (Value::Object(whole), Value::Object(part)) => {
            part.iter().all(|(name, part)| whole.get(name).is_some_and(|whole| contains(whole, part)))
        }
        (Value::Array(whole), Value::Array(part)) => {
            whole.len() == part.len() && whole.iter().zip(part).all(|(whole, part)| contains(whole, part))
        }
        _ => whole == part,
    }
}

/// The same for the variants of an enum, whose names have spaces between them.
#[track_caller]
fn keeps_variants<T: Serialize + DeserializeOwned>(names: &str) {
    for name in names.split_whitespace() {
        keeps::<T>(json!(name));
    }
}

#[test]
fn a_solver_is_stored_parsed_printed_and_listed_by_one_name() {
    let names = "auto variational covariance gauss-newton als fancl fancl-acc fbmc ifbmc pgd alternating frsi two-phase
        soft-impute soft-impute-acc svt fpc fpca apg apgl ais-impute active lmafit er1mp irnn gpg sirls iruclq ipms";
    for name in names.split_whitespace() {
        let kind = keeps::<SolverKind>(json!(name));
        assert_eq!(name.parse(), Ok(kind));
        assert_eq!(kind.to_string(), name);
        assert!(SolverKind::ALL.contains(&kind), "{name}");
    }
}

#[test]
fn a_penalty_is_stored_parsed_printed_and_listed_by_one_name() {
    for name in ["nuclear", "hard", "lq", "capped-l1", "lsp", "tnn", "scad", "mcp", "firm", "log"] {
        let kind = keeps::<PenaltyKind>(json!(name));
        assert_eq!(name.parse(), Ok(kind));
        assert_eq!(kind.to_string(), name);
        assert!(PenaltyKind::ALL.contains(&kind), "{name}");
    }
}

#[test]
fn other_variants_keep_their_names() {
    keeps_variants::<Decimal>("point comma");
    keeps_variants::<Duplicates>("error last mean");
    keeps_variants::<Layout>("table triplets");
    keeps_variants::<Scaling>("raw columns biases uniform");
    keeps_variants::<Separator>("comma semicolon tab bar double-colon spaces");
    keeps_variants::<Status>("converged iteration-limit time-limit stalled stopped diverged");
    keeps_variants::<Svd>("lanczos full");
    keeps::<Svd>(json!({"power": 3}));
    keeps::<Vec<Warning>>(json!([
        {"empty-rows": 2},
        {"empty-columns": [1, 4]},
        {"disconnected": 3},
        {"too-few-entries": {"entries": 10, "freedom": 20}},
        {"rank-not-reached": 5},
        {"unfinished": "time-limit"},
    ]));
}

fn parameters() -> Value {
    json!({"penalty": "mcp", "lambda": 0.5, "theta": 2.0, "rank": 3})
}

#[test]
fn settings_keep_their_fields() {
    let limits = json!({"max_iterations": 9, "time_limit": {"secs": 2, "nanos": 5}, "tolerance": 0.1, "max_rank": 4});
    keeps::<Limits>(limits.clone());
    keeps::<Settings>(json!({
        "solver": "pgd", "parameters": parameters(), "scaling": "raw", "limits": limits, "seed": 7,
        "min": 1.0, "max": 5.0,
    }));
    keeps::<SparseSettings>(json!({"parameters": parameters(), "clustered": true}));
    keeps::<ReadOptions>(json!({
        "layout": "table", "header": true, "separator": "tab", "decimal": "comma", "encoding": "utf-8", "sheet": "2",
        "missing": ["-99"], "ignore": ["id"], "duplicates": "mean",
    }));
    for (seen, tails) in [(json!({"density": 0.5}), "even"), (json!({"entries": 30}), "long")] {
        keeps::<Synthetic>(json!({
            "shape": [9, 8], "rank": 2, "seen": seen, "tails": tails, "noise": 0.1, "condition": 10.0,
        }));
    }
}

#[test]
fn settings_may_leave_out_any_field() {
    assert_eq!(keeps::<Limits>(json!({})), Limits::new());
    assert_eq!(keeps::<Settings>(json!({"parameters": {}})), Settings::new());
    assert_eq!(keeps::<SparseSettings>(json!({})), SparseSettings::new());
    assert_eq!(keeps::<ReadOptions>(json!({})), ReadOptions::new());
}

#[test]
fn results_keep_their_fields() {
    keeps::<Summary>(json!({
        "shape": [9, 8], "entries": 40, "solver": "pgd", "reason": "It won.", "status": "stalled", "iterations": 12,
        "rank": 3, "parameters": parameters(), "scaling": "biases", "train_rmse": 0.25,
        "validation": {"entries": 4, "rmse": 0.5, "column_mean_rmse": 1.5},
        "singular_values": [3.0, 2.0, 1.0],
        "trials": [{"solver": "pgd", "parameters": parameters(), "rank": 3, "rmse": 0.5}],
        "warnings": [{"empty-rows": 2}],
    }));
    keeps::<Coverage>(json!({
        "in_a_row": [0, 2, 3], "in_a_column": [1, 4, 5], "highest_rank": 2, "comfortable_rank": 1,
        "warnings": [{"empty-rows": 2}],
    }));
    keeps::<Record>(json!({
        "iteration": 1, "seconds": 0.5, "objective": 2.0, "relative_residual": 0.1, "rank": 3, "width": 4,
        "weight": 1.5, "momentum": 0.25,
    }));
}

#[test]
fn penalties_keep_their_fields() {
    keeps::<CappedL1>(json!({"theta": 3.0}));
    keeps::<Firm>(json!({"theta": 3.0}));
    keeps::<Hard>(json!(null));
    keeps::<LogSum>(json!({"theta": 3.0}));
    keeps::<Logarithm>(json!({"a": 3.0}));
    keeps::<Lq>(json!({"q": 0.5}));
    keeps::<Mcp>(json!({"theta": 3.0}));
    keeps::<Nuclear>(json!(null));
    keeps::<Scad>(json!({"theta": 3.0}));
    keeps::<TruncatedNuclear>(json!({"free": 2}));
    keeps::<WeightedNuclear>(json!({"factors": [1.0, 2.0]}));
}

#[test]
fn solvers_keep_their_fields() {
    let fancl = json!({"penalty": null, "weight": 2.0, "accelerated": true, "tau": 1.5, "decay": 0.5, "svd": "full"});
    keeps::<Als>(json!({"rank": 3}));
    keeps::<Alternating>(json!({"rank": 3, "relaxation": 1.5}));
    keeps::<AutoRobustPca>(json!({"clustered": true}));
    keeps::<Covariance>(json!({"shrinkage": 0.5}));
    keeps::<Fancl<Nuclear>>(fancl.clone());
    keeps::<ForwardBackward<Nuclear>>(json!({"penalty": null, "weight": 2.0, "mu": 1.5, "decay": 0.5, "svd": "full"}));
    keeps::<Frsi>(json!({"rank": 3, "svd": "full"}));
    keeps::<GaussNewton>(json!({"rank": 3}));
    keeps::<Ifbmc>(json!({"first_share": 0.5, "gamma": 0.1, "final_weight": 2.0, "rank_estimation": true}));
    keeps::<Pgd<Nuclear>>(json!({
        "penalty": null, "weight": 2.0, "curvature": 1.5, "nuclear_start": 3.0, "momentum": true, "decay": 0.5,
        "svd": "full",
    }));
    keeps::<RobustPca<Nuclear, Hard>>(json!({"low_rank": fancl, "sparse_penalty": null, "sparse_weight": 2.0}));
    keeps::<SoftImpute>(json!({"weight": 2.0, "accelerated": true, "decay": 0.5, "svd": "full"}));
    keeps::<TwoPhase>(json!({
        "rank": 3, "beta": 2.0, "phase_one_tolerance": 0.1, "phase_one_steps": 9, "phase_two": true, "svd": "full",
    }));
    keeps::<Variational>(json!({"rank": 3, "biases": true, "sweeps": 9}));
}

#[test]
fn baselines_keep_their_fields() {
    keeps::<ActiveSubspace>(json!({"weight": 2.0}));
    keeps::<AisImpute>(json!({"weight": 2.0}));
    keeps::<Apg>(json!({"weight": 2.0}));
    keeps::<Apgl>(json!({"final_weight": 2.0}));
    keeps::<Er1mp>(json!({"rank": 3}));
    keeps::<Fpc>(json!({"approximate": true, "final_weight": 2.0}));
    keeps::<Gpg<Nuclear>>(json!({"penalty": null, "weight": 2.0, "svd": "full"}));
    keeps::<Ipms>(json!({"rank": 3}));
    keeps::<Irnn<Nuclear>>(json!({"penalty": null, "weight": 2.0, "svd": "full"}));
    keeps::<Iruclq>(json!({"rank": 3}));
    keeps::<Lmafit>(json!({"rank": 3}));
    keeps::<Sirls>(json!({"rank": 3}));
    keeps::<Svt>(json!({"tau": 2.0, "delta": 1.5}));
}
