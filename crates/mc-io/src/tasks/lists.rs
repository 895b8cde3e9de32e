//! Writing a model's lists: for its rows, for new people, and of similar columns.

use super::lines::{Lines, Number, starter};
use crate::error::{Error, Result, quoted};
use crate::labels::Labels;
use crate::options::ReadOptions;
use crate::output::Output;
use crate::query::IdList;
pub use crate::query::NewPeople;
use crate::saved::{LabelledModel, failure};
use crate::source::{Source, may_be_a_model, unpacked};
use mc_model::{Lists, Observed};
use std::path::Path;

/// Lists are ranked and then written in batches of at most this many lines, which bounds their memory.
const BATCH_LINES: usize = 1 << 18;
/// More rows in a batch than this make the ranking no faster.
const BATCH_ROWS: usize = 1024;

/// A file that lists can be made from.
#[derive(Debug)]
pub enum ModelOrData {
    /// A model, which has been read.
    Model(Box<LabelledModel>),
    /// Anything else, which has not.
    Data(Source),
}

impl ModelOrData {
    /// Opens a file, or standard input for `-`. A model that is damaged is an error, and is never taken for data.
    pub fn open(path: &Path) -> Result<Self> {
        let mut source = unpacked(Source::open(path)?)?;
        if !source.has_bytes() {
            return Ok(Self::Data(source));
        }
        if source.peek(1)?.is_empty() {
            return Err(source.error("there is no data in it; if it is a model file, it is truncated"));
        }
        if LabelledModel::is_in(&mut source)? || may_be_a_model(&mut source)? {
            return Ok(Self::Model(Box::new(LabelledModel::read(source)?)));
        }
        Ok(Self::Data(source))
    }
}

/// Checks that an output's format can hold lists, which need not wait for a fit.
pub fn check_writable(output: &Output) -> Result<()> {
    starter(output).map(|_| ())
}

/// Writes a model's lists, a line for each column in them.
pub struct Listing<'a> {
    labelled: &'a LabelledModel,
    lists: Lists<'a>,
    top: usize,
    verbatim_ids: bool,
}

impl<'a> Listing<'a> {
    /// Lists of `top` columns. With `verbatim_ids`, an id that a spreadsheet would run gets no apostrophe.
    pub fn new(labelled: &'a LabelledModel, top: usize, verbatim_ids: bool) -> Self {
        let top = top.min(labelled.columns().len());
        Self { labelled, lists: labelled.model().lists(top), top, verbatim_ids }
    }

    /// Keeps the lists to the columns that a file names, and gives warnings of it. Of the options, only the encoding
    /// applies.
    pub fn among(self, source: Source, options: &ReadOptions) -> Result<(Self, Vec<String>)> {
        let IdList { columns, warnings } = IdList::read(source, options, self.labelled.known_ids())?;
        Ok((Self { lists: self.lists.among(&columns), ..self }, warnings))
    }

    /// Writes the list of each of these rows, or of every row if none is named. Returns the number that are empty.
    pub fn write_for_rows(&self, row_ids: &[String], output: &mut Output) -> Result<usize> {
        let known = self.labelled.rows();
        let named: Vec<usize> = row_ids.iter().map(|id| known.locate(id)).collect();
        let rank = |rows: &[usize]| Ok(self.lists.for_rows(rows));
        self.write(self.start_for_rows(output)?, Owners { all: known, ids: row_ids, named }, rank)
    }

    /// The same for new people.
    pub fn write_for_new(&self, people: &NewPeople, row_ids: &[String], output: &mut Output) -> Result<usize> {
        let all = people.data.rows();
        let absent =
            |id: &str| Error::new(people.data.name(), format!("it has no row {}, which --row names", quoted(id)));
        let named = row_ids.iter().map(|id| all.find(id).ok_or_else(|| absent(id))).collect::<Result<_>>()?;
        let rank = |rows: &[usize]| {
            let mut cells = Vec::new();
            for (place, &row) in rows.iter().enumerate() {
                cells.extend(people.entries.row(row).map(|(column, value)| (place, column, value)));
            }
            let batch = Observed::from_triplets((rows.len(), self.labelled.columns().len()), cells).map_err(failure)?;
            self.lists.for_new_rows(&batch).map_err(failure)
        };
        self.write(self.start_for_rows(output)?, Owners { all, ids: row_ids, named }, rank)
    }

    /// Writes the columns that are most like each of these, or like every column that has entries if none is named.
    /// Returns the number of lists that are empty.
    pub fn write_similar(&self, column_ids: &[String], output: &mut Output) -> Result<usize> {
        let (all, model) = (self.labelled.columns(), self.labelled.model());
        let mut named = column_ids.iter().map(|id| self.labelled.comparable_column(id)).collect::<Result<Vec<_>>>()?;
        if named.is_empty() {
            named.extend((0..all.len()).filter(|&column| model.knows_column(column)));
        }
        let lines = Lines::start(output, ["column", "similar"], Number::Score, None, self.verbatim_ids)?;
        self.write(lines, Owners { all, ids: column_ids, named }, |columns| {
            self.lists.similar_to(columns).map_err(failure)
        })
    }

    fn start_for_rows<'b>(&self, output: &'b mut Output) -> Result<Lines<'b>> {
        Lines::start(output, ["row", "column"], Number::of(self.labelled.model()), None, self.verbatim_ids)
    }

    /// Writes the lists that `rank` gives for each batch of the owners' indices.
    fn write(
        &self,
        mut lines: Lines<'_>,
        owners: Owners<'_>,
        rank: impl Fn(&[usize]) -> Result<Vec<Vec<(usize, f64)>>>,
    ) -> Result<usize> {
        let Owners { all, ids, named } = owners;
        let indices = if named.is_empty() { (0..all.len()).collect() } else { named };
        let mut place = 0;
        let mut empty = 0;
        let batch_rows = (BATCH_LINES / self.top.max(1)).clamp(1, BATCH_ROWS);
        for batch in indices.chunks(batch_rows) {
            for (&index, list) in batch.iter().zip(rank(batch)?) {
                let owner = ids.get(place).map_or_else(|| all.get(index), |id| id.into());
                empty += usize::from(list.is_empty() && self.top > 0);
                for (column, score) in list {
                    lines.put([&owner, &self.labelled.columns().get(column)], score, None)?;
                }
                place += 1;
            }
        }
        lines.finish()?;
        Ok(empty)
    }
}

/// Whose lists are written: those that the user has named, or else all.
struct Owners<'a> {
    all: &'a Labels,
    /// The ids as the user spelled them.
    ids: &'a [String],
    /// The index of each of those. Without ids, it may still keep to some indices.
    named: Vec<usize>,
}
