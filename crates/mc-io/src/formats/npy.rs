//! NumPy's `.npy` arrays.

use super::array::Numbers;
use super::format::{Dense, Format, Opened, Structure, Writer};
use crate::entries::LabelledEntries;
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::output::Output;
use crate::source::Source;
use half::f16;

pub(super) const FORMAT: Format = Format {
    endings: &["npy"],
    is_text: false,
    has_sheets: false,
    recognises: |source| Ok(source.peek(MAGIC.len())? == MAGIC),
    open,
    writer: Writer::Numbers(write),
};

const MAGIC: &[u8] = b"\x93NUMPY";
/// The magic, the version and the header's length, in version 1.
const PREFIX_LENGTH: usize = 10;
/// The header is padded so that the elements start at a multiple of this.
const ALIGNMENT: usize = 64;

/// Turns the bits of one element into a number.
type Convert = fn(u64) -> f64;

struct Header {
    axes: Vec<usize>,
    column_major: bool,
    big_endian: bool,
    item_size: usize,
    convert: Convert,
    /// Rounds a number to the nearest that an element can hold, if the elements are floats.
    round: fn(f64) -> f64,
}

impl Header {
    /// Reads the Python dictionary that describes an array, and returns the bytes after it.
    fn parse(bytes: &[u8]) -> Result<(Self, &[u8]), String> {
        let truncated = || "the array's header is truncated".to_owned();
        let (length, rest) = match &bytes[MAGIC.len()..] {
            [1, _, a, b, rest @ ..] => (usize::from(u16::from_le_bytes([*a, *b])), rest),
            [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest),
            [version @ (0 | 4..), ..] => return Err(format!("version {version} of the .npy format is not known")),
            _ => return Err(truncated()),
        };
        let (text, data) = rest.split_at_checked(length).ok_or_else(truncated)?;
        let text = String::from_utf8_lossy(text).replace('"', "'").replace(' ', "");
        let between = |before: &str, after: char| {
            let value = text.split_once(before).and_then(|(_, rest)| rest.split(after).next());
            value.ok_or_else(|| "the array's header is damaged, or its elements are records and not numbers".to_owned())
        };

        let lengths = between("'shape':(", ')')?.split(',').filter(|axis| !axis.is_empty());
        let axes = lengths.map(|axis| axis.trim_end_matches('L').parse()).collect::<Result<_, _>>();
        let element = between("'descr':'", '\'')?;
        let (item_size, convert) = element_type(element.trim_start_matches(['<', '>', '|', '='])).ok_or_else(|| {
            format!("its elements have the type {element:?}; only real numbers and integers can be fitted")
        })?;
        let header = Self {
            axes: axes.map_err(|_| "the array's shape is damaged")?,
            column_major: between("'fortran_order':", ',')?.starts_with("True"),
            big_endian: element.starts_with('>'),
            item_size,
            convert,
            round: rounding_of(element),
        };
        Ok((header, data))
    }

    /// A vector is one column, and a cube is pixels by bands.
    fn matrix_shape(&self) -> Result<(usize, usize), String> {
        match self.axes[..] {
            _ if self.axes.contains(&0) => Err("the array is empty".to_owned()),
            [rows] => Ok((rows, 1)),
            [rows, columns] => Ok((rows, columns)),
            [height, width, bands] => Ok((height.saturating_mul(width), bands)),
            _ => Err(format!("the array has {} axes; it must have 1, 2 or 3", self.axes.len())),
        }
    }

    fn element(&self, data: &[u8], (rows, columns): (usize, usize), row: usize, column: usize) -> f64 {
        let index = match (self.column_major, &self.axes[..]) {
            (false, _) => row * columns + column,
            (true, &[height, width, _]) => column * rows + row % width * height + row / width,
            (true, _) => column * rows + row,
        };
        let bytes = data[index * self.item_size..][..self.item_size].iter();
        let join = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        (self.convert)(if self.big_endian { bytes.fold(0, join) } else { bytes.rev().fold(0, join) })
    }
}

fn element_type(code: &str) -> Option<(usize, Convert)> {
    let convert: Convert = match code {
        "f8" => f64::from_bits,
        "f4" => |bits| f32::from_bits(bits as u32).into(),
        "f2" => |bits| f16::from_bits(bits as u16).to_f64(),
        "i8" => |bits| bits as i64 as f64,
        "i4" => |bits| (bits as i32).into(),
        "i2" => |bits| (bits as i16).into(),
        "i1" => |bits| (bits as i8).into(),
        "u8" | "u4" | "u2" | "u1" | "b1" => |bits| bits as f64,
        _ => return None,
    };
    Some((code[1..].parse().ok()?, convert))
}

fn rounding_of(element: &str) -> fn(f64) -> f64 {
    if element.ends_with("f4") {
        |number| f64::from(number as f32)
    } else if element.ends_with("f2") {
        |number| f16::from_f64(number).to_f64()
    } else {
        |number| number
    }
}

fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    let name = source.name.clone();
    let bytes = source.into_bytes()?;
    read(&bytes, options).map_err(|cause| Error::new(name, cause))
}

fn read(bytes: &[u8], options: &ReadOptions) -> Result<Opened, String> {
    let (header, data) = Header::parse(bytes)?;
    let (rows, columns) = header.matrix_shape()?;
    let declared = (rows as u128).saturating_mul(columns as u128).saturating_mul(header.item_size as u128);
    if declared != data.len() as u128 {
        let (axes, held) = (&header.axes, data.len());
        return Err(format!(
            "its header declares {declared} bytes of data for the shape {axes:?}, but it holds {held}"
        ));
    }
    let numbers = Numbers::new(options, columns, header.round, 1)?;
    let coordinates =
        numbers.of_dense((rows, columns), |row, column| header.element(data, (rows, columns), row, column))?;
    let note = format!("from a NumPy array of shape {:?}", header.axes);
    let entries = LabelledEntries::numbered((rows, columns), coordinates.into(), note);
    Ok(Opened::Matrix(entries, Structure { axes: Some(header.axes), mirror: None }))
}

/// Writes an array of `f64`.
fn write(output: &mut Output, matrix: Dense<'_>) -> Result<()> {
    let shape: String = matrix.axes.iter().map(|axis| format!("{axis}, ")).collect();
    let dictionary = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}");
    let header_length = (PREFIX_LENGTH + dictionary.len() + 1).next_multiple_of(ALIGNMENT) - PREFIX_LENGTH;
    let version = [1, 0];
    output.put(&[MAGIC, &version, &(header_length as u16).to_le_bytes()].concat())?;
    output.put(format!("{dictionary:0$}\n", header_length - 1).as_bytes())?;
    let mut elements = Vec::new();
    for row in 0..matrix.shape.0 {
        elements.clear();
        elements.extend((matrix.row)(row)?.into_iter().map(f64::to_le_bytes));
        output.put(elements.as_flattened())?;
    }
    Ok(())
}
