//! What was read and fitted, in plain words.

use super::answers::Score;
use super::ranking;
use crate::dataset::Dataset;
use crate::error::listed;
use crate::grid::people_are_columns;
use crate::labels::Labels;
use crate::saved::LabelledModel;
use mc_model::{Observed, Parts, Scaling, SolverKind, Status, Summary, Warning};

/// A fit whose held-out error is over this share of the column means' has learned next to nothing.
const NO_BETTER_THAN_MEANS: f64 = 0.98;
/// Numbers of these sizes are shown without an exponent.
const ORDINARY_SIZES: std::ops::Range<f64> = 1e-3..1e6;

/// Four significant digits, for people.
pub fn rounded(number: f64) -> String {
    if number == 0.0 {
        return "0".to_owned();
    }
    if !ORDINARY_SIZES.contains(&number.abs()) {
        return format!("{number:.3e}");
    }
    let exponent = number.abs().log10().floor() as i32;
    let decimals = (3 - exponent).max(0) as usize;
    format!("{number:.decimals$}")
}

/// A share, in percent with one decimal.
pub(super) fn percentage(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// How a file was read.
pub fn reading(data: &Dataset) -> String {
    format!("Read {} as {}.", data.name(), data.description())
}

/// Says so, if the data has categories. It is for after a fit that made no use of them.
pub fn unused_categories(data: &Dataset) -> Option<String> {
    let sentence = "The categories played no part in this fit: only the solver mixture uses them.";
    (!data.categories().is_empty()).then(|| sentence.to_owned())
}

/// A warning, if a model's lists would be of people and not for them.
pub fn lists_people(labelled: &LabelledModel) -> Option<String> {
    let [rows, columns] = labelled.headings.as_ref()?;
    people_are_columns(rows, columns).then(|| {
        format!("these are lists of {columns:?} for each {rows:?}; for the other way round, fit again with --fields")
    })
}

/// What was fitted, why, and how well.
pub fn fit(summary: &Summary, seconds: f64) -> Vec<String> {
    let mut lines = vec![format!("Fitted {} in {seconds:.2} s.", model(summary))];
    lines.extend(summary.reason.clone());
    lines.extend(accuracy(summary));
    lines
}

/// The solver and what it was told, as a phrase.
pub fn model(summary: &Summary) -> String {
    let parameters = summary.parameters;
    let mut details = Vec::new();
    details.extend(parameters.penalty.map(|penalty| format!("penalty {penalty}")));
    details.extend(parameters.lambda.map(|lambda| format!("lambda {}", rounded(lambda))));
    details.extend(parameters.theta.map(|theta| format!("theta {}", rounded(theta))));
    details.push(format!("{} steps", summary.iterations));
    if summary.lists.is_some() {
        let rank = summary.rank.map(|rank| format!("rank {rank}, ")).unwrap_or_default();
        return format!("a ranker for lists ({rank}{})", details.join(", "));
    }
    let what = match summary.rank {
        Some(rank) => format!("a model of rank {rank}"),
        None if summary.solver == SolverKind::Mixture => "a blend of models".to_owned(),
        None => "a model".to_owned(),
    };
    format!("{what} with {} ({})", summary.solver, details.join(", "))
}

/// How wrong the fills are likely to be, or how good the lists.
pub fn accuracy(summary: &Summary) -> Vec<String> {
    if let Some(lists) = &summary.lists {
        return ranking::account(lists);
    }
    let Some(validation) = summary.validation else {
        if summary.solver == SolverKind::Mixture {
            // It holds the table, so its error on the fitted values is always 0.
            return vec!["Nothing was held out.".to_owned()];
        }
        let error = rounded(summary.train_rmse);
        return vec![format!("Nothing was held out. The error on the fitted values is {error}.")];
    };
    let unit = if summary.scaling == Scaling::Columns { " of a column's standard deviation" } else { "" };
    let ours = rounded(validation.rmse);
    let plain = rounded(validation.column_mean_rmse);
    let mut lines = vec![format!(
        "On held-out values a fill is typically off by {ours}{unit} (RMSE); the column mean is off by {plain}."
    )];
    if validation.column_mean_rmse > 0.0 && validation.rmse > NO_BETTER_THAN_MEANS * validation.column_mean_rmse {
        lines.push("There was little to learn: the fills are about as good as the column means.".to_owned());
    }
    lines
}

/// The warnings of the reading, and then these, with the columns' names in them.
pub fn warnings(data: &Dataset, of_fit: &[Warning]) -> Vec<String> {
    let mut warnings = data.warnings().to_vec();
    warnings.extend(of_fit.iter().map(|warning| explain(warning, data.columns())));
    warnings
}

/// A warning, with the names of its columns or the option that helps.
pub fn explain(warning: &Warning, columns: &Labels) -> String {
    match warning {
        Warning::EmptyColumns(empty) => {
            format!("columns with no values, whose cells stay empty: {}", columns.list(empty))
        }
        Warning::WildValues(wild) => format!(
            "columns with a value far from all their others, which is kept but informs no fill: {}",
            columns.list(wild)
        ),
        Warning::Unfinished(Status::IterationLimit) => format!("{warning}; --max-iter raises the limit"),
        warning => warning.to_string(),
    }
}

/// A model's error on test entries.
pub fn score(score: Score) -> String {
    format!("Test RMSE: {} on {} entries.", rounded(score.rmse), score.entries)
}

/// A warning, if there are such pairs.
pub fn unseen_pairs(labelled: &LabelledModel, pairs: usize) -> Option<String> {
    let outcome = if labelled.model().is_for_lists() {
        "an unseen row's scores go by popularity, and an unseen column's mean nothing"
    } else {
        "they get the mean plus whichever bias is known"
    };
    (pairs > 0).then(|| format!("pairs with an id that the model has not seen: {pairs}; {outcome}"))
}

/// A warning for each of these rows that the model has not seen.
pub fn unseen_rows(labelled: &LabelledModel, row_ids: &[String]) -> Vec<String> {
    let unseen = row_ids.iter().filter(|id| labelled.rows().find(id).is_none());
    unseen.map(|id| format!("the model has not seen the row {id:?}; it gets {}", labelled.fallback())).collect()
}

/// One warning for all of them, from a caller who may ask for many.
pub(super) fn unseen_people(labelled: &LabelledModel, unseen: &[String]) -> Option<String> {
    let (count, examples, fallback) = (unseen.len(), listed(unseen), labelled.fallback());
    (count > 0).then(|| format!("rows that the model has not seen, which get {fallback}: {count} ({examples})"))
}

/// A warning, if somebody new has entries in columns that the model has not seen.
pub(super) fn skipped_columns(unknown: &[&String]) -> Option<String> {
    let (count, examples) = (unknown.len(), listed(unknown));
    (count > 0).then(|| format!("columns that the model has not seen, which were skipped: {count} ({examples})"))
}

/// What robust PCA found.
pub fn separation(observed: &Observed, parts: &Parts, seconds: f64) -> String {
    let rank = parts.rank();
    let outliers = parts.sparse.len();
    let share = 100.0 * outliers as f64 / observed.len() as f64;
    format!("Found a pattern of rank {rank} and {outliers} outliers ({share:.1}% of the values) in {seconds:.2} s.")
}

/// A warning, unless the solver converged.
pub fn unfinished(status: Status) -> Option<String> {
    (!status.converged()).then(|| Warning::Unfinished(status).to_string())
}
