//! Each paper's algorithm written again from its box, on dense matrices. The real one must take the same steps, and stop
//! after the same one.

mod araujo;
mod lazzaro;
mod shen;
mod wen;
mod yao;

use crate::support::{Trace, gradient, reshaped};
use mc_eval::Synthetic;
use mc_solvers::{Mat, Observed};

/// Enough problems for every branch of an algorithm to be taken in some.
const SEEDS: std::ops::Range<u64> = 0..8;
const SHAPE: (usize, usize) = (60, 8);

/// So few columns that the solvers' power method spans them all, and is exact at its default settings.
fn narrow_problem(rank: usize, noise: f64, seed: u64) -> Observed {
    Synthetic::new(SHAPE, rank).with_density(0.8).with_noise(noise).generate(seed).unwrap().observed
}

fn zeros() -> Mat<f64> {
    Mat::zeros(SHAPE.0, SHAPE.1)
}

fn loss(observed: &Observed, matrix: &Mat<f64>) -> f64 {
    gradient(observed, matrix).squared_norm_l2() / 2.0
}

/// The residual, as a share of the data.
fn misfit(observed: &Observed, matrix: &Mat<f64>) -> f64 {
    (loss(observed, matrix) / loss(observed, &zeros())).sqrt()
}

/// The largest singular value of the data, with zeros in its gaps.
fn top_value(observed: &Observed) -> f64 {
    gradient(observed, &zeros()).singular_values().unwrap()[0]
}

/// A gradient step of this length, and then `shrink` on each singular value.
fn step(observed: &Observed, from: &Mat<f64>, length: f64, shrink: impl Fn(f64) -> f64) -> Mat<f64> {
    let forward = from - gradient(observed, from) * length;
    reshaped(&forward, |values| values.iter_mut().for_each(|value| *value = shrink(*value)))
}

fn soft(value: f64, threshold: f64) -> f64 {
    (value.abs() - threshold).max(0.0).copysign(value)
}

/// The iterates so far, from the start.
struct Path(Vec<Mat<f64>>);

impl Path {
    fn from_zero() -> Self {
        Self(vec![zeros()])
    }

    fn last(&self) -> &Mat<f64> {
        &self.0[self.steps()]
    }

    fn before_last(&self) -> &Mat<f64> {
        &self.0[self.steps().saturating_sub(1)]
    }

    fn steps(&self) -> usize {
        self.0.len() - 1
    }

    fn push(&mut self, next: Mat<f64>) {
        assert!(self.steps() < 5000, "the twin does not stop");
        self.0.push(next);
    }

    /// The point this far past the last iterate.
    fn ahead(&self, momentum: f64) -> Mat<f64> {
        self.last() + (self.last() - self.before_last()) * momentum
    }

    /// The last step, as a share of the longer of its ends.
    fn change(&self) -> f64 {
        (self.last() - self.before_last()).norm_l2() / self.last().norm_l2().max(self.before_last().norm_l2())
    }

    /// Whether the last step changed the objective by at most this share.
    fn has_settled(&self, objective: impl Fn(&Mat<f64>) -> f64, tolerance: f64) -> bool {
        (objective(self.before_last()) - objective(self.last())).abs() <= tolerance * objective(self.last())
    }

    #[track_caller]
    fn assert_is_followed_by(&self, real: &Trace) {
        assert!(self.steps() > 3);
        for (step, (ours, theirs)) in self.0.iter().zip(&real.iterates).enumerate().skip(1) {
            let gap = (ours - theirs).norm_l2();
            assert!(gap <= 1e-7 * self.last().norm_l2(), "step {step} is {gap} from the twin's");
        }
        assert_eq!(real.records.len(), self.steps(), "the number of steps");
    }
}

/// FISTA's sequence `t`, from 1.
struct Pace(f64);

impl Pace {
    /// Moves on, and gives the momentum of the next step.
    fn momentum(&mut self) -> f64 {
        let last = self.0;
        self.0 = (1.0 + (1.0 + 4.0 * last * last).sqrt()) / 2.0;
        (last - 1.0) / self.0
    }
}
