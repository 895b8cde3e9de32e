//! Opening a workbook, and reading its sheet of data.

use super::area::Area;
use super::body::Body;
use super::cells::{Book, read_values};
use super::choice::Candidate;
use super::document::{Contents, Workbook};
use super::markup::Markup;
use super::package::Package;
use super::sheet::Sheet;
use super::{asides, calculation, choice, formulas, merges, other_archives, percentages};
use crate::cells::CellReader;
use crate::error::{Error, Result, quoted};
use crate::formats::format::Opened;
use crate::grid::{Grid, Outline, Sample};
use crate::options::ReadOptions;
use crate::source::Source;
use calamine::Reader;
use mc_linalg::internal::ensure_memory;
use std::fmt::Display;
use std::io::Cursor;

/// The memory that a workbook's values and its edited XML take for each byte of its unpacked parts.
const MEMORY_PER_BYTE: f64 = 6.0;
/// Every cell of the used area is visited. That area may always have this many, and beyond that this many for each
/// cell that holds something.
const FREE_AREA: u64 = 50_000_000;
const AREA_PER_VALUE: u64 = 100;

pub(super) fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    let name = source.name.clone();
    let archive = source.into_bytes()?;
    let mut reading = Reading { name: &name, options, cells: CellReader::new(options), warnings: Vec::new() };
    let mut package = reading.open_package(&archive)?;
    let (chosen, mut sheet) = reading.chosen_sheet(&archive)?;
    let part = package.sheet_part(chosen.index).map_err(|cause| reading.unsound(cause))?;
    let markup = package.read(&part).and_then(|xml| Markup::of(&xml)).map_err(|cause| reading.unsound(cause))?;
    let is_stale = calculation::is_computed_on_opening(&mut package).map_err(|cause| reading.unsound(cause))?;

    check_area(&sheet, &markup).map_err(|cause| reading.error(cause))?;
    if is_stale {
        formulas::clear_placeholders(&mut sheet, &markup.formulas);
    }
    let used = sheet.used_area();
    reading.warnings.extend(formulas::mark(&mut sheet, &markup.formulas, &used));
    reading.interpret(&mut sheet, &markup, &used)?;

    Ok(Opened::Grid(Grid {
        outline: reading.outline(&sheet, &used)?,
        origin: Some(format!("from the sheet {}", quoted(&chosen.name))),
        encoding: None,
        cells: reading.cells,
        body: Box::new(Workbook::new(Contents { archive, part, sheet, used, markup })),
        warnings: reading.warnings,
    }))
}

/// What the steps of opening a workbook share.
struct Reading<'a> {
    name: &'a str,
    options: &'a ReadOptions,
    cells: CellReader,
    warnings: Vec<String>,
}

impl Reading<'_> {
    fn error(&self, cause: impl Display) -> Error {
        Error::new(self.name, cause)
    }

    fn unsound(&self, cause: impl Display) -> Error {
        self.error(format!("this is not a sound xlsx workbook: {cause}"))
    }

    /// Checks that the archive may be a workbook, and that it can be unpacked here.
    fn open_package<'b>(&self, archive: &'b [u8]) -> Result<Package<'b>> {
        let mut package = Package::open(archive).map_err(|cause| self.unsound(cause))?;
        if let Some(refusal) = other_archives::refusal(&package) {
            return Err(self.error(refusal));
        }
        let size = package.unpacked_size().map_err(|cause| self.unsound(cause))?;
        ensure_memory(|| "this workbook".into(), MEMORY_PER_BYTE * size as f64).map_err(|cause| self.error(cause))?;
        Ok(package)
    }

    fn chosen_sheet(&mut self, archive: &[u8]) -> Result<(Candidate, Sheet)> {
        let mut book = Book::new(Cursor::new(archive)).map_err(|cause| self.unsound(cause))?;
        let candidates = choice::candidates(&mut book, &self.cells).map_err(|cause| self.unsound(cause))?;
        let choice = match &self.options.sheet {
            Some(wanted) => choice::named(&candidates, wanted).map(|sheet| (sheet, None)),
            None => choice::by_default(&candidates),
        };
        let (chosen, warning) = choice.map_err(|cause| self.error(cause))?;
        // Values are found by the sheet's name and edited by its place, so both must lead to the same one.
        if book.sheets_metadata().iter().filter(|sheet| sheet.name == chosen.name).count() > 1 {
            return Err(self.unsound(format!("several sheets have the name {}", quoted(&chosen.name))));
        }
        self.warnings.extend(warning);
        let sheet = read_values(&mut book, &chosen.name).map_err(|cause| self.unsound(cause))?;
        Ok((chosen.clone(), sheet))
    }

    /// Applies what the merged ranges and the formulas say of the cells under the titles and headings.
    fn interpret(&mut self, sheet: &mut Sheet, markup: &Markup, used: &Area) -> Result<()> {
        let memory = merges::memory_to_cover(sheet, &markup.merges, used);
        ensure_memory(|| "its merged ranges".into(), memory).map_err(|cause| self.error(cause))?;
        // Titles and headings are told while each still stands in one cell.
        let body = Body::of(&self.outline(sheet, used)?, used);
        merges::cover(sheet, &markup.merges, used, &body, &self.cells);
        if !markup.merges.is_empty() || !markup.formulas.is_empty() {
            asides::find(sheet, &markup.formulas, &body, &self.cells);
        }
        self.warnings.extend(percentages::put_on_scale(sheet, &body, &self.cells));
        Ok(())
    }

    fn outline(&self, sheet: &Sheet, used: &Area) -> Result<Outline> {
        let mut sample = Sample::with_room_for(Sample::USUAL_ROWS).skipping(self.options.skip_lines.unwrap_or(0));
        for row in used.rows.clone().filter(|&row| !sheet.is_aside(row)) {
            if !sample.add(&sheet.record(row, used.columns.clone()), &self.cells) {
                break;
            }
        }
        Outline::of(self.name, sample, None, self.options)
    }
}

fn check_area(sheet: &Sheet, markup: &Markup) -> Result<(), String> {
    let values = sheet.cells().count();
    let used = sheet.used_area();
    if used.size() > FREE_AREA.max(AREA_PER_VALUE * values as u64) {
        let (rows, columns) = (used.rows.end, used.columns.end);
        return Err(format!(
            "its {values} cells are strewn over {rows} rows and {columns} columns; clear the stray ones"
        ));
    }
    markup.check_cover(&used, values)
}
