//! Orthonormal bases from Gram matrices: IndeSpan, Algorithm 8 of Yao et al.

use crate::{Block, dense, vector};
use faer::{Mat, MatRef};

/// A column with less than this share of its length outside the basis is rounding error.
const NEGLIGIBLE: f64 = 1e-13;
/// The Gram matrix squares the columns, so it can only resolve one with this share of its square outside the rest.
const RESOLVED: f64 = 1e-8;
/// Up to this squared norm of the transform, one pass leaves the columns orthonormal to about `1e-13`.
const WELL_CONDITIONED: f64 = 1e3;

/// An orthonormal basis for the span of the columns. Dependent columns add nothing, so it may be narrower.
///
/// A pass forms the Gram matrix `G = B'B` and multiplies `B` by a `W` with `W'GW = I`: two tall products, which
/// run in parallel. The paper takes `W` from the eigenvectors of `G`; a pivoted Cholesky factor gives the same span
/// for a fraction of the work. As `G` squares the condition number, the pass is repeated where needed, and columns
/// that `G` cannot tell from the others are projected off them and tried again.
pub fn inde_span(block: &Block) -> Block {
    extend_span(&Block::zeros(block.rows(), 0), block)
}

/// The orthonormal columns that must be added to the orthonormal `basis` to span the columns of `block` too.
pub fn extend_span(basis: &Block, block: &Block) -> Block {
    let mut gram = block.inner(block);
    let squares = diagonal(&gram);
    if let Some(rescaled) = rescale_extremes(block, &squares) {
        return extend_span(basis, &rescaled);
    }
    let mut floors: Vec<f64> = squares.iter().map(|square| square * NEGLIGIBLE.powi(2)).collect();
    let mut found = Block::zeros(block.rows(), 0);
    let mut remainder: Option<Block> = None;

    for _ in 0..block.width() {
        if basis.width() + found.width() > 0 {
            let rest = remainder.get_or_insert_with(|| block.clone());
            // Projecting twice leaves an error relative to what remains, not to what was removed.
            [basis, &found, basis, &found].into_iter().for_each(|known| project_off(known, rest));
            gram = rest.inner(rest);
        }
        let rest = remainder.as_ref().unwrap_or(block);
        let pass = Whitening::new(gram.as_ref(), &floors, block.rows().saturating_sub(basis.width() + found.width()));
        if pass.transform.ncols() == 0 {
            break;
        }
        let fresh = pass.apply(rest, [basis, &found]);
        found = if found.width() == 0 { fresh } else { found.beside(&fresh) };
        if pass.deferred.is_empty() {
            break;
        }
        floors = pass.deferred.iter().map(|&column| floors[column]).collect();
        remainder = Some(Block::from_fn(rest.rows(), floors.len(), |row, index| rest.row(row)[pass.deferred[index]]));
    }
    found
}

fn diagonal(gram: &Mat<f64>) -> Vec<f64> {
    gram.diagonal().column_vector().iter().copied().collect()
}

/// A copy with columns of ordinary size, if the square of any has overflowed or vanished.
fn rescale_extremes(block: &Block, squares: &[f64]) -> Option<Block> {
    let factor = |(column, square): (usize, &f64)| match (1e-200..1e200).contains(square) {
        true => 1.0,
        false => 1.0 / vector::power_of_two(block.view().col(column).norm_max()),
    };
    let factors: Vec<f64> = squares.iter().enumerate().map(factor).collect();
    (factors.iter().any(|&factor| factor != 1.0) && block.view().is_all_finite())
        .then(|| block.clone().scaled(&factors))
}

fn project_off(basis: &Block, block: &mut Block) {
    if basis.width() > 0 {
        let overlap = basis.inner(block);
        block.add_product(-1.0, basis.view(), overlap.as_ref());
    }
}

/// What one look at a Gram matrix tells of its columns.
struct Whitening {
    /// Combines the columns that were resolved into nearly orthonormal ones.
    transform: Mat<f64>,
    well_conditioned: bool,
    /// Columns that are not negligible, but too near the span of the resolved ones.
    deferred: Vec<usize>,
}

impl Whitening {
    /// Factors the Gram matrix of the columns scaled to length 1, taking the least explained column next.
    fn new(gram: MatRef<'_, f64>, floors: &[f64], room: usize) -> Self {
        let width = gram.nrows();
        let mut waiting: Vec<usize> = (0..width).filter(|&column| gram[(column, column)] > floors[column]).collect();
        let lengths: Vec<f64> = (0..width).map(|column| gram[(column, column)].sqrt()).collect();
        let mut unexplained = vec![1.0f64; width];
        let mut factor = Block::zeros(width, width);
        let mut chosen = Vec::new();

        while let Some(at) =
            (0..waiting.len()).max_by(|&a, &b| unexplained[waiting[a]].total_cmp(&unexplained[waiting[b]]))
        {
            if unexplained[waiting[at]] < RESOLVED || chosen.len() == room {
                break;
            }
            let (pivot, done) = (waiting.remove(at), chosen.len());
            let root = unexplained[pivot].sqrt();
            factor.row_mut(pivot)[done] = root;
            for &column in &waiting {
                let cosine = gram[(column, pivot)] / lengths[column] / lengths[pivot];
                let entry = (cosine - vector::dot(&factor.row(column)[..done], &factor.row(pivot)[..done])) / root;
                factor.row_mut(column)[done] = entry;
                unexplained[column] -= entry * entry;
            }
            chosen.push(pivot);
        }

        let rank = chosen.len();
        let inverse = dense::invert_lower(Mat::from_fn(rank, rank, |row, at| factor.row(chosen[row])[at]).as_ref());
        let mut transform = Mat::zeros(width, rank);
        for (at, &column) in chosen.iter().enumerate() {
            (at..rank).for_each(|output| transform[(column, output)] = inverse[(output, at)] / lengths[column]);
        }
        Self { transform, well_conditioned: inverse.squared_norm_l2() < WELL_CONDITIONED, deferred: waiting }
    }

    /// The orthonormal columns, which stay orthogonal to the `known` ones.
    fn apply(&self, block: &Block, known: [&Block; 2]) -> Block {
        let mut fresh = block.times(self.transform.as_ref());
        let mut settled = self.well_conditioned;
        for _ in 0..3 {
            if settled {
                break;
            }
            known.into_iter().for_each(|known| project_off(known, &mut fresh));
            let again = Self::new(fresh.inner(&fresh).as_ref(), &vec![0.0; fresh.width()], fresh.width());
            (fresh, settled) = (fresh.times(again.transform.as_ref()), again.well_conditioned);
        }
        fresh
    }
}
