//! Taking the offsets of rows and columns out of a fit that holds them as directions.
//!
//! An offset for each column is a direction whose left vector is constant. A fit that does not know this learns that
//! vector too, and so spends a degree of freedom in each row on noise.

use mc_linalg::{Block, LowRank, Result};

/// A vector of offsets is constant if what varies of it is under this many times what its noise would give.
const NOISE_ALONE: f64 = 1.3;

/// `matrix` plus an offset for each row and each column.
pub(crate) struct WithOffsets {
    pub(crate) matrix: LowRank,
    /// Of the rows, and of the columns.
    pub(crate) offsets: [Vec<f64>; 2],
}

impl WithOffsets {
    /// Nearly the same matrix, at a lower rank if it has offsets. Singular values under `edge` may be noise.
    pub(crate) fn of(matrix: &LowRank, edge: f64) -> Result<Self> {
        let (rows, columns) = matrix.shape();
        let mut split = Self { matrix: matrix.clone(), offsets: [vec![0.0; rows], vec![0.0; columns]] };
        // One offset for all could go to either side. The shorter has fewer numbers to learn.
        for of_rows in [rows < columns, rows >= columns] {
            let turned = |matrix: LowRank| if of_rows { matrix.transposed() } else { matrix };
            let (rest, offsets) = without_column_offsets(turned(split.matrix), edge)?;
            split.matrix = turned(rest);
            split.offsets[usize::from(!of_rows)] = offsets;
        }
        if split.matrix.rank() == matrix.rank()
            && let Some(both) = Self::under_one_level(matrix, edge)?
        {
            return Ok(both);
        }
        Ok(split)
    }

    /// Beside a high level, the offsets of both sides are nearly one direction, which neither side's alone removes.
    fn under_one_level(matrix: &LowRank, edge: f64) -> Result<Option<Self>> {
        let Some((rest, of_columns)) = centred_columns(matrix)? else { return Ok(None) };
        let (rows, columns) = matrix.shape();
        let Some((rest, of_rows)) = centred_columns(&rest.transposed())? else { return Ok(None) };
        if standing_out(&rest, edge) == standing_out(matrix, edge) {
            return Ok(None);
        }
        let listed = |means: Block, count: usize| (0..count).map(|line| means.row(line)[0]).collect();
        let offsets = [listed(of_rows, rows), listed(of_columns, columns)];
        Ok(Some(Self { matrix: rest.truncated(matrix.rank() - 1).transposed(), offsets }))
    }
}

fn ones(count: usize) -> Block {
    Block::from_fn(count, 1, |_, _| 1.0)
}

fn standing_out(matrix: &LowRank, edge: f64) -> usize {
    matrix.singular_values().iter().filter(|&&value| value > edge).count()
}

/// `matrix` less its columns' means, and those. Unless most of the constant vector lies among its left ones, that
/// could not lose a direction, and is not done.
fn centred_columns(matrix: &LowRank) -> Result<Option<(LowRank, Block)>> {
    let rows = matrix.shape().0;
    let means = ones(rows).inner(matrix.left()) * (1.0 / rows as f64);
    if means.squared_norm_l2() * (rows as f64) < 0.5 {
        return Ok(None);
    }
    let mut left = matrix.left().clone();
    left.add_product(-1.0, ones(rows).view(), means.as_ref());
    let right = matrix.right().clone().scaled(matrix.singular_values());
    Ok(Some((LowRank::from_factors(&left, &right)?, right.times(means.transpose()))))
}

fn without_column_offsets(matrix: LowRank, edge: f64) -> Result<(LowRank, Vec<f64>)> {
    let (rows, columns) = matrix.shape();
    let loses_one = |(centred, _): &(LowRank, Block)| standing_out(centred, edge) < standing_out(&matrix, edge);
    let Some((centred, means)) = centred_columns(&matrix)?.filter(loses_one) else {
        return Ok((matrix, vec![0.0; columns]));
    };
    let centred = centred.truncated(matrix.rank() - 1);

    // The part of the means that lies among the right vectors is the mean of the rows' factors, and no offset.
    let outside = |vector: &Block| {
        let mut outside = vector.clone();
        outside.add_product(-1.0, centred.right().view(), centred.right().inner(vector).as_ref());
        outside
    };
    let (mut varying, constant) = (outside(&means), outside(&ones(columns)));
    let common = varying.dot(&constant) / constant.dot(&constant).max(f64::MIN_POSITIVE);
    varying.blend(1.0, -common, &constant);
    let noise_alone = edge / ((rows as f64).sqrt() + (columns as f64).sqrt()) * (columns as f64 / rows as f64).sqrt();
    if varying.norm() > NOISE_ALONE * noise_alone {
        return Ok((centred, means.view().col(0).iter().copied().collect()));
    }
    let mut within = means;
    within.blend(1.0, -common, &ones(columns));
    let mut left = centred.scaled_left();
    left.add_product(1.0, ones(rows).view(), within.inner(centred.right()).as_ref());
    Ok((LowRank::from_factors(&left, centred.right())?, vec![common; columns]))
}
