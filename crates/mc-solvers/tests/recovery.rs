//! The papers' figures, at the sizes that are quick.

use mc_eval::{Synthetic, corrupted, nmse, relative_error};
use mc_solvers::{
    Alternating, AutoRobustPca, Fancl, Frsi, Ifbmc, Limits, PenaltyKind, RobustSolver, Solver, Status, TwoPhase,
};

#[test]
fn yao_table_4_at_500() {
    let problem = Synthetic::yao(500).generate(3).unwrap();
    for (kind, weight, theta, paper) in [
        (PenaltyKind::CappedL1, 4.0, 8.0, 1.97e-2),
        (PenaltyKind::Lsp, 9.0, 3.0, 1.96e-2),
        (PenaltyKind::Tnn, 4.0, 5.0, 1.96e-2),
    ] {
        let fits = [Fancl::new, Fancl::accelerated]
            .map(|new| new(kind.spectral(Some(theta)).unwrap(), weight).solve(&problem.observed).unwrap());
        for fit in &fits {
            assert!(fit.status.converged() && fit.matrix.rank() == 5);
            assert!((nmse(&fit.matrix, &problem.truth, &problem.observed).unwrap() / paper - 1.0).abs() < 0.1);
        }
        assert!(fits[1].iterations < fits[0].iterations);
    }
}

/// With the weight falling at a fixed pace, this ends at a rank of about 10.
#[test]
fn the_weight_waits_for_a_slow_iterate() {
    let problem = Synthetic::yao(1000).generate(1).unwrap();
    let fit = Fancl::new(PenaltyKind::Lsp.spectral(Some(1.7)).unwrap(), 3.0).solve(&problem.observed).unwrap();
    assert!(fit.history.iter().all(|record| record.rank <= 5));
}

/// Checks the rank, the error and the number of steps on a square problem without noise.
fn assert_recovers(solver: &dyn Solver, (size, rank, density): (usize, usize, f64), error: f64, steps: usize) {
    let problem = Synthetic::new((size, size), rank).with_density(density).generate(2).unwrap();
    let fit = solver.solve(&problem.observed).unwrap();
    assert!(fit.status.converged() && fit.matrix.rank() == rank && fit.iterations <= steps, "{} steps", fit.iterations);
    assert!(relative_error(&fit.matrix, &problem.truth).unwrap() < error);
}

#[test]
fn lazzaro_easy_hard_and_near_the_limit() {
    assert_recovers(&Ifbmc::new(), (500, 10, 0.2), 1e-3, 150);
    assert_recovers(&Ifbmc::new(), (40, 9, 0.5), 1e-3, 1500);
    assert_recovers(&Ifbmc::new(), (150, 38, 0.5), 1e-3, 1200);
}

#[test]
fn ifbmc_stalls_on_noise_unless_it_has_a_final_weight() {
    let observed = Synthetic::new((60, 60), 2).with_noise(0.3).generate(1).unwrap().observed;
    let patient = Limits::new().with_max_iterations(20_000);
    assert_eq!(Ifbmc::new().solve_with(&observed, patient.into()).unwrap().status, Status::Stalled);
    let fit = Ifbmc::new().with_final_weight(4.0).solve(&observed).unwrap();
    assert!(fit.status.converged() && fit.matrix.rank() == 2);
}

#[test]
fn shen_and_araujo_first_rows() {
    assert_recovers(&Alternating::new(5), (2000, 5, 0.2), 1e-11, 64);
    assert_recovers(&TwoPhase::new(10), (1000, 10, 0.6), 1e-4, 24);
    assert_recovers(&Frsi::new(10), (1000, 10, 0.6), 1e-3, 27);
}

#[test]
fn robust_pca_needs_nothing_on_gaps_many_outliers_or_weak_directions() {
    let recipe = Synthetic::new((200, 200), 4).with_density(1.0).with_noise(1e-3);
    for (recipe, share) in [(recipe, 0.2), (recipe.with_density(0.3), 0.05), (recipe.with_condition(100.0), 0.05)] {
        let problem = corrupted(&recipe, share, 4).unwrap();
        let parts = AutoRobustPca::new().separate(&problem.observed).unwrap();
        assert!(parts.fit.status.converged() && parts.fit.matrix.rank() == 4);
        assert!(relative_error(&parts.fit.matrix, &problem.truth).unwrap() < 4e-4);
        assert!(problem.outliers.iter().all(|(i, j, size)| (parts.sparse.get(i, j).unwrap() - size).abs() < 0.01));
    }
}
