use super::{Sheet, Value, Workbook};
use crate::source::check_expansion;
use crate::{Error, ReadOptions, Result, Source};
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Xlsx, XlsxError};
use std::io::{Cursor, Read};

/// The last day that Excel can show, in the year 9999.
const LAST_DAY: f64 = 2_958_466.0;

impl Workbook {
    pub(crate) fn read(source: Source, options: &ReadOptions) -> Result<Self> {
        let name = source.name.clone();
        let bytes = source.into_bytes()?;
        let size = unpacked_size(&bytes)
            .map_err(|error| Error::new(&name, format!("this is not a sound xlsx workbook: {error}")))?;
        mc_linalg::internal::ensure_memory(|| "this workbook".into(), 6.0 * size as f64)
            .map_err(|error| Error::new(&name, error))?;
        let sheets =
            sheets(&bytes).map_err(|error| Error::new(&name, format!("this is not a sound xlsx workbook: {error}")))?;
        Self::choosing(sheets, &name, options)
    }
}

/// Unpacks every part and throws it away, since the sizes that an archive declares may be lies.
fn unpacked_size(bytes: &[u8]) -> std::io::Result<u64> {
    let (mut archive, mut size, mut buffer) = (zip::ZipArchive::new(Cursor::new(bytes))?, 0, vec![0; 1 << 16]);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?;
        while let length @ 1.. = part.read(&mut buffer)? {
            size += length as u64;
            check_expansion(bytes.len() as u64, size)?;
        }
    }
    Ok(size)
}

fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, XlsxError> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut sheets: Vec<Sheet> =
        worksheets.map(|sheet| Sheet { name: sheet.name.clone(), ..Sheet::default() }).collect();
    for sheet in &mut sheets {
        // Cell by cell, because a whole range is allocated for the area that its corners span.
        let mut cells = workbook.worksheet_cells_reader(&sheet.name)?;
        while let Some(cell) = cells.next_cell()? {
            let (row, column) = cell.get_position();
            sheet.cells.extend(value(cell.get_value()).map(|value| ((row as usize, column as usize), value)));
        }
    }
    Ok(sheets)
}

fn value(data: &DataRef<'_>) -> Option<Value> {
    Some(match data {
        DataRef::Int(number) => Value::Number(*number as f64),
        DataRef::Float(number) => Value::Number(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Value::Text(text.clone()),
        DataRef::SharedString(text) => Value::Text((*text).to_owned()),
        DataRef::Bool(truth) => Value::Bool(*truth),
        DataRef::DateTime(time) if (0.0..LAST_DAY).contains(&time.as_f64()) => moment(time),
        DataRef::DateTime(time) => Value::Number(time.as_f64()),
        DataRef::Error(error) => Value::Text(error.to_string()),
        DataRef::Empty => return None,
    })
}

fn moment(time: &ExcelDateTime) -> Value {
    let (days, (year, month, day, hour, minute, second, _)) = (time.as_f64(), time.to_ymd_hms_milli());
    if time.is_duration() || days < 1.0 {
        return Value::Time(
            days,
            "[hh]:mm:ss",
            format!("{:02}:{minute:02}:{second:02}", 24 * days as u64 + u64::from(hour)),
        );
    }
    // A workbook may count from 1904, and the one that we write counts from 1900.
    let midnight =
        rust_xlsxwriter::ExcelDateTime::from_ymd(year, month, day).map_or(days.floor(), |date| date.to_excel());
    let (days, date) = (midnight + days.fract(), format!("{year:04}-{month:02}-{day:02}"));
    match days.fract() {
        0.0 => Value::Time(days, "yyyy-mm-dd", date),
        _ => Value::Time(days, "yyyy-mm-dd hh:mm:ss", format!("{date} {hour:02}:{minute:02}:{second:02}")),
    }
}
