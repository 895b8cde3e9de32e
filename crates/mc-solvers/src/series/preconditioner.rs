//! A cheap stand-in for the precision of a window's gaps.
//!
//! Two things make the true system hard to solve: a long run in a column can drift as a whole, and so can correlated
//! columns in an empty row. The stand-in is `L C L'`. The bidiagonal `L` links each gap to the one above it, and `C`
//! links the cells of each empty row. Its inverse also gives the rough shape of the variances.

use super::process::Process;
use super::window::Window;
use mc_linalg::internal::Filter;

/// The link between neighbours is at most this share of the diagonal. Under a half, the matrix is positive definite.
const MOST_LINK: f64 = 0.499;

/// The factors, with one row for each of a window's gaps.
pub(super) struct Preconditioner {
    /// The inverse of each diagonal entry of `L`.
    scales: Vec<f64>,
    /// The entry of `L` that links each gap to the one before it, over that one's diagonal entry.
    links: Vec<f64>,
    empty_rows: EmptyRows,
}

impl Preconditioner {
    /// `prior` is a precision that each gap has of its own.
    pub(super) fn new(process: &Process, window: &Window, prior: f64) -> Self {
        let mut links = Vec::with_capacity(window.gaps.len());
        let mut scales: Vec<f64> = Vec::with_capacity(window.gaps.len());
        let mut in_empty_rows = vec![Vec::new(); process.width()];
        for (column, in_empty_rows) in in_empty_rows.iter_mut().enumerate() {
            let (diagonal, beside) = band(process, column);
            for gap in window.gaps_of(column) {
                let sample = window.gaps[gap] - column * window.stride;
                let (weight, next_weight) = (f64::from(window.weights[sample]), f64::from(window.weights[sample + 1]));
                let mut pivot = diagonal * (weight + next_weight) / 2.0 + prior;
                let mut link = 0.0;
                if gap > 0 && window.gaps[gap - 1] + 1 == window.gaps[gap] {
                    link = beside * weight * scales[gap - 1].powi(2);
                    pivot -= link * beside * weight;
                }
                links.push(link);
                scales.push(pivot.sqrt().recip());
                if window.known[sample] == 0 {
                    in_empty_rows.push(gap);
                }
            }
        }
        Self { scales, links, empty_rows: EmptyRows::new(process, in_empty_rows) }
    }

    /// Sets `solution` to the inverse of the matrix times `vector`.
    pub(super) fn solve(&mut self, vector: &[f64], solution: &mut [f64]) {
        let mut carried = 0.0;
        for gap in 0..vector.len() {
            carried = vector[gap] - self.links[gap] * carried;
            solution[gap] = carried * self.scales[gap];
        }
        self.empty_rows.mix(solution);
        let mut carried = 0.0;
        for gap in (0..vector.len()).rev() {
            let solved = solution[gap] * self.scales[gap] - carried;
            solution[gap] = solved;
            carried = self.links[gap] * solved;
        }
    }

    /// The diagonal of the inverse, but for what passes between columns from one row to another.
    pub(super) fn variances(&self, process: &Process) -> Vec<f64> {
        let mut variances: Vec<f64> = self.scales.iter().map(|scale| scale * scale).collect();
        for (column, gaps) in self.empty_rows.gaps.iter().enumerate() {
            let widening = mixing(process, column, column);
            for &gap in gaps {
                variances[gap] *= widening;
            }
        }
        for gap in (1..variances.len()).rev() {
            variances[gap - 1] += self.links[gap].powi(2) * variances[gap];
        }
        variances
    }
}

/// The inverse of `C`, as a filter over the empty rows laid side by side.
struct EmptyRows {
    /// For each column, its gaps in those rows.
    gaps: Vec<Vec<usize>>,
    stride: usize,
    filter: Filter,
    input: Vec<f32>,
    output: Vec<f32>,
}

impl EmptyRows {
    fn new(process: &Process, gaps: Vec<Vec<usize>>) -> Self {
        let (width, stride) = (gaps.len(), gaps[0].len().next_multiple_of(Filter::TILE));
        let mut filter = Filter::new(width, stride);
        for column in 0..width {
            for other in 0..width {
                filter.add_tap(column, other, 0, mixing(process, column, other));
            }
        }
        Self { gaps, stride, filter, input: vec![0.0; width * stride], output: vec![0.0; width * stride] }
    }

    fn mix(&mut self, vector: &mut [f64]) {
        for (column, gaps) in self.gaps.iter().enumerate() {
            for (value, &gap) in self.input[column * self.stride..].iter_mut().zip(gaps) {
                *value = vector[gap] as f32;
            }
        }
        self.filter.apply(&self.input, &mut self.output, 0..self.stride);
        for (column, gaps) in self.gaps.iter().enumerate() {
            for (&value, &gap) in self.output[column * self.stride..].iter().zip(gaps) {
                vector[gap] = f64::from(value);
            }
        }
    }
}

/// The covariance of two innovations, each in units of its deviation given all the others.
fn mixing(process: &Process, one: usize, other: usize) -> f64 {
    let precisions = process.precision.row(one)[one] * process.precision.row(other)[other];
    process.covariance.row(one)[other] * precisions.sqrt()
}

/// The true precision's entries for a cell of this column with itself, and with the next, where all weights are 1.
fn band(process: &Process, column: usize) -> (f64, f64) {
    // How the cell moves the innovations: the lag, the innovation's column, and the factor.
    let mut effects = vec![(0, column, 1.0)];
    for (target, terms) in process.terms.iter().enumerate() {
        for term in terms.iter().filter(|term| term.source == column) {
            effects.push((term.lag, target, -term.coefficient));
        }
    }
    let (mut diagonal, mut beside) = (0.0, 0.0);
    for &(lag, target, factor) in &effects {
        let precisions = process.precision.row(target);
        for &(other_lag, other_target, other_factor) in &effects {
            if other_lag == lag {
                diagonal += factor * other_factor * precisions[other_target];
            } else if other_lag == lag + 1 {
                beside += factor * other_factor * precisions[other_target];
            }
        }
    }
    let most = MOST_LINK * diagonal;
    (diagonal, beside.clamp(-most, most))
}
