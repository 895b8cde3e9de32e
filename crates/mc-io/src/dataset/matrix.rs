//! A file of numbers and nothing else, some of whose columns the user may have left out.

use crate::entries::{Collected, LabelledEntries};
use crate::error::{Error, Result};
use crate::formats::Structure;
use crate::labels::Labels;
use crate::options::{ReadOptions, numbered_column};
use mc_linalg::{Coordinates, Observed};

/// What must be known of such a file to give it back.
#[derive(Debug, Clone)]
pub(super) struct Matrix {
    pub(super) structure: Structure,
    left_out: Option<LeftOut>,
}

#[derive(Debug, Clone)]
struct LeftOut {
    /// The place in the file of each column that is kept.
    kept: Vec<usize>,
    /// The file's matrix without those columns' values.
    values: Observed,
}

impl Matrix {
    /// Takes the columns that `--ignore` names out of `found`.
    pub(super) fn new(
        name: &str,
        found: &mut LabelledEntries,
        structure: Structure,
        options: &ReadOptions,
    ) -> Result<Self> {
        refuse_options_for_lines(options).map_err(|cause| Error::new(name, cause))?;
        if options.ignore.is_empty() {
            return Ok(Self { structure, left_out: None });
        }
        let shape = found.shape();
        let ignored = options.ignore.iter().map(|wanted| numbered_column("--ignore", wanted, shape.1));
        let ignored: Vec<usize> = ignored.collect::<Result<_, _>>().map_err(|cause| Error::new(name, cause))?;
        let kept: Vec<usize> = (0..shape.1).filter(|column| !ignored.contains(column)).collect();

        let mut fitted = Collected::default();
        let mut passed = Coordinates::new();
        for (position, (row, column, value)) in found.entries.coordinates.iter().enumerate() {
            match kept.binary_search(&column) {
                Ok(place) => fitted.push((row as u32, place as u32), value, found.entries.line_of(position)),
                Err(_) => passed.push(row as u32, column as u32, value),
            }
        }
        let values = passed.take(shape, options.duplicates).map_err(|error| Error::new(name, error))?;
        found.notes.push(format!("leaving out the columns {}", found.columns.list(&ignored)));
        found.entries = fitted;
        found.columns = Labels::numbered(kept.len());
        Ok(Self { structure: Structure { mirror: None, ..structure }, left_out: Some(LeftOut { kept, values }) })
    }

    /// Whether its columns may measure different things. Those of a sparse matrix or of a cube do not.
    pub(super) fn may_be_a_table(&self) -> bool {
        self.structure.axes.as_ref().is_some_and(|axes| axes.len() <= 2)
    }

    /// The place in the file of a column of the matrix.
    pub(super) fn place_of(&self, column: usize) -> usize {
        self.left_out.as_ref().map_or(column, |left_out| left_out.kept[column])
    }

    /// The number of columns in the file, if some were left out.
    pub(super) fn full_width(&self) -> Option<usize> {
        self.left_out.as_ref().map(|left_out| left_out.values.shape().1)
    }

    /// A row of the matrix, with the columns that were left out put back.
    pub(super) fn widened(&self, row: usize, cells: Vec<f64>) -> Vec<f64> {
        let Some(LeftOut { kept, values }) = &self.left_out else { return cells };
        let mut whole = vec![f64::NAN; values.shape().1];
        for (column, value) in values.row(row).chain(kept.iter().copied().zip(cells)) {
            whole[column] = value;
        }
        whole
    }
}

fn refuse_options_for_lines(options: &ReadOptions) -> Result<(), String> {
    let option = if !options.fields.is_empty() {
        "--fields"
    } else if options.header_rows.is_some_and(|rows| rows > 0) {
        "--header-rows"
    } else if options.skip_lines.is_some_and(|lines| lines > 0) {
        "--skip-lines"
    } else {
        return Ok(());
    };
    Err(format!("{option} is for delimited text and workbooks, and this file holds a matrix"))
}
