//! Centring and scaling: from the user's numbers to those that a solver sees.

mod biases;
mod columns;
mod levels;
mod robust;
mod stats;

pub(crate) use levels::Levels;
pub(crate) use robust::robust_transform;
pub(crate) use stats::{ColumnStats, column_stats, overall_mean};

use mc_linalg::{Observed, Result};
use serde::{Deserialize, Serialize};

/// A matrix with this share of its cells is a table, whose columns can each be measured.
const TABLE_DENSITY: f64 = 0.1;

/// How the data is centred and scaled before a solver sees it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scaling {
    /// Not at all, and predictions are not clipped unless bounds are given: the model is the solver's matrix.
    Raw,
    /// Each column loses its mean and is divided by its standard deviation. For tables whose columns have units of
    /// their own.
    Columns,
    /// The mean and a shrunk bias for each row and column are removed, and all is divided by one standard deviation.
    /// For ratings.
    Biases,
    /// One mean is removed, and all is divided by one standard deviation. For solvers that fit biases themselves.
    Uniform,
}

impl Scaling {
    pub(crate) fn suited_to(observed: &Observed, stats: &[ColumnStats], levels: Option<Levels>) -> Self {
        if levels.is_some_and(|levels| levels.are_ratings()) {
            return Self::Biases;
        }
        if observed.density() >= TABLE_DENSITY {
            return Self::Columns;
        }
        // Sparse columns are measured too roughly to scale by, unless they plainly differ in their units.
        let measured = stats.iter().filter(|column| column.count >= 8 && column.deviation > 0.0);
        let (least, most) = measured.fold((f64::INFINITY, 0.0f64), |(least, most), column| {
            (least.min(column.deviation), most.max(column.deviation))
        });
        if most > 300.0 * least { Self::Columns } else { Self::Biases }
    }
}

/// `value = column_offsets[column] + column_scales[column] * (row_offsets[row] + what the solver sees)`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Transform {
    /// The offset of a column that has never been seen.
    pub(crate) mean: f64,
    pub(crate) row_offsets: Vec<f64>,
    pub(crate) column_offsets: Vec<f64>,
    /// It is 0 for a column that does not vary.
    pub(crate) column_scales: Vec<f64>,
}

impl Transform {
    pub(crate) fn uniform((rows, columns): (usize, usize), mean: f64, scale: f64) -> Self {
        Self {
            mean,
            row_offsets: vec![0.0; rows],
            column_offsets: vec![mean; columns],
            column_scales: vec![scale; columns],
        }
    }

    /// What the solver sees of these entries.
    pub(crate) fn apply(&self, observed: &Observed) -> Result<Observed> {
        observed.par_map(|row, column, value| self.forward(row, column, value))
    }

    #[inline]
    fn forward(&self, row: usize, column: usize, value: f64) -> f64 {
        let scale = self.column_scales[column];
        if scale == 0.0 { 0.0 } else { (value - self.column_offsets[column]) / scale - self.row_offsets[row] }
    }
}

/// Entries as a solver sees them, with the way back.
pub(crate) struct Scaled {
    pub(crate) transform: Transform,
    pub(crate) entries: Observed,
}

impl Scaled {
    pub(crate) fn new(observed: &Observed, stats: &[ColumnStats], scaling: Scaling) -> Result<Self> {
        let transform = match scaling {
            Scaling::Raw => {
                return Ok(Self {
                    transform: Transform::uniform(observed.shape(), 0.0, 1.0),
                    entries: observed.clone(),
                });
            }
            Scaling::Columns => columns::standardise(observed, stats),
            Scaling::Uniform => columns::centre(observed, stats),
            Scaling::Biases => biases::remove_biases(observed, stats),
        };
        let entries = transform.apply(observed)?;
        Ok(Self { transform, entries })
    }
}
