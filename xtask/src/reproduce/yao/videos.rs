//! Section 6.2: robust PCA.

use super::contest::{Entrant, Model, TOLERANCE};
use crate::Result;
use crate::reproduce::Product;
use crate::reproduce::context::{Context, ONLY_IN_FULL};
use crate::reproduce::data::{Loaded, SYNTHETIC, brick};
use crate::reproduce::table::{Cell, Table};
use crate::reproduce::trial::Trial;
use crate::reproduce::verdict::Metric::*;
use crate::sets::noisy;
use mc_eval::{Synthetic, corrupted, psnr};
use mc_io::Video;
use mc_io::internal::Chart;
use mc_solvers::baselines::{Apg, Gpg};
use mc_solvers::linalg::internal::vector;
use mc_solvers::{Fancl, LowRank, Mat, Nuclear, Observed, Penalty, Progress, RobustPca, RobustSolver};
use std::rc::Rc;

const ENTRANTS: [Entrant; 7] = [
    Entrant(Model::Nuclear, "APG"),
    Entrant(Model::Capped, "GPG"),
    Entrant(Model::Capped, "FaNCL-acc"),
    Entrant(Model::Lsp, "GPG"),
    Entrant(Model::Lsp, "FaNCL-acc"),
    Entrant(Model::Tnn, "GPG"),
    Entrant(Model::Tnn, "FaNCL-acc"),
];

/// Noisy data, and what it was before the noise.
struct Scene {
    observed: Observed,
    clean: Vec<f64>,
    noise: f64,
    /// TNN's theta.
    spared: usize,
}

impl Scene {
    /// The l1 norm takes its weight off every outlier, so the weight is as low as still keeps out 99.5% of the noise.
    fn sparse_weight(&self) -> f64 {
        2.8 * self.noise
    }

    /// The cutoff is a little above the noise's largest singular value. The nuclear norm shrinks every value by its
    /// cutoff, so it does best with a lower one.
    fn separator(&self, entrant: Entrant) -> Result<Box<dyn RobustSolver>> {
        let (rows, columns) = self.observed.shape();
        let edge = self.noise * ((rows as f64).sqrt() + (columns as f64).sqrt());
        let (penalty, weight) =
            entrant.0.penalty(edge * if entrant.0 == Model::Nuclear { 1.05 } else { 1.2 }, self.spared)?;
        Ok(match entrant.1 {
            "APG" => Box::new(Apg::new(weight).robust(self.sparse_weight())),
            "GPG" => Box::new(Gpg::new(penalty, weight).robust(self.sparse_weight())),
            _ => Box::new(RobustPca::new(
                Fancl::accelerated(penalty, weight).with_decay(0.2),
                Nuclear,
                self.sparse_weight(),
            )),
        })
    }

    /// The sparse part that goes with this low-rank one, and the sum of both.
    fn parts(&self, low_rank: &LowRank) -> [Vec<f64>; 2] {
        let residual = self.observed.residual(low_rank);
        let sparse = vector::map(&residual, |error| Nuclear.prox(error, self.sparse_weight(), 1.0));
        let sum = vector::map_pairs(&self.observed.sample(low_rank), &sparse, |low, sparse| low + sparse);
        [sparse, sum]
    }

    fn run(&self, context: &Context, entrant: Entrant, measure: impl FnMut(&Progress<'_>) -> f64) -> Result<Trial> {
        let (separator, limits) = (self.separator(entrant)?, context.steps(2000).with_tolerance(TOLERANCE));
        Trial::watched(
            limits,
            |run| separator.separate_with(&self.observed, run).map(|parts| parts.fit),
            measure,
            f64::NEG_INFINITY,
        )
    }
}

fn synthetic(context: &Context, size: usize, entrant: Entrant, seed: u64) -> Result<Cell> {
    let (size, rank) = context.pick((30, 1), (size, size / 100), (size, size / 100));
    let problem = corrupted(&Synthetic::new((size, size), rank).with_density(1.0).with_noise(0.1), 0.01, seed)?;
    let outliers: Vec<f64> =
        problem.observed.iter().map(|(row, column, _)| problem.outliers.get(row, column).unwrap_or(0.0)).collect();
    let clean =
        vector::map_pairs(&problem.observed.sample(&problem.truth), &outliers, |value, outlier| value + outlier);
    let scene = Scene { observed: problem.observed, clean, noise: 0.1, spared: rank };

    let trial = scene.run(context, entrant, |_| f64::NAN)?;
    let [sparse, sum] = scene.parts(&trial.fit.matrix);
    let support = vector::sum_pairs(&sparse, &outliers, |found, real| f64::from((found == 0.0) == (real == 0.0)))
        / sparse.len() as f64;
    let count = |values: &[f64]| vector::sum_by(values, |value| f64::from(value != 0.0));
    let hits = vector::sum_pairs(&sparse, &outliers, |found, real| f64::from(found != 0.0 && real != 0.0));
    let (precision, recall) = (hits / count(&sparse).max(1.0), hits / count(&outliers).max(1.0));
    let error = vector::distance(&sum, &scene.clean) / vector::norm(&scene.clean);
    Ok(trial.cell([
        (Nmse, error),
        (Rank, trial.fit.matrix.rank() as f64),
        (Support, support),
        (Precision, precision),
        (Recall, recall),
    ]))
}

pub(super) fn table9(context: &Context) -> Result<Vec<Product>> {
    let rows = [
        (500, [4.88e-3, 4.51e-3], [4.3, 8.5, 0.8, 8.3, 0.8, 8.5, 0.8]),
        (1000, [3.31e-3, 2.93e-3], [24.5, 42.9, 2.8, 42.6, 2.9, 43.2, 2.9]),
        (2000, [2.40e-3, 2.16e-3], [281.2, 614.1, 24.9, 638.8, 26.6, 640.7, 26.9]),
    ];
    let seeds = context.seeds(2, 5);
    let mut table = Table::new(format!(
        "Means of {} trials. The paper tunes its weights. Here they follow from the noise's true deviation: 2.8 of it \
         for the l1 norm, and a cutoff just above its largest singular value. TNN spares the true rank.",
        seeds.len()
    ));
    for (size, errors, seconds) in rows {
        for (entrant, seconds) in ENTRANTS.into_iter().zip(seconds) {
            let cell =
                if context.full() || size == 500 || entrant.1 == "FaNCL-acc" || (size == 1000 && entrant.1 == "APG") {
                    context.note(format_args!("m = {size}: {}", entrant.name()));
                    Cell::mean(seeds.iter().map(|&seed| synthetic(context, size, entrant, seed)))?
                } else {
                    Cell::skipped(ONLY_IN_FULL)
                };
            let error = errors[usize::from(entrant.0 != Model::Nuclear)];
            table.push(
                &format!("m = {size}"),
                &entrant.name(),
                cell,
                [(Nmse, error), (Rank, size as f64 / 100.0), (Support, 1.0), (Seconds, seconds)],
            );
        }
    }
    table.claim_each("Every method finds the outliers' support", Precision, &[""], |row, precision| {
        precision == 1.0 && row.measured[&Recall] == 1.0
    });
    table.claim_win("Nonconvex penalties are more accurate than the nuclear norm", Nmse, &["GPG", "FaNCL"], &["APG"]);
    table.claim_win("FaNCL-acc is the fastest", Seconds, &["FaNCL"], &["APG", "GPG"]);
    Ok(vec![Product::Table(table)])
}

/// A clip's name, its pixels and frames, and each entrant's PSNR and seconds.
type Clip = (&'static str, [usize; 2], [(f64, f64); 7]);

#[rustfmt::skip]
const CLIPS: [Clip; 4] = [
    ("bootstrap", [19_200, 9165], [(23.07, 524.0), (23.81, 3122.0), (24.05, 193.0), (23.93, 1922.0), (24.30, 189.0), (23.85, 1296.0), (24.12, 203.0)]),
    ("campus", [20_480, 4317], [(22.47, 101.0), (23.21, 691.0), (23.24, 53.0), (23.61, 324.0), (23.99, 69.0), (23.12, 671.0), (23.14, 49.0)]),
    ("escalator", [20_800, 10_251], [(24.01, 594.0), (24.62, 5369.0), (24.68, 242.0), (24.57, 5053.0), (24.56, 168.0), (24.60, 4091.0), (24.66, 254.0)]),
    ("hall", [25_344, 10_752], [(24.25, 553.0), (25.22, 4841.0), (25.22, 150.0), (25.37, 2889.0), (25.37, 144.0), (25.26, 4709.0), (25.25, 148.0)]),
];

/// A clip on a scale of 0 to 1, with a row for each frame and colour. In its place, a bright square crosses the wall.
fn load(context: &Context, (name, [pixels, frames], _): Clip) -> Result<Loaded<Observed>> {
    if let Some(folder) = context.find(&format!("video/{name}")) {
        let video = Video::read(folder)?;
        let (area, channels) = (video.first().shape().0 * video.first().shape().1, video.first().channels().len());
        let planes = video
            .observed()
            .iter()
            .map(|(frame, at, value)| (frame * channels + at / area, at % area, value / video.first().peak()));
        let data = Observed::from_triplets((video.paths().len() * channels, area), planes)?;
        return Ok(Loaded {
            stand_in: (data.shape() != (frames, pixels)).then_some("a shorter clip is a stand-in"),
            data,
        });
    }
    let (side, frames) = context.pick((8, 12), (48, 60), (pixels.isqrt(), frames / 10));
    let wall = brick(context, 512)?;
    let scene = Mat::from_fn(frames, side * side, |frame, at| {
        let (row, column, corner) = (at / side, at % side, frame * side / frames);
        let in_square = row.abs_diff(corner) < side / 8 && column.abs_diff(corner) < side / 8;
        if in_square {
            1.0
        } else {
            wall[((row + pixels) % wall.nrows(), column % wall.ncols())] / 255.0
                * (1.0 - 0.2 * frame as f64 / frames as f64)
        }
    });
    Ok(Loaded { data: Observed::from_dense(scene.as_ref())?, stand_in: SYNTHETIC })
}

/// Each entrant's run on a clip with noise of deviation 0.15, with its PSNR after each step.
fn runs(context: &Context, clip: Clip, seed: u64) -> Result<Rc<Loaded<Vec<Option<Trial>>>>> {
    context.remembered(format!("{}, seed {seed}", clip.0), || {
        let Loaded { data, stand_in } = load(context, clip)?;
        let scene =
            Scene { observed: noisy(&data, 0.15, seed)?, clean: data.values().to_vec(), noise: 0.15, spared: 3 };
        let measure =
            |progress: &Progress<'_>| psnr(&scene.parts(progress.matrix)[1], &scene.clean, 1.0).unwrap_or(f64::NAN);
        let run = |entrant: Entrant| {
            (context.full() || data.len() < 1_000_000 || entrant.1 != "GPG")
                .then(|| scene.run(context, entrant, measure))
                .transpose()
        };
        Ok(Loaded { data: ENTRANTS.into_iter().map(run).collect::<Result<_>>()?, stand_in })
    })
}

pub(super) fn table10(context: &Context) -> Result<Vec<Product>> {
    let mut table = Table::new("Rows are pixels, and columns are frames, each colour counting as one.");
    for clip in CLIPS {
        let (loaded, size) =
            (load(context, clip)?, |pixels: usize, frames: usize| [(Rows, pixels as f64), (Columns, frames as f64)]);
        let (frames, pixels) = loaded.data.shape();
        table.push(
            &loaded.label(clip.0),
            "-",
            Cell::of(size(pixels, frames)).unless(loaded.stand_in),
            size(clip.1[0], clip.1[1]),
        );
    }
    Ok(vec![Product::Table(table)])
}

pub(super) fn table11(context: &Context) -> Result<Vec<Product>> {
    let seeds = context.seeds(1, 5);
    let mut table = Table::new(format!(
        "Means of {} trials. The PSNR is that of both parts' sum, with peak 1. The weights follow from the noise, as in Table 9.",
        seeds.len()
    ));
    for clip in CLIPS {
        let trials = seeds.iter().map(|&seed| runs(context, clip, seed)).collect::<Result<Vec<_>>>()?;
        for (index, (entrant, (psnr, seconds))) in ENTRANTS.into_iter().zip(clip.2).enumerate() {
            let figures = |trial: &Trial| trial.cell([(Psnr, trial.curve.last().copied().unwrap_or(f64::NAN))]);
            let cells = trials.iter().map(|runs| {
                Ok(runs.data[index].as_ref().map_or(Cell::skipped(ONLY_IN_FULL), figures).unless(runs.stand_in))
            });
            table.push(
                &trials[0].label(clip.0),
                &entrant.name(),
                Cell::mean(cells)?,
                [(Psnr, psnr), (Seconds, seconds)],
            );
        }
    }
    Ok(vec![Product::Table(table)])
}

pub(super) fn figure13(context: &Context) -> Result<Vec<Product>> {
    let panel = |&clip: &Clip| {
        let runs = runs(context, clip, context.seeds(1, 1)[0])?;
        let mut chart = Chart::new(runs.label(clip.0), "seconds", "PSNR in dB").log_x();
        for (entrant, trial) in ENTRANTS.into_iter().zip(&runs.data) {
            trial.iter().for_each(|trial| chart.add(entrant.name(), trial.by_time()));
        }
        Ok(chart)
    };
    Ok(vec![Product::Figure(CLIPS[..3].iter().map(panel).collect::<Result<_>>()?)])
}
