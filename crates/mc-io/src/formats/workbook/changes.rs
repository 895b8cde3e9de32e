//! What new values mean for a sheet's formulas and merged ranges.

use super::area::{Area, Place};
use super::markup::{Markup, Reach};
use super::sheet::Sheet;
use crate::records::Value;
use calamine::expand_shared_formula;
use std::collections::{BTreeMap, HashMap, HashSet};

/// All that is to change in a sheet.
pub(super) struct Changes {
    pub(super) cells: BTreeMap<Place, Change>,
    /// The first cells of the merged ranges that are to be parted.
    pub(super) unmerged: HashSet<Place>,
    pub(super) removes_formulas: bool,
}

pub(super) enum Change {
    /// The cell holds this value and nothing else.
    Value(Value),
    /// It holds this formula in place of a shared one.
    Formula(String),
    /// It holds its formula's last result, without the formula.
    Result,
}

impl Changes {
    /// For values that fill gaps. Formulas stay, and a merged range takes the value of its first cell.
    pub(super) fn filling(mut values: BTreeMap<Place, Value>, sheet: &Sheet, markup: &Markup, used: &Area) -> Self {
        values.retain(|&place, _| !matches!(sheet.get(place), Some(Value::Formula(_) | Value::Blank)));
        for merge in &markup.merges {
            for place in covered(merge, used) {
                values.remove(&place);
            }
        }
        let removes_formulas = markup.spelled_gaps.iter().any(|place| values.contains_key(place));
        Self { cells: as_changes(values), unmerged: HashSet::new(), removes_formulas }
    }

    /// For values that take the place of the data, as standard deviations do. Each must show in its own cell, so
    /// the formulas and the merges that are in their way go.
    pub(super) fn replacing(values: BTreeMap<Place, Value>, markup: &Markup, used: &Area) -> Self {
        let is_replaced = |place: Place| values.contains_key(&place);
        let in_the_way = markup.merges.iter().filter(|merge| covered(merge, used).any(is_replaced));
        let unmerged = in_the_way.map(Area::first).collect();

        let mut others = Vec::new();
        let mut removes_formulas = markup.spelled_gaps.iter().copied().any(is_replaced);
        // The place and the text of each shared formula whose lender is replaced.
        let mut orphaned = HashMap::new();
        for formula in markup.formulas.iter().filter(|formula| formula.results_within(used).any(is_replaced)) {
            removes_formulas = true;
            match &formula.reach {
                Reach::Lends { group, text } => _ = orphaned.insert(group, (formula.place, text)),
                // An array formula cannot lose some of its cells.
                Reach::Fills(_) if !is_replaced(formula.place) => others.push((formula.place, Change::Result)),
                _ => {}
            }
        }
        for formula in markup.formulas.iter().filter(|formula| !is_replaced(formula.place)) {
            if let Reach::Borrows { group } = &formula.reach
                && let Some(&(lender, text)) = orphaned.get(group)
            {
                others.push((
                    formula.place,
                    shifted(text, lender, formula.place).map_or(Change::Result, Change::Formula),
                ));
            }
        }
        let mut cells = as_changes(values);
        cells.extend(others);
        Self { cells, unmerged, removes_formulas }
    }
}

fn as_changes(values: BTreeMap<Place, Value>) -> BTreeMap<Place, Change> {
    values.into_iter().map(|(place, value)| (place, Change::Value(value))).collect()
}

/// The cells that a merged range hides.
fn covered(merge: &Area, used: &Area) -> impl Iterator<Item = Place> {
    merge.places_within(used).filter(|&place| place != merge.first())
}

/// A formula as it reads when it is copied to another cell, if that can be told.
fn shifted(formula: &str, from: Place, to: Place) -> Option<String> {
    // calamine would also shift the name of a sheet or of a table's column, if it looks like a cell's, as `Q1` does.
    if formula.contains(['!', '[']) {
        return None;
    }
    expand_shared_formula(formula, from.pair(), to.pair()).ok()
}
