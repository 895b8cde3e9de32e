//! Squared distances between points in `d` dimensions form a matrix of rank `d + 2`, so a few give the rest:
//! `cargo run --release --example distances`.

use mc_solvers::linalg::{Block, Random};
use mc_solvers::{Observed, Result, Solver, TwoPhase};

const POINTS: usize = 300;
const DIMENSIONS: usize = 3;

fn main() -> Result<()> {
    let random = &mut Random::new(1, "points");
    let points = Block::from_fn(POINTS, DIMENSIONS, |_, _| random.uniform());
    let squared =
        |a: usize, b: usize| points.row(a).iter().zip(points.row(b)).map(|(a, b)| (a - b).powi(2)).sum::<f64>();

    let pairs = || (0..POINTS).flat_map(|a| (0..a).map(move |b| (a, b)));
    let measured =
        pairs().filter(|_| random.uniform() < 0.3).flat_map(|(a, b)| [(a, b, squared(a, b)), (b, a, squared(a, b))]);
    let observed = Observed::from_triplets((POINTS, POINTS), measured.chain((0..POINTS).map(|a| (a, a, 0.0))))?;

    let fit = TwoPhase::new(DIMENSIONS + 2).solve(&observed)?;
    let worst = pairs().map(|(a, b)| (fit.matrix.get(a, b) - squared(a, b)).abs()).fold(0.0, f64::max);
    println!("from 30% of the pairs, no squared distance is off by more than {worst:.1e}");
    assert!(worst < 1e-2);
    Ok(())
}
