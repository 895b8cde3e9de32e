//! A low-rank matrix plus noise: our default, told nothing, beside cmfrec, told the rank and the noise.

use super::races::pose;
use super::{Timed, least_of, matcomp};
use crate::peers::{Peer, Timing};
use crate::suite::{Args, header};
use crate::{Result, sets};
use mc_eval::Synthetic;
use mc_io::internal::Chart;
use mc_solvers::linalg::degrees_of_freedom;
use mc_solvers::{Als, Solver};

const ROUNDS: usize = 3;
/// cmfrec is run until its error is within this factor of that of least squares, or for this many iterations.
const NEAR: f64 = 1.1;
const MOST_ITERATIONS: usize = 32;
/// Above this rank, its Cholesky solver is tried only if its conjugate gradients fall short.
const HIGHEST_FOR_CHOLESKY: usize = 10;
const FAINT: f64 = 0.05;
/// The sweep has the cells with this many entries for each degree of freedom.
const OVERSAMPLING: f64 = 3.0;

/// Gaussian factors, scaled so that the matrix has a deviation of 1.
#[derive(Clone, Copy)]
struct Case {
    shape: (usize, usize),
    rank: usize,
    /// Each singular value is this share of the one before, if the factors' own are not kept.
    fall: Option<f64>,
    density: f64,
    noise: f64,
}

/// Errors are root mean squares against the matrix without its noise.
struct Outcome {
    ours: Timing,
    rank: f64,
    least_squares: f64,
    cmfrec: Timing,
}

pub(super) fn races(args: &Args) -> Result<Option<Chart>> {
    let case = |size, rank, fall, density, noise| Case { shape: (size, size), rank, fall, density, noise };
    let cases = [
        case(1000, 10, None, 0.1, 1e-4),
        case(2000, 40, None, 0.2, 0.1),
        case(1000, 60, Some(0.9), 0.3, 0.01),
        case(1500, 100, None, 0.5, 0.1),
    ];
    table(&cases, args.seed)
}

pub(super) fn sweep(args: &Args) -> Result<Option<Chart>> {
    let mut cases = Vec::new();
    for shape in [(2000, 2000), (8000, 1000), (1000, 8000)] {
        for (rank, density) in [5, 20, 100].into_iter().flat_map(|rank| [0.02, 0.2, 0.5].map(|density| (rank, density)))
        {
            if density * (shape.0 * shape.1) as f64 >= OVERSAMPLING * degrees_of_freedom(shape, rank) as f64 {
                cases.extend([1e-4, 0.1, 1.0].map(|noise| Case { shape, rank, fall: None, density, noise }));
            }
        }
    }
    table(&cases, args.seed)
}

fn table(cases: &[Case], seed: u64) -> Result<Option<Chart>> {
    header(&[
        "Shape, rank, seen, noise",
        "Ours, s",
        "Our rank",
        "Our error",
        "Over least squares'",
        "Over cmfrec's",
        "Against cmfrec",
    ]);
    for case in cases {
        let Outcome { ours, rank, least_squares, cmfrec } = case.race(seed)?;
        let Case { shape: (rows, columns), noise, .. } = case;
        let falling = case.fall.map_or(String::new(), |fall| format!(" falling by {fall}"));
        let short = if cmfrec.rmse > NEAR * least_squares { ", and it falls short" } else { "" };
        println!(
            "| {rows} x {columns}, {}{falling}, {}%, {noise} | {:.3} | {rank} | {:.2e} | {:.2} | {:.2} | {:.1}{short} |",
            case.rank,
            100.0 * case.density,
            ours.seconds,
            ours.rmse,
            ours.rmse / least_squares,
            ours.rmse / cmfrec.rmse,
            cmfrec.seconds / ours.seconds,
        );
    }
    Ok(None)
}

impl Case {
    fn race(&self, seed: u64) -> Result<Outcome> {
        let least_squares = self.pose(seed)?;
        // The ridge that the factors' own variance and the noise call for. With faint noise, cmfrec does better without.
        let ridge = if self.noise < FAINT { 0.0 } else { self.noise.powi(2) * (self.rank as f64).sqrt() };
        let cmfrec = |mode: &str, iterations: usize| {
            Peer::Cmfrec.run(&[mode, &self.rank.to_string(), &iterations.to_string(), &ridge.to_string()])
        };
        let goal = NEAR * least_squares;
        let (mut mode, mut best) = ("cg", fewest_iterations(goal, |iterations| cmfrec("cg", iterations))?);
        if self.rank <= HIGHEST_FOR_CHOLESKY || best.1.rmse > goal {
            let other = fewest_iterations(goal, |iterations| cmfrec("cholesky", iterations))?;
            let is_better = if best.1.rmse > goal {
                other.1.rmse < best.1.rmse
            } else {
                other.1.rmse <= goal && other.1.seconds < best.1.seconds
            };
            if is_better {
                (mode, best) = ("cholesky", other);
            }
        }
        let (iterations, theirs) = best;

        let report = matcomp::fit("", 1)?;
        let runs: [Timed<'_>; 2] = [
            Box::new(|| Ok(matcomp::fit("", 1)?.timing().seconds)),
            Box::new(|| Ok(cmfrec(mode, iterations)?.seconds)),
        ];
        // The runs that were made already are the first round.
        let times = least_of(ROUNDS - 1, &runs)?;
        Ok(Outcome {
            ours: Timing { seconds: times[0].min(report.timing().seconds), ..report.timing() },
            rank: report.number("/rank"),
            least_squares,
            cmfrec: Timing { seconds: times[1].min(theirs.seconds), ..theirs },
        })
    }

    /// Writes the problem for both runners. Returns the error of least squares at the true rank.
    fn pose(&self, seed: u64) -> Result<f64> {
        let mut recipe = Synthetic::new(self.shape, self.rank).with_density(self.density);
        if let Some(fall) = self.fall {
            recipe = recipe.with_condition(fall.powi(1 - self.rank as i32));
        }
        let problem = recipe.generate(seed)?;
        let scale = ((self.shape.0 * self.shape.1) as f64).sqrt() / problem.truth.norm();
        let train = sets::noisy(&problem.observed.map(|_, _, value| value * scale)?, self.noise, seed)?;
        let test = sets::truth_at_random(&problem.truth.scaled(scale), seed)?;
        pose(&train, &test)?;
        let fit = Als::new().with_rank(self.rank).solve(&train)?;
        Ok(mc_eval::rmse(&test.sample(&fit.matrix), test.values())?)
    }
}

/// The fewest iterations that reach the `goal`, or else the most that are allowed, and that run.
fn fewest_iterations(goal: f64, run: impl Fn(usize) -> Result<Timing>) -> Result<(usize, Timing)> {
    let (mut too_few, mut enough) = (0, (4, run(4)?));
    while enough.1.rmse > goal {
        if enough.0 == MOST_ITERATIONS {
            return Ok(enough);
        }
        (too_few, enough) = (enough.0, (2 * enough.0, run(2 * enough.0)?));
    }
    while enough.0 > too_few + 1 {
        let middle = too_few.midpoint(enough.0);
        let timing = run(middle)?;
        if timing.rmse <= goal { enough = (middle, timing) } else { too_few = middle }
    }
    Ok(enough)
}
