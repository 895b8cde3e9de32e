//! What a sheet's XML holds besides values: its formulas and its merged ranges.

use super::aggregates::sums_up_its_column;
use super::area::{Area, MOST_COLUMNS, MOST_ROWS, Place};
use super::rows::{for_each_cell, for_each_row};
use super::xml::{Element, Parsed};

/// Every cell under a merged range or an array formula is visited, up to the last row and column with a value. There
/// may always be this many, and beyond that this many for each cell that holds something.
const FREE_COVER: u64 = 5_000_000;
const COVER_PER_VALUE: u64 = 10;

#[derive(Debug, Default)]
pub(super) struct Markup {
    pub(super) formulas: Vec<Formula>,
    /// The cells whose formula is the bare value `#N/A`. LibreOffice stores a typed `#N/A` so, and it is no more than
    /// a gap.
    pub(super) spelled_gaps: Vec<Place>,
    pub(super) merges: Vec<Area>,
    /// The first cell that is listed out of its order. Such a sheet can be read, but not edited.
    pub(super) misplaced: Option<Place>,
}

#[derive(Debug)]
pub(super) struct Formula {
    pub(super) place: Place,
    pub(super) reach: Reach,
    /// Whether its own text aggregates its column. One that borrows its text has none.
    pub(super) sums_up: bool,
}

/// How a formula is tied to other cells.
#[derive(Debug)]
pub(super) enum Reach {
    Alone,
    /// It has the text that the cells of its group share, each shifted by its distance from this one.
    Lends {
        group: String,
        text: String,
    },
    /// It is one of those cells.
    Borrows {
        group: String,
    },
    /// Its results fill an area, whose other cells show no formula: an array formula, or a table of what-ifs.
    Fills(Area),
}

impl Markup {
    pub(super) fn of(xml: &str) -> Parsed<Self> {
        let mut markup = Self::default();
        for child in Element::root(xml)?.children() {
            let child = child?;
            match child.name() {
                "sheetData" => markup.note_rows(&child)?,
                "mergeCells" => {
                    for merge in child.children() {
                        markup.merges.extend(area_of(&merge?)?);
                    }
                }
                _ => {}
            }
        }
        Ok(markup)
    }

    fn note_rows(&mut self, data: &Element<'_>) -> Parsed<()> {
        let mut last_row = None;
        let mut last_cell = None;
        for_each_row(data, |index, row| {
            if last_row.replace(index) >= Some(index) {
                self.misplaced.get_or_insert(Place { row: index, column: 0 });
            }
            for_each_cell(row, index, |place, cell| {
                let is_in_sheet = place.row < MOST_ROWS && place.column < MOST_COLUMNS;
                if last_cell.replace(place) >= Some(place) || place.row != index || !is_in_sheet {
                    self.misplaced.get_or_insert(place);
                }
                // Most cells have no such letter in them, and need not be parsed.
                if cell.inner_xml().contains('f')
                    && let Some(formula) = cell.child("f")?
                {
                    match reach_of(&formula)? {
                        Reach::Alone if formula.inner_xml() == "#N/A" => self.spelled_gaps.push(place),
                        reach => {
                            let sums_up = sums_up_its_column(formula.inner_xml(), place);
                            self.formulas.push(Formula { place, reach, sums_up });
                        }
                    }
                }
                Ok(())
            })
        })
    }

    /// Checks that the ranges do not cover far more of the `used` area than its `values` do.
    pub(super) fn check_cover(&self, used: &Area, values: usize) -> Result<(), String> {
        let areas = self.merges.iter().chain(self.formulas.iter().filter_map(Formula::area));
        let cover: u64 = areas.map(|area| area.within(used).size()).sum();
        if cover <= FREE_COVER.max(COVER_PER_VALUE * values as u64) {
            return Ok(());
        }
        Err(format!(
            "its merged ranges and array formulas cover {cover} cells, though only {values} hold anything; \
             unmerge or clear the large ones"
        ))
    }
}

impl Formula {
    /// The area that it fills, if it fills one.
    pub(super) fn area(&self) -> Option<&Area> {
        if let Reach::Fills(area) = &self.reach { Some(area) } else { None }
    }

    /// The cells in `bounds` that hold its results.
    pub(super) fn results_within(&self, bounds: &Area) -> impl Iterator<Item = Place> + use<> {
        let Place { row, column } = self.place;
        let own = Area { rows: row..row + 1, columns: column..column + 1 };
        self.area().unwrap_or(&own).places_within(bounds)
    }
}

/// The area that a merge or a formula refers to. A name that makes no sense is passed over.
pub(super) fn area_of(element: &Element<'_>) -> Parsed<Option<Area>> {
    Ok(element.attribute("ref")?.as_deref().and_then(Area::named))
}

fn reach_of(formula: &Element<'_>) -> Parsed<Reach> {
    let group = formula.attribute("si")?.unwrap_or_default();
    Ok(match (formula.attribute("t")?.as_deref(), area_of(formula)?) {
        (Some("shared"), Some(_)) if !formula.content.is_empty() => Reach::Lends { group, text: formula.text()? },
        (Some("shared"), _) => Reach::Borrows { group },
        (Some("array" | "dataTable"), Some(area)) => Reach::Fills(area),
        _ => Reach::Alone,
    })
}
