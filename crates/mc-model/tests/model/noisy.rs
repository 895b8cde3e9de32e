//! A low-rank matrix plus noise: its rank, its error beside least squares, and what is left to the contest.

use crate::support::*;
use mc_eval::{Problem, Synthetic};
use mc_model::linalg::{LowRank, Random};
use mc_model::{Model, Observed, Scaling, Settings, SolverKind};
use mc_solvers::{Als, Solver};

fn problem(shape: (usize, usize), rank: usize, density: f64, noise: f64) -> Problem {
    Synthetic::new(shape, rank).with_density(density).with_noise(noise).generate(1).unwrap()
}

/// The root mean square error in all the cells, against `truth` plus an `offset`.
fn error(predict: impl Fn(usize, usize) -> f64, truth: &LowRank, offset: impl Fn(usize, usize) -> f64) -> f64 {
    let miss = |(row, column)| (predict(row, column) - truth.get(row, column) - offset(row, column)).powi(2);
    (cells(truth.shape()).map(miss).sum::<f64>() / cells(truth.shape()).count() as f64).sqrt()
}

fn error_of(model: &Model, truth: &LowRank) -> f64 {
    error(|row, column| model.predict(row, column), truth, |_, _| 0.0)
}

fn error_of_least_squares(problem: &Problem) -> f64 {
    let fit = Als::new().with_rank(problem.truth.rank()).solve(&problem.observed).unwrap();
    error(|row, column| fit.matrix.get(row, column), &problem.truth, |_, _| 0.0)
}

fn choice(model: &Model) -> (SolverKind, Option<usize>) {
    (model.summary().solver, model.summary().rank)
}

#[test]
fn the_rank_is_found_and_the_error_is_that_of_least_squares() {
    for (shape, rank, density) in
        [((300, 300), 5, 0.2), ((1500, 150), 3, 0.2), ((150, 1500), 12, 0.5), ((300, 300), 40, 0.8)]
    {
        for noise in [1e-3, 0.3, 1.5] {
            let problem = problem(shape, rank, density, noise);
            let model = fit(&problem.observed);
            assert_eq!(choice(&model), (SolverKind::ShrunkAls, Some(rank)), "{shape:?}, {noise}");
            let ratio = error_of(&model, &problem.truth) / error_of_least_squares(&problem);
            assert!(ratio < 1.03, "{ratio} at {shape:?}, {noise}");
        }
    }
}

#[test]
fn a_spectrum_without_a_gap_is_followed_down_to_the_noise() {
    let problem = Synthetic::new((400, 400), 25).with_condition(1e4).with_noise(0.01).generate(1).unwrap();
    let model = fit(&problem.observed);
    let edge = 0.01 * 40.0 / 0.5f64.sqrt();
    let above = |level: f64| problem.truth.singular_values().iter().filter(|&&value| value > level).count();
    assert!((above(1.2 * edge)..=above(0.5 * edge)).contains(&model.summary().rank.unwrap()));
    assert!(error_of(&model, &problem.truth) < error_of_least_squares(&problem));
}

#[test]
fn the_scale_of_the_values_changes_nothing() {
    let problem = problem((300, 200), 4, 0.3, 0.1);
    let plain = fit(&problem.observed);
    for scale in [1e-150, 1e-9, 1e12, 1e150] {
        let model = fit(&problem.observed.map(|_, _, value| value * scale).unwrap());
        assert_eq!(choice(&model), choice(&plain));
        assert!((model.predict(3, 4) / scale - plain.predict(3, 4)).abs() < 1e-4);
        let rmse = |model: &Model| model.summary().validation.unwrap().rmse;
        assert!((rmse(&model) / scale / rmse(&plain) - 1.0).abs() < 1e-3);
    }
}

#[test]
fn offsets_are_not_counted_in_the_rank_and_cost_only_their_own_freedom() {
    let problem = problem((900, 150), 2, 0.3, 0.2);
    let without = error_of(&fit(&problem.observed), &problem.truth);
    let random = &mut Random::new(1, "offsets");
    let offsets: Vec<f64> = (0..900).map(|_| random.normal()).collect();
    // Each case has a common offset, and this much of each row's and each column's. Its freedom is that of two factors,
    // and one more in each line that has an offset.
    for (of_rows, of_columns, freedom) in [(0.0, 0.0, 2100.0), (0.0, 1.0, 2250.0), (1.0, 1.0, 3150.0)] {
        let offset = |row: usize, column: usize| 30.0 + of_rows * offsets[row] + of_columns * offsets[column];
        let model = fit(&problem.observed.map(|row, column, value| value + offset(row, column)).unwrap());
        assert_eq!(choice(&model), (SolverKind::ShrunkAls, Some(2)));
        let ratio = error(|row, column| model.predict(row, column), &problem.truth, offset) / without;
        assert!(ratio < 1.05 * f64::sqrt(freedom / 2100.0), "{ratio} with {of_rows} and {of_columns}");
    }
}

#[test]
fn intervals_hold_nine_values_in_ten() {
    for (shape, rank, density, noise) in
        [((300, 300), 10, 0.25, 0.01), ((2000, 150), 4, 0.1, 1.0), ((200, 200), 36, 0.9, 0.5)]
    {
        let problem = problem(shape, rank, density, noise);
        let model = fit(&problem.observed);
        assert_eq!(model.summary().solver, SolverKind::ShrunkAls);
        let (deviations, mut random) = (model.deviations(), Random::new(1, "fresh noise"));
        let mut is_held = |(row, column)| {
            let value = problem.truth.get(row, column) + noise * random.normal();
            (model.predict(row, column) - value).abs() < 1.645 * deviations.get(row, column).unwrap()
        };
        let held: Vec<bool> = gaps(&problem.observed).map(&mut is_held).collect();
        let share = held.iter().filter(|&&is_held| is_held).count() as f64 / held.len() as f64;
        assert!((0.88..0.92).contains(&share), "{share} at {shape:?}");
    }
}

/// Each column's noise is its own, and up to eight times another's.
fn with_uneven_noise(problem: &Problem) -> Observed {
    let mut random = Random::new(1, "uneven noise");
    problem.observed.map(|_, column, value| value + 0.1 * (1 + column % 8) as f64 * random.normal()).unwrap()
}

#[test]
fn the_choices_given_back_give_the_same_model() {
    let plain = problem((300, 200), 4, 0.3, 0.1).observed;
    let shifted = plain.map(|_, column, value| value + column as f64).unwrap();
    let high = with_uneven_noise(&problem((500, 500), 40, 0.7, 0.0));
    for observed in [plain, shifted, high] {
        let chosen = fit(&observed);
        let summary = chosen.summary();
        assert_eq!(summary.solver, SolverKind::ShrunkAls);
        let by_name = named(summary.solver).with_parameters(summary.parameters);
        for settings in [by_name.clone(), by_name.with_scaling(summary.scaling)] {
            assert_eq!(predictions(&chosen), predictions(&fit_with(&observed, &settings)));
        }
    }
}

#[test]
fn a_given_rank_is_kept_to() {
    let observed = problem((300, 200), 4, 0.3, 0.1).observed;
    for solver in [SolverKind::Auto, SolverKind::ShrunkAls] {
        for rank in [2, 4, 6] {
            assert_eq!(fit_with(&observed, &named(solver).with_rank(rank)).summary().rank, Some(rank), "{solver}");
        }
    }
}

#[test]
fn uneven_noise_goes_to_the_contest_and_still_gets_its_rank() {
    let problem = problem((2500, 300), 4, 0.09, 0.0);
    let observed = with_uneven_noise(&problem);
    let model = fit(&observed);
    assert_eq!(choice(&model), (SolverKind::Variational, Some(4)));
    let even =
        fit_with(&observed, &Settings::new().with_solver(SolverKind::Als).with_rank(4).with_scaling(Scaling::Raw));
    assert!(error_of(&model, &problem.truth) < 0.9 * error_of(&even, &problem.truth));
}

#[test]
fn scarce_entries_and_long_tails_lose_little_to_least_squares() {
    let scarce = Synthetic::new((1000, 1000), 10).with_density(0.036).with_noise(0.3);
    let long_tailed = Synthetic::new((1500, 1000), 6).with_density(0.05).with_long_tails().with_noise(1e-4);
    for recipe in [scarce, long_tailed] {
        let problem = recipe.generate(1).unwrap();
        let model = fit(&problem.observed);
        let ratio = error_of(&model, &problem.truth) / error_of_least_squares(&problem);
        assert!(ratio < 1.12 && model.summary().rank == Some(problem.truth.rank()), "{ratio} by {:?}", choice(&model));
    }
}

#[test]
fn what_a_contestant_could_gain_by_is_not_taken_for_plain_noise() {
    let Problem { observed, truth, .. } = problem((600, 60), 3, 0.8, 0.0);
    let random = &mut Random::new(1, "test");
    let noise: Vec<f64> = (0..601 * 60).map(|_| 0.5 * random.normal()).collect();
    let white = |row: usize, column: usize| noise[60 * row + column];
    let is_plain = |value: &dyn Fn(usize, usize) -> f64| {
        let model = fit(&observed.map(|row, column, _| value(row, column)).unwrap());
        model.summary().scaling == Scaling::Uncentred
    };
    assert!(is_plain(&|row, column| truth.get(row, column) + white(row, column)));
    assert!(!is_plain(&|row, column| truth.get(row, column) + white(row, column).powi(3)), "heavy tails");
    assert!(!is_plain(&|row, column| truth.get(row, column) + white(row, column) * (1 + row % 3) as f64), "noisy rows");
    assert!(
        !is_plain(&|row, column| truth.get(row, column) + white(row, column) + 0.3 * white(row + 1, column)),
        "a series"
    );
    assert!(!is_plain(&|row, column| truth.get(row / 4, column) + white(row, column)), "factors in order");
    assert!(!is_plain(&|row, column| truth.get(row % 5, column) + white(row, column)), "clusters");
}

#[test]
fn the_bits_are_the_same_on_any_number_of_threads() {
    let even = Synthetic::new((3000, 900), 6).with_entries(400_000).with_noise(0.1);
    let wide = Synthetic::new((500, 5000), 3).with_entries(150_000).with_noise(1.0).with_long_tails();
    for (recipe, solver) in [(even, SolverKind::ShrunkAls), (wide, SolverKind::Variational)] {
        let observed = recipe.generate(1).unwrap().observed;
        let [one, two, five] = [1, 2, 5].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| fit(&observed))
        });
        assert_eq!(one.summary().solver, solver);
        assert!(one.to_stored().arrays == two.to_stored().arrays && one.to_stored().arrays == five.to_stored().arrays);
    }
}

#[test]
fn a_model_with_a_new_name_in_its_summary_is_of_version_2() {
    let model = fit(&problem((300, 200), 4, 0.3, 0.1).observed);
    assert_eq!((model.to_stored().version(), fit(&exact().observed).to_stored().version()), (2, 1));
}
