//! The features as the user gives them.

use crate::table::Category;
use mc_linalg::internal::{check, ensure_memory};
use mc_linalg::{Observed, Result};

/// The regression's time grows with the cube of the columns. This many still hold a usual embedding of text.
const MOST_COLUMNS: usize = 1024;

/// What is known of a model's rows, or of its columns, besides their entries: an age, a genre, a title.
///
/// It is a table with one row for each of them, in the model's order. A row that has only gaps has no features.
/// Nothing needs scaling or coding. Text may be a label, a list such as `Action|Comedy`, or words.
/// [`Model::with_column_features`](crate::Model::with_column_features) has an example.
#[derive(Debug, Clone)]
pub struct Features {
    rows: usize,
    /// Each column of numbers, with NaN in its gaps.
    pub(super) numbers: Vec<Vec<f64>>,
    pub(super) categories: Vec<Category>,
}

impl Features {
    /// A table of this many rows, with no columns yet. It can take 1024.
    pub fn new(rows: usize) -> Self {
        Self { rows, numbers: Vec::new(), categories: Vec::new() }
    }

    /// Adds columns of numbers, which may have gaps.
    pub fn with_numbers(mut self, numbers: &Observed) -> Result<Self> {
        let (rows, columns) = numbers.shape();
        self.check_room(rows, columns)?;
        let bytes = size_of::<f64>() as f64 * rows as f64 * columns as f64;
        ensure_memory(|| format!("a table of {rows} x {columns} features"), bytes)?;

        let first = self.numbers.len();
        self.numbers.resize(first + columns, vec![f64::NAN; rows]);
        for (row, column, value) in numbers.iter() {
            self.numbers[first + column][row] = value;
        }
        Ok(self)
    }

    /// Adds a column of text, whose cells need not repeat.
    pub fn with_category(mut self, category: Category) -> Result<Self> {
        self.check_room(category.rows(), 1)?;
        self.categories.push(category);
        Ok(self)
    }

    fn check_room(&self, rows: usize, more_columns: usize) -> Result<()> {
        check::equal("the number of a feature's rows", rows, self.rows)?;
        Self::check_width(self.numbers.len() + self.categories.len() + more_columns)
    }

    /// Checks that a table can have this many columns.
    #[doc(hidden)]
    pub fn check_width(columns: usize) -> Result<()> {
        check::that("the number of features", columns, columns <= MOST_COLUMNS, format!("at most {MOST_COLUMNS}"))?;
        Ok(())
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Whether a row has anything but gaps.
    pub(crate) fn describes(&self, row: usize) -> bool {
        let has_a_number = self.numbers.iter().any(|column| !column[row].is_nan());
        has_a_number || self.categories.iter().any(|category| category.get(row).is_some())
    }
}
