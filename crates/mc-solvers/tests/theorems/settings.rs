//! The settings that the twins leave alone have their effect, and a step's record tells the truth about it.

use crate::support::{Trace, gradient, small_problem, spectrum, steps};
use mc_solvers::linalg::Operator;
use mc_solvers::linalg::internal::vector;
use mc_solvers::{
    Alternating, Fancl, ForwardBackward, Frsi, Ifbmc, Limits, Mat, Nuclear, Observed, Pgd, RobustPca, RobustSolver,
    SoftImpute, Solver, Svd, TwoPhase,
};

const WEIGHT: f64 = 1.5;

fn problem() -> Observed {
    small_problem(0.1, 1).observed
}

fn run(solver: &dyn Solver, limits: Limits) -> Trace {
    Trace::of(limits, |run| solver.solve_with(&problem(), run))
}

fn loss(matrix: &Mat<f64>) -> f64 {
    gradient(&problem(), matrix).squared_norm_l2() / 2.0
}

fn nuclear_norm(matrix: &Mat<f64>) -> f64 {
    spectrum(matrix).iter().sum()
}

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!((actual / expected - 1.0).abs() < 1e-8, "{actual} is not {expected}");
}

/// The solvers that minimise the loss plus the nuclear norm, with this SVD and this decay.
fn convex(svd: Svd, decay: f64) -> [Box<dyn Solver>; 4] {
    [
        Box::new(Fancl::new(Nuclear, WEIGHT).with_svd(svd).with_decay(decay)),
        Box::new(ForwardBackward::new(Nuclear, WEIGHT).with_svd(svd).with_decay(decay)),
        Box::new(Pgd::new(Nuclear, WEIGHT).with_svd(svd).with_decay(decay)),
        Box::new(SoftImpute::new(WEIGHT).with_svd(svd).with_decay(decay)),
    ]
}

#[test]
fn a_full_svd_looks_at_every_direction_and_the_power_method_does_not() {
    for (svd, width) in [(Svd::Full, 18), (Svd::Power(1), 8)] {
        let by_rank: [Box<dyn Solver>; 2] =
            [Box::new(Frsi::new(2).with_svd(svd)), Box::new(TwoPhase::new(2).with_svd(svd))];
        for solver in convex(svd, 0.0).into_iter().chain(by_rank) {
            assert_eq!(run(&*solver, steps(1)).records[0].width, width);
        }
    }
}

#[test]
fn the_weight_nears_its_target_by_the_decay() {
    for solver in convex(Svd::Full, 0.75) {
        let weights: Vec<f64> = run(&*solver, Limits::new()).records.iter().flat_map(|record| record.weight).collect();
        assert_near((weights[1] - WEIGHT) / (weights[0] - WEIGHT), 0.75);
        assert_eq!(weights.last(), Some(&WEIGHT));
    }
}

#[test]
fn momentum_is_on_only_where_it_is_asked_for() {
    let has_momentum = |solver: &dyn Solver| run(solver, steps(5)).records.iter().any(|record| record.momentum > 0.0);
    assert!(convex(Svd::Full, 0.0).iter().all(|solver| !has_momentum(&**solver)));
    assert!(has_momentum(&Pgd::new(Nuclear, WEIGHT).with_momentum(true)));
    assert!(has_momentum(&SoftImpute::accelerated(WEIGHT)));
}

/// From zero, the first step of the nuclear norm is in proportion to its length.
#[test]
fn mu_is_the_inverse_of_the_steps_length() {
    let solver = ForwardBackward::new(Nuclear, WEIGHT).with_svd(Svd::Full);
    let first_step = |mu: f64| run(&solver.clone().with_mu(mu), steps(1)).last().norm_l2();
    assert_near(first_step(2.0) / first_step(6.0), 3.0);
}

#[test]
fn a_record_has_the_objective_at_its_weight() {
    for solver in convex(Svd::Full, 0.5) {
        let trace = run(&*solver, steps(10));
        for (record, matrix) in trace.records.iter().zip(&trace.iterates[1..]) {
            assert_near(record.objective, loss(matrix) + record.weight.unwrap() * nuclear_norm(matrix));
            assert_near(record.relative_residual, (loss(matrix) / loss(&trace.iterates[0])).sqrt());
        }
    }
}

#[test]
fn alternating_records_its_loss_and_its_rank() {
    let trace = run(&Alternating::new(2), steps(3));
    assert_near(trace.records[2].objective, loss(trace.last()));
    assert_near(trace.records[2].relative_residual, (loss(trace.last()) / loss(&trace.iterates[0])).sqrt());
    assert_eq!(trace.records[2].width, 2);
}

#[test]
fn frsi_records_the_singular_value_that_it_shrinks_by() {
    let trace = run(&Frsi::new(2).with_svd(Svd::Full), steps(1));
    assert_near(trace.records[0].weight.unwrap(), spectrum(&gradient(&problem(), &trace.iterates[0]))[2]);
}

/// Its first stage has the bold `mu`, and the logarithm at the limit of convexity for that.
#[test]
fn ifbmc_records_its_weight_and_its_objective() {
    let trace = run(&Ifbmc::new(), steps(1));
    let weight = 0.3 * spectrum(&gradient(&problem(), &trace.iterates[0]))[0];
    let recorded = trace.records[0].weight.unwrap();
    assert!((recorded / weight - 1.0).abs() < 1e-2, "{recorded} is not {weight}");
    let concavity = 0.51 / recorded;
    let penalty: f64 = spectrum(trace.last()).iter().map(|value| (concavity * value).ln_1p() / concavity).sum();
    assert_near(trace.records[0].objective, loss(trace.last()) + recorded * penalty);
}

/// Solvers work on a rescaled copy of such data, and must report in the caller's units.
#[test]
fn records_follow_an_extreme_scale() {
    let last_records = |scale: f64| {
        let data = problem().map(|_, _, value| value * scale).unwrap();
        let by_rank: [&dyn Solver; 3] = [&Ifbmc::new(), &Frsi::new(2), &TwoPhase::new(2)];
        let mut fits = by_rank.map(|solver| solver.solve_with(&data, steps(3).into()).unwrap()).to_vec();
        let robust = RobustPca::new(Fancl::new(Nuclear, WEIGHT * scale), Nuclear, 0.2 * scale);
        fits.push(robust.separate_with(&data, steps(30).into()).unwrap().fit);
        fits.into_iter().map(|fit| fit.history[fit.iterations - 1])
    };
    let scale = 2f64.powi(300);
    for (ordinary, extreme) in last_records(1.0).zip(last_records(scale)) {
        assert_near(extreme.weight.unwrap(), ordinary.weight.unwrap() * scale);
        assert_near(extreme.objective, ordinary.objective * scale * scale);
    }
}

#[test]
fn phase_one_takes_its_own_tolerance() {
    let count =
        |tolerance| run(&TwoPhase::phase_one(2).with_phase_one_limits(tolerance, 500), Limits::new()).records.len();
    assert!(count(1e-2) < count(1e-6));
}

/// The sparse threshold starts at 4.5 robust deviations of the data, and falls in step with the low-rank weight.
#[test]
fn robust_pca_lowers_both_weights_together() {
    const SPARSE_WEIGHT: f64 = 0.2;
    let solver = RobustPca::new(Fancl::new(Nuclear, WEIGHT).with_decay(0.5), Nuclear, SPARSE_WEIGHT);
    let trace = Trace::of(steps(4), |run| solver.separate_with(&problem(), run).map(|parts| parts.fit));
    let first_threshold = 4.5 * vector::robust_deviation(problem().values());
    let clipped = problem().map(|_, _, value| value.clamp(-first_threshold, first_threshold)).unwrap();
    let first_weight = WEIGHT + 2.0 * (trace.records[0].weight.unwrap() - WEIGHT);
    assert!((first_weight / spectrum(&clipped.to_dense().unwrap())[0] - 1.0).abs() < 1e-2);

    let mut last_weight = first_weight;
    for (record, matrix) in trace.records.iter().zip(&trace.iterates[1..]) {
        let way_left = (last_weight - WEIGHT) / (first_weight - WEIGHT);
        let threshold = SPARSE_WEIGHT + way_left * (first_threshold - SPARSE_WEIGHT);
        let huber = |miss: f64| miss.min(threshold) * (miss - miss.min(threshold) / 2.0);
        let loss: f64 = problem().iter().map(|(row, column, value)| huber((value - matrix[(row, column)]).abs())).sum();
        last_weight = record.weight.unwrap();
        assert_near(record.objective, loss + last_weight * nuclear_norm(matrix));
    }
}
