//! Alternating least squares in which every cell is a weak zero, and every entry a one.

use mc_linalg::internal::{Equations, Pattern, Singles, dense};
use mc_linalg::{Random, Result};

/// All the cells together pull towards 0 this many times as hard as the entries pull towards 1.
const ZEROS: f64 = 6.0;
/// Conjugate-gradient steps for each row in a sweep. The other side is about to move, so more would be wasted.
const SWEEP_STEPS: usize = 2;
/// The steps that solve a row from nothing.
const SOLVING_STEPS: usize = 8;
/// The spread of the columns' first factors.
const START: f64 = 0.1;

/// The clicks, by row and by column.
#[derive(Debug)]
pub(super) struct Clicks {
    pub(super) by_row: Pattern,
    pub(super) by_column: Pattern,
}

impl Clicks {
    pub(super) fn new(by_row: Pattern) -> Self {
        Self { by_column: by_row.transposed(), by_row }
    }
}

pub(super) fn rows_with_entries(pattern: &Pattern) -> impl Iterator<Item = usize> {
    (0..pattern.shape().0).filter(|&row| !pattern.row(row).is_empty())
}

/// What holds one side's factors back.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Restraint {
    /// The weight of each cell's pull towards 0.
    pub zero_weight: f64,
    /// The ridge on a row without entries.
    pub ridge: f64,
    /// What each entry adds to its row's ridge.
    pub ridge_per_entry: f64,
}

impl Restraint {
    /// That on the rows of `own`, whose columns are the rows of `other`. The `ridge` is in units of the largest
    /// singular value of entries placed at random, and is shared out in proportion to each row's total weight.
    pub(super) fn new(own: &Pattern, other: &Pattern, ridge: f64) -> Self {
        // Empty rows and columns take no part, so that adding some changes nothing.
        let [rows, columns] = [own, other].map(|side| rows_with_entries(side).count() as f64);
        let entries = own.len() as f64;
        let typical = ridge * ((entries / rows).sqrt() + (entries / columns).sqrt());
        Self {
            zero_weight: ZEROS * entries / rows / columns,
            ridge: typical * ZEROS / (1.0 + ZEROS),
            ridge_per_entry: typical * rows / entries / (1.0 + ZEROS),
        }
    }

    /// The equations of the rows, given the other side's factors and the entries that each of those has. The factors
    /// of those with entries must be orthogonal, so that the pull of all the zeros is diagonal.
    pub(super) fn equations(self, others: &Singles, count: impl Fn(usize) -> usize) -> Equations {
        let mut plain = vec![0.0; others.width()];
        let mut weighted = vec![0.0; others.width()];
        let mut entries = 0.0;
        for other in (0..others.rows()).filter(|&other| count(other) > 0) {
            let count = count(other) as f64;
            entries += count;
            for ((plain, weighted), &factor) in plain.iter_mut().zip(&mut weighted).zip(others.row(other)) {
                let square = f64::from(factor * factor);
                *plain += square;
                *weighted += count * square;
            }
        }
        Equations {
            diagonal: plain.iter().map(|square| (self.zero_weight * square + self.ridge) as f32).collect(),
            ridge_per_entry: self.ridge_per_entry as f32,
            squares: weighted.iter().map(|square| (square / f64::max(entries, 1.0)) as f32).collect(),
        }
    }
}

/// The factors that best explain each row of `pattern`, given the columns'.
pub(super) fn solve_rows(equations: &Equations, pattern: &Pattern, columns: &Singles) -> Singles {
    let mut rows = Singles::zeros(pattern.shape().0, columns.width());
    equations.improve(pattern, &mut rows, columns, SOLVING_STEPS);
    rows
}

/// A row of factors for each row and for each column.
#[derive(Debug, Clone)]
pub(super) struct Factors {
    pub(super) rows: Singles,
    pub(super) columns: Singles,
}

impl Factors {
    pub(super) fn start(clicks: &Clicks, rank: usize, random: &mut Random) -> Self {
        let (rows, columns) = clicks.by_row.shape();
        let entry = |column: usize, _| {
            if clicks.by_column.row(column).is_empty() { 0.0 } else { (START * random.normal()) as f32 }
        };
        Self { rows: Singles::zeros(rows, rank), columns: Singles::from_fn(columns, rank, entry) }
    }

    /// Improves the rows and then the columns. Returns how far the columns moved, as a share of their size.
    pub(super) fn sweep(&mut self, clicks: &Clicks, ridge: f64) -> Result<f64> {
        let Self { rows, columns } = self;
        half_sweep((&clicks.by_row, rows), (&clicks.by_column, columns), ridge)?;
        let moved = half_sweep((&clicks.by_column, columns), (&clicks.by_row, rows), ridge)?;
        let size: f64 = (0..columns.rows()).flat_map(|at| columns.row(at)).map(|&it| f64::from(it * it)).sum();
        Ok(if size > 0.0 { (moved / size).sqrt() } else { 0.0 })
    }

    /// Makes the columns' factors orthogonal, and solves each row as a new one would be.
    pub(super) fn finish(self, clicks: &Clicks, restraint: Restraint) -> Result<Self> {
        let Self { rows, mut columns } = self;
        drop(rows);
        let basis = dense::eigenvectors(columns.gram().as_ref())?;
        columns.turn(basis.as_ref());
        let equations = restraint.equations(&columns, |column| clicks.by_column.row(column).len());
        Ok(Self { rows: solve_rows(&equations, &clicks.by_row, &columns), columns })
    }
}

/// Turns both sides until the other's factors are orthogonal, which changes no product, and then improves `own`.
fn half_sweep(
    (by_own, own): (&Pattern, &mut Singles),
    (by_other, other): (&Pattern, &mut Singles),
    ridge: f64,
) -> Result<f64> {
    let basis = dense::eigenvectors(other.gram().as_ref())?;
    own.turn(basis.as_ref());
    other.turn(basis.as_ref());
    let equations = Restraint::new(by_own, by_other, ridge).equations(other, |at| by_other.row(at).len());
    Ok(equations.improve(by_own, own, other, SWEEP_STEPS))
}
