//! The fillers of tables whose rows are steps in time.

use mc_linalg::internal::dense::invert_positive;
use mc_linalg::{Block, Mat, Random};
use mc_solvers::series::{Autoregression, Smoothed, interpolate, is_ordered};
use std::f64::consts::TAU;

fn random(seed: u64) -> Random {
    Random::new(seed, "test")
}

/// Columns of variance 1 that keep a share `memory` of their last value, and any two of which have this `correlation`.
fn autoregressive(rows: usize, width: usize, memory: f64, correlation: f64, seed: u64) -> Block {
    let random = &mut random(seed);
    let mut table = Block::zeros(rows, width);
    for row in 0..rows {
        let common = correlation.sqrt() * random.normal();
        for column in 0..width {
            let shock = common + (1.0 - correlation).sqrt() * random.normal();
            table.row_mut(row)[column] = match row {
                0 => shock,
                _ => memory * table.row(row - 1)[column] + (1.0 - memory * memory).sqrt() * shock,
            };
        }
    }
    table
}

fn hide(truth: &Block, mut is_hidden: impl FnMut(usize, usize) -> bool) -> Block {
    let cell = |row, column| if is_hidden(row, column) { f64::NAN } else { truth.row(row)[column] };
    Block::from_fn(truth.rows(), truth.width(), cell)
}

fn hide_share(truth: &Block, share: f64) -> Block {
    let random = &mut random(99);
    hide(truth, |_, _| random.uniform() < share)
}

/// Runs of 20 rows at a different place in each column, and every 17th row.
fn hide_runs_and_rows(truth: &Block) -> Block {
    hide(truth, |row, column| (row + 37 * column) % 130 < 20 || row % 17 == 5)
}

fn cells(table: &Block) -> impl Iterator<Item = (usize, usize)> {
    (0..table.rows()).flat_map(|row| (0..table.width()).map(move |column| (row, column)))
}

fn mean_over_gaps(table: &Block, term: impl Fn(usize, usize) -> f64) -> f64 {
    let gaps: Vec<_> = cells(table).filter(|&(row, column)| table.row(row)[column].is_nan()).collect();
    gaps.iter().map(|&(row, column)| term(row, column)).sum::<f64>() / gaps.len() as f64
}

fn error(table: &Block, fills: &Block, truth: &Block) -> f64 {
    mean_over_gaps(table, |row, column| (fills.row(row)[column] - truth.row(row)[column]).powi(2)).sqrt()
}

/// The share of the gaps that lie in their 90% intervals.
fn coverage(table: &Block, smoothed: &Smoothed, truth: &Block) -> f64 {
    mean_over_gaps(table, |row, column| {
        let miss = smoothed.means.row(row)[column] - truth.row(row)[column];
        f64::from(miss.abs() < 1.645 * smoothed.variances.row(row)[column].sqrt())
    })
}

fn learn(table: &Block) -> Autoregression {
    Autoregression::learn(table, &mut random(0)).unwrap()
}

fn smooth(table: &Block) -> Smoothed {
    learn(table).smooth(table, &mut random(1)).unwrap()
}

#[test]
fn shuffled_tables_are_not_ordered() {
    let random = &mut random(0);
    let mut alarms = 0;
    for (rows, width, tables) in [(20, 1, 300), (20, 6, 300), (300, 5, 300), (40, 2000, 10)] {
        for table in 0..tables {
            let shared: Vec<f64> = (0..rows).map(|_| random.normal()).collect();
            let cell = |row: usize, _| match table % 4 {
                _ if random.uniform() < 0.2 => f64::NAN,
                0 => random.normal(),
                1 => (3.0 * random.normal()).exp(),
                2 => f64::from(random.uniform() < 0.03),
                _ => shared[row],
            };
            alarms += usize::from(is_ordered(&Block::from_fn(rows, width, cell)));
        }
    }
    assert!(alarms <= 9, "{alarms} of 910");
}

#[test]
fn a_series_is_ordered_at_any_scale_with_half_of_it_missing() {
    for scale in [1e-300, 1.0, 1e300] {
        let truth = autoregressive(300, 2, 0.7, 0.0, 0).scaled(&[scale; 2]);
        assert!(is_ordered(&hide_share(&truth, 0.5)));
        assert!(is_ordered(&hide(&truth, |row, _| row % 2 == 0)));
    }
}

#[test]
fn twenty_smooth_rows_are_ordered() {
    assert!(is_ordered(&Block::from_fn(20, 1, |row, _| (row as f64 / 3.0).sin())));
}

#[test]
fn one_periodic_column_among_noise_is_ordered() {
    let random = &mut random(0);
    let pattern: Vec<f64> = (0..52).map(|_| random.normal()).collect();
    let cell = |row: usize, column| 0.5 * random.normal() + if column == 7 { pattern[row % 52] } else { 0.0 };
    assert!(is_ordered(&hide_share(&Block::from_fn(400, 30, cell), 0.2)));
}

#[test]
fn a_long_series_is_found_in_the_few_rows_that_have_it() {
    let truth = autoregressive(30_000, 1, 0.9, 0.0, 0);
    let table = hide(&truth, |row, _| !(11_000..11_500).contains(&row) || row % 5 == 0);
    assert!(is_ordered(&table));
    assert!(learn(&table).smooth(&table, &mut random(1)).unwrap().variances.row(11_250)[0] < 0.2);
}

#[test]
fn interpolation_is_straight_between_known_cells_and_level_beyond() {
    let column = [f64::NAN, 1.0, f64::NAN, f64::NAN, f64::NAN, 5.0, f64::NAN];
    let means = interpolate(&Block::from_fn(7, 1, |row, _| column[row])).means;
    assert_eq!(means, Block::from_fn(7, 1, |row, _| [1.0, 1.0, 2.0, 3.0, 4.0, 5.0, 5.0][row]));
}

#[test]
fn interpolation_gives_a_random_walk_the_variances_of_a_brownian_bridge() {
    let (random, mut level) = (&mut random(0), 0.0);
    let walk = Block::from_fn(5000, 1, |_, _| {
        level += random.normal();
        level
    });
    let variances = interpolate(&hide(&walk, |row, _| (101..120).contains(&row))).variances;
    for step in 1..20 {
        let bridge = (step * (20 - step)) as f64 / 20.0;
        assert!((variances.row(100 + step)[0] / bridge - 1.0).abs() < 0.2);
    }
}

#[test]
fn smoothing_agrees_with_the_dense_conditional_of_the_true_process() {
    let (rows, width, memory, correlation) = (120, 3, 0.9_f64, 0.6);
    let truth = autoregressive(8000, width, memory, correlation, 0);
    let table = hide_runs_and_rows(&Block::from_fn(rows, width, |row, column| truth.row(row)[column]));
    let smoothed = learn(&hide_share(&truth, 0.2)).smooth(&table, &mut random(1)).unwrap();

    let covariance = |one: (usize, usize), other: (usize, usize)| {
        memory.powi(one.0.abs_diff(other.0) as i32) * if one.1 == other.1 { 1.0 } else { correlation }
    };
    let (gaps, known): (Vec<_>, Vec<_>) = cells(&table).partition(|&(row, column)| table.row(row)[column].is_nan());
    let among_known = Mat::from_fn(known.len(), known.len(), |one, other| covariance(known[one], known[other]));
    let across = Mat::from_fn(gaps.len(), known.len(), |gap, cell| covariance(gaps[gap], known[cell]));
    let slopes = &across * invert_positive(among_known.as_ref()).unwrap();
    let means = &slopes * Mat::from_fn(known.len(), 1, |cell, _| table.row(known[cell].0)[known[cell].1]);
    let explained = &slopes * across.transpose();
    for (gap, &(row, column)) in gaps.iter().enumerate() {
        let variance = 1.0 - explained[(gap, gap)];
        assert!((smoothed.means.row(row)[column] - means[(gap, 0)]).abs() < 0.3 * variance.sqrt());
        assert!((0.5..1.5).contains(&(smoothed.variances.row(row)[column] / variance)));
    }
}

#[test]
fn a_forecast_of_one_step_has_the_variance_of_an_innovation() {
    let truth = autoregressive(6000, 1, 0.8, 0.0, 0);
    let table = hide(&truth, |row, _| row % 100 >= 70);
    let variances = smooth(&table).variances;
    let first_steps: f64 = (70..6000).step_by(100).map(|row| variances.row(row)[0]).sum();
    assert!((first_steps / 60.0 / 0.36 - 1.0).abs() < 0.15);
}

#[test]
fn intervals_cover_nine_gaps_in_ten() {
    let truth = autoregressive(10_000, 4, 0.9, 0.5, 0);
    let table = hide_runs_and_rows(&truth);
    for smoothed in [smooth(&table), interpolate(&table)] {
        assert!((coverage(&table, &smoothed, &truth) - 0.9).abs() < 0.03);
    }
}

#[test]
fn a_period_is_carried_across_long_runs() {
    let random = &mut random(0);
    let pattern = Block::gaussian(24, 2, random);
    let truth = Block::from_fn(1500, 2, |row, column| pattern.row(row % 24)[column] + 0.2 * random.normal());
    let table = hide_runs_and_rows(&truth);
    assert!(error(&table, &smooth(&table).means, &truth) < 0.27);
}

#[test]
fn a_column_is_filled_from_one_that_leads_it() {
    let source = autoregressive(2001, 1, 0.0, 0.0, 0);
    let truth = Block::from_fn(2000, 2, |row, column| source.row(row + 1 - column)[0]);
    let table = hide(&truth, |row, column| column == 1 && row % 50 > 40);
    assert!(error(&table, &smooth(&table).means, &truth) < 0.3);
}

#[test]
fn a_wide_table_finds_each_column_its_distant_partner() {
    let (sources, random) = (autoregressive(400, 32, 0.5, 0.0, 0), &mut random(1));
    let truth = Block::from_fn(400, 64, |row, column| sources.row(row)[column % 32] + 0.1 * random.normal());
    let table = hide(&truth, |row, column| (row + column) % 10 == 0);
    assert!(error(&table, &smooth(&table).means, &truth) < 0.3);
}

#[test]
fn white_noise_is_filled_with_its_mean() {
    let table = hide_runs_and_rows(&autoregressive(1000, 5, 0.0, 0.0, 0));
    assert!(error(&table, &smooth(&table).means, &Block::zeros(1000, 5)) < 0.2);
}

#[test]
fn exponential_growth_does_not_explode_in_a_long_gap_at_the_end() {
    let table = Block::from_fn(3000, 1, |row, _| if row < 100 { (row as f64 / 10.0 - 10.0).exp() } else { f64::NAN });
    let means = smooth(&table).means;
    assert!((0..3000).all(|row| means.row(row)[0].abs() < 2.0));
}

#[test]
fn draws_are_as_far_from_the_means_as_the_truth_is() {
    let truth = autoregressive(3000, 3, 0.9, 0.5, 0);
    let table = hide_runs_and_rows(&truth);
    let (means, drawn) = (smooth(&table).means, learn(&table).draw(&table, &mut random(2)).unwrap());
    assert!((error(&table, &drawn, &means) / error(&table, &truth, &means) - 1.0).abs() < 0.12);
}

#[test]
fn draws_from_a_short_series_disagree_about_its_spread() {
    let table = hide(&autoregressive(2020, 1, 0.0, 0.0, 0), |row, _| row >= 20);
    let model = learn(&Block::from_fn(20, 1, |row, _| table.row(row)[0]));
    let spread = |seed| error(&table, &model.draw(&table, &mut random(seed)).unwrap(), &Block::zeros(2020, 1));
    let mut spreads: Vec<f64> = (0..20).map(spread).collect();
    spreads.sort_by(f64::total_cmp);
    // With fixed parameters, the spreads of 2000 values would agree to a few per cent.
    assert!(spreads[17] > 1.25 * spreads[2]);
}

#[test]
fn a_draw_has_no_jump_where_two_windows_meet() {
    let truth = autoregressive(8000, 1, 0.995, 0.0, 0);
    let table = hide(&truth, |row, _| (3800..4200).contains(&row));
    let model = learn(&table);
    for seed in 0..10 {
        let drawn = model.draw(&table, &mut random(seed)).unwrap();
        // An innovation's deviation is 0.1.
        assert!((3800..4201).all(|row| (drawn.row(row)[0] - drawn.row(row - 1)[0]).abs() < 0.5));
    }
}

#[test]
fn refining_on_more_rows_improves_the_fills() {
    let truth = autoregressive(5000, 4, 0.8, 0.7, 0);
    let table = hide_runs_and_rows(&truth);
    let mut model = learn(&Block::from_fn(40, 4, |row, column| table.row(row)[column]));
    let before = error(&table, &model.smooth(&table, &mut random(1)).unwrap().means, &truth);
    model.refine(&table, &mut random(2)).unwrap();
    let after = error(&table, &model.smooth(&table, &mut random(1)).unwrap().means, &truth);
    assert!(after < before && after < 1.03 * error(&table, &smooth(&table).means, &truth));
}

#[test]
fn another_number_of_columns_is_refused() {
    let (mut model, other) = (learn(&Block::identity(5)), Block::identity(4));
    assert!(model.refine(&other, &mut random(0)).is_err());
    assert!(model.smooth(&other, &mut random(0)).is_err());
    assert!(model.draw(&other, &mut random(0)).is_err());
}

#[test]
fn odd_tables_keep_their_known_cells_and_get_finite_fills() {
    let kinds: [fn(usize) -> f64; 9] = [
        |row| (row as f64 * TAU / 7.0).sin(),
        |_| f64::NAN,
        |_| 0.1,
        |row| row as f64,
        |row| f64::from(row == 3),
        |row| if row % 2 == 0 { f64::MAX } else { f64::MIN },
        |row| (row % 3) as f64 * 5e-324,
        |row| if row == 2 { 1.0 } else { f64::NAN },
        |row| 3.0_f64.powi(row as i32),
    ];
    for (rows, width) in [(0, 3), (3, 0), (1, 1), (1, 9), (2, 2), (6, 1), (7, 40), (90, 2), (90, 11)] {
        let tables = (0..kinds.len()).map(|first| {
            let truth = Block::from_fn(rows, width, |row, column| kinds[(first + column / 2) % kinds.len()](row));
            hide_share(&truth, [0.3, 0.0, 0.1][first % 3])
        });
        let tables: Vec<Block> = tables.collect();
        for (index, learned_from) in tables.iter().enumerate() {
            is_ordered(learned_from);
            let mut model = learn(learned_from);
            for table in [learned_from, &tables[(index + 4) % tables.len()]] {
                model.refine(table, &mut random(1)).unwrap();
                let drawn = model.draw(table, &mut random(2)).unwrap();
                for smoothed in [interpolate(table), model.smooth(table, &mut random(3)).unwrap()] {
                    for (row, column) in cells(table) {
                        let [cell, draw, mean, variance] =
                            [table, &drawn, &smoothed.means, &smoothed.variances].map(|block| block.row(row)[column]);
                        assert!(draw.is_finite() && mean.is_finite() && variance.is_finite());
                        assert!(if cell.is_nan() {
                            variance > 0.0
                        } else {
                            (draw, mean, variance) == (cell, cell, 0.0)
                        });
                    }
                }
            }
        }
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    for (rows, width) in [(13_000, 2), (150, 40)] {
        let table = hide_runs_and_rows(&autoregressive(rows, width, 0.9, 0.5, 0));
        let on_threads = |threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let (mut model, random) = (learn(&table), &mut random(1));
                model.refine(&table, random).unwrap();
                (model.smooth(&table, random).unwrap(), model.draw(&table, random).unwrap())
            })
        };
        assert!(on_threads(1) == on_threads(3));
    }
}
