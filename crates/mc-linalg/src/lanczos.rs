//! A partial SVD to a stated accuracy, by block Lanczos bidiagonalisation with thick restarts.

use crate::{Block, Error, LowRank, Operator, Random, Result, check, dense, ensure_memory, extend_span, inde_span};
use faer::{ColRef, Mat};

const MAX_STEPS: usize = 2000;

/// The leading `rank` singular triplets, or fewer if the matrix has no more.
///
/// Each has `A v = s u`, and `|A'u - s v|` at most `tolerance` times the largest singular value. The blocks are at
/// least `rank` wide, so that repeated values are all found. Memory is `O((m + n) rank)`,
/// which is checked first.
pub fn partial_svd(matrix: &dyn Operator, rank: usize, tolerance: f64, seed: u64) -> Result<LowRank> {
    let (rows, columns) = matrix.shape();
    check::rank("rank", rank, (rows, columns))?;
    let tolerance = check::at_least("tolerance", tolerance, 0.0)?.max(1e-13);
    let width = rank.next_multiple_of(Block::LANES).min(columns);
    let widest = (4 * width).max(48);

    let bytes = 24.0 * (rows as f64 + columns as f64) * widest.min(rows.max(columns)) as f64;
    ensure_memory(|| format!("a partial SVD of rank {rank} of a {rows} x {columns} matrix"), bytes)?;
    // Throughout, `matrix * right = left * core`, and `next` holds what `matrix' * left` has outside `right`.
    let (mut left, mut core, mut right) = (Block::zeros(rows, 0), Mat::zeros(0, 0), Block::zeros(columns, 0));
    let mut next = inde_span(&Block::gaussian(columns, width, &mut Random::new(seed, "lanczos")));
    for _ in 0..MAX_STEPS {
        let image = matrix.product(&next);
        if !image.norm().is_finite() {
            break;
        }
        let fresh = extend_span(&left, &image);
        (left, right) = (left.beside(&fresh), right.beside(&next));
        core.resize_with(left.width(), right.width(), |_, _| 0.0);
        core.subcols_mut(right.width() - next.width(), next.width()).copy_from(left.inner(&image));

        let back = matrix.transposed_product(&fresh);
        next = extend_span(&right, &back);
        let ritz = dense::svd(core.as_ref())?;
        let newest = ritz.left().view().subrows(left.width() - fresh.width(), fresh.width());
        let residuals = dense::product(next.inner(&back).as_ref(), newest);
        let length = |column: ColRef<'_, f64>| column.iter().fold(0.0, |length: f64, &entry| length.hypot(entry));
        let settled =
            residuals.col_iter().take(rank).all(|residual| length(residual) <= tolerance * ritz.singular_value(0));

        if settled || right.width() + next.width() > widest {
            let kept = ritz.truncated(if settled { rank } else { widest / 2 });
            (left, right) = (left.times(kept.left().view()), right.times(kept.right().view()));
            let values = kept.singular_values();
            if settled {
                return Ok(LowRank::from_svd(left, values.to_vec(), right));
            }
            core =
                Mat::from_fn(values.len(), values.len(), |row, column| if row == column { values[row] } else { 0.0 });
        }
    }
    Err(Error::Factorisation("a Lanczos partial SVD"))
}
