//! Wen, Ying, Liu and Truong, "Matrix completion using the nonconvex regularized proximal gradient algorithm".

use super::context::Context;
use super::table::Table;
use super::trial::Trial;
use super::verdict::Metric::*;
use super::{Experiment, Product, thresholds};
use crate::Result;
use crate::sets::{cells, moments, noisy};
use mc_eval::{psnr, sample_dense};
use mc_io::internal::Chart;
use mc_solvers::PenaltyKind::{self, Hard, Lq, Mcp, Nuclear, Scad};
use mc_solvers::linalg::Operator;
use mc_solvers::linalg::internal::dense;
use mc_solvers::{LowRank, Mat, Observed, Pgd, Progress, Solver, SpectralPenalty};
use std::collections::BTreeMap;
use std::rc::Rc;

pub(super) const EXPERIMENTS: &[Experiment] = &[
    ("table1", "thresholds against brute force (Table I)", |context| {
        let penalties =
            [(Hard, None), (Nuclear, None), (Lq, Some(0.1)), (Lq, Some(0.5)), (Lq, Some(2.0 / 3.0)), (Lq, Some(0.9))];
        Ok(vec![Product::Table(thresholds::table(context, &penalties)?)])
    }),
    ("table2", "PSNR of the Boat from half its pixels (Table II)", table2),
    ("figure1", "thresholding functions", figure1),
    ("figure2", "the Boat's singular values", figure2),
    ("figure3", "convergence from two starts", figure3),
    ("figure4", "PSNR against q and lambda at 40 dB", |context| landscape(context, &CASES[..2])),
    ("figure5", "recoveries at 40 dB: truth, pixels seen, l1, lq", |context| pictures(context, &CASES[..2])),
    ("figure6", "PSNR against q and lambda at 15 dB", |context| landscape(context, &CASES[2..])),
    ("figure7", "recoveries at 15 dB: truth, pixels seen, l1, lq", |context| pictures(context, &CASES[2..])),
];

/// A power `q`, and the rung `k` of a ladder of weights: the one whose threshold is `2^(k / 2)`.
type Choice = (f64, i32);

struct Case {
    snr: f64,
    strict: bool,
    /// The paper's PSNR with l1 and with lq, and its q.
    published: [f64; 3],
    /// What the search picked for l1 and for lq, at seed 0.
    recorded: [Choice; 2],
}

const CASES: [Case; 4] = [
    Case { snr: 40.0, strict: false, published: [28.03, 28.48, 0.8], recorded: [(1.0, 9), (0.8, 14)] },
    Case { snr: 40.0, strict: true, published: [39.75, 54.60, 0.1], recorded: [(1.0, 4), (0.1, 11)] },
    Case { snr: 15.0, strict: false, published: [26.07, 26.40, 0.7], recorded: [(1.0, 14), (0.7, 17)] },
    Case { snr: 15.0, strict: true, published: [28.47, 30.17, 0.6], recorded: [(1.0, 13), (0.5, 17)] },
];

fn penalty(q: f64) -> Result<Box<dyn SpectralPenalty>> {
    Ok(if q == 0.0 { Hard.spectral(None) } else { Lq.spectral(Some(q)) }?)
}

fn weight((q, rung): Choice) -> Result<f64> {
    Ok(penalty(q)?.weight_for_cutoff(2f64.powf(f64::from(rung) / 2.0), 1.0))
}

/// The picture of one case, and its noisy half.
struct Scene {
    name: String,
    truth: Mat<f64>,
    observed: Observed,
    stand_in: Option<&'static str>,
}

struct Recovery {
    choice: Choice,
    trial: Trial,
    psnr: f64,
}

impl Scene {
    fn new(context: &Context, case: &Case) -> Result<Self> {
        let boat = context.picture("boat", 512)?;
        let rank = (0.15 * boat.data.nrows() as f64).round() as usize;
        let name = boat.label(&format!(
            "{} dB, {}",
            case.snr,
            if case.strict { format!("rank {rank}") } else { "original".into() }
        ));
        let truth = if case.strict { dense::svd(boat.data.as_ref())?.truncated(rank).to_dense()? } else { boat.data };
        let deviation = moments(&cells(&truth)).1 * 10f64.powf(-case.snr / 20.0);
        let observed = noisy(&sample_dense(truth.as_ref(), 0.5, context.seed)?, deviation, context.seed)?;
        Ok(Self { name, truth, observed, stand_in: boat.stand_in })
    }

    fn recover(&self, context: &Context, choice: Choice, start: Option<&LowRank>) -> Result<Rc<Recovery>> {
        let from = start.map_or(String::new(), |start| format!(", from rank {}", start.rank()));
        context.remembered(format!("{}: q {}, lambda {:.4}{from}", self.name, choice.0, weight(choice)?), || {
            let solver = Pgd::new(penalty(choice.0)?, weight(choice)?).with_momentum(true).with_decay(0.8);
            let trial = Trial::plain(context.steps(300), |run| {
                solver.solve_with(&self.observed, start.into_iter().fold(run, |run, start| run.with_warm_start(start)))
            })?;
            let psnr = psnr(&cells(&trial.fit.matrix.to_dense()?), &cells(&self.truth), self.truth.norm_max())?;
            Ok(Recovery { choice, trial, psnr })
        })
    }

    /// Climbs the ladder from `first`, up or else down, until the PSNR stops rising. Returns all that it tried, by weight.
    fn climb(&self, context: &Context, first: Choice, start: Option<&LowRank>) -> Result<Vec<Rc<Recovery>>> {
        let mut tried = BTreeMap::from([(first.1, self.recover(context, first, start)?)]);
        for direction in [1, -1] {
            if tried.len() > 2 {
                break;
            }
            for rung in (1..context.pick(2, 12, 12)).map(|steps| first.1 + direction * steps) {
                tried.insert(rung, self.recover(context, (first.0, rung), start)?);
                if tried[&rung].psnr < tried[&(rung - direction)].psnr + 0.01 {
                    break;
                }
            }
        }
        Ok(tried.into_values().collect())
    }

    /// The paper's search against the true picture: first for l1, then for each power from the best l1 result.
    fn search(&self, context: &Context, case: &Case, powers: &[f64]) -> Result<Vec<Vec<Rc<Recovery>>>> {
        let convex = self.climb(context, case.recorded[0], None)?;
        let start = best(&convex)?;
        let (mut lines, mut rung) = (Vec::new(), case.recorded[0].1 + 2);
        for &q in powers.iter().rev() {
            let line = self.climb(context, (q, rung), Some(&start.trial.fit.matrix))?;
            rung = best(&line)?.choice.1;
            lines.push(line);
        }
        Ok([convex].into_iter().chain(lines).collect())
    }

    /// The best recovery with l1, and with lq.
    fn winners(&self, context: &Context, case: &Case) -> Result<[Rc<Recovery>; 2]> {
        if context.full() {
            let lines = self.search(context, case, &all_powers())?;
            return Ok([best(&lines[0])?, best(&lines[1..].concat())?]);
        }
        let convex = self.recover(context, case.recorded[0], None)?;
        let concave = self.recover(context, case.recorded[1], Some(&convex.trial.fit.matrix))?;
        Ok([convex, concave])
    }
}

fn all_powers() -> Vec<f64> {
    (0..10).map(|tenths| f64::from(tenths) / 10.0).collect()
}

fn best(tried: &[Rc<Recovery>]) -> Result<Rc<Recovery>> {
    Ok(tried.iter().max_by(|a, b| a.psnr.total_cmp(&b.psnr)).ok_or("nothing was tried")?.clone())
}

fn table2(context: &Context) -> Result<Vec<Product>> {
    let which = if context.full() { "a new search" } else { "an earlier search on the Boat; --full searches again" };
    let mut table = Table::new(format!(
        "As in the paper, lambda and q are chosen against the true picture. These are from {which}."
    ));
    for case in &CASES {
        let scene = Scene::new(context, case)?;
        let published = [("l1", case.published[0], 1.0), ("lq", case.published[1], case.published[2])];
        for ((name, psnr, q), winner) in published.into_iter().zip(scene.winners(context, case)?) {
            let figures = [(Psnr, winner.psnr), (Q, winner.choice.0), (Lambda, weight(winner.choice)?)];
            table.push(&scene.name, name, winner.trial.cell(figures).unless(scene.stand_in), [(Psnr, psnr), (Q, q)]);
        }
    }
    Ok(vec![Product::Table(table)])
}

fn landscape(context: &Context, cases: &[Case]) -> Result<Vec<Product>> {
    let powers = context.pick(vec![0.5], vec![0.1, 0.5, 0.8], all_powers());
    let panel = |case: &Case| {
        let scene = Scene::new(context, case)?;
        let mut chart = Chart::new(&scene.name, "lambda", "PSNR in dB").log_x();
        for line in scene.search(context, case, &powers)? {
            let points = line.iter().map(|tried| Ok((weight(tried.choice)?, tried.psnr)));
            chart.add(format!("q = {}", line[0].choice.0), points.collect::<Result<Vec<_>>>()?);
        }
        Ok(chart)
    };
    Ok(vec![Product::Figure(cases.iter().map(panel).collect::<Result<_>>()?)])
}

fn pictures(context: &Context, cases: &[Case]) -> Result<Vec<Product>> {
    let mut tiles = Vec::new();
    for case in cases {
        let scene = Scene::new(context, case)?;
        let [convex, concave] = scene.winners(context, case)?.map(|winner| winner.trial.fit.matrix.to_dense());
        tiles.extend([scene.truth, scene.observed.to_dense()?, convex?, concave?]);
    }
    Ok(vec![Product::Pictures(tiles, 4)])
}

fn figure1(_: &Context) -> Result<Vec<Product>> {
    let mut chart = Chart::new("each with a threshold of 1", "input", "output");
    let penalties: [(&str, PenaltyKind, _); 5] = [
        ("soft", Nuclear, None),
        ("hard", Hard, None),
        ("lq, q = 0.5", Lq, Some(0.5)),
        ("SCAD", Scad, Some(3.7)),
        ("MCP", Mcp, Some(2.5)),
    ];
    for (name, kind, theta) in penalties {
        let penalty = kind.scalar(theta)?;
        let weight = penalty.weight_for_cutoff(1.0, 1.0);
        chart.add(
            name,
            (0..=450).map(|at| f64::from(at) / 100.0).map(|input| (input, penalty.prox(input, weight, 1.0))),
        );
    }
    Ok(vec![Product::Figure(vec![chart])])
}

fn figure2(context: &Context) -> Result<Vec<Product>> {
    let panel = |case: &Case| {
        let scene = Scene::new(context, case)?;
        let mut chart = Chart::new(scene.name.replace("40 dB, ", ""), "index", "singular value").log_y();
        let svd = dense::svd(scene.truth.as_ref())?;
        chart.add(
            "",
            svd.singular_values()
                .iter()
                .zip(1..)
                .filter(|(value, _)| **value > 1e-6)
                .map(|(&value, index)| (f64::from(index), value)),
        );
        Ok(chart)
    };
    Ok(vec![Product::Figure(CASES[..2].iter().map(panel).collect::<Result<_>>()?)])
}

fn figure3(context: &Context) -> Result<Vec<Product>> {
    let (case, mut panels) = (&CASES[1], Vec::new());
    let scene = Scene::new(context, case)?;
    let convex = scene.recover(context, case.recorded[0], None)?;
    for (title, start) in
        [("from zero", LowRank::zeros(scene.truth.shape())), ("from the l1 result", convex.trial.fit.matrix.clone())]
    {
        let mut chart = Chart::new(format!("{}, {title}", scene.name), "step", "root mean square of the move").log_y();
        for q in [0.0, 0.3, 0.6, 0.9] {
            context.note(format_args!("q {q}, {title}"));
            let (solver, mut previous) = (Pgd::new(penalty(q)?, weight((q, case.recorded[1].1))?), start.clone());
            let moved = |progress: &Progress<'_>| {
                progress.matrix.distance(&std::mem::replace(&mut previous, progress.matrix.clone()))
                    / scene.truth.nrows() as f64
            };
            let limits = context.steps(context.pick(5, 250, 2000)).with_tolerance(0.0);
            chart.add(
                format!("q = {q}"),
                Trial::watched(
                    limits,
                    |run| solver.solve_with(&scene.observed, run.with_warm_start(&start)),
                    moved,
                    0.0,
                )?
                .by_step(),
            );
        }
        panels.push(chart);
    }
    Ok(vec![Product::Figure(panels)])
}
