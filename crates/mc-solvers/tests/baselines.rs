//! The baselines against the truth, and against each other where theory says that they must agree.

use mc_eval::{Synthetic, relative_error};
use mc_solvers::baselines::*;
use mc_solvers::linalg::Operator;
use mc_solvers::linalg::internal::vector;
use mc_solvers::{Fancl, Limits, LogSum, Logarithm, Nuclear, RobustSolver, SoftImpute, Solver};

#[test]
fn those_for_exact_data_recover_it_untold_or_told_the_rank() {
    let problem = Synthetic::new((120, 100), 6).with_density(0.6).generate(1).unwrap();
    let solvers: [(&str, &dyn Solver); 11] = [
        ("SVT", &Svt::new()),
        ("FPC", &Fpc::new()),
        ("FPCA", &Fpc::approximate()),
        ("APGL", &Apgl::new()),
        ("LMaFit", &Lmafit::new(6)),
        ("IRNN", &Irnn::in_stages(Logarithm::new(10.0).unwrap())),
        ("sIRLS-0", &Sirls::new()),
        ("sIRLS-0 told", &Sirls::new().with_rank(6)),
        ("t-IRucLq-M", &Iruclq::new(9)),
        ("IPMS", &Ipms::new()),
        ("IPMS told", &Ipms::new().with_rank(6)),
    ];
    for (name, solver) in solvers {
        let fit = solver.solve(&problem.observed).unwrap();
        let error = relative_error(&fit.matrix, &problem.truth).unwrap();
        assert!(
            fit.status.converged() && error < 1e-3,
            "{name} {} at {error:e}, rank {}",
            fit.status,
            fit.matrix.rank()
        );
    }
}

#[test]
fn those_on_one_objective_reach_one_minimum() {
    let observed = Synthetic::new((50, 40), 3).with_noise(0.3).generate(2).unwrap().observed;
    let solve =
        |solver: &dyn Solver| solver.solve_with(&observed, Limits::new().with_tolerance(1e-12).into()).unwrap().matrix;
    let convex = solve(&SoftImpute::new(2.0));
    let (fpc, apgl) = (Fpc::new().with_final_weight(2.0), Apgl::new().with_final_weight(3.0));
    let solvers: [&dyn Solver; 6] = [
        &Apg::new(2.0),
        &AisImpute::new(2.0),
        &ActiveSubspace::new(2.0),
        &fpc,
        &Gpg::new(Nuclear, 2.0),
        &Irnn::new(Nuclear, 2.0),
    ];
    for (index, solver) in solvers.into_iter().enumerate() {
        assert!(relative_error(&solve(solver), &convex).unwrap() < 1e-4, "solver {index}");
    }
    assert!(relative_error(&solve(&apgl), &solve(&SoftImpute::new(3.0))).unwrap() < 1e-4);

    let penalty = LogSum::new(3.0).unwrap();
    let concave = solve(&Fancl::accelerated(penalty, 12.0));
    for solver in [&Gpg::new(penalty, 12.0) as &dyn Solver, &Irnn::new(penalty, 12.0)] {
        assert!(relative_error(&solve(solver), &concave).unwrap() < 1e-4);
    }
}

#[test]
fn pursuit_of_a_full_matrix_is_its_svd_and_otherwise_leaves_an_orthogonal_residual() {
    let full = Synthetic::new((30, 20), 5).with_condition(30.0).with_density(1.0).generate(3).unwrap();
    assert!(
        relative_error(&Er1mp::new(3).solve(&full.observed).unwrap().matrix, &full.truth.truncated(3)).unwrap() < 1e-3
    );

    let observed = Synthetic::new((30, 20), 5).generate(3).unwrap().observed;
    let fit = Er1mp::new(8).solve(&observed).unwrap();
    assert!(fit.history.is_sorted_by(|a, b| b.objective < a.objective));
    assert!(vector::dot(&observed.residual(&fit.matrix), &observed.sample(&fit.matrix)).abs() < 1e-9);
}

/// At the minimum of convex robust PCA, the clipped residual has a spectral norm of exactly the weight.
#[test]
fn robust_apg_meets_the_optimality_condition() {
    let recipe = Synthetic::new((40, 30), 2).with_density(1.0).with_noise(0.1);
    let observed = mc_eval::corrupted(&recipe, 0.05, 1).unwrap().observed;
    let parts = Apg::new(2.0).robust(0.3).separate_with(&observed, Limits::new().with_tolerance(1e-14).into()).unwrap();
    let clipped = observed.map(|i, j, value| (value - parts.fit.matrix.get(i, j)).clamp(-0.3, 0.3)).unwrap();
    let values = clipped.to_dense().unwrap().singular_values().unwrap();
    assert!((values[0] - 2.0).abs() < 1e-4 && (values[1] - 2.0).abs() < 1e-4 && parts.fit.matrix.rank() == 2);
}
