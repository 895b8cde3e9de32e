//! The ways to read a data file, which differ in what the data is for.

use super::data::{Dataset, Form};
use super::doubts;
use super::input::Input;
use super::matrix::Matrix;
use crate::cells::CellReader;
use crate::entries::LabelledEntries;
use crate::error::{Result, counted};
use crate::formats::{MEMORY, Opened};
use crate::grid::{
    Grid, KnownIds, Reading, Table, doubt_table, doubt_two_columns, entry_fields, fields_headed, guess_layout,
    known_layout, plain_clicks, read_clicks, read_entries, reading_for_lists, with_people_as_labels,
};
use crate::options::{Layout, ReadOptions};
use crate::source::Source;
use mc_linalg::Duplicates;
use std::path::Path;

/// What data is read for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Predicting values. Two columns are never clicks.
    Values,
    /// Lists. Two columns are always clicks.
    Lists,
    /// Values, unless the file can be nothing but clicks.
    Unstated,
}

/// What is known of a file before it is read.
#[derive(Clone, Copy)]
struct Expected<'a> {
    purpose: Purpose,
    /// Its layout, unless it or the options give another. Without one, that is told from its look.
    layout: Option<Layout>,
    /// The ids of the data that it goes with.
    ids: Option<KnownIds<'a>>,
}

impl Dataset {
    /// Reads the file at `path`, telling everything from its look.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(Source::open(path)?, &ReadOptions::new())
    }

    /// Reads a table or a list of entries, telling which by its look. Two columns without gaps are
    /// [clicks](Self::holds_clicks) if each holds text or is headed as ids are.
    pub fn read(source: Source, options: &ReadOptions) -> Result<Self> {
        Self::read_for(Purpose::Unstated, source, options)
    }

    /// Reads data to make lists from. Two columns are [clicks](Self::holds_clicks), whatever they hold, and so are
    /// lines whose third field is a time or text. A pair may be repeated: a click counts once, and of values the last.
    ///
    /// ```
    /// use mc_io::{Dataset, ReadOptions, Source};
    ///
    /// let log = "7,12,2024-05-01\n7,31,2024-05-01\n9,12,2024-05-02\n7,12,2024-05-03\n";
    /// let data = Dataset::read_for_lists(Source::from_bytes("log.csv", log), &ReadOptions::new())?;
    /// assert!(data.holds_clicks());
    /// assert_eq!(data.entry_count(), 3);
    /// # Ok::<(), mc_io::Error>(())
    /// ```
    pub fn read_for_lists(source: Source, options: &ReadOptions) -> Result<Self> {
        Self::read_for(Purpose::Lists, source, options)
    }

    /// Reads data for a purpose that the user has chosen.
    #[doc(hidden)]
    pub fn read_for(purpose: Purpose, source: Source, options: &ReadOptions) -> Result<Self> {
        Self::read_as(Input::open(source, options)?, options, Expected { purpose, layout: None, ids: None })
    }

    /// Reads a file that is to be given back with its gaps filled, so that text is taken for a table.
    pub fn read_table(source: Source, options: &ReadOptions) -> Result<Self> {
        Self::table_of(Input::open(source, options)?, options)
    }

    /// Reads more data of this file's layout and for its purpose, such as entries to test a model on. It must hold a
    /// value or a click. Ids that are headed as they are here are found by those headings.
    pub fn read_alike(&self, source: Source, options: &ReadOptions) -> Result<Self> {
        let layout = if self.layout() == Layout::Triplets { Some(Layout::Triplets) } else { None };
        let input = Input::open(source, options)?;
        let by_headings = match (&input.opened, self.id_headings()) {
            (Opened::Grid(grid), Some(headings)) if !self.is_for_lists => {
                fields_headed(&grid.outline, options, headings)
            }
            _ => None,
        };
        let purpose = if self.is_for_lists { Purpose::Lists } else { Purpose::Values };
        let expected = Expected { purpose, layout, ids: Some(self.known_ids()) };
        let mut other = Self::read_as(input, by_headings.as_ref().unwrap_or(options), expected)?;
        other.ensure_values()?;
        let has_lost_header = self.id_headings().is_some() && other.id_headings().is_none();
        if has_lost_header && options.skip_lines.is_some_and(|lines| lines > 0) {
            other.found.warnings.push("--skip-lines applies to this file too, which then has no header".to_owned());
        }
        Ok(other)
    }

    /// Reads the rest of a file as a table, unless it or the options say otherwise.
    pub(crate) fn table_of(input: Input, options: &ReadOptions) -> Result<Self> {
        Self::read_as(input, options, Expected { purpose: Purpose::Values, layout: Some(Layout::Table), ids: None })
    }

    /// Reads the rest of a file as the clicks or entries of people who want lists from a model with these ids.
    pub(crate) fn entries_of(input: Input, options: &ReadOptions, ids: KnownIds<'_>) -> Result<Self> {
        let expected = Expected { purpose: Purpose::Lists, layout: Some(Layout::Triplets), ids: Some(ids) };
        Self::read_as(input, options, expected)
    }

    fn read_as(input: Input, options: &ReadOptions, expected: Expected<'_>) -> Result<Self> {
        let Input { name, format, opened } = input;
        let (mut found, form) = match opened {
            Opened::Matrix(mut found, structure) => {
                let matrix = Matrix::new(&name, &mut found, structure, options)?;
                (found, Form::Matrix(Box::new(matrix)))
            }
            Opened::Grid(grid) => read_grid(grid, options, expected)?,
        };
        if format == MEMORY {
            found.rows.count_from_zero();
            found.columns.count_from_zero();
        }
        let is_for_lists = expected.purpose == Purpose::Lists || matches!(form, Form::Clicks(_));
        let duplicates = if is_for_lists { options.duplicates_in_lists() } else { options.duplicates };
        let mut data = Self { name, found, sorted: None, duplicates, is_for_lists, format, form };
        let doubts = data.doubt_values(options);
        data.found.warnings.extend(doubts);
        if is_for_lists && data.lists_entries() {
            data.merge_repeats()?;
        }
        Ok(data)
    }

    /// Sorts the entries, which is what finds the repeated pairs, and adds their number to the description.
    fn merge_repeats(&mut self) -> Result<()> {
        let lines = self.entry_count();
        let repeats = lines - self.sort()?.len();
        if repeats > 0 {
            let outcome = match self.duplicates {
                _ if self.holds_clicks() => "counting each pair once",
                Duplicates::Mean => "taking each pair's mean",
                _ => "taking each pair's last value",
            };
            self.found.notes.push(format!("{outcome} ({})", counted(repeats, "repeat")));
        }
        Ok(())
    }

    fn doubt_values(&self, options: &ReadOptions) -> Vec<String> {
        let option_name: &dyn Fn(usize) -> String = match &self.form {
            Form::Table(table) => &|column| table.option_name(column),
            Form::Matrix(matrix) if matrix.may_be_a_table() => &|column| (matrix.place_of(column) + 1).to_string(),
            Form::Matrix(_) | Form::Entries(_) => return doubts::of_values(&self.found),
            Form::Clicks(_) => return Vec::new(),
        };
        let columns = doubts::Columns::of(&self.found);
        let mut warnings = columns.codes(option_name, self.is_for_lists && self.gap_count() == 0);
        if CellReader::new(options).marks_a_number_everywhere() {
            warnings.extend(columns.left_constant());
        }
        warnings
    }
}

fn read_grid(mut grid: Grid, options: &ReadOptions, expected: Expected<'_>) -> Result<(LabelledEntries, Form)> {
    let is_guessed = known_layout(&grid.outline, options)?.or(expected.layout).is_none();
    let (mut found, form) = match choose_reading(&mut grid, options, expected)? {
        Reading::Table => {
            let mut doubts = Vec::new();
            if is_guessed {
                doubts.extend(doubt_table(&grid.outline, options)?);
            }
            if is_guessed && expected.purpose == Purpose::Unstated {
                doubts.extend(doubt_two_columns(&grid.outline, options)?);
            }
            let for_lists = (expected.purpose == Purpose::Lists).then(|| with_people_as_labels(&grid.outline, options));
            let (table, mut found) = Table::read(grid, for_lists.as_ref().unwrap_or(options))?;
            found.warnings.extend(doubts);
            return Ok((found, Form::Table(Box::new(table))));
        }
        Reading::Entries(fields) => {
            let headings = grid.outline.id_headings(&fields);
            (read_entries(grid, options, &fields)?, Form::Entries(headings))
        }
        Reading::Clicks(ids) => {
            let headings = grid.outline.id_headings(&ids);
            (read_clicks(grid, options, ids)?, Form::Clicks(headings))
        }
    };
    let has_headed_clicks = matches!(form, Form::Clicks(Some(_)));
    if is_guessed && !has_headed_clicks {
        found.warnings.extend(doubts::of_layout(&found));
    }
    Ok((found, form))
}

fn choose_reading(grid: &mut Grid, options: &ReadOptions, expected: Expected<'_>) -> Result<Reading> {
    let outline = &mut grid.outline;
    if expected.purpose == Purpose::Lists {
        return reading_for_lists(outline, options, expected.layout, expected.ids);
    }
    if expected.purpose == Purpose::Unstated
        && let Some(ids) = plain_clicks(outline, options)?
    {
        return Ok(Reading::Clicks(ids));
    }
    let layout = match known_layout(outline, options)?.or(expected.layout) {
        Some(layout) => layout,
        None => guess_layout(outline, options)?,
    };
    Ok(if layout == Layout::Table { Reading::Table } else { Reading::Entries(entry_fields(outline, options)?) })
}
