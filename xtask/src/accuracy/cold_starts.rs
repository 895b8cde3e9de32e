//! Users and films that have no ratings, with their features, with noise for features, and with none.

use crate::Result;
use crate::real_tables::NINETY_PERCENT;
use crate::sets::part_of;
use crate::suite::{Args, header};
use mc_io::{Dataset, FeatureTable, LabelledModel, Labels, Layout, ReadOptions, Source};
use mc_model::{Model, Observed};
use mc_solvers::linalg::Random;
use std::collections::BTreeSet;
use std::path::Path;

/// This is added to a film's id, so that it is not cold together with the user of the same number.
const FILM_OFFSET: u64 = 1_000_000;
/// The size of the table of noise.
const NOISE_IDS: usize = 7000;
const NOISE_COLUMNS: usize = 20;

/// A user, a film and the stars.
type Rating = (u64, u64, f64);

pub(super) fn movielens(args: &Args) -> Result<()> {
    let sets = [
        ("100K", "ml-100k", ["u.data", "u.user", "u.item"], 5),
        ("1M", "ml-1m", ["ratings.dat", "users.dat", "movies.dat"], 1),
    ];
    header(&["MovieLens", "Features", "Warm", "Cold film", "Cold user", "Both cold"]);
    for (name, folder, files, rounds) in sets {
        let folder = args.data()?.join(folder);
        let [ratings, users, films] = files.map(|file| folder.join(file));
        let ratings = read_ratings(&ratings)?;
        let mut scores = [[Score::default(); 4]; 3];
        for round in 0..rounds {
            let (train, tests) = split(&ratings, round);
            let plain = fit(&train)?;
            let misled = plain.clone().with_row_features(&noise(plain.rows(), args.seed)?)?;
            let misled = misled.with_column_features(&noise(plain.columns(), args.seed)?)?;
            let users = FeatureTable::open(&users, plain.rows())?;
            let films = FeatureTable::open(&films, plain.columns())?;
            let informed = plain.clone().with_row_features(&users)?.with_column_features(&films)?;
            for (scores, labelled) in scores.iter_mut().zip([plain, misled, informed]) {
                for (score, test) in scores.iter_mut().zip(&tests) {
                    score.add(&labelled, test, 1.0 / rounds as f64)?;
                }
            }
        }
        for (features, scores) in ["None", "Noise", "Real"].iter().zip(scores) {
            let cells = scores.map(|score| format!("{:.4} ({:.1}%)", score.rmse, 100.0 * score.covered));
            println!("| {name} | {features} | {} |", cells.join(" | "));
        }
    }
    Ok(())
}

/// The ratings in the file's order.
fn read_ratings(path: &Path) -> Result<Vec<Rating>> {
    let data = Dataset::read(Source::open(path)?, &ReadOptions::new().with_layout(Layout::Triplets))?;
    let mut ratings = Vec::new();
    for (row, column, stars) in data.entries() {
        ratings.push((data.rows().get(row).parse()?, data.columns().get(column).parse()?, stars));
    }
    Ok(ratings)
}

/// The ratings to fit, and the four tests in the order of the table. The ids of the part `cold` have none to fit.
fn split(ratings: &[Rating], cold: u64) -> (Vec<Rating>, [Vec<Rating>; 4]) {
    let mut train = Vec::new();
    let mut tests: [Vec<Rating>; 4] = Default::default();
    for (place, &rating) in (0..).zip(ratings) {
        let (user, film, _) = rating;
        let part = match (part_of(user) == cold, part_of(film + FILM_OFFSET) == cold) {
            (false, false) if part_of(place) != 0 => &mut train,
            (false, false) => &mut tests[0],
            (false, true) => &mut tests[1],
            (true, false) => &mut tests[2],
            (true, true) => &mut tests[3],
        };
        part.push(rating);
    }
    (train, tests)
}

/// The default's model, which like the command's knows only the ids that have ratings.
fn fit(ratings: &[Rating]) -> Result<LabelledModel> {
    let labels = |ids: BTreeSet<u64>| Labels::new(ids.iter().map(u64::to_string).collect());
    let users = labels(ratings.iter().map(|rating| rating.0).collect());
    let films = labels(ratings.iter().map(|rating| rating.1).collect());
    let index = |labels: &Labels, id: u64| labels.find(&id.to_string()).unwrap_or(usize::MAX);
    let entries = ratings.iter().map(|&(user, film, stars)| (index(&users, user), index(&films, film), stars));
    let model = Model::fit(&Observed::from_triplets((users.len(), films.len()), entries)?)?;
    Ok(LabelledModel::new(model, users, films)?)
}

/// Features that say nothing, for more ids than either set has.
fn noise(known: &Labels, seed: u64) -> Result<FeatureTable> {
    let mut random = Random::new(seed, "features of noise");
    let mut text = String::new();
    for id in 1..=NOISE_IDS {
        let numbers: Vec<String> = (0..NOISE_COLUMNS).map(|_| random.normal().to_string()).collect();
        text += &format!("{id},{}\n", numbers.join(","));
    }
    Ok(FeatureTable::read(Source::from_bytes("noise", text), &ReadOptions::new(), known)?)
}

/// Means over the rounds.
#[derive(Clone, Copy, Default)]
struct Score {
    rmse: f64,
    /// The share of the ratings inside their 90% intervals.
    covered: f64,
}

impl Score {
    /// Adds a round, which has this `weight` in the means.
    fn add(&mut self, labelled: &LabelledModel, test: &[Rating], weight: f64) -> Result<()> {
        let deviations = labelled.model().deviations();
        let mut squares = 0.0;
        let mut inside = 0.0;
        for &(user, film, stars) in test {
            let (row, column) = labelled.locate(&user.to_string(), &film.to_string());
            let error = labelled.model().predict(row, column) - stars;
            squares += error * error;
            inside += f64::from(error.abs() <= NINETY_PERCENT * deviations.get(row, column)?);
        }
        self.rmse += weight * (squares / test.len() as f64).sqrt();
        self.covered += weight * inside / test.len() as f64;
        Ok(())
    }
}
