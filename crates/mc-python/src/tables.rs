//! Tables that are given back: filled, drawn or separated.

use crate::call::{exception, run};
use crate::data::{Data, to_python};
use crate::options::Options;
use mc_io::Dataset;
use mc_io::internal::fills::{FillOptions, Filling, Grains, Part};
use mc_io::internal::separation::{SPARSE_PENALTIES, for_a_video};
use mc_io::internal::{Replaced, advice, fitting};
use mc_model::SparseSettings;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The filled table and, if asked, its deviations. With a number of `draws`, those alone.
#[pyfunction]
pub(crate) fn complete(
    call: &Bound<'_, PyAny>,
    table: &Data,
    deviations: bool,
    draws: Option<usize>,
) -> PyResult<Vec<Py<PyAny>>> {
    let options = Options::of(call)?;
    let (settings, reading, table) = (options.settings()?, options.reading()?, table.given());
    let (rounds, fills_any_text) = (options.is_set("round")?, options.fills_any_text()?);
    let tables = run(call, move |work| {
        let mut data = work.read(|| Dataset::read_table(table.open()?, &reading))?;
        let settings = if fills_any_text { fitting::filling_any_text(&data, settings) } else { settings };
        if fills_any_text && !settings.fills_text() {
            work.warn(advice::text_left_unfilled(&data));
        }
        let labelled = work.fit_to_fill(&mut data, &settings, &[])?;
        let (model, grains) = (labelled.model(), Grains::of_fitted_rows(&data, &labelled));
        let options = FillOptions { rounding: rounds.then_some(&grains), fills_text: settings.fills_text() };
        let Some(count) = draws else {
            return Ok(fills_and(deviations, &mut Filling::of_fitted_rows(&data, model, options))?);
        };
        let observed = data.observed()?;
        let draws = model.draws(&observed, data.categories(), settings.seed())?;
        let mut tables = Vec::new();
        while tables.len() < count && work.goes_on(&format!("Drawing table {} of {count}", tables.len() + 1)) {
            tables.push(Filling::of_draw(&data, model, draws.draw(tables.len())?, options).fills()?);
        }
        Ok(tables)
    })?;
    all_to_python(call.py(), tables)
}

/// The fills, and then the `deviations` if they are wanted.
pub(crate) fn fills_and(deviations: bool, filling: &mut Filling<'_>) -> mc_io::Result<Vec<Replaced>> {
    let mut tables = vec![filling.fills()?];
    if deviations {
        tables.push(filling.deviations()?);
    }
    Ok(tables)
}

pub(crate) fn all_to_python(py: Python<'_>, tables: Vec<Replaced>) -> PyResult<Vec<Py<PyAny>>> {
    tables.into_iter().map(|table| to_python(py, table)).collect()
}

/// The low-rank part and the sparse one. A video has a row for each frame.
#[pyfunction]
pub(crate) fn separate(call: &Bound<'_, PyAny>, table: &Data, is_video: bool) -> PyResult<Vec<Py<PyAny>>> {
    let options = Options::of(call)?;
    let (settings, sparse) = (options.settings()?, sparse_settings(&options)?);
    sparse.check(&settings).map_err(exception)?;
    let settings = if is_video { for_a_video((settings, sparse)) } else { (settings, sparse) };
    let (reading, table) = (options.reading()?, table.given());
    let tables = run(call, move |work| {
        let read = || Dataset::read_table(table.open()?, &reading);
        // A sample that is far from its pixel's others is no code for a gap, but just what is looked for.
        let mut data = if is_video { work.reading(read)? } else { work.read(read)? };
        let observed = work.sort(&mut data)?;
        let parts = work.separate(&observed, &settings)?;
        Ok(vec![Part::LowRank.of(&data, &observed, &parts)?, Part::Sparse.of(&data, &observed, &parts)?])
    })?;
    all_to_python(call.py(), tables)
}

fn sparse_settings(options: &Options<'_>) -> PyResult<SparseSettings> {
    let mut settings = SparseSettings::new();
    if let Some(given) = options.get::<String>("sparse_penalty")? {
        let Some(&(_, penalty)) = SPARSE_PENALTIES.iter().find(|(name, _)| *name == given) else {
            let names: Vec<&str> = SPARSE_PENALTIES.iter().map(|(name, _)| *name).collect();
            let message = format!("sparse_penalty is {given:?}, but must be one of {}", names.join(", "));
            return Err(PyValueError::new_err(message));
        };
        settings = settings.with_penalty(penalty);
    }
    settings = options.apply("sparse_lambda", settings, SparseSettings::with_lambda)?;
    options.apply("sparse_theta", settings, SparseSettings::with_theta)
}
