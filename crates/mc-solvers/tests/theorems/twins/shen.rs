//! Shen and Liu's Algorithm 1, with one Gauss-Newton step for SLRP, and the data step over-relaxed.

use super::{Path, SEEDS, SHAPE, loss, misfit, narrow_problem};
use crate::support::{Trace, factored, gaussian, gradient};
use mc_solvers::linalg::Random;
use mc_solvers::linalg::faer::linalg::solvers::DenseSolveCore;
use mc_solvers::{Alternating, Limits, Mat, Observed, Solver};

const RANK: usize = 2;
const TOLERANCE: f64 = 1e-6;

/// `X (X'X)^-1`.
fn dual(factor: &Mat<f64>) -> Mat<f64> {
    factor * (factor.transpose() * factor).partial_piv_lu().inverse()
}

/// One Gauss-Newton step on `|X X' - W W'|^2`.
fn slrp(filled: &Mat<f64>, factor: &Mat<f64>) -> Mat<f64> {
    let image = filled * filled.transpose() * dual(factor);
    &image - factor * (dual(factor).transpose() * &image - Mat::<f64>::identity(RANK, RANK)) * 0.5
}

/// The first `X`: the factor of `W` within the span that three power iterations reach from the start's right vectors.
fn first_factor(filled: &Mat<f64>, start: &Mat<f64>) -> Mat<f64> {
    let squared = filled * filled.transpose();
    let span = &squared * &squared * filled * factored(start).right().view();
    factored(&(&span * dual(&span).transpose() * filled)).truncated(RANK).scaled_left().view().to_owned()
}

/// The path, and how often a step was retaken with a smaller `alpha`.
fn twin(observed: &Observed, start: &Mat<f64>, mut alpha: f64) -> (Path, usize) {
    let (mut path, mut factor, mut retaken) = (Path(vec![start.clone()]), None, 0);
    loop {
        let filled = path.last() - gradient(observed, path.last()) * alpha;
        let next_factor = factor.as_ref().map_or_else(|| first_factor(&filled, start), |factor| slrp(&filled, factor));
        let next = &next_factor * dual(&next_factor).transpose() * &filled;
        let (before, after) = (loss(observed, path.last()), loss(observed, &next));
        if after > before {
            assert!(alpha > 1.0, "a plain step has not descended");
            alpha = (0.7 * alpha).max(1.0);
            retaken += 1;
            continue;
        }
        factor = Some(next_factor);
        path.push(next);
        if misfit(observed, path.last()) <= TOLERANCE || before - after <= TOLERANCE.sqrt() * after {
            return (path, retaken);
        }
    }
}

#[test]
fn alternating() {
    let mut all_retaken = 0;
    for seed in SEEDS {
        let observed = narrow_problem(RANK, 0.1 * (seed % 2) as f64, seed);
        let random = &mut Random::new(seed, "start");
        let start = gaussian(SHAPE.0, RANK, random) * gaussian(RANK, SHAPE.1, random) * 0.01;
        let usual = Alternating::new(RANK);
        for (alpha, solver) in [(4.0, usual.clone().with_relaxation(4.0)), (1.0 / observed.density(), usual)] {
            let (path, retaken) = twin(&observed, &start, alpha);
            let (limits, start) = (Limits::new().with_tolerance(TOLERANCE), factored(&start));
            path.assert_is_followed_by(&Trace::from(&start, limits, |run| solver.solve_with(&observed, run)));
            all_retaken += retaken;
        }
    }
    assert!(all_retaken > 0);
}
