//! New values in a column's own type.

use super::decode::Stored;
use super::guard::fault;
use super::kinds::Kind;
use crate::records::Field;
use half::f16;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::Result;
use parquet::file::writer::SerializedColumnWriter;

/// A value as a column of some kind stores it.
pub(super) enum Encoded {
    Truth(bool),
    Float(f64),
    /// A whole number, the units of a decimal, or the bits of a UUID.
    Integer(i128),
    Bytes(Vec<u8>),
}

impl Encoded {
    /// The nearest value that a column of this kind holds, if it holds such fields at all.
    pub(super) fn of(field: Field<'_>, kind: Kind) -> Option<Self> {
        Some(match (field, kind) {
            (Field::Bool(truth), Kind::Truth) => Self::Truth(truth),
            (Field::Number(number), Kind::Float) => Self::Float(number),
            (Field::Number(number), Kind::Half) => {
                let within_range = number.clamp(f16::MIN.to_f64(), f16::MAX.to_f64());
                Self::Bytes(f16::from_f64(within_range).to_le_bytes().to_vec())
            }
            (Field::Number(number), Kind::Whole { bits, is_signed }) => {
                let least = if is_signed { -(1 << (bits - 1)) } else { 0 };
                Self::Integer((number.round_ties_even() as i128).clamp(least, least + (1 << bits) - 1))
            }
            (Field::Number(number), Kind::Decimal { scale, precision }) => {
                let most = 10_i128.pow(precision) - 1;
                Self::Integer(((number * 10_f64.powi(scale)).round_ties_even() as i128).clamp(-most, most))
            }
            (Field::Label(text), Kind::Text) => Self::Bytes(text.into()),
            // Those that are too large for a float were read as labels.
            (Field::Label(text), Kind::Whole { bits: 64, .. } | Kind::Decimal { scale: 0, .. }) => {
                Self::Integer(text.parse().ok()?)
            }
            (Field::Label(text), Kind::Uuid) => {
                Self::Integer(u128::from_str_radix(&text.replace('-', ""), 16).ok()? as i128)
            }
            _ => return None,
        })
    }

    fn truth(&self) -> Option<bool> {
        if let Self::Truth(truth) = self { Some(*truth) } else { None }
    }

    fn float(&self) -> Option<f64> {
        if let Self::Float(number) = self { Some(*number) } else { None }
    }

    fn integer(&self) -> Option<i128> {
        if let Self::Integer(number) = self { Some(*number) } else { None }
    }

    /// An integer takes this `length`, with its most significant byte first.
    fn bytes(&self, length: usize) -> Option<ByteArray> {
        match self {
            Self::Bytes(bytes) => Some(bytes.clone().into()),
            Self::Integer(number) => {
                let byte = |place: usize| (number >> (8 * place).min(127)) as u8;
                Some((0..length).rev().map(byte).collect::<Vec<u8>>().into())
            }
            Self::Truth(_) | Self::Float(_) => None,
        }
    }
}

/// One column of one group of rows, and what changes in it.
pub(super) struct Rewriting<'a> {
    pub(super) rows: usize,
    /// In the order of their rows, which are counted from the group's first.
    pub(super) changes: &'a [(usize, Encoded)],
    /// That of a value, if the column's values all have one.
    pub(super) length: usize,
}

impl Rewriting<'_> {
    /// Writes what `reader` has, with the changes. The other values keep their bits.
    pub(super) fn write(&self, reader: ColumnReader, writer: &mut SerializedColumnWriter<'_>) -> Result<()> {
        match reader {
            ColumnReader::BoolColumnReader(reader) => self.typed(reader, writer, Encoded::truth),
            ColumnReader::FloatColumnReader(reader) => self.typed(reader, writer, |new| Some(new.float()? as f32)),
            ColumnReader::DoubleColumnReader(reader) => self.typed(reader, writer, Encoded::float),
            // An unsigned number is stored as the signed one with the same bits.
            ColumnReader::Int32ColumnReader(reader) => self.typed(reader, writer, |new| Some(new.integer()? as i32)),
            ColumnReader::Int64ColumnReader(reader) => self.typed(reader, writer, |new| Some(new.integer()? as i64)),
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.typed(reader, writer, |new| new.bytes(size_of::<i128>()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.typed(reader, writer, |new| Some(new.bytes(self.length)?.into()))
            }
            ColumnReader::Int96ColumnReader(_) => Err(fault("times are not filled")),
        }
    }

    fn typed<D: DataType>(
        &self,
        mut reader: ColumnReaderImpl<D>,
        writer: &mut SerializedColumnWriter<'_>,
        convert: impl Fn(&Encoded) -> Option<D::T>,
    ) -> Result<()> {
        let mut changes = self.changes.iter().peekable();
        let mut cells = Vec::with_capacity(self.rows);
        for (row, old) in Stored::read(&mut reader, self.rows)?.cells().enumerate() {
            cells.push(match changes.next_if(|(at, _)| *at == row) {
                Some((_, new)) => Some(convert(new).ok_or_else(|| fault("a column's two types disagree"))?),
                None => old.cloned(),
            });
        }
        write_cells::<D>(writer, cells)
    }
}

/// Writes a column of one group of rows, with nulls for its gaps.
pub(super) fn write_cells<D: DataType>(
    writer: &mut SerializedColumnWriter<'_>,
    cells: impl IntoIterator<Item = Option<D::T>>,
) -> Result<()> {
    let (mut values, mut levels) = (Vec::new(), Vec::new());
    for cell in cells {
        levels.push(i16::from(cell.is_some()));
        values.extend(cell);
    }
    let writer = writer.typed::<D>();
    let has_nulls = writer.get_descriptor().max_def_level() > 0;
    writer.write_batch(&values, has_nulls.then_some(&levels), None).map(drop)
}
