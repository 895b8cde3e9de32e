//! Mending a picture.

use crate::call::run;
use crate::options::Options;
use mc_io::internal::sentences;
use mc_model::{Mat, inpaint_with};
use numpy::ndarray::Array3;
use numpy::{IntoPyArray, PyArray3, PyReadonlyArray2, PyReadonlyArray3};
use pyo3::prelude::*;

/// The `picture`, whose last axis is its channels, with the `missing` pixels filled.
#[pyfunction]
pub(crate) fn inpaint<'py>(
    call: &Bound<'py, PyAny>,
    picture: PyReadonlyArray3<'py, f64>,
    missing: PyReadonlyArray2<'py, bool>,
) -> PyResult<Bound<'py, PyArray3<f64>>> {
    let settings = Options::of(call)?.settings()?;
    let (picture, missing) = (picture.as_array().to_owned(), missing.as_array().to_owned());
    let mended = run(call, move |work| {
        let (height, width, depth) = picture.dim();
        let plane = |channel| Mat::from_fn(height, width, |row, column| picture[(row, column, channel)]);
        let channels: Vec<Mat<f64>> = (0..depth).map(plane).collect();
        let is_missing = |row, column| missing[(row, column)];
        let filled = work.fitting("Fitting", |show| inpaint_with(&channels, is_missing, &settings, show))?;
        work.warn(sentences::unfinished(filled.summary.status));
        Ok(Array3::from_shape_fn(picture.dim(), |(row, column, channel)| filled.channels[channel][(row, column)]))
    })?;
    Ok(mended.into_pyarray(call.py()))
}
