//! What gives the same model again: a seed, a summary's parameters, and any number of threads.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::{Limits, PenaltyKind, Settings, SolverKind};

#[test]
fn the_same_seed_gives_the_same_fit() {
    let settings = Settings::new().with_seed(7);
    let [first, second] = [0, 1].map(|_| fit_with(&stars(), &settings));
    assert_eq!(first.to_stored().arrays, second.to_stored().arrays);
    assert_eq!(first.summary().trials, second.summary().trials);
}

#[test]
fn another_seed_holds_out_other_entries() {
    let baseline = |seed| {
        let model = fit_with(&table(), &Settings::new().with_seed(seed));
        model.summary().validation.unwrap().column_mean_rmse
    };
    assert_ne!(baseline(1), baseline(2));
}

#[test]
fn a_named_solvers_parameters_given_back_give_the_same_fit_without_tuning() {
    for solver in [SolverKind::FanclAcc, SolverKind::SoftImpute, SolverKind::Lmafit, SolverKind::Als] {
        let tuned = fit_with(&noisy(2), &named(solver));
        let again = fit_with(&noisy(2), &named(solver).with_parameters(tuned.summary().parameters));
        assert_eq!(predictions(&tuned), predictions(&again), "{solver}");
        assert!(again.summary().trials.is_empty());
    }
}

#[test]
fn the_defaults_choices_given_back_give_the_same_fit() {
    for observed in [stars(), table(), noisy(1), thin_ratings()] {
        let chosen = fit(&observed);
        let summary = chosen.summary();
        let settings = named(summary.solver).with_parameters(summary.parameters).with_scaling(summary.scaling);
        assert_eq!(predictions(&chosen), predictions(&fit_with(&observed, &settings)));
    }
}

#[test]
fn the_bits_are_the_same_on_any_number_of_threads() {
    // Large enough that every kernel and dense product splits into tasks: one shape by bands, the other by strips.
    for shape in [(20_000, 150), (3000, 9000)] {
        let observed = Synthetic::new(shape, 9).with_entries(300_000).with_noise(0.1).generate(1).unwrap().observed;
        let settings = fancl()
            .with_penalty(PenaltyKind::Tnn)
            .with_theta(9.0)
            .with_lambda(50.0)
            .with_limits(Limits::new().with_max_iterations(5));
        let [one, two, seven] = [1, 2, 7].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let model = pool.install(|| fit_with(&observed, &settings));
            format!("{:?}", model.to_stored().arrays)
        });
        assert!(one == two && one == seven);
    }
}
