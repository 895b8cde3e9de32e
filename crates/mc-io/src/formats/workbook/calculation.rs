//! What a workbook tells a spreadsheet about computing its formulas.

use super::package::Package;
use super::xml::{Element, Parsed, Rewrite};

/// The attribute of `calcPr` that asks for every formula to be computed on opening.
const ON_OPENING: &str = "fullCalcOnLoad";
/// The schema has these in a row, right before `calcPr`. Only the first must be there.
const BEFORE_SETTINGS: [&str; 4] = ["sheets", "functionGroups", "externalReferences", "definedNames"];

pub(super) fn is_computed_on_opening(package: &mut Package<'_>) -> Parsed<bool> {
    let main = package.main_part()?;
    let xml = package.read(&main)?;
    Element::root(&xml)?.child("calcPr")?.map_or(Ok(false), |settings| settings.has_flag(ON_OPENING))
}

/// Asks for that, since the results that are stored with the formulas came from the old numbers.
pub(super) fn compute_on_opening(package: &mut Package<'_>) -> Parsed<()> {
    let main = package.main_part()?;
    let xml = package.read(&main)?;
    let workbook = Element::root(&xml)?;
    let flag = format!(r#" {ON_OPENING}="1""#);
    let mut rewrite = Rewrite::of(&xml);
    match workbook.child("calcPr")? {
        Some(settings) if settings.has_flag(ON_OPENING)? => return Ok(()),
        Some(settings) => {
            rewrite.open(&settings, &[ON_OPENING], &flag)?;
            rewrite.close(&settings);
        }
        None => rewrite.insert(place_for_settings(&workbook)?, &format!("<{}calcPr{flag}/>", workbook.prefix())),
    }
    package.replace(&main, rewrite.finish());
    Ok(())
}

fn place_for_settings(workbook: &Element<'_>) -> Parsed<usize> {
    let mut place = None;
    for child in workbook.children() {
        let child = child?;
        if BEFORE_SETTINGS.contains(&child.name()) {
            place = Some(child.span.end);
        }
    }
    place.ok_or_else(|| "it has no list of sheets".to_owned())
}

/// Removes the list of the cells that hold formulas. Excel takes a workbook for damaged if that names a cell that
/// holds none, and makes a new list if there is none.
pub(super) fn forget_chain(package: &mut Package<'_>) -> Parsed<()> {
    let main = package.main_part()?;
    for link in package.relationships(&main)? {
        if link.kind == "calcChain" {
            package.remove(&main, &link)?;
        }
    }
    Ok(())
}
