//! Arrays in, and arrays out. All that comes in is copied, so the caller's data is never changed, nor needed later.

use mc_io::Source;
use mc_io::internal::work::Given;
use mc_io::internal::{Cells, ColumnChanges, Frame, InMemory, Replaced, Texts};
use mc_model::linalg::Coordinates;
use numpy::{Element, IntoPyArray, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

/// A path, or a frame or matrix with what messages call it.
#[pyclass(frozen, module = "matcomp._native")]
pub(crate) struct Data(Where);

enum Where {
    Path(PathBuf),
    Memory(String, InMemory),
}

#[pymethods]
impl Data {
    #[staticmethod]
    fn path(path: PathBuf) -> Self {
        Self(Where::Path(path))
    }

    #[staticmethod]
    fn frame(name: String, rows: usize, columns: Vec<(String, Column<'_>)>) -> PyResult<Self> {
        let columns = columns.into_iter().map(|(heading, column)| (heading, column.into())).collect();
        let frame = Frame::new(rows, columns).ok_or_else(|| PyValueError::new_err("the columns differ in length"))?;
        Ok(Self(Where::Memory(name, InMemory::Frame(Arc::new(frame)))))
    }

    #[staticmethod]
    fn dense(name: String, cells: PyReadonlyArray2<'_, f64>) -> Self {
        let cells = cells.as_array();
        let in_order = cells.as_slice().map_or_else(|| cells.iter().copied().collect(), <[f64]>::to_vec);
        Self(Where::Memory(name, InMemory::Dense(cells.dim(), Arc::new(in_order))))
    }

    #[staticmethod]
    fn sparse(
        name: String,
        shape: (u32, u32),
        rows: PyReadonlyArray1<'_, u32>,
        columns: PyReadonlyArray1<'_, u32>,
        values: PyReadonlyArray1<'_, f64>,
    ) -> PyResult<Self> {
        let mut entries = Coordinates::new();
        entries.reserve(values.as_array().len());
        for ((&row, &column), &value) in rows.as_array().iter().zip(columns.as_array()).zip(values.as_array()) {
            if row >= shape.0 || column >= shape.1 {
                return Err(PyValueError::new_err(format!("{name}: the entry ({row}, {column}) is outside its shape")));
            }
            entries.push(row, column, value);
        }
        Ok(Self(Where::Memory(name, InMemory::Sparse((shape.0 as usize, shape.1 as usize), Arc::new(entries)))))
    }
}

impl Data {
    pub(crate) fn given(&self) -> Given {
        match &self.0 {
            Where::Path(path) => Given::Path(path.clone()),
            Where::Memory(name, data) => Given::Source(Source::in_memory(name, data.clone())),
        }
    }
}

/// The cells of one column, as `_cells.py` describes them.
#[derive(FromPyObject)]
pub(crate) enum Column<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Truths(PyReadonlyArray1<'py, i8>),
    Texts(PyReadonlyArray1<'py, i32>, Vec<String>),
    Opaque(Bound<'py, pyo3::types::PyNone>),
}

impl From<Column<'_>> for Cells {
    fn from(column: Column<'_>) -> Self {
        match column {
            Column::Numbers(numbers) => Self::Numbers(copied(&numbers)),
            Column::Truths(codes) => {
                Self::Truths(codes.as_array().iter().map(|&it| (it >= 0).then_some(it > 0)).collect())
            }
            Column::Texts(codes, labels) => {
                let places = copied(&codes).into_iter().map(|code| u32::try_from(code).unwrap_or(Texts::GAP));
                Self::Texts(Texts::new(places.collect(), &labels))
            }
            Column::Opaque(_none) => Self::Opaque,
        }
    }
}

pub(crate) fn copied<T: Element + Copy>(array: &PyReadonlyArray1<'_, T>) -> Vec<T> {
    array.as_array().to_vec()
}

/// A matrix's cells as one flat array, or for each column of a frame the rows that change and their new cells.
pub(crate) fn to_python(py: Python<'_>, replaced: Replaced) -> PyResult<Py<PyAny>> {
    let of_column = |ColumnChanges { rows, cells }| {
        let cells = match cells {
            Cells::Numbers(numbers) => numbers.into_pyarray(py).into_py_any(py)?,
            Cells::Truths(truths) => truths.into_py_any(py)?,
            Cells::Texts(texts) => texts.iter().collect::<Vec<_>>().into_py_any(py)?,
            Cells::Opaque => py.None(),
        };
        Ok((indices(rows).into_pyarray(py), cells))
    };
    match replaced {
        Replaced::Matrix(cells) => cells.into_pyarray(py).into_py_any(py),
        Replaced::Frame(columns) => columns.into_iter().map(of_column).collect::<PyResult<Vec<_>>>()?.into_py_any(py),
    }
}

/// As NumPy has them. That of an unseen id becomes -1.
pub(crate) fn indices(indices: impl IntoIterator<Item = usize>) -> Vec<isize> {
    indices.into_iter().map(|index| index as isize).collect()
}
