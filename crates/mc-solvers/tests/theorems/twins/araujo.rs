//! Araujo's iteration (11), and Algorithms 1 to 3.

use super::{Path, SEEDS, loss, misfit, narrow_problem, soft, step};
use crate::support::{Trace, gradient, spectrum};
use mc_solvers::linalg::internal::vector;
use mc_solvers::{Frsi, Limits, Mat, Observed, Solver, Status, TwoPhase};

const RANK: usize = 2;

/// The operator `T` at `from`, and the singular value `rho` that it shrinks by.
fn fixed_rank_step(observed: &Observed, from: &Mat<f64>) -> (Mat<f64>, f64) {
    let rho = (from - gradient(observed, from)).singular_values().unwrap()[RANK];
    (step(observed, from, 1.0, |value| soft(value, rho)), rho)
}

/// Algorithm 1, for at most `most` steps. The 1 of its test is the spread of a factor's entries times the other's.
fn phase_one(observed: &Observed, beta: f64, tolerance: f64, most: usize) -> (Path, f64) {
    let unit = vector::rms(observed.values()) / (RANK as f64).sqrt();
    let (mut path, mut momentum, mut last_rho) = (Path::from_zero(), 0.0, f64::NAN);
    loop {
        let (next, rho) = fixed_rank_step(observed, &path.ahead(momentum));
        path.push(next);
        if (rho - last_rho).abs() / (unit + last_rho) < tolerance || path.steps() == most {
            return (path, rho);
        }
        let j = path.steps() as f64;
        (momentum, last_rho) = ((j - 1.0) / (j + beta), rho);
    }
}

/// Algorithm 2, from phase one's last iterate.
fn phase_two(observed: &Observed, path: &mut Path, weight: f64) {
    let objective = |matrix: &Mat<f64>| loss(observed, matrix) + weight * spectrum(matrix).iter().sum::<f64>();
    let (first, mut momentum) = (path.steps(), 0.0);
    loop {
        path.push(step(observed, &path.ahead(momentum), 1.0, |value| soft(value, weight)));
        if path.has_settled(objective, 1e-6) || path.change() <= 1e-6 {
            return;
        }
        let k = (path.steps() - first) as f64;
        momentum = (k - 1.0) / (k + 2.0);
    }
}

fn real(observed: &Observed, solver: impl Solver) -> Trace {
    Trace::of(Limits::new(), |run| solver.solve_with(observed, run))
}

#[test]
fn frsi() {
    for seed in SEEDS {
        let (observed, mut path) = (narrow_problem(RANK, 0.1 * (seed % 2) as f64, seed), Path::from_zero());
        while path.steps() == 0 || (misfit(&observed, path.last()) > 5e-5 && path.change() > 5e-5) {
            path.push(fixed_rank_step(&observed, path.last()).0);
        }
        path.assert_is_followed_by(&real(&observed, Frsi::new(RANK)));
    }
}

#[test]
fn phase_one_ends_when_rho_is_steady() {
    for (seed, beta) in SEEDS.zip([1.0, 25.0].into_iter().cycle()) {
        let observed = narrow_problem(RANK, 0.1, seed);
        let (path, rho) = phase_one(&observed, beta, 1e-4, 500);
        let trace = real(&observed, TwoPhase::phase_one(RANK).with_beta(beta));
        path.assert_is_followed_by(&trace);
        assert!((trace.records[path.steps() - 1].weight.unwrap() / rho - 1.0).abs() < 1e-7);
    }
}

#[test]
fn phase_one_says_whether_its_cap_ended_it() {
    let observed = narrow_problem(RANK, 0.1, 0);
    let status = |most| TwoPhase::phase_one(RANK).with_phase_one_limits(1e-4, most).solve(&observed).unwrap().status;
    assert_eq!([status(5), status(500)], [Status::IterationLimit, Status::Converged]);
}

/// An early end of phase one leaves phase two a long way to go.
#[test]
fn both_phases() {
    for seed in SEEDS {
        let observed = narrow_problem(RANK, 0.1, seed);
        let (mut path, rho) = phase_one(&observed, 10.0, 0.0, 5);
        phase_two(&observed, &mut path, rho);
        assert!(path.steps() > 10);
        path.assert_is_followed_by(&real(&observed, TwoPhase::new(RANK).with_phase_one_limits(0.0, 5)));
    }
}
