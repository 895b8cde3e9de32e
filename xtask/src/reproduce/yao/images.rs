//! Section 6.1.3: grey and hyperspectral pictures.

use super::contest::{Contest, Entrant, Model, claim_acceleration, claim_speeds, everyone};
use crate::Result;
use crate::reproduce::Product;
use crate::reproduce::context::{Context, trials};
use crate::reproduce::data::{Loaded, SYNTHETIC};
use crate::reproduce::table::{Cell, Table};
use crate::reproduce::verdict::Metric::*;
use crate::sets::{moments, noisy};
use mc_eval::{Synthetic, split};
use mc_io::{Dataset, ReadOptions, Source};
use mc_solvers::Observed;

const NOISE: f64 = 0.05;
const OTHER_PICTURE: Option<&str> = Some("another picture is a stand-in");

/// Each picture's name in the paper, the file that stands in for it, and each entrant's RMSE, rank and seconds.
type Published<const N: usize> = (&'static str, &'static str, [(f64, f64, f64); N]);

#[rustfmt::skip]
const GREY: [Published<9>; 3] = [
    ("tree", "tree", [(0.433, 180.0, 308.7), (0.432, 181.0, 251.6), (0.445, 222.0, 935.5), (0.518, 9.0, 5.4), (0.473, 19.0, 1.5),
        (0.416, 12.0, 204.9), (0.417, 12.0, 195.9), (0.416, 12.0, 10.6), (0.414, 12.0, 5.4)]),
    ("rice", "field", [(0.224, 148.0, 242.3), (0.225, 150.0, 138.1), (0.263, 170.0, 640.8), (0.281, 10.0, 7.8), (0.295, 22.0, 2.2),
        (0.197, 15.0, 480.0), (0.197, 15.0, 464.3), (0.198, 15.0, 25.0), (0.197, 15.0, 8.4)]),
    ("wall", "facade", [(0.222, 165.0, 311.5), (0.223, 168.0, 156.6), (0.258, 189.0, 739.1), (0.229, 10.0, 9.2), (0.269, 20.0, 1.2),
        (0.196, 17.0, 562.5), (0.195, 17.0, 557.6), (0.199, 17.0, 27.5), (0.194, 17.0, 11.7)]),
];

#[rustfmt::skip]
const CUBES: [Published<5>; 3] = [
    ("broccoli", "jasper_ridge", [(0.275, 34.0, 560.0), (0.302, 2.0, 6.0), (0.344, 21.0, 88.0), (0.252, 9.0, 6079.0), (0.251, 9.0, 274.0)]),
    ("cabbage", "", [(0.180, 28.0, 493.0), (0.181, 3.0, 6.0), (0.252, 41.0, 75.0), (0.149, 10.0, 3243.0), (0.149, 10.0, 221.0)]),
    ("corn", "", [(0.236, 41.0, 519.1), (0.265, 5.0, 3.9), (0.299, 37.0, 55.4), (0.204, 15.0, 4672.8), (0.203, 15.0, 273.8)]),
];

/// Standardises every value, and draws noisy training and validation entries with these shares. The rest is the test.
fn contest(label: String, all: Loaded<Observed>, [train, validation]: [f64; 2], seed: u64) -> Result<Contest> {
    let (mean, deviation) = moments(all.data.values());
    let seen = split(&all.data.map(|_, _, value| (value - mean) / deviation)?, train + validation, seed)?;
    let parts = split(&noisy(&seen.test, NOISE, seed)?, validation / (train + validation), seed)?;
    // Scoring every step on millions of cells would take longer than the step.
    let test = if seen.train.len() > 400_000 {
        split(&seen.train, 200_000.0 / seen.train.len() as f64, seed)?.test
    } else {
        seen.train
    };
    Ok(Contest::on_entries(label, seed, all.stand_in, [parts.train, parts.test, test]))
}

fn grey(context: &Context, (name, file, _): Published<9>, seed: u64) -> Result<Contest> {
    let picture = context.picture(file, 300)?;
    let label = format!("{} for {name} (stand-in)", if picture.stand_in.is_some() { "brick" } else { file });
    contest(
        label,
        Loaded { data: Observed::from_dense(picture.data.as_ref())?, stand_in: picture.stand_in.or(OTHER_PICTURE) },
        [0.1, 0.1],
        seed,
    )
}

/// The paper's own cube if it is there, and otherwise Jasper Ridge or a synthetic one.
fn cube(context: &Context, (name, other, _): Published<5>, seed: u64) -> Result<Contest> {
    let find = |file: &str| if file.is_empty() { None } else { context.find(&format!("hyperspectral/{file}.npy")) };
    let read = |path| -> Result<Observed> { Ok(Dataset::read(Source::open(path)?, &ReadOptions::new())?.observed()?) };
    let (label, data, stand_in) = if let Some(path) = find(name) {
        (name.to_owned(), read(path)?, None)
    } else if let Some(path) = find(other) {
        (format!("{other} for {name} (stand-in)"), read(path)?, OTHER_PICTURE)
    } else {
        let shape = context.pick((400, 49), (10_000, 49), (1312 * 480, 49));
        (
            format!("{name} (stand-in)"),
            Synthetic::new(shape, 6)
                .with_condition(30.0)
                .with_density(1.0)
                .generate(seed ^ name.len() as u64)?
                .observed,
            SYNTHETIC,
        )
    };
    contest(label, Loaded { data, stand_in }, [0.01, 0.005], seed)
}

fn grey_entrants() -> Vec<Entrant> {
    everyone().into_iter().filter(|entrant| ![Model::Capped, Model::Tnn].contains(&entrant.0)).collect()
}

fn cube_entrants() -> Vec<Entrant> {
    grey_entrants().into_iter().filter(|entrant| !entrant.is_slow() && entrant.1 != "active").collect()
}

type Build<const N: usize> = fn(&Context, Published<N>, u64) -> Result<Contest>;

fn table<const N: usize>(
    context: &Context,
    pictures: &[Published<N>],
    build: Build<N>,
    entrants: &[Entrant],
) -> Result<Vec<Product>> {
    let seeds = context.seeds(1, 5);
    let mut table = Table::new(format!("{} The RMSE is in standard deviations of the picture.", trials(&seeds)));
    for &picture in pictures {
        let contests = seeds.iter().map(|&seed| build(context, picture, seed)).collect::<Result<Vec<_>>>()?;
        for (&entrant, (rmse, rank, seconds)) in entrants.iter().zip(picture.2) {
            let mean = || Cell::mean(contests.iter().map(|contest| contest.cell(context, entrant)));
            let cell = context.cell(&contests[0].label, &entrant.name(), true, mean)?;
            table.push(
                &contests[0].label,
                &entrant.name(),
                cell,
                [(Rmse, rmse), (ChosenRank, rank), (Seconds, seconds)],
            );
        }
    }
    judge_claims(&mut table, entrants);
    Ok(vec![Product::Table(table)])
}

fn judge_claims(table: &mut Table, entrants: &[Entrant]) {
    table.claim_win("LSP has a lower RMSE than the nuclear norm", Rmse, &["FaNCL"], &["APG", "AIS-Impute", "active"]);
    table.claim_win("LSP has a lower RMSE than LMaFit and ER1MP", Rmse, &["FaNCL"], &["LMaFit", "ER1MP"]);
    if entrants.iter().any(|entrant| entrant.is_slow()) { claim_speeds(table) } else { claim_acceleration(table) }
}

fn figure<const N: usize>(
    context: &Context,
    pictures: &[Published<N>],
    build: Build<N>,
    entrants: &[Entrant],
) -> Result<Vec<Product>> {
    let (mut panels, mut runs) = (Vec::new(), Table::default());
    for &picture in &pictures[..2] {
        panels.push(build(context, picture, context.seeds(1, 1)[0])?.race(context, entrants, "seconds", &mut runs)?);
    }
    judge_claims(&mut runs, entrants);
    Ok(vec![Product::Figure(panels), Product::Claims(runs.claims)])
}

pub(super) fn table7(context: &Context) -> Result<Vec<Product>> {
    table(context, &GREY, grey, &grey_entrants())
}

pub(super) fn figure9(context: &Context) -> Result<Vec<Product>> {
    figure(context, &GREY, grey, &grey_entrants())
}

pub(super) fn table8(context: &Context) -> Result<Vec<Product>> {
    table(context, &CUBES, cube, &cube_entrants())
}

pub(super) fn figure11(context: &Context) -> Result<Vec<Product>> {
    figure(context, &CUBES, cube, &cube_entrants())
}
