//! Section 6.3: the same steps on more threads.

use super::contest::{Contest, Entrant, Model};
use super::ratings::first_contest;
use crate::Result;
use crate::reproduce::Product;
use crate::reproduce::context::Context;
use crate::reproduce::data::{NETFLIX, YAHOO};
use mc_io::internal::Chart;
use mc_solvers::Record;
use std::rc::Rc;

const SOLVERS: [&str; 2] = ["FaNCL", "FaNCL-acc"];

/// One, the powers of two, and all of this machine's.
fn thread_counts() -> Vec<usize> {
    let most = rayon::current_num_threads();
    (0..most.next_power_of_two().ilog2()).map(|power| 1 << power).chain([most]).collect()
}

/// A fixed number of steps with LSP: the paper's 250 in full.
fn history(context: &Context, contest: &Contest, solver: &'static str, threads: usize) -> Result<Rc<Vec<Record>>> {
    let (cutoff, train) = (contest.tuned(context, Model::Lsp)?, &contest.train);
    let limits = context.steps(context.pick(3, 100, 250)).with_tolerance(0.0);
    context.remembered(format!("{}: {solver} on {threads} threads", contest.key), || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        pool.install(|| Ok(Entrant(Model::Lsp, solver).solver(cutoff, 0)?.solve_with(train, limits.into())?.history))
    })
}

pub(super) fn figure14(context: &Context) -> Result<Vec<Product>> {
    let panel = |set| {
        let contest = first_contest(context, set)?;
        let mut chart = Chart::new(&contest.label, "seconds", "objective at the step's weight");
        for (solver, threads) in
            SOLVERS.into_iter().flat_map(|solver| thread_counts().into_iter().map(move |threads| (solver, threads)))
        {
            chart.add(
                format!("{solver}, threads: {threads}"),
                history(context, &contest, solver, threads)?.iter().map(|record| (record.seconds, record.objective)),
            );
        }
        Ok(chart)
    };
    Ok(vec![Product::Figure([NETFLIX, YAHOO].into_iter().map(panel).collect::<Result<_>>()?)])
}

pub(super) fn figure15(context: &Context) -> Result<Vec<Product>> {
    let mark = if [NETFLIX, YAHOO].iter().any(|set| context.find(set.file).is_none()) { " (stand-ins)" } else { "" };
    let mut times = Chart::new(format!("time of a step{mark}"), "threads", "seconds");
    let mut speed_ups = Chart::new(format!("speed-up{mark}"), "threads", "times one thread");
    for set in [NETFLIX, YAHOO] {
        let contest = first_contest(context, set)?;
        for solver in SOLVERS {
            let step = |last: &Record| last.seconds / last.iteration as f64;
            let point = |threads: usize| {
                Ok((threads as f64, history(context, &contest, solver, threads)?.last().map_or(f64::NAN, step)))
            };
            let (points, name) = (
                thread_counts().into_iter().map(point).collect::<Result<Vec<_>>>()?,
                format!("{solver}, {}", set.name),
            );
            speed_ups.add(&name, points.iter().map(|point| (point.0, points[0].1 / point.1)));
            times.add(name, points);
        }
    }
    speed_ups.add("linear", thread_counts().into_iter().map(|threads| (threads as f64, threads as f64)));
    Ok(vec![Product::Figure(vec![times, speed_ups])])
}
