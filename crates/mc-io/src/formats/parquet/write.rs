//! Writing a new file, whose columns take the types of their cells.

use super::encode::write_cells;
use super::guard::{fault, in_words};
use crate::error::Result;
use crate::grid::RowWriter;
use crate::labels::Labels;
use crate::output::Output;
use crate::records::Field;
use crate::source::{Cells, Texts};
use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{BoolType, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result as Written;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::types::{Type, TypePtr};
use std::ops::Range;
use std::sync::Arc;

/// The rows of a group, as Arrow has them.
const GROUP_ROWS: usize = 1 << 20;

pub(super) fn start_writing(output: &mut Output) -> Box<dyn RowWriter + '_> {
    Box::new(ColumnsWriter { output, headings: Vec::new(), columns: None, field: 0 })
}

/// Keeps every row, since the last may change a column's type.
struct ColumnsWriter<'a> {
    output: &'a mut Output,
    headings: Vec<String>,
    /// They are there once the headings have ended.
    columns: Option<Vec<Cells>>,
    field: usize,
}

impl RowWriter for ColumnsWriter<'_> {
    fn has_types(&self) -> bool {
        true
    }

    fn is_columnar(&self) -> bool {
        true
    }

    fn put(&mut self, field: Field<'_>) {
        match &mut self.columns {
            None => self.headings.push(field.text().into_owned()),
            Some(columns) => columns[self.field].push(field),
        }
        self.field += 1;
    }

    fn end_row(&mut self) -> Result<()> {
        self.columns.get_or_insert_with(|| vec![Cells::default(); self.headings.len()]);
        self.field = 0;
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let bytes = to_bytes(&Labels::new(self.headings), self.columns.unwrap_or_default());
        self.output.put(&bytes.map_err(|error| self.output.error(in_words(&error)))?)
    }
}

fn to_bytes(headings: &Labels, columns: Vec<Cells>) -> Written<Vec<u8>> {
    let rows = columns.first().map_or(0, Cells::len);
    let columns: Vec<NewColumn> = columns.into_iter().map(NewColumn::of).collect();
    let fields = columns.iter().zip(headings.iter()).map(|(column, heading)| column.named(&heading));
    let schema = Type::group_type_builder("schema").with_fields(fields.collect::<Written<_>>()?).build()?;
    let mut file = start_file(Arc::new(schema), None)?;
    for first in (0..rows).step_by(GROUP_ROWS) {
        let mut group = file.next_row_group()?;
        for column in &columns {
            column.write(first..rows.min(first + GROUP_ROWS), &mut group)?;
        }
        group.close()?;
    }
    file.into_inner()
}

/// Snappy is the compression that every reader has.
pub(super) fn start_file(schema: TypePtr, metadata: Option<Vec<KeyValue>>) -> Written<SerializedFileWriter<Vec<u8>>> {
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).set_key_value_metadata(metadata);
    // A column that is copied comes without an index of its pages, and either all have one or none.
    let properties = properties.set_offset_index_disabled(true).set_statistics_enabled(EnabledStatistics::Chunk);
    SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties.build()))
}

pub(super) fn next_column<'a>(
    group: &'a mut SerializedRowGroupWriter<'_, Vec<u8>>,
) -> Written<SerializedColumnWriter<'a>> {
    group.next_column()?.ok_or_else(|| fault("there are more columns than the schema has"))
}

/// Cells, in the type that they are written with.
pub(super) enum NewColumn {
    Doubles(Vec<f64>),
    Integers(Vec<Option<i64>>),
    Truths(Vec<Option<bool>>),
    Texts(Texts),
}

impl NewColumn {
    /// Ids that are all whole numbers in their shortest spelling become integers.
    pub(super) fn of(cells: Cells) -> Self {
        match cells {
            Cells::Numbers(numbers) => Self::Doubles(numbers),
            Cells::Truths(truths) => Self::Truths(truths),
            Cells::Opaque => Self::Doubles(Vec::new()),
            Cells::Texts(texts) => {
                let integer = |text: &str| text.parse::<i64>().ok().filter(|number| number.to_string() == text);
                let integers = texts.iter().map(|cell| cell.map_or(Some(None), |text| integer(text).map(Some)));
                integers.collect::<Option<_>>().map_or(Self::Texts(texts), Self::Integers)
            }
        }
    }

    /// Numbers become integers too, if they are all whole.
    pub(super) fn whole_if_it_can_be(self) -> Self {
        match self {
            Self::Doubles(numbers) if numbers.iter().all(|number| number.is_nan() || number.fract() == 0.0) => {
                Self::Integers(numbers.iter().map(|&number| (!number.is_nan()).then_some(number as i64)).collect())
            }
            other => other,
        }
    }

    /// Its place in a schema.
    pub(super) fn named(&self, name: &str) -> Written<TypePtr> {
        let (physical, logical) = match self {
            Self::Doubles(_) => (Physical::DOUBLE, None),
            Self::Integers(_) => (Physical::INT64, None),
            Self::Truths(_) => (Physical::BOOLEAN, None),
            Self::Texts(_) => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let builder = Type::primitive_type_builder(name, physical).with_repetition(Repetition::OPTIONAL);
        builder.with_logical_type(logical).build().map(Arc::new)
    }

    /// Writes these of its rows as the next column of a group.
    pub(super) fn write(&self, rows: Range<usize>, group: &mut SerializedRowGroupWriter<'_, Vec<u8>>) -> Written<()> {
        let mut writer = next_column(group)?;
        match self {
            Self::Doubles(numbers) => {
                let cells = numbers[rows].iter().map(|&number| (!number.is_nan()).then_some(number));
                write_cells::<DoubleType>(&mut writer, cells)
            }
            Self::Integers(numbers) => write_cells::<Int64Type>(&mut writer, numbers[rows].iter().copied()),
            Self::Truths(truths) => write_cells::<BoolType>(&mut writer, truths[rows].iter().copied()),
            Self::Texts(texts) => {
                write_cells::<ByteArrayType>(&mut writer, rows.map(|row| Some(texts.get(row)?.into())))
            }
        }?;
        writer.close()
    }
}
