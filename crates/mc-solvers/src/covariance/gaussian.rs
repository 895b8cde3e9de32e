//! A Gaussian over a table's columns, and what it makes of a row with gaps.

use crate::parts::column_moments;
use mc_linalg::internal::{check, dense, invert_packed, packed_len};
use mc_linalg::{Block, Mat, Observed, Result};
use rayon::prelude::*;

/// Rows whose matrices are inverted together, and the most tasks, which each sum a matrix of their own.
const GROUP: usize = 16;
const MOST_TASKS: usize = 16;

/// A Gaussian over the columns of a table. It is kept in units of each column's own spread.
#[derive(Debug, Clone)]
pub struct Gaussian {
    centres: Vec<f64>,
    spreads: Vec<f64>,
    /// The caller's numbers are this many times the centres and spreads.
    unit: f64,
    mean: Vec<f64>,
    covariance: Mat<f64>,
}

/// Each cell's distribution, given the entries of its row.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Conditional {
    /// The entries, and the means of the gaps.
    pub means: Block,
    /// The standard deviations, which are 0 at the entries.
    pub deviations: Block,
}

/// What one task found of its rows' gaps.
struct Findings {
    /// Each gap's cell, mean and variance.
    gaps: Vec<(usize, usize, f64, f64)>,
    /// The sum of their covariances, in its lower triangle.
    unknown: Block,
}

impl Gaussian {
    pub(super) fn independent(entries: &Observed, unit: f64) -> Self {
        let columns = entries.shape().1;
        let (centres, spreads) = column_moments(entries);
        Self { centres, spreads, unit, mean: vec![0.0; columns], covariance: Mat::identity(columns, columns) }
    }

    /// The mean of each column.
    pub fn mean(&self) -> Vec<f64> {
        (0..self.mean.len())
            .map(|column| (self.centres[column] + self.spreads[column] * self.mean[column]) * self.unit)
            .collect()
    }

    /// The standard deviation of each column's entries.
    pub fn spreads(&self) -> Vec<f64> {
        self.spreads.iter().map(|spread| spread * self.unit).collect()
    }

    /// The covariance of the columns, once each has been divided by its [spread](Self::spreads).
    pub fn standard_covariance(&self) -> &Mat<f64> {
        &self.covariance
    }

    /// The distribution of each gap in `rows`, which may be other rows than it was learned from.
    pub fn condition(&self, rows: &Observed) -> Result<Conditional> {
        check::equal("the number of columns", rows.shape().1, self.mean.len())?;
        let (filled, findings) = self.fill(rows, self.unit)?;
        let mut deviations = Block::zeros(filled.rows(), filled.width());
        findings
            .iter()
            .flat_map(|found| &found.gaps)
            .for_each(|&(row, column, _, variance)| deviations.row_mut(row)[column] = variance.sqrt());
        let mut means = self.restored(filled, self.unit);
        rows.iter().for_each(|(row, column, value)| means.row_mut(row)[column] = value);
        Ok(Conditional { means, deviations: deviations.scaled(&self.spreads()) })
    }

    fn standard(&self, column: usize, value: f64) -> f64 {
        if self.spreads[column] == 0.0 { 0.0 } else { (value - self.centres[column]) / self.spreads[column] }
    }

    pub(super) fn standardised(&self, mut table: Block) -> Block {
        table.update_rows(self.mean.len(), |_, row| {
            row.iter_mut().enumerate().for_each(|(column, value)| *value = self.standard(column, *value))
        });
        table
    }

    pub(super) fn restored(&self, mut table: Block, unit: f64) -> Block {
        let restore =
            |(column, value): (usize, &mut f64)| *value = (self.centres[column] + self.spreads[column] * *value) * unit;
        table.update_rows(self.mean.len(), |_, row| row.iter_mut().enumerate().for_each(restore));
        table
    }

    /// The E step: the standardised table with its gaps filled, and the sum of the fills' covariances.
    pub(super) fn expectations(&self, entries: &Observed) -> Result<(Block, Mat<f64>)> {
        let (filled, findings) = self.fill(entries, 1.0)?;
        let total = |a: usize, b: usize| findings.iter().map(|found| found.unknown.row(a.max(b))[a.min(b)]).sum();
        Ok((filled, Mat::from_fn(self.mean.len(), self.mean.len(), total)))
    }

    /// The M step.
    pub(super) fn refit(&mut self, filled: &Block, unknown: Mat<f64>, shrinkage: f64) {
        let (count, size) = (filled.rows() as f64, filled.width());
        let (sums, squares) = (Block::from_fn(filled.rows(), 1, |_, _| 1.0).inner(filled), filled.inner(filled));
        self.mean = (0..size).map(|column| sums[(0, column)] / count).collect();
        let scatter = |a: usize, b: usize| squares[(a, b)] - count * self.mean[a] * self.mean[b] + unknown[(a, b)];
        self.covariance = Mat::from_fn(size, size, |a, b| {
            (scatter(a, b) + f64::from(a == b) * (shrinkage + 1e-11 * count)) / (count + shrinkage)
        });
    }

    /// A row's gaps have the precision matrix's block at those columns for their precision, which is a smaller
    /// system than that of its entries when most of the row is known.
    fn fill(&self, entries: &Observed, unit: f64) -> Result<(Block, Vec<Findings>)> {
        let (rows, columns) = entries.shape();
        let precision = Block::from_mat(dense::invert_positive(self.covariance.as_ref())?.as_ref());
        let mut filled = Block::zeros(rows, columns);
        filled.update_rows(columns, |index, row| {
            entries.row(index).for_each(|(at, value)| row[at] = self.standard(at, value / unit) - self.mean[at])
        });
        let pull = filled.times(precision.view());

        let mut order: Vec<usize> = (0..rows).filter(|&row| entries.row_range(row).len() < columns).collect();
        order.sort_by_key(|&row| entries.row_range(row).len());
        let groups: Vec<&[usize]> = order.chunks(GROUP).collect();
        let tasks = (groups.len() / 4).clamp(1, MOST_TASKS);
        let task = |first: usize| {
            let mut found = Findings { gaps: Vec::new(), unknown: Block::zeros(columns, columns) };
            groups.iter().skip(first).step_by(tasks).for_each(|group| found.add(group, entries, &precision, &pull));
            found
        };
        let findings: Vec<Findings> = (0..tasks).into_par_iter().map(task).collect();
        findings
            .iter()
            .flat_map(|found| &found.gaps)
            .for_each(|&(row, column, mean, _)| filled.row_mut(row)[column] = mean);
        filled.update_rows(columns, |_, row| row.iter_mut().zip(&self.mean).for_each(|(value, mean)| *value += mean));
        Ok((filled, findings))
    }
}

impl Findings {
    /// The first row of the `group` has the most gaps. The others' matrices are padded with the identity.
    fn add(&mut self, group: &[usize], entries: &Observed, precision: &Block, pull: &Block) {
        let columns = precision.rows();
        let mut lists = vec![0; group.len() * (columns + 1)];
        let lists = lists.chunks_mut(columns + 1).zip(group);
        let gaps: Vec<&[usize]> = lists.map(|(list, &row)| list_gaps(entries, row, list)).collect();
        let (size, start) = (gaps[0].len(), packed_len);
        let (mut packed, mut means) = (Block::zeros(group.len(), start(size)), Block::zeros(group.len(), size));
        for (member, (gaps, &row)) in gaps.iter().zip(group).enumerate() {
            let matrix = packed.row_mut(member);
            (gaps.len()..size).for_each(|a| matrix[start(a) + a] = 1.0);
            for (a, &column) in gaps.iter().enumerate() {
                let source = precision.row(column);
                matrix[start(a)..].iter_mut().zip(&gaps[..=a]).for_each(|(entry, &other)| *entry = source[other]);
                means.row_mut(member)[a] = -pull.row(row)[column];
            }
        }

        invert_packed(&mut packed, &mut means);
        for (member, (gaps, &row)) in gaps.iter().zip(group).enumerate() {
            let matrix = packed.row(member);
            for (a, &column) in gaps.iter().enumerate() {
                let sums = self.unknown.row_mut(column);
                matrix[start(a)..].iter().zip(&gaps[..=a]).for_each(|(entry, &other)| sums[other] += entry);
                self.gaps.push((row, column, means.row(member)[a], matrix[start(a) + a]));
            }
        }
    }
}

/// The columns in which a row has no entry. `list` has a place for each column and one more, and holds zeros.
fn list_gaps<'a>(entries: &Observed, row: usize, list: &'a mut [usize]) -> &'a [usize] {
    for &column in &entries.columns()[entries.row_range(row)] {
        list[column as usize + 1] = 1;
    }
    // Each column is written, and kept only if it is a gap. A branch on that would be missed at every one.
    let mut count = 0;
    for column in 0..list.len() - 1 {
        list[count] = column;
        count += 1 - list[column + 1];
    }
    &list[..count]
}
