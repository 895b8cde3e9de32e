//! A model's factors, for a caller who wants to look at them.

use super::factors::predictor::Predictor;
use super::fitted::Model;
use super::kind::Kind;
use mc_linalg::Block;

/// Factors and biases in the data's units. For a model of values, a cell's prediction before it is clipped is the
/// product of its row's factors and its column's, plus their two biases. A ranker's score has other parts too.
#[derive(Debug, Clone)]
pub struct Embedding {
    /// Those of the rows, and of the columns.
    pub factors: [Block; 2],
    /// The same.
    pub biases: [Vec<f64>; 2],
}

impl Model {
    /// Its factors and biases. A blend of mixtures has none.
    #[doc(hidden)]
    pub fn embedding(&self) -> Option<Embedding> {
        match &self.kind {
            Kind::Factors(factors) => Some(of_predictor(&factors.predictor)),
            Kind::Mixture(_) => None,
            Kind::Ranker(ranked) => {
                let parts = ranked.ranking.parts();
                let factors = [parts.rows.to_block(), parts.columns.to_block()];
                Some(Embedding { biases: factors.each_ref().map(|side| vec![0.0; side.rows()]), factors })
            }
        }
    }
}

fn of_predictor(Predictor { transform, left, right, .. }: &Predictor) -> Embedding {
    let (offsets, scales) = (&transform.row_offsets, &transform.column_scales);
    let right = right.clone().scaled_rows(|column| scales[column]);
    let column_biases = transform.column_offsets.clone();
    if scales.iter().all(|&scale| scale == scales[0]) || offsets.iter().all(|&offset| offset == 0.0) {
        let row_biases = offsets.iter().map(|offset| offset * scales[0]).collect();
        return Embedding { factors: [Block::clone(left), right], biases: [row_biases, column_biases] };
    }
    // In columns with units of their own, a row's offset is one more factor.
    let as_factor = |values: &[f64]| Block::from_fn(values.len(), 1, |index, _| values[index]);
    let factors = [left.beside(&as_factor(offsets)), right.beside(&as_factor(scales))];
    Embedding { factors, biases: [vec![0.0; offsets.len()], column_biases] }
}
