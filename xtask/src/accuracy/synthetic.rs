//! Matrices whose truth is known.

use super::{Score, timed};
use crate::suite::{Args, header};
use crate::{Result, sets};
use mc_eval::{Problem, Synthetic};
use mc_model::Model;
use mc_solvers::linalg::degrees_of_freedom;
use mc_solvers::linalg::internal::vector;

pub(super) fn noisy(args: &Args) -> Result<()> {
    header(&["Matrix", "RMSE", "In the 90% interval", "Seconds", "Column means"]);
    let cases = [
        ("500 x 20, pure noise", Synthetic::new((500, 20), 1).with_density(0.9), 0.0),
        ("500 x 500, 20% seen, pure noise", Synthetic::new((500, 500), 1).with_density(0.2), 0.0),
        ("500 x 20, rank 3, noise 1", Synthetic::new((500, 20), 3).with_density(0.9), 1.0),
        ("1000 x 1000, 10% seen, rank 5, noise 1", Synthetic::new((1000, 1000), 5).with_density(0.1), 1.0),
        ("1000 x 1000, 30% seen, rank 40, noise 1", Synthetic::new((1000, 1000), 40).with_density(0.3), 1.0),
    ];
    for (name, recipe, signal) in cases {
        let clean = recipe.generate(args.seed)?.observed.map(|_, _, value| signal * value)?;
        let split = mc_eval::split(&sets::noisy(&clean, 1.0, args.seed)?, 0.2, args.seed)?;
        let moments = sets::column_moments(&split.train);
        let plain =
            vector::rms(&split.test.iter().map(|(_, column, value)| moments[column].0 - value).collect::<Vec<_>>());
        println!("| {name} | {} | {plain:.4} |", Score::of(&split.train, &split.test, |_| 1.0)?);
    }
    Ok(())
}

/// The model's relative error at random cells, its rank, and its seconds.
fn recover(problem: &Problem, seed: u64) -> Result<(f64, usize, f64)> {
    let (model, seconds) = timed(|| Model::fit(&problem.observed));
    let (model, test) = (model?, sets::truth_at_random(&problem.truth, seed)?);
    let errors: Vec<f64> = test.iter().map(|(row, column, value)| model.predict(row, column) - value).collect();
    Ok((vector::norm(&errors) / vector::norm(test.values()), model.summary().rank.unwrap_or(0), seconds))
}

fn recover_each(args: &Args, cases: &[(&str, Synthetic)]) -> Result<()> {
    header(&["Size, rank, seen", "Relative error", "Rank found", "Seconds"]);
    for (name, recipe) in cases {
        let (error, rank, seconds) = recover(&recipe.generate(args.seed)?, args.seed)?;
        println!("| {name} | {error:.0e} | {rank} | {seconds:.2} |");
    }
    Ok(())
}

pub(super) fn exact(args: &Args) -> Result<()> {
    let cases = [
        ("1000, 20, 6%", Synthetic::new((1000, 1000), 20).with_density(0.06)),
        ("150, 40, 50%", Synthetic::new((150, 150), 40)),
        ("1000, 10, 5%, condition 1e3", Synthetic::new((1000, 1000), 10).with_density(0.05).with_condition(1e3)),
    ];
    recover_each(args, &cases)
}

pub(super) fn large(args: &Args) -> Result<()> {
    let recipe = Synthetic::new((200_000, 200_000), 10).with_entries(10_000_000);
    recover_each(args, &[("200,000, 10, 10 million entries", recipe)])
}

/// Rank 5 from 1.7 entries for each degree of freedom. A mask is redrawn until each row and column has 5 entries.
pub(super) fn scarce(args: &Args) -> Result<()> {
    const SHAPE: (usize, usize) = (1000, 1000);
    header(&["Condition", "Recovered of 10", "Seconds for each"]);
    for condition in [10.0, 1e5] {
        let entries = degrees_of_freedom(SHAPE, 5) * 17 / 10;
        let recipe = Synthetic::new(SHAPE, 5).with_entries(entries).with_condition(condition);
        let covered = |Problem { observed, .. }: &Problem| {
            (0..SHAPE.0).all(|at| observed.row_range(at).len().min(observed.column_len(at)) >= 5)
        };
        let drawn = (0..).map(|draw| recipe.generate(args.seed.wrapping_mul(1000).wrapping_add(draw)));
        let (mut recovered, mut total) = (0, 0.0);
        for problem in drawn.filter(|problem| problem.as_ref().map_or(true, covered)).take(10) {
            let (error, _, seconds) = recover(&problem?, args.seed)?;
            (recovered, total) = (recovered + u32::from(error < 1e-6), total + seconds);
        }
        println!("| {condition} | {recovered} | {:.2} |", total / 10.0);
    }
    Ok(())
}
