//! Where the rows and the cells of a sheet's XML belong. One that does not say comes right after the one before.

use super::area::{MOST_ROWS, Place};
use super::xml::{Element, Parsed};
use crate::error::quoted;

/// Calls `visit` with each row of a `sheetData` element, and with the row's index.
pub(super) fn for_each_row<'a>(
    data: &Element<'a>,
    mut visit: impl FnMut(usize, &Element<'a>) -> Parsed<()>,
) -> Parsed<()> {
    let mut next = 0;
    for row in data.children() {
        let row = row?;
        if row.name() != "row" {
            return Err(format!("it has {} among its rows", quoted(row.name())));
        }
        let index = stated_index(&row)?.unwrap_or(next);
        visit(index, &row)?;
        next = index + 1;
    }
    Ok(())
}

/// The index that a row gives itself, or else that its first cell gives it.
fn stated_index(row: &Element<'_>) -> Parsed<Option<usize>> {
    if let Some(text) = row.attribute("r")? {
        let number = text.parse().ok().filter(|number: &usize| (1..=MOST_ROWS).contains(number));
        return Ok(Some(number.ok_or_else(|| format!("no row has the number {}", quoted(&text)))? - 1));
    }
    let Some(first) = row.child("c")? else { return Ok(None) };
    Ok(stated_place(&first)?.map(|place| place.row))
}

/// Calls `visit` with each cell of the row that has this index, and with the cell's place.
pub(super) fn for_each_cell<'a>(
    row: &Element<'a>,
    index: usize,
    mut visit: impl FnMut(Place, &Element<'a>) -> Parsed<()>,
) -> Parsed<()> {
    let mut column = 0;
    for cell in row.children() {
        let cell = cell?;
        if cell.name() == "c" {
            let place = stated_place(&cell)?.unwrap_or(Place { row: index, column });
            visit(place, &cell)?;
            column = place.column + 1;
        }
    }
    Ok(())
}

fn stated_place(cell: &Element<'_>) -> Parsed<Option<Place>> {
    let Some(name) = cell.attribute("r")? else { return Ok(None) };
    Place::named(&name).map(Some).ok_or_else(|| format!("no cell has the name {}", quoted(&name)))
}
