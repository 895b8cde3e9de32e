//! One piece of work for a user: what they are told as it goes on, and where its time goes.

use super::sentences;
use crate::dataset::Dataset;
use crate::error::{Error, Result};
use crate::source::Source;
use mc_model::{Event, Observed, Stage};
use serde::Serialize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Instant;

/// What a front end does with the words.
pub trait Audience {
    /// A sentence on what was done.
    fn say(&self, sentence: &str);

    /// Something that the user should look at.
    fn warn(&self, warning: &str);

    /// What is under way, if anything is. `Break` ends a fit.
    fn show(&self, doing: Option<&str>) -> ControlFlow<()>;

    /// A fit of this many entries is about to begin.
    fn prepare_for(&self, _entries: usize) {}
}

/// Why some work ended early.
#[derive(Debug)]
pub enum Failure {
    /// The data could not be read, or a result not written.
    Data(Error),
    /// The model refused the data or a setting.
    Model(mc_model::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Data(error)
    }
}

impl From<mc_model::Error> for Failure {
    fn from(error: mc_model::Error) -> Self {
        Self::Model(error)
    }
}

/// Data that a user has named.
#[derive(Debug)]
pub enum Given {
    /// It is opened only when its turn comes, since a named pipe waits for its writer.
    Path(PathBuf),
    /// It is open.
    Source(Source),
}

impl Given {
    /// Opens it, if it is not open.
    pub fn open(self) -> Result<Source> {
        match self {
            Self::Path(path) => Source::open(path),
            Self::Source(source) => Ok(source),
        }
    }
}

/// Where the time went.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct Seconds {
    /// Reading the data.
    pub read: f64,
    /// Sorting and fitting it.
    pub fit: f64,
    /// Writing the results.
    pub write: f64,
}

/// Work that is under way.
pub struct Work<'a> {
    pub(super) audience: &'a dyn Audience,
    /// Its time so far.
    pub seconds: Seconds,
    /// All that the user has been warned of.
    pub warnings: Vec<String>,
}

impl<'a> Work<'a> {
    /// Work that has yet to begin.
    pub fn new(audience: &'a dyn Audience) -> Self {
        Self { audience, seconds: Seconds::default(), warnings: Vec::new() }
    }

    /// Says each of these.
    pub fn say(&self, sentences: impl IntoIterator<Item = impl AsRef<str>>) {
        sentences.into_iter().for_each(|sentence| self.audience.say(sentence.as_ref()));
    }

    /// Warns of each of these, and keeps them for the report.
    pub fn warn(&mut self, warnings: impl IntoIterator<Item = impl AsRef<str>>) {
        for warning in warnings {
            self.audience.warn(warning.as_ref());
            self.warnings.push(warning.as_ref().to_owned());
        }
    }

    /// Shows what is being done, and says whether the user still wants it.
    pub fn goes_on(&self, doing: &str) -> bool {
        self.audience.show(Some(doing)).is_continue()
    }

    /// Does `read`, in the time for reading.
    pub fn reading<T>(&mut self, read: impl FnOnce() -> T) -> T {
        timed(&mut self.seconds.read, || showing(self.audience, "Reading", read))
    }

    /// Does `fit`, in the time for fitting. That gets a callback for its steps.
    pub fn fitting<T>(&mut self, doing: &str, fit: impl FnOnce(&dyn Fn(&Event) -> ControlFlow<()>) -> T) -> T {
        let audience = self.audience;
        let show = |event: &Event| {
            let doing = if event.stage == Stage::Tuning { "Trying settings on held-out values" } else { "Fitting" };
            audience.show(Some(&format!("{doing}: step {}, rank {}", event.steps, event.rank)))
        };
        timed(&mut self.seconds.fit, || showing(audience, doing, || fit(&show)))
    }

    /// Does `write`, in the time for writing, and shows it if it is `doing` something long.
    pub fn writing<T>(&mut self, doing: Option<&str>, write: impl FnOnce() -> T) -> T {
        timed(&mut self.seconds.write, || match doing {
            Some(doing) => showing(self.audience, doing, write),
            None => write(),
        })
    }

    /// Reads the data, and warns of a doubtful reading at once, since the fit may be long or may fail.
    pub fn read(&mut self, read: impl FnOnce() -> Result<Dataset>) -> Result<Dataset> {
        let data = self.reading(read)?;
        self.say([sentences::reading(&data)]);
        self.warn(data.warnings());
        Ok(data)
    }

    /// Sorts the entries for a fit, which is part of that fit's time.
    pub fn sort(&mut self, data: &mut Dataset) -> Result<Observed> {
        self.audience.prepare_for(data.entry_count());
        self.fitting("Sorting", |_| data.sort())
    }
}

fn showing<T>(audience: &dyn Audience, doing: &str, work: impl FnOnce() -> T) -> T {
    _ = audience.show(Some(doing));
    let result = work();
    _ = audience.show(None);
    result
}

/// Does `work`, and adds the time that it took to `total`.
fn timed<T>(total: &mut f64, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    *total += started.elapsed().as_secs_f64();
    result
}
