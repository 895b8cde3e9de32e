//! Every solver on degenerate shapes, extreme values, bad settings and early ends.

use mc_eval::Synthetic;
use mc_solvers::baselines::*;
use mc_solvers::*;
use std::ops::ControlFlow;

/// What a solver is told. Weights are in units of `scale`, which NaN makes invalid.
#[derive(Clone, Copy)]
struct Told {
    scale: f64,
    rank: usize,
}

const PLAIN: Told = Told { scale: 1.0, rank: 1 };

type Solve = Box<dyn Fn(&Observed, Told, Run<'_>) -> Result<Fit>>;

fn entry<S: Solver + 'static>(name: &'static str, new: fn(f64, usize) -> Result<S>) -> (&'static str, Solve) {
    (name, Box::new(move |data, told, run| new(told.scale, told.rank)?.solve_with(data, run)))
}

fn separator<S: RobustSolver + 'static>(name: &'static str, new: fn(f64) -> Result<S>) -> (&'static str, Solve) {
    (name, Box::new(move |data, told, run| Ok(new(told.scale)?.separate_with(data, run)?.fit)))
}

/// 1, or NaN if the scale is, for the settings that have no unit.
fn one(scale: f64) -> f64 {
    scale.signum()
}

fn solvers() -> Vec<(&'static str, Solve)> {
    vec![
        entry("fancl", |scale, _| Ok(Fancl::new(CappedL1::new(scale)?, 0.5 * scale))),
        entry("fancl-acc", |scale, _| Ok(Fancl::accelerated(LogSum::new(scale)?, 0.5 * scale * scale))),
        entry("fbmc", |scale, _| ForwardBackward::fbmc(2.0 * scale)),
        entry("ifbmc", |scale, _| Ok(Ifbmc::new().with_first_share(0.1 * one(scale)))),
        entry("pgd", |scale, _| Ok(Pgd::new(Hard, 2.0 * scale * scale).with_nuclear_start(scale).with_momentum(true))),
        entry("soft-impute", |scale, _| Ok(SoftImpute::new(scale))),
        entry("soft-impute-acc", |scale, _| Ok(SoftImpute::accelerated(scale).with_svd(Svd::Lanczos))),
        entry("ranked alternating", |_, rank| Ok(Alternating::new(rank))),
        entry("ranked frsi", |_, rank| Ok(Frsi::new(rank))),
        entry("ranked two-phase", |scale, rank| Ok(TwoPhase::new(rank).with_beta(10.0 * one(scale)))),
        entry("ranked als", |_, rank| Ok(Als::new().with_rank(rank))),
        entry("ranked gauss-newton", |_, rank| Ok(GaussNewton::new().with_rank(rank))),
        entry("ranked variational", |_, rank| Ok(Variational::new().with_rank(rank).with_biases(false))),
        entry("ranked shrunk-als", |_, rank| Ok(ShrunkAls::new().with_rank(rank))),
        entry("automatic shrunk-als", |_, _| Ok(ShrunkAls::new())),
        entry("covariance", |scale, _| Ok(Covariance::new().with_shrinkage(one(scale)))),
        entry("mixture", |scale, _| Ok(Mixture::new().with_shrinkage(5.0 * one(scale)))),
        entry("svt", |scale, _| Ok(Svt::new().with_tau(50.0 * scale))),
        entry("fpc", |scale, _| Ok(Fpc::new().with_final_weight(0.1 * scale))),
        entry("fpca", |scale, _| Ok(Fpc::approximate().with_final_weight(0.1 * scale))),
        entry("apg", |scale, _| Ok(Apg::new(scale))),
        entry("apgl", |scale, _| Ok(Apgl::new().with_final_weight(0.1 * scale))),
        entry("ais-impute", |scale, _| Ok(AisImpute::new(scale))),
        entry("active", |scale, _| Ok(ActiveSubspace::new(scale))),
        entry("irnn", |scale, _| Ok(Irnn::new(LogSum::new(scale)?, scale * scale))),
        entry("gpg", |scale, _| Ok(Gpg::new(Mcp::new(3.0)?, scale))),
        entry("ranked lmafit", |_, rank| Ok(Lmafit::new(rank))),
        entry("ranked er1mp", |_, rank| Ok(Er1mp::new(rank))),
        entry("ranked sirls", |_, rank| Ok(Sirls::new().with_rank(rank))),
        entry("ranked iruclq", |_, rank| Ok(Iruclq::new(rank))),
        entry("ranked ipms", |_, rank| Ok(Ipms::new().with_rank(rank))),
        separator("robust apg", |scale| Ok(Apg::new(scale).robust(scale))),
        separator("robust", |scale| Ok(RobustPca::new(Fancl::accelerated(Nuclear, scale), Hard, scale * scale))),
        separator("automatic robust", |_| Ok(AutoRobustPca::new())),
    ]
}

fn problem(shape: (usize, usize), density: f64) -> Observed {
    Synthetic::new(shape, 1).with_density(density).generate(1).unwrap().observed
}

#[test]
fn degenerate_shapes_give_a_finite_result_and_a_true_status() {
    let cases = [
        ("1 x 1", Observed::from_triplets((1, 1), [(0, 0, 3.0)]).unwrap()),
        ("one row", problem((1, 9), 0.7)),
        ("one column", problem((9, 1), 0.7)),
        ("one entry", Observed::from_triplets((5, 4), [(2, 3, -7.0)]).unwrap()),
        ("all zeros", problem((8, 7), 0.5).map(|_, _, _| 0.0).unwrap()),
        ("an empty row and column", problem((12, 10), 0.8).filter(|row, column, _| row != 0 && column != 3)),
        ("full", problem((6, 6), 1.0)),
        ("tall", problem((90, 3), 0.8)),
        ("wide", problem((3, 90), 0.8)),
    ];
    for (name, solve) in solvers() {
        for (case, observed) in &cases {
            let fit = solve(observed, PLAIN, Limits::new().with_max_iterations(400).into())
                .unwrap_or_else(|error| panic!("{name}, {case}: {error}"));
            let misfit = linalg::internal::vector::norm(&observed.residual(&fit.matrix));
            assert!(
                fit.matrix.shape() == observed.shape()
                    && misfit <= linalg::internal::vector::norm(observed.values()) * 1.001,
                "{name}, {case}"
            );
            assert!(
                fit.history.len() == fit.iterations && fit.history.iter().all(|record| record.objective.is_finite()),
                "{name}, {case}"
            );
            match fit.status {
                Status::IterationLimit => assert_eq!(fit.iterations, 400, "{name}, {case}"),
                status => assert!(matches!(status, Status::Converged | Status::Stalled), "{name}, {case}: {status}"),
            }
            assert!(*case != "all zeros" || (fit.status.converged() && fit.matrix.rank() == 0), "{name}");
        }
    }
}

#[test]
fn extreme_values_give_the_rescaled_fit() {
    let observed = problem((30, 25), 0.7);
    for (name, solve) in solvers() {
        let plain = solve(&observed, PLAIN, Run::new()).unwrap();
        assert!(plain.matrix.rank() > 0, "{name}");
        for scale in [1e150, 1e-150, 1024.0] {
            let fit = solve(&observed.map(|_, _, value| value * scale).unwrap(), Told { scale, rank: 1 }, Run::new())
                .unwrap();
            let error = fit.matrix.scaled(scale.recip()).distance(&plain.matrix) / plain.matrix.norm();
            assert!(
                error < 1e-6 && fit.status == plain.status,
                "{name} at {scale:e} is off by {error} and {}",
                fit.status
            );
        }
    }
}

#[test]
fn only_nan_no_entries_and_an_impossible_rank_are_errors() {
    let observed = problem((6, 5), 0.8);
    for (name, solve) in solvers() {
        let message = |data: &Observed, told, limits: Limits| {
            solve(data, told, limits.into()).map_or_else(|error| error.to_string(), |_| "a fit".into())
        };
        assert_eq!(
            message(&problem((6, 5), 0.0), PLAIN, Limits::new()),
            "the matrix has no observed entries",
            "{name}"
        );
        assert!(
            message(&observed, PLAIN, Limits::new().with_tolerance(f64::NAN)).starts_with("tolerance is NaN"),
            "{name}"
        );
        let with_nan = message(&observed, Told { scale: f64::NAN, rank: 1 }, Limits::new());
        assert!(
            with_nan.contains("is NaN")
                || (with_nan == "a fit" && (name.starts_with("ranked") || name.starts_with("automatic"))),
            "{name}"
        );
        if name.starts_with("ranked") {
            assert!(
                message(&observed, Told { scale: 1.0, rank: 6 }, Limits::new()).contains("is 6, but must be at most 5"),
                "{name}"
            );
            assert!(
                [0, 5].iter().all(|&rank| message(&observed, Told { scale: 1.0, rank }, Limits::new()) == "a fit"),
                "{name}"
            );
        }
    }
}

#[test]
fn caps_and_callbacks_end_a_run_and_say_so() {
    let observed = Synthetic::new((30, 25), 3).with_density(0.7).generate(1).unwrap().observed;
    let told = Told { scale: 1.0, rank: 3 };
    for (name, solve) in solvers() {
        let ending = |run: Run<'_>| solve(&observed, told, run).map(|fit| (fit.status, fit.iterations)).unwrap();
        assert_eq!(ending(Limits::new().with_max_iterations(0).into()), (Status::IterationLimit, 0), "{name}");
        assert_eq!(
            ending(Limits::new().with_time_limit(std::time::Duration::ZERO).into()),
            (Status::TimeLimit, 1),
            "{name}"
        );
        let stop = |progress: &Progress<'_>| {
            if progress.record.iteration == 2 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        assert_eq!(ending(Run::new().on_step(stop)), (Status::Stopped, 2), "{name}");

        let capped = solve(&observed, told, Limits::new().with_max_rank(2).with_max_iterations(50).into()).unwrap();
        assert!(capped.history.iter().all(|record| record.rank <= 2), "{name}");
        let warm =
            solve(&observed, told, Run::from(Limits::new().with_max_iterations(0)).with_warm_start(&capped.matrix))
                .unwrap();
        assert!(warm.matrix.distance(&capped.matrix) < 1e-9, "{name}");
    }
}

#[test]
fn a_rank_that_no_memory_could_hold_is_refused() {
    let observed = Observed::from_triplets((1_000_000, 1_000_000), [(0, 0, 1.0), (5, 7, 2.0)]).unwrap();
    // Pursuit adds one direction at a time, and needs only two here.
    for (name, solve) in
        solvers().into_iter().filter(|(name, _)| name.starts_with("ranked") && !name.ends_with("er1mp"))
    {
        let outcome = solve(&observed, Told { scale: 1.0, rank: 500_000 }, Run::new());
        assert!(matches!(outcome, Err(Error::Memory { .. })), "{name}");
    }
}
