//! Labelled entries, and the file that they came from.

use crate::collected::Collected;
use crate::error::quoted;
use crate::input::Input;
use crate::text::table::Table;
use crate::{Error, Labels, Layout, ReadOptions, Result, Source, text};
use mc_linalg::{Duplicates, Observed};
use std::path::Path;

/// What a data file holds.
#[derive(Debug, Clone)]
pub struct Dataset {
    pub(crate) name: String,
    pub(crate) rows: Labels,
    pub(crate) columns: Labels,
    pub(crate) entries: Collected,
    /// The entries, once [`sort`](Self::sort) has moved them here.
    pub(crate) sorted: Option<Observed>,
    pub(crate) duplicates: Duplicates,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) form: Form,
}

#[derive(Debug, Clone)]
pub(crate) enum Form {
    /// Lines of entries, whose ids have these headings.
    Entries(Option<[String; 2]>),
    Market,
    Table(Box<Table>),
    /// A NumPy array with these axes.
    Array(Vec<usize>),
}

impl Dataset {
    /// A matrix from a file without labels.
    pub(crate) fn unlabelled(
        name: String,
        (rows, columns): (usize, usize),
        entries: Collected,
        form: Form,
        note: String,
    ) -> Self {
        let (rows, columns) = (Labels::numbered(rows), Labels::numbered(columns));
        Self {
            name,
            rows,
            columns,
            entries,
            sorted: None,
            duplicates: Duplicates::Error,
            notes: vec![note],
            warnings: Vec::new(),
            form,
        }
    }

    /// Reads the file at `path`, telling everything from its look.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(Source::open(path)?, &ReadOptions::new())
    }

    /// Reads a table or a list of entries, telling which by its look.
    pub fn read(source: Source, options: &ReadOptions) -> Result<Self> {
        Self::read_as(source, options, options.layout)
    }

    /// Reads a file that is to be given back with its gaps filled, so that text is taken for a table.
    pub fn read_table(source: Source, options: &ReadOptions) -> Result<Self> {
        Self::read_as(source, options, options.layout.or(Some(Layout::Table)))
    }

    /// Reads more data of this file's layout, such as entries to test a model on. It must hold a value.
    pub fn read_alike(&self, source: Source, options: &ReadOptions) -> Result<Self> {
        let other = Self::read_as(
            source,
            options,
            options.layout.or(Some(self.layout()).filter(|&layout| layout == Layout::Triplets)),
        )?;
        other.ensure_values().map(|()| other)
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
        let text = match Input::open(source, options)? {
            Input::Matrix(data) => return Ok(data),
            Input::Text(text) => text,
        };
        let ignored = text.outline.ignored(&text.source.name, options)?;
        match layout.unwrap_or_else(|| text::layout::guess(&text.outline, &ignored)) {
            Layout::Table => text::table::read(text, options),
            Layout::Triplets => text::entries::read(text, options),
        }
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the file was a table or a list of entries.
    pub fn layout(&self) -> Layout {
        if matches!(self.form, Form::Entries(_)) { Layout::Triplets } else { Layout::Table }
    }

    /// The rows' ids: those of the entries in order, a table's first column of distinct labels, or numbers from 1.
    pub fn rows(&self) -> &Labels {
        &self.rows
    }

    /// The columns' ids: those of the entries in order, a table's headings, or numbers from 1.
    pub fn columns(&self) -> &Labels {
        &self.columns
    }

    /// Every `(row, column, value)`, in the file's order until they are [sorted](Self::sort).
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone + '_ {
        self.entries.coordinates.iter().chain(self.sorted.iter().flat_map(Observed::iter))
    }

    /// The number of entries.
    pub fn entry_count(&self) -> usize {
        self.sorted.as_ref().map_or(self.entries.coordinates.len(), Observed::len)
    }

    /// How the file was read, in words.
    pub fn description(&self) -> String {
        let (rows, columns, values) = (self.rows.len(), self.columns.len(), self.entry_count());
        let what = match self.layout() {
            Layout::Triplets => format!("{values} entries (row, column, value) in {rows} rows and {columns} columns"),
            Layout::Table => format!(
                "a table of {rows} rows and {columns} columns with {} gaps",
                (rows * columns).saturating_sub(values)
            ),
        };
        [what].iter().chain(&self.notes).map(String::as_str).collect::<Vec<_>>().join(", ")
    }

    /// What the user should know of the reading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The entries as a matrix. It is an error if there are none, or if a pair is given twice.
    pub fn observed(&self) -> Result<Observed> {
        self.ensure_values()?;
        self.matrix()
    }

    pub(crate) fn matrix(&self) -> Result<Observed> {
        let built =
            || self.entries.coordinates.build(self.shape(), self.duplicates).map_err(|error| self.located(error));
        self.sorted.clone().map_or_else(built, Ok)
    }

    fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.columns.len())
    }

    fn located(&self, error: mc_linalg::Error) -> Error {
        match error {
            mc_linalg::Error::Duplicate { row, column, positions } => {
                let (row, column, first) =
                    (quoted(&self.rows.get(row)), quoted(&self.columns.get(column)), self.entries.line_of(positions.0));
                let cause = format!(
                    "the pair {row}, {column} was already given on line {first}; remove one, or give --duplicates last or --duplicates mean"
                );
                Error::new(&self.name, cause).at_line(self.entries.line_of(positions.1))
            }
            error => Error::new(&self.name, error),
        }
    }

    /// [`observed`](Self::observed), in less memory: this data set then shares the result, and forgets the file's order.
    pub fn sort(&mut self) -> Result<Observed> {
        self.ensure_values()?;
        if self.sorted.is_none() {
            let taken = self.entries.coordinates.take(self.shape(), self.duplicates);
            self.sorted = Some(taken.map_err(|error| self.located(error))?);
        }
        self.matrix()
    }
}

/// The first few names, and a count of the rest.
pub(crate) fn list(names: &[String]) -> String {
    let shown: Vec<String> = names.iter().take(8).map(|name| quoted(name)).collect();
    let rest = (names.len() > shown.len()).then(|| format!(" and {} more", names.len() - shown.len()));
    shown.join(", ") + &rest.unwrap_or_default()
}
