//! What the default chooses.

use mc_eval::Synthetic;
use mc_model::{Limits, Model, Observed, Settings, SolverKind};

fn error(model: &Model, truth: impl Fn(usize, usize) -> f64) -> f64 {
    let (rows, columns) = model.shape();
    let cells = || (0..rows * columns).map(|at| (at / columns, at % columns));
    let [ours, theirs]: [Vec<f64>; 2] =
        [cells().map(|(i, j)| model.predict(i, j)).collect(), cells().map(|(i, j)| truth(i, j)).collect()];
    mc_eval::rmse(&ours, &theirs).unwrap()
}

fn stars() -> Observed {
    let observed = Synthetic::new((150, 120), 3).with_density(0.15).with_noise(0.7).generate(1).unwrap().observed;
    observed.map(|_, _, value| (3.0 + 0.6 * value).round().clamp(1.0, 5.0)).unwrap()
}

#[test]
fn exact_data_is_recovered_at_its_rank_with_no_doubt_left() {
    for (rank, density, condition) in [(3, 0.5, 1.0), (5, 0.22, 1e3)] {
        let problem =
            Synthetic::new((150, 120), rank).with_density(density).with_condition(condition).generate(1).unwrap();
        let model = Model::fit(&problem.observed).unwrap();
        assert_eq!(model.summary().rank, Some(rank));
        assert!(error(&model, |i, j| problem.truth.get(i, j)) < 1e-6 && model.deviations().get(5, 5).unwrap() < 1e-5);
    }
}

#[test]
fn the_shape_of_noisy_data_decides() {
    let table = Synthetic::new((300, 8), 6).with_density(0.8).with_noise(0.5).generate(1).unwrap().observed;
    assert_eq!(Model::fit(&table).unwrap().summary().solver, SolverKind::Covariance);
    assert_eq!(Model::fit(&stars()).unwrap().summary().solver, SolverKind::Variational);
}

#[test]
fn ratings_on_another_scale_give_the_same_fit() {
    let plain = Model::fit(&stars()).unwrap();
    let percent = Model::fit(&stars().map(|_, _, value| 25.0 * (value - 1.0)).unwrap()).unwrap();
    assert!(error(&percent, |i, j| 25.0 * (plain.predict(i, j) - 1.0)) < 1e-6);
}

#[test]
fn a_rank_and_a_cap_on_it_are_honoured() {
    let exact = Synthetic::new((60, 50), 5).generate(1).unwrap().observed;
    for observed in [stars(), exact] {
        let rank = |settings: Settings| Model::fit_with(&observed, &settings).unwrap().summary().rank.unwrap();
        assert_eq!(rank(Settings::new().with_rank(2)), 2);
        assert!(rank(Settings::new().with_limits(Limits::new().with_max_rank(2))) <= 2);
    }
}
