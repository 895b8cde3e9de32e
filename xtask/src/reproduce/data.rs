//! The papers' data sets, and what stands in for one that is not there.

use super::context::Context;
use super::table::{Cell, Table};
use super::verdict::Metric;
use crate::{Result, sets};
use mc_eval::{Split, Synthetic};
use mc_io::{Picture, Source};
use mc_solvers::{Mat, Observed};
use std::path::PathBuf;

/// Data, and why it is not the paper's own if it is not.
pub(super) struct Loaded<T> {
    pub(super) data: T,
    pub(super) stand_in: Option<&'static str>,
}

impl<T> Loaded<T> {
    /// `name`, marked if this is a stand-in.
    pub(super) fn label(&self, name: &str) -> String {
        if self.stand_in.is_some() { format!("{name} (stand-in)") } else { name.to_owned() }
    }
}

pub(super) const NOT_THERE: &str = "the data is not there, and its stand-in is left for --full";
pub(super) const SYNTHETIC: Option<&str> = Some("a synthetic stand-in");

impl Context {
    /// A file or folder of the data, if it is there. One that `--data` lacks is named.
    pub(super) fn find(&self, relative: &str) -> Option<PathBuf> {
        let path = self.data.as_ref()?.join(relative);
        if !path.exists() {
            self.note(format_args!("{} is missing", path.display()));
        }
        Some(path).filter(|path| path.exists() && !self.tiny())
    }

    /// A picture in grey on a scale of 0 to 255, or else the brick wall, cut to `side` pixels square.
    pub(super) fn picture(&self, name: &str, side: usize) -> Result<Loaded<Mat<f64>>> {
        if let Some(path) = self.find(&format!("images/{name}.png")) {
            return Ok(Loaded { data: sets::grey(&path)?, stand_in: None });
        }
        Ok(Loaded { data: brick(self, side)?, stand_in: Some("brick.png is a stand-in") })
    }
}

pub(super) fn brick(context: &Context, side: usize) -> Result<Mat<f64>> {
    let side = context.pick(32, side, side);
    Ok(Picture::read(Source::open(crate::peers::root().join("samples/brick.png"))?)?
        .grey()
        .submatrix(0, 0, side, side)
        .to_owned())
}

/// A set of ratings, with the size that its publisher gives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Ratings {
    pub(super) name: &'static str,
    pub(super) file: &'static str,
    pub(super) shape: (usize, usize),
    pub(super) entries: usize,
}

pub(super) const ML_100K: Ratings =
    Ratings { name: "MovieLens 100K", file: "ml-100k/u.data", shape: (943, 1682), entries: 100_000 };
pub(super) const ML_1M: Ratings =
    Ratings { name: "MovieLens 1M", file: "ml-1m/ratings.dat", shape: (6040, 3706), entries: 1_000_209 };
pub(super) const ML_10M: Ratings =
    Ratings { name: "MovieLens 10M", file: "ml-10m/ratings.dat", shape: (69_878, 10_677), entries: 10_000_054 };
pub(super) const NETFLIX: Ratings =
    Ratings { name: "Netflix", file: "netflix/ratings.csv", shape: (480_189, 17_770), entries: 100_480_507 };
pub(super) const YAHOO: Ratings =
    Ratings { name: "Yahoo", file: "yahoo/ratings.csv", shape: (249_012, 296_111), entries: 62_551_438 };

impl Ratings {
    /// The set, or long-tailed synthetic ratings of its shape. Short of `--full`, those have a million entries at most.
    pub(super) fn load(self, context: &Context) -> Result<Loaded<Observed>> {
        if let Some(path) = context.find(self.file) {
            return Ok(Loaded { data: sets::ratings(&path)?, stand_in: None });
        }
        let entries = context.pick(600, self.entries.min(ML_1M.entries), self.entries);
        // A smaller set keeps a hundred entries for each row and column, or there would be nothing to learn from it.
        let shrink =
            if entries < self.entries { entries as f64 / (100 * (self.shape.0 + self.shape.1)) as f64 } else { 1.0 };
        let side = |size: usize| ((size as f64 * shrink) as usize).max(40);
        let shape = (side(self.shape.0), side(self.shape.1));
        let problem = Synthetic::new(shape, 5)
            .with_entries(entries)
            .with_long_tails()
            .with_condition(3.0)
            .with_noise(1.7)
            .generate(context.seed)?;
        Ok(Loaded {
            data: problem.observed.map(|_, _, value| (3.5 + 0.45 * value).round().clamp(1.0, 5.0))?,
            stand_in: SYNTHETIC,
        })
    }

    /// Whether a run short of `--full` should leave the set out: it is large, and is not there.
    pub(super) fn is_left_out(self, context: &Context) -> bool {
        !context.full() && self.entries > ML_1M.entries && context.find(self.file).is_none()
    }

    /// Adds a row with the set's size beside the `published` one.
    pub(super) fn describe(self, context: &Context, table: &mut Table, published: [f64; 3]) -> Result<()> {
        let figures = |[rows, columns, entries]: [f64; 3]| {
            [(Metric::Rows, rows), (Metric::Columns, columns), (Metric::Entries, entries)]
        };
        if self.is_left_out(context) {
            table.push(self.name, "-", Cell::skipped(NOT_THERE), figures(published));
            return Ok(());
        }
        let loaded = self.load(context)?;
        let size = [loaded.data.shape().0, loaded.data.shape().1, loaded.data.len()].map(|count| count as f64);
        table.push(&loaded.label(self.name), "-", Cell::of(figures(size)).unless(loaded.stand_in), figures(published));
        Ok(())
    }
}

/// The training and test ratings of one of MovieLens 100K's own splits.
pub(super) fn movielens_split(context: &Context, number: usize) -> Result<Loaded<[Observed; 2]>> {
    let Some((base, test)) =
        context.find(&format!("ml-100k/u{number}.base")).zip(context.find(&format!("ml-100k/u{number}.test")))
    else {
        let Split { train, test, .. } =
            mc_eval::split(&ML_100K.load(context)?.data, 0.2, context.seed.wrapping_add(number as u64))?;
        return Ok(Loaded { data: [train, test], stand_in: Some("a random split is a stand-in") });
    };
    Ok(Loaded { data: [sets::movielens_part(&base)?, sets::movielens_part(&test)?], stand_in: None })
}
