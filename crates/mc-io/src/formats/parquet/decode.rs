//! A stretch of one column, as cells.

use super::guard::fault;
use super::kinds::{Kind, NANO};
use crate::source::{Cells, Texts};
use chrono::{DateTime, NaiveTime};
use half::f16;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::Result;

const SECONDS_PER_DAY: i64 = 24 * 60 * 60;
/// This many remembered labels stay in the second cache.
const MOST_SLOTS: usize = 1 << 15;

/// The values of some rows, without their nulls.
pub(super) struct Stored<T> {
    values: Vec<T>,
    /// For each row, 1 if it has a value. It is empty if the column can have no nulls.
    levels: Vec<i16>,
}

impl<T> Stored<T> {
    /// Reads exactly this many rows.
    pub(super) fn read<D: DataType<T = T>>(reader: &mut ColumnReaderImpl<D>, rows: usize) -> Result<Self> {
        let (mut values, mut levels) = (Vec::new(), Vec::new());
        let (records, ..) = reader.read_records(rows, Some(&mut levels), None, &mut values)?;
        let known = if levels.is_empty() { rows } else { levels.iter().filter(|&&level| level > 0).count() };
        if records != rows || values.len() != known {
            return Err(fault("it has fewer values than the file has rows"));
        }
        Ok(Self { values, levels })
    }

    /// Each row's value, if it has one.
    pub(super) fn cells(&self) -> impl Iterator<Item = Option<&T>> + Clone {
        let mut values = self.values.iter();
        let has_no_nulls = self.levels.len() <= self.values.len();
        let rows = 0..self.levels.len().max(self.values.len());
        rows.map(move |row| if has_no_nulls || self.levels[row] > 0 { values.next() } else { None })
    }
}

/// The next `rows` of a column of this kind.
pub(super) fn decode(reader: &mut ColumnReader, kind: Kind, rows: usize) -> Result<Cells> {
    let is_unsigned = matches!(kind, Kind::Whole { is_signed: false, .. });
    match reader {
        ColumnReader::BoolColumnReader(reader) => {
            Ok(Cells::Truths(Stored::read(reader, rows)?.cells().map(Option::<&bool>::copied).collect()))
        }
        ColumnReader::FloatColumnReader(reader) => Ok(numbers(Stored::read(reader, rows)?.cells(), |&it| it.into())),
        ColumnReader::DoubleColumnReader(reader) => Ok(numbers(Stored::read(reader, rows)?.cells(), |&it| it)),
        ColumnReader::Int32ColumnReader(reader) => {
            let widen = |&bits: &i32| if is_unsigned { i128::from(bits as u32) } else { i128::from(bits) };
            Ok(of_integers(Stored::read(reader, rows)?.cells().map(|cell| cell.map(widen)), kind))
        }
        ColumnReader::Int64ColumnReader(reader) => {
            let widen = |&bits: &i64| if is_unsigned { i128::from(bits as u64) } else { i128::from(bits) };
            Ok(of_integers(Stored::read(reader, rows)?.cells().map(|cell| cell.map(widen)), kind))
        }
        ColumnReader::Int96ColumnReader(reader) => {
            // Nanoseconds from 1970 overflow 64 bits in the year 2262, so the seconds are taken apart.
            let stored = Stored::read(reader, rows)?;
            let ticks = stored.cells().map(|cell| {
                let (seconds, nanoseconds) = (cell?.to_seconds(), cell?.to_nanos());
                let fraction = nanoseconds.wrapping_sub(seconds.wrapping_mul(NANO));
                Some(i128::from(seconds) * i128::from(NANO) + i128::from(fraction))
            });
            Ok(of_integers(ticks, kind))
        }
        ColumnReader::ByteArrayColumnReader(reader) => {
            of_bytes(Stored::read(reader, rows)?.cells().map(|cell| Some(cell?.data())), kind)
        }
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            of_bytes(Stored::read(reader, rows)?.cells().map(|cell| Some(cell?.data())), kind)
        }
    }
}

fn numbers<T>(cells: impl Iterator<Item = Option<T>>, number: impl Fn(T) -> f64) -> Cells {
    Cells::Numbers(cells.map(|cell| cell.map_or(f64::NAN, &number)).collect())
}

fn texts<T>(cells: impl Iterator<Item = Option<T>>, text: impl Fn(T) -> String) -> Cells {
    let mut texts = Texts::default();
    cells.for_each(|cell| texts.push(cell.map(&text).as_deref()));
    Cells::Texts(texts)
}

fn of_integers(cells: impl Iterator<Item = Option<i128>> + Clone, kind: Kind) -> Cells {
    match kind {
        // One division rounds as reading the number's digits would.
        Kind::Decimal { scale: scale @ 1.., .. } => numbers(cells, |units| units as f64 / 10_f64.powi(scale)),
        Kind::Date => texts(cells, |days| moment(days * i128::from(SECONDS_PER_DAY), 1, kind)),
        Kind::TimeOfDay(per_second) | Kind::Moment(per_second) => texts(cells, |ticks| moment(ticks, per_second, kind)),
        _ => Cells::of_whole(cells),
    }
}

/// In ISO 8601, and in UTC if it has a zone. Midnight is the date alone.
fn moment(ticks: i128, per_second: i64, kind: Kind) -> String {
    let seconds = i64::try_from(ticks.div_euclid(per_second.into())).unwrap_or(i64::MAX);
    let nanoseconds = ticks.rem_euclid(per_second.into()) as i64 * (NANO / per_second);
    match DateTime::from_timestamp(seconds, nanoseconds as u32).map(|moment| moment.naive_utc()) {
        Some(moment) if matches!(kind, Kind::TimeOfDay(_)) => moment.time().to_string(),
        Some(moment) if moment.time() == NaiveTime::MIN => moment.date().to_string(),
        Some(moment) => moment.to_string(),
        // DuckDB writes the ends of the range for these.
        None => if ticks > 0 { "infinity" } else { "-infinity" }.to_owned(),
    }
}

fn of_bytes<'a>(cells: impl Iterator<Item = Option<&'a [u8]>> + Clone, kind: Kind) -> Result<Cells> {
    Ok(match kind {
        Kind::Decimal { .. } => of_integers(cells.map(|cell| cell.map(big_endian)), kind),
        Kind::Half => numbers(cells, |bytes| f16::from_le_bytes([bytes[0], bytes[1]]).to_f64()),
        Kind::Uuid => texts(cells, |bytes| {
            let digits = format!("{:032x}", big_endian(bytes));
            [&digits[..8], &digits[8..12], &digits[12..16], &digits[16..20], &digits[20..]].join("-")
        }),
        _ => Cells::Texts(of_text(cells)?),
    })
}

/// The cells of one entry of a dictionary are the very same bytes. Where that is noticed they share a label, which is then
/// checked, copied and looked up only once.
fn of_text<'a>(cells: impl Iterator<Item = Option<&'a [u8]>>) -> Result<Texts> {
    let mut texts = Texts::default();
    let slots = cells.size_hint().0.next_power_of_two().min(MOST_SLOTS);
    let mut recent: Vec<Option<(&[u8], u32)>> = vec![None; slots];
    for cell in cells {
        let Some(bytes) = cell else {
            texts.push(None);
            continue;
        };
        // In a dictionary, each text comes after the four bytes of its length.
        let slot = &mut recent[(bytes.as_ptr().addr() / 4) & (slots - 1)];
        match *slot {
            Some((same, place)) if std::ptr::eq(same, bytes) => texts.places.push(place),
            _ => {
                *slot = Some((bytes, texts.label_count() as u32));
                texts.push(Some(std::str::from_utf8(bytes).map_err(|_| fault("its text is not UTF-8"))?));
            }
        }
    }
    Ok(texts)
}

/// A number in two's complement.
fn big_endian(bytes: &[u8]) -> i128 {
    let sign = if bytes.first().is_some_and(|&first| first >= 0x80) { -1 } else { 0 };
    bytes.iter().fold(sign, |number, &byte| number << 8 | i128::from(byte))
}
