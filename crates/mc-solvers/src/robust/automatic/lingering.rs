//! Seeing behind a thing that covers a pixel for most of a short clip.
//!
//! That pixel's median is the thing, and nothing in its own values says so. The other pixels do: the thing's shade
//! passes through many of them and stays in none, whereas the background's shades stay.

use super::sample;

/// A column is steady if no more than this share of its values are far from its level.
const STRAYS: f64 = 0.1;
/// A shade belongs to a moving thing if the average frame has it in this many times more pixels than it stays in.
const ODDS: f64 = 2.0;

/// Where a column's level is a shade that otherwise only passes, and some of its values are shades that otherwise
/// stay, makes those its level. The `columns` are sorted, and values within `threshold` are the same shade.
pub(super) fn see_behind(columns: &[Vec<f64>], threshold: f64, levels: &mut [f64]) {
    let strays = |column: usize, level: f64| {
        columns[column].iter().copied().filter(move |value| (value - level).abs() > threshold)
    };
    let is_many = |count: usize, column: usize| count as f64 > STRAYS * columns[column].len() as f64;

    let (mut staying, mut passing, mut disputed) = (Vec::new(), Vec::new(), Vec::new());
    for (column, &level) in levels.iter().enumerate().filter(|&(column, _)| !columns[column].is_empty()) {
        if is_many(strays(column, level).count(), column) {
            disputed.push(column);
            passing.extend(strays(column, level));
        } else {
            staying.push(level);
        }
    }
    let (staying, passing) = (Shades::new(staying, threshold), Shades::new(passing, threshold));

    for column in disputed {
        let (level, frames) = (levels[column], columns[column].len() as f64);
        // One more than was seen, so that a rare shade is not condemned on no evidence.
        if passing.count(level) / frames <= ODDS * (staying.count(level) + 1.0) {
            continue;
        }
        let behind: Vec<f64> =
            strays(column, level).filter(|&value| staying.count(value) > passing.count(value)).collect();
        if is_many(behind.len(), column) {
            levels[column] = sample::middle_pair(&behind).0;
        }
    }
}

/// Values, to be counted by shade.
struct Shades {
    sorted: Vec<f64>,
    width: f64,
}

impl Shades {
    fn new(mut values: Vec<f64>, width: f64) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        Self { sorted: values, width }
    }

    /// How many are within the width of `shade`.
    fn count(&self, shade: f64) -> f64 {
        let first = self.sorted.partition_point(|&value| value < shade - self.width);
        let end = self.sorted.partition_point(|&value| value <= shade + self.width);
        (end - first) as f64
    }
}
