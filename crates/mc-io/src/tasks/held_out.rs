//! A fit's errors on held-out cells, column by column, under the columns' names.

use crate::labels::Labels;
use mc_model::Summary;
use serde::Serialize;

/// The errors of each column and each category. Both lists are empty unless the data was a table.
#[derive(Debug, Clone, Default, Serialize)]
pub struct HeldOut {
    column_errors: Vec<OfColumn>,
    category_errors: Vec<OfCategory>,
}

/// The errors are in the column's own units. There are none if none of its values were held out.
#[derive(Debug, Clone, Serialize)]
struct OfColumn {
    name: String,
    held_out: usize,
    rmse: Option<f64>,
    column_mean_rmse: Option<f64>,
}

#[derive(Debug, Clone, Serialize)]
struct OfCategory {
    name: String,
    /// How many distinct labels it has.
    labels: usize,
    held_out: usize,
    share_wrong: Option<f64>,
    commonest_share_wrong: Option<f64>,
}

/// The error of one column's fills, beside that of a plain guess: its mean, or its commonest label.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Comparison<'a> {
    pub(crate) name: &'a str,
    pub(crate) fill: f64,
    pub(crate) plain: f64,
}

impl HeldOut {
    /// Those of a fit to a matrix with these columns.
    pub fn of(summary: &Summary, columns: &Labels) -> Self {
        let mut column_errors = Vec::new();
        if !summary.column_errors.is_empty() {
            let unmeasured = |name: String| OfColumn { name, held_out: 0, rmse: None, column_mean_rmse: None };
            column_errors.extend(columns.iter().map(|name| unmeasured(name.into_owned())));
        }
        for error in &summary.column_errors {
            if let Some(column) = column_errors.get_mut(error.column) {
                column.held_out = error.entries;
                column.rmse = Some(error.rmse);
                column.column_mean_rmse = Some(error.column_mean_rmse);
            }
        }
        let mut category_errors = Vec::new();
        for category in &summary.categories {
            let share = |wrong: usize| (category.held_out > 0).then(|| wrong as f64 / category.held_out as f64);
            category_errors.push(OfCategory {
                name: category.name.clone(),
                labels: category.labels.len(),
                held_out: category.held_out,
                share_wrong: share(category.wrong),
                commonest_share_wrong: share(category.commonest_wrong),
            });
        }
        Self { column_errors, category_errors }
    }

    /// The columns of numbers that had values held out.
    pub(crate) fn numbers(&self) -> Vec<Comparison<'_>> {
        self.column_errors.iter().filter_map(|it| Comparison::of(&it.name, it.rmse, it.column_mean_rmse)).collect()
    }

    /// The categories that had labels held out.
    pub(crate) fn categories(&self) -> Vec<Comparison<'_>> {
        let all = self.category_errors.iter();
        all.filter_map(|it| Comparison::of(&it.name, it.share_wrong, it.commonest_share_wrong)).collect()
    }
}

impl<'a> Comparison<'a> {
    fn of(name: &'a str, fill: Option<f64>, plain: Option<f64>) -> Option<Self> {
        Some(Self { name, fill: fill?, plain: plain? })
    }

    /// The fills' error as a multiple of the plain guess's. Where both are 0, the fills are as good as can be.
    pub(crate) fn ratio(&self) -> f64 {
        if self.fill == 0.0 { 0.0 } else { self.fill / self.plain }
    }
}

/// All of them as they stand if they are at most `most`. Otherwise the worst and the best, half of `most` each, from
/// the highest ratio to the lowest.
pub(crate) fn worst_and_best<'a>(all: &[Comparison<'a>], most: usize) -> Vec<Comparison<'a>> {
    let mut shown = all.to_vec();
    if shown.len() > most {
        shown.sort_by(|a, b| b.ratio().total_cmp(&a.ratio()));
        shown.drain(most / 2..all.len() - most / 2);
    }
    shown
}
