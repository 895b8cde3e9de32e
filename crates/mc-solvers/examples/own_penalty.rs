//! A penalty of one's own, handed to a solver: `cargo run --release --example own_penalty`.

use mc_eval::{Synthetic, relative_error};
use mc_solvers::{Fancl, Penalty, Result, Solver};

/// A toll of `weight` for each direction, and then `weight / 10` for each unit of its size.
struct TollAndFare;

impl Penalty for TollAndFare {
    fn value(&self, x: f64, weight: f64) -> f64 {
        if x == 0.0 { 0.0 } else { weight * (1.0 + x.abs() / 10.0) }
    }

    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        if target.abs() <= self.threshold(weight, step) {
            0.0
        } else {
            target - (step * weight / 10.0).copysign(target)
        }
    }

    fn threshold(&self, weight: f64, step: f64) -> f64 {
        step * weight / 10.0 + (2.0 * step * weight).sqrt()
    }

    fn supergradient(&self, magnitude: f64, weight: f64) -> f64 {
        if magnitude == 0.0 { f64::INFINITY } else { weight / 10.0 }
    }
}

fn main() -> Result<()> {
    let problem = Synthetic::yao(300).generate(1)?;
    let fit = Fancl::accelerated(TollAndFare, 2.0).solve(&problem.observed)?;
    println!("rank {}, relative error {:.4}", fit.matrix.rank(), relative_error(&fit.matrix, &problem.truth)?);
    assert_eq!(fit.matrix.rank(), 5);
    Ok(())
}
