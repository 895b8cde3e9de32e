//! Labelled entries, and the file that they came from.

use super::doubts;
use super::input::Input;
use super::matrix::Matrix;
use crate::cells::CellReader;
use crate::entries::LabelledEntries;
use crate::error::{Error, Result, quoted};
use crate::formats::{Format, Opened};
use crate::grid::{Table, doubt_table, fields_headed, guess_layout, known_layout, read_entries};
use crate::labels::Labels;
use crate::options::{Layout, ReadOptions};
use crate::source::Source;
use mc_linalg::{Duplicates, Observed};
use mc_model::Category;
use mc_model::table::Grain;
use std::path::Path;

/// What a data file holds.
#[derive(Debug, Clone)]
pub struct Dataset {
    name: String,
    found: LabelledEntries,
    /// The entries, once [`sort`](Self::sort) has moved them here.
    sorted: Option<Observed>,
    duplicates: Duplicates,
    pub(super) format: &'static Format,
    pub(super) form: Form,
}

/// What must be known of a file to give it back.
#[derive(Debug, Clone)]
pub(super) enum Form {
    /// Lines of entries, whose ids have these headings.
    Entries(Option<[String; 2]>),
    Table(Box<Table>),
    Matrix(Box<Matrix>),
}

impl Dataset {
    /// Reads the file at `path`, telling everything from its look.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(Source::open(path)?, &ReadOptions::new())
    }

    /// Reads a table or a list of entries, telling which by its look.
    pub fn read(source: Source, options: &ReadOptions) -> Result<Self> {
        Self::read_as(source, options, None)
    }

    /// Reads a file that is to be given back with its gaps filled, so that text is taken for a table.
    pub fn read_table(source: Source, options: &ReadOptions) -> Result<Self> {
        Self::read_as(source, options, Some(Layout::Table))
    }

    /// Reads more data of this file's layout, such as entries to test a model on. It must hold a value. Ids that
    /// are headed as they are here are found by those headings.
    pub fn read_alike(&self, source: Source, options: &ReadOptions) -> Result<Self> {
        let layout = if self.layout() == Layout::Triplets { Some(Layout::Triplets) } else { None };
        let input = Input::open(source, options)?;
        let by_headings = match (&input.opened, self.id_headings()) {
            (Opened::Grid(grid), Some(headings)) => fields_headed(&grid.outline, options, headings),
            _ => None,
        };
        let mut other = Self::of_input(input, by_headings.as_ref().unwrap_or(options), layout)?;
        other.ensure_values()?;
        let has_lost_header = self.id_headings().is_some() && other.id_headings().is_none();
        if has_lost_header && options.skip_lines.is_some_and(|lines| lines > 0) {
            other.found.warnings.push("--skip-lines applies to this file too, which then has no header".to_owned());
        }
        Ok(other)
    }

    fn ensure_values(&self) -> Result<()> {
        if self.entry_count() == 0 {
            let cause = format!(
                "there are no numbers in it, read as {}; if that is wrong, give --separator or --layout",
                self.description()
            );
            return Err(Error::new(&self.name, cause));
        }
        Ok(())
    }

    fn read_as(source: Source, options: &ReadOptions, layout: Option<Layout>) -> Result<Self> {
        Self::of_input(Input::open(source, options)?, options, layout)
    }

    /// Reads the rest of a file. Unless it or the options give its layout, that is `usual`, or told from its look.
    pub(crate) fn of_input(input: Input, options: &ReadOptions, usual: Option<Layout>) -> Result<Self> {
        let Input { name, format, opened } = input;
        let (found, form) = match opened {
            Opened::Matrix(mut found, structure) => {
                let matrix = Matrix::new(&name, &mut found, structure, options)?;
                (found, Form::Matrix(Box::new(matrix)))
            }
            Opened::Grid(grid) => {
                let known = known_layout(&grid.outline, options)?.or(usual);
                let layout = known.map_or_else(|| guess_layout(&grid.outline, options), Ok)?;
                if layout == Layout::Table {
                    let doubt = if known.is_none() { doubt_table(&grid.outline, options)? } else { None };
                    let (table, mut found) = Table::read(grid, options)?;
                    found.warnings.extend(doubt);
                    (found, Form::Table(Box::new(table)))
                } else {
                    let (mut found, headings) = read_entries(grid, options)?;
                    if known.is_none() {
                        found.warnings.extend(doubts::of_layout(&found));
                    }
                    (found, Form::Entries(headings))
                }
            }
        };
        let mut data = Self { name, found, sorted: None, duplicates: options.duplicates, format, form };
        let doubts = data.doubt_values(options);
        data.found.warnings.extend(doubts);
        Ok(data)
    }

    fn doubt_values(&self, options: &ReadOptions) -> Vec<String> {
        let option_name: &dyn Fn(usize) -> String = match &self.form {
            Form::Table(table) => &|column| table.option_name(column),
            Form::Matrix(matrix) if matrix.may_be_a_table() => &|column| (matrix.place_of(column) + 1).to_string(),
            Form::Matrix(_) | Form::Entries(_) => return doubts::of_values(&self.found),
        };
        let columns = doubts::Columns::of(&self.found);
        let mut warnings = columns.codes(option_name);
        if CellReader::new(options).marks_a_number_everywhere() {
            warnings.extend(columns.left_constant());
        }
        warnings
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the file was a table or a list of entries.
    pub fn layout(&self) -> Layout {
        if matches!(self.form, Form::Entries(_)) { Layout::Triplets } else { Layout::Table }
    }

    /// What a list of entries calls the ids of its rows and its columns.
    pub(crate) fn id_headings(&self) -> Option<&[String; 2]> {
        if let Form::Entries(headings) = &self.form { headings.as_ref() } else { None }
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
    /// [ignored](ReadOptions::with_ignored). They are not among the [`columns`](Self::columns).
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

    /// Its rows of fields, if it is a table of delimited text or a workbook.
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

    /// Every `(row, column, value)`, in the file's order until they are [sorted](Self::sort).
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
