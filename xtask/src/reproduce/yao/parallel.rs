//! Section 6.3: the same steps on more threads.

use super::contest::{Contest, Entrant, Model};
use super::ratings::first_contest;
use crate::Result;
use crate::reproduce::Product;
use crate::reproduce::claim::{Case, Claim};
use crate::reproduce::context::Context;
use crate::reproduce::data::{NETFLIX, YAHOO};
use crate::reproduce::table::{Cell, Table, short};
use crate::reproduce::verdict::Metric::Seconds;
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
    let (mut panels, mut runs) = (Vec::new(), Table::default());
    for set in [NETFLIX, YAHOO] {
        let contest = first_contest(context, set)?;
        let mut chart = Chart::new(&contest.label, "seconds", "objective at the step's weight");
        for threads in thread_counts() {
            let goal = history(context, &contest, "FaNCL", threads)?.last().map_or(f64::NAN, |last| last.objective);
            for solver in SOLVERS {
                let history = history(context, &contest, solver, threads)?;
                let points = history.iter().map(|record| (record.seconds, record.objective));
                chart.add(format!("{solver}, threads: {threads}"), points.clone());
                let seconds = points.clone().find(|&(_, objective)| objective <= goal).map(|(seconds, _)| seconds);
                let cell = Cell::of([]).with(Seconds, seconds).unless(contest.stand_in);
                runs.push(
                    &format!("{}, threads: {threads}", contest.label),
                    &Entrant(Model::Lsp, solver).name(),
                    cell,
                    [],
                );
            }
        }
        panels.push(chart);
    }
    runs.claim_win("FaNCL-acc is the sooner at the objective where FaNCL ends", Seconds, &["FaNCL-acc"], &["FaNCL,"]);
    Ok(vec![Product::Figure(panels), Product::Claims(runs.claims)])
}

pub(super) fn figure15(context: &Context) -> Result<Vec<Product>> {
    let mark = if [NETFLIX, YAHOO].iter().any(|set| context.find(set.file).is_none()) { " (stand-ins)" } else { "" };
    let mut times = Chart::new(format!("time of a step{mark}"), "threads", "seconds");
    let mut speed_ups = Chart::new(format!("speed-up{mark}"), "threads", "times one thread");
    let mut cases = Vec::new();
    for set in [NETFLIX, YAHOO] {
        let contest = first_contest(context, set)?;
        for solver in SOLVERS {
            let (name, mut seconds) = (format!("{solver}, {}", set.name), Vec::new());
            for threads in thread_counts() {
                let history = history(context, &contest, solver, threads)?;
                let of_step = history.last().map_or(f64::NAN, |last| last.seconds / last.iteration as f64);
                seconds.push((threads as f64, of_step));
            }
            let gains: Vec<_> = seconds.iter().map(|&(threads, of_step)| (threads, seconds[0].1 / of_step)).collect();
            for &(threads, gain) in &gains[1..] {
                let found = format!("{name}: {} on {threads} threads", short(gain));
                cases.push(Case { holds: gain >= 0.8 * threads, found, is_stand_in: contest.stand_in.is_some() });
            }
            speed_ups.add(&name, gains);
            times.add(name, seconds);
        }
    }
    speed_ups.add("linear", thread_counts().into_iter().map(|threads| (threads as f64, threads as f64)));
    let claim = Claim::of("The speed-up is nearly linear, 0.8 for each thread or more", cases);
    Ok(vec![Product::Figure(vec![times, speed_ups]), Product::Claims(vec![claim])])
}
