//! When to sweep, when to look for more directions, and when to stop.

use super::factors::Factors;
use super::shrinkage::Shrinkage;
use crate::Status;
use crate::driver::Estimate;
use crate::parts::Relaxation;
use mc_linalg::{LowRank, Random, Result};
use std::cell::OnceCell;

/// A direction is added if it is this many times the largest that noise would have, and dropped under the second.
const ADDED: f64 = 1.06;
const DROPPED: f64 = 1.03;
/// A sweep that gains less than this share of the squared error may be held back by a missing direction.
const SLOW: f64 = 0.5;
/// After a look that found nothing, the next waits for the squared error to fall to this share, or to settle.
const FALLEN: f64 = 0.1;
/// It still holds if the squared error has stayed above this share.
const UNCHANGED: f64 = 0.9;
/// The sweeps have settled when one gains this share of what the noise adds to the estimate's own squared error.
const SETTLED: f64 = 0.02;
/// A gain that is foreseen from the last two is taken to be this many times what they suggest.
const FORESIGHT_MARGIN: f64 = 10.0;
/// Under this relative residual, the rounding of single precision passes for noise.
const ROUNDING: f64 = 1e-6;
/// The sides stay balanced, and their normal equations serve, until the matrix has moved by this share of its weakest
/// direction.
const STEADY: f64 = 0.15;
/// They serve only while each sweep gains under this share of what the one before did.
const BRISK: f64 = 0.5;
/// Lines with few entries make sweeps slower than the usual line would. They are taken to be this many deviations short.
const UNEVENNESS: f64 = 2.5;

/// The rank to reach.
#[derive(Debug, Clone, Copy)]
pub(super) enum Rank {
    Exactly(usize),
    AtMost(usize),
}

/// It begins on a sample of the entries, where they have some to spare. While the error is far above the noise, that
/// shows it as well as all of them.
pub(super) struct Search<'a> {
    factors: Factors<'a>,
    rank: Rank,
    tolerance: f64,
    random: Random,
    /// The sum of all the entries' squares.
    squares: f64,
    /// On the entries that are being fitted.
    squared_error: f64,
    /// What the last sweep gained, unless directions or entries have been added since.
    gain: Option<f64>,
    /// The same as a share of the gain before it, or 1.
    fall: f64,
    /// How far the matrix has moved since the sides were balanced, and whether the next sweep will hardly move it.
    moved: f64,
    is_steady: bool,
    relaxation: Relaxation,
    /// The squared error at the last look, if that led to nothing.
    in_vain: Option<f64>,
    /// The rank and the squared error before directions were last added.
    before_growth: Option<(usize, f64)>,
    matrix: OnceCell<LowRank>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        factors: Factors<'a>,
        start: LowRank,
        squares: f64,
        rank: Rank,
        tolerance: f64,
        seed: u64,
    ) -> Self {
        Self {
            squared_error: if factors.rank() == 0 { squares * factors.share() } else { factors.squared_error() },
            factors,
            rank,
            tolerance,
            random: Random::new(seed, "probes"),
            squares,
            gain: None,
            fall: 1.0,
            moved: 0.0,
            is_steady: false,
            relaxation: Relaxation::new(0.0, 0.0),
            in_vain: None,
            before_growth: None,
            matrix: OnceCell::from(start),
        }
    }

    /// The squared error over the entries' own squares.
    pub(super) fn share_left(&self) -> f64 {
        self.squared_error / (self.squares * self.factors.share()).max(f64::MIN_POSITIVE)
    }

    fn shrinkage(&self) -> Shrinkage {
        Shrinkage::new(self.factors.sizes, &self.factors.values, self.squared_error)
    }

    pub(super) fn step(&mut self) -> Result<Option<Status>> {
        self.matrix.take();
        if self.should_look() {
            self.look()?;
        }
        if self.factors.has_outgrown_sample() {
            self.take_entries(true);
        } else if self.factors.share() < 1.0 && self.is_slow() {
            self.take_entries(false);
        }
        if self.factors.rank() > 0 && !self.has_settled() {
            self.sweep()?;
        }

        let has_ended = self.has_settled() && !self.should_look();
        let is_fitted = self.share_left().sqrt() <= self.tolerance.max(if has_ended { ROUNDING } else { 0.0 });
        if self.factors.share() == 1.0 {
            return Ok((is_fitted || has_ended).then_some(Status::Converged));
        }
        Ok((is_fitted && self.meets_all()).then_some(Status::Converged))
    }

    /// Whether a fit to a sample meets the other entries nearly as well. If not, it turns to them.
    fn meets_all(&mut self) -> bool {
        /// An entry that was not fitted has up to this many times the squared error of one that was.
        const UNFITTED: f64 = 2.0;
        let on_all = self.factors.squared_error_on_all(self.estimate()) * self.factors.share();
        let meets_all = on_all <= UNFITTED * self.squared_error;
        if meets_all {
            self.squared_error = on_all.max(0.0);
        } else {
            self.take_entries(false);
        }
        meets_all
    }

    fn take_entries(&mut self, may_sample: bool) {
        let share_before = self.factors.share();
        self.factors.take_entries(may_sample);
        self.squared_error *= self.factors.share() / share_before;
        (self.gain, self.in_vain, self.is_steady) = (None, None, false);
        self.before_growth = self.before_growth.map(|(rank, _)| (rank, f64::INFINITY));
    }

    fn has_settled(&self) -> bool {
        if self.factors.rank() == 0 {
            return true;
        }
        let shrinkage = self.shrinkage();
        let is_rounding = self.share_left().sqrt() < ROUNDING;
        let enough =
            if is_rounding { SLOW * self.squared_error } else { SETTLED * shrinkage.variance * shrinkage.absorbed };
        // Where gains fall steeply, the next sweep's can be foreseen.
        let foreseen = if is_rounding { 1.0 } else { (FORESIGHT_MARGIN * self.fall).min(1.0) };
        self.gain.is_some_and(|gain| foreseen * gain <= enough)
    }

    fn is_slow(&self) -> bool {
        self.has_settled() || self.gain.is_some_and(|gain| gain < SLOW * self.squared_error)
    }

    fn should_look(&self) -> bool {
        let (Rank::Exactly(most) | Rank::AtMost(most)) = self.rank;
        if self.factors.rank() >= most || self.share_left().sqrt() < ROUNDING {
            return false;
        }
        match (self.rank, self.in_vain) {
            (Rank::Exactly(_), in_vain) => in_vain.is_none() && self.before_growth.is_none(),
            (_, None) => self.is_slow(),
            (_, Some(then)) if self.has_settled() => self.squared_error < UNCHANGED * then,
            (_, Some(then)) => self.is_slow() && self.squared_error < FALLEN * then,
        }
    }

    fn look(&mut self) -> Result<()> {
        let rank = self.factors.rank();
        let (squared_error, probe) = self.factors.probe();
        self.squared_error = squared_error;
        let is_wanted = |before: usize, prominence: f64| match self.rank {
            Rank::Exactly(wanted) => rank + before < wanted,
            Rank::AtMost(most) => rank + before < most && prominence > ADDED,
        };
        let found = probe.find(&self.factors.short_side().to_block(), &mut self.random, is_wanted)?;

        // What the last look found has faded, and this one would find the same.
        let goes_round =
            self.before_growth.is_some_and(|(then, error)| rank <= then && squared_error > UNCHANGED * error);
        if found.prominences.is_empty() || goes_round {
            self.in_vain = Some(squared_error);
            return Ok(());
        }
        let shrinkage = self.shrinkage();
        let values = found.prominences.iter().map(|&prominence| shrinkage.value(prominence.max(ADDED))).collect();
        self.factors.grow(found, values);
        (self.gain, self.in_vain, self.before_growth) = (None, None, Some((rank, squared_error)));
        (self.moved, self.is_steady) = (f64::INFINITY, false);
        Ok(())
    }

    fn sweep(&mut self) -> Result<()> {
        let shrinkage = self.shrinkage();
        let sizes = self.factors.sizes;
        if !self.is_steady {
            let density = sizes.entries / sizes.lines[0] / sizes.lines[1];
            let unevenness = 1.0 + UNEVENNESS * (sizes.lines[0] / sizes.entries).sqrt();
            self.relaxation = Relaxation::new(unevenness * shrinkage.absorbed / sizes.entries, density);
        }
        let relaxation = if self.gain.is_some() { self.relaxation.factor() } else { 1.0 };
        let done = self.factors.sweep(&shrinkage, relaxation, self.is_steady)?;
        if let Some(before) = self.gain.filter(|_| self.is_steady && done.gain > 2.0 * done.squared_error) {
            self.relaxation.observe((done.gain / before).sqrt());
        }
        self.fall = self.gain.filter(|&before| before > 0.0).map_or(1.0, |before| done.gain / before);
        (self.squared_error, self.gain) = (done.squared_error, Some(done.gain));

        let moved = (done.gain.max(0.0) * sizes.lines[0] * sizes.lines[1] / sizes.entries).sqrt();
        self.moved += moved;
        if self.factors.values.iter().any(|value| self.moved > STEADY * value) {
            let (shrinkage, may_drop) = (self.shrinkage(), matches!(self.rank, Rank::AtMost(_)));
            self.factors.balance(|value| !may_drop || shrinkage.prominence(value) > DROPPED)?;
            self.moved = 0.0;
        }
        // The sweeps that are left move it by less than half as far as this one.
        let is_near = self.factors.values.iter().all(|value| moved / 2.0 < STEADY * value);
        self.is_steady = self.fall < BRISK && is_near && (self.is_steady || !self.is_slow());
        Ok(())
    }
}

impl Estimate for Search<'_> {
    fn estimate(&self) -> &LowRank {
        self.matrix.get_or_init(|| self.factors.to_matrix().unwrap_or_else(|_| LowRank::zeros(self.factors.shape())))
    }

    fn rank(&self) -> usize {
        self.factors.rank()
    }
}
