//! Matrices kept as their singular value decomposition.

use crate::operator::ensure_dense;
use crate::{Block, Error, Operator, Result, check, dense, inde_span, vector};
use faer::{Mat, MatMut};

/// A matrix `U diag(s) V'`, where `U` and `V` have orthonormal columns and `s` is positive and never rises.
///
/// ```
/// use mc_linalg::{Block, LowRank};
///
/// let counting = Block::from_fn(3, 1, |row, _| (row + 1) as f64);
/// let table = LowRank::from_factors(&counting, &counting)?;
/// assert_eq!(table.rank(), 1);
/// assert!((table.scaled(-2.0).get(1, 2) + 12.0).abs() < 1e-12);
/// # Ok::<(), mc_linalg::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct LowRank {
    left: Block,
    values: Vec<f64>,
    right: Block,
}

impl LowRank {
    /// The zero matrix, of rank 0.
    pub fn zeros((rows, columns): (usize, usize)) -> Self {
        Self::from_svd(Block::zeros(rows, 0), Vec::new(), Block::zeros(columns, 0))
    }

    /// The matrix `left * right'`, for any two factors of one width.
    pub fn from_factors(left: &Block, right: &Block) -> Result<Self> {
        check::equal("the right factor's width", right.width(), left.width())?;
        ensure_finite(left)?;
        let basis = inde_span(left);
        Self::from_projection(&basis, &right.times(left.inner(&basis).as_ref()))
    }

    /// The projection of `matrix` on the span of `basis`, which has orthonormal columns.
    pub fn projection(matrix: &dyn Operator, basis: &Block) -> Result<Self> {
        check::equal("the basis's height", basis.rows(), matrix.shape().0)?;
        Self::from_projection(basis, &matrix.transposed_product(basis))
    }

    /// The matrix `basis * right'`, where `basis` has orthonormal columns (Proposition 5.2 of Yao et al.).
    fn from_projection(basis: &Block, right: &Block) -> Result<Self> {
        ensure_finite(right)?;
        let right_basis = inde_span(right);
        let core = dense::svd(right.inner(&right_basis).as_ref())?;
        Ok(Self::from_svd(basis.times(core.left.view()), core.values, right_basis.times(core.right.view())))
    }

    pub(crate) fn from_svd(left: Block, values: Vec<f64>, right: Block) -> Self {
        debug_assert!(left.width() == values.len() && right.width() == values.len());
        Self { left, values, right }
    }

    /// Its rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.left.rows(), self.right.rows())
    }

    /// The number of singular values.
    pub fn rank(&self) -> usize {
        self.values.len()
    }

    /// The singular values, largest first.
    pub fn singular_values(&self) -> &[f64] {
        &self.values
    }

    /// The singular value at `index`, which is 0 past the rank.
    pub fn singular_value(&self, index: usize) -> f64 {
        self.values.get(index).copied().unwrap_or(0.0)
    }

    /// `U`, the left singular vectors.
    pub fn left(&self) -> &Block {
        &self.left
    }

    /// `V`, the right singular vectors.
    pub fn right(&self) -> &Block {
        &self.right
    }

    /// `U diag(s)`.
    pub fn scaled_left(&self) -> Block {
        self.left.clone().scaled(&self.values)
    }

    /// One entry.
    ///
    /// # Panics
    /// If it is outside the matrix, as indexing does. [`checked_get`](Self::checked_get) does not.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.checked_get(row, column).unwrap_or_else(|error| panic!("{error}"))
    }

    /// One entry, or an error if it is outside the matrix.
    pub fn checked_get(&self, row: usize, column: usize) -> Result<f64> {
        if row >= self.left.rows() || column >= self.right.rows() {
            return Err(Error::OutOfBounds { row, column, shape: self.shape() });
        }
        let terms = self.left.row(row).iter().zip(&self.values).zip(self.right.row(column));
        Ok(terms.fold(0.0, |sum, ((u, s), v)| sum + u * s * v))
    }

    /// The Frobenius norm.
    pub fn norm(&self) -> f64 {
        vector::norm(&self.values)
    }

    /// The best approximation of at most this rank.
    pub fn truncated(&self, rank: usize) -> Self {
        self.with_singular_values(&self.values[..rank.min(self.rank())])
    }

    /// The leading singular vectors with other values, which must not rise. The first that is not positive, and all
    /// after it, are dropped.
    pub fn with_singular_values(&self, values: &[f64]) -> Self {
        let values: Vec<f64> = values.iter().copied().take(self.rank()).take_while(|&value| value > 0.0).collect();
        let rank = values.len();
        Self::from_svd(self.left.columns(0..rank), values, self.right.columns(0..rank))
    }

    /// This matrix times a finite number.
    pub fn scaled(&self, factor: f64) -> Self {
        let sized = self.with_singular_values(&vector::map(&self.values, |value| value * factor.abs()));
        let signs = vec![-1.0; sized.rank()];
        if factor < 0.0 { Self { left: sized.left.scaled(&signs), ..sized } } else { sized }
    }

    /// The transpose.
    pub fn transposed(self) -> Self {
        Self::from_svd(self.right, self.values, self.left)
    }

    /// The Frobenius distance to another matrix of this shape, in `O((m + n) rank^2)`.
    ///
    /// Its error is about `1e-15` of the matrices' norms. Expanding the square would leave `1e-8`. Panics if the
    /// shapes differ.
    pub fn distance<'a>(&self, other: impl Into<Combination<'a>>) -> f64 {
        let other = other.into();
        let unit = vector::power_of_two(other.terms().fold(self.norm(), |most, (_, term)| term.norm().max(most)));
        let in_units = |weight: f64, values: &[f64]| values.iter().map(|s| weight * (s / unit)).collect::<Vec<_>>();

        // Split each term's left vectors into a part within the span of ours and a part outside it.
        let mut within = self.right.clone().scaled(&in_units(1.0, &self.values));
        let mut outside = Vec::new();
        for (weight, term) in other.terms() {
            let mut rest = term.left.clone().scaled(&in_units(weight, &term.values));
            let overlap = self.left.inner(&rest);
            within.add_product(-1.0, term.right.view(), overlap.transpose());
            rest.add_product(-1.0, self.left.view(), overlap.as_ref());
            outside.push((rest, &term.right));
        }
        let mut squared = within.norm().powi(2) + outside.iter().map(|(rest, _)| rest.norm().powi(2)).sum::<f64>();
        if let [(first, first_right), (second, second_right)] = &outside[..] {
            let (lefts, rights) = (first.inner(second), first_right.inner(second_right));
            squared += 2.0 * faer::zip!(&lefts, &rights).map(|faer::unzip!(a, b)| a * b).sum();
        }
        squared.abs().sqrt() * unit
    }

    /// Every entry. The memory that this takes is checked first.
    pub fn to_dense(&self) -> Result<Mat<f64>> {
        ensure_dense(self.shape(), 1)?;
        let mut dense = Mat::zeros(self.left.rows(), self.right.rows());
        self.add_to(1.0, dense.as_mut());
        Ok(dense)
    }

    /// Adds `scale` times this matrix to a dense one. Panics if its shape differs.
    pub fn add_to(&self, scale: f64, target: MatMut<'_, f64>) {
        dense::add_product(target, scale, self.scaled_left().view(), self.right.view().transpose());
    }

    /// Adds `scale * near * diag(s) * far' * input` to `output`.
    fn add_through(&self, scale: f64, (near, far): (&Block, &Block), input: &Block, output: &mut Block) {
        let overlap = far.inner(input);
        let core = Mat::from_fn(self.rank(), input.width(), |row, column| self.values[row] * overlap[(row, column)]);
        output.add_product(scale, near.view(), core.as_ref());
    }
}

fn ensure_finite(factor: &Block) -> Result<()> {
    if factor.norm().is_finite() { Ok(()) } else { Err(Error::Factorisation("an SVD")) }
}

impl Operator for LowRank {
    fn shape(&self) -> (usize, usize) {
        self.shape()
    }

    fn add_product(&self, scale: f64, input: &Block, output: &mut Block) {
        self.add_through(scale, (&self.left, &self.right), input, output);
    }

    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block) {
        self.add_through(scale, (&self.right, &self.left), input, output);
    }

    fn to_dense(&self) -> Result<Mat<f64>> {
        self.to_dense()
    }
}

/// A low-rank matrix, or a point on the line through two of them, left as a sum. Momentum steps from such a point.
#[derive(Debug, Clone, Copy)]
pub struct Combination<'a> {
    current: &'a LowRank,
    previous: &'a LowRank,
    momentum: f64,
}

impl<'a> Combination<'a> {
    /// `current + momentum * (current - previous)`.
    pub fn extrapolate(current: &'a LowRank, previous: &'a LowRank, momentum: f64) -> Self {
        Self { current, previous, momentum }
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (f64, &'a LowRank)> {
        let terms = [(1.0 + self.momentum, self.current), (-self.momentum, self.previous)];
        terms.into_iter().filter(|(weight, term)| *weight != 0.0 && term.rank() > 0)
    }
}

impl<'a> From<&'a LowRank> for Combination<'a> {
    fn from(matrix: &'a LowRank) -> Self {
        Self::extrapolate(matrix, matrix, 0.0)
    }
}
