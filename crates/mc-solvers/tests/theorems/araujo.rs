//! Araujo, Goncalves and Torezzan.

use crate::support::{Trace, criticality, factored, gaussian, gradient, objective, reshaped, small_problem, steps};
use mc_solvers::linalg::{Operator, Random};
use mc_solvers::{Fancl, Frsi, Mat, Nuclear, Observed, Pgd, Run, SoftImpute, Solver, Svd, TwoPhase};
use proptest::prelude::*;

/// The operator T for rank 2.
fn apply(observed: &Observed, matrix: &Mat<f64>) -> Mat<f64> {
    // A cap at the rank would cut the warm start, so the one step is phase one's, which is the same without momentum.
    let start = factored(matrix);
    let fit =
        TwoPhase::phase_one(2).with_svd(Svd::Full).solve_with(observed, Run::from(steps(1)).with_warm_start(&start));
    fit.unwrap().matrix.to_dense().unwrap()
}

fn close(a: &Mat<f64>, b: &Mat<f64>) -> bool {
    (a - b).norm_max() < 1e-9
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(12))]

    #[test]
    fn proposition_2_1_fixed_points_that_agree_with_the_entries(seed: u64) {
        let problem = small_problem(0.0, seed);
        let observed = problem.observed.filter(|row, _, _| row > 0);
        let (truth, seen) = (problem.truth.to_dense().unwrap(), observed.to_dense().unwrap());
        let other = Mat::from_fn(24, 18, |row, column| truth[(row.max(1), column)]);
        prop_assert!(close(&apply(&observed, &truth), &truth) && close(&apply(&observed, &other), &other));
        prop_assert!(close(&apply(&observed, &(&truth - &seen)), &truth));
        prop_assert!(close(&apply(&observed, &Mat::zeros(24, 18)), &apply(&observed, &seen)));
    }

    #[test]
    fn proposition_2_2_fixed_points_that_do_not(gamma in 0.1..3.0f64, seed: u64) {
        let shape = gaussian(9, 7, &mut Random::new(seed, "test"));
        let matrix = reshaped(&shape, |values| values[2..].fill(0.0));
        let descent = reshaped(&shape, |values| values.copy_from_slice(&[1.0, 1.0, 1.0, 0.9, 0.5, 0.2, 0.1].map(|share| share * gamma)));
        prop_assert!(close(&apply(&Observed::from_dense((&matrix + descent).as_ref()).unwrap(), &matrix), &matrix));
    }

    #[test]
    fn inequality_12_each_step_nears_the_truth_but_for_the_shift(seed: u64) {
        let problem = small_problem(0.0, seed);
        let truth = problem.truth.to_dense().unwrap();
        let trace = Trace::of(steps(40), |run| Frsi::new(2).with_svd(Svd::Full).solve_with(&problem.observed, run));
        for (pair, record) in trace.iterates.windows(2).zip(&trace.records) {
            let filled = &pair[0] - gradient(&problem.observed, &pair[0]);
            let shift = filled.singular_values().unwrap()[2];
            prop_assert!((record.weight.unwrap() - shift).abs() < 1e-9);
            prop_assert!(close(&pair[1], &reshaped(&filled, |values| values.iter_mut().for_each(|value| *value = (*value - shift).max(0.0)))));
            prop_assert!((&pair[1] - &truth).norm_l2() <= (filled - &truth).norm_l2() + 2f64.sqrt() * shift + 1e-9);
        }
    }

    /// The problem is convex, so a critical point is its minimum.
    #[test]
    fn phase_two_reaches_the_minimum_of_14(seed: u64) {
        let observed = small_problem(0.3, seed).observed;
        let solver = TwoPhase::new(2).with_phase_one_limits(1e-4, 4).with_svd(Svd::Full);
        let fit = solver.solve_with(&observed, steps(3000).into()).unwrap();
        let (weight, limit) = (fit.history[3].weight.unwrap(), fit.matrix.to_dense().unwrap());
        prop_assert!(fit.history[4].relative_residual != fit.history[3].relative_residual);
        prop_assert!(criticality(&observed, &Nuclear, weight, &limit) < 1e-5);
    }

    #[test]
    fn with_the_nuclear_norm_three_papers_reach_one_minimum(weight in 0.5..4.0f64, seed: u64) {
        let observed = small_problem(0.3, seed).observed;
        let solvers: [&dyn Solver; 4] =
            [&Fancl::new(Nuclear, weight), &Fancl::accelerated(Nuclear, weight), &Pgd::new(Nuclear, weight), &SoftImpute::accelerated(weight)];
        let limits = solvers.map(|solver| solver.solve_with(&observed, steps(3000).with_tolerance(1e-15).into()).unwrap().matrix.to_dense().unwrap());
        let least = objective(&observed, &Nuclear, weight, &limits[0]);
        for limit in &limits {
            prop_assert!((objective(&observed, &Nuclear, weight, limit) / least - 1.0).abs() < 1e-9);
            prop_assert!((limit - &limits[0]).norm_l2() < 1e-3 && criticality(&observed, &Nuclear, weight, limit) < 1e-4);
        }
    }
}
