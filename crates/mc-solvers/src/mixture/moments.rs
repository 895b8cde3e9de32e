//! The sums over each component's rows, and the components that they give.

use super::table::Table;
use mc_linalg::internal::{Components, GappyRow, dense, packed_len};
use mc_linalg::{Block, Mat, Result};

/// The degrees of freedom of the t that rows are shared by. Its tails keep a far row from all going to one component.
pub(super) const FREEDOM: f64 = 20.0;
/// A component with no more rows than this is dropped, unless all are so small.
const FEWEST_ROWS: f64 = 2.0;
/// Each variance is raised by this share of its column's, so that a column of few levels cannot make it vanish.
const VARIANCE_FLOOR: f64 = 1e-4;
/// The pooled covariance is itself shrunk as if this many rows had been seen with independent columns.
const INDEPENDENT_ROWS: f64 = 3.0;
/// Before the first sweep, a fill is taken to be in doubt by this share of its column's variance.
const FIRST_DOUBT: f64 = 0.05;

/// The components that one row belongs to, each with its share of the row.
pub(super) type Shares = Vec<(usize, f64)>;

/// The sums for each component, of rows that are weighted by their shares.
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
    pub(super) shrinkage: f64,
}

impl Moments {
    pub(super) fn zeros(count: usize, columns: usize) -> Self {
        let products = vec![0.0; count * packed_len(columns)];
        Self { columns, sizes: vec![0.0; count], sums: vec![0.0; count * columns], products }
    }

    /// Those of a table with first fills, whose rows have these shares among `count` components.
    pub(super) fn of(table: &Table, fills: &Block, shares: &[Shares], count: usize) -> Self {
        let mut moments = Self::zeros(count, fills.width());
        let mut cells = GappyRow::default();
        for (row, shares) in shares.iter().enumerate() {
            table.read(row, &mut cells);
            for &(component, share) in shares {
                moments.add_row(component, share, fills.row(row));
                for &gap in &cells.gaps {
                    moments.add_doubt(component, share, &[gap], &[FIRST_DOUBT]);
                }
            }
        }
        moments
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

    pub(super) fn components(&self, shrinkage: f64) -> Result<Kept> {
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

        let mut components = Components::new(self.columns, FREEDOM);
        let mut places = vec![None; self.sizes.len()];
        for (place, (mean, scatter)) in centred.iter().enumerate() {
            let mut covariance = (scatter + shrinkage * &pooled) / (sizes[place] + shrinkage);
            for column in 0..self.columns {
                covariance[(column, column)] += VARIANCE_FLOOR + INDEPENDENT_ROWS / rows * pooled[(column, column)];
            }
            let (precision, log_determinant) = dense::invert_positive_with_log_determinant(covariance.as_ref())?;
            components.push(mean, precision.as_ref(), sizes[place].ln() - log_determinant / 2.0);
            places[kept[place]] = Some(place);
        }
        Ok(Kept { components, sizes, places, shrinkage })
    }
}
