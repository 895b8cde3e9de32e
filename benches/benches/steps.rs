//! IndeSpan, GSVT and the steps of each paper's solver, on one thread: 2000 x 2000, rank 10, a twentieth of it seen.

use criterion::{Criterion, Throughput};
use mc_eval::Synthetic;
use mc_linalg::{Block, Random, inde_span};
use mc_solvers::*;
use std::time::Duration;

const SIZE: usize = 2000;
const RANK: usize = 10;
const STEPS: usize = 12;

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let problem = Synthetic::new((SIZE, SIZE), RANK).with_density(0.05).with_noise(0.1).generate(0)?;
    let mut criterion = Criterion::default().configure_from_args();

    let start = Block::gaussian(SIZE, 2 * RANK, &mut Random::new(0, "start"));
    criterion.bench_function("inde-span", |bencher| bencher.iter(|| inde_span(&start)));
    let (penalty, weight) = (LogSum::new(30.0)?, 900.0);
    let small = Synthetic::new((200, 200), RANK).generate(0)?.truth.to_dense()?;
    criterion.bench_function("gsvt/exact-200", |bencher| {
        bencher.iter(|| mc_prox::gsvt(small.as_ref(), &penalty, weight, 1.0))
    });
    criterion.bench_function("gsvt/approximate", |bencher| {
        bencher.iter(|| mc_prox::approximate_gsvt(&problem.observed, &start, 3, &penalty, weight, 1.0))
    });

    let solvers: [(&str, Box<dyn Solver>); 8] = [
        ("fancl", Box::new(Fancl::new(penalty, weight))),
        ("fancl-acc", Box::new(Fancl::accelerated(penalty, weight))),
        ("fbmc", Box::new(ForwardBackward::fbmc(30.0)?)),
        ("ifbmc", Box::new(Ifbmc::new().with_final_weight(30.0))),
        ("pgd", Box::new(Pgd::new(Hard, 450.0))),
        ("alternating", Box::new(Alternating::new(RANK))),
        ("frsi", Box::new(Frsi::new(RANK))),
        ("two-phase", Box::new(TwoPhase::new(RANK))),
    ];
    let mut group = criterion.benchmark_group("step");
    group.throughput(Throughput::Elements(problem.observed.len() as u64)).sample_size(10);
    let (limits, near) = (Limits::new().with_max_iterations(STEPS).with_tolerance(0.0), problem.truth.scaled(0.7));
    for (name, solver) in solvers {
        // The mean step of a short run at the true rank, by the driver's own clock.
        let step = || {
            let fit = solver.solve_with(&problem.observed, Run::from(limits).with_warm_start(&near)).expect("a fit");
            Duration::from_secs_f64(fit.history[fit.iterations - 1].seconds / fit.iterations as f64)
        };
        group.bench_function(name, |bencher| bencher.iter_custom(|runs| (0..runs).map(|_| step()).sum()));
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
