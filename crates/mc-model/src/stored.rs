//! A model as named arrays, for whatever writes it to a file. `docs/formats.md` says what each array means.

use crate::belief::{Belief, Prior};
use crate::bounds::Bounds;
use crate::coverage::Blocks;
use crate::model::Seen;
use crate::predictor::Predictor;
use crate::scaling::Transform;
use crate::{Model, Summary};
use mc_linalg::internal::check;
use mc_linalg::{Block, Error, Result};
use std::borrow::Cow;
use std::collections::BTreeMap;

/// All that a model holds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stored<'a> {
    /// Which arrays there are.
    pub kind: String,
    /// The account of the fit.
    pub summary: Summary,
    /// The numbers.
    pub arrays: BTreeMap<String, Array<'a>>,
}

/// A row-major array.
#[derive(Debug, Clone, PartialEq)]
pub struct Array<'a> {
    /// The length of each axis.
    pub shape: Vec<usize>,
    /// The elements.
    pub elements: Elements<'a>,
}

/// The elements of an [`Array`].
#[derive(Debug, Clone, PartialEq)]
pub enum Elements<'a> {
    /// Numbers.
    F64(Cow<'a, [f64]>),
    /// Indices.
    U32(Cow<'a, [u32]>),
    /// Offsets.
    U64(Cow<'a, [u64]>),
}

impl<'a> Array<'a> {
    fn numbers(values: impl Into<Cow<'a, [f64]>>) -> Self {
        let values = values.into();
        Self { shape: vec![values.len()], elements: Elements::F64(values) }
    }

    fn indices(values: &'a [u32]) -> Self {
        Self { shape: vec![values.len()], elements: Elements::U32(values.into()) }
    }

    fn block(block: &Block) -> Self {
        let values = (0..block.rows()).flat_map(|row| block.row(row)).copied().collect();
        Self { shape: vec![block.rows(), block.width()], elements: Elements::F64(values) }
    }
}

impl Model {
    /// The model's contents.
    #[doc(hidden)]
    pub fn to_stored(&self) -> Stored<'_> {
        let Predictor { transform, left, right, blocks, bounds } = &self.predictor;
        let (offsets, belief) = (&self.seen.offsets, &self.belief);
        let arrays = [
            ("left", Array::block(left)),
            ("right", Array::block(right)),
            ("mean", Array::numbers(vec![transform.mean])),
            ("row_offset", Array::numbers(&transform.row_offsets)),
            ("column_offset", Array::numbers(&transform.column_offsets)),
            ("column_scale", Array::numbers(&transform.column_scales)),
            ("row_block", Array::indices(&blocks.rows)),
            ("column_block", Array::indices(&blocks.columns)),
            ("lower", Array::numbers(&bounds.lower)),
            ("upper", Array::numbers(&bounds.upper)),
            ("row_prior_mean", Array::numbers(&belief.rows.mean)),
            ("row_prior_root", Array::block(&belief.rows.root)),
            ("column_prior_mean", Array::numbers(&belief.columns.mean)),
            ("column_prior_root", Array::block(&belief.columns.root)),
            ("noise", Array::numbers(vec![belief.noise])),
            ("calibration", Array::numbers(vec![belief.calibration])),
            ("seen_offsets", Array { shape: vec![offsets.len()], elements: Elements::U64(offsets.into()) }),
            ("seen_columns", Array::indices(&self.seen.columns)),
        ];
        let arrays = arrays.into_iter().map(|(name, array)| (name.to_owned(), array)).collect();
        Stored::new("factors", self.summary.clone(), arrays)
    }

    /// The model with these contents. They are checked, so that a damaged file cannot make a later call panic.
    #[doc(hidden)]
    pub fn from_stored(mut stored: Stored<'_>) -> Result<Self> {
        check::one_of("the model's kind", &stored.kind, &["factors"])?;
        let rows = stored.axis("row_offset", 0)?;
        let columns = stored.axis("column_offset", 0)?;
        let width = stored.axis("left", 1)?;
        let transform = Transform {
            mean: stored.finite("mean", &[1])?[0],
            row_offsets: stored.finite("row_offset", &[rows])?,
            column_offsets: stored.finite("column_offset", &[columns])?,
            column_scales: stored.finite("column_scale", &[columns])?,
        };
        check::that("the model's shape", (rows, columns), rows > 0 && columns > 0, "at least 1 x 1")?;
        let predictor = Predictor {
            transform,
            left: stored.block("left", rows, width)?,
            right: stored.block("right", columns, width)?,
            blocks: Blocks {
                rows: stored.indices("row_block", rows)?,
                columns: stored.indices("column_block", columns)?,
            },
            bounds: stored.bounds(columns)?,
        };
        let belief = Belief {
            rows: stored.prior(["row_prior_mean", "row_prior_root"], width + 1)?,
            columns: stored.prior(["column_prior_mean", "column_prior_root"], width + 1)?,
            noise: stored.finite("noise", &[1])?[0],
            calibration: stored.finite("calibration", &[1])?[0],
        };
        Ok(Self { predictor, belief, seen: stored.seen(rows, columns)?, summary: stored.summary })
    }
}

impl<'a> Stored<'a> {
    /// Contents as they were read.
    pub fn new(kind: impl Into<String>, summary: Summary, arrays: BTreeMap<String, Array<'a>>) -> Self {
        Self { kind: kind.into(), summary, arrays }
    }

    fn axis(&self, name: &'static str, axis: usize) -> Result<usize> {
        self.arrays.get(name).and_then(|array| array.shape.get(axis).copied()).ok_or_else(|| unsound(name))
    }

    fn take(&mut self, name: &'static str, shape: &[usize]) -> Result<Elements<'a>> {
        let array = self.arrays.remove(name).ok_or_else(|| unsound(name))?;
        let length = match &array.elements {
            Elements::F64(values) => values.len(),
            Elements::U32(values) => values.len(),
            Elements::U64(values) => values.len(),
        };
        let sound =
            array.shape == shape && shape.iter().try_fold(1, |all: usize, &axis| all.checked_mul(axis)) == Some(length);
        if sound { Ok(array.elements) } else { Err(unsound(name)) }
    }

    fn numbers(&mut self, name: &'static str, shape: &[usize], allowed: fn(f64) -> bool) -> Result<Vec<f64>> {
        match self.take(name, shape)? {
            Elements::F64(values) if values.iter().all(|&value| allowed(value)) => Ok(values.into_owned()),
            _ => Err(unsound(name)),
        }
    }

    fn finite(&mut self, name: &'static str, shape: &[usize]) -> Result<Vec<f64>> {
        self.numbers(name, shape, f64::is_finite)
    }

    fn block(&mut self, name: &'static str, rows: usize, width: usize) -> Result<Block> {
        let values = self.finite(name, &[rows, width])?;
        Ok(Block::from_fn(rows, width, |row, column| values[row * width + column]))
    }

    fn prior(&mut self, [mean, root]: [&'static str; 2], size: usize) -> Result<Prior> {
        Ok(Prior { mean: self.finite(mean, &[size])?, root: self.block(root, size, size)? })
    }

    fn indices(&mut self, name: &'static str, length: usize) -> Result<Vec<u32>> {
        match self.take(name, &[length])? {
            Elements::U32(values) => Ok(values.into_owned()),
            _ => Err(unsound(name)),
        }
    }

    fn bounds(&mut self, columns: usize) -> Result<Bounds> {
        let lower = self.numbers("lower", &[columns + 1], |bound| bound < f64::INFINITY)?;
        Ok(Bounds { lower, upper: self.numbers("upper", &[columns + 1], |bound| bound > f64::NEG_INFINITY)? })
    }

    fn seen(&mut self, rows: usize, width: usize) -> Result<Seen> {
        let columns = self.indices("seen_columns", self.axis("seen_columns", 0)?)?;
        let Elements::U64(offsets) = self.take("seen_offsets", &[rows + 1])? else {
            return Err(unsound("seen_offsets"));
        };
        if offsets[0] != 0 || offsets[rows] != columns.len() as u64 || !offsets.is_sorted() {
            return Err(unsound("seen_offsets"));
        }
        let mut each_row = offsets.windows(2).map(|ends| &columns[ends[0] as usize..ends[1] as usize]);
        if !each_row.all(|row| row.is_sorted_by(|a, b| a < b) && row.last().is_none_or(|&last| (last as usize) < width))
        {
            return Err(unsound("seen_columns"));
        }
        Ok(Seen { offsets: offsets.into_owned(), columns })
    }
}

fn unsound(name: &'static str) -> Error {
    Error::Setting {
        name,
        value: "missing or damaged".into(),
        expected: "an array that fits the rest of the model".into(),
    }
}
