//! Each column's range, mean and spread.

use mc_linalg::Observed;
use mc_linalg::internal::vector;
use std::ops::Range;

/// Each band of rows sums every column, so it must have this many entries for each column to be worth a task.
const ENTRIES_PER_BAND: usize = 16;
/// The pass is bound by memory, and gains little from more bands than this.
const MOST_BANDS: usize = 8;
/// Values of these sizes can be squared and summed without overflow or underflow.
const SAFE_SIZES: Range<f64> = 1e-100..1e100;
/// A column whose range is under this share of its size would lose digits of its spread in sums about zero.
const NARROW_RANGE: f64 = 0.01;
/// If taking some values away leaves this share of a variance, that is rounding error.
const LOST_VARIANCE: f64 = 1e-12;

#[derive(Debug, Clone, Copy)]
pub(crate) struct ColumnStats {
    pub(crate) count: usize,
    pub(crate) least: f64,
    pub(crate) most: f64,
    /// Exactly the value of a constant column, and that of all the entries for an empty one.
    pub(crate) mean: f64,
    pub(crate) deviation: f64,
}

/// A column's extremes, and the sums of its values and their squares about some centre, in some unit.
#[derive(Clone, Copy)]
struct Moments {
    least: f64,
    most: f64,
    sum: f64,
    squares: f64,
}

impl Moments {
    const NONE: Self = Self { least: f64::INFINITY, most: f64::NEG_INFINITY, sum: 0.0, squares: 0.0 };

    /// Of `shifted(column, value)`, in one parallel pass.
    fn of(observed: &Observed, shifted: impl Fn(usize, f64) -> f64 + Sync) -> Vec<Self> {
        let columns = observed.shape().1;
        let of_band = |rows: Range<usize>| {
            let mut all = vec![Self::NONE; columns];
            for row in rows {
                for (column, value) in observed.row(row) {
                    let sum = shifted(column, value);
                    all[column].join(Self { least: value, most: value, sum, squares: sum * sum });
                }
            }
            all
        };
        let band_count = (observed.len() / columns.max(1) / ENTRIES_PER_BAND).min(MOST_BANDS);
        let mut bands = observed.map_bands(band_count, of_band).into_iter();
        let mut all = bands.next().unwrap_or_else(|| vec![Self::NONE; columns]);
        for band in bands {
            for (all, band) in all.iter_mut().zip(band) {
                all.join(band);
            }
        }
        all
    }

    #[inline]
    fn join(&mut self, other: Self) {
        // The values are finite, so a plain comparison does, and is quicker than `min` and `max`.
        self.least = if other.least < self.least { other.least } else { self.least };
        self.most = if other.most > self.most { other.most } else { self.most };
        self.sum += other.sum;
        self.squares += other.squares;
    }

    /// Whether sums about zero keep the spread's digits: no square is out of range, and no offset dwarfs it.
    fn is_plain(&self) -> bool {
        let size = self.most.max(-self.least);
        if self.least >= self.most {
            return size < SAFE_SIZES.end;
        }
        SAFE_SIZES.contains(&size) && self.most - self.least > NARROW_RANGE * size
    }

    /// The middle of the range, and a power of two near its size.
    fn centre_and_unit(&self) -> (f64, f64) {
        (f64::midpoint(self.least, self.most), vector::power_of_two(self.most.max(-self.least)))
    }
}

/// The statistics of each column. It takes one pass, or a second if some column must be summed on its own scale.
pub(crate) fn column_stats(observed: &Observed) -> Vec<ColumnStats> {
    let mut moments = Moments::of(observed, |_, value| value);
    let mut scales = vec![(0.0, 1.0); moments.len()];
    if !moments.iter().all(Moments::is_plain) {
        scales = moments.iter().map(Moments::centre_and_unit).collect();
        moments = Moments::of(observed, |column, value| (value - scales[column].0) / scales[column].1);
    }
    let stats_of = |(column, Moments { least, most, sum, squares }): (usize, Moments)| {
        let count = observed.column_len(column);
        let (centre, unit) = scales[column];
        if least >= most {
            return ColumnStats { count, least, most, mean: if count == 0 { 0.0 } else { least }, deviation: 0.0 };
        }
        let shift = sum / count as f64;
        let deviation = (squares / count as f64 - shift * shift).max(0.0).sqrt() * unit;
        ColumnStats { count, least, most, mean: (centre + shift * unit).clamp(least, most), deviation }
    };
    let mut stats: Vec<ColumnStats> = moments.into_iter().enumerate().map(stats_of).collect();
    let overall = overall_mean(&stats);
    for column in stats.iter_mut().filter(|column| column.count == 0) {
        column.mean = overall;
    }
    stats
}

/// The same `stats` without a few `held` entries, for the work of those alone. The ranges stay as they are.
pub(crate) fn stats_without(stats: &[ColumnStats], held: &Observed) -> Vec<ColumnStats> {
    // The count, the sum and the squares of each column's held values, as standard scores.
    let mut sums = vec![(0, 0.0, 0.0); stats.len()];
    for (&column, &value) in held.columns().iter().zip(held.values()) {
        let (ColumnStats { mean, deviation, .. }, sums) = (stats[column as usize], &mut sums[column as usize]);
        let score = if deviation > 0.0 { value / deviation - mean / deviation } else { 0.0 };
        *sums = (sums.0 + 1, sums.1 + score, sums.2 + score * score);
    }
    let overall = overall_mean(stats);
    let without = |(column, (held, sum, squares)): (&ColumnStats, (usize, f64, f64))| {
        let count = column.count - held;
        if count == 0 {
            return ColumnStats { count, mean: overall, deviation: 0.0, ..*column };
        }
        let shift = -sum / count as f64;
        let variance = (column.count as f64 - squares) / count as f64 - shift * shift;
        let deviation = if variance > LOST_VARIANCE { column.deviation * variance.sqrt() } else { 0.0 };
        ColumnStats { count, mean: column.mean + shift * column.deviation, deviation, ..*column }
    };
    stats.iter().zip(sums).map(without).collect()
}

/// The mean of all the entries. It is summed about one column's mean, so that constant data gives exactly its value.
pub(crate) fn overall_mean(stats: &[ColumnStats]) -> f64 {
    let total: usize = stats.iter().map(|column| column.count).sum();
    let base = stats.iter().find(|column| column.count > 0).map_or(0.0, |column| column.mean);
    base + stats.iter().map(|column| (column.mean - base) * (column.count as f64 / total.max(1) as f64)).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn taking_entries_away_gives_the_stats_of_the_rest() {
        let all = mc_eval::Synthetic::new((40, 30), 2).with_density(0.1).generate(1).unwrap().observed;
        let split = mc_eval::split(&all, 0.3, 1).unwrap();
        for (quick, direct) in stats_without(&column_stats(&all), &split.test).iter().zip(column_stats(&split.train)) {
            assert_eq!(quick.count, direct.count);
            assert!((quick.deviation - direct.deviation).abs() < 1e-9);
            assert!(quick.count == 0 || (quick.mean - direct.mean).abs() < 1e-12);
        }
    }

    /// The numbers 0 to 9, shifted and scaled, have a mean of 4.5 and a variance of 8.25 in those terms.
    #[test]
    fn spreads_keep_their_digits_at_any_offset_and_size() {
        for (offset, scale) in
            [(0.0, 1.0), (50.0, 1.0), (1e9, 1.0), (-1e14, 0.5), (0.0, 1e200), (0.0, 1e-200), (7e300, 0.0)]
        {
            let rows = (0..200_000)
                .map(|row| (row, 0, (offset + (row % 10) as f64) * scale + offset * f64::from(scale == 0.0)));
            let stats = column_stats(&Observed::from_triplets((200_000, 2), rows).unwrap());
            let mean = if scale == 0.0 { offset } else { (offset + 4.5) * scale };
            assert!((stats[0].mean / mean - 1.0).abs() < 1e-12 && stats[1].mean == stats[0].mean, "{stats:?}");
            assert!((stats[0].deviation - 8.25f64.sqrt() * scale).abs() <= 1e-10 * scale, "{stats:?}");
        }
    }
}
