//! Settings that are refused, and the forms that settings take as text.

use crate::support::*;
use mc_model::{Error, Limits, Model, Observed, PenaltyKind, Scaling, Settings, SolverKind};
use serde_json::json;

/// The name of the setting that is refused.
#[track_caller]
fn refused(settings: Settings) -> &'static str {
    match settings.check() {
        Err(Error::Setting { name, .. }) => name,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_parameter_that_the_solver_has_no_use_for_is_refused() {
    assert_eq!(refused(named(SolverKind::Als).with_lambda(1.0)), "lambda");
    assert_eq!(refused(named(SolverKind::Als).with_penalty(PenaltyKind::Lsp)), "penalty");
    assert_eq!(refused(named(SolverKind::SoftImpute).with_penalty(PenaltyKind::Lsp)), "penalty");
    assert_eq!(refused(named(SolverKind::SoftImpute).with_theta(1.0)), "theta");
}

#[test]
fn a_solvers_own_penalty_may_be_named() {
    assert!(named(SolverKind::SoftImpute).with_penalty(PenaltyKind::Nuclear).check().is_ok());
}

#[test]
fn a_covariance_has_no_rank_and_is_never_raw() {
    let covariance = || named(SolverKind::Covariance);
    assert_eq!(refused(covariance().with_rank(2)), "rank");
    assert_eq!(refused(covariance().with_limits(Limits::new().with_max_rank(2))), "max-rank");
    assert_eq!(refused(covariance().with_scaling(Scaling::Raw)), "raw");
}

#[test]
fn a_value_out_of_its_range_is_refused() {
    assert_eq!(refused(Settings::new().with_lambda(f64::NAN)), "lambda");
    assert_eq!(refused(Settings::new().with_penalty(PenaltyKind::Scad).with_theta(2.0)), "theta");
    assert_eq!(refused(Settings::new().with_limits(Limits::new().with_tolerance(-1.0))), "tolerance");
    assert_eq!(refused(Settings::new().with_min(f64::NAN)), "min");
    assert_eq!(refused(Settings::new().with_max(f64::INFINITY)), "max");
}

#[test]
fn settings_that_contradict_each_other_are_refused() {
    assert_eq!(refused(Settings::new().with_rank(3).with_limits(Limits::new().with_max_rank(2))), "rank");
    assert_eq!(refused(Settings::new().with_min(2.0).with_max(1.0)), "max");
}

#[test]
fn a_fit_checks_settings_however_they_arrive() {
    let refusal =
        |json: &str| Model::fit_with(&noisy(1), &serde_json::from_str(json).unwrap()).unwrap_err().to_string();
    assert!(refusal(r#"{"parameters": {"lambda": -1}}"#).starts_with("lambda is -1"));
    assert!(refusal(r#"{"parameters": {"penalty": "nuclear", "theta": 2}}"#).contains("has no shape"));
    assert!(refusal(r#"{"parameters": {"rank": 26}}"#).contains("at most 25"));
    assert!(refusal(r#"{"min": 2, "max": 1}"#).starts_with("max is 1"));
}

#[test]
fn a_matrix_with_no_entries_is_refused() {
    assert!(matches!(Model::fit(&Observed::from_triplets((3, 3), []).unwrap()), Err(Error::NoEntries)));
}

#[test]
fn settings_keep_their_form_as_json() {
    let settings = fancl().with_penalty(PenaltyKind::Mcp).with_rank(2).with_scaling(Scaling::Raw).with_seed(3);
    let expected = json!({
        "solver": "fancl-acc",
        "parameters": {"penalty": "mcp", "lambda": null, "theta": null, "rank": 2},
        "scaling": "raw",
        "limits": Limits::new(),
        "seed": 3,
        "min": null,
        "max": null,
    });
    assert_eq!(json!(settings), expected);
    assert_eq!(serde_json::from_value::<Settings>(expected).unwrap(), settings);
    assert!(serde_json::from_str::<Settings>(r#"{"sead": 1}"#).is_err());
}

#[test]
fn a_solver_has_one_name_for_printing_parsing_and_json() {
    for &solver in SolverKind::ALL {
        assert_eq!(solver.to_string().parse::<SolverKind>().unwrap(), solver);
        assert_eq!(json!(solver), solver.name());
    }
    assert!("newton".parse::<SolverKind>().is_err());
}
