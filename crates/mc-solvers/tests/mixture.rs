//! The mixture against tables whose best fills are known.

use mc_solvers::linalg::Random;
use mc_solvers::{Covariance, Mat, Mixture, Observed, Run, Solver};

const NOISE: f64 = 0.1;

/// Three clusters along the first column. In each, the second column is its own line in the first, plus noise.
fn clustered(rows: usize, seed: u64) -> Mat<f64> {
    let mut random = Random::new(seed, "clusters");
    let mut table = Mat::zeros(rows, 3);
    for row in 0..rows {
        let (centre, level, slope) = [(-10.0, 3.0, 1.0), (0.0, -3.0, -2.0), (10.0, 3.0, 0.5)][row % 3];
        let along = random.normal();
        table[(row, 0)] = centre + along;
        table[(row, 1)] = level + slope * along + NOISE * random.normal();
        table[(row, 2)] = 1e6 * random.normal();
    }
    table
}

/// The second column is hidden in every fifth row.
fn with_gaps(table: &Mat<f64>) -> Observed {
    Observed::from_dense(table.as_ref()).unwrap().filter(|row, column, _| column != 1 || row % 5 != 0)
}

fn error(table: &Mat<f64>, fill: impl Fn(usize) -> f64) -> f64 {
    let squares: Vec<f64> = (0..table.nrows()).step_by(5).map(|row| (fill(row) - table[(row, 1)]).powi(2)).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

#[test]
fn it_follows_clusters_that_one_covariance_cannot() {
    let table = clustered(3000, 1);
    let of = |solver: &dyn Solver| {
        let fit = solver.solve(&with_gaps(&table)).unwrap();
        assert!(fit.status.converged());
        error(&table, |row| fit.matrix.get(row, 1))
    };
    let (mixture, covariance) = (of(&Mixture::new()), of(&Covariance::new()));
    assert!(mixture < 5.0 * NOISE && covariance > 25.0 * NOISE, "{mixture} and {covariance}");
}

#[test]
fn new_rows_get_fills_and_intervals_that_hold() {
    let (mixture, _) = Mixture::new().learn(&with_gaps(&clustered(3000, 1)), Run::new()).unwrap();
    let table = clustered(2000, 2);
    let found = mixture.condition(&with_gaps(&table)).unwrap();
    assert!(error(&table, |row| found.means.row(row)[1]) < 5.0 * NOISE);
    let is_covered =
        |&row: &usize| (found.means.row(row)[1] - table[(row, 1)]).abs() < 1.645 * found.deviations.row(row)[1];
    assert!((0..2000).step_by(5).filter(is_covered).count() >= 340);
    assert_eq!((found.means.row(1)[2], found.deviations.row(1)[2]), (table[(1, 2)], 0.0));
}

#[test]
fn one_component_is_the_regression_of_a_gaussian() {
    let mut random = Random::new(3, "test");
    let mut table = Mat::from_fn(4000, 2, |_, _| random.normal());
    (0..4000).for_each(|row| table[(row, 1)] += 7.0 + 2.0 * table[(row, 0)]);
    let (mixture, _) = Mixture::new().with_components(1).learn(&with_gaps(&table), Run::new()).unwrap();
    let found = mixture.condition(&Observed::from_triplets((2, 2), [(0, 0, 1.0)]).unwrap()).unwrap();
    let figures =
        [found.means.row(0)[1], found.deviations.row(0)[1], found.means.row(1)[1], found.deviations.row(1)[1]];
    for (found, expected) in figures.into_iter().zip([9.0, 1.0, 7.0, 5f64.sqrt()]) {
        assert!((found - expected).abs() < 0.1, "{figures:?}");
    }
}

#[test]
fn a_long_table_is_learned_from_a_sample_and_filled_whole() {
    let table = clustered(30_000, 4);
    let (mixture, fit) = Mixture::new().learn(&with_gaps(&table), Run::new()).unwrap();
    assert!((mixture.sizes().iter().sum::<f64>() - 20_000.0).abs() < 100.0);
    assert!(error(&table, |row| fit.matrix.get(row, 1)) < 5.0 * NOISE);
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let observed = with_gaps(&clustered(2000, 5));
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Mixture::new().solve(&observed).unwrap().matrix)
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_new_row_far_outside_the_table_gets_finite_fills() {
    let (mixture, _) = Mixture::new().learn(&with_gaps(&clustered(300, 6)), Run::new()).unwrap();
    let found = mixture.condition(&Observed::from_triplets((1, 3), [(0, 0, 1e300)]).unwrap()).unwrap();
    assert!(found.means.row(0).iter().chain(found.deviations.row(0)).all(|value| value.is_finite()));
    assert!(mixture.condition(&Observed::from_triplets((1, 2), [(0, 0, 1.0)]).unwrap()).is_err());
    assert!(Mixture::new().with_components(0).solve(&with_gaps(&clustered(9, 6))).is_err());
}
