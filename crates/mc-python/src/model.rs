//! A fitted model, and what it is asked.

use crate::call::{exception, run};
use crate::data::{Column, Data, copied, indices};
use crate::options::Options;
use crate::tables::{all_to_python, fills_and};
use mc_io::internal::by_id::{self, List, Wanted};
use mc_io::internal::fills::{FillOptions, Filling, Grains};
use mc_io::internal::fitting::{self, Fitted, Request};
use mc_io::internal::lists::NewPeople;
use mc_io::internal::report::Report;
use mc_io::internal::side_features::Side;
use mc_io::internal::testing::Tested;
use mc_io::internal::work::{Failure, Seconds, Work};
use mc_io::internal::{Cells, Purpose, advice, inspection};
use mc_io::{LabelledModel, Labels, NewRows, Source};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::path::PathBuf;
use std::sync::Arc;

type Vector<'py, T> = Bound<'py, PyArray1<T>>;
/// One side's factors and biases.
type Embedded<'py> = (Bound<'py, PyArray2<f64>>, Vector<'py, f64>);
/// The columns of all the lists in turn, their scores, and each list's length.
type Lists<'py> = (Vector<'py, isize>, Vector<'py, f64>, Vec<usize>);

/// A model with its ids.
#[pyclass(frozen, module = "matcomp._native")]
pub(crate) struct Model(Arc<LabelledModel>);

/// The model, and its report in JSON.
#[pyfunction]
pub(crate) fn fit(
    call: &Bound<'_, PyAny>,
    data: &Data,
    test: Option<&Data>,
    row_features: Option<&Data>,
    column_features: Option<&Data>,
) -> PyResult<(Model, String)> {
    let options = Options::of(call)?;
    let features = [(Side::Rows, row_features), (Side::Columns, column_features)];
    let request = Request {
        data: data.given(),
        test: test.map(Data::given),
        features: features.into_iter().filter_map(|(side, data)| Some((side, data?.given()))).collect(),
        options: options.reading()?,
        settings: options.settings()?,
        purpose: purpose(&options)?,
        feedback: options.parsed("feedback")?,
        fills_any_text: options.fills_any_text()?,
    };
    if request.purpose == Some(Purpose::Lists) {
        fitting::for_lists(request.settings.clone(), request.feedback).check().map_err(exception)?;
    }
    run(call, move |work| {
        let seed = request.settings.seed();
        let Fitted { labelled, tested, .. } = work.fit(request)?;
        let report = serde_json::json!(Report::of(&labelled, &tested, seed, &work.warnings, work.seconds)).to_string();
        Ok((Model(Arc::new(labelled)), report))
    })
}

fn purpose(options: &Options<'_>) -> PyResult<Option<Purpose>> {
    match options.get::<String>("purpose")?.as_deref() {
        None => Ok(None),
        Some("values") => Ok(Some(Purpose::Values)),
        Some("lists") => Ok(Some(Purpose::Lists)),
        Some(other) => Err(PyValueError::new_err(format!("purpose is {other:?}, but must be values or lists"))),
    }
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn open(call: &Bound<'_, PyAny>, path: PathBuf) -> PyResult<Self> {
        run(call, move |_| Ok(Self(Arc::new(LabelledModel::open(path)?))))
    }

    #[staticmethod]
    fn from_bytes(call: &Bound<'_, PyAny>, bytes: &[u8]) -> PyResult<Self> {
        let source = Source::from_bytes("the pickled model", bytes);
        run(call, move |_| Ok(Self(Arc::new(LabelledModel::read(source)?))))
    }

    fn save(&self, call: &Bound<'_, PyAny>, path: PathBuf) -> PyResult<()> {
        self.ask(call, move |_, labelled| Ok(labelled.save(path)?))
    }

    fn to_bytes<'py>(&self, call: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(call.py(), &self.ask(call, |_, labelled| Ok(labelled.to_bytes()))?))
    }

    /// Sentences on it, and what it holds of its report, in JSON.
    fn describe(&self, call: &Bound<'_, PyAny>) -> PyResult<(Vec<String>, String)> {
        self.ask(call, |_, labelled| {
            let report = Report::of(labelled, &Tested::default(), 0, &[], Seconds::default());
            Ok((inspection::of_model(labelled), serde_json::json!(report).to_string()))
        })
    }

    #[getter]
    fn shape(&self) -> (usize, usize) {
        self.0.model().shape()
    }

    #[getter]
    fn is_for_lists(&self) -> bool {
        self.0.model().is_for_lists()
    }

    #[getter]
    fn headings(&self) -> Option<[String; 2]> {
        self.0.id_headings().cloned()
    }

    /// The rows' ids for the axis 0, and the columns' for 1.
    fn ids(&self, axis: usize) -> Vec<String> {
        ids_along(&self.0, axis).iter().map(String::from).collect()
    }

    /// The index of each of these ids, or -1.
    fn locate<'py>(&self, call: &Bound<'py, PyAny>, axis: usize, ids: Column<'py>) -> PyResult<Vector<'py, isize>> {
        let ids = Cells::from(ids);
        let places = self.ask(call, move |_, labelled| Ok(by_id::find_all(ids_along(labelled, axis), &ids)))?;
        Ok(indices(places).into_pyarray(call.py()))
    }

    /// The factors and biases of the rows, and of the columns, if it has any.
    fn embedding<'py>(&self, call: &Bound<'py, PyAny>) -> PyResult<Option<Vec<Embedded<'py>>>> {
        let embedding = self.ask(call, |_, labelled| Ok(labelled.model().embedding()))?;
        Ok(embedding.map(|embedding| {
            let sides = embedding.factors.into_iter().zip(embedding.biases).map(|(factors, biases)| {
                let factors =
                    Array2::from_shape_fn((factors.rows(), factors.width()), |(row, at)| factors.row(row)[at]);
                (factors.into_pyarray(call.py()), biases.into_pyarray(call.py()))
            });
            sides.collect()
        }))
    }

    fn predict<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        rows: Column<'py>,
        columns: Column<'py>,
        deviations: bool,
    ) -> PyResult<(Vector<'py, f64>, Option<Vector<'py, f64>>)> {
        let (rows, columns) = (Cells::from(rows), Cells::from(columns));
        let (means, deviations) =
            self.ask(call, move |work, labelled| work.predict(labelled, [&rows, &columns], deviations))?;
        Ok((means.into_pyarray(call.py()), deviations.map(|deviations| deviations.into_pyarray(call.py()))))
    }

    /// New rows, filled, and if asked their deviations. With a `seed`, their numbers are drawn.
    fn complete(
        &self,
        call: &Bound<'_, PyAny>,
        table: &Data,
        deviations: bool,
        seed: Option<u64>,
    ) -> PyResult<Vec<Py<PyAny>>> {
        let options = Options::of(call)?;
        let (reading, table) = (options.reading()?, table.given());
        let (rounds, stated) = (options.is_set("round")?, options.get::<bool>("fill_text")?);
        let tables = self.ask(call, move |work, labelled| {
            let rows = work.reading(|| NewRows::read(table.open()?, &reading, labelled))?;
            let fills_text = stated.unwrap_or_else(|| advice::lacks_labels(rows.data()));
            work.meet_new_rows(&rows, labelled, (rounds, fills_text), &[]);
            let grains = Grains::of_new_rows(&rows, labelled);
            let options = FillOptions { rounding: rounds.then_some(&grains), fills_text };
            let mut filling = Filling::of_new_rows(&rows, labelled.model(), options);
            if let Some(seed) = seed {
                filling = filling.drawn(seed);
            }
            work.warn(filling.unfilled_columns());
            Ok(fills_and(deviations, &mut filling)?)
        })?;
        all_to_python(call.py(), tables)
    }

    fn recommend<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        rows: Column<'py>,
        top: usize,
        among: Option<Column<'py>>,
    ) -> PyResult<Lists<'py>> {
        self.lists(call, Wanted::Rows(rows.into()), top, among)
    }

    fn similar<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        columns: Column<'py>,
        top: usize,
        among: Option<Column<'py>>,
    ) -> PyResult<Lists<'py>> {
        self.lists(call, Wanted::Similar(columns.into()), top, among)
    }

    fn recommend_for_somebody<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        columns: Column<'py>,
        values: Option<PyReadonlyArray1<'py, f64>>,
        top: usize,
        among: Option<Column<'py>>,
    ) -> PyResult<Lists<'py>> {
        self.lists(call, Wanted::Somebody(columns.into(), values.as_ref().map(copied)), top, among)
    }

    /// The people's ids, and their lists.
    fn recommend_for_people<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        data: &Data,
        top: usize,
        among: Option<Column<'py>>,
    ) -> PyResult<(Vec<String>, Lists<'py>)> {
        let (reading, data) = (Options::of(call)?.reading()?, data.given());
        let people = self.ask(call, move |_, labelled| Ok(NewPeople::read(data.open()?, &reading, labelled)?))?;
        let ids = people.data().rows().iter().map(String::from).collect();
        Ok((ids, self.lists(call, Wanted::People(Box::new(people)), top, among)?))
    }
}

impl Model {
    fn ask<T: Send + 'static>(
        &self,
        call: &Bound<'_, PyAny>,
        job: impl FnOnce(&mut Work<'_>, &LabelledModel) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let labelled = self.0.clone();
        run(call, move |work| job(work, &labelled))
    }

    fn lists<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        wanted: Wanted,
        top: usize,
        among: Option<Column<'py>>,
    ) -> PyResult<Lists<'py>> {
        let among = among.map(Cells::from);
        let lists: Vec<List> =
            self.ask(call, move |work, labelled| work.lists(labelled, &wanted, top, among.as_ref()))?;
        let (columns, scores): (Vec<usize>, Vec<f64>) = lists.iter().flatten().copied().unzip();
        let py = call.py();
        Ok((indices(columns).into_pyarray(py), scores.into_pyarray(py), lists.iter().map(Vec::len).collect()))
    }
}

fn ids_along(labelled: &LabelledModel, axis: usize) -> &Labels {
    if axis == 0 { labelled.rows() } else { labelled.columns() }
}
