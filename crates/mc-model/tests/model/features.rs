//! Rows and columns with no entries, against a planted linear model.

use crate::support::{answers, cells, fit, fit_with, named, series, with_gaps};
use mc_model::linalg::{Block, Random};
use mc_model::stored::Elements;
use mc_model::{Category, Features, Model, Observed, Settings, SolverKind, Warning};
use std::ops::Range;

/// The ids under this have entries, on both sides. Those from there to `ALL` are cold.
const WARM: usize = 150;
const ALL: usize = 250;
const NOISE: f64 = 0.3;

/// Two factors and a bias for each id: three known numbers, plus some chance.
struct Planted {
    known: [Block; 2],
    coordinates: [Block; 2],
    observed: Observed,
}

impl Planted {
    fn new(chance: f64) -> Self {
        let random = &mut Random::new(1, "planted features");
        let known = [(); 2].map(|()| Block::gaussian(ALL, 3, random));
        let coordinates = known.clone().map(|mut block| {
            block.blend(1.0, chance, &Block::gaussian(ALL, 3, random));
            block
        });
        let mut entries = Vec::new();
        for (row, column) in cells((WARM, WARM)) {
            if random.uniform() < 0.3 {
                entries.push((row, column, product(&coordinates, row, column) + NOISE * random.normal()));
            }
        }
        Self { known, coordinates, observed: Observed::from_triplets((WARM, WARM), entries).unwrap() }
    }

    fn plain(&self) -> Model {
        fit_with(&self.observed, &named(SolverKind::Variational))
    }

    fn informed(&self) -> Model {
        let [rows, columns] = self.known.each_ref().map(of_numbers);
        self.plain().with_row_features(&rows).unwrap().with_column_features(&columns).unwrap()
    }

    /// The error against the truth, and the share of noisy values inside their 90% intervals.
    fn score(&self, model: &Model, rows: Range<usize>, columns: Range<usize>) -> (f64, f64) {
        let random = &mut Random::new(2, "test noise");
        let deviations = model.deviations();
        let count = (rows.len() * columns.len()) as f64;
        let (mut squares, mut inside) = (0.0, 0.0);
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let error = model.predict(row, column) - product(&self.coordinates, row, column);
            squares += error * error;
            inside +=
                f64::from((error + NOISE * random.normal()).abs() <= 1.645 * deviations.get(row, column).unwrap());
        }
        ((squares / count).sqrt(), inside / count)
    }
}

fn product([rows, columns]: &[Block; 2], row: usize, column: usize) -> f64 {
    let (a, b) = (rows.row(row), columns.row(column));
    a[0] * b[0] + a[1] * b[1] + a[2] + b[2]
}

fn of_numbers(numbers: &Block) -> Features {
    Features::new(numbers.rows()).with_numbers(&Observed::from_dense(numbers.view()).unwrap()).unwrap()
}

fn of_text(ids: usize, text: impl Fn(usize) -> Option<String>) -> Features {
    Features::new(ids).with_category(Category::new("text", (0..ids).map(text))).unwrap()
}

/// Cold columns, cold rows, and both.
const COLD_CELLS: [(Range<usize>, Range<usize>); 3] =
    [(0..WARM, WARM..ALL), (WARM..ALL, 0..WARM), (WARM..ALL, WARM..ALL)];

/// The error for the cold columns, if each column's values are its `level` and its features are these.
fn error_of_levels(level: impl Fn(usize) -> f64, features: &Features) -> f64 {
    let random = &mut Random::new(1, "levels");
    let entries = cells((12, WARM)).map(|(row, column)| (row, column, level(column) + 0.05 * random.normal()));
    let observed = Observed::from_triplets((12, WARM), entries).unwrap();
    let model = fit_with(&observed, &named(SolverKind::Variational)).with_column_features(features).unwrap();
    let squares: f64 = (WARM..ALL).map(|column| (model.predict(0, column) - level(column)).powi(2)).sum();
    (squares / (ALL - WARM) as f64).sqrt()
}

#[test]
fn features_that_make_the_factors_predict_cold_ids() {
    let planted = Planted::new(0.0);
    let (plain, informed) = (planted.plain(), planted.informed());
    for (rows, columns) in COLD_CELLS {
        assert!(planted.score(&plain, rows.clone(), columns.clone()).0 > 1.5);
        let (error, _) = planted.score(&informed, rows, columns);
        assert!(error < 0.15, "{error}");
    }
}

#[test]
fn intervals_for_cold_ids_cover_nine_tenths() {
    let planted = Planted::new(0.6);
    let model = planted.informed();
    for (rows, columns) in COLD_CELLS {
        let (_, covered) = planted.score(&model, rows, columns);
        assert!((0.87..0.93).contains(&covered), "{covered}");
    }
}

#[test]
fn answers_for_ids_with_entries_do_not_change() {
    let planted = Planted::new(0.6);
    let (plain, informed) = (planted.plain(), planted.informed());
    let (before, after) = (plain.deviations(), informed.deviations());
    for (row, column) in cells((WARM, WARM)) {
        assert_eq!(plain.predict(row, column), informed.predict(row, column));
        assert_eq!(before.get(row, column), after.get(row, column));
    }
}

#[test]
fn the_order_of_the_two_sides_does_not_matter() {
    let planted = Planted::new(0.6);
    let [rows, columns] = planted.known.each_ref().map(of_numbers);
    let other_way = planted.plain().with_column_features(&columns).unwrap().with_row_features(&rows).unwrap();
    assert!(answers(&other_way) == answers(&planted.informed()));
}

#[test]
fn many_features_of_noise_do_no_harm() {
    let planted = Planted::new(0.6);
    let noise = of_numbers(&Block::gaussian(ALL, 200, &mut Random::new(3, "noise")));
    let model = planted.plain().with_column_features(&noise).unwrap();
    let (error, covered) = planted.score(&model, 0..WARM, WARM..ALL);
    assert!(error < 1.01 * planted.score(&planted.plain(), 0..WARM, WARM..ALL).0, "{error}");
    assert!((0.87..0.94).contains(&covered), "{covered}");
    assert_eq!(model.column_features().unwrap().explained, 0.0);
}

#[test]
fn a_covariance_takes_features_too() {
    let planted = Planted::new(0.0);
    let random = &mut Random::new(3, "table");
    let entries = cells((WARM, 30)).filter(|(row, column)| (row * 7 + column) % 11 > 0);
    let entries = entries
        .map(|(row, column)| (row, column, product(&planted.coordinates, row, column) + NOISE * random.normal()));
    let model = fit_with(&Observed::from_triplets((WARM, 30), entries).unwrap(), &named(SolverKind::Covariance));
    let (before, _) = planted.score(&model, 0..WARM, WARM..ALL);
    let model = model.with_column_features(&of_numbers(&planted.known[1])).unwrap();
    let (error, covered) = planted.score(&model, 0..WARM, WARM..ALL);
    assert!(error < 0.4 * before && covered > 0.87, "{error} after {before}, {covered}");
}

#[test]
fn an_exact_fit_places_cold_rows_all_but_exactly() {
    let planted = Planted::new(0.0);
    let exact = planted.observed.map(|row, column, _| product(&planted.coordinates, row, column)).unwrap();
    let model = fit(&exact).with_row_features(&of_numbers(&planted.known[0])).unwrap();
    let (error, _) = planted.score(&model, WARM..ALL, 0..WARM);
    assert!(error < 1e-3, "{error}");
}

#[test]
fn the_items_of_a_list_each_count() {
    let items = |id: usize| (0..8).filter(move |bit| (id * 37 % 256) >> bit & 1 == 1);
    let list = |id| Some(items(id).map(|item| format!("kind {item}")).collect::<Vec<_>>().join("|"));
    let error = error_of_levels(|id| items(id).map(|item| item as f64 - 3.5).sum(), &of_text(ALL, list));
    assert!(error < 0.2, "{error}");
}

#[test]
fn the_year_in_a_title_counts_as_a_number() {
    // No year occurs twice, so as a word it would say nothing.
    let year = |id: usize| 1800 + id * 37 % 251;
    let titles = of_text(ALL, |id| Some(format!("Film{id} ({})", year(id))));
    let error = error_of_levels(|id| year(id) as f64 / 50.0, &titles);
    assert!(error < 0.1, "{error}");
}

#[test]
fn whole_numbers_may_be_codes() {
    let codes = of_numbers(&Block::from_fn(ALL, 1, |id, _| (id % 17) as f64));
    let error = error_of_levels(|id| (id % 17 * 7 % 5) as f64, &codes);
    assert!(error < 0.1, "{error}");
}

#[test]
fn a_wild_number_spoils_no_other_id() {
    let size = |id: usize| (id * 37 % 251) as f64 / 50.0;
    let sizes = of_numbers(&Block::from_fn(ALL, 1, |id, _| if id == 3 { 1e300 } else { size(id) }));
    let error = error_of_levels(size, &sizes);
    assert!(error < 0.4, "{error}");
}

#[test]
fn a_gap_is_a_feature_beside_others() {
    let numbers = Block::from_fn(ALL, 1, |id, _| if id % 3 == 0 { f64::NAN } else { (id as f64).sin() });
    let features = of_numbers(&numbers).with_category(Category::new("same", vec![Some("a"); ALL])).unwrap();
    let error = error_of_levels(|id| f64::from(id % 3 == 0), &features);
    assert!(error < 0.05, "{error}");
}

#[test]
fn only_cold_columns_with_features_are_known_and_listed() {
    let plain = Planted::new(0.6).plain();
    let features = of_text(WARM + 2, |id| (id != WARM).then(|| (id % 2).to_string()));
    let model = plain.clone().with_column_features(&features).unwrap();
    let listed: Vec<usize> = model.recommend(0, ALL).iter().map(|&(column, _)| column).collect();
    assert!(listed.contains(&(WARM + 1)) && !listed.contains(&WARM));
    assert_eq!(model.summary().warnings, [Warning::EmptyColumns(vec![WARM])]);
    assert_eq!(model.predict(0, WARM), plain.predict(0, WARM));
}

#[test]
fn a_cold_row_gets_its_own_list() {
    let planted = Planted::new(0.0);
    let model = planted.informed();
    for row in WARM..WARM + 10 {
        let best = (0..ALL).map(|column| product(&planted.coordinates, row, column)).fold(f64::MIN, f64::max);
        assert!(product(&planted.coordinates, row, model.recommend(row, 1)[0].0) > best - 0.5);
    }
}

#[test]
fn a_new_row_is_predicted_in_a_cold_column_as_its_twin_is() {
    let planted = Planted::new(0.6);
    let model = planted.informed();
    let (twin, deviations) = (model.new_row(planted.observed.row(7)).unwrap(), model.deviations());
    assert!((twin.predict(WARM) - model.predict(7, WARM)).abs() < 0.1);
    assert!((twin.deviation(&deviations, WARM).unwrap() / deviations.get(7, WARM).unwrap() - 1.0).abs() < 0.05);
}

#[test]
fn an_empty_row_beside_an_island_joins_the_largest_block() {
    let planted = Planted::new(0.0);
    let entries = planted.observed.iter().filter(|&(row, ..)| row != 5).chain([(WARM, WARM, 1.0)]);
    let observed = Observed::from_triplets((WARM + 1, WARM + 1), entries).unwrap();
    let model = fit_with(&observed, &named(SolverKind::Variational));
    let model = model.with_row_features(&of_numbers(&planted.known[0])).unwrap();
    assert!(planted.score(&model, 5..6, 0..WARM).0 < 0.2);
    assert_eq!(model.summary().warnings, [Warning::Disconnected(2)]);
}

#[test]
fn the_smallest_matrices_give_finite_answers() {
    for shape in [(1, 1), (1, 3), (3, 1), (2, 2), (3, 3)] {
        for step in [0.0, 1.0, 1e100] {
            let entries = cells(shape).map(|(row, column)| (row, column, 2.0 + step * (row * row + 2 * column) as f64));
            let model = fit(&Observed::from_triplets(shape, entries).unwrap());
            let features = of_numbers(&Block::from_fn(4, 1, |id, _| id as f64));
            let model = model.with_row_features(&features).unwrap().with_column_features(&features).unwrap();
            assert!(answers(&model).iter().all(|(mean, deviation)| mean.is_finite() && deviation.is_finite()));
        }
    }
}

#[test]
fn a_mixture_is_refused_and_the_setting_prevents_one() {
    let observed = with_gaps(&series(100, 3, 1), 1);
    let features = of_text(101, |id| Some((id / 10).to_string()));
    assert!(fit(&observed).with_row_features(&features).unwrap_err().to_string().contains("with_side_features"));
    let model = fit_with(&observed, &Settings::new().with_side_features(true)).with_row_features(&features).unwrap();
    assert_eq!(model.shape(), (101, 3));
}

#[test]
fn features_that_do_not_suit_the_model_are_refused() {
    let planted = Planted::new(0.0);
    let complaint = |model: Model, features| model.with_row_features(&features).unwrap_err().to_string();
    assert!(complaint(planted.plain(), Features::new(WARM - 1)).contains("at least the model's 150"));
    let only_cold = of_text(ALL, |id| (id >= WARM).then(|| "a".to_owned()));
    assert!(complaint(planted.plain(), only_cold).contains("both features and entries is 0"));
    assert!(complaint(planted.informed(), of_numbers(&planted.known[0])).contains("a second one"));
}

#[test]
fn a_model_with_features_is_of_version_2_and_comes_back_as_it_was() {
    let planted = Planted::new(0.6);
    let model = planted.informed();
    let mut stored = model.to_stored();
    stored.arrays.retain(|name, _| !name.ends_with("noise_level"));
    assert_eq!(stored.version(), 2);
    assert!(Model::from_stored(model.to_stored()).unwrap() == model);
}

#[test]
fn a_damaged_array_of_features_is_refused() {
    let model = Planted::new(0.6).informed();
    let names: Vec<String> = model.to_stored().arrays.into_keys().filter(|name| name.starts_with("cold.")).collect();
    assert_eq!(names.len(), 8);
    for name in &names {
        let [mut missing, mut misshapen, mut impossible] = [(); 3].map(|()| model.to_stored());
        missing.arrays.remove(name);
        misshapen.arrays.get_mut(name).unwrap().shape[0] += 1;
        match &mut impossible.arrays.get_mut(name).unwrap().elements {
            Elements::F64(values) => values.to_mut()[0] = f64::NAN,
            counts => *counts = Elements::F64(vec![1.0].into()),
        }
        for stored in [missing, misshapen, impossible] {
            assert!(Model::from_stored(stored).unwrap_err().to_string().starts_with(name));
        }
    }
}
