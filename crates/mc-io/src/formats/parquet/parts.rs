//! The files of a data set, and the columns that they share.

use super::guard::{fault, guarded, in_words};
use super::kinds::Kind;
use super::partitions::Partition;
use crate::error::{Error, Result, quoted};
use crate::source::{Location, Source};
use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::{ParquetError, Result as Parsed};
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData, ParquetMetaDataReader};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::file::writer::SerializedRowGroupWriter;
use parquet::schema::types::SchemaDescriptor;
use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

/// How pandas names an index that has no name.
const UNNAMED_INDEX: &str = "__index_level_";

/// One file, or those of a folder in order.
#[derive(Debug)]
pub(super) struct Parts {
    pub(super) name: String,
    /// There is at least one.
    pub(super) all: Vec<Part>,
    /// The columns as a file of text would have them, which is with a frame's index first.
    pub(super) headings: Vec<String>,
    pub(super) places: Vec<Place>,
}

/// Where a column is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// In one leaf of the schema.
    Leaf(usize, Kind),
    /// In leaves that cannot be read as cells, though they can be copied.
    Opaque,
    /// In one of each part's partitions.
    Partition(usize),
}

#[derive(Debug)]
pub(super) struct Part {
    name: String,
    store: Store,
    pub(super) length: u64,
    pub(super) metadata: ParquetMetaData,
    pub(super) partitions: Vec<Partition>,
}

#[derive(Debug)]
enum Store {
    /// Each reader opens it anew, since clones of an open file share their position.
    File(PathBuf),
    Bytes(Bytes),
}

impl Parts {
    pub(super) fn open(source: Source) -> Result<Self> {
        let name = source.name.clone();
        let mut all = Vec::new();
        match source.location.clone() {
            Location::Folder(folder, paths) => {
                for path in paths {
                    let partitions = Partition::all_in(&folder, &path);
                    all.push(Part::open(path.display().to_string(), Store::File(path), partitions)?);
                }
            }
            Location::File(path) => all.push(Part::open(name.clone(), Store::File(path), Vec::new())?),
            _ => all.push(Part::open(name.clone(), Store::Bytes(source.into_bytes()?.into()), Vec::new())?),
        }
        let mut columns = all[0].columns();
        for part in &all[1..] {
            part.check_alike(&all[0], &columns)?;
        }
        let index = all[0].index_columns();
        columns.sort_by_key(|(heading, _)| !index.contains(heading));
        for (heading, _) in columns.iter_mut().filter(|(heading, _)| heading.starts_with(UNNAMED_INDEX)) {
            heading.clear();
        }
        let (headings, places) = columns.into_iter().unzip();
        Ok(Self { name, all, headings, places })
    }

    pub(super) fn rows(&self) -> usize {
        self.group_lengths().sum()
    }

    /// The number of rows in each group of each part.
    pub(super) fn group_lengths(&self) -> impl Iterator<Item = usize> {
        self.all.iter().flat_map(|part| part.metadata.row_groups()).map(|group| group.num_rows() as usize)
    }
}

impl Part {
    fn open(name: String, store: Store, partitions: Vec<Partition>) -> Result<Self> {
        let length = match &store {
            Store::File(path) => path.metadata().map_err(|error| Error::io(&name, &error))?.len(),
            Store::Bytes(bytes) => bytes.len() as u64,
        };
        let read = guarded(|| {
            let metadata = match &store {
                Store::File(path) => ParquetMetaDataReader::new().parse_and_finish(&File::open(path)?)?,
                Store::Bytes(bytes) => ParquetMetaDataReader::new().parse_and_finish(bytes)?,
            };
            let counts = metadata.row_groups().iter().map(|group| u32::try_from(group.num_rows()).ok().map(i64::from));
            if counts.sum::<Option<i64>>() != Some(metadata.file_metadata().num_rows()) {
                return Err(fault("its counts of rows do not add up"));
            }
            Ok(metadata)
        });
        let unsound = |error| format!("this Parquet file is truncated, damaged or encrypted: {}", in_words(&error));
        let metadata = read.map_err(|error| Error::new(&name, unsound(error)))?;
        Ok(Self { name, store, length, metadata, partitions })
    }

    pub(super) fn schema(&self) -> &SchemaDescriptor {
        self.metadata.file_metadata().schema_descr()
    }

    /// The name and the place of each column, in the schema's order.
    fn columns(&self) -> Vec<(String, Place)> {
        let schema = self.schema();
        let roots = schema.root_schema().get_fields();
        let mut columns: Vec<_> = roots.iter().map(|root| (root.name().to_owned(), Place::Opaque)).collect();
        for (leaf, column) in schema.columns().iter().enumerate() {
            let is_flat = schema.get_column_root(leaf).is_primitive() && column.max_rep_level() == 0;
            if let Some(kind) = Kind::of(column).filter(|_| is_flat) {
                columns[schema.get_column_root_idx(leaf)].1 = Place::Leaf(leaf, kind);
            }
        }
        for (place, Partition { heading, .. }) in self.partitions.iter().enumerate() {
            // polars and DuckDB may keep such a column in the files too.
            if !columns.iter().any(|(name, _)| name == heading) {
                columns.push((heading.clone(), Place::Partition(place)));
            }
        }
        columns
    }

    /// Checks that it has the `columns` of the `first` part.
    fn check_alike(&self, first: &Self, columns: &[(String, Place)]) -> Result<()> {
        let own = self.columns();
        let [own_roots, roots] = [self, first].map(|part| part.schema().root_schema().get_fields());
        let differs = |&at: &usize| own.get(at) != columns.get(at) || own_roots.get(at) != roots.get(at);
        let Some(at) = (0..own.len().max(columns.len())).find(differs) else { return Ok(()) };
        let name = quoted(&own.get(at).unwrap_or_else(|| &columns[at]).0);
        let cause = format!(
            "its column {name} is not as in {}; the parts of a folder must have the same columns, of the same types",
            first.name
        );
        Err(Error::new(&self.name, cause))
    }

    /// The columns that pandas made of a frame's index.
    fn index_columns(&self) -> Vec<String> {
        let mut pairs = self.metadata.file_metadata().key_value_metadata().into_iter().flatten();
        let text = pairs.find(|pair| pair.key == "pandas").and_then(|pair| pair.value.as_deref());
        let json: serde_json::Value = serde_json::from_str(text.unwrap_or_default()).unwrap_or_default();
        let names = json["index_columns"].as_array().into_iter().flatten();
        names.filter_map(|name| Some(name.as_str()?.to_owned())).collect()
    }

    /// Starts to read one leaf of one group of rows.
    pub(super) fn reader(&self, group: usize, leaf: usize) -> Parsed<ColumnReader> {
        let (chunk, rows) = (self.chunk(group, leaf)?, self.metadata.row_group(group).num_rows() as usize);
        let unread = match chunk.compression() {
            Compression::BROTLI(_) => Some("Brotli"),
            Compression::LZO => Some("LZO"),
            Compression::ZSTD(_) if !cfg!(feature = "zstd") => Some("zstd"),
            _ => None,
        };
        if let Some(name) = unread {
            let cause = format!("it is compressed with {name}, which this build cannot read; write it with Snappy");
            return Err(ParquetError::NYI(cause));
        }
        let column = chunk.column_descr_ptr();
        Ok(match &self.store {
            Store::File(path) => {
                let pages = SerializedPageReader::new(Arc::new(File::open(path)?), chunk, rows, None)?;
                get_column_reader(column, Box::new(pages))
            }
            Store::Bytes(bytes) => {
                let pages = SerializedPageReader::new(Arc::new(bytes.clone()), chunk, rows, None)?;
                get_column_reader(column, Box::new(pages))
            }
        })
    }

    /// Copies the bytes of one leaf of one group of rows.
    pub(super) fn copy(&self, group: usize, leaf: usize, to: &mut SerializedRowGroupWriter<'_, Vec<u8>>) -> Parsed<()> {
        let chunk = self.chunk(group, leaf)?;
        let closed = ColumnCloseResult {
            bytes_written: chunk.byte_range().1,
            rows_written: self.metadata.row_group(group).num_rows() as u64,
            metadata: chunk.clone(),
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        match &self.store {
            Store::File(path) => to.append_column(&File::open(path)?, closed),
            Store::Bytes(bytes) => to.append_column(bytes, closed),
        }
    }

    fn chunk(&self, group: usize, leaf: usize) -> Parsed<&ColumnChunkMetaData> {
        let chunk = self.metadata.row_group(group).column(leaf);
        let (start, length) = chunk.byte_range();
        if start.saturating_add(length) > self.length {
            return Err(fault("it lies past the end of the file"));
        }
        Ok(chunk)
    }

    /// A failure to read the column with this heading.
    pub(super) fn error_in(&self, heading: &str, error: &ParquetError) -> Error {
        let fault = if matches!(error, ParquetError::NYI(_)) { "cannot be read" } else { "is damaged" };
        Error::new(&self.name, format!("the column {} {fault}: {}", quoted(heading), in_words(error)))
    }
}
