//! The columns that are most like one.
//!
//! Each column has a direction, and two are alike by the cosine between theirs. For a ranker it is that of the
//! column's factors. For predicted values it is that of the column's predictions over the rows, less the biases, so
//! that the cosine is their correlation.

use super::factors::predictor::Predictor;
use super::factors::prior::square_root;
use super::fitted::Model;
use super::kind::Kind;
use super::ranker::fitted::Wanted;
use mc_linalg::internal::{Best, Panels, check, vector};
use mc_linalg::{Block, Result};

/// A column with this many entries has its likeness halved. With few, its direction is that of whoever chose it.
const HALF_TRUSTED: f32 = 3.0;

/// The direction of each column.
#[derive(Debug, Clone)]
pub(super) struct Directions {
    rank: usize,
    /// Each has length 1, or is zero.
    units: Vec<f32>,
    /// The same, shortened for the columns with few entries.
    trusted: Panels,
}

impl Directions {
    pub(super) fn of(model: &Model) -> Result<Self> {
        let factors = match &model.kind {
            Kind::Factors(factors) => over_the_rows(&factors.predictor)?,
            Kind::Mixture(blended) => over_the_rows(&blended.table.predictor)?,
            Kind::Ranker(ranked) => ranked.ranking.parts().columns.to_block(),
        };
        let (columns, rank) = (factors.rows(), factors.width());
        check::that("the model's rank", rank, rank > 0, "at least 1: biases alone make no column like another")?;

        let mut units = Vec::with_capacity(columns * rank);
        let mut trusted = Vec::with_capacity(columns * rank);
        for (column, count) in model.seen.column_counts().into_iter().enumerate() {
            let length = vector::norm(factors.row(column)).max(f64::MIN_POSITIVE);
            // A column that is known only by its features counts as having one entry.
            let count = count.max(1) as f32;
            for factor in factors.row(column) {
                let unit = (factor / length) as f32;
                units.push(unit);
                trusted.push(unit * count / (count + HALF_TRUSTED));
            }
        }
        Ok(Self { rank, units, trusted: Panels::new(columns, rank, |column| &trusted[column * rank..]) })
    }

    /// A list for each of `columns`, which leaves that column out. A column without a direction is like no other.
    pub(super) fn nearest(&self, model: &Model, columns: &[usize], wanted: Wanted<'_>) -> Vec<Vec<(usize, f64)>> {
        let start: Vec<f32> = wanted.is_offered.iter().map(|&is| if is { 0.0 } else { f32::NEG_INFINITY }).collect();
        let units: Vec<&[f32]> = columns.iter().map(|&column| &self.units[column * self.rank..][..self.rank]).collect();
        self.trusted.map_products(&units, &start, |place, likenesses| {
            if units[place].iter().all(|&unit| unit == 0.0) {
                return Vec::new();
            }
            if let (Kind::Ranker(ranked), Some(summary)) = (&model.kind, model.summary.lists) {
                ranked.ranking.parts().links.blend_into(columns[place], summary.neighbour_share as f32, likenesses);
            }
            likenesses[columns[place]] = f32::NEG_INFINITY;
            Best::of(wanted.count, likenesses).into_sorted()
        })
    }
}

/// The columns' factors, in a basis in which the rows' factors are uncorrelated and equally spread.
fn over_the_rows(predictor: &Predictor) -> Result<Block> {
    let left = &predictor.left;
    let rows = left.rows() as f64;
    let means: Vec<f64> = left.view().col_iter().map(|factor| factor.iter().sum::<f64>() / rows).collect();
    let centred = Block::from_fn(left.rows(), left.width(), |row, factor| left.row(row)[factor] - means[factor]);
    Ok(predictor.right.times(square_root(centred.inner(&centred).as_ref())?.view()))
}
