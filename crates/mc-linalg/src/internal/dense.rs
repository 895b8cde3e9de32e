//! Dense products and factorisations on one thread.
//!
//! faer's own methods and operators read a process-wide setting for parallelism. These do not, so their bits do not
//! depend on it, and they can be called from inside a parallel task.

use crate::{Block, Error, LowRank, Result, ensure_memory, vector};
use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::svd::ComputeSvdVectors;
use faer::linalg::{cholesky::llt, evd, matmul, triangular_inverse};
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// `left * right`.
pub fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    add_product(product.as_mut(), 1.0, left, right);
    product
}

/// Adds `scale * left * right` to `target`.
pub fn add_product(target: MatMut<'_, f64>, scale: f64, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    matmul::matmul(target, Accum::Add, left, right, scale, Par::Seq);
}

/// The full singular value decomposition, without the values that are exactly zero.
///
/// For `p = min(m, n)` it takes `O(m n p)` time and about `32 m n + 48 p^2` bytes, which it checks first.
pub fn svd(matrix: MatRef<'_, f64>) -> Result<LowRank> {
    let (rows, columns) = matrix.shape();
    let size = rows.min(columns);
    let bytes = 32.0 * rows as f64 * columns as f64 + 48.0 * (size as f64).powi(2);
    ensure_memory(|| format!("a full SVD of a {rows} x {columns} matrix"), bytes)?;
    if !matrix.is_all_finite() {
        return Err(Error::Factorisation("an SVD"));
    }
    if size == 0 || matrix.norm_max() == 0.0 {
        return Ok(LowRank::zeros((rows, columns)));
    }

    let unit = vector::power_of_two(matrix.norm_max());
    let scaled = Mat::from_fn(rows, columns, |row, column| matrix[(row, column)] / unit);
    let (mut left, mut values, mut right) = (Mat::zeros(rows, size), Diag::zeros(size), Mat::zeros(columns, size));
    let (thin, params) = (ComputeSvdVectors::Thin, Default::default());
    let mut scratch =
        MemBuffer::new(faer::linalg::svd::svd_scratch::<f64>(rows, columns, thin, thin, Par::Seq, params));
    let (u, v, stack) = (Some(left.as_mut()), Some(right.as_mut()), MemStack::new(&mut scratch));
    faer::linalg::svd::svd(scaled.as_ref(), values.as_mut(), u, v, Par::Seq, stack, params)
        .map_err(|_| Error::Factorisation("an SVD"))?;

    let values: Vec<f64> = (0..size).map(|index| values[index] * unit).take_while(|&value| value > 0.0).collect();
    let [left, right] = [left, right].map(|vectors| Block::from_mat(vectors.subcols(0, values.len())));
    Ok(LowRank::from_svd(left, values, right))
}

/// `a' matrix b`.
#[inline]
pub fn bilinear(matrix: &Block, a: &[f64], b: &[f64]) -> f64 {
    (0..a.len()).map(|index| a[index] * vector::dot(matrix.row(index), b)).sum()
}

/// The eigenvectors of a symmetric matrix, as columns.
pub fn eigenvectors(matrix: MatRef<'_, f64>) -> Result<Mat<f64>> {
    Ok(eigenpairs(matrix)?.1)
}

/// The eigenvalues of a symmetric matrix, which rise, and its eigenvectors as columns.
pub fn eigenpairs(matrix: MatRef<'_, f64>) -> Result<(Vec<f64>, Mat<f64>)> {
    let (size, params) = (matrix.nrows(), Default::default());
    let (mut values, mut vectors) = (Diag::<f64>::zeros(size), Mat::zeros(size, size));
    let scratch = evd::self_adjoint_evd_scratch::<f64>(size, evd::ComputeEigenvectors::Yes, Par::Seq, params);
    let mut scratch = MemBuffer::new(scratch);
    evd::self_adjoint_evd(
        matrix,
        values.as_mut(),
        Some(vectors.as_mut()),
        Par::Seq,
        MemStack::new(&mut scratch),
        params,
    )
    .map_err(|_| Error::Factorisation("an eigendecomposition"))?;
    Ok(((0..size).map(|index| values[index]).collect(), vectors))
}

/// The inverse of a symmetric positive definite matrix, of which only the lower triangle is read.
pub fn invert_positive(matrix: MatRef<'_, f64>) -> Result<Mat<f64>> {
    Ok(invert_positive_with_log_determinant(matrix)?.0)
}

/// The same, and the logarithm of the matrix's determinant.
pub fn invert_positive_with_log_determinant(matrix: MatRef<'_, f64>) -> Result<(Mat<f64>, f64)> {
    let factor = cholesky(matrix)?;
    let inverse = invert_lower(factor.as_ref());
    let log_determinant = (0..factor.nrows()).map(|index| 2.0 * factor[(index, index)].ln()).sum();
    Ok((product(inverse.transpose(), inverse.as_ref()), log_determinant))
}

/// The lower triangular `L` for which `L L'` is a positive definite matrix, of which only the lower triangle is read.
pub fn cholesky(matrix: MatRef<'_, f64>) -> Result<Mat<f64>> {
    let mut factor = matrix.to_owned();
    let params = Default::default();
    let mut scratch = MemBuffer::new(llt::factor::cholesky_in_place_scratch::<f64>(matrix.nrows(), Par::Seq, params));
    llt::factor::cholesky_in_place(factor.as_mut(), Default::default(), Par::Seq, MemStack::new(&mut scratch), params)
        .map_err(|_| Error::Factorisation("a Cholesky factorisation"))?;
    for column in 1..factor.ncols() {
        factor.col_mut(column).subrows_mut(0, column).fill(0.0);
    }
    Ok(factor)
}

/// The inverse of the lower triangle of `matrix`.
pub fn invert_lower(matrix: MatRef<'_, f64>) -> Mat<f64> {
    let mut inverse = Mat::zeros(matrix.nrows(), matrix.nrows());
    triangular_inverse::invert_lower_triangular(inverse.as_mut(), matrix, Par::Seq);
    inverse
}
