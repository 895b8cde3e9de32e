//! Section 6.1.1: completion of synthetic matrices.

use super::contest::{Contest, Model, claim_speeds, everyone, tuning_rule};
use super::widths;
use crate::Result;
use crate::reproduce::Product;
use crate::reproduce::context::{Context, trials};
use crate::reproduce::table::{Cell, Table};
use crate::reproduce::verdict::Figures;
use crate::reproduce::verdict::Metric::*;
use mc_eval::{Problem, Synthetic, nmse, split};

/// NMSE in hundredths, rank and seconds, for each entrant at each of the three sizes.
const PUBLISHED: [[(f64, f64, f64); 3]; 17] = [
    [(4.26, 50.0, 12.6), (4.27, 61.0, 99.6), (4.13, 77.0, 1177.5)],
    [(4.11, 55.0, 5.8), (4.01, 57.0, 37.9), (3.50, 65.0, 338.1)],
    [(5.37, 53.0, 12.5), (6.63, 69.0, 66.4), (6.44, 85.0, 547.3)],
    [(3.08, 5.0, 0.5), (3.02, 5.0, 1.3), (2.84, 5.0, 4.9)],
    [(21.75, 40.0, 0.3), (21.94, 54.0, 0.8), (20.38, 70.0, 2.5)],
    [(1.98, 5.0, 14.5), (1.99, 5.0, 146.0), (1.79, 5.0, 2759.9)],
    [(1.98, 5.0, 14.8), (1.99, 5.0, 144.6), (1.79, 5.0, 2644.9)],
    [(1.97, 5.0, 0.3), (1.98, 5.0, 1.0), (1.79, 5.0, 5.0)],
    [(1.97, 5.0, 0.1), (1.95, 5.0, 0.5), (1.78, 5.0, 2.3)],
    [(1.96, 5.0, 16.8), (1.89, 5.0, 196.1), (1.79, 5.0, 2951.7)],
    [(1.96, 5.0, 16.5), (1.89, 5.0, 193.4), (1.79, 5.0, 2908.9)],
    [(1.96, 5.0, 0.4), (1.89, 5.0, 1.3), (1.79, 5.0, 5.5)],
    [(1.96, 5.0, 0.2), (1.89, 5.0, 0.7), (1.77, 5.0, 2.4)],
    [(1.96, 5.0, 18.8), (1.88, 5.0, 223.1), (1.77, 5.0, 3220.3)],
    [(1.96, 5.0, 18.0), (1.88, 5.0, 220.9), (1.77, 5.0, 3197.8)],
    [(1.95, 5.0, 0.4), (1.88, 5.0, 1.4), (1.77, 5.0, 6.1)],
    [(1.96, 5.0, 0.2), (1.88, 5.0, 0.8), (1.77, 5.0, 2.9)],
];

/// As in the authors' code, all `10 m ln m` entries train, and as many others validate.
pub(super) fn contest(context: &Context, size: usize, seed: u64) -> Result<Contest> {
    let recipe = match context.tiny() {
        true => Synthetic::yao(30).with_entries(700),
        false => Synthetic::yao(size).with_entries((20.0 * size as f64 * (size as f64).ln()) as usize),
    };
    let Problem { truth, observed, .. } = recipe.generate(seed)?;
    let halves = split(&observed, 0.5, seed)?;
    let (label, seen) = (format!("m = {size}"), halves.train.clone());
    Ok(Contest {
        key: format!("{label}, seed {seed}"),
        label,
        stand_in: None,
        train: halves.train,
        validation: halves.test,
        score: Box::new(move |matrix| nmse(matrix, &truth, &seen).unwrap_or(f64::NAN)),
        metrics: [Nmse, ChosenRank],
        spared: 5,
    })
}

/// The protocol as it is printed, in which half of those entries train and the other half validate.
fn on_half(whole: Contest, seed: u64) -> Result<Contest> {
    let halves = split(&whole.train, 0.5, seed)?;
    Ok(Contest { key: format!("{}, half", whole.key), train: halves.train, validation: halves.test, ..whole })
}

pub(super) fn table4(context: &Context) -> Result<Vec<Product>> {
    let seeds = context.seeds(1, 5);
    let mut table = Table::new(format!(
        "{} As in the authors' code, all 10 m ln m entries train, others validate, and TNN spares 5 \
         values. LMaFit's printed error is that of half those entries, so it is shown on both amounts. {}",
        trials(&seeds),
        tuning_rule()
    ));
    for (column, size) in [500, 1000, 2000].into_iter().enumerate() {
        let contests = seeds.iter().map(|&seed| contest(context, size, seed)).collect::<Result<Vec<_>>>()?;
        for (entrant, published) in everyone().into_iter().zip(PUBLISHED) {
            let (error, rank, seconds) = published[column];
            let is_quick = size == 500 || (!entrant.is_slow() && (size == 1000 || entrant.0 != Model::Nuclear));
            let (label, metric) = (&contests[0].label, if rank == 5.0 { Rank } else { ChosenRank });
            let mut add = |name: &str, contests: &[Contest], paper: Figures| -> Result<()> {
                let mean = || Cell::mean(contests.iter().map(|contest| contest.cell(context, entrant)));
                let cell = context.cell(label, name, is_quick, mean)?;
                table.push(label, name, cell.renamed(ChosenRank, metric), paper);
                Ok(())
            };
            let paper = Figures::from([(Nmse, error / 100.0), (metric, rank), (Seconds, seconds)]);
            if entrant.0 == Model::Factors {
                let halves = seeds.iter().map(|&seed| on_half(contest(context, size, seed)?, seed));
                add("LMaFit, half the entries", &halves.collect::<Result<Vec<_>>>()?, paper)?;
                add("LMaFit, all the entries", &contests, Figures::new())?;
            } else {
                add(&entrant.name(), &contests, paper)?;
            }
        }
    }
    let (ours, convex) = (["FaNCL"], ["APG", "AIS-Impute", "active"]);
    table.claim_win("Nonconvex penalties are more accurate than the nuclear norm", Nmse, &ours, &convex);
    table.claim_win("They are more accurate than LMaFit on the same entries", Nmse, &ours, &["LMaFit, all"]);
    table.claim_each("They find the true rank", Rank, &ours, |_, rank| rank == 5.0);
    let high = ["APG", "AIS-Impute", "active", "ER1MP"];
    table.claim_each("The nuclear norm and ER1MP give twice that or more", ChosenRank, &high, |_, rank| rank >= 10.0);
    claim_speeds(&mut table);
    Ok(vec![Product::Table(table)])
}

pub(super) fn figure3(context: &Context) -> Result<Vec<Product>> {
    widths::figure(context, &contest(context, 500, context.seeds(1, 1)[0])?)
}
