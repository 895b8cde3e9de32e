//! What a model promises, whatever its solver.

use mc_eval::Synthetic;
use mc_model::linalg::Random;
use mc_model::{Limits, Model, Observed, PenaltyKind, Scaling, Settings, SolverKind, Status, Warning};
use proptest::prelude::*;
use std::ops::ControlFlow;

fn noisy(seed: u64) -> Observed {
    Synthetic::new((40, 25), 2).with_noise(0.2).generate(seed).unwrap().observed
}

fn predictions(model: &Model) -> Vec<f64> {
    let (rows, columns) = model.shape();
    (0..rows * columns).map(|at| model.predict(at / columns, at % columns)).collect()
}

fn fancl() -> Settings {
    Settings::new().with_solver(SolverKind::FanclAcc)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2))]

    #[test]
    fn the_fit_of_1024_x_is_1024_times_the_fit_of_x(seed: u64) {
        let observed = noisy(seed);
        let larger = observed.map(|_, _, value| 1024.0 * value).unwrap();
        let by_penalty = PenaltyKind::ALL.iter().map(|&penalty| fancl().with_penalty(penalty).with_scaling(Scaling::Raw));
        let by_scaling = [Scaling::Columns, Scaling::Biases].map(|scaling| fancl().with_scaling(scaling));
        for settings in by_penalty.chain(by_scaling).chain([Settings::new()]) {
            let [small, large] = [&observed, &larger].map(|data| predictions(&Model::fit_with(data, &settings).unwrap()));
            prop_assert!(small.iter().zip(&large).all(|(small, large)| (small - large / 1024.0).abs() < 1e-8), "{settings:?}");
        }
    }

    #[test]
    fn chosen_parameters_given_back_give_the_same_fit(seed: u64) {
        let tuned = Model::fit_with(&noisy(seed), &fancl()).unwrap();
        let chosen = tuned.summary().parameters;
        let given = Model::fit_with(&noisy(seed), &fancl().with_lambda(chosen.lambda.unwrap()).with_theta(chosen.theta.unwrap())).unwrap();
        prop_assert_eq!(predictions(&tuned), predictions(&given));
        prop_assert!(given.summary().trials.is_empty());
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
            pool.install(|| Model::fit_with(&observed, &settings).unwrap())
                .to_stored()
                .arrays
                .into_values()
                .map(|array| format!("{array:?}"))
                .collect::<String>()
        });
        assert!(one == two && one == seven);
    }
}

#[test]
fn tuning_finds_the_rank_with_any_penalty_and_any_part_given() {
    let problem = Synthetic::new((120, 100), 4).with_density(0.4).with_noise(0.1).generate(5).unwrap();
    let raw = fancl().with_scaling(Scaling::Raw);
    let nonconvex = PenaltyKind::ALL
        .iter()
        .filter(|&&kind| kind != PenaltyKind::Nuclear)
        .map(|&kind| raw.clone().with_penalty(kind));
    for settings in
        nonconvex.chain([raw.clone().with_theta(2.0), raw.clone().with_lambda(5.0), raw.clone().with_rank(4)])
    {
        let model = Model::fit_with(&problem.observed, &settings).unwrap();
        let truth: Vec<f64> = (0..12_000).map(|at| problem.truth.get(at / 100, at % 100)).collect();
        let error = mc_eval::rmse(&predictions(&model), &truth).unwrap();
        // Least squares at the true rank gives 0.1 * sqrt(864 / 4800) = 0.042, and a little more off the entries.
        assert!(error < 0.055, "{error} with {settings:?}");
    }
}

#[test]
fn biases_are_recovered_and_serve_unseen_ids() {
    let random = &mut Random::new(1, "test");
    let (rows, columns): (Vec<f64>, Vec<f64>) = (0..200).map(|_| (random.normal(), random.normal())).unzip();
    let pattern = Synthetic::new((200, 200), 1).with_density(0.08).generate(1).unwrap().observed;
    let model =
        Model::fit(&pattern.map(|i, j, _| 50.0 + rows[i] + columns[j] + 0.1 * random.normal()).unwrap()).unwrap();
    let unseen = usize::MAX;
    for at in 0..200 {
        assert!((model.predict(at, unseen) - 50.0 - rows[at]).abs() < 0.35);
        assert!((model.predict(unseen, at) - 50.0 - columns[at]).abs() < 0.35);
    }
}

#[test]
fn ratings_stay_in_their_range_unless_bounds_are_given() {
    let ratings = noisy(1).map(|_, _, value| (3.0 + 2.0 * value).round().clamp(1.0, 5.0)).unwrap();
    let range = |settings: &Settings| {
        let all = predictions(&Model::fit_with(&ratings, settings).unwrap());
        (all.iter().copied().fold(9.0, f64::min), all.iter().copied().fold(0.0, f64::max))
    };
    assert_eq!(range(&fancl()), (1.0, 5.0));
    assert_eq!(range(&fancl().with_min(2.0).with_max(2.5)), (2.0, 2.5));
    assert!(range(&fancl().with_scaling(Scaling::Raw)).1 > 5.0);
}

#[test]
fn a_callback_ends_the_fit_with_a_usable_model() {
    let mut steps = 0;
    let model = Model::fit_watched(&noisy(1), &fancl(), |event| {
        steps = event.steps;
        if event.steps >= 150 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let summary = model.unwrap().summary().clone();
    assert!(steps < 160 && summary.warnings.contains(&Warning::Unfinished(Status::Stopped)));
    assert!(summary.rank > Some(0));
}

#[test]
fn settings_are_checked_however_they_arrive() {
    let refusal =
        |json: &str| Model::fit_with(&noisy(1), &serde_json::from_str(json).unwrap()).unwrap_err().to_string();
    assert!(refusal(r#"{"parameters": {"lambda": -1}}"#).starts_with("lambda is -1"));
    assert!(refusal(r#"{"parameters": {"penalty": "nuclear", "theta": 2}}"#).contains("has no shape"));
    assert!(refusal(r#"{"parameters": {"rank": 26}}"#).contains("at most 25"));
    assert!(refusal(r#"{"min": 2, "max": 1}"#).starts_with("max is 1"));
    assert!(SolverKind::ALL.iter().all(|method| serde_json::json!(method) == method.name()));
}
