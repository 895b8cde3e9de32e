//! Section 6.1.2: ratings.

use super::contest::{Contest, Entrant, Model, claim_speeds, everyone, tuning_rule};
use super::widths;
use crate::Result;
use crate::reproduce::Product;
use crate::reproduce::context::{Context, trials};
use crate::reproduce::data::{ML_1M, ML_10M, ML_100K, NETFLIX, NOT_THERE, Ratings, YAHOO};
use crate::reproduce::table::{Cell, Table};
use crate::reproduce::verdict::Metric::*;
use crate::sets::moments;
use mc_eval::split;
use mc_io::internal::Chart;

const SETS: [Ratings; 5] = [ML_100K, ML_1M, ML_10M, NETFLIX, YAHOO];

/// RMSE and rank for each entrant, on as many of the sets as the paper could run it.
const PUBLISHED: [&[(f64, f64)]; 17] = [
    &[(0.877, 36.0), (0.818, 67.0)],
    &[(0.878, 36.0), (0.819, 67.0), (0.813, 100.0)],
    &[(0.878, 36.0), (0.820, 67.0), (0.814, 100.0)],
    &[(0.865, 2.0), (0.806, 6.0), (0.792, 9.0), (0.811, 15.0), (0.666, 10.0)],
    &[(0.917, 5.0), (0.853, 13.0), (0.852, 22.0), (0.862, 25.0), (0.810, 77.0)],
    &[(0.854, 3.0)],
    &[(0.855, 3.0)],
    &[(0.855, 3.0), (0.788, 5.0), (0.783, 8.0), (0.798, 13.0), (0.656, 8.0)],
    &[(0.860, 3.0), (0.791, 5.0), (0.778, 8.0), (0.795, 13.0), (0.651, 8.0)],
    &[(0.856, 2.0)],
    &[(0.856, 2.0)],
    &[(0.856, 2.0), (0.786, 5.0), (0.779, 9.0), (0.794, 15.0), (0.652, 9.0)],
    &[(0.853, 2.0), (0.787, 5.0), (0.779, 9.0), (0.792, 15.0), (0.650, 8.0)],
    &[(0.854, 3.0)],
    &[(0.853, 3.0)],
    &[(0.865, 3.0), (0.786, 5.0), (0.780, 8.0), (0.797, 13.0), (0.657, 7.0)],
    &[(0.861, 3.0), (0.786, 5.0), (0.778, 9.0), (0.795, 13.0), (0.650, 7.0)],
];

/// Half of the ratings train, a quarter validate and a quarter test, in units of their standard deviation.
pub(super) fn contest(context: &Context, set: Ratings, seed: u64) -> Result<Contest> {
    let loaded = set.load(context)?;
    let halves = split(&loaded.data, 0.5, seed)?;
    let ((mean, deviation), rest) = (moments(halves.train.values()), split(&halves.test, 0.5, seed)?);
    let [train, validation, test] =
        [halves.train, rest.train, rest.test].map(|part| part.map(|_, _, value| (value - mean) / deviation));
    Ok(Contest::on_entries(loaded.label(set.name), seed, loaded.stand_in, [train?, validation?, test?]))
}

pub(super) fn first_contest(context: &Context, set: Ratings) -> Result<Contest> {
    contest(context, set, context.seeds(1, 1)[0])
}

pub(super) fn table5(context: &Context) -> Result<Vec<Product>> {
    let mut table = Table::new("Users and films that have a rating.");
    for set in SETS {
        let films = if set == ML_1M { 3449 } else { set.shape.1 };
        set.describe(
            context,
            &mut table,
            [
                set.shape.0 as f64,
                films as f64,
                if set.entries > ML_10M.entries { set.entries as f64 } else { f64::NAN },
            ],
        )?;
    }
    Ok(vec![Product::Table(table)])
}

pub(super) fn table6(context: &Context) -> Result<Vec<Product>> {
    let seeds = context.seeds(1, 5);
    let mut table = Table::new(format!(
        "{} The RMSE is in standard deviations of the ratings, as the paper's is. {}",
        trials(&seeds),
        tuning_rule()
    ));
    for (column, set) in SETS.into_iter().enumerate() {
        let entrants: Vec<_> = everyone()
            .into_iter()
            .zip(PUBLISHED)
            .filter_map(|(entrant, figures)| Some((entrant, *figures.get(column)?)))
            .collect();
        let (mut label, mut cells) = (set.name.to_owned(), vec![Vec::new(); entrants.len()]);
        // One split at a time, since a large set leaves room for no more.
        for &seed in &seeds {
            let contest = (!set.is_left_out(context)).then(|| contest(context, set, seed)).transpose()?;
            for (cells, &(entrant, _)) in cells.iter_mut().zip(&entrants) {
                let is_quick = !entrant.is_slow() && (set == ML_100K || entrant.1 != "active");
                cells.push(match &contest {
                    Some(it) => context.cell(&it.label, &entrant.name(), is_quick, || it.cell(context, entrant))?,
                    None => Cell::skipped(NOT_THERE),
                });
            }
            label = contest.map_or(label, |contest| contest.label);
        }
        for (cells, (entrant, (rmse, rank))) in cells.into_iter().zip(entrants) {
            table.push(
                &label,
                &entrant.name(),
                Cell::mean(cells.into_iter().map(Ok))?,
                [(Rmse, rmse), (ChosenRank, rank)],
            );
        }
    }
    let others = ["APG", "AIS-Impute", "active", "LMaFit", "ER1MP"];
    table.claim_win("Nonconvex penalties have the lowest RMSE", Rmse, &["FaNCL"], &others);
    claim_speeds(&mut table);
    Ok(vec![Product::Table(table)])
}

pub(super) fn figure4(context: &Context) -> Result<Vec<Product>> {
    let (contest, mut panels, mut runs) = (first_contest(context, ML_100K)?, Vec::new(), Table::default());
    let caption = if context.full() { "seconds" } else { "seconds; IRNN and GPG are left for --full" };
    for model in [Model::Capped, Model::Lsp] {
        let mut chart = Chart::new(&contest.label, caption, "objective at the step's weight").log_x();
        let is_drawn = |entrant: &Entrant| entrant.0 == model && (context.full() || !entrant.is_slow());
        for entrant in everyone().into_iter().filter(is_drawn) {
            let trial = contest.run(context, entrant)?;
            chart.add(entrant.name(), trial.fit.history.iter().map(|record| (record.seconds, record.objective)));
            runs.push(&contest.label, &entrant.name(), contest.cell(context, entrant)?, []);
        }
        panels.push(chart);
    }
    claim_speeds(&mut runs);
    Ok(vec![Product::Figure(panels), Product::Claims(runs.claims)])
}

fn races(context: &Context, sets: [Ratings; 2], convex: bool) -> Result<Vec<Product>> {
    let entrants = [
        Entrant(Model::Nuclear, "AIS-Impute"),
        Entrant(Model::Factors, "LMaFit"),
        Entrant(Model::Atoms, "ER1MP"),
        Entrant(Model::Lsp, "FaNCL"),
        Entrant(Model::Lsp, "FaNCL-acc"),
    ];
    let (mut panels, mut runs) = (Vec::new(), Table::default());
    for set in sets {
        // On a stand-in, the nuclear norm's rank runs into the hundreds, and its tuning into many minutes.
        let (entrants, caption) = match (convex, set.is_left_out(context)) {
            (true, false) => (&entrants[..], "seconds"),
            (true, true) => (&entrants[1..], "seconds; AIS-Impute is left for --full"),
            (false, _) => (&entrants[1..], "seconds"),
        };
        panels.push(first_contest(context, set)?.race(context, entrants, caption, &mut runs)?);
    }
    let (text, others) = ("FaNCL-acc is the first within 1% of the lowest RMSE", ["AIS", "LMaFit", "ER1MP", "FaNCL,"]);
    runs.claim_win(text, SecondsToBest, &["FaNCL-acc"], &others);
    Ok(vec![Product::Figure(panels), Product::Claims(runs.claims)])
}

pub(super) fn figure5(context: &Context) -> Result<Vec<Product>> {
    races(context, [ML_1M, ML_10M], true)
}

pub(super) fn figure6(context: &Context) -> Result<Vec<Product>> {
    widths::figure(context, &first_contest(context, ML_100K)?)
}

pub(super) fn figure7(context: &Context) -> Result<Vec<Product>> {
    races(context, [NETFLIX, YAHOO], false)
}
