//! Choosing a workbook's sheet of data.

use super::cells::{Book, value_of};
use crate::cells::CellReader;
use crate::error::{listed, quoted};
use calamine::{DataRef, Reader, SheetType, SheetVisible, XlsxError};
use std::collections::HashMap;

/// One number alone may be a date or a version on a cover sheet.
const FEWEST_NUMBERS: usize = 2;
/// A row of a cover sheet has no more cells than a label and its value.
const WIDEST_COVER: usize = 2;

/// A sheet of cells, as opposed to one that is a chart.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) name: String,
    /// Its place among the sheets of every sort.
    pub(super) index: usize,
    is_visible: bool,
    contents: Contents,
}

/// The most that a sheet holds, from the least promising.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Contents {
    Nothing,
    /// No numbers, or the one of a cover sheet.
    Words,
    /// Too few numbers to be chosen, in what may yet be a table.
    FewNumbers,
    NumbersAsText,
    Numbers,
}

pub(super) fn candidates(book: &mut Book<'_>, reader: &CellReader) -> Result<Vec<Candidate>, XlsxError> {
    let mut found = Vec::new();
    for (index, sheet) in book.sheets_metadata().to_vec().into_iter().enumerate() {
        if sheet.typ == SheetType::WorkSheet {
            let contents = contents_of(book, &sheet.name, reader)?;
            found.push(Candidate {
                name: sheet.name,
                index,
                is_visible: sheet.visible == SheetVisible::Visible,
                contents,
            });
        }
    }
    Ok(found)
}

/// Reads no further than it must.
fn contents_of(book: &mut Book<'_>, name: &str, reader: &CellReader) -> Result<Contents, XlsxError> {
    let mut contents = Contents::Nothing;
    let mut numbers = 0;
    let mut numbers_as_text = 0;
    let mut row_widths: HashMap<u32, usize> = HashMap::new();
    let mut is_wide = false;
    let mut cells = book.worksheet_cells_reader(name)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        let Some(value) = value_of(&cell.value) else { continue };
        let width = row_widths.entry(cell.pos.0).or_default();
        *width += 1;
        is_wide |= *width > WIDEST_COVER;
        match cell.value {
            // Some writers store 0 as the result of every formula.
            DataRef::Float(0.0) if cell.formula.is_some() => {}
            DataRef::Float(_) | DataRef::Int(_) => numbers += 1,
            DataRef::DateTime(_) => {}
            _ => numbers_as_text += usize::from(reader.read_anywhere(value.as_field()).number().is_some()),
        }
        if numbers >= FEWEST_NUMBERS {
            return Ok(Contents::Numbers);
        }
        contents = match numbers + numbers_as_text {
            _ if numbers_as_text >= FEWEST_NUMBERS => Contents::NumbersAsText,
            0 => Contents::Words,
            1 if !is_wide => Contents::Words,
            _ => Contents::FewNumbers,
        };
    }
    Ok(contents)
}

/// The sheet with this name, or else with this number from 1. It may be hidden.
pub(super) fn named<'a>(sheets: &'a [Candidate], wanted: &str) -> Result<&'a Candidate, String> {
    let by_name = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
    let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    by_name.or_else(by_number).ok_or_else(|| {
        let names: Vec<&str> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();
        format!("--sheet {wanted} names none of its sheets, which are {}", listed(&names))
    })
}

/// The first visible sheet with numbers, and a warning if there are others. A hidden sheet is never read unasked.
pub(super) fn by_default(sheets: &[Candidate]) -> Result<(&Candidate, Option<String>), String> {
    let visible = || sheets.iter().filter(|sheet| sheet.is_visible);
    let most = visible().map(|sheet| sheet.contents).max().unwrap_or(Contents::Nothing);
    let has_numbers = most >= Contents::NumbersAsText;
    if !has_numbers && let Some(hidden) = sheets.iter().find(|sheet| sheet.contents >= Contents::NumbersAsText) {
        return Err(format!(
            "only hidden sheets hold numbers; give --sheet {} to read the first",
            quoted(&hidden.name)
        ));
    }
    let best: Vec<&Candidate> = visible().filter(|sheet| sheet.contents == most && most != Contents::Nothing).collect();
    let first = *best.first().ok_or("there is no data in it")?;
    let mut earlier = visible().take_while(|sheet| sheet.index < first.index);
    if let Some(passed) = earlier.find(|sheet| sheet.contents >= Contents::FewNumbers) {
        let (passed, read) = (quoted(&passed.name), quoted(&first.name));
        let warning = format!(
            "the sheet {read} was read, though the earlier sheet {passed} holds numbers too; --sheet {passed} picks that one"
        );
        return Ok((first, Some(warning)));
    }
    let warning = (has_numbers && best.len() > 1)
        .then(|| format!("{} sheets hold numbers, and {:?} was read; --sheet picks another", best.len(), first.name));
    Ok((first, warning))
}
