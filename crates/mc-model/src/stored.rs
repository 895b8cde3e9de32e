//! A model as named arrays, for whatever writes it to a file. `docs/formats.md` says what each array means.

use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::summary::Summary;
use mc_linalg::{Block, Error, Result};
use std::borrow::Cow;
use std::collections::BTreeMap;

/// The only kind of fit in version 1 of the model file.
pub(crate) const FIRST_KIND: &str = "factors";
/// How the arrays of side features begin. A reader of version 1 would pass over them, and give wrong deviations.
const OF_FEATURES: &str = "cold.";
/// The arrays of the rows' and the columns' levels of noise, of which the same holds.
pub(crate) const NOISE_LEVELS: [&str; 2] = ["row_noise_level", "column_noise_level"];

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

/// Some of a model's arrays, by name.
pub(crate) type NamedArrays<'a> = Vec<(&'static str, Array<'a>)>;

/// The same, under names that are made up at run time.
pub(crate) type OwnedArrays<'a> = Vec<(String, Array<'a>)>;

/// `arrays`, with `prefix` before each name.
pub(crate) fn prefixed<'a>(prefix: &str, arrays: NamedArrays<'a>) -> OwnedArrays<'a> {
    arrays.into_iter().map(|(name, array)| (format!("{prefix}{name}"), array)).collect()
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
    /// Numbers in single precision.
    F32(Cow<'a, [f32]>),
    /// Indices.
    U32(Cow<'a, [u32]>),
    /// Offsets, or counts.
    U64(Cow<'a, [u64]>),
}

impl<'a> Array<'a> {
    pub(crate) fn numbers(values: impl Into<Cow<'a, [f64]>>) -> Self {
        let values = values.into();
        Self { shape: vec![values.len()], elements: Elements::F64(values) }
    }

    pub(crate) fn singles(values: impl Into<Cow<'a, [f32]>>) -> Self {
        let values = values.into();
        Self { shape: vec![values.len()], elements: Elements::F32(values) }
    }

    /// A list as a matrix of this width.
    pub(crate) fn in_rows_of(self, width: usize) -> Self {
        Self { shape: vec![self.shape[0] / width, width], ..self }
    }

    pub(crate) fn number(value: f64) -> Self {
        Self::numbers(vec![value])
    }

    pub(crate) fn offsets(values: &'a [u64]) -> Self {
        Self { shape: vec![values.len()], elements: Elements::U64(values.into()) }
    }

    pub(crate) fn counts(values: &[usize]) -> Self {
        Self { shape: vec![values.len()], elements: Elements::U64(values.iter().map(|&count| count as u64).collect()) }
    }

    pub(crate) fn indices(values: &'a [u32]) -> Self {
        Self { shape: vec![values.len()], elements: Elements::U32(values.into()) }
    }

    pub(crate) fn block(block: &Block) -> Self {
        let values = (0..block.rows()).flat_map(|row| block.row(row)).copied().collect();
        Self { shape: vec![block.rows(), block.width()], elements: Elements::F64(values) }
    }
}

impl<'a> Stored<'a> {
    /// Contents as they were read.
    pub fn new(kind: impl Into<String>, summary: Summary, arrays: BTreeMap<String, Array<'a>>) -> Self {
        Self { kind: kind.into(), summary, arrays }
    }

    /// The first version of the model file that can hold these contents.
    pub fn version(&self) -> u32 {
        let has_features = self.arrays.keys().any(|name| name.starts_with(OF_FEATURES));
        let Summary { solver, scaling, trials, .. } = &self.summary;
        let mut solvers = trials.iter().map(|trial| trial.solver).chain([*solver]);
        let has_new_names = *scaling == Scaling::Uncentred || solvers.any(|solver| solver == SolverKind::ShrunkAls);
        if self.kind == FIRST_KIND && !has_features && !has_new_names && !self.has(NOISE_LEVELS[0]) { 1 } else { 2 }
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.arrays.contains_key(name)
    }

    /// Removes the arrays whose names start with `prefix`, and gives them without it.
    pub(crate) fn part(&mut self, prefix: &str) -> Self {
        let names: Vec<String> = self.arrays.keys().filter(|name| name.starts_with(prefix)).cloned().collect();
        let taken = names.iter().filter_map(|name| Some((name[prefix.len()..].to_owned(), self.arrays.remove(name)?)));
        let arrays = taken.collect();
        Self { kind: self.kind.clone(), summary: self.summary.clone(), arrays }
    }

    /// The length of one axis of an array, which stays in place.
    pub(crate) fn axis(&self, name: &'static str, axis: usize) -> Result<usize> {
        self.arrays.get(name).and_then(|array| array.shape.get(axis).copied()).ok_or_else(|| unsound(name))
    }

    fn take(&mut self, name: &'static str, shape: &[usize]) -> Result<Elements<'a>> {
        let array = self.arrays.remove(name).ok_or_else(|| unsound(name))?;
        let length = match &array.elements {
            Elements::F64(values) => values.len(),
            Elements::F32(values) => values.len(),
            Elements::U32(values) => values.len(),
            Elements::U64(values) => values.len(),
        };
        let cells = shape.iter().try_fold(1, |all: usize, &axis| all.checked_mul(axis));
        let sound = array.shape == shape && cells == Some(length);
        if sound { Ok(array.elements) } else { Err(unsound(name)) }
    }

    /// Removes an array of numbers, all of which must be `allowed`.
    pub(crate) fn numbers(
        &mut self,
        name: &'static str,
        shape: &[usize],
        allowed: fn(f64) -> bool,
    ) -> Result<Vec<f64>> {
        match self.take(name, shape)? {
            Elements::F64(values) if values.iter().all(|&value| allowed(value)) => Ok(values.into_owned()),
            _ => Err(unsound(name)),
        }
    }

    /// Removes an array of finite numbers.
    pub(crate) fn finite(&mut self, name: &'static str, shape: &[usize]) -> Result<Vec<f64>> {
        self.numbers(name, shape, f64::is_finite)
    }

    /// Removes an array of finite numbers in single precision.
    pub(crate) fn singles(&mut self, name: &'static str, shape: &[usize]) -> Result<Vec<f32>> {
        match self.take(name, shape)? {
            Elements::F32(values) if values.iter().all(|value| value.is_finite()) => Ok(values.into_owned()),
            _ => Err(unsound(name)),
        }
    }

    /// Removes an array of one finite number.
    pub(crate) fn number(&mut self, name: &'static str) -> Result<f64> {
        Ok(self.finite(name, &[1])?[0])
    }

    /// Removes a matrix of finite numbers.
    pub(crate) fn block(&mut self, name: &'static str, rows: usize, width: usize) -> Result<Block> {
        let values = self.finite(name, &[rows, width])?;
        Ok(Block::from_fn(rows, width, |row, column| values[row * width + column]))
    }

    /// Removes an array of indices.
    pub(crate) fn indices(&mut self, name: &'static str, length: usize) -> Result<Vec<u32>> {
        match self.take(name, &[length])? {
            Elements::U32(values) => Ok(values.into_owned()),
            _ => Err(unsound(name)),
        }
    }

    /// Removes an array of offsets, or of counts.
    pub(crate) fn offsets(&mut self, name: &'static str, length: usize) -> Result<Vec<u64>> {
        match self.take(name, &[length])? {
            Elements::U64(values) => Ok(values.into_owned()),
            _ => Err(unsound(name)),
        }
    }
}

/// The error for an array that is missing, or does not fit the others.
pub(crate) fn unsound(name: &'static str) -> Error {
    Error::Setting {
        name,
        value: "missing or damaged".into(),
        expected: "an array that fits the rest of the model".into(),
    }
}
