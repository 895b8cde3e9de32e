//! The Gaussian posterior of a window's gaps, as a linear system that is solved by conjugate gradients.
//!
//! With `A` the filter that turns values into innovations, `P` their precision and `W` the rows' weights, the precision
//! of all the cells is `A' W P A`. It is never formed: a product with it is three filters.

use super::cholesky::Cholesky;
use super::preconditioner::Preconditioner;
use super::process::Process;
use super::weights::{self, Fills};
use super::window::Window;
use mc_linalg::Random;
use mc_linalg::internal::Filter;
use mc_linalg::internal::vector::dot;

/// A precision that draws each gap towards its column's mean. It is felt only after thousands of unknown rows, and
/// keeps the system well posed there.
const PRIOR: f64 = 1e-4;
/// Noise comes from one stream for so many of the table's rows, so that windows which overlap see the same.
const NOISE_ROWS: usize = 64;

/// When conjugate gradients stop.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effort {
    /// The root mean square of the gaps' residuals, each in units of its deviation under the preconditioner.
    pub tolerance: f64,
    pub most_steps: usize,
}

/// The filters of one process for one window, and room to run them.
pub(super) struct System<'a> {
    pub window: &'a mut Window,
    process: &'a Process,
    to_innovations: Filter,
    by_precision: Filter,
    from_innovations: Filter,
    preconditioner: Preconditioner,
    /// A direction of search in the gaps, and zero at the known cells.
    direction: Vec<f32>,
    innovations: Vec<f32>,
    /// The innovations times their precision.
    pulls: Vec<f32>,
}

impl<'a> System<'a> {
    pub(super) fn new(process: &'a Process, window: &'a mut Window) -> Self {
        let width = process.width();
        let empty = Filter::new(width, window.stride);
        let (mut to_innovations, mut by_precision, mut from_innovations) = (empty.clone(), empty.clone(), empty);
        for (column, terms) in process.terms.iter().enumerate() {
            to_innovations.add_tap(column, column, 0, 1.0);
            from_innovations.add_tap(column, column, 0, 1.0);
            for term in terms {
                to_innovations.add_tap(column, term.source, -(term.lag as isize), -term.coefficient);
                from_innovations.add_tap(term.source, column, term.lag as isize, -term.coefficient);
            }
            for (other, &entry) in process.precision.row(column).iter().enumerate() {
                by_precision.add_tap(column, other, 0, entry);
            }
        }
        // The history's first innovation is as large as the values themselves, so that it may start at any level.
        let least_variance = (0..width).map(|column| process.covariance.row(column)[column]).fold(1.0, f64::min);
        window.weights[window.filtered.start] = least_variance as f32;

        let preconditioner = Preconditioner::new(process, window, PRIOR);
        let zeros = vec![0.0; window.values.len()];
        let (direction, innovations, pulls) = (zeros.clone(), zeros.clone(), zeros);
        Self {
            window,
            process,
            to_innovations,
            by_precision,
            from_innovations,
            preconditioner,
            direction,
            innovations,
            pulls,
        }
    }

    /// Moves the fills to their posterior mean.
    pub(super) fn settle(&mut self, effort: Effort) {
        let force = self.force_of_values();
        let changes = self.solve(force, effort);
        self.window.shift_gaps(&changes);
    }

    /// Moves the fills to a draw from their posterior.
    pub(super) fn shake(&mut self, seed: u64, effort: Effort) {
        let mut force = self.force_of_values();
        for (force, noise) in force.iter_mut().zip(self.force_of_noise(seed)) {
            *force += noise;
        }
        let changes = self.solve(force, effort);
        self.window.shift_gaps(&changes);
    }

    /// A draw of the gaps' departures from their posterior mean.
    pub(super) fn departures(&mut self, seed: u64, effort: Effort) -> Vec<f64> {
        let force = self.force_of_noise(seed);
        self.solve(force, effort)
    }

    /// Each gap's variance under the preconditioner.
    pub(super) fn rough_variances(&self) -> Vec<f64> {
        self.preconditioner.variances(self.process)
    }

    /// Weighs each row by the size of its innovation under the present fills.
    pub(super) fn reweigh(&mut self, fills: Fills) {
        self.pull_on_values();
        let stride = self.window.stride;
        let mut distances = vec![0.0; stride];
        for (innovations, pulls) in self.innovations.chunks(stride).zip(self.pulls.chunks(stride)) {
            for sample in self.window.seen.clone() {
                distances[sample] += f64::from(innovations[sample]) * f64::from(pulls[sample]);
            }
        }
        weights::update(self.window, &distances, fills);
        self.preconditioner = Preconditioner::new(self.process, self.window, PRIOR);
    }

    fn pull_on_values(&mut self) {
        self.to_innovations.apply(&self.window.values, &mut self.innovations, self.window.filtered.clone());
        self.by_precision.apply(&self.innovations, &mut self.pulls, self.window.filtered.clone());
    }

    /// Weighs the pulls and carries them back to the cells that caused them. The result replaces the innovations.
    fn carry_back(&mut self) {
        for pulls in self.pulls.chunks_mut(self.window.stride) {
            for (pull, weight) in pulls.iter_mut().zip(&self.window.weights) {
                *pull *= weight;
            }
        }
        self.from_innovations.apply(&self.pulls, &mut self.innovations, self.window.filtered.clone());
    }

    /// The gradient of the log density at the present fills.
    fn force_of_values(&mut self) -> Vec<f64> {
        self.pull_on_values();
        self.carry_back();
        let force = |&place: &usize| -f64::from(self.innovations[place]) - PRIOR * f64::from(self.window.values[place]);
        self.window.gaps.iter().map(force).collect()
    }

    /// A random force whose covariance is the gaps' precision, so that the answer to it has the posterior's covariance.
    fn force_of_noise(&mut self, seed: u64) -> Vec<f64> {
        let (window, width) = (&*self.window, self.process.width());
        let mut random = Random::new(seed, "history");
        for sample in window.filtered.start..window.seen.end {
            if let Some((row, _)) = window.cell(sample)
                && row.is_multiple_of(NOISE_ROWS)
            {
                random = Random::new(seed.wrapping_add(row as u64), "innovations");
            }
            let deviation = window.weights[sample].sqrt().recip();
            for column in 0..width {
                self.innovations[column * window.stride + sample] = deviation * random.normal() as f32;
            }
        }
        let root = Cholesky::of(self.process.covariance.clone()).inverse_root();
        let mut by_root = Filter::new(width, window.stride);
        for column in 0..width {
            for other in column..width {
                by_root.add_tap(column, other, 0, root.row(column)[other]);
            }
        }
        by_root.apply(&self.innovations, &mut self.pulls, window.filtered.clone());
        self.carry_back();
        self.window.gaps.iter().map(|&place| f64::from(self.innovations[place])).collect()
    }

    /// Sets `product` to the gaps' precision times `vector`.
    fn multiply(&mut self, vector: &[f64], product: &mut [f64]) {
        for (&place, &value) in self.window.gaps.iter().zip(vector) {
            self.direction[place] = value as f32;
        }
        self.to_innovations.apply(&self.direction, &mut self.innovations, self.window.filtered.clone());
        self.by_precision.apply(&self.innovations, &mut self.pulls, self.window.filtered.clone());
        self.carry_back();
        for (gap, &place) in self.window.gaps.iter().enumerate() {
            product[gap] = f64::from(self.innovations[place]) + PRIOR * vector[gap];
        }
    }

    /// The change of the gaps that balances a force.
    fn solve(&mut self, mut residual: Vec<f64>, effort: Effort) -> Vec<f64> {
        let gaps = residual.len();
        let (mut solution, mut product, mut eased) = (vec![0.0; gaps], vec![0.0; gaps], vec![0.0; gaps]);
        self.preconditioner.solve(&residual, &mut eased);
        let mut direction = eased.clone();
        let mut size = dot(&residual, &eased);
        for _ in 0..effort.most_steps {
            if size <= effort.tolerance.powi(2) * gaps as f64 {
                break;
            }
            self.multiply(&direction, &mut product);
            let step = size / dot(&direction, &product);
            // Rounding has overwhelmed the curvature, so no further step can be trusted.
            if !(step.is_finite() && step > 0.0) {
                break;
            }
            for gap in 0..gaps {
                solution[gap] += step * direction[gap];
                residual[gap] -= step * product[gap];
            }
            self.preconditioner.solve(&residual, &mut eased);
            let next_size = dot(&residual, &eased);
            let kept = next_size / size;
            for gap in 0..gaps {
                direction[gap] = eased[gap] + kept * direction[gap];
            }
            size = next_size;
        }
        solution
    }
}
