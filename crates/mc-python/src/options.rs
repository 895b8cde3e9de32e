//! The keyword arguments that many functions share, under the names of the command's options.

use crate::call::exception;
use mc_io::{ReadOptions, Separator};
use mc_model::{Limits, Scaling, Settings};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::de::DeserializeOwned;
use std::time::Duration;

/// Those of one call. One that is `None` was not given.
pub(crate) struct Options<'py>(Bound<'py, PyDict>);

impl<'py> Options<'py> {
    pub(crate) fn of(call: &Bound<'py, PyAny>) -> PyResult<Self> {
        Ok(Self(call.getattr("options")?.cast_into()?))
    }

    pub(crate) fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)?.filter(|value| !value.is_none()) else { return Ok(None) };
        value.extract::<T>().map(Some).map_err(|error| {
            let (py, error): (_, PyErr) = (self.0.py(), error.into());
            let message = format!("{name} cannot be {value:?}: {}", error.value(py));
            if error.is_instance_of::<PyTypeError>(py) {
                PyTypeError::new_err(message)
            } else {
                PyValueError::new_err(message)
            }
        })
    }

    pub(crate) fn is_set(&self, name: &str) -> PyResult<bool> {
        Ok(self.get(name)?.unwrap_or(false))
    }

    /// `target`, changed by `set` if the option was given.
    pub(crate) fn apply<S, T: FromPyObjectOwned<'py>>(
        &self,
        name: &str,
        target: S,
        set: impl FnOnce(S, T) -> S,
    ) -> PyResult<S> {
        Ok(match self.get(name)? {
            Some(value) => set(target, value),
            None => target,
        })
    }

    /// One of the values that are known by their names.
    pub(crate) fn parsed<T: std::str::FromStr<Err = mc_model::Error>>(&self, name: &str) -> PyResult<Option<T>> {
        self.get::<String>(name)?.map(|text| text.parse().map_err(exception)).transpose()
    }

    /// The same, for a type that has its names from serde.
    fn named<T: DeserializeOwned>(&self, name: &str) -> PyResult<Option<T>> {
        let parse = |text: String| serde_json::from_value(text.into());
        self.get(name)?.map(parse).transpose().map_err(|error| PyValueError::new_err(format!("{name}: {error}")))
    }

    pub(crate) fn settings(&self) -> PyResult<Settings> {
        let mut settings = Settings::new().with_limits(self.limits()?);
        if let Some(solver) = self.parsed("solver")? {
            settings = settings.with_solver(solver);
        }
        if let Some(penalty) = self.parsed("penalty")? {
            settings = settings.with_penalty(penalty);
        }
        if self.is_set("raw")? {
            settings = settings.with_scaling(Scaling::Raw);
        }
        if self.is_set("row_by_row")? {
            settings = settings.row_by_row();
        }
        settings = self.apply("lambda_", settings, Settings::with_lambda)?;
        settings = self.apply("theta", settings, Settings::with_theta)?;
        settings = self.apply("rank", settings, Settings::with_rank)?;
        settings = self.apply("seed", settings, Settings::with_seed)?;
        settings = self.apply("min", settings, Settings::with_min)?;
        settings = self.apply("max", settings, Settings::with_max)?;
        settings = self.apply("unordered", settings, Settings::with_unordered)?;
        settings = self.apply("fill_text", settings, Settings::with_fill_text)?;
        settings.check().map_err(exception)?;
        Ok(settings)
    }

    fn limits(&self) -> PyResult<Limits> {
        let mut limits = self.apply("max_rank", Limits::new(), Limits::with_max_rank)?;
        limits = self.apply("tol", limits, Limits::with_tolerance)?;
        limits = self.apply("max_iter", limits, Limits::with_max_iterations)?;
        let Some(seconds) = self.get("time_limit")? else { return Ok(limits) };
        let refusal = |_| PyValueError::new_err(format!("time_limit is {seconds}, but must be 0 or more seconds"));
        Ok(limits.with_time_limit(Duration::try_from_secs_f64(seconds).map_err(refusal)?))
    }

    /// Whether text is filled if it has gaps, which it is unless the caller has said either way.
    pub(crate) fn fills_any_text(&self) -> PyResult<bool> {
        Ok(self.get::<bool>("fill_text")?.is_none())
    }

    pub(crate) fn reading(&self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::new();
        if let Some(layout) = self.named("layout")? {
            options = options.with_layout(layout);
        }
        if let Some(duplicates) = self.named("duplicates")? {
            options = options.with_duplicates(duplicates);
        }
        if let Some(decimal) = self.named("decimal")? {
            options = options.with_decimal(decimal);
        }
        if let Some(text) = self.get::<String>("separator")? {
            let refusal = || PyValueError::new_err("separator must be comma, semicolon, tab, bar, space or ::");
            options = options.with_separator(Separator::parse(&text).ok_or_else(refusal)?);
        }
        options = self.apply("header", options, ReadOptions::with_header)?;
        options = self.apply("header_rows", options, ReadOptions::with_header_rows)?;
        options = self.apply("skip_lines", options, ReadOptions::with_skipped_lines)?;
        options = self.apply::<_, String>("encoding", options, ReadOptions::with_encoding)?;
        options = self.apply::<_, String>("sheet", options, ReadOptions::with_sheet)?;
        options = self.apply::<_, Vec<String>>("fields", options, ReadOptions::with_fields)?;
        for token in self.get::<Vec<String>>("missing")?.unwrap_or_default() {
            options = options.with_missing(token);
        }
        for (column, token) in self.get::<Vec<(String, String)>>("missing_in")?.unwrap_or_default() {
            options = options.with_missing_in(column, token);
        }
        for column in self.get::<Vec<String>>("ignore")?.unwrap_or_default() {
            options = options.with_ignored(column);
        }
        Ok(options)
    }
}
