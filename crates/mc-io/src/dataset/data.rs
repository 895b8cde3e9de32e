//! Labelled entries, and the file that they came from.

use super::matrix::Matrix;
use crate::entries::LabelledEntries;
use crate::error::{Error, Result, quoted};
use crate::formats::Format;
use crate::grid::{KnownIds, Table};
use crate::labels::Labels;
use crate::options::Layout;
use mc_linalg::{Duplicates, Observed};
use mc_model::Category;
use mc_model::table::Grain;

/// What a data file holds.
#[derive(Debug, Clone)]
pub struct Dataset {
    pub(super) name: String,
    pub(super) found: LabelledEntries,
    /// The entries, once [`sort`](Self::sort) has moved them here.
    pub(super) sorted: Option<Observed>,
    pub(super) duplicates: Duplicates,
    /// Whether it was read for lists, or found to hold clicks.
    pub(super) is_for_lists: bool,
    pub(super) format: &'static Format,
    pub(super) form: Form,
}

/// What must be known of a file to give it back.
#[derive(Debug, Clone)]
pub(super) enum Form {
    /// Lines of entries, whose ids have these headings.
    Entries(Option<[String; 2]>),
    /// The same without values.
    Clicks(Option<[String; 2]>),
    Table(Box<Table>),
    Matrix(Box<Matrix>),
}

impl Dataset {
    pub(super) fn ensure_values(&self) -> Result<()> {
        if self.entry_count() > 0 {
            return Ok(());
        }
        let (what, remedy) = if self.holds_clicks() {
            ("clicks", "--separator, --fields or --no-header")
        } else if self.is_for_lists {
            ("numbers", "--separator, --layout or --fields")
        } else {
            ("numbers", "--separator or --layout, or fit --for lists if the lines are clicks")
        };
        let cause =
            format!("there are no {what} in it, read as {}; if that is wrong, give {remedy}", self.description());
        Err(Error::new(&self.name, cause))
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the file was a table or a list of entries.
    pub fn layout(&self) -> Layout {
        if matches!(self.form, Form::Entries(_) | Form::Clicks(_)) { Layout::Triplets } else { Layout::Table }
    }

    /// Whether the lines had only ids, so that each entry is a click with the value 1. Clicks are good for
    /// [lists](mc_model::Settings::for_lists), and for no other fit.
    pub fn holds_clicks(&self) -> bool {
        matches!(self.form, Form::Clicks(_))
    }

    /// Whether the file lists its entries one by one, and so is no table of measurements.
    pub(crate) fn lists_entries(&self) -> bool {
        match &self.form {
            Form::Entries(_) | Form::Clicks(_) => true,
            Form::Matrix(matrix) => matrix.structure.axes.is_none(),
            Form::Table(_) => false,
        }
    }

    /// Its ids, which help to read a file like it.
    pub(super) fn known_ids(&self) -> KnownIds<'_> {
        KnownIds { rows: self.rows(), columns: self.columns(), headings: self.id_headings() }
    }

    /// What a list of entries calls the ids of its rows and its columns.
    pub(crate) fn id_headings(&self) -> Option<&[String; 2]> {
        if let Form::Entries(headings) | Form::Clicks(headings) = &self.form { headings.as_ref() } else { None }
    }

    /// The rows' ids: those of the entries in order, a table's first column of distinct labels, or numbers from 1.
    pub fn rows(&self) -> &Labels {
        &self.found.rows
    }

    /// The columns' ids: those of the entries in order, a table's headings, or numbers from 1.
    pub fn columns(&self) -> &Labels {
        &self.found.columns
    }

    /// A table's columns of text whose labels repeat, from left to right, but for those that are
    /// [ignored](crate::ReadOptions::with_ignored). They are not among the [`columns`](Self::columns).
    ///
    /// ```
    /// use mc_io::model::Settings;
    /// use mc_io::{Dataset, Model, ReadOptions, Source};
    ///
    /// let text = "species,grams\nmouse,19\nrat,310\nmouse,\nrat,290\nmouse,22\nrat,305\n,21\n";
    /// let data = Dataset::read_table(Source::from_bytes("weights.csv", text), &ReadOptions::new())?;
    /// assert_eq!(data.categories()[0].labels(), ["mouse", "rat"]);
    ///
    /// let model = Model::fit_table(&data.observed()?, data.categories(), &Settings::new().with_fill_text(true))?;
    /// assert!(model.label(6, 0).is_some());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn categories(&self) -> &[Category] {
        self.table().map_or(&[], |table| &table.categories)
    }

    /// Its rows of fields, if it is a table of delimited text, a workbook or a frame.
    pub(crate) fn table(&self) -> Option<&Table> {
        if let Form::Table(table) = &self.form { Some(table) } else { None }
    }

    /// The rows and columns of the matrix.
    pub(crate) fn shape(&self) -> (usize, usize) {
        self.found.shape()
    }

    /// The levels or the decimals of each column.
    pub(crate) fn grains(&self) -> Vec<Grain> {
        Grain::of_columns(self.shape(), self.entry_count(), self.entries())
    }

    /// Every `(row, column, value)`, in the file's order until they are [sorted](Self::sort). Clicks, and entries
    /// that were read for lists, are sorted from the start.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone + '_ {
        self.found.entries.coordinates.iter().chain(self.sorted.iter().flat_map(Observed::iter))
    }

    /// The number of entries.
    pub fn entry_count(&self) -> usize {
        self.sorted.as_ref().map_or(self.found.entries.coordinates.len(), Observed::len)
    }

    /// The number of cells of the matrix that are to be filled.
    pub(crate) fn gap_count(&self) -> usize {
        let (rows, columns) = self.found.shape();
        let blanks = self.table().map_or(0, |table| table.holes.blank_count());
        rows.saturating_mul(columns).saturating_sub(self.entry_count() + blanks)
    }

    /// How the file was read, in words.
    pub fn description(&self) -> String {
        let (rows, columns) = self.found.shape();
        let values = self.entry_count();
        let what = match self.layout() {
            Layout::Triplets if self.holds_clicks() => {
                format!("{values} clicks (row, column) in {rows} rows and {columns} columns")
            }
            Layout::Triplets => format!("{values} entries (row, column, value) in {rows} rows and {columns} columns"),
            Layout::Table => format!("a table of {rows} rows and {columns} columns with {} gaps", self.gap_count()),
        };
        [what].iter().chain(&self.found.notes).map(String::as_str).collect::<Vec<_>>().join(", ")
    }

    /// What the user should know of the reading.
    pub fn warnings(&self) -> &[String] {
        &self.found.warnings
    }

    /// The entries as a matrix. It is an error if there are none, or if a pair is given twice.
    pub fn observed(&self) -> Result<Observed> {
        self.ensure_values()?;
        self.matrix()
    }

    pub(super) fn matrix(&self) -> Result<Observed> {
        if let Some(sorted) = &self.sorted {
            return Ok(sorted.clone());
        }
        let built = self.found.entries.coordinates.build(self.found.shape(), self.duplicates);
        built.map_err(|error| self.located(error))
    }

    /// The error, with the ids and the lines of a pair that is given twice.
    fn located(&self, error: mc_linalg::Error) -> Error {
        let mc_linalg::Error::Duplicate { row, column, positions } = error else {
            return Error::new(&self.name, error);
        };
        let row = quoted(&self.rows().get(row));
        let column = quoted(&self.columns().get(column));
        let [first, second] = [positions.0, positions.1].map(|position| self.found.entries.line_of(position));
        let mut cause = format!(
            "the pair {row}, {column} was already given on line {first}; remove one, or give --duplicates last or --duplicates mean"
        );
        if self.layout() == Layout::Triplets {
            cause += "; if these are not the ids, give --fields, or --layout table for a table";
        }
        Error::new(&self.name, cause).at_line(second)
    }

    /// [`observed`](Self::observed), in less memory: this data set then shares the result, and forgets the file's
    /// order.
    pub fn sort(&mut self) -> Result<Observed> {
        self.ensure_values()?;
        if self.sorted.is_none() {
            let shape = self.found.shape();
            let taken = self.found.entries.coordinates.take(shape, self.duplicates);
            self.sorted = Some(taken.map_err(|error| self.located(error))?);
        }
        self.matrix()
    }
}
