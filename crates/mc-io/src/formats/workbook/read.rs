//! Opening a workbook, and choosing its sheet of data.

use super::cells::value_of;
use super::document::Workbook;
use super::sheet::Sheet;
use crate::cells::CellReader;
use crate::error::{Error, Result, listed, quoted};
use crate::formats::format::Opened;
use crate::grid::{Document, Grid, Outline, Sample};
use crate::options::ReadOptions;
use crate::source::{Source, check_expansion};
use calamine::{Reader, SheetType, Xlsx, XlsxError};
use mc_linalg::internal::ensure_memory;
use std::io::{Cursor, Read};

/// The memory that a workbook's values take for each byte of its unpacked parts.
const MEMORY_PER_BYTE: f64 = 6.0;
/// Every cell of the used area is visited. That area may always have this many, and beyond that this many for each
/// cell that holds something.
const FREE_AREA: usize = 50_000_000;
const AREA_PER_VALUE: usize = 100;

pub(super) fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    let name = source.name.clone();
    let sheets = read_sheets(source)?;
    let chosen = choose_sheet(&sheets, options).map_err(|cause| Error::new(&name, cause))?;
    check_area(&sheets[chosen]).map_err(|cause| Error::new(&name, cause))?;

    let mut warnings = Vec::new();
    let with_numbers = sheets.iter().filter(|sheet| sheet.has_numbers()).count();
    if with_numbers > 1 && options.sheet.is_none() {
        let read = &sheets[chosen].name;
        warnings.push(format!("{with_numbers} sheets hold numbers, and {read:?} was read; --sheet picks another"));
    }

    let workbook = Workbook::new(sheets, chosen);
    let cells = CellReader::new(options);
    Ok(Opened::Grid(Grid {
        outline: Outline::of(&name, sample(&workbook, &cells)?, None, 0, options)?,
        origin: Some(format!("from the sheet {}", quoted(&workbook.sheet().name))),
        encoding: None,
        cells,
        body: Box::new(workbook),
        warnings,
    }))
}

fn read_sheets(source: Source) -> Result<Vec<Sheet>> {
    let name = source.name.clone();
    let unsound =
        |error: &dyn std::fmt::Display| Error::new(&name, format!("this is not a sound xlsx workbook: {error}"));
    let bytes = source.into_bytes()?;
    let size = unpacked_size(&bytes).map_err(|error| unsound(&error))?;
    ensure_memory(|| "this workbook".into(), MEMORY_PER_BYTE * size as f64)
        .map_err(|error| Error::new(&name, error))?;
    parse_sheets(&bytes).map_err(|error| unsound(&error))
}

/// Unpacks every part and throws it away, since the sizes that an archive declares may be lies.
fn unpacked_size(bytes: &[u8]) -> std::io::Result<u64> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut buffer = vec![0; 1 << 16];
    let mut size = 0;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?;
        while let length @ 1.. = part.read(&mut buffer)? {
            size += length as u64;
            check_expansion(bytes.len() as u64, size)?;
        }
    }
    Ok(size)
}

fn parse_sheets(bytes: &[u8]) -> Result<Vec<Sheet>, XlsxError> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut sheets: Vec<Sheet> = worksheets.map(|sheet| Sheet::named(&sheet.name)).collect();
    for sheet in &mut sheets {
        // Cell by cell, because a whole range is allocated for the area that its corners span.
        let mut cells = workbook.worksheet_cells_reader(&sheet.name)?;
        while let Some(cell) = cells.next_cell()? {
            let (row, column) = cell.get_position();
            if let Some(value) = value_of(cell.get_value()) {
                sheet.set(row as usize, column as usize, value);
            }
        }
    }
    Ok(sheets)
}

/// The sheet that the options name, or else the first that has numbers.
fn choose_sheet(sheets: &[Sheet], options: &ReadOptions) -> Result<usize, String> {
    let Some(wanted) = &options.sheet else {
        let with_numbers = sheets.iter().position(Sheet::has_numbers);
        let with_anything = sheets.iter().position(|sheet| !sheet.is_empty());
        return with_numbers.or(with_anything).ok_or_else(|| "there is no data in it".to_owned());
    };
    let names: Vec<&str> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();
    let by_name = names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
    let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=sheets.len()).contains(number));
    let chosen = by_name.or(by_number.map(|number| number - 1));
    chosen.ok_or_else(|| format!("--sheet {wanted} names none of its sheets, which are {}", listed(&names)))
}

fn check_area(sheet: &Sheet) -> Result<(), String> {
    let values = sheet.cells().count();
    let height = sheet.height();
    let columns = sheet.used_columns();
    if height.saturating_mul(columns.len()) <= FREE_AREA.max(AREA_PER_VALUE * values) {
        return Ok(());
    }
    Err(format!("its {values} cells are strewn over {height} rows and {} columns; clear the stray ones", columns.end))
}

fn sample(workbook: &Workbook, cells: &CellReader) -> Result<Sample> {
    let mut sample = Sample::with_room_for(Sample::USUAL_ROWS);
    let mut records = workbook.records();
    while let Some(record) = records.next()? {
        if !sample.add(&record, cells) {
            break;
        }
    }
    Ok(sample)
}
