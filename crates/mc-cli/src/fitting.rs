//! The middle of every command that fits: from a data set to a model, told in plain words.

use crate::console::{Console, rounded};
use crate::failure::Result;
use crate::report::{Seconds, timed};
use mc_io::{Dataset, Labels};
use mc_model::{Model, Observed, Scaling, Settings, Summary, Warning};

/// A model, and what the user was warned of.
pub(crate) struct Fitted {
    pub(crate) model: Model,
    pub(crate) warnings: Vec<String>,
}

pub(crate) fn read(
    console: &Console,
    seconds: &mut Seconds,
    read: impl FnOnce() -> mc_io::Result<Dataset>,
) -> Result<Dataset> {
    let data = timed(&mut seconds.read, || console.while_busy("Reading", read))?;
    console.say(format_args!("Read {} as {}.", data.name(), data.description()));
    Ok(data)
}

pub(crate) fn sort(data: &mut Dataset) -> Result<Observed> {
    crate::pages::suit(data.entry_count());
    Ok(data.sort()?)
}

pub(crate) fn fit(console: &Console, seconds: &mut Seconds, data: &mut Dataset, settings: &Settings) -> Result<Fitted> {
    let model = timed(&mut seconds.fit, || -> Result<Model> {
        let busy = console.busy("Sorting");
        let observed = sort(data)?;
        Ok(Model::fit_watched(&observed, settings, |event| busy.show(event))?)
    })?;
    let summary = model.summary();
    console.say(format_args!("Fitted {} in {:.2} s.", describe(summary), seconds.fit));
    summary.reason.iter().cloned().chain(accuracy(summary)).for_each(|line| console.say(line));
    let of_fit = summary.warnings.iter().map(|warning| explain(warning, data.columns()));
    let warnings: Vec<String> = data.warnings().iter().cloned().chain(of_fit).collect();
    warnings.iter().for_each(|warning| console.warn(warning));
    Ok(Fitted { model, warnings })
}

/// The solver and what it was told.
pub(crate) fn describe(summary: &Summary) -> String {
    let parameters = summary.parameters;
    let details = [
        parameters.penalty.map(|penalty| format!("penalty {penalty}")),
        parameters.lambda.map(|lambda| format!("lambda {}", rounded(lambda))),
        parameters.theta.map(|theta| format!("theta {}", rounded(theta))),
        Some(format!("{} steps", summary.iterations)),
    ];
    let what = summary.rank.map_or("a model".to_owned(), |rank| format!("a model of rank {rank}"));
    format!("{what} with {} ({})", summary.solver, details.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

/// How wrong the fills are likely to be.
pub(crate) fn accuracy(summary: &Summary) -> Vec<String> {
    let Some(validation) = summary.validation else {
        return vec![format!(
            "Nothing was held out. The error on the fitted values is {}.",
            rounded(summary.train_rmse)
        )];
    };
    let unit = if summary.scaling == Scaling::Columns { " of a column's standard deviation" } else { "" };
    let (ours, plain) = (rounded(validation.rmse), rounded(validation.column_mean_rmse));
    let mut lines = vec![format!(
        "On held-out values a fill is typically off by {ours}{unit} (RMSE); the column mean is off by {plain}."
    )];
    if validation.column_mean_rmse > 0.0 && validation.rmse > 0.98 * validation.column_mean_rmse {
        lines.push("There was little to learn: the fills are about as good as the column means.".to_owned());
    }
    lines
}

pub(crate) fn explain(warning: &Warning, columns: &Labels) -> String {
    match warning {
        Warning::EmptyColumns(empty) => {
            format!("columns with no values, whose cells stay empty: {}", columns.list(empty))
        }
        Warning::Unfinished(mc_model::Status::IterationLimit) => format!("{warning}; --max-iter raises the limit"),
        warning => warning.to_string(),
    }
}
