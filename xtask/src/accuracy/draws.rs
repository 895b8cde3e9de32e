//! Whether draws that are pooled by Rubin's rules give a regression's slope an honest interval.

use crate::Result;
use crate::suite::{Args, header};
use mc_model::linalg::Random;
use mc_model::{Mat, Model, Observed, Settings};
use rayon::prelude::*;

const SIMULATIONS: u64 = 300;
const DRAWS: usize = 20;
const X: usize = 0;
const Y: usize = 1;

/// `y = slope x + noise`, beside a third column that goes with `x`. About two fifths of one column are missing, more
/// often where the other is high.
struct Design {
    name: &'static str,
    rows: usize,
    slope: f64,
    gaps_in: usize,
    is_skewed: bool,
}

const DESIGNS: [Design; 5] = [
    Design { name: "y, by x", rows: 200, slope: 0.5, gaps_in: Y, is_skewed: false },
    Design { name: "y, by x", rows: 60, slope: 0.5, gaps_in: Y, is_skewed: false },
    Design { name: "y, by x", rows: 300, slope: 0.9, gaps_in: Y, is_skewed: false },
    Design { name: "y, by a log-normal x", rows: 300, slope: 0.5, gaps_in: Y, is_skewed: true },
    Design { name: "x, by y", rows: 500, slope: 0.5, gaps_in: X, is_skewed: false },
];

pub(super) fn pooled(args: &Args) -> Result<()> {
    header(&["Gaps in", "Rows", "Slope", "Mean estimate", "In the 95% interval"]);
    for design in DESIGNS {
        let simulate = |run: u64| design.simulate(args.seed.wrapping_mul(SIMULATIONS).wrapping_add(run));
        let runs = (0..SIMULATIONS).into_par_iter().map(simulate).collect::<Result<Vec<(f64, f64)>>>()?;
        let inside = runs.iter().filter(|(estimate, reach)| (estimate - design.slope).abs() <= *reach).count();
        let mean = runs.iter().map(|(estimate, _)| estimate).sum::<f64>() / SIMULATIONS as f64;
        let Design { name, rows, slope, .. } = design;
        println!("| {name} | {rows} | {slope} | {mean:.3} | {:.1}% |", 100.0 * inside as f64 / SIMULATIONS as f64);
    }
    Ok(())
}

impl Design {
    /// The pooled slope of one table, and half the width of its 95% interval.
    fn simulate(&self, seed: u64) -> Result<(f64, f64)> {
        let mut random = Random::new(seed, "regression");
        let mut table = Mat::zeros(self.rows, 3);
        for row in 0..self.rows {
            let score = random.normal();
            let x = if self.is_skewed { (0.6 * score).exp() } else { score };
            let y = self.slope * x + (1.0 - self.slope.powi(2)).sqrt() * random.normal();
            (table[(row, X)], table[(row, Y)], table[(row, 2)]) = (x, y, 0.5 * x + random.normal());
            let cause = if self.gaps_in == Y { score } else { y };
            if random.uniform() < 1.0 / (1.0 + (0.6 - 1.5 * cause).exp()) {
                table[(row, self.gaps_in)] = f64::NAN;
            }
        }
        let observed = Observed::from_dense(table.as_ref())?;
        let model = Model::fit_with(&observed, &Settings::new().with_seed(seed))?;
        let draws = model.draws(&observed, &[], seed)?;
        let (mut slopes, mut within) = (Vec::new(), 0.0);
        for index in 0..DRAWS {
            let draw = draws.draw(index)?;
            let column = |column: usize| (0..self.rows).filter_map(|row| draw.get(row, column)).collect::<Vec<f64>>();
            let (slope, variance) = regression(&column(X), &column(Y));
            slopes.push(slope);
            within += variance / DRAWS as f64;
        }

        let (estimate, deviation) = crate::sets::moments(&slopes);
        let between = deviation.powi(2) * (DRAWS + 1) as f64 / (DRAWS - 1) as f64;
        let freedom = (DRAWS - 1) as f64 * (1.0 + within / between).powi(2);
        // Student's quantile, by the first terms of its series in the degrees of freedom.
        let quantile = 1.96 + 2.372 / freedom + 2.823 / freedom.powi(2);
        Ok((estimate, quantile * (within + between).sqrt()))
    }
}

/// The least-squares slope, and its variance.
fn regression(x: &[f64], y: &[f64]) -> (f64, f64) {
    let ((mean_x, deviation_x), (mean_y, deviation_y)) = (crate::sets::moments(x), crate::sets::moments(y));
    let count = x.len() as f64;
    let covariance = x.iter().zip(y).map(|(x, y)| (x - mean_x) * (y - mean_y)).sum::<f64>() / count;
    let slope = covariance / deviation_x.powi(2);
    (slope, (deviation_y.powi(2) - slope * covariance) / (count - 2.0) / deviation_x.powi(2))
}
