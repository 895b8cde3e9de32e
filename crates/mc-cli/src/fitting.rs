//! The middle of every command that fits: from a data set to a model, told in plain words.

use crate::console::Console;
use crate::failure::Result;
use crate::options::features_may_mend;
use crate::report::{Seconds, timed};
use mc_io::Dataset;
use mc_io::internal::held_out::HeldOut;
use mc_io::internal::{advice, error_table, sentences};
use mc_model::{Model, Observed, Settings};

/// A model, its errors by the columns' names, and what the user was warned of.
pub(crate) struct Fitted {
    pub(crate) model: Model,
    pub(crate) held_out: HeldOut,
    pub(crate) warnings: Vec<String>,
}

/// Reads the data, and warns of a doubtful reading at once, since the fit may be long or may fail.
pub(crate) fn read(
    console: &Console,
    seconds: &mut Seconds,
    read: impl FnOnce() -> mc_io::Result<Dataset>,
) -> Result<Dataset> {
    let data = read_and_say(console, seconds, read)?;
    console.warn_of_each(data.warnings());
    Ok(data)
}

/// Reads a test file. Its warnings begin with its name, which tells them from the data's.
pub(crate) fn read_test(
    console: &Console,
    seconds: &mut Seconds,
    read: impl FnOnce() -> mc_io::Result<Dataset>,
) -> Result<(Dataset, Vec<String>)> {
    let test = read_and_say(console, seconds, read)?;
    let warnings: Vec<String> = test.warnings().iter().map(|warning| format!("{}: {warning}", test.name())).collect();
    console.warn_of_each(&warnings);
    Ok((test, warnings))
}

fn read_and_say(
    console: &Console,
    seconds: &mut Seconds,
    read: impl FnOnce() -> mc_io::Result<Dataset>,
) -> Result<Dataset> {
    let data = timed(&mut seconds.read, || console.while_busy("Reading", read))?;
    console.say(sentences::reading(&data));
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
        Ok(Model::fit_table_watched(&observed, data.categories(), settings, |event| busy.show(event))?)
    })?;
    console.say_each(sentences::fit(model.summary(), seconds.fit));
    let held_out = HeldOut::of(model.summary(), data.columns());
    console.say_each(error_table::lines(&held_out));
    console.say_each(error_table::lopsided_columns(model.summary(), &data.observed()?, data.columns()));
    if model.summary().categories.is_empty() {
        console.say_each(sentences::unused_categories(data));
    }
    let mut of_fit = model.summary().warnings.clone();
    of_fit.retain(|warning| !(settings.expects_features() && features_may_mend(warning)));
    let mut warnings = sentences::warnings(data, &of_fit);
    warnings.extend(advice::twin_labels(&model));
    let not_yet_shown = warnings.iter().filter(|warning| !data.warnings().contains(warning));
    console.warn_of_each(not_yet_shown);
    Ok(Fitted { model, held_out, warnings })
}
