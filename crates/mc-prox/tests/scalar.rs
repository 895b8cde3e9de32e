//! Each scalar penalty against brute force.

use mc_prox::{
    CappedL1, Firm, LogSum, Logarithm, Lq, Mcp, Penalty, PenaltyKind, Scad, SpectralPenalty, TruncatedNuclear,
    WeightedNuclear,
};
use proptest::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Debug;

/// Every scalar penalty, with a shape that `position` in `0..1` takes across its range.
fn penalties(position: f64) -> impl Iterator<Item = (PenaltyKind, Box<dyn Penalty>)> {
    PenaltyKind::ALL.iter().filter(|&&kind| kind != PenaltyKind::Tnn).map(move |&kind| {
        let theta = match kind {
            PenaltyKind::Lq => (0.02 + position).min(1.0),
            PenaltyKind::Scad => 2.01 + 6.0 * position,
            _ => 0.02 * 1000f64.powf(position),
        };
        (kind, kind.scalar(kind.has_shape().then_some(theta)).unwrap())
    })
}

proptest! {
    #[test]
    fn no_point_of_a_fine_grid_beats_the_prox(target in -12.0..12.0f64, weight in 0.0..9.0f64, step in 0.05..12.0f64, shape in 0.0..1.0f64) {
        for (kind, penalty) in penalties(shape) {
            let cost = |x: f64| (x - target).powi(2) / 2.0 + step * penalty.value(x, weight);
            let best = (-200..=4200).map(|at| cost(target * f64::from(at) / 4000.0)).fold(f64::INFINITY, f64::min);
            let prox = penalty.prox(target, weight, step);
            prop_assert!(cost(prox) <= best + 1e-11, "{kind}: {prox} costs {}, not {best}", cost(prox));
        }
    }

    #[test]
    fn the_prox_is_zero_below_its_threshold_and_not_above(weight in 0.01..9.0f64, step in 0.05..12.0f64, shape in 0.0..1.0f64) {
        for (kind, penalty) in penalties(shape) {
            let threshold = penalty.threshold(weight, step);
            prop_assert_eq!(penalty.prox(threshold * (1.0 - 1e-9), weight, step), 0.0, "{}", kind);
            prop_assert!(penalty.prox(-threshold * (1.0 + 1e-9), weight, step) < 0.0, "{kind}");
            // Zero is best exactly up to the least target at which some other point breaks even with it.
            let break_even = |x: f64| x / 2.0 + step * penalty.value(x, weight) / x;
            let least = (-9000..3000).map(|at| break_even(1.002f64.powi(at))).fold(f64::INFINITY, f64::min);
            prop_assert!((threshold / least - 1.0).abs() < 1e-3, "{kind}: {threshold} is not {least}");
            prop_assert!((penalty.weight_for_cutoff(threshold, step) / weight - 1.0).abs() < 1e-9, "{kind}");
        }
    }

    #[test]
    fn supergradients_bound_the_penalty(at in 0.001..9.0f64, other in 0.0..20.0f64, weight in 0.0..9.0f64, shape in 0.0..1.0f64) {
        for (kind, penalty) in penalties(shape) {
            let line = penalty.value(at, weight) + penalty.supergradient(at, weight) * (other - at);
            prop_assert!(penalty.value(other, weight) <= line + 1e-11, "{kind}");
        }
    }

    #[test]
    fn the_logarithm_jumps_only_beyond_its_convexity_bound(weight in 0.1..9.0f64, step in 0.1..3.0f64) {
        let jump = |share: f64| {
            let penalty = Logarithm::new(share * Logarithm::convexity_bound(weight, step)).unwrap();
            penalty.prox(penalty.threshold(weight, step) * (1.0 + 1e-12), weight, step) / (weight * step)
        };
        prop_assert!(jump(1.0) < 1e-5 && jump(1.1) > 0.05);
    }
}

#[test]
fn thresholds_that_yao_misprints() {
    assert_eq!(PenaltyKind::Mcp.scalar(Some(0.25)).unwrap().threshold(0.25, 1.0).to_string()[..5], *"0.125");
    assert!((LogSum::new(0.5).unwrap().threshold(9.0, 1.0) - 6.81).abs() < 0.005);
}

#[test]
fn a_nearly_flat_logarithm_is_the_soft_threshold() {
    assert!((Logarithm::new(1e-14).unwrap().prox(-3.0, 1.0, 1.0) + 2.0).abs() < 1e-12);
}

#[test]
fn shapes_are_checked_however_they_arrive() {
    for theta in [f64::NAN, f64::INFINITY, -1.0] {
        assert!(PenaltyKind::ALL.iter().all(|kind| kind.spectral(Some(theta)).is_err()));
    }
    assert!(
        serde_json::from_str::<LogSum>(r#"{"theta": 0}"#).is_err()
            && serde_json::from_str::<Lq>(r#"{"q": 2}"#).is_err()
    );
    assert!(serde_json::from_str::<Scad>(r#"{"theta": 2}"#).is_err());
    assert!(serde_json::from_str::<WeightedNuclear>(r#"{"factors": [2, 1]}"#).is_err());
    assert!(
        PenaltyKind::ALL.iter().all(|kind| serde_json::json!(kind) == kind.name() && kind.name().parse() == Ok(*kind))
    );
}

#[test]
fn a_stored_penalty_keeps_its_shape() {
    fn assert_returns<P: Serialize + DeserializeOwned + PartialEq + Debug>(penalty: P) {
        assert_eq!(serde_json::from_value::<P>(serde_json::json!(penalty)).unwrap(), penalty);
    }
    assert_returns(CappedL1::new(2.5).unwrap());
    assert_returns(Firm::new(2.5).unwrap());
    assert_returns(LogSum::new(2.5).unwrap());
    assert_returns(Logarithm::new(2.5).unwrap());
    assert_returns(Lq::new(0.3).unwrap());
    assert_returns(Mcp::new(2.5).unwrap());
    assert_returns(Scad::new(3.7).unwrap());
    assert_returns(TruncatedNuclear::new(3));
    assert_returns(WeightedNuclear::new(vec![0.5, 2.5]).unwrap());
}
