//! What every experiment is told: how much to run, the seed, and where the data is.

use super::table::Cell;
use crate::Result;
use mc_solvers::Limits;
use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Display;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Why a row is left out of a run that is not full.
const ONLY_IN_FULL: &str = "left for --full";

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Size {
    Tiny,
    Quick,
    Full,
}

pub(super) struct Context {
    pub(super) size: Size,
    pub(super) seed: u64,
    pub(super) data: Option<PathBuf>,
    /// If there are any, only the rows whose names contain one of these run.
    only: Vec<String>,
    started: Instant,
    results: RefCell<HashMap<String, Rc<dyn Any>>>,
}

impl Context {
    pub(super) fn new(size: Size, seed: u64, data: Option<PathBuf>, only: Vec<String>) -> Self {
        Self { size, seed, data, only, started: Instant::now(), results: RefCell::default() }
    }

    pub(super) fn full(&self) -> bool {
        self.size == Size::Full
    }

    pub(super) fn tiny(&self) -> bool {
        self.size == Size::Tiny
    }

    pub(super) fn pick<T>(&self, tiny: T, quick: T, full: T) -> T {
        match self.size {
            Size::Tiny => tiny,
            Size::Quick => quick,
            Size::Full => full,
        }
    }

    /// Whether `--only` leaves this row of a table in.
    pub(super) fn keeps(&self, setting: &str, solver: &str) -> bool {
        let name = format!("{setting}: {solver}");
        self.only.is_empty() || self.only.iter().any(|part| name.contains(part))
    }

    /// What `measure` gives, if the row runs. One that is not quick waits for `--full`, unless `--only` asks for it.
    pub(super) fn cell(
        &self,
        setting: &str,
        solver: &str,
        is_quick: bool,
        measure: impl FnOnce() -> Result<Cell>,
    ) -> Result<Cell> {
        let is_due = is_quick || self.full() || !self.only.is_empty();
        if !is_due || !self.keeps(setting, solver) {
            return Ok(Cell::skipped(ONLY_IN_FULL));
        }
        self.note(format_args!("{setting}: {solver}"));
        measure()
    }

    /// A seed for each trial: `quick` of them by default, and the paper's number in full.
    pub(super) fn seeds(&self, quick: u64, paper: u64) -> Vec<u64> {
        (0..self.pick(1, quick, paper)).map(|trial| self.seed.wrapping_mul(1000).wrapping_add(trial)).collect()
    }

    /// Limits with the time that one run may take.
    pub(super) fn limits(&self) -> Limits {
        Limits::new().with_time_limit(Duration::from_secs(self.pick(20, 60, 3600)))
    }

    /// Limits with the paper's cap on steps too.
    pub(super) fn steps(&self, most: usize) -> Limits {
        self.limits().with_max_iterations(self.pick(most.min(40), most, most))
    }

    pub(super) fn note(&self, doing: impl Display) {
        eprintln!("  {:6.1} s  {doing}", self.started.elapsed().as_secs_f64());
    }

    /// The result of `make`, which is called once for each `key`. A table and its figures then share their runs.
    pub(super) fn remembered<T: 'static>(&self, key: String, make: impl FnOnce() -> Result<T>) -> Result<Rc<T>> {
        let known = self.results.borrow().get(&key).cloned();
        if let Some(known) = known.and_then(|known| known.downcast().ok()) {
            return Ok(known);
        }
        self.note(&key);
        let made = Rc::new(make()?);
        self.results.borrow_mut().insert(key, made.clone());
        Ok(made)
    }
}

/// How many trials a table's figures are from, for its caption.
pub(super) fn trials(seeds: &[u64]) -> String {
    if seeds.len() == 1 { "One trial.".to_owned() } else { format!("Means of {} trials.", seeds.len()) }
}
