use super::Loss;
use mc_linalg::internal::{check, dense, ensure_memory, vector};
use mc_linalg::{Block, Error, LowRank, Mat, MatRef, Operator, Result, partial_svd};

/// Half the squared error on linear measurements `<A_k, X> = b_k` of an `m x n` matrix.
///
/// The `A_k` are dense, so `l` measurements hold `8 l m n` bytes, which is checked first, and a step costs `O(l m n)`.
#[derive(Debug, Clone)]
pub struct Measurements {
    shape: (usize, usize),
    /// A row for each measurement, holding its matrix row by row.
    probes: Block,
    values: Vec<f64>,
    lipschitz: f64,
}

impl Measurements {
    /// The measurements `values[k]`, where `A_k` has the entries `probe(k, row, column)`.
    pub fn new(
        shape: (usize, usize),
        values: Vec<f64>,
        mut probe: impl FnMut(usize, usize, usize) -> f64,
    ) -> Result<Self> {
        let (count, cells) = (values.len(), shape.0 as f64 * shape.1 as f64);
        if count == 0 || cells == 0.0 {
            return Err(Error::NoEntries);
        }
        ensure_memory(
            || format!("{count} measurements of a {} x {} matrix", shape.0, shape.1),
            8.0 * count as f64 * cells,
        )?;
        values
            .iter()
            .try_for_each(|&value| check::that("a measurement", value, value.is_finite(), "finite").map(drop))?;
        let probes = Block::from_fn(count, shape.0 * shape.1, |at, cell| probe(at, cell / shape.1, cell % shape.1));
        check::above("the norm of the measuring matrices", probes.norm(), 0.0)?;
        let top = partial_svd(&probes.view(), 1, 1e-6, 0)?.singular_value(0);
        Ok(Self { shape, probes, values, lipschitz: top * top * (1.0 + 1e-5) })
    }

    /// The same measuring matrices, with the values that `matrix` gives.
    pub fn of(self, matrix: MatRef<'_, f64>) -> Result<Self> {
        check::equal("the matrix's shape", matrix.shape(), self.shape)?;
        check::that("the matrix's norm", matrix.norm_max(), matrix.is_all_finite(), "finite")?;
        Ok(Self { values: self.measure(matrix), ..self })
    }

    /// Measurements with the same solutions, whose matrices are orthonormal. Dependent ones are merged by least
    /// squares. Unless they are orthonormal already, this takes a full SVD of the `l x mn` array of them.
    pub fn orthonormalised(&self) -> Result<Self> {
        // The squared singular values sum to the count and none is above 1, so all are 1.
        let count = self.values.len() as f64;
        if (self.probes.norm().powi(2) / count - 1.0).abs() < 1e-12
            && (self.lipschitz / (1.0 + 1e-5) - 1.0).abs() < 1e-12
        {
            return Ok(Self { lipschitz: 1.0, ..self.clone() });
        }
        let svd = dense::svd(self.probes.view())?;
        let rank = svd.singular_values().iter().take_while(|&&value| value > 1e-12 * svd.singular_value(0)).count();
        let rotated = dense::product(svd.left().view().transpose(), column(&self.values));
        let values = (0..rank).map(|at| rotated[(at, 0)] / svd.singular_value(at)).collect();
        let probes = Block::from_mat(svd.right().view().subcols(0, rank).transpose());
        Ok(Self { shape: self.shape, probes, values, lipschitz: 1.0 })
    }

    /// The number of measurements for each cell of the matrix.
    pub(crate) fn density(&self) -> f64 {
        self.values.len() as f64 / self.probes.width() as f64
    }

    fn measure(&self, matrix: MatRef<'_, f64>) -> Vec<f64> {
        let cells: Vec<f64> = matrix.row_iter().flat_map(|row| row.iter().copied()).collect();
        (0..self.values.len()).map(|at| vector::dot(self.probes.row(at), &cells)).collect()
    }
}

fn column(values: &[f64]) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(values, values.len(), 1)
}

impl Loss for Measurements {
    fn shape(&self) -> (usize, usize) {
        self.shape
    }

    fn residual(&self, matrix: &LowRank) -> Vec<f64> {
        let mut dense = Mat::zeros(self.shape.0, self.shape.1);
        matrix.add_to(1.0, dense.as_mut());
        self.values.iter().zip(self.measure(dense.as_ref())).map(|(value, measured)| value - measured).collect()
    }

    fn value(&self, residual: &[f64]) -> f64 {
        vector::dot(residual, residual) / 2.0
    }

    fn negative_gradient<'a>(&'a self, residual: &'a [f64]) -> Box<dyn Operator + 'a> {
        let cells = dense::product(self.probes.view().transpose(), column(residual));
        Box::new(Mat::from_fn(self.shape.0, self.shape.1, |row, at| cells[(row * self.shape.1 + at, 0)]))
    }

    fn lipschitz(&self) -> f64 {
        self.lipschitz
    }

    fn in_units(&self, unit: f64) -> Option<Self> {
        Some(Self { values: self.values.iter().map(|value| value / unit).collect(), ..self.clone() })
    }
}
