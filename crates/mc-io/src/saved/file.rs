//! The model file: safetensors, with the summary as JSON in its metadata. `docs/formats.md` describes it.

use super::labelled::LabelledModel;
use super::origin::Origin;
use super::tensors::{Tensor, array_of};
use crate::error::{Error, Result};
use crate::labels::Labels;
use crate::output::Output;
use crate::output::endings::Content;
use crate::source::{MODEL_SIGNATURE_LENGTH, Source, begins_as_model, unpacked};
use mc_model::Model;
use mc_model::stored::Stored;
use safetensors::{SafeTensorError, SafeTensors};
use serde_json::{Value, json};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::path::Path;

const FORMAT: &str = "matcomp-model";
/// The latest version. A model is written in the first that can hold it.
const VERSION: u32 = 2;
/// The safetensors libraries open no file with a longer header.
const MAX_HEADER_BYTES: usize = 100_000_000;
/// The metadata that grows with the data: the summary lists the empty columns, and a heading may be any text. Each
/// becomes a tensor of the same name if the header would be too long.
const UNBOUNDED_FIELDS: [&str; 2] = ["summary", "headings"];
/// The tensor of JSON with the form of a fitted table. Readers that do not know it pass over it.
const ORIGIN: &str = "table";
const NOT_A_MODEL: &str = "this is not a model file, or its start is damaged; `matcomp fit` makes one";

impl LabelledModel {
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
    ///
    /// A file whose name promises another format, such as `.npy`, is refused.
    pub fn write(&self, output: &mut Output) -> Result<()> {
        if output.is_file() {
            Content::MODEL.check_name(output.name())?;
        }
        self.put_pieces(|bytes| output.put(bytes))
    }

    /// The bytes of its file.
    #[doc(hidden)]
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut all = Vec::new();
        let Ok(()) = self.put_pieces(|bytes| -> Result<(), Infallible> {
            all.extend_from_slice(bytes);
            Ok(())
        });
        all
    }

    fn put_pieces<E>(&self, mut put: impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        let stored = self.model().to_stored();
        let mut tensors: Vec<(&str, Tensor<'_>)> =
            stored.arrays.iter().map(|(name, array)| (&**name, Tensor::of(array))).collect();
        tensors.push(("row_ids", Tensor::of_ids(self.rows())));
        tensors.push(("column_ids", Tensor::of_ids(self.columns())));
        if self.origin != Origin::default() {
            tensors.push((ORIGIN, Tensor::of_text(json!(self.origin).to_string())));
        }
        let mut metadata = json!({
            "format": FORMAT,
            "version": stored.version().to_string(),
            "kind": stored.kind,
            "summary": json!(stored.summary).to_string(),
            "layout": self.layout,
            "headings": json!(self.headings).to_string(),
        });
        let mut header = lay_out(&mut tensors, &metadata);
        if header.len() > MAX_HEADER_BYTES {
            for name in UNBOUNDED_FIELDS {
                if let Some(Value::String(text)) = metadata.as_object_mut().and_then(|fields| fields.remove(name)) {
                    tensors.push((name, Tensor::of_text(text)));
                }
            }
            header = lay_out(&mut tensors, &metadata);
        }
        put(&(header.len() as u64).to_le_bytes())?;
        put(&header)?;
        tensors.iter().try_for_each(|(_, tensor)| put(&tensor.bytes))
    }

    /// Whether a file begins as a model does.
    pub fn is_in(source: &mut Source) -> Result<bool> {
        begins_as_model(source)
    }

    /// Reads a model. An error says whether the file is not a model, or is truncated, damaged or too new.
    pub fn read(source: Source) -> Result<Self> {
        let mut source = unpacked(source)?;
        if source.peek(MODEL_SIGNATURE_LENGTH)?.len() < MODEL_SIGNATURE_LENGTH {
            return Err(source.error("this is not a model file, or it is truncated"));
        }
        if !begins_as_model(&mut source)? {
            return Err(source.error(NOT_A_MODEL));
        }
        let name = source.name.clone();
        parse(&source.into_bytes()?).map_err(|cause| Error::new(name, cause))
    }
}

/// Puts the tensors in the order in which they are written, and gives the header that describes them.
fn lay_out(tensors: &mut [(&str, Tensor<'_>)], metadata: &Value) -> Vec<u8> {
    // With the widest elements first, each tensor is aligned.
    tensors.sort_by_key(|(name, tensor)| (Reverse(tensor.dtype.bitsize()), *name));

    let mut header = BTreeMap::new();
    let mut checksum = crc32fast::Hasher::new();
    let mut start = 0;
    for (name, Tensor { dtype, shape, bytes }) in &*tensors {
        header.insert(*name, json!({"dtype": dtype, "shape": shape, "data_offsets": [start, start + bytes.len()]}));
        checksum.update(bytes);
        start += bytes.len();
    }
    let mut metadata = metadata.clone();
    metadata["crc32"] = json!(checksum.finalize().to_string());
    header.insert("__metadata__", metadata);

    let mut header = json!(header).to_string().into_bytes();
    header.resize(header.len().next_multiple_of(8), b' ');
    header
}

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
    let arrays = tensors.iter().filter_map(|(name, view)| Some((name.to_owned(), array_of(&view)?)));
    let field_or_tensor = |name: &str| match tensors.tensor(name) {
        Ok(tensor) => Ok(tensor.data()),
        Err(_) => field(name).map(String::as_bytes),
    };
    let summary = serde_json::from_slice(field_or_tensor("summary")?).map_err(damaged)?;
    let model = Model::from_stored(Stored::new(field("kind")?, summary, arrays.collect())).map_err(damaged)?;
    let ids = |name: &str| {
        let tensor = tensors.tensor(name).map_err(damaged)?;
        serde_json::from_slice(tensor.data()).map(Labels::new).map_err(damaged)
    };
    let mut labelled = LabelledModel::new(model, ids("row_ids")?, ids("column_ids")?).map_err(damaged)?;
    labelled.headings = serde_json::from_slice(field_or_tensor("headings")?).map_err(damaged)?;
    labelled.layout = serde_json::from_value(json!(field("layout")?)).map_err(damaged)?;
    if let Ok(tensor) = tensors.tensor(ORIGIN) {
        labelled.origin = serde_json::from_slice(tensor.data()).map_err(damaged)?;
    }
    Ok(labelled)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dataset::Dataset;
    use crate::options::ReadOptions;
    use mc_model::Warning;

    fn small_model() -> LabelledModel {
        let source = Source::from_bytes("ratings.csv", "user,film,stars\nann,up,5\nann,it,1\nbob,up,4\n");
        let data = Dataset::read(source, &ReadOptions::new()).unwrap();
        LabelledModel::of(Model::fit(&data.observed().unwrap()).unwrap(), &data).unwrap()
    }

    fn reopened(labelled: &LabelledModel) -> LabelledModel {
        let folder = tempfile::tempdir().unwrap();
        labelled.save(folder.path().join("model")).unwrap();
        LabelledModel::open(folder.path().join("model")).unwrap()
    }

    #[test]
    fn a_model_with_more_empty_columns_than_a_header_holds_reopens() {
        let small = small_model();
        let mut stored = small.model().to_stored();
        // Long numbers fill the header with fewer columns, and so with less memory.
        let columns = MAX_HEADER_BYTES / usize::MAX.to_string().len();
        stored.summary.warnings.push(Warning::EmptyColumns((usize::MAX - columns..usize::MAX).collect()));
        let model = Model::from_stored(stored).unwrap();
        let large = LabelledModel::new(model, small.rows().clone(), small.columns().clone()).unwrap();

        let opened = reopened(&large);
        assert!(opened.model().summary().warnings == large.model().summary().warnings);
        assert_eq!(opened.predict("bob", "it"), large.predict("bob", "it"));
    }

    #[test]
    fn a_model_with_a_longer_heading_than_a_header_holds_reopens() {
        let mut labelled = small_model();
        // Escaped twice, a quotation mark takes four bytes.
        labelled.headings = Some(["\"".repeat(MAX_HEADER_BYTES / 4), "film".to_owned()]);
        assert!(reopened(&labelled).headings == labelled.headings);
    }

    #[test]
    fn an_ordinary_model_has_its_summary_in_the_header() {
        let folder = tempfile::tempdir().unwrap();
        small_model().save(folder.path().join("model")).unwrap();
        let (_, header) = SafeTensors::read_metadata(&std::fs::read(folder.path().join("model")).unwrap()).unwrap();
        for name in UNBOUNDED_FIELDS {
            assert!(header.metadata().as_ref().unwrap().contains_key(name) && header.info(name).is_none(), "{name}");
        }
    }
}
