//! The columns of a table, and which of them make the matrix.

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ColumnKind {
    /// Measurements.
    Number,
    /// Numbers on a few even levels, such as answers from 1 to 5.
    Levels,
    /// Labels that repeat.
    Category,
    /// Dates or times.
    Date,
    /// Names, codes or free text.
    Id,
    /// Anything that the user left out.
    Ignored,
}

impl ColumnKind {
    /// Whether such a column is part of the matrix. The others pass through.
    pub fn is_fitted(self) -> bool {
        matches!(self, Self::Number | Self::Levels)
    }
}

/// One column of a table.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Column {
    /// It is never empty.
    pub heading: Option<String>,
    /// What it holds.
    pub kind: ColumnKind,
}

impl Column {
    /// An empty heading counts as none.
    pub fn new(heading: Option<&str>, kind: ColumnKind) -> Self {
        Self { heading: heading.filter(|heading| !heading.is_empty()).map(str::to_owned), kind }
    }
}

/// All the columns of a table, in order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Schema {
    columns: Vec<Column>,
}

impl Schema {
    /// A table of these columns.
    pub fn new(columns: Vec<Column>) -> Self {
        Self { columns }
    }

    /// Every column.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The place in the table of each column of the matrix.
    pub fn fitted(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.columns.len()).filter(|&place| self.columns[place].kind.is_fitted())
    }

    /// The places of the other columns. The first of them may name the rows.
    pub fn passed(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.columns.len()).filter(|&place| !self.columns[place].kind.is_fitted())
    }

    /// The ids of the matrix's columns: their headings, or else their numbers in the matrix, from 1.
    pub fn fitted_names(&self) -> Vec<String> {
        let name = |(place, number): (usize, usize)| self.columns[place].heading.clone().unwrap_or(number.to_string());
        self.fitted().zip(1..).map(name).collect()
    }

    /// What to call the other columns in a message.
    pub fn passed_names(&self) -> Vec<String> {
        let name = |place: usize| self.columns[place].heading.clone().unwrap_or(format!("column {}", place + 1));
        self.passed().map(name).collect()
    }
}
