//! Wen's iteration (16).

use super::{Path, SEEDS, narrow_problem, soft, step};
use crate::support::Trace;
use mc_solvers::{Hard, Limits, Lq, Observed, Pgd, Solver};

const CURVATURE: f64 = 1.001;
const TOLERANCE: f64 = 1e-3;

/// Steps until the matrix settles.
fn iterate(observed: &Observed, path: &mut Path, curvature: f64, shrink: impl Fn(f64) -> f64) {
    loop {
        path.push(step(observed, path.last(), 1.0 / curvature, &shrink));
        if path.change() <= TOLERANCE {
            return;
        }
    }
}

/// Table I at q = 1/2, whose root has a closed form.
fn half_threshold(value: f64, weight: f64) -> f64 {
    if value <= 1.5 * weight.powf(2.0 / 3.0) {
        return 0.0;
    }
    let angle = (weight / 4.0 * (value / 3.0).powf(-1.5)).acos();
    2.0 / 3.0 * value * (1.0 + (2.0 / 3.0 * (std::f64::consts::PI - angle)).cos())
}

fn real(observed: &Observed, solver: impl Solver) -> Trace {
    Trace::of(Limits::new().with_tolerance(TOLERANCE), |run| solver.solve_with(observed, run))
}

#[test]
fn pgd_with_the_hard_threshold() {
    for seed in SEEDS {
        let (observed, mut path) = (narrow_problem(2, 0.1, seed), Path::from_zero());
        iterate(&observed, &mut path, 1.5, |value| if value > (2.0 * 20.0 / 1.5_f64).sqrt() { value } else { 0.0 });
        path.assert_is_followed_by(&real(&observed, Pgd::new(Hard, 20.0).with_curvature(1.5)));
    }
}

#[test]
fn pgd_with_lq_from_the_nuclear_norms_solution() {
    for seed in SEEDS {
        let (observed, mut path) = (narrow_problem(2, 0.1, seed), Path::from_zero());
        iterate(&observed, &mut path, CURVATURE, |value| soft(value, 2.0 / CURVATURE));
        iterate(&observed, &mut path, CURVATURE, |value| half_threshold(value, 1.5 / CURVATURE));
        path.assert_is_followed_by(&real(&observed, Pgd::new(Lq::new(0.5).unwrap(), 1.5).with_nuclear_start(2.0)));
    }
}
