//! The picture of a fit: a table's gaps, the error on held-out values, the convergence and the spectrum.

use super::held_out::{Comparison, HeldOut, worst_and_best};
use super::sentences::{percentage, rounded};
use crate::chart::{Bar, Chart, GapMap, Panel, bars, figure};
use crate::dataset::Dataset;
use mc_model::{ListQuality, Record, SolverKind, Summary, Trial};

const HELD_OUT: &str = "Error on held-out values";
/// The most bars for columns of numbers, and for categories.
const MOST_NUMBERS: usize = 30;
const MOST_CATEGORIES: usize = 10;
/// Fewer trials than this make a few dots, and no curve.
const FEWEST_TRIALS: usize = 5;

/// The SVG for a solver's run, and for the trials that led to it, if there were any.
pub fn of_run(title: &str, history: &[Record], singular_values: &[f64], trials: &[Trial]) -> String {
    let mut panels = vec![convergence(history), spectrum(singular_values)];
    if !trials.is_empty() {
        panels.push(search(HELD_OUT, trials));
    }
    figure(title, &panels)
}

/// The SVG for a fit to `data`. If that is dense enough for each column to have an error, it shows the columns.
pub fn of_fit(data: &Dataset, summary: &Summary) -> String {
    let Summary { history, singular_values, trials, .. } = summary;
    if let Some(lists) = &summary.lists {
        let mut panels = Vec::from_iter(lists.held_out.as_ref().map(misses));
        panels.push(convergence(history));
        return figure(data.name(), &panels);
    }
    if summary.column_errors.is_empty() && data.table().is_none() {
        return of_run(data.name(), history, singular_values, trials);
    }
    let mut panels = vec![gaps(data)];
    if !summary.column_errors.is_empty() {
        panels.push(column_errors(&HeldOut::of(summary, data.columns())));
    } else if !trials.is_empty() {
        panels.push(search(HELD_OUT, trials));
    }
    // A mixture's steps are those of many members in turn, and its spectrum is only the filled table's.
    if summary.solver != SolverKind::Mixture {
        panels.extend([convergence(history), spectrum(singular_values)]);
    }
    if !summary.column_errors.is_empty() && trials.len() >= FEWEST_TRIALS {
        panels.push(search("Candidates", trials));
    }
    figure(data.name(), &panels)
}

/// The columns of numbers, and then the categories.
fn gaps(data: &Dataset) -> Panel {
    let (rows, numbers) = data.shape();
    let categories = data.categories();
    let mut map = GapMap::new((rows, numbers + categories.len()));
    data.entries().for_each(|(row, column, _)| map.note_known(row, column));
    for (index, category) in categories.iter().enumerate() {
        for row in (0..rows).filter(|&row| category.get(row).is_some()) {
            map.note_known(row, numbers + index);
        }
    }
    map.panel("Where the gaps are", |column| match column.checked_sub(numbers) {
        Some(index) => categories[index].name().to_owned(),
        None => data.columns().get(column).into_owned(),
    })
}

fn column_errors(held_out: &HeldOut) -> Panel {
    let bar = |errors: Comparison<'_>, spell: fn(f64) -> String| Bar {
        name: errors.name.to_owned(),
        ratio: errors.ratio(),
        remark: format!("{} / {}", spell(errors.fill), spell(errors.plain)),
    };
    let (numbers, categories) = (held_out.numbers(), held_out.categories());
    let mut shown = Vec::new();
    shown.extend(worst_and_best(&numbers, MOST_NUMBERS).into_iter().map(|it| bar(it, rounded)));
    shown.extend(worst_and_best(&categories, MOST_CATEGORIES).into_iter().map(|it| bar(it, percentage)));

    let mut notes = Vec::new();
    let all = numbers.len() + categories.len();
    if shown.len() < all {
        notes.push(format!("These are the worst and the best of {all} columns."));
    }
    let legend = if categories.is_empty() {
        ["RMSE of the fills", "RMSE of the column mean"]
    } else {
        ["the fills: RMSE, or share wrong", "the column mean, or commonest label"]
    };
    bars(HELD_OUT, &shown, legend, &notes)
}

/// The bars show errors, of which less is better, so each is what a measure lacks of being perfect.
fn misses(quality: &ListQuality) -> Panel {
    let bar = |name: &str, ours: f64, popular: f64| {
        let errors = Comparison { name, fill: 1.0 - ours, plain: 1.0 - popular };
        let remark = format!("{} / {}", percentage(errors.fill), percentage(errors.plain));
        Bar { name: name.to_owned(), ratio: errors.ratio(), remark }
    };
    let shown = [
        bar("1 - recall at 20", quality.recall, quality.popular_recall),
        bar("1 - NDCG at 10", quality.ndcg, quality.popular_ndcg),
    ];
    bars("Held-out entries that the lists miss", &shown, ["the lists", "the most popular"], &[])
}

fn convergence(history: &[Record]) -> Panel {
    let mut chart = Chart::new("Convergence", "step", "residual, as a share of the data").log_y();
    chart.add("", history.iter().map(|record| (record.iteration as f64, record.relative_residual)));
    chart.panel()
}

fn spectrum(singular_values: &[f64]) -> Panel {
    let mut chart = Chart::new("Spectrum", "index", "singular value").log_y();
    chart.add("", singular_values.iter().zip(1..).map(|(&value, index)| (f64::from(index), value)));
    chart.panel()
}

/// A line for each solver, over the candidates in the order in which they were tried.
fn search(title: &str, trials: &[Trial]) -> Panel {
    let mut chart = Chart::new(title, "candidate, in the order tried", "held-out RMSE").log_y();
    let numbered: Vec<(&Trial, u32)> = trials.iter().zip(1..).collect();
    for run in numbered.chunk_by(|a, b| a.0.solver == b.0.solver) {
        chart.add(run[0].0.solver.name(), run.iter().map(|(trial, number)| (f64::from(*number), trial.rmse)));
    }
    chart.panel()
}
