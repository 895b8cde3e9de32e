//! The peak memory of 50 FaNCL-acc steps at rank 10, on 10 million entries of a 200,000 x 200,000 matrix.

use mc_eval::Synthetic;
use mc_solvers::{Fancl, Limits, Solver, TruncatedNuclear};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let observed = Synthetic::new((200_000, 200_000), 10).with_entries(10_000_000).generate(0)?.observed;
    let limits = Limits::new().with_max_rank(10).with_max_iterations(50).with_tolerance(0.0);
    let fit = Fancl::accelerated(TruncatedNuclear::new(10), 1.0).solve_with(&observed, limits.into())?;
    let seconds = fit.history.last().map_or(0.0, |record| record.seconds);
    println!("{} steps at rank {} in {seconds:.1} s", fit.iterations, fit.matrix.rank());

    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("this needs Linux's /proc")?;
    println!(
        "peak memory, making the problem included: {:.2} GB",
        peak.trim_end_matches("kB").trim().parse::<f64>()? * 1024e-9
    );
    Ok(())
}
