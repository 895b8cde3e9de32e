//! The sums over each component's rows, and the components that they give.

use mc_linalg::internal::{Components, dense, packed_len};
use mc_linalg::{Mat, Result};
use rayon::prelude::*;

/// The degrees of freedom of the t that rows are shared by. Its tails keep a far row from all going to one component.
pub const FREEDOM: f64 = 20.0;
/// A component with no more rows than this is dropped, unless all are so small.
const FEWEST_ROWS: f64 = 2.0;

/// What keeps the covariances of few rows sound.
#[derive(Debug, Clone, PartialEq)]
pub struct Shrinkage {
    /// Each component's is shrunk as if this many more rows had shown the components' pooled one.
    pub pooled_rows: f64,
    /// The pooled one is itself shrunk as if this many rows had been seen with independent columns.
    pub independent_rows: f64,
    /// What each column's variance is raised by, so that a column of few levels cannot make it vanish.
    pub floors: Vec<f64>,
}

impl Shrinkage {
    /// What suits most tables of this many columns.
    pub fn usual(columns: usize) -> Self {
        // A covariance has more to learn with each column, so its own rows count for less.
        Self { pooled_rows: 3.0 + 0.3 * columns as f64, independent_rows: 3.0, floors: vec![1e-4; columns] }
    }
}

/// The components that one row belongs to, each with its share of the row.
pub(super) type Shares = Vec<(usize, f64)>;

/// The sums for each component, of rows that are weighted by their shares.
#[derive(Debug, Clone)]
pub(super) struct Moments {
    columns: usize,
    sizes: Vec<f64>,
    sums: Vec<f64>,
    /// Each is a packed lower triangle.
    products: Vec<f64>,
}

/// The components that are large enough to keep.
#[derive(Debug, Clone)]
pub(super) struct Kept {
    pub(super) components: Components,
    pub(super) sizes: Vec<f64>,
    /// Where each component of the moments went, if it was kept.
    pub(super) places: Vec<Option<usize>>,
    pub(super) pooled_rows: f64,
}

impl Moments {
    pub(super) fn zeros(count: usize, columns: usize) -> Self {
        let products = vec![0.0; count * packed_len(columns)];
        Self { columns, sizes: vec![0.0; count], sums: vec![0.0; count * columns], products }
    }

    fn products_of(&mut self, component: usize) -> &mut [f64] {
        &mut self.products[component * packed_len(self.columns)..][..packed_len(self.columns)]
    }

    pub(super) fn add_row(&mut self, component: usize, share: f64, row: &[f64]) {
        self.sizes[component] += share;
        for (sum, value) in self.sums[component * self.columns..].iter_mut().zip(row) {
            *sum += share * value;
        }
        let products = self.products_of(component);
        for (column, value) in row.iter().enumerate() {
            let scale = share * value;
            for (product, other) in products[packed_len(column)..].iter_mut().zip(&row[..=column]) {
                *product += scale * other;
            }
        }
    }

    /// Counts in what the fills of these `gaps` leave unknown: their packed `covariance`.
    pub(super) fn add_doubt(&mut self, component: usize, share: f64, gaps: &[usize], covariance: &[f64]) {
        let products = self.products_of(component);
        for (gap, &column) in gaps.iter().enumerate() {
            for (&other, value) in gaps[..=gap].iter().zip(&covariance[packed_len(gap)..]) {
                products[packed_len(column) + other] += share * value;
            }
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        let pairs =
            [(&mut self.sizes, &other.sizes), (&mut self.sums, &other.sums), (&mut self.products, &other.products)];
        for (sums, terms) in pairs {
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
    }

    /// A component's mean, and the lower triangle of its rows' scatter about that.
    fn centred(&self, component: usize) -> (Vec<f64>, Mat<f64>) {
        let size = self.sizes[component];
        let mean: Vec<f64> =
            self.sums[component * self.columns..][..self.columns].iter().map(|sum| sum / size).collect();
        let products = &self.products[component * packed_len(self.columns)..];
        let scatter = Mat::from_fn(self.columns, self.columns, |row, column| {
            if column <= row { products[packed_len(row) + column] - size * mean[row] * mean[column] } else { 0.0 }
        });
        (mean, scatter)
    }

    pub(super) fn components(&self, shrinkage: &Shrinkage) -> Result<Kept> {
        let largest = self.sizes.iter().copied().fold(0.0, f64::max);
        let is_kept = |&component: &usize| self.sizes[component] > FEWEST_ROWS || self.sizes[component] == largest;
        let kept: Vec<usize> = (0..self.sizes.len()).filter(is_kept).collect();
        let centred: Vec<_> = kept.iter().map(|&component| self.centred(component)).collect();
        let sizes: Vec<f64> = kept.iter().map(|&component| self.sizes[component]).collect();
        let rows: f64 = sizes.iter().sum();
        let mut pooled = Mat::<f64>::zeros(self.columns, self.columns);
        for (_, scatter) in &centred {
            pooled += scatter / rows;
        }

        let invert = |((_, scatter), size): (&(Vec<f64>, Mat<f64>), &f64)| {
            let Shrinkage { pooled_rows, independent_rows, floors } = shrinkage;
            let mut covariance = (scatter + *pooled_rows * &pooled) / (size + pooled_rows);
            for (column, floor) in floors.iter().enumerate() {
                covariance[(column, column)] += floor + independent_rows / rows * pooled[(column, column)];
            }
            dense::invert_positive_with_log_determinant(covariance.as_ref())
        };
        let inverses = centred.par_iter().zip(&sizes).map(invert).collect::<Result<Vec<_>>>()?;

        let mut components = Components::new(self.columns, FREEDOM);
        let mut places = vec![None; self.sizes.len()];
        for (place, (precision, log_determinant)) in inverses.iter().enumerate() {
            // Only one triangle is stored with a model, so both must be equal to the last bit.
            let symmetric = Mat::from_fn(self.columns, self.columns, |a, b| precision[(a.max(b), a.min(b))]);
            components.push(&centred[place].0, symmetric.as_ref(), sizes[place].ln() - log_determinant / 2.0);
            places[kept[place]] = Some(place);
        }
        Ok(Kept { components, sizes, places, pooled_rows: shrinkage.pooled_rows })
    }
}
