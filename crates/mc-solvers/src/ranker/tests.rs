//! The ranker's parts, against dense computations.

use super::Ranker;
use super::factors::{Clicks, Factors, Restraint};
use super::judges::Judges;
use super::neighbours::Links;
use mc_linalg::internal::{Pattern, Singles};
use mc_linalg::{Observed, Random};

/// Entries placed at random, more of them in the earlier columns.
fn scattered((rows, columns): (usize, usize), density: f64) -> Observed {
    let mut random = Random::new(1, "test");
    let cells = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column, 1.0)));
    let chance = |column: usize| 2.0 * density * (1.0 - column as f64 / columns as f64);
    Observed::from_triplets((rows, columns), cells.filter(|cell| random.uniform() < chance(cell.1))).unwrap()
}

fn product(factors: &Factors, row: usize, column: usize) -> f64 {
    f64::from(factors.rows.product(row, &factors.columns, column))
}

/// The objective of the documentation, summed over every cell.
fn objective(factors: &Factors, clicks: &Clicks, ridge: f64) -> f64 {
    let Clicks { by_row, by_column } = clicks;
    let mut sum = 0.0;
    for row in 0..by_row.shape().0 {
        for column in 0..by_row.shape().1 {
            sum += Restraint::new(by_row, by_column, ridge).zero_weight * product(factors, row, column).powi(2);
        }
        sum += by_row.row(row).iter().map(|&at| (1.0 - product(factors, row, at as usize)).powi(2)).sum::<f64>();
    }
    let ridges = |own: &Pattern, other: &Pattern, factors: &Singles| -> f64 {
        let restraint = Restraint::new(own, other, ridge);
        let weight = |at: usize| restraint.ridge + restraint.ridge_per_entry * own.row(at).len() as f64;
        (0..factors.rows()).map(|at| weight(at) * f64::from(factors.product(at, factors, at))).sum()
    };
    sum + ridges(by_row, by_column, &factors.rows) + ridges(by_column, by_row, &factors.columns)
}

#[test]
fn sweeps_lower_the_objective_and_end_at_a_minimum() {
    let clicks = Clicks::new(Pattern::of(&scattered((30, 25), 0.2)));
    let mut factors = Factors::start(&clicks, 5, &mut Random::new(1, "test"));
    let mut last = f64::INFINITY;
    for _ in 0..60 {
        factors.sweep(&clicks, 0.3).unwrap();
        let now = objective(&factors, &clicks, 0.3);
        assert!(now < last * (1.0 + 1e-6));
        last = now;
    }

    let factors = factors.finish(&clicks, Restraint::new(&clicks.by_row, &clicks.by_column, 0.3)).unwrap();
    for (at, shift) in (0..25).zip([0.01, -0.01].into_iter().cycle()) {
        let (mut rows_moved, mut columns_moved) = (factors.clone(), factors.clone());
        rows_moved.rows.row_mut(at)[at % 5] += shift;
        columns_moved.columns.row_mut(at)[at % 5] += shift;
        for moved in [rows_moved, columns_moved] {
            assert!(objective(&moved, &clicks, 0.3) > objective(&factors, &clicks, 0.3));
        }
    }
}

#[test]
fn links_are_the_strongest_of_the_dense_formula() {
    // The dense one has columns with more neighbours than are kept, and the sparse one has rare columns.
    for density in [0.2, 0.02] {
        let clicks = Clicks::new(Pattern::of(&scattered((60, 160), density)));
        let links = Links::of(&clicks);
        let count = |column: usize| clicks.by_column.row(column).len() as f32;
        let dense = |a: usize, b: usize| -> f32 {
            let shared = clicks.by_column.row(a).iter().filter(|row| a != b && clicks.by_column.row(b).contains(row));
            shared.map(|&row| (clicks.by_row.row(row as usize).len() as f32 * count(a) * count(b)).powf(-0.5)).sum()
        };
        for from in 0..160 {
            let linked = (0..160).filter(|&to| dense(from, to) > 0.0).count();
            assert_eq!(links.pattern.row(from).len(), linked.min(100));
            let weakest = (0..160).filter_map(|to| links.get(from, to)).fold(f32::INFINITY, f32::min);
            for to in 0..160 {
                match links.get(from, to) {
                    Some(weight) => assert!((weight - dense(from, to)).abs() < 1e-6),
                    None => assert!(dense(from, to) < weakest + 1e-6),
                }
            }
        }
    }
}

#[test]
fn judges_lose_some_entries_and_never_all() {
    let all = Pattern::of(&scattered((400, 50), 0.1));
    let (_, kept) = Judges::choose(&all, &mut Random::new(1, "test"));
    assert!((0.07..0.13).contains(&(1.0 - kept.len() as f64 / all.len() as f64)));
    assert!((0..400).all(|row| kept.row(row).is_empty() == all.row(row).is_empty()));
}

#[test]
fn a_list_is_the_rows_highest_scores_among_its_unseen_columns() {
    let observed = scattered((80, 90), 0.1);
    let ranking = Ranker::new().fit(&observed).unwrap();
    for row in [0, 41, 80] {
        let mut all: Vec<(usize, f64)> = (0..90).map(|column| (column, ranking.score(row, column))).collect();
        all.retain(|&(column, _)| observed.get(row, column).is_none() && observed.column_len(column) > 0);
        all.sort_by(|a, b| b.1.total_cmp(&a.1));
        let list = ranking.top(row, 200);
        assert_eq!(list.len(), all.len());
        for ((column, listed), (_, sorted)) in list.into_iter().zip(all) {
            assert!((listed - sorted).abs() < 1e-6 && (listed - ranking.score(row, column)).abs() < 1e-6);
        }
    }
}

#[test]
fn a_busy_rows_scores_are_those_of_its_list() {
    let busy = (0..700).filter(|column| column % 7 > 0).map(|column| (60, column, 1.0));
    let observed = Observed::from_triplets((61, 700), scattered((60, 700), 0.1).iter().chain(busy)).unwrap();
    let mut parts = Ranker::new().with_rank(4).fit(&observed).unwrap().parts().clone();
    parts.links = Links::of(&Clicks::new(parts.clicks.clone()));
    parts.blend.neighbours = 1.0;
    let ranking = super::Ranking::from_parts(parts);
    assert!(ranking.top(60, 50).iter().all(|&(column, score)| (score - ranking.score(60, column)).abs() < 1e-6));
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let observed = scattered((2200, 200), 0.1);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Ranker::new().with_rank(20).fit(&observed).unwrap())
    });
    assert!(one == three);
}

#[test]
fn bad_ranks_and_no_entries_are_errors() {
    for (rank, shape) in [(0, (10, 10)), (11, (10, 20)), (257, (300, 300))] {
        assert!(Ranker::new().with_rank(rank).fit(&scattered(shape, 0.2)).unwrap_err().to_string().contains("rank"));
    }
    assert!(Ranker::new().fit(&scattered((5, 5), 0.0)).is_err());
}
