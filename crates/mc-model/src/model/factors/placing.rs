//! Giving factors and a bias to rows and columns that have features and no entries.

use super::fitted::Factors;
use super::predictor::Predictor;
use super::side::{Placed, Side, least_squares};
use crate::features::table::Features;
use crate::model::seen::Seen;
use mc_linalg::internal::vector;
use mc_linalg::{Block, Result};
use std::collections::BTreeMap;
use std::sync::Arc;

impl Factors {
    /// Places the rows that `features` describes and that have no entries. There is then a row for each of its rows.
    pub(crate) fn place_rows(&mut self, features: &Features, by_row: &Seen) -> Result<()> {
        let predictor = &self.predictor;
        let main = MainBlock::of(predictor, by_row);
        let offsets = &predictor.transform.row_offsets;
        let side = Side {
            coordinates: predictor.left.beside(&Block::from_fn(offsets.len(), 1, |row, _| offsets[row])),
            counts: &main.row_counts,
            seen: by_row,
            prior: &self.row_prior,
            others: &predictor.right,
            other_counts: &main.column_counts,
            noise: self.noise,
            calibration: self.calibration,
        };
        let (placed, cold) = side.place(features)?;

        let Predictor { transform, left, blocks, .. } = &mut self.predictor;
        *left = Arc::new(placed.among(left, features.rows()));
        transform.row_offsets.resize(features.rows(), 0.0);
        blocks.rows.resize(features.rows(), main.number);
        for (row, bias) in placed.biases() {
            transform.row_offsets[row] = bias;
            blocks.rows[row] = main.number;
        }
        self.levels.grow_to(self.predictor.shape());
        self.cold.rows = Some(cold);
        Ok(())
    }

    /// The same for the columns. Where each has a scale of its own, a placed one gets their typical scale.
    pub(crate) fn place_columns(&mut self, features: &Features, by_row: &Seen) -> Result<()> {
        let predictor = &self.predictor;
        let by_column = by_row.transposed();
        let main = MainBlock::of(predictor, by_row);
        let scale = typical_scale(&predictor.transform.column_scales, &main.column_counts);
        let side = Side {
            coordinates: column_coordinates(predictor, scale, &main.row_counts)?,
            counts: &main.column_counts,
            seen: &by_column,
            prior: &self.column_prior,
            others: &predictor.left,
            other_counts: &main.row_counts,
            noise: self.noise,
            calibration: self.calibration,
        };
        let (placed, cold) = side.place(features)?;

        // A further column without features gets what it got while it lay past the end.
        let unseen_scale = predictor.column_scale(usize::MAX);
        let Predictor { transform, right, blocks, .. } = &mut self.predictor;
        *right = placed.among(right, features.rows());
        transform.column_offsets.resize(features.rows(), transform.mean);
        transform.column_scales.resize(features.rows(), unseen_scale);
        blocks.columns.resize(features.rows(), main.number);
        for (column, bias) in placed.biases() {
            transform.column_offsets[column] = transform.mean + scale * bias;
            transform.column_scales[column] = scale;
            blocks.columns[column] = main.number;
        }
        self.levels.grow_to(self.predictor.shape());
        self.cold.columns = Some(cold);
        Ok(())
    }
}

/// The block with the most entries. Factors of different blocks cannot be compared, so features are learned from this
/// one alone, and the ids that they place join it.
struct MainBlock {
    number: u32,
    /// The entries of each row and column. Those of other blocks count as none.
    row_counts: Vec<usize>,
    column_counts: Vec<usize>,
}

impl MainBlock {
    fn of(predictor: &Predictor, by_row: &Seen) -> Self {
        let mut entries: BTreeMap<u32, usize> = BTreeMap::new();
        for (row, &block) in predictor.blocks.rows.iter().enumerate() {
            *entries.entry(block).or_default() += by_row.row(row).len();
        }
        let number = entries.into_iter().max_by_key(|&(_, entries)| entries).map_or(0, |(block, _)| block);
        let counts = |blocks: &[u32], count: &dyn Fn(usize) -> usize| {
            (0..blocks.len()).map(|id| if blocks[id] == number { count(id) } else { 0 }).collect()
        };
        let in_columns = by_row.column_counts();
        Self {
            number,
            row_counts: counts(&predictor.blocks.rows, &|row| by_row.row(row).len()),
            column_counts: counts(&predictor.blocks.columns, &|column| in_columns[column] as usize),
        }
    }
}

/// The root mean square of the scales over the entries. If no column varies, any unit will do.
fn typical_scale(scales: &[f64], counts: &[usize]) -> f64 {
    let entries = counts.iter().sum::<usize>().max(1) as f64;
    let parts: Vec<f64> =
        scales.iter().zip(counts).map(|(scale, &count)| scale * (count as f64 / entries).sqrt()).collect();
    let scale = vector::norm(&parts);
    if scale > 0.0 { scale } else { 1.0 }
}

/// The columns' factors and biases, as they would be if all had this `scale`.
///
/// A column's scale multiplies the rows' biases too. The factors take over that difference, as far as the rows' factors
/// can stand in for their biases.
fn column_coordinates(predictor: &Predictor, scale: f64, row_counts: &[usize]) -> Result<Block> {
    let Predictor { transform, left, right, .. } = predictor;
    let weight = |row: usize| (row_counts[row] as f64).sqrt();
    let factors = Block::from_fn(left.rows(), left.width(), |row, at| weight(row) * left.row(row)[at]);
    let biases = Block::from_fn(left.rows(), 1, |row, _| weight(row) * transform.row_offsets[row]);
    let stand_in = least_squares(&factors, &biases)?;

    Ok(Block::from_fn(right.rows(), right.width() + 1, |column, at| {
        let ratio = transform.column_scales[column] / scale;
        match right.row(column).get(at) {
            Some(factor) => ratio * factor + (ratio - 1.0) * stand_in[at],
            None => (transform.column_offsets[column] - transform.mean) / scale,
        }
    }))
}

impl Placed {
    /// `factors`, lengthened with zeros to this many `rows`, and with the placed ids' factors in their places.
    fn among(&self, factors: &Block, rows: usize) -> Block {
        let width = factors.width();
        let mut all = Block::from_fn(rows, width, |id, at| if id < factors.rows() { factors.row(id)[at] } else { 0.0 });
        for (place, &id) in self.ids.iter().enumerate() {
            all.row_mut(id).copy_from_slice(&self.coordinates.row(place)[..width]);
        }
        all
    }

    /// Each id with its bias, which is its last coordinate.
    fn biases(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let last = self.coordinates.width() - 1;
        self.ids.iter().enumerate().map(move |(place, &id)| (id, self.coordinates.row(place)[last]))
    }
}
