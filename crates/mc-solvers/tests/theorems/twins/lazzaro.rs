//! Lazzaro's Algorithm 2, FBMC, and Table I, IFBMC.

use super::{Pace, Path, SEEDS, SHAPE, loss, misfit, narrow_problem, step, top_value};
use crate::support::{Trace, gradient, reshaped, spectrum};
use mc_solvers::linalg::internal::vector;
use mc_solvers::{ForwardBackward, Ifbmc, Limits, Mat, Observed, Solver};

const SAFE_MU: f64 = 1.01;

/// The logarithm with concavity `a`, at one weight.
#[derive(Clone, Copy)]
struct Logarithm {
    weight: f64,
    a: f64,
}

impl Logarithm {
    /// The threshold function (22), for a step of length `1 / mu`.
    fn shrink(self, value: f64, mu: f64) -> f64 {
        let (threshold, half_bend) = (self.weight / mu, 0.5 / self.a);
        if value <= threshold {
            return 0.0;
        }
        value / 2.0 - half_bend + ((value / 2.0 + half_bend).powi(2) - threshold / self.a).sqrt()
    }

    fn objective(self, observed: &Observed, matrix: &Mat<f64>) -> f64 {
        let penalty: f64 = spectrum(matrix).iter().map(|value| (1.0 + self.a * value).ln() / self.a).sum();
        loss(observed, matrix) + self.weight * penalty
    }
}

#[test]
fn fbmc() {
    for seed in SEEDS {
        let (observed, mut path) = (narrow_problem(2, 0.1, seed), Path::from_zero());
        let penalty = Logarithm { weight: 5.0, a: SAFE_MU / 5.0 };
        while path.steps() == 0 || !path.has_settled(|matrix| penalty.objective(&observed, matrix), 1e-6) {
            path.push(step(&observed, path.last(), 1.0 / SAFE_MU, |value| penalty.shrink(value, SAFE_MU)));
        }
        let solver = ForwardBackward::fbmc(5.0).unwrap();
        path.assert_is_followed_by(&Trace::of(Limits::new(), |run| solver.solve_with(&observed, run)));
    }
}

/// IFBMC under way, and how often each strategy has acted.
struct Twin<'a> {
    observed: &'a Observed,
    path: Path,
    raised_caps: usize,
    dropped_momenta: usize,
    shortened_steps: usize,
}

impl Twin<'_> {
    /// S4: a step to at most rank `cap`, with `mu` raised until it bounds the loss's curvature along the step.
    fn line_search(&mut self, from: &Mat<f64>, penalty: Logarithm, cap: usize, mu: &mut f64) -> Mat<f64> {
        loop {
            let uncapped = step(self.observed, from, 1.0 / *mu, |value| penalty.shrink(value, *mu));
            let next = reshaped(&uncapped, |values| values[cap..].fill(0.0));
            let at_entries = gradient(self.observed, &next) - gradient(self.observed, from);
            if *mu >= SAFE_MU || at_entries.squared_norm_l2() <= *mu * (&next - from).squared_norm_l2() {
                return next;
            }
            *mu = (*mu / 0.8).min(SAFE_MU);
            self.shortened_steps += 1;
        }
    }

    /// The inner loop, until it settles or meets the entries. A last stage has a `tolerance` of its own.
    fn stage(&mut self, weight: f64, cap: usize, gamma: Option<f64>, tolerance: Option<f64>) {
        let (observed, rank) = (self.observed, spectrum(self.path.last()).len());
        let is_easy = (rank * (SHAPE.0 + SHAPE.1 - rank)) as f64 <= 0.4 * observed.len() as f64;
        let mut mu = if is_easy { 0.51 } else { SAFE_MU };
        let penalty = Logarithm { weight, a: mu / weight };
        let objective = |matrix: &Mat<f64>| penalty.objective(observed, matrix);
        let gamma = gamma.unwrap_or(if is_easy { 1e-3 } else { 1e-5 });
        let unit = vector::rms(observed.values()) / (rank.max(1) as f64).sqrt();
        let tolerance = tolerance.unwrap_or((gamma * weight / unit).min(1e-2));

        let mut pace = Pace(1.0);
        loop {
            let momentum = pace.momentum();
            let mut next = self.line_search(&self.path.ahead(momentum), penalty, cap, &mut mu);
            // S3.
            if momentum > 0.0 && objective(&next) > objective(self.path.last()) {
                pace = Pace(1.0);
                next = self.line_search(&self.path.last().clone(), penalty, cap, &mut mu);
                self.dropped_momenta += 1;
            }
            self.path.push(next);
            if self.is_fitted() || self.path.has_settled(objective, tolerance) {
                return;
            }
        }
    }

    fn is_fitted(&self) -> bool {
        misfit(self.observed, self.path.last()) <= 1e-6
    }

    /// S1: raises the cap on the rank until a stage ends under it.
    fn estimate_rank(&mut self, weight: f64, most: usize, gamma: Option<f64>) {
        let mut cap = 2;
        loop {
            self.stage(weight, cap, gamma, None);
            if spectrum(self.path.last()).len() < cap || cap == most {
                return;
            }
            cap = most.min(cap + 1 + cap / 5);
            self.raised_caps += 1;
        }
    }
}

fn start(observed: &Observed) -> Twin<'_> {
    Twin { observed, path: Path::from_zero(), raised_caps: 0, dropped_momenta: 0, shortened_steps: 0 }
}

/// The 384 entries determine rank 6, and one more is allowed.
const MOST_RANK: usize = 7;

#[test]
fn ifbmc() {
    let mut acts = [0; 3];
    // Momentum overshoots only in a stage that is solved closely.
    for (seed, gamma) in SEEDS.flat_map(|seed| [(seed, None), (seed, Some(1e-8))]) {
        let observed = narrow_problem(2 + seed as usize % 2, 0.0, seed);
        let (mut twin, mut weight) = (start(&observed), 0.3 * top_value(&observed));
        twin.estimate_rank(weight, MOST_RANK, gamma);
        while !twin.is_fitted() {
            // S0.
            weight *= 0.8;
            twin.stage(weight, MOST_RANK, gamma, None);
        }
        let solver = gamma.map_or(Ifbmc::new(), |gamma| Ifbmc::new().with_gamma(gamma));
        twin.path.assert_is_followed_by(&Trace::of(Limits::new(), |run| solver.solve_with(&observed, run)));
        let own = [twin.raised_caps, twin.dropped_momenta, twin.shortened_steps];
        acts = std::array::from_fn(|at| acts[at] + own[at]);
    }
    assert!(acts.iter().all(|&count| count > 0), "{acts:?}");
}

#[test]
fn ifbmc_down_to_a_final_weight() {
    for seed in SEEDS {
        let (observed, gamma, last) = (narrow_problem(3, 0.1, seed), Some(1e-4), 1.5);
        let (mut twin, mut weight) = (start(&observed), 0.2 * top_value(&observed));
        twin.estimate_rank(weight, SHAPE.1, gamma);
        while weight > last {
            weight = (0.8 * weight).max(last);
            twin.stage(weight, SHAPE.1, gamma, (weight == last).then_some(1e-6));
        }
        let solver = Ifbmc::new().with_first_share(0.2).with_gamma(1e-4).with_final_weight(last);
        twin.path.assert_is_followed_by(&Trace::of(Limits::new(), |run| solver.solve_with(&observed, run)));
    }
}
