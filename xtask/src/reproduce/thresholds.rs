//! Proximal operators and their thresholds against brute force, for Wen's Table I and Yao's Table 2.

use super::context::Context;
use super::table::{Cell, Table};
use super::verdict::Metric;
use crate::Result;
use mc_solvers::{PenaltyKind, SpectralPenalty};

/// The search's own resolution is some ten times finer than this.
const AGREEMENT: f64 = 1e-5;

/// A row for the prox and one for the threshold of each penalty, as it acts on a singular value that is not spared.
pub(super) fn table(context: &Context, penalties: &[(PenaltyKind, Option<f64>)]) -> Result<Table> {
    let mut table = Table::new(
        "The error is the largest distance between the formula and a brute-force search, over weights from 0.25 to 9, \
         steps of 0.5 and 1, and targets from 0 to 12.",
    );
    for &(kind, theta) in penalties {
        let penalty = kind.spectral(theta)?;
        let (mut of_prox, mut of_threshold) = (0.0f64, 0.0f64);
        for (weight, step) in [0.25, 1.0, 9.0].into_iter().flat_map(|weight| [(weight, 0.5), (weight, 1.0)]) {
            let scalar = Scalar {
                penalty: &*penalty,
                spared: if kind == PenaltyKind::Tnn { theta.unwrap_or(0.0) as usize } else { 0 },
                weight,
                step,
            };
            for target in (0..context.pick(3, 40, 400)).map(|at| 12.0 * (f64::from(at) * 0.618_034 + 0.1).fract()) {
                of_prox = of_prox.max((scalar.formula(target) - scalar.search(target)).abs());
            }
            of_threshold =
                of_threshold.max((penalty.cutoff(scalar.spared, weight, step) - scalar.searched_threshold()).abs());
        }
        let setting = theta.map_or(kind.to_string(), |theta| format!("{kind}, theta {theta}"));
        for (what, error) in [("prox", of_prox), ("threshold", of_threshold)] {
            table.push(&setting, what, Cell::of([(Metric::Error, error)]), [(Metric::ErrorUnder, AGREEMENT)]);
        }
    }
    table.claim_each(
        "Each formula, as the code has it, is exact",
        Metric::Error,
        &["prox", "threshold"],
        |_, error| error < AGREEMENT,
    );
    Ok(table)
}

/// A penalty on the value that follows `spared` large ones.
struct Scalar<'a> {
    penalty: &'a dyn SpectralPenalty,
    spared: usize,
    weight: f64,
    step: f64,
}

impl Scalar<'_> {
    fn spectrum(&self, last: f64) -> Vec<f64> {
        [vec![1e3; self.spared], vec![last]].concat()
    }

    fn cost(&self, x: f64) -> f64 {
        self.step * self.penalty.total(&self.spectrum(x), self.weight)
    }

    fn formula(&self, target: f64) -> f64 {
        let mut spectrum = self.spectrum(target);
        self.penalty.shrink(&mut spectrum, self.weight, self.step);
        spectrum[self.spared]
    }

    fn search(&self, target: f64) -> f64 {
        least(0.0, target, |x| (x - target).powi(2) / 2.0 + self.cost(x))
    }

    /// Zero stops being best at the least target for which some `x` breaks even with it.
    fn searched_threshold(&self) -> f64 {
        let break_even = |x: f64| x / 2.0 + self.cost(x) / x;
        break_even(least(1e-9, 40.0, break_even))
    }
}

/// The best point of a grid, which is laid again around it, ever finer.
fn least(mut low: f64, mut high: f64, cost: impl Fn(f64) -> f64) -> f64 {
    let mut best = low;
    for points in [4000, 100, 100, 100] {
        let spacing = (high - low) / f64::from(points);
        best = (0..=points)
            .map(|at| low + spacing * f64::from(at))
            .map(|x| (cost(x), x))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(best, |best| best.1);
        (low, high) = (low.max(best - spacing), high.min(best + spacing));
    }
    best
}
