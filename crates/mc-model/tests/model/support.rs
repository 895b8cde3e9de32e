//! Small data sets, and the plain arithmetic that results are compared with.

use mc_eval::{Problem, Synthetic};
use mc_model::linalg::Random;
use mc_model::{Category, Mat, Model, Observed, Settings, SolverKind, Warning};

/// A row or column that no model has seen.
pub(crate) const UNSEEN: usize = usize::MAX;

/// Half of a 40 x 25 matrix of rank 2, with noise.
pub(crate) fn noisy(seed: u64) -> Observed {
    Synthetic::new((40, 25), 2).with_noise(0.2).generate(seed).unwrap().observed
}

/// Half of a 60 x 50 matrix of rank 3, without noise.
pub(crate) fn exact() -> Problem {
    Synthetic::new((60, 50), 3).generate(1).unwrap()
}

/// Sparse ratings from 1 to 5.
pub(crate) fn stars() -> Observed {
    let observed = Synthetic::new((150, 120), 3).with_density(0.15).with_noise(0.7).generate(1).unwrap().observed;
    observed.map(|_, _, value| (3.0 + 0.6 * value).round().clamp(1.0, 5.0)).unwrap()
}

/// Four fifths of a noisy table of 300 rows and 8 columns.
pub(crate) fn table() -> Observed {
    Synthetic::new((300, 8), 6).with_density(0.8).with_noise(0.5).generate(1).unwrap().observed
}

/// Ratings that are a row's bias, a column's bias and noise, about eight to a row.
pub(crate) fn thin_ratings() -> Observed {
    let mut random = Random::new(1, "test");
    let biases: Vec<f64> = (0..600).map(|_| 0.5 * random.normal()).collect();
    let pattern = Synthetic::new((300, 300), 1).with_entries(2500).generate(1).unwrap().observed;
    let rating = |row: usize, column: usize, _| 3.0 + biases[row] + biases[300 + column] + 0.7 * random.normal();
    pattern.map(rating).unwrap().map(|_, _, value| value.round().clamp(1.0, 5.0)).unwrap()
}

/// The cells for which `value` gives one.
pub(crate) fn from_fn(shape: (usize, usize), mut value: impl FnMut(usize, usize) -> Option<f64>) -> Observed {
    let entries: Vec<_> = cells(shape).filter_map(|(row, column)| Some((row, column, value(row, column)?))).collect();
    Observed::from_triplets(shape, entries).unwrap()
}

/// Lines of numbers between commas. An empty field is a gap.
pub(crate) fn fixture(text: &str) -> Observed {
    let lines: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    from_fn((lines.len(), lines[0].len()), |row, column| lines[row][column].parse().ok())
}

/// Positive rows from about 1e4 to 3e8, each with noise in proportion to its size.
pub(crate) fn skewed_rows() -> Observed {
    fixture(include_str!("../fixtures/skewed-positive-rows.csv"))
}

/// Three numbers that lie along a curve, with noise of 0.05.
pub(crate) fn curved(rows: usize, seed: u64) -> Mat<f64> {
    let mut random = Random::new(seed, "curve");
    let along: Vec<f64> = (0..rows).map(|_| 4.0 * random.uniform() - 2.0).collect();
    let curve = |at: f64, column: usize| [at, at * at, (2.0 * at).sin()][column];
    Mat::from_fn(rows, 3, |row, column| curve(along[row], column) + 0.05 * random.normal())
}

/// Nine rows, and 600 columns that are each a point on one curve.
pub(crate) fn wide_curve() -> Mat<f64> {
    let along = curved(600, 6);
    Mat::from_fn(9, 600, |row, column| ((1.0 + row as f64 / 2.0) * along[(column, 0)]).sin())
}

/// Columns that each wander smoothly down the rows, and have nothing to do with each other.
pub(crate) fn series(rows: usize, columns: usize, seed: u64) -> Mat<f64> {
    let mut random = Random::new(seed, "series");
    let mut table = Mat::zeros(rows, columns);
    for column in 0..columns {
        let mut level = random.normal();
        for row in 0..rows {
            level = 0.98 * level + 0.2 * random.normal();
            table[(row, column)] = level;
        }
    }
    table
}

/// Two numbers that are their group's levels plus noise of 1, and the group's label. The levels have a deviation of 10.
pub(crate) fn grouped(rows: usize, groups: usize, seed: u64) -> (Mat<f64>, Vec<String>) {
    let mut random = Random::new(seed, "groups");
    let levels = Mat::from_fn(groups, 2, |_, _| 10.0 * random.normal());
    let of_rows: Vec<usize> = (0..rows).map(|_| random.below(groups as u64) as usize).collect();
    let table = Mat::from_fn(rows, 2, |row, column| levels[(of_rows[row], column)] + random.normal());
    (table, of_rows.iter().map(|group| format!("group {group}")).collect())
}

/// A category of these labels, without every fifth.
pub(crate) fn category(labels: &[String]) -> Category {
    Category::new("group", labels.iter().enumerate().map(|(row, label)| (row % 5 != 0).then_some(label)))
}

/// The cells of `table` but for a random fifth.
pub(crate) fn with_gaps(table: &Mat<f64>, seed: u64) -> Observed {
    let mut random = Random::new(seed, "gaps");
    from_fn(table.shape(), |row, column| (random.uniform() >= 0.2).then_some(table[(row, column)]))
}

pub(crate) fn gaps(observed: &Observed) -> impl Iterator<Item = (usize, usize)> {
    cells(observed.shape()).filter(|&(row, column)| observed.get(row, column).is_none())
}

/// The root mean squared error in the gaps.
pub(crate) fn gap_error(model: &Model, observed: &Observed, truth: &Mat<f64>) -> f64 {
    let (fills, values): (Vec<f64>, Vec<f64>) =
        gaps(observed).map(|(row, column)| (model.predict(row, column), truth[(row, column)])).unzip();
    mc_eval::rmse(&fills, &values).unwrap()
}

/// The share of the gaps whose true values are in their 90% intervals.
pub(crate) fn coverage(model: &Model, observed: &Observed, truth: &Mat<f64>) -> f64 {
    let deviations = model.deviations();
    let is_inside = |&(row, column): &(usize, usize)| {
        (model.predict(row, column) - truth[(row, column)]).abs() <= 1.645 * deviations.get(row, column).unwrap()
    };
    gaps(observed).filter(is_inside).count() as f64 / gaps(observed).count() as f64
}

/// Every cell's prediction and deviation.
pub(crate) fn answers(model: &Model) -> Vec<(f64, f64)> {
    let deviations = model.deviations();
    cells(model.shape())
        .map(|(row, column)| (model.predict(row, column), deviations.get(row, column).unwrap()))
        .collect()
}

pub(crate) fn named(solver: SolverKind) -> Settings {
    Settings::new().with_solver(solver)
}

pub(crate) fn fancl() -> Settings {
    named(SolverKind::FanclAcc)
}

pub(crate) fn fit(observed: &Observed) -> Model {
    Model::fit(observed).unwrap()
}

pub(crate) fn fit_with(observed: &Observed, settings: &Settings) -> Model {
    Model::fit_with(observed, settings).unwrap()
}

/// Every cell of a matrix, row by row.
pub(crate) fn cells((rows, columns): (usize, usize)) -> impl Iterator<Item = (usize, usize)> {
    (0..rows).flat_map(move |row| (0..columns).map(move |column| (row, column)))
}

/// The prediction for every cell, row by row.
pub(crate) fn predictions(model: &Model) -> Vec<f64> {
    cells(model.shape()).map(|(row, column)| model.predict(row, column)).collect()
}

/// The root mean squared error over every cell.
pub(crate) fn error(model: &Model, truth: impl Fn(usize, usize) -> f64) -> f64 {
    let truth: Vec<f64> = cells(model.shape()).map(|(row, column)| truth(row, column)).collect();
    mc_eval::rmse(&predictions(model), &truth).unwrap()
}

/// The least and the greatest of some values.
pub(crate) fn range(values: &[f64]) -> (f64, f64) {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let most = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    (least, most)
}

pub(crate) fn warns_of_small_rows(model: &Model) -> bool {
    model.summary().warnings.iter().any(|warning| matches!(warning, Warning::SmallRowsMissed { .. }))
}

pub(crate) fn column_mean(observed: &Observed, column: usize) -> f64 {
    let values: Vec<f64> = observed.iter().filter(|entry| entry.1 == column).map(|entry| entry.2).collect();
    values.iter().sum::<f64>() / values.len() as f64
}

/// Whether the summary lists a trial of this solver.
pub(crate) fn tried(model: &Model, solver: SolverKind) -> bool {
    model.summary().trials.iter().any(|trial| trial.solver == solver)
}

#[track_caller]
pub(crate) fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

/// The number of tastes in [`clicks`]. A row's or a column's is its index modulo this.
pub(crate) const TASTES: usize = 4;

/// Each of 200 rows has 40% of the 20 columns of its own taste, and 2% of the others.
pub(crate) fn clicks(seed: u64) -> Observed {
    let mut random = Random::new(seed, "clicks");
    let chance = |row: usize, column: usize| if row % TASTES == column % TASTES { 0.4 } else { 0.02 };
    from_fn((200, 80), |row, column| (random.uniform() < chance(row, column)).then_some(1.0))
}

/// The same, with stars: 4 or 5 in the first half of the columns, and 1 or 2 in the second.
pub(crate) fn rated_clicks(seed: u64) -> Observed {
    let mut random = Random::new(seed, "stars");
    clicks(seed).map(|_, column, _| if column < 40 { 4.0 } else { 1.0 } + random.below(2) as f64).unwrap()
}

pub(crate) fn fit_for_lists(observed: &Observed) -> Model {
    fit_with(observed, &Settings::new().for_lists())
}

pub(crate) fn columns_of(list: &[(usize, f64)]) -> Vec<usize> {
    list.iter().map(|&(column, _)| column).collect()
}
