//! A 30 x 30 matrix of rank 2 from 400 Gaussian measurements: `cargo run --release --example measurements`.

use mc_eval::{Synthetic, relative_error};
use mc_solvers::linalg::Random;
use mc_solvers::{Alternating, Measurements, Result, Solver};

fn main() -> Result<()> {
    let truth = Synthetic::new((30, 30), 2).generate(1)?.truth;
    let mut random = Random::new(1, "probes");
    let measurements =
        Measurements::new((30, 30), vec![0.0; 400], |_, _, _| random.normal())?.of(truth.to_dense()?.as_ref())?;

    let fit = Alternating::new(2).solve(&measurements)?;
    let error = relative_error(&fit.matrix, &truth)?;
    println!("relative error {error:.1e} after {} steps", fit.iterations);
    assert!(error < 1e-9);
    Ok(())
}
