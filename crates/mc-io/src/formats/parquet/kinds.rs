//! What the values of a column stand for.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::schema::types::ColumnDescriptor;

/// A column's type, as far as it matters here.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Float,
    /// A float of two bytes.
    Half,
    Whole {
        bits: u32,
        is_signed: bool,
    },
    /// A whole number of `precision` digits, over ten to the `scale`.
    Decimal {
        scale: i32,
        precision: u32,
    },
    Truth,
    Text,
    Uuid,
    /// Days from 1970.
    Date,
    /// Ticks from midnight, of which a second has this many.
    TimeOfDay(i64),
    /// The same from 1970.
    Moment(i64),
    /// The type of a column in which its writer saw only nulls.
    Null,
}

const MILLI: i64 = 1000;
const MICRO: i64 = 1_000_000;
pub(super) const NANO: i64 = 1_000_000_000;
/// An `i128` holds this many digits.
const MOST_DIGITS: i32 = 38;

impl Kind {
    /// That of a column which is not nested. There is none for bytes, shapes and the like.
    pub(super) fn of(column: &ColumnDescriptor) -> Option<Self> {
        let ticks = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => MILLI,
            TimeUnit::MICROS => MICRO,
            TimeUnit::NANOS => NANO,
        };
        // Older writers give only the converted type. The crate derives that from the logical one where it can.
        Some(match column.logical_type_ref() {
            Some(LogicalType::Time(time)) => Self::TimeOfDay(ticks(&time.unit)),
            Some(LogicalType::Timestamp(moment)) => Self::Moment(ticks(&moment.unit)),
            Some(LogicalType::Uuid) => Self::Uuid,
            Some(LogicalType::Float16) => Self::Half,
            Some(LogicalType::Unknown) => Self::Null,
            _ => return Self::of_converted_type(column),
        })
    }

    fn of_converted_type(column: &ColumnDescriptor) -> Option<Self> {
        let whole = |bits, is_signed| Self::Whole { bits, is_signed };
        Some(match (column.converted_type(), column.physical_type()) {
            (ConvertedType::UTF8 | ConvertedType::ENUM | ConvertedType::JSON, _) => Self::Text,
            (ConvertedType::DECIMAL, _) if column.type_precision() <= MOST_DIGITS => {
                Self::Decimal { scale: column.type_scale(), precision: column.type_precision().unsigned_abs() }
            }
            (ConvertedType::DATE, _) => Self::Date,
            (ConvertedType::TIME_MILLIS, _) => Self::TimeOfDay(MILLI),
            (ConvertedType::TIME_MICROS, _) => Self::TimeOfDay(MICRO),
            (ConvertedType::TIMESTAMP_MILLIS, _) => Self::Moment(MILLI),
            (ConvertedType::TIMESTAMP_MICROS, _) => Self::Moment(MICRO),
            (ConvertedType::NONE, Physical::INT96) => Self::Moment(NANO),
            (ConvertedType::UINT_8, _) => whole(8, false),
            (ConvertedType::UINT_16, _) => whole(16, false),
            (ConvertedType::UINT_32, _) => whole(32, false),
            (ConvertedType::UINT_64, _) => whole(64, false),
            (ConvertedType::INT_8, _) => whole(8, true),
            (ConvertedType::INT_16, _) => whole(16, true),
            (ConvertedType::INT_32, _) | (ConvertedType::NONE, Physical::INT32) => whole(32, true),
            (ConvertedType::INT_64, _) | (ConvertedType::NONE, Physical::INT64) => whole(64, true),
            (ConvertedType::NONE, Physical::FLOAT | Physical::DOUBLE) => Self::Float,
            (ConvertedType::NONE, Physical::BOOLEAN) => Self::Truth,
            _ => return None,
        })
    }
}
