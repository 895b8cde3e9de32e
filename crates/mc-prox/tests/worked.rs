//! Each penalty against values that were worked by hand from its formula.

use mc_prox::{Penalty, PenaltyKind, SpectralPenalty, TruncatedNuclear, WeightedNuclear};

const WEIGHT: f64 = 2.0;

/// `values` has `(x, the penalty, its slope)`, and `proxes` has `(target, step, the prox)`. Each penalty is built by
/// its name, so that this also checks what becomes of `theta`.
#[track_caller]
fn check(kind: PenaltyKind, theta: Option<f64>, values: &[(f64, f64, f64)], proxes: &[(f64, f64, f64)]) {
    let (scalar, spectral) = (kind.scalar(theta).unwrap(), kind.spectral(theta).unwrap());
    let assert_near = |actual: f64, worked: f64| assert!((actual - worked).abs() < 1e-12, "{actual} is not {worked}");
    assert_eq!(scalar.value(0.0, WEIGHT), 0.0);
    for &(x, value, slope) in values {
        assert_near(scalar.value(-x, WEIGHT), value);
        assert_near(spectral.total(&[x, x], WEIGHT), 2.0 * value);
        assert_near(scalar.supergradient(x, WEIGHT), slope);
        assert_near(spectral.slope(3, x, WEIGHT), slope);
    }
    for &(target, step, prox) in proxes {
        assert_near(scalar.prox(-target, WEIGHT, step), -prox);
        let mut spectrum = [target];
        spectral.shrink(&mut spectrum, WEIGHT, step);
        assert_near(spectrum[0], prox);
    }
}

#[test]
fn the_nuclear_norm() {
    check(PenaltyKind::Nuclear, None, &[(1.5, 3.0, 2.0)], &[(0.9, 0.5, 0.0), (3.0, 0.5, 2.0)]);
}

#[test]
fn the_hard_penalty() {
    check(PenaltyKind::Hard, None, &[(0.01, 2.0, 0.0)], &[(2.9, 2.25, 0.0), (3.1, 2.25, 3.1)]);
}

/// `2 min(x, 3)`. At step 1 the prox jumps at 4, and at step 4 it is a hard threshold at the root of 48.
#[test]
fn capped_l1() {
    let proxes = [(1.9, 1.0, 0.0), (3.9, 1.0, 1.9), (4.1, 1.0, 4.1), (6.9, 4.0, 0.0), (7.0, 4.0, 7.0)];
    check(PenaltyKind::CappedL1, Some(3.0), &[(2.0, 4.0, 2.0), (5.0, 6.0, 0.0)], &proxes);
}

/// `2 ln(1 + x / 3)`. The prox solves `x + 2 step / (3 + x) = target`.
#[test]
fn log_sum() {
    check(
        PenaltyKind::Lsp,
        Some(3.0),
        &[(3.0, 4_f64.ln(), 1.0 / 3.0)],
        &[(0.6, 1.0, 0.0), (1.5, 1.0, 1.0), (7.6, 3.0, 7.0)],
    );
}

/// `2 ln(1 + x / 4) * 4`. The prox solves `x + 2 step / (1 + x / 4) = target`.
#[test]
fn the_logarithm() {
    check(
        PenaltyKind::Log,
        Some(0.25),
        &[(4.0, 256_f64.ln(), 1.0)],
        &[(0.9, 0.5, 0.0), (2.6, 1.0, 1.0), (4.5, 0.5, 4.0)],
    );
}

/// `2 sqrt(x)`. At step 4 the prox jumps from 0 to 4 at 6, and solves `x + 4 / sqrt(x) = target`.
#[test]
fn lq() {
    check(
        PenaltyKind::Lq,
        Some(0.5),
        &[(9.0, 6.0, 1.0 / 3.0)],
        &[(5.9, 4.0, 0.0), (17.0, 4.0, 16.0), (7.85, 4.0, 6.25)],
    );
}

/// `2 x` up to 2, `(16 x - x^2 - 4) / 6` up to 8, and then 10.
#[test]
fn scad() {
    let values = [(1.0, 2.0, 2.0), (5.0, 8.5, 1.0), (9.0, 10.0, 0.0)];
    check(PenaltyKind::Scad, Some(4.0), &values, &[(1.9, 1.0, 0.0), (3.0, 1.0, 1.0), (6.0, 1.0, 5.0), (9.0, 1.0, 9.0)]);
}

/// `2 x - x^2 / 6` up to 6, and then 6.
#[test]
fn mcp() {
    let proxes = [(1.9, 1.0, 0.0), (4.0, 1.0, 3.0), (7.0, 1.0, 7.0), (11.9, 12.0, 0.0), (12.1, 12.0, 12.1)];
    check(PenaltyKind::Mcp, Some(3.0), &[(3.0, 4.5, 1.0), (7.0, 6.0, 0.0)], &proxes);
}

/// `2 x - x^2 / 4` up to 4, and then 4.
#[test]
fn the_firm_threshold() {
    let proxes = [(1.9, 1.0, 0.0), (3.0, 1.0, 2.0), (5.0, 1.0, 5.0)];
    check(PenaltyKind::Firm, Some(4.0), &[(2.0, 3.0, 1.0), (5.0, 4.0, 0.0)], &proxes);
}

/// The penalty on the spectrum 9, 5, 3, 0.5; its prox at step 0.5; and the cutoff at each place.
fn on_a_spectrum(penalty: &dyn SpectralPenalty) -> (f64, [f64; 4], [f64; 4]) {
    let mut spectrum = [9.0, 5.0, 3.0, 0.5];
    let total = penalty.total(&spectrum, WEIGHT);
    penalty.shrink(&mut spectrum, WEIGHT, 0.5);
    (total, spectrum, [0, 1, 2, 3].map(|place| penalty.cutoff(place, WEIGHT, 0.5)))
}

#[test]
fn the_truncated_nuclear_norm() {
    let worked = (7.0, [9.0, 5.0, 2.0, 0.0], [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(on_a_spectrum(&TruncatedNuclear::new(2)), worked);
    assert_eq!(on_a_spectrum(&PenaltyKind::Tnn.spectral(Some(2.0)).unwrap()), worked);
}

#[test]
fn the_weighted_nuclear_norm() {
    let penalty = WeightedNuclear::new(vec![0.5, 1.5, 2.0]).unwrap();
    assert_eq!(on_a_spectrum(&penalty), (38.0, [8.5, 3.5, 1.0, 0.0], [0.5, 1.5, 2.0, 2.0]));
}
