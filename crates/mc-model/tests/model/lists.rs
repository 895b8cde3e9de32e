//! Models that are fitted for lists.

use crate::support::*;
use mc_model::linalg::Random;
use mc_model::stored::Elements;
use mc_model::{Category, Features, Feedback, Limits, Model, Observed, Settings, SolverKind, Status, Warning};
use std::ops::ControlFlow;

fn every_list(model: &Model, count: usize) -> Vec<Vec<(usize, f64)>> {
    model.lists(count).for_rows(&(0..model.shape().0).collect::<Vec<_>>())
}

/// The share of the cells in lists of three for which this holds.
fn share_listed(model: &Model, holds: impl Fn(usize, usize) -> bool) -> f64 {
    let count = |(row, list): (usize, &Vec<(usize, f64)>)| list.iter().filter(|it| holds(row, it.0)).count();
    every_list(model, 3).iter().enumerate().map(count).sum::<usize>() as f64 / (3 * model.shape().0) as f64
}

#[test]
fn lists_follow_each_rows_taste() {
    assert!(share_listed(&fit_for_lists(&clicks(1)), |row, column| row % TASTES == column % TASTES) > 0.97);
}

#[test]
fn lists_from_ratings_are_of_what_is_both_chosen_and_liked() {
    let model = fit_for_lists(&rated_clicks(1));
    assert!(share_listed(&model, |row, column| row % TASTES == column % TASTES && column < 40) > 0.9);
    assert_near(model.liked_value(), 4.5, 0.1);
}

#[test]
fn the_scale_of_the_ratings_changes_no_list() {
    let best = |scale: f64| {
        let model = fit_for_lists(&rated_clicks(1).map(|_, _, stars| scale * (stars - 3.0)).unwrap());
        every_list(&model, 1).concat().iter().map(|it| it.0).collect::<Vec<_>>()
    };
    assert_eq!(best(1e-200), best(1e160));
}

#[test]
fn equal_ratings_are_ranked_as_clicks_are() {
    let ratings = Settings::new().for_lists().with_feedback(Feedback::Ratings);
    let model = fit_with(&clicks(1).map(|_, _, _| 7.0).unwrap(), &ratings);
    assert_eq!(columns_of(&model.recommend(3, 10)), columns_of(&fit_for_lists(&clicks(1)).recommend(3, 10)));
    assert_eq!(model.liked_value(), 7.0);
}

#[test]
fn a_list_is_the_same_alone_and_among_others_and_holds_the_predictions() {
    let model = fit_for_lists(&rated_clicks(1));
    for (row, list) in every_list(&model, 80).iter().enumerate() {
        assert_eq!(model.recommend(row, 5), list[..5]);
        list.iter().for_each(|&(column, score)| assert_near(model.predict(row, column), score, 1e-6));
    }
}

#[test]
fn a_new_row_with_a_fitted_rows_clicks_gets_its_list() {
    let model = fit_for_lists(&clicks(1));
    assert_eq!(model.lists(10).for_new_rows(&clicks(1)).unwrap(), every_list(&model, 10));
    assert_near(model.new_row(clicks(1).row(7)).unwrap().predict(3), model.predict(7, 3), 1e-6);
}

#[test]
fn new_rows_get_lists_of_their_own_taste_from_any_model() {
    let newcomers = rated_clicks(2);
    for (model, least) in [(fit_for_lists(&rated_clicks(1)), 180), (fit(&rated_clicks(1)), 0)] {
        let lists = model.lists(1).for_new_rows(&newcomers).unwrap();
        assert!((0..200).all(|row| lists[row][0].0 < 40 && newcomers.get(row, lists[row][0].0).is_none()));
        assert!((0..200).filter(|&row| lists[row][0].0 % TASTES == row % TASTES).count() >= least);
        assert!(model.lists(1).for_new_rows(&newcomers.transposed()).is_err());
    }
}

#[test]
fn an_unknown_row_gets_the_most_popular_columns() {
    let observed = rated_clicks(1);
    let mut by_count: Vec<usize> = (0..80).collect();
    by_count.sort_by_key(|&column| std::cmp::Reverse(observed.column_len(column)));
    let model = fit_for_lists(&observed);
    assert_eq!(columns_of(&model.recommend(UNSEEN, 80)), by_count);
    let nobody = from_fn((1, 80), |_, _| None);
    assert_eq!(columns_of(&model.lists(80).for_new_rows(&nobody).unwrap()[0]), by_count);
}

#[test]
fn keeping_to_some_columns_keeps_their_order() {
    for model in [fit_for_lists(&rated_clicks(1)), fit(&rated_clicks(1))] {
        let among: Vec<usize> = (30..500).collect();
        let mut whole = model.recommend(5, 80);
        whole.retain(|(column, _)| among.contains(column));
        assert_eq!(model.lists(20).among(&among).for_rows(&[5])[0], whole[..20]);
    }
}

#[test]
fn where_rows_have_no_tastes_lists_are_nearly_the_most_popular() {
    let draw = |seed: u64| {
        let mut random = Random::new(seed, "test");
        from_fn((1500, 300), |_, column| (random.uniform() < 0.6 / (column + 2) as f64).then_some(1.0))
    };
    let quality = fit_for_lists(&draw(1)).list_quality(&draw(2)).unwrap().unwrap();
    assert!(quality.ndcg > 0.95 * quality.popular_ndcg, "{quality:?}");
}

#[test]
fn the_quality_is_the_one_counted_from_the_lists() {
    let (model, train, test) = (fit_for_lists(&rated_clicks(1)), rated_clicks(1), rated_clicks(2));
    let mut recalls = Vec::new();
    for (row, list) in every_list(&model, 20).iter().enumerate() {
        let mut relevant = columns_of(&test.row(row).filter(|it| it.1 >= 4.0).collect::<Vec<_>>());
        relevant.retain(|&column| train.get(row, column).is_none());
        if !relevant.is_empty() {
            recalls.push(list.iter().filter(|it| relevant.contains(&it.0)).count() as f64 / relevant.len() as f64);
        }
    }
    let quality = model.list_quality(&test).unwrap().unwrap();
    assert_eq!(quality.rows, recalls.len());
    assert_near(quality.recall, recalls.iter().sum::<f64>() / recalls.len() as f64, 1e-12);
    assert!(quality.ndcg > 2.0 * quality.popular_ndcg);
    assert_eq!(model.list_quality(&train).unwrap(), None);
}

#[test]
fn the_smallest_inputs_get_finite_lists() {
    for shape in [(1, 1), (1, 4), (4, 1), (2, 2), (3, 5), (30, 2), (2, 30)] {
        for (every, levels) in [(1, 1), (2, 1), (1, 3), (2, 3), (3, 2)] {
            let value = |row: usize, column: usize| 5.0 - ((row + 2 * column) % levels) as f64;
            let observed = from_fn(shape, |row, column| ((row + column) % every == 0).then(|| value(row, column)));
            for (row, list) in every_list(&fit_for_lists(&observed), 50).iter().enumerate() {
                let is_open = |&column: &usize| observed.column_len(column) > 0 && observed.get(row, column).is_none();
                assert_eq!(list.len(), (0..shape.1).filter(is_open).count());
                assert!(list.iter().all(|it| it.1.is_finite()));
            }
        }
    }
}

#[test]
fn in_two_tiny_groups_each_row_gets_its_own_groups_columns_first() {
    for seed in 0..30 {
        let mut random = Random::new(seed, "test");
        let observed =
            from_fn((20, 10), |row, column| (row % 2 == column % 2 && random.uniform() < 0.6).then_some(1.0));
        for (row, list) in every_list(&fit_for_lists(&observed), 1).iter().enumerate() {
            let has_some_and_lacks_some = (1..5).contains(&observed.row(row).len());
            assert!(!has_some_and_lacks_some || list[0].0 % 2 == row % 2, "seed {seed}, row {row}");
        }
    }
}

#[test]
fn it_comes_back_from_storage_as_it_was() {
    let some_zeros = clicks(1).map(|row, _, _| f64::from(row % 9 == 0)).unwrap();
    for observed in [clicks(1), rated_clicks(1), some_zeros] {
        let model = fit_for_lists(&observed);
        assert_eq!(model.to_stored().version(), 2);
        assert!(Model::from_stored(model.to_stored()).unwrap() == model);
    }
}

#[test]
fn a_missing_or_damaged_array_is_an_error() {
    let model = fit_for_lists(&rated_clicks(1));
    for name in model.to_stored().arrays.keys() {
        let mut stored = model.to_stored();
        let mut array = stored.arrays.remove(name).unwrap();
        assert!(Model::from_stored(stored.clone()).is_err(), "{name}");
        match &mut array.elements {
            Elements::F32(values) => values.to_mut().fill(f32::MAX),
            _ => array.shape[0] += 1,
        }
        stored.arrays.insert(name.clone(), array);
        assert!(Model::from_stored(stored).is_err(), "{name}");
    }
}

#[test]
fn what_only_values_have_is_refused() {
    let (observed, lists) = (clicks(1), Settings::new().for_lists());
    let model = fit_for_lists(&observed);
    assert!(model.deviations().get(0, 0).unwrap_err().to_string().contains("fitted for lists"));
    assert!(model.draws(&observed, &[], 0).unwrap_err().to_string().contains("fitted for lists"));
    let picture = [mc_model::Mat::zeros(20, 20)];
    assert!(mc_model::inpaint_with(&picture, |row, _| row == 1, &lists, |_| ControlFlow::Continue(())).is_err());
    assert!(named(SolverKind::Ranker).check().unwrap_err().to_string().contains("for_lists"));
    for settings in [lists.clone().with_solver(SolverKind::Als), lists.clone().with_lambda(1.0), lists.with_max(5.0)] {
        assert!(settings.check().unwrap_err().to_string().contains("a fit for lists"));
    }
}

#[test]
fn a_fit_that_is_cut_short_says_so_and_still_gives_lists() {
    let (observed, lists) = (rated_clicks(1), Settings::new().for_lists());
    let stopped = Model::fit_watched(&observed, &lists, |_| ControlFlow::Break(())).unwrap();
    let limited = |limits: Limits| fit_with(&observed, &lists.clone().with_limits(limits));
    for (model, status) in [
        (stopped, Status::Stopped),
        (limited(Limits::new().with_max_iterations(1)), Status::IterationLimit),
        (limited(Limits::new().with_time_limit(Default::default())), Status::TimeLimit),
    ] {
        assert_eq!(model.summary().warnings, [Warning::Unfinished(status)]);
        assert_eq!((model.summary().iterations, model.recommend(0, 5).len()), (2, 5));
    }
}

#[test]
fn no_entries_are_an_error() {
    let empty = Observed::from_triplets((3, 3), []).unwrap();
    assert!(Model::fit_with(&empty, &Settings::new().for_lists()).is_err());
}

#[test]
fn features_give_lists_to_new_rows_and_put_new_columns_in_them() {
    let tastes = |ids: usize| {
        let labels = (0..ids).map(|id| Some(format!("taste {}", id % TASTES)));
        Features::new(ids).with_category(Category::new("taste", labels)).unwrap()
    };
    for observed in [clicks(1), rated_clicks(1)] {
        let plain = fit_for_lists(&observed);
        let model = plain.clone().with_row_features(&tastes(204)).unwrap().with_column_features(&tastes(84)).unwrap();
        assert!(Model::from_stored(model.to_stored()).unwrap() == model);
        assert_eq!(model.predict(5, 6), plain.predict(5, 6));
        let among_new = model.lists(1).among(&[80, 81, 82, 83]);
        for row in [0, 1, 2, 3, 200, 201, 202, 203] {
            assert!(model.recommend(row, 3).iter().all(|it| it.0 % TASTES == row % TASTES));
            assert_eq!(among_new.for_rows(&[row])[0][0].0, 80 + row % TASTES);
        }
        assert_eq!(model.lists(1).similar_to(&[81]).unwrap()[0][0].0 % TASTES, 1);
    }
}
