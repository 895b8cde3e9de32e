//! What to tell a user about the filling of a table: the options that would help, and what to look at.

use super::fills::{Filling, Grains};
use crate::dataset::{Dataset, is_spelled_as_code};
use crate::error::{argument, listed, quoted};
use crate::grid::Table;
use crate::options::Layout;
use crate::output::Output;
use crate::query::NewRows;
use crate::saved::LabelledModel;
use mc_model::Model;
use std::collections::BTreeMap;
use unicode_normalization::UnicodeNormalization;

/// A value this many standard deviations from its column's mean is unlike any that the model was fitted to.
const FAR_DEVIATIONS: f64 = 6.0;
/// Why a column of text is no category.
const SELDOM_REPEAT: &str = "they hold ids, dates or labels that seldom repeat";

/// A warning, if a table that is to be filled has no gaps.
pub fn nothing_to_fill(data: &Dataset, fills_text: bool) -> Option<String> {
    if data.gap_count() > 0 || data.layout() != Layout::Table {
        return None;
    }
    if categories_with_gaps(data).is_empty() {
        return Some("the table has no gaps, so there is nothing to fill".to_owned());
    }
    (!fills_text)
        .then(|| "the table has no gaps but in its text, so there is nothing to fill without --fill-text".into())
}

/// Names `--round`, if it was not given and would change the look of some column's fills.
pub fn rounding(filling: &Filling<'_>, grains: &Grains) -> Option<String> {
    if filling.options.rounding.is_some() {
        return None;
    }
    let (rows, columns) = filling.data.shape();
    let mut coarse: Vec<usize> = (0..columns).filter(|&column| grains.is_coarse(column)).collect();
    if coarse.is_empty() {
        return None;
    }
    let mut values = vec![0; columns];
    filling.data.entries().for_each(|(_, column, _)| values[column] += 1);
    coarse.retain(|&column| values[column] < rows && filling.filler.fills_column(column));
    let names = filling.data.columns().list(&coarse);
    (!coarse.is_empty()).then(|| format!("--round would keep the fills to the levels or whole numbers of {names}."))
}

/// Names `--fill-text`, if some category has gaps. It is for when that was not given.
pub fn text_filling(data: &Dataset) -> Option<String> {
    let names = categories_with_gaps(data);
    (!names.is_empty()).then(|| format!("--fill-text would also fill the gaps in {}.", listed(&names)))
}

/// The same for a model that is only saved.
pub fn text_fitting(data: &Dataset) -> Option<String> {
    let names = categories_with_gaps(data);
    (!names.is_empty()).then(|| format!("--fill-text makes sure that the model can fill gaps in {}.", listed(&names)))
}

/// A warning, if a caller who expects every gap to be filled has some in text, and no text is filled.
pub fn text_left_unfilled(data: &Dataset) -> Option<String> {
    let names = categories_with_gaps(data);
    let by_settings = "text columns whose gaps stay, since only the solver mixture fills text";
    if names.is_empty() { unfillable(data, SELDOM_REPEAT) } else { Some(format!("{by_settings}: {}", listed(&names))) }
}

/// Whether some category has gaps.
pub fn lacks_labels(data: &Dataset) -> bool {
    !categories_with_gaps(data).is_empty()
}

fn categories_with_gaps(data: &Dataset) -> Vec<&str> {
    let Some(table) = data.table() else { return Vec::new() };
    let categories = table.categories.iter().zip(&table.category_columns);
    categories.filter(|(_, column)| column.gaps > 0).map(|(category, _)| category.name()).collect()
}

/// A warning, if text was to be filled and the data has no category.
pub fn no_categories(data: &Dataset) -> Option<String> {
    let cause = "--fill-text has nothing to fill: no column that is read holds text whose labels repeat";
    data.categories().is_empty().then(|| cause.to_owned())
}

/// The warnings for a table whose text is filled as it is fitted, and written to these outputs.
pub fn on_text_of_fitted_rows<'a>(data: &Dataset, outputs: impl IntoIterator<Item = &'a Output>) -> Vec<String> {
    let mut warnings = Vec::from_iter(no_categories(data));
    warnings.extend(unfillable(data, SELDOM_REPEAT));
    warnings.extend(on_writing_text(data, outputs));
    warnings
}

/// The same for new rows.
pub fn on_text_of_new_rows<'a>(
    rows: &NewRows,
    model: &Model,
    outputs: impl IntoIterator<Item = &'a Output>,
) -> Vec<String> {
    let mut warnings = Vec::new();
    let known: Vec<&str> = model.summary().categories.iter().map(|category| &*category.name).collect();
    if known.is_empty() {
        warnings.push("the model knows no text columns, so no text is filled; fit it with --fill-text".to_owned());
    } else if rows.data().categories().is_empty() {
        let known = listed(&known);
        warnings
            .push(format!("--fill-text has nothing to fill: the rows have none of the model's text columns, {known}"));
    }
    warnings.extend(unfillable(rows.data(), "the model does not know them"));
    warnings.extend(on_writing_text(rows.data(), outputs));
    warnings
}

fn unfillable(data: &Dataset, reason: &str) -> Option<String> {
    let names = &data.table()?.unfillable;
    (!names.is_empty()).then(|| format!("text columns whose gaps stay, since {reason}: {}", listed(names)))
}

/// Warns of outputs that cannot show the labels, and of cells that are filled or kept on a guess.
fn on_writing_text<'a>(data: &Dataset, outputs: impl IntoIterator<Item = &'a Output>) -> Vec<String> {
    let Some(table) = data.table().filter(|table| !table.categories.is_empty()) else { return Vec::new() };
    let mut warnings = Vec::new();
    for output in outputs.into_iter().filter(|output| !data.keeps_text_in(output)) {
        let name = output.name();
        warnings.push(format!("{name} holds only the columns of numbers; for the text too, write CSV or a workbook"));
    }
    for (category, column) in table.categories.iter().zip(&table.category_columns) {
        let (name, formulas) = (quoted(category.name()), column.formulas);
        if formulas > 0 {
            warnings.push(format!(
                "gaps in {name} that are formulas' results, which are not filled in a workbook: {formulas}; clear them, or write CSV"
            ));
        }
    }
    warnings.extend(on_doubtful_words(table));
    warnings
}

/// A warning for each word that was taken for a gap, and for each that was taken for a label, with its columns.
fn on_doubtful_words(table: &Table) -> Vec<String> {
    let mut sightings: BTreeMap<(&str, bool), (usize, Vec<String>)> = BTreeMap::new();
    for column in &table.category_columns {
        for word in &column.doubtful_words {
            let (cells, names) = sightings.entry((&word.text, word.is_label)).or_default();
            *cells += word.cells;
            names.push(table.option_name_of(column));
        }
    }
    let mut warnings = Vec::new();
    for ((text, is_label), (cells, names)) in sightings {
        let found = format!("cells of {} with {}", listed(&names), quoted(text));
        warnings.push(if is_label {
            let marker = argument(&format!("{}={text}", names[0]));
            format!("{found}, which is taken for a label and kept: {cells}; if it marks a gap, give --missing-in {marker}")
        } else {
            let marker = argument(text);
            format!(
                "{found}, which is taken for a gap and filled: {cells}; --missing {marker} confirms that, and --ignore keeps a column as it is"
            )
        });
    }
    warnings
}

/// A warning for each of the model's categories with two labels that look like spellings of one.
pub fn twin_labels(model: &Model) -> Vec<String> {
    let mut warnings = Vec::new();
    for category in &model.summary().categories {
        let mut spellings = BTreeMap::new();
        for label in &category.labels {
            let plain = label.trim_end_matches('.').nfkc().collect::<String>().to_lowercase();
            if let Some(twin) = spellings.insert(plain, label) {
                let (name, first, second) = (quoted(&category.name), quoted(twin), quoted(label));
                warnings.push(format!(
                    "{first} and {second} in {name} count as two labels; if they are one, spell them alike"
                ));
                break;
            }
        }
    }
    warnings
}

/// A warning for each category of new rows that has labels which the model has not seen.
pub fn unseen_labels(rows: &NewRows, model: &Model) -> Vec<String> {
    let mut warnings = Vec::new();
    for (category, place) in rows.data().categories().iter().zip(rows.categories()) {
        let Some(known) = place.and_then(|place| model.summary().categories.get(place)) else { continue };
        let unseen: Vec<&String> = category.labels().iter().filter(|label| !known.labels.contains(label)).collect();
        if !unseen.is_empty() {
            let (name, unseen) = (quoted(category.name()), listed(&unseen));
            warnings.push(format!("labels of {name} that the model has not seen, and so makes no use of: {unseen}"));
        }
    }
    warnings
}

/// A warning, if new rows are to be rounded and the model cannot say to what.
pub fn unknown_grains(labelled: &LabelledModel) -> Option<String> {
    labelled.origin.grains.is_empty().then(|| {
        "the model does not hold its columns' levels or decimals, so --round goes by the new rows' own values"
            .to_owned()
    })
}

/// A warning, if a new row has a number that looks like a code for a gap, far from what the model saw in its column.
/// A few rows cannot show that by themselves.
pub fn code_among_new_rows(rows: &NewRows, model: &Model) -> Option<String> {
    let data = rows.data();
    if data.warnings().iter().any(|warning| warning.contains("--missing-in")) {
        return None;
    }
    let typical = model.new_row([]).ok()?;
    let deviations = model.deviations();
    let usual_range = |&column: &Option<usize>| {
        let column = column.filter(|&column| model.knows_column(column))?;
        let reach = FAR_DEVIATIONS * typical.deviation(&deviations, column).ok()?;
        Some(typical.predict(column) - reach..=typical.predict(column) + reach)
    };
    let ranges: Vec<_> = rows.columns().iter().map(usual_range).collect();
    let (_, column, code) = data.entries().find(|&(_, column, value)| {
        ranges[column].as_ref().is_some_and(|range| !range.contains(&value))
            && (value == 0.0 || is_spelled_as_code(value))
    })?;
    let name = quoted(&data.columns().get(column));
    Some(format!(
        "{code} lies far from the model's values in the column {name}, and was taken for one; if it marks a gap, give --missing-in or --missing {code}"
    ))
}
