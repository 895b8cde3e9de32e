//! Robust PCA on every shape and scale, against the columns' medians.

use mc_linalg::Random;
use mc_model::{Observed, separate};

/// A pattern of unit spread about a level, with noise and outliers, all times a size for each row and column.
#[derive(Debug, Clone, Copy)]
struct Recipe {
    shape: (usize, usize),
    rank: usize,
    level: f64,
    noise: f64,
    /// The share of the cells that are outliers, rounded up, and the least size of one.
    outliers: (f64, f64),
    /// The powers of ten that the rows' sizes span, and the columns'.
    decades: (f64, f64),
    gaps: f64,
    unit: f64,
    seed: u64,
}

const PLAIN: Recipe = Recipe {
    shape: (40, 3),
    rank: 1,
    level: 10.0,
    noise: 0.05,
    outliers: (0.01, 20.0),
    decades: (0.0, 0.0),
    gaps: 0.0,
    unit: 1.0,
    seed: 1,
};

/// Errors against the truth, as norms over every cell.
#[derive(Debug)]
struct Errors {
    ours: f64,
    medians: f64,
    /// That of the data, had it no outliers and no gaps.
    noise: f64,
}

impl Recipe {
    /// The truth and the noise row by row, and the data.
    fn make(self) -> (Vec<f64>, Vec<f64>, Observed) {
        let ((rows, columns), random) = (self.shape, &mut Random::new(self.seed, "separate"));
        let mut lines = |count: usize, decades: f64| -> Vec<(f64, Vec<f64>)> {
            let line = |_| {
                let size = 10f64.powf(decades * (random.uniform() - 0.5));
                (size, (0..self.rank).map(|_| random.normal()).collect())
            };
            (0..count).map(line).collect()
        };
        let (by_row, by_column) = (lines(rows, self.decades.0), lines(columns, self.decades.1));
        let count = (self.outliers.0 * (rows * columns) as f64).ceil() as usize;
        let outliers: Vec<usize> = (0..count).map(|_| random.below((rows * columns) as u64) as usize).collect();

        let (mut truth, mut noise, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        for (row, (row_size, left)) in by_row.iter().enumerate() {
            for (column, (column_size, right)) in by_column.iter().enumerate() {
                let size = row_size * column_size;
                let product: f64 = left.iter().zip(right).map(|(a, b)| a * b).sum();
                let cell = truth.len();
                truth.push(size * (self.level + product / (self.rank.max(1) as f64).sqrt()));
                noise.push(size * self.noise * random.normal());
                let mut value = truth[cell] + noise[cell];
                if outliers.contains(&cell) {
                    value += size * self.outliers.1 * (1.0 + random.uniform()) * random.normal().signum();
                }
                // No row or column is left empty.
                if random.uniform() >= self.gaps || row == column % rows || column == row % columns {
                    entries.push((row, column, value * self.unit));
                }
            }
        }
        (truth, noise, Observed::from_triplets(self.shape, entries).unwrap())
    }

    fn errors(self) -> Errors {
        let (truth, noise, observed) = self.make();
        let (parts, by_column, columns) = (separate(&observed).unwrap(), observed.transposed(), self.shape.1);
        let median = |column: usize| {
            let mut values: Vec<f64> = by_column.row(column).map(|(_, value)| value).collect();
            values.sort_by(f64::total_cmp);
            values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
        };
        let medians: Vec<f64> = (0..columns).map(median).collect();
        let error = |estimate: &dyn Fn(usize, usize) -> f64| {
            let miss = |cell: usize| estimate(cell / columns, cell % columns) / self.unit - truth[cell];
            (0..truth.len()).map(|cell| miss(cell).powi(2)).sum::<f64>().sqrt()
        };
        Errors {
            ours: error(&|row, column| parts.low_rank(row, column).unwrap()),
            medians: error(&|_, column| medians[column]),
            noise: noise.iter().map(|error| error * error).sum::<f64>().sqrt(),
        }
    }
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len() as u64) as usize]
}

fn any_recipe(seed: u64) -> Recipe {
    let (random, sides) = (&mut Random::new(seed, "recipe"), [2, 3, 4, 5, 8, 12, 20, 60]);
    let shape = (pick(random, &sides), pick(random, &sides));
    Recipe {
        shape,
        rank: pick(random, &[1, 2, 3]).min(shape.0.min(shape.1) / 2),
        level: pick(random, &[3.0, -10.0, 1e3, 1e8]),
        noise: pick(random, &[0.01, 0.1, 0.3]),
        outliers: (pick(random, &[0.0, 0.01, 0.03]), pick(random, &[5.0, 20.0, 1e3])),
        decades: (pick(random, &[0.0, 0.0, 2.0, 4.0]), pick(random, &[0.0, 0.0, 1.0, 6.0])),
        gaps: pick(random, &[0.0, 0.0, 0.2]),
        unit: pick(random, &[1.0, 1e-100, 1e100]),
        seed,
    }
}

#[test]
fn it_is_never_much_worse_than_the_medians() {
    let (mut tiny, mut tiny_and_worse) = (0, 0);
    for recipe in (0..1000).map(any_recipe) {
        // The medians of a few values can be nearer the truth than the noise allows, by luck.
        let errors = recipe.errors();
        let bound = 2.0 * errors.medians + errors.noise;
        if recipe.shape.0 * recipe.shape.1 > 32 {
            assert!(errors.ours <= bound, "{recipe:?}: {errors:?}");
        } else {
            // In so few cells, an outlier and a pattern can look just alike.
            assert!(errors.ours <= 5.0 * bound, "{recipe:?}: {errors:?}");
            tiny += 1;
            tiny_and_worse += usize::from(errors.ours > bound);
        }
    }
    assert!(50 * tiny_and_worse <= tiny, "{tiny_and_worse} of {tiny}");
}

/// The median over some seeds of our error over that of the columns' medians.
fn usual_ratio(recipe: Recipe) -> f64 {
    let errors = (0..9).map(|seed| Recipe { seed, ..recipe }.errors());
    let mut ratios: Vec<f64> = errors.map(|errors| errors.ours / errors.medians).collect();
    ratios.sort_by(f64::total_cmp);
    ratios[4]
}

#[test]
fn a_thin_table_gives_its_pattern_at_any_level() {
    for shape in [(40, 3), (400, 3), (40, 5), (5, 40), (4, 400)] {
        for level in [0.0, 10.0, 1e4] {
            let ratio = usual_ratio(Recipe { shape, level, ..PLAIN });
            assert!(ratio < 0.35, "{shape:?} at {level}: {ratio}");
        }
    }
}

#[test]
fn a_level_that_takes_most_of_the_digits_does_not_hide_the_pattern() {
    let ratio = usual_ratio(Recipe { shape: (60, 12), level: 1e12, ..PLAIN });
    assert!(ratio < 0.1, "{ratio}");
}

#[test]
fn unrelated_columns_give_their_levels_and_not_their_noise() {
    for shape in [(500, 1), (500, 2), (500, 5), (500, 20), (2000, 80)] {
        let ratio = usual_ratio(Recipe { shape, rank: 0, ..PLAIN });
        assert!(ratio < 1.1, "{shape:?}: {ratio}");
    }
}

#[test]
fn rows_and_columns_of_very_different_sizes_are_fitted() {
    for shape in [(60, 3), (60, 20), (5, 60)] {
        for decades in [(3.0, 0.0), (3.0, 6.0)] {
            let ratio = usual_ratio(Recipe { shape, decades, ..PLAIN });
            assert!(ratio < 0.25, "{shape:?}, {decades:?}: {ratio}");
        }
    }
}

#[test]
fn a_huge_row_is_pattern_if_it_follows_the_rest_and_outliers_if_not() {
    let (truth, _, observed) = Recipe { shape: (50, 12), outliers: (0.0, 0.0), ..PLAIN }.make();
    let random = &mut Random::new(1, "corrupt row");
    let changed = observed.map(|row, _, value| match row {
        0 => 1e3 * value,
        1 => 1e4 * random.normal(),
        _ => value,
    });
    let parts = separate(&changed.unwrap()).unwrap();
    assert_eq!((parts.sparse.row(0).len(), parts.sparse.row(1).len(), parts.sparse.len()), (0, 12, 12));
    for (column, value) in truth[..12].iter().enumerate() {
        assert!((parts.low_rank(0, column).unwrap() / 1e3 - value).abs() < 0.15);
        assert!((parts.low_rank(1, column).unwrap() - PLAIN.level).abs() < 2.0);
    }
}

#[test]
fn gross_outliers_among_rows_of_very_different_sizes_are_not_followed() {
    for (shape, share) in [((5, 200), 0.05), ((200, 3), 0.05), ((200, 2), 0.02)] {
        for seed in 0..20 {
            let errors =
                Recipe { shape, level: 3.0, outliers: (share, 1e3), decades: (4.0, 0.0), seed, ..PLAIN }.errors();
            assert!(errors.ours <= 2.0 * errors.medians, "{shape:?}, {seed}: {errors:?}");
        }
    }
}

#[test]
fn a_lone_outlier_among_constant_columns_is_found() {
    let cells = (0..15).map(|cell| (cell / 3, cell % 3, if cell == 7 { 90.0 } else { (5 + cell % 3) as f64 }));
    let parts = separate(&Observed::from_triplets((5, 3), cells).unwrap()).unwrap();
    assert_eq!((parts.rank(), parts.sparse.len()), (1, 1));
    assert!((parts.low_rank(2, 1).unwrap() - 6.0).abs() < 1e-6);
}
