//! Section 6.2.2: background removal in videos.

use super::contest::{Entrant, Model, same_penalty};
use super::separation::{ENTRANTS, Weights};
use crate::Result;
use crate::reproduce::Product;
use crate::reproduce::context::{Context, trials};
use crate::reproduce::data::{Loaded, SYNTHETIC, brick};
use crate::reproduce::table::{Cell, Table};
use crate::reproduce::trial::Trial;
use crate::reproduce::verdict::Metric::*;
use crate::sets::noisy;
use mc_eval::psnr;
use mc_io::Video;
use mc_io::internal::Chart;
use mc_solvers::{Mat, Observed, Progress};
use std::rc::Rc;

/// The deviation of the noise that is added.
const NOISE: f64 = 0.15;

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

/// The paper does not say how it chose its weights. The l1 norm takes its weight off every outlier, so that is as low
/// as still keeps out 99.5% of the noise. The cutoff is a little above the noise's largest singular value. The nuclear
/// norm shrinks every value by its cutoff, so it does best with a lower one.
fn weights(model: Model, (rows, columns): (usize, usize)) -> Weights {
    let edge = NOISE * ((rows as f64).sqrt() + (columns as f64).sqrt());
    Weights { cutoff: edge * if model == Model::Nuclear { 1.05 } else { 1.2 }, sparse: 2.8 * NOISE, spared: 3 }
}

/// A clip, with its label.
struct Footage {
    label: String,
    loaded: Loaded<Observed>,
}

impl Footage {
    fn new(context: &Context, clip: Clip) -> Result<Self> {
        let loaded = load(context, clip)?;
        Ok(Self { label: loaded.label(clip.0), loaded })
    }

    fn is_quick(&self, entrant: Entrant) -> bool {
        self.loaded.data.len() < 1_000_000 || entrant.1 != "GPG"
    }

    /// The entrant's run on the clip with noise, with its PSNR after each step.
    fn run(&self, context: &Context, entrant: Entrant, seed: u64) -> Result<Rc<Trial>> {
        context.remembered(format!("{}, seed {seed}: {}", self.label, entrant.name()), || {
            let clean = &self.loaded.data;
            let (observed, weights) = (noisy(clean, NOISE, seed)?, weights(entrant.0, clean.shape()));
            let measure = |progress: &Progress<'_>| {
                let [_, sum] = weights.parts(&observed, progress.matrix);
                psnr(&sum, clean.values(), 1.0).unwrap_or(f64::NAN)
            };
            weights.run(context, entrant, &observed, measure)
        })
    }

    fn cell(&self, trial: &Trial) -> Cell {
        trial.cell([]).with(Psnr, trial.curve.last().copied()).unless(self.loaded.stand_in)
    }
}

fn judge_claims(table: &mut Table) {
    table.claim_win("Nonconvex penalties have a higher PSNR than the nuclear norm", Psnr, &["GPG", "FaNCL"], &["APG"]);
    table.claim_win_where("FaNCL-acc is faster than GPG", Seconds, &["FaNCL"], &["GPG"], same_penalty);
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
        "{} The PSNR is that of both parts' sum, with peak 1. The paper does not say how it chose the \
         weights. Here they follow from the added noise: 2.8 deviations for the l1 norm, and a cutoff just above its \
         largest singular value.",
        trials(&seeds)
    ));
    for clip in CLIPS {
        let footage = Footage::new(context, clip)?;
        for (entrant, (psnr, seconds)) in ENTRANTS.into_iter().zip(clip.2) {
            let trial = |&seed: &u64| Ok(footage.cell(&*footage.run(context, entrant, seed)?));
            let mean = || Cell::mean(seeds.iter().map(trial));
            let cell = context.cell(&footage.label, &entrant.name(), footage.is_quick(entrant), mean)?;
            table.push(&footage.label, &entrant.name(), cell, [(Psnr, psnr), (Seconds, seconds)]);
        }
    }
    judge_claims(&mut table);
    Ok(vec![Product::Table(table)])
}

pub(super) fn figure13(context: &Context) -> Result<Vec<Product>> {
    let (mut panels, mut runs) = (Vec::new(), Table::default());
    for &clip in &CLIPS[..3] {
        let footage = Footage::new(context, clip)?;
        let entrants: Vec<Entrant> =
            ENTRANTS.into_iter().filter(|&entrant| context.full() || footage.is_quick(entrant)).collect();
        let caption = if entrants.len() == ENTRANTS.len() { "seconds" } else { "seconds; GPG is left for --full" };
        let mut chart = Chart::new(&footage.label, caption, "PSNR in dB").log_x();
        for entrant in entrants {
            let trial = footage.run(context, entrant, context.seeds(1, 1)[0])?;
            chart.add(entrant.name(), trial.by_time());
            runs.push(&footage.label, &entrant.name(), footage.cell(&trial), []);
        }
        panels.push(chart);
    }
    judge_claims(&mut runs);
    Ok(vec![Product::Figure(panels), Product::Claims(runs.claims)])
}
