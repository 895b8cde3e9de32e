//! The middle of every command that fits: from a data set to a model, told in plain words.

use crate::console::Console;
use crate::failure::Result;
use crate::report::{Seconds, timed};
use mc_io::Dataset;
use mc_io::internal::sentences;
use mc_model::{Model, Observed, Settings};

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
        Ok(Model::fit_watched(&observed, settings, |event| busy.show(event))?)
    })?;
    for line in sentences::fit(model.summary(), seconds.fit) {
        console.say(line);
    }
    let warnings = sentences::warnings(data, &model.summary().warnings);
    console.warn_of_each(&warnings);
    Ok(Fitted { model, warnings })
}
