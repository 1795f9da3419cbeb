//! One value of a Parquet column, and its text.

use std::fmt::Write;

use chrono::{DateTime, NaiveTime};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::data_type::{ByteArray, FixedLenByteArray, Int96};
use parquet::schema::types::ColumnDescriptor;

use crate::io::bytes::encoding::decode;

/// A value as it is stored.
#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Null,
    Boolean(bool),
    Integer(i64),
    Real(f64),
    Bytes(&'a [u8]),
}

/// A physical type of Parquet.
pub(crate) trait Stored {
    fn cell(&self) -> Cell<'_>;
}

macro_rules! stored {
    ($($type:ty: |$value:ident| $cell:expr,)*) => {$(
        impl Stored for $type {
            fn cell(&self) -> Cell<'_> {
                let $value = self;
                $cell
            }
        }
    )*};
}

stored! {
    bool: |value| Cell::Boolean(*value),
    i32: |value| Cell::Integer((*value).into()),
    i64: |value| Cell::Integer(*value),
    Int96: |value| Cell::Integer(value.to_micros()),
    f32: |value| Cell::Real((*value).into()),
    f64: |value| Cell::Real(*value),
    ByteArray: |value| Cell::Bytes(value.data()),
    FixedLenByteArray: |value| Cell::Bytes(value.data()),
}

/// What a column's stored values stand for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Meaning {
    /// Numbers, truth values or text, as stored.
    Plain,
    /// With this mask over the stored bits.
    Unsigned(u64),
    /// With this many decimals.
    Decimal(usize),
    Half,
    Date,
    /// With this many units to a second.
    Time(i64),
    Timestamp {
        per_second: i64,
        is_utc: bool,
    },
    Binary,
    /// Bytes that are not said to be text, and are taken for it if they can be. An id can only if
    /// nothing would be trimmed from it.
    Raw {
        is_id: bool,
    },
}

impl Meaning {
    pub fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType as Old;
        let per_second = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => 1_000_000_000,
        };
        let timestamp = |per_second, is_utc| Self::Timestamp { per_second, is_utc };
        match (
            column.logical_type_ref(),
            column.converted_type(),
            column.physical_type(),
        ) {
            (Some(LogicalType::Timestamp(time)), ..) => {
                timestamp(per_second(&time.unit), time.is_adjusted_to_u_t_c)
            }
            (Some(LogicalType::Time(time)), ..) => Self::Time(per_second(&time.unit)),
            (Some(LogicalType::Float16), ..) => Self::Half,
            (_, Old::TIMESTAMP_MILLIS, _) => timestamp(1_000, true),
            (_, Old::TIMESTAMP_MICROS, _) | (_, _, Type::INT96) => timestamp(1_000_000, true),
            (_, Old::DATE, _) => Self::Date,
            (_, Old::DECIMAL, _) => Self::Decimal(column.type_scale().clamp(0, 100) as usize),
            (_, Old::UINT_32, _) => Self::Unsigned(u32::MAX.into()),
            (_, Old::UINT_64, _) => Self::Unsigned(u64::MAX),
            (_, _, Type::FIXED_LEN_BYTE_ARRAY) => Self::Binary,
            (None, Old::NONE, Type::BYTE_ARRAY) => Self::Raw { is_id: false },
            _ => Self::Plain,
        }
    }

    /// Whether a stored number that is not negative is its own value.
    pub fn is_literal(self) -> bool {
        matches!(self, Self::Plain | Self::Unsigned(_))
    }

    /// Appends a value's text. Reals are written so that they read back exactly.
    pub fn write(self, cell: Cell<'_>, text: &mut String) {
        let instant = |units: i64, per_second: i64| {
            let nanoseconds = units.rem_euclid(per_second) * (1_000_000_000 / per_second);
            DateTime::from_timestamp(units.div_euclid(per_second), nanoseconds as u32)
        };
        let written = match (cell, self) {
            (Cell::Null, _) => Some(Ok(())),
            (Cell::Boolean(value), _) => Some(write!(text, "{value}")),
            (Cell::Real(value), _) => Some(write!(text, "{value:?}")),
            (Cell::Integer(bits), Self::Unsigned(mask)) => {
                Some(write!(text, "{}", bits as u64 & mask))
            }
            (Cell::Integer(units), Self::Decimal(scale)) => {
                Some(decimal(units.into(), scale, text))
            }
            (Cell::Integer(days), Self::Date) => instant(days.saturating_mul(86_400), 1)
                .map(|day| write!(text, "{}", day.date_naive())),
            (Cell::Integer(units), Self::Time(per_second)) => {
                let time: Option<NaiveTime> = instant(units, per_second).map(|at| at.time());
                time.map(|time| write!(text, "{time}"))
            }
            (Cell::Integer(units), Self::Timestamp { per_second, is_utc }) => {
                let zone = if is_utc { "Z" } else { "" };
                instant(units, per_second).map(|at| write!(text, "{:?}{zone}", at.naive_utc()))
            }
            (Cell::Bytes(&[low, high]), Self::Half) => Some(write!(
                text,
                "{:?}",
                half::f16::from_le_bytes([low, high]).to_f64()
            )),
            (Cell::Bytes(bytes @ [first, ..]), Self::Decimal(scale)) if bytes.len() <= 16 => {
                let sign = if *first >= 0x80 { -1 } else { 0 };
                let units =
                    (bytes.iter()).fold(sign, |units: i128, &byte| units << 8 | i128::from(byte));
                Some(decimal(units, scale, text))
            }
            (Cell::Bytes(bytes), Self::Plain) => Some(text.write_str(&decode(bytes))),
            (Cell::Bytes(bytes), Self::Raw { is_id }) => {
                let is_plain = |name: &&str| {
                    !is_id
                        || name.trim() == *name
                            && !name.starts_with("\\x")
                            && !name.contains(char::is_control)
                };
                Some(match str::from_utf8(bytes).ok().filter(is_plain) {
                    Some(name) => text.write_str(name),
                    None => text.write_str("\\x").and_then(|()| {
                        bytes.iter().try_for_each(|byte| write!(text, "{byte:02x}"))
                    }),
                })
            }
            _ => None,
        };
        match (written, cell) {
            (None, Cell::Integer(value)) => text.push_str(itoa::Buffer::new().format(value)),
            (None, Cell::Bytes(bytes)) => {
                text.push_str("0x");
                text.extend(bytes.iter().map(|byte| format!("{byte:02x}")));
            }
            _ => {}
        }
    }
}

fn decimal(units: i128, scale: usize, text: &mut String) -> std::fmt::Result {
    let digits = format!("{:0>1$}", units.unsigned_abs(), scale + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    let sign = if units < 0 { "-" } else { "" };
    let point = if scale > 0 { "." } else { "" };
    write!(text, "{sign}{whole}{point}{fraction}")
}
