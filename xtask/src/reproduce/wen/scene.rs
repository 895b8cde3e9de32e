//! One case of the paper's experiment: a picture, its noisy half, and the search for the best weight and power.

use crate::Result;
use crate::reproduce::context::Context;
use crate::reproduce::table::Cell;
use crate::reproduce::trial::Trial;
use crate::reproduce::verdict::Metric::{Lambda, Psnr, Q};
use crate::sets::{cells, moments, noisy};
use mc_eval::{psnr, sample_dense};
use mc_solvers::PenaltyKind::{Hard, Lq};
use mc_solvers::linalg::internal::dense;
use mc_solvers::{Limits, LowRank, Mat, Observed, Pgd, Run, Solver, SpectralPenalty, Svd};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The paper gives no stopping rule. The cap is that of the authors' code, and the tolerance is [`Pgd`]'s own.
pub(super) const MAX_STEPS: usize = 2000;
pub(super) const TOLERANCE: f64 = 1e-5;

/// A run that a slow machine cut short would mislead the search, so time is not capped.
pub(super) fn limits(steps: usize, tolerance: f64) -> Limits {
    Limits::new().with_max_iterations(steps).with_tolerance(tolerance)
}

/// A power `q`, and the rung `k` of a ladder of weights: the one whose threshold is `2^(k / 2)`.
pub(super) type Choice = (f64, i32);

pub(super) fn penalty(q: f64) -> Result<Box<dyn SpectralPenalty>> {
    Ok(if q == 0.0 { Hard.spectral(None) } else { Lq.spectral(Some(q)) }?)
}

pub(super) fn weight((q, rung): Choice) -> Result<f64> {
    Ok(penalty(q)?.weight_for_cutoff(2f64.powf(f64::from(rung) / 2.0), 1.0))
}

pub(super) fn all_powers() -> Vec<f64> {
    (0..10).map(|tenths| f64::from(tenths) / 10.0).collect()
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Iteration {
    /// The paper's (16), with the power method for its SVD.
    Plain,
    /// The same as the authors' code runs it: with a full SVD, until the pixels move by `1e-7`.
    Exact,
    /// With momentum and continuation, as `--solver pgd` runs it.
    Ours,
}

pub(super) struct Case {
    pub(super) snr: f64,
    /// Whether the picture is cut to 15% of its singular values.
    pub(super) strict: bool,
    /// The paper's PSNR with l1 and with lq, and its q.
    pub(super) published: [f64; 3],
    /// What the search picked for l1 and for lq, at seed 0.
    pub(super) recorded: [Choice; 2],
}

pub(super) struct Scene {
    pub(super) case: &'static Case,
    pub(super) name: String,
    pub(super) truth: Mat<f64>,
    pub(super) observed: Observed,
    pub(super) stand_in: Option<&'static str>,
}

pub(super) struct Recovery {
    pub(super) choice: Choice,
    pub(super) trial: Trial,
    pub(super) psnr: f64,
}

impl Scene {
    pub(super) fn new(context: &Context, case: &'static Case) -> Result<Self> {
        let boat = context.picture("boat", 512)?;
        let rank = (0.15 * boat.data.nrows() as f64).round() as usize;
        let kind = if case.strict { format!("rank {rank}") } else { "original".to_owned() };
        let name = boat.label(&format!("{} dB, {kind}", case.snr));
        let truth = if case.strict { dense::svd(boat.data.as_ref())?.truncated(rank).to_dense()? } else { boat.data };
        let deviation = moments(&cells(&truth)).1 * 10f64.powf(-case.snr / 20.0);
        let observed = noisy(&sample_dense(truth.as_ref(), 0.5, context.seed)?, deviation, context.seed)?;
        Ok(Self { case, name, truth, observed, stand_in: boat.stand_in })
    }

    /// One run, from zero or from the result of another.
    pub(super) fn recover(
        &self,
        context: &Context,
        iteration: Iteration,
        choice: Choice,
        start: Option<&Recovery>,
    ) -> Result<Rc<Recovery>> {
        let from = start.map_or(String::new(), |start| format!(", from rung {}", start.choice.1));
        let key = format!("{}: {iteration:?}, q {}, rung {}{from}", self.name, choice.0, choice.1);
        context.remembered(key, || {
            let plain = Pgd::new(penalty(choice.0)?, weight(choice)?);
            let solver = match iteration {
                Iteration::Plain => plain,
                Iteration::Exact => plain.with_svd(Svd::Full),
                Iteration::Ours => plain.with_momentum(true).with_decay(0.8),
            };
            let start: Option<&LowRank> = start.map(|start| &start.trial.fit.matrix);
            let solve = |run: Run<'_>| match start {
                Some(start) => solver.solve_with(&self.observed, run.with_warm_start(start)),
                None => solver.solve_with(&self.observed, run),
            };
            let tolerance = match iteration {
                Iteration::Exact => 1e-7 * self.truth.nrows() as f64 / self.truth.norm_l2(),
                _ => TOLERANCE,
            };
            let trial = Trial::plain(limits(context.pick(40, MAX_STEPS, MAX_STEPS), tolerance), solve)?;
            let psnr = psnr(&cells(&trial.fit.matrix.to_dense()?), &cells(&self.truth), self.truth.norm_max())?;
            context.note(format_args!("{psnr:.2} dB in {} steps", trial.fit.iterations));
            Ok(Recovery { choice, trial, psnr })
        })
    }

    /// Climbs the ladder from `first`, up or else down, until the PSNR stops rising. Returns all that it tried.
    fn climb(&self, context: &Context, first: Choice, start: Option<&Recovery>) -> Result<Vec<Rc<Recovery>>> {
        let mut tried = BTreeMap::from([(first.1, self.recover(context, Iteration::Plain, first, start)?)]);
        for direction in [1, -1] {
            if tried.len() > 2 {
                break;
            }
            for rung in (1..context.pick(2, 12, 12)).map(|steps| first.1 + direction * steps) {
                tried.insert(rung, self.recover(context, Iteration::Plain, (first.0, rung), start)?);
                if tried[&rung].psnr < tried[&(rung - direction)].psnr + 0.01 {
                    break;
                }
            }
        }
        Ok(tried.into_values().collect())
    }

    /// The paper's search against the true picture: first for l1, then for each power from the best l1 result.
    /// There is a line of recoveries for each, by weight.
    pub(super) fn search(&self, context: &Context, powers: &[f64]) -> Result<Vec<Vec<Rc<Recovery>>>> {
        let convex = self.climb(context, self.case.recorded[0], None)?;
        let start = best(&convex)?;
        let (mut lines, mut rung) = (vec![convex], start.choice.1 + 2);
        for &q in powers.iter().rev() {
            let line = self.climb(context, (q, rung), Some(&start))?;
            rung = best(&line)?.choice.1;
            lines.push(line);
        }
        Ok(lines)
    }

    /// The recoveries with l1 and with lq, at the weights and the power that suit the paper's iteration best.
    pub(super) fn winners(&self, context: &Context, iteration: Iteration) -> Result<[Rc<Recovery>; 2]> {
        let mut choices = self.case.recorded;
        if context.full() {
            let lines = self.search(context, &all_powers())?;
            choices = [best(&lines[0])?.choice, best(&lines[1..].concat())?.choice];
        }
        self.recover_both(context, iteration, choices)
    }

    /// The recovery with l1, and that with lq which starts from it.
    pub(super) fn recover_both(
        &self,
        context: &Context,
        iteration: Iteration,
        choices: [Choice; 2],
    ) -> Result<[Rc<Recovery>; 2]> {
        let convex = self.recover(context, iteration, choices[0], None)?;
        let concave = self.recover(context, iteration, choices[1], Some(&convex))?;
        Ok([convex, concave])
    }

    pub(super) fn cell(&self, recovery: &Recovery) -> Result<Cell> {
        let figures = [(Psnr, recovery.psnr), (Q, recovery.choice.0), (Lambda, weight(recovery.choice)?)];
        Ok(recovery.trial.cell(figures).unless(self.stand_in))
    }
}

pub(super) fn best(tried: &[Rc<Recovery>]) -> Result<Rc<Recovery>> {
    Ok(tried.iter().max_by(|a, b| a.psnr.total_cmp(&b.psnr)).ok_or("nothing was tried")?.clone())
}
