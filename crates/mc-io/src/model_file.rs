//! The model file: safetensors, with the summary as JSON in its metadata. `docs/formats.md` describes it.

use crate::dataset::Form;
use crate::{Dataset, Error, Labels, Layout, Output, Result, Source};
use mc_model::Model;
use mc_model::stored::{Array, Elements, Stored};
use safetensors::{Dtype, SafeTensorError, SafeTensors};
use serde_json::json;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

const FORMAT: &str = "matcomp-model";
const VERSION: u32 = 1;

/// A model with the ids of its rows and columns.
///
/// ```
/// use mc_io::{Dataset, LabelledModel, Model, ReadOptions, Source};
///
/// let ratings = "user,film,stars\nann,up,5\nann,it,1\nbob,up,4\nbob,it,2\ncy,up,5\n";
/// let data = Dataset::read(Source::from_bytes("ratings.csv", ratings), &ReadOptions::new())?;
/// let labelled = LabelledModel::of(Model::fit(&data.observed()?)?, &data)?;
///
/// let folder = tempfile::tempdir()?;
/// labelled.save(folder.path().join("films.model"))?;
/// let opened = LabelledModel::open(folder.path().join("films.model"))?;
/// assert_eq!(opened.predict("cy", "it"), labelled.predict("cy", "it"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct LabelledModel {
    model: Model,
    rows: Labels,
    columns: Labels,
    /// Whether the model was fitted to a table, so that a query is likely to be one.
    pub(crate) layout: Layout,
    /// What the file of entries called its ids, which helps to tell a query's header.
    pub(crate) headings: Option<[String; 2]>,
}

impl LabelledModel {
    /// Names a model's rows and columns. There must be a label for each.
    pub fn new(model: Model, rows: Labels, columns: Labels) -> mc_linalg::Result<Self> {
        mc_linalg::internal::check::equal("the number of labels", (rows.len(), columns.len()), model.shape())?;
        Ok(Self { model, rows, columns, layout: Layout::Triplets, headings: None })
    }

    /// Names a model's rows and columns after those of the data that it was fitted to.
    pub fn of(model: Model, data: &Dataset) -> mc_linalg::Result<Self> {
        let headings = if let Form::Entries(headings) = &data.form { headings.clone() } else { None };
        Ok(Self { headings, layout: data.layout(), ..Self::new(model, data.rows.clone(), data.columns.clone())? })
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The rows' ids.
    pub fn rows(&self) -> &Labels {
        &self.rows
    }

    /// The columns' ids.
    pub fn columns(&self) -> &Labels {
        &self.columns
    }

    /// The prediction for these ids. One that the model has not seen gets the mean plus whichever bias is known.
    pub fn predict(&self, row: &str, column: &str) -> f64 {
        let (row, column) = self.locate(row, column);
        self.model.predict(row, column)
    }

    /// The indices to give the model for these ids. One that it has not seen is `usize::MAX`.
    pub fn locate(&self, row: &str, column: &str) -> (usize, usize) {
        (self.rows.find(row).unwrap_or(usize::MAX), self.columns.find(column).unwrap_or(usize::MAX))
    }

    /// Reads the model file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(Source::open(path)?)
    }

    /// Writes the model to `path`. An earlier file there stays whole if that fails.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut output = Output::create(path)?;
        self.write(&mut output)?;
        output.finish()
    }

    /// Writes the model. The same model always gives the same bytes.
    pub fn write(&self, output: &mut Output) -> Result<()> {
        let stored = self.model.to_stored();
        let mut tensors: Vec<(&str, Tensor<'_>)> =
            stored.arrays.iter().map(|(name, array)| (&**name, Tensor::of(array))).collect();
        tensors.extend([("row_ids", Tensor::of_ids(&self.rows)), ("column_ids", Tensor::of_ids(&self.columns))]);
        tensors.sort_by_key(|(name, tensor)| (std::cmp::Reverse(tensor.dtype.bitsize()), *name)); // keeps each aligned

        let (mut header, mut checksum, mut start) = (BTreeMap::new(), crc32fast::Hasher::new(), 0);
        for (name, Tensor { dtype, shape, bytes }) in &tensors {
            header.insert(*name, json!({"dtype": dtype, "shape": shape, "data_offsets": [start, start + bytes.len()]}));
            checksum.update(bytes);
            start += bytes.len();
        }
        let metadata = json!({
            "format": FORMAT,
            "version": VERSION.to_string(),
            "kind": stored.kind,
            "summary": json!(stored.summary).to_string(),
            "layout": self.layout,
            "headings": json!(self.headings).to_string(),
            "crc32": checksum.finalize().to_string(),
        });
        header.insert("__metadata__", metadata);

        let mut header = json!(header).to_string().into_bytes();
        header.resize(header.len().next_multiple_of(8), b' ');
        output.put(&(header.len() as u64).to_le_bytes())?;
        output.put(&header)?;
        tensors.iter().try_for_each(|(_, tensor)| output.put(&tensor.bytes))
    }

    /// Whether a file begins as a model does.
    pub fn is_in(source: &mut Source) -> Result<bool> {
        Ok(matches!(source.peek(10)?, [_, _, _, _, 0, 0, 0, 0, b'{', b'"']))
    }

    /// Reads a model. An error says whether the file is not a model, or is truncated, damaged or too new.
    pub fn read(source: Source) -> Result<Self> {
        let mut source = source.unpacked()?;
        if !Self::is_in(&mut source)? {
            let short = source.peek(10)?.len() < 10;
            return Err(source.error(if short { "this is not a model file, or it is truncated" } else { NOT_A_MODEL }));
        }
        let name = source.name.clone();
        parse(&source.into_bytes()?).map_err(|cause| Error::new(name, cause))
    }
}

const NOT_A_MODEL: &str = "this is not a model file, or its start is damaged; `matcomp fit` makes one";

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the model file is damaged: {cause}")
}

fn parse(bytes: &[u8]) -> Result<LabelledModel, String> {
    let (header_length, header) = SafeTensors::read_metadata(bytes).map_err(|error| match error {
        SafeTensorError::InvalidHeaderLength | SafeTensorError::MetadataIncompleteBuffer => {
            "the model file is truncated: its length is not what its header says".to_owned()
        }
        error => damaged(error),
    })?;
    let field = |key: &str| {
        header.metadata().as_ref().and_then(|fields| fields.get(key)).ok_or_else(|| damaged(format!("it has no {key}")))
    };
    if field("format").ok().is_none_or(|format| format != FORMAT) {
        return Err(NOT_A_MODEL.to_owned());
    }
    let version: u32 = field("version")?.parse().map_err(|_| damaged("its version is not a number"))?;
    if version > VERSION {
        return Err(format!(
            "the model file has format version {version}, which is newer than the {VERSION} that this program reads; upgrade it"
        ));
    }
    if field("crc32")?.parse() != Ok(crc32fast::hash(&bytes[8 + header_length..])) {
        return Err(damaged("its checksum is wrong"));
    }

    let tensors = SafeTensors::deserialize(bytes).map_err(damaged)?;
    let arrays = tensors.iter().filter_map(|(name, view)| {
        let elements = match view.dtype() {
            Dtype::F64 => Elements::F64(from_bytes(view.data(), f64::from_le_bytes)),
            Dtype::U64 => Elements::U64(from_bytes(view.data(), u64::from_le_bytes)),
            Dtype::U32 => Elements::U32(from_bytes(view.data(), u32::from_le_bytes)),
            _ => return None,
        };
        Some((name.to_owned(), Array { shape: view.shape().to_vec(), elements }))
    });
    let summary = serde_json::from_str(field("summary")?).map_err(damaged)?;
    let model = Model::from_stored(Stored::new(field("kind")?, summary, arrays.collect())).map_err(damaged)?;
    let ids =
        |name| serde_json::from_slice(tensors.tensor(name).map_err(damaged)?.data()).map(Labels::new).map_err(damaged);
    let headings = serde_json::from_str(field("headings")?).map_err(damaged)?;
    let layout = serde_json::from_value(json!(field("layout")?)).map_err(damaged)?;
    Ok(LabelledModel {
        headings,
        layout,
        ..LabelledModel::new(model, ids("row_ids")?, ids("column_ids")?).map_err(damaged)?
    })
}

struct Tensor<'a> {
    dtype: Dtype,
    shape: Vec<usize>,
    bytes: Cow<'a, [u8]>,
}

impl<'a> Tensor<'a> {
    fn of(array: &'a Array<'_>) -> Self {
        let (dtype, bytes) = match &array.elements {
            Elements::F64(values) => (Dtype::F64, to_bytes(values)),
            Elements::U64(values) => (Dtype::U64, to_bytes(values)),
            Elements::U32(values) => (Dtype::U32, to_bytes(values)),
        };
        Self { dtype, shape: array.shape.clone(), bytes }
    }

    /// Ids are a tensor of JSON, because the header's size is capped.
    fn of_ids(labels: &Labels) -> Self {
        let bytes = json!(labels.iter().collect::<Vec<_>>()).to_string().into_bytes();
        Self { dtype: Dtype::U8, shape: vec![bytes.len()], bytes: bytes.into() }
    }
}

fn to_bytes<T: bytemuck::Pod>(values: &[T]) -> Cow<'_, [u8]> {
    let mut bytes = Cow::from(bytemuck::cast_slice::<_, u8>(values));
    if cfg!(target_endian = "big") {
        bytes.to_mut().chunks_mut(size_of::<T>()).for_each(<[u8]>::reverse);
    }
    bytes
}

fn from_bytes<T: Clone, const N: usize>(bytes: &[u8], convert: fn([u8; N]) -> T) -> Cow<'static, [T]> {
    bytes.as_chunks().0.iter().copied().map(convert).collect()
}
