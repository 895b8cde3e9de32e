//! Weighted ridge regression of several coordinates at once, with a learned ridge for each group of terms.
//!
//! The ridges follow MacKay's fixed point for the evidence: a group's ridge is the residual variance, times the number
//! of its coefficients that the data determines, over their squared size. A group that says nothing thus fades away,
//! and takes nothing from the others. A round costs `O(terms^3)`.

use super::design::Design;
use mc_linalg::internal::{dense, vector};
use mc_linalg::{Block, Mat, Result};

/// A useless group's ridge grows by a steady factor in each round, and a useful one's settles in three or four.
const ROUNDS: usize = 8;
/// A ridge is in ids: at first, a coefficient is pulled to zero as hard as this many pull it away.
const FIRST_RIDGE: f64 = 10.0;
/// The least ridge keeps the matrix invertible, since a group's indicators add up to a constant.
const LEAST_RIDGE: f64 = 1e-4;
/// Under this ridge, no sample moves a coefficient.
const MOST_RIDGE: f64 = 1e12;
/// A group that determines fewer coefficients than this has only rounding errors left.
const FADED: f64 = 1e-6;

/// The weighted sums over some ids that a regression needs.
#[derive(Debug, Clone)]
pub(super) struct Sums {
    weight: f64,
    squared_weight: f64,
    terms: Vec<f64>,
    coordinates: Vec<f64>,
    terms_by_terms: Block,
    terms_by_coordinates: Block,
    /// The coordinates' squared lengths under the metric.
    squares: f64,
}

impl Sums {
    pub(super) fn zeros(terms: usize, coordinates: usize) -> Self {
        Self {
            weight: 0.0,
            squared_weight: 0.0,
            terms: vec![0.0; terms],
            coordinates: vec![0.0; coordinates],
            terms_by_terms: Block::zeros(terms, terms),
            terms_by_coordinates: Block::zeros(terms, coordinates),
            squares: 0.0,
        }
    }

    /// Adds an id, with its `row` of the design.
    pub(super) fn add_id(&mut self, row: &[(usize, f64)], coordinates: &[f64], weight: f64, metric: &Block) {
        self.weight += weight;
        self.squared_weight += weight * weight;
        self.squares += weight * dense::bilinear(metric, coordinates, coordinates);
        vector::blend(1.0, &mut self.coordinates, weight, coordinates);
        for &(term, value) in row {
            self.terms[term] += weight * value;
            vector::blend(1.0, self.terms_by_coordinates.row_mut(term), weight * value, coordinates);
            let products = self.terms_by_terms.row_mut(term);
            for &(other, other_value) in row {
                products[other] += weight * value * other_value;
            }
        }
    }

    /// Adds the ids of `other`.
    pub(super) fn add(&mut self, other: &Self) {
        self.weight += other.weight;
        self.squared_weight += other.squared_weight;
        self.squares += other.squares;
        vector::blend(1.0, &mut self.terms, 1.0, &other.terms);
        vector::blend(1.0, &mut self.coordinates, 1.0, &other.coordinates);
        self.terms_by_terms.blend(1.0, 1.0, &other.terms_by_terms);
        self.terms_by_coordinates.blend(1.0, 1.0, &other.terms_by_coordinates);
    }

    /// How many ids of equal weight would say as much as these, by Kish's formula.
    pub(super) fn effective_ids(&self) -> f64 {
        if self.weight > 0.0 { self.weight * self.weight / self.squared_weight } else { 0.0 }
    }
}

/// A fitted regression.
#[derive(Debug)]
pub(super) struct Ridge {
    /// The weighted mean of the coordinates.
    pub(super) mean: Vec<f64>,
    /// A row for each term.
    coefficients: Block,
    /// The covariance of a coordinate's coefficients, over its residual variance.
    inverse: Block,
    /// The mean row of the design times the coefficients, times the inverse, and times the inverse and itself.
    shift_of_mean: Vec<f64>,
    inverse_of_mean: Vec<f64>,
    leverage_of_mean: f64,
}

impl Ridge {
    /// Fits the ids that are in `sums`. With none, it predicts zeros.
    pub(super) fn fit(sums: &Sums, design: &Design, metric: &Block) -> Result<Self> {
        let centred = Centred::of(sums, metric);
        let mut ridges = vec![FIRST_RIDGE; design.width()];
        let mut solution = centred.solve(&ridges)?;
        for _ in 1..ROUNDS {
            ridges = centred.next_ridges(&ridges, &solution, design, metric);
            solution = centred.solve(&ridges)?;
        }

        let Solution { coefficients, inverse } = solution;
        let mean_row: Vec<(usize, f64)> = centred.mean_terms.iter().copied().enumerate().collect();
        let inverse_of_mean = times(&mean_row, &inverse);
        Ok(Self {
            mean: centred.mean_coordinates,
            shift_of_mean: times(&mean_row, &coefficients),
            leverage_of_mean: vector::dot(&inverse_of_mean, &centred.mean_terms),
            inverse_of_mean,
            coefficients,
            inverse,
        })
    }

    /// How far from the mean the coordinates of an id with this row of the design are expected to be.
    pub(super) fn shift(&self, row: &[(usize, f64)]) -> Vec<f64> {
        let mut shift = times(row, &self.coefficients);
        vector::blend(1.0, &mut shift, -1.0, &self.shift_of_mean);
        shift
    }

    /// The variance of that shift, over the residual variance. It is large for a row unlike those that were fitted.
    pub(super) fn leverage(&self, row: &[(usize, f64)]) -> f64 {
        let mut leverage = self.leverage_of_mean;
        for &(term, value) in row {
            let inverse = self.inverse.row(term);
            let with_row: f64 = row.iter().map(|&(other, other_value)| inverse[other] * other_value).sum();
            leverage += value * (with_row - 2.0 * self.inverse_of_mean[term]);
        }
        leverage.max(0.0)
    }
}

/// A sparse row times a matrix.
fn times(row: &[(usize, f64)], matrix: &Block) -> Vec<f64> {
    let mut product = vec![0.0; matrix.width()];
    for &(term, value) in row {
        vector::blend(1.0, &mut product, value, matrix.row(term));
    }
    product
}

/// Sums about their means, which leaves the intercept without a ridge. The weights add up to the effective ids.
struct Centred {
    ids: f64,
    mean_terms: Vec<f64>,
    mean_coordinates: Vec<f64>,
    gram: Mat<f64>,
    targets: Block,
    squares: f64,
}

/// The result under one set of ridges.
struct Solution {
    coefficients: Block,
    inverse: Block,
}

impl Centred {
    fn of(sums: &Sums, metric: &Block) -> Self {
        let ids = sums.effective_ids();
        let per_weight = if sums.weight > 0.0 { 1.0 / sums.weight } else { 0.0 };
        let mean_terms = vector::map(&sums.terms, |sum| sum * per_weight);
        let mean_coordinates = vector::map(&sums.coordinates, |sum| sum * per_weight);
        let about_means = |sum: f64, product_of_means: f64| ids * (sum * per_weight - product_of_means);

        let width = mean_terms.len();
        let gram = Mat::from_fn(width, width, |a, b| {
            about_means(sums.terms_by_terms.row(b)[a], mean_terms[a] * mean_terms[b])
        });
        let targets = Block::from_fn(width, mean_coordinates.len(), |term, at| {
            about_means(sums.terms_by_coordinates.row(term)[at], mean_terms[term] * mean_coordinates[at])
        });
        let squares = about_means(sums.squares, dense::bilinear(metric, &mean_coordinates, &mean_coordinates));
        Self { ids, mean_terms, mean_coordinates, gram, targets, squares }
    }

    fn solve(&self, ridges: &[f64]) -> Result<Solution> {
        let mut system = self.gram.clone();
        for (term, ridge) in ridges.iter().enumerate() {
            system[(term, term)] += ridge;
        }
        let inverse = dense::invert_positive(system.as_ref())?;
        let coefficients = dense::product(inverse.as_ref(), self.targets.view());
        Ok(Solution {
            coefficients: Block::from_mat(coefficients.as_ref()),
            inverse: Block::from_mat(inverse.as_ref()),
        })
    }

    fn next_ridges(&self, ridges: &[f64], solution: &Solution, design: &Design, metric: &Block) -> Vec<f64> {
        let mut determined = Vec::new();
        let mut sizes = Vec::new();
        let mut residual = self.squares;
        for (term, ridge) in ridges.iter().enumerate() {
            let coefficients = solution.coefficients.row(term);
            let size = dense::bilinear(metric, coefficients, coefficients);
            residual -= dense::bilinear(metric, coefficients, self.targets.row(term)) + ridge * size;
            determined.push(1.0 - ridge * solution.inverse.row(term)[term]);
            sizes.push(size);
        }
        // The intercept takes one degree of freedom.
        let freedom = self.ids - 1.0 - determined.iter().sum::<f64>();
        let variance = residual.max(0.0) / freedom.max(1.0);

        let mut next = vec![MOST_RIDGE; ridges.len()];
        for group in design.groups() {
            let determined: f64 = determined[group.clone()].iter().sum();
            let size: f64 = sizes[group.clone()].iter().sum();
            if determined > FADED && size > 0.0 {
                next[group].fill((variance * determined / size).clamp(LEAST_RIDGE, MOST_RIDGE));
            }
        }
        next
    }
}
