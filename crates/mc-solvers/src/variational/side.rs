//! The posterior of all rows, or of all columns, and its update.

use super::Marginals;
use super::lines::Lines;
use super::pattern::Pattern;
use mc_linalg::internal::{dense, invert_packed, packed_len};
use mc_linalg::{Block, Mat, Result};

const fn at(row: usize, column: usize) -> usize {
    packed_len(row) + column
}

fn packed(matrix: &Mat<f64>) -> Vec<f64> {
    (0..matrix.nrows()).flat_map(|a| (0..=a).map(move |b| matrix[(a, b)])).collect()
}

/// Each one's coordinates are its factors and then its bias. To the other side it is the *features* `(factors, 1)`
/// and an *offset*, the bias.
pub(super) struct Side {
    means: Block,
    /// The expected outer product of each one's features, packed.
    moments: Block,
    /// The expected product of each one's features with its offset, and the expected square of that offset.
    offset_moments: Block,
    offset_squares: Vec<f64>,
    /// The number of each one's entries, and the sum of their values.
    totals: Vec<(f64, f64)>,
    mean_covariance: Mat<f64>,
    pattern: Pattern,
    prior_means: Block,
    prior_precision: Mat<f64>,
    biases: bool,
}

impl Side {
    /// Starts as certain of the factors `warm` and `fresh`. The prior suits the `noise` that the warm ones leave.
    pub(super) fn new(
        lines: Lines<'_>,
        [warm, fresh]: [&Block; 2],
        (noise, spread): (f64, f64),
        biases: bool,
        seed: u64,
    ) -> Result<Self> {
        let (count, rank) = (warm.rows(), warm.width() + fresh.width());
        let variance = |index: usize| match index {
            _ if index < warm.width() => {
                warm.view().col(index).iter().map(|value| value * value).sum::<f64>() / count as f64
            }
            _ if index < rank => noise / (rank as f64).sqrt(),
            _ => noise * spread / 4.0,
        };
        let mut side = Self::at(lines, warm.beside(fresh).beside(&Block::zeros(count, 1)), biases, seed)?;
        (0..=rank).for_each(|index| side.prior_precision[(index, index)] = variance(index).recip());
        side.covariances_to_moments();
        Ok(side)
    }

    /// Starts from an `earlier` posterior, of data that is `unit` times the solver's.
    pub(super) fn resumed(lines: Lines<'_>, earlier: &Marginals, unit: f64, biases: bool, seed: u64) -> Result<Self> {
        let (count, rank) = (earlier.factors.rows(), earlier.factors.width());
        let scales: Vec<f64> = (0..=rank).map(|index| if index < rank { unit.sqrt() } else { unit }.recip()).collect();
        let means = earlier.factors.beside(&Block::from_fn(count, 1, |index, _| earlier.biases[index]));
        let mut side = Self::at(lines, means.scaled(&scales), biases, seed)?;
        side.mean_covariance =
            Mat::from_fn(rank + 1, rank + 1, |a, b| earlier.covariance[(a, b)] * scales[a] * scales[b]);
        if !biases {
            side.mean_covariance[(rank, rank)] = 1.0;
        }
        side.learn_prior()?;

        // Each one's own covariance was not kept. It is about the average, scaled by how few entries it has.
        let weights: Vec<f64> = side.totals.iter().map(|(entries, _)| (entries + rank as f64 + 1.0).recip()).collect();
        let (typical, average) = (weights.iter().sum::<f64>() / count as f64, packed(&side.mean_covariance));
        side.moments.update_rows(average.len() / 8, |index, row| {
            let share = (weights[index] / typical).min(1.5);
            row.iter_mut().zip(&average).for_each(|(own, average)| *own = share * average);
        });
        side.covariances_to_moments();
        Ok(side)
    }

    fn at(lines: Lines<'_>, means: Block, biases: bool, seed: u64) -> Result<Self> {
        let (count, size) = (means.rows(), means.width());
        let sums = lines.weighted_sums(&Block::from_fn(lines.shape().1, 1, |_, _| 1.0));
        Ok(Self {
            means,
            moments: Block::zeros(count, packed_len(size)),
            offset_moments: Block::zeros(count, size),
            offset_squares: vec![0.0; count],
            totals: (0..count).map(|line| (lines.count(line) as f64, sums.row(line)[0])).collect(),
            mean_covariance: Mat::zeros(size, size),
            pattern: Pattern::of(lines, seed)?,
            prior_means: Block::zeros(count, size),
            prior_precision: Mat::zeros(size, size),
            biases,
        })
    }

    pub(super) fn rank(&self) -> usize {
        self.means.width() - 1
    }

    /// What the other side's bias is multiplied by.
    fn one(&self) -> f64 {
        f64::from(self.biases)
    }

    fn features(&self) -> Block {
        let (mut features, one, rank) = (self.means.clone(), self.one(), self.rank());
        features.update_rows(1, |_, row| row[rank] = one);
        features
    }

    /// With [`as_right`](Self::as_right) of the other side, the factors of the estimate.
    pub(super) fn as_left(&self) -> Block {
        self.means.beside(&Block::from_fn(self.means.rows(), 1, |_, _| self.one()))
    }

    pub(super) fn as_right(&self) -> Block {
        self.features().beside(&self.means.columns(self.rank()..self.rank() + 1))
    }

    /// Solves for this side given the `other`, and learns its prior. Returns what that changes the sum of the
    /// entries' squares by, to give the expected squared error.
    pub(super) fn update(&mut self, lines: Lines<'_>, other: &Self, precision: f64) -> Result<f64> {
        let (size, count) = (self.rank() + 1, self.means.rows());
        let mut targets = lines.weighted_sums(&other.features());
        lines.add_sums(-1.0, &other.offset_moments, &mut targets);

        // The posterior's precision is the prior's plus what the entries add.
        let prior = packed(&self.prior_precision);
        self.moments.update_rows(prior.len() / 8, |_, row| row.copy_from_slice(&prior));
        lines.add_sums(precision, &other.moments, &mut self.moments);
        self.means = self.prior_means.times(self.prior_precision.as_ref());
        self.means.blend(1.0, precision, &targets);
        invert_packed(&mut self.moments, &mut self.means);

        let sums = Block::from_fn(count, 1, |_, _| 1.0 / count as f64).inner(&self.moments);
        self.mean_covariance = Mat::from_fn(size, size, |a, b| sums[(0, at(a.max(b), a.min(b)))]);

        let error = self.change_in_error(other, &targets, precision);
        self.learn_prior()?;
        self.covariances_to_moments();
        Ok(error)
    }

    /// The normal equations stand in for each row's Gram matrix, which has been overwritten.
    fn change_in_error(&self, other: &Self, targets: &Block, precision: f64) -> f64 {
        let (rank, count) = (self.rank(), self.means.rows() as f64);
        let of_offset = |(line, (entries, sum)): (usize, &(f64, f64))| {
            entries * other.offset_squares[line] - 2.0 * sum * other.means.row(line)[rank]
        };
        let of_offsets: f64 = other.totals.iter().enumerate().map(of_offset).sum();
        let mut towards_prior = self.prior_means.clone();
        towards_prior.blend(1.0, -1.0, &self.means);
        let unresolved = dense::product(self.prior_precision.as_ref(), self.mean_covariance.as_ref())
            .diagonal()
            .column_vector()
            .sum();
        let resolved = count * (rank as f64 + 1.0 - unresolved);
        of_offsets - self.means.dot(targets)
            + (resolved + self.means.times(self.prior_precision.as_ref()).dot(&towards_prior)) / precision
    }

    fn learn_prior(&mut self) -> Result<()> {
        self.prior_means = self.pattern.explain(&self.means);
        let mut scatter = self.means.clone();
        scatter.blend(1.0, -1.0, &self.prior_means);
        let mut covariance = scatter.inner(&scatter) * (1.0 / scatter.rows() as f64) + &self.mean_covariance;
        (0..covariance.nrows()).for_each(|index| covariance[(index, index)] *= 1.0 + 1e-10);
        self.prior_precision = dense::invert_positive(covariance.as_ref())?;
        Ok(())
    }

    /// Turns `moments` from each one's covariance into what the other side needs, in place.
    fn covariances_to_moments(&mut self) {
        let (rank, one, means) = (self.rank(), self.one(), &self.means);
        let (covariances, bias_row) = (&self.moments, at(rank, 0));
        self.offset_squares = (0..means.rows())
            .map(|index| one * (covariances.row(index)[at(rank, rank)] + means.row(index)[rank].powi(2)))
            .collect();
        self.offset_moments.update_rows(rank, |index, row| {
            let (mean, with_bias) = (means.row(index), &covariances.row(index)[bias_row..]);
            row.iter_mut()
                .zip(mean)
                .zip(with_bias)
                .for_each(|((moment, factor), covariance)| *moment = one * (covariance + factor * mean[rank]));
            row[rank] = one * mean[rank];
        });
        self.moments.update_rows(bias_row / 2, |index, row| {
            let mean = means.row(index);
            for a in 0..rank {
                row[at(a, 0)..=at(a, a)].iter_mut().zip(mean).for_each(|(moment, other)| *moment += mean[a] * other);
                row[bias_row + a] = one * mean[a];
            }
            row[bias_row + rank] = one;
        });
    }

    /// The posterior, for data that is `unit` times the solver's.
    pub(super) fn marginals(&self, unit: f64) -> Marginals {
        let (rank, scale) =
            (self.rank(), |index: usize| if index < self.rank() { unit.sqrt() } else { unit * self.one() });
        Marginals {
            factors: self.means.columns(0..rank).scaled(&vec![scale(0); rank]),
            biases: self.means.view().col(rank).iter().map(|bias| bias * scale(rank)).collect(),
            covariance: Mat::from_fn(rank + 1, rank + 1, |a, b| self.mean_covariance[(a, b)] * scale(a) * scale(b)),
        }
    }
}
