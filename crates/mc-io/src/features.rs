//! A file of side features, and how its ids match those of the entries.

use crate::dataset::Input;
use crate::error::{Error, Result, counted, listed};
use crate::formats::Opened;
use crate::grid::Described;
use crate::labels::{Labels, canonical};
use crate::options::{ReadOptions, Separator};
use crate::source::Source;
use mc_model::{Category, Features, Observed};
use std::borrow::Cow;
use std::path::Path;
use unicode_normalization::UnicodeNormalization;

/// What is tried if the guess gives no known id. With no numbers to go by, the bars of `Action|Comedy` can mislead it.
const SEPARATORS: [Separator; 5] =
    [Separator::Comma, Separator::Tab, Separator::Semicolon, Separator::Bar, Separator::DoubleColon];

/// A table whose first column is the id of a row, or of a column, and whose other columns describe it.
///
/// ```
/// use mc_io::model::Settings;
/// use mc_io::{Dataset, FeatureTable, LabelledModel, Model, ReadOptions, Source};
///
/// let mut ratings = String::from("user,film,stars\n");
/// let mut films = String::from("film,genres\nnew,Comedy|Romance\n");
/// for film in 0..20 {
///     let (genres, stars) = if film % 2 == 0 { ("Comedy|Romance", 5) } else { ("Horror", 1) };
///     films += &format!("f{film},{genres}\n");
///     ratings += &format!("ann,f{film},{stars}\nbob,f{film},{stars}\n");
/// }
/// let data = Dataset::read(Source::from_bytes("ratings.csv", ratings), &ReadOptions::new())?;
/// let films = FeatureTable::read(Source::from_bytes("films.csv", films), &ReadOptions::new(), data.columns())?;
///
/// let model = Model::fit_with(&data.observed()?, &Settings::new().with_side_features(true))?;
/// let labelled = LabelledModel::of(model, &data)?.with_column_features(&films)?;
/// assert!(labelled.predict("ann", "new") > 4.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct FeatureTable {
    name: String,
    found: Described,
}

impl FeatureTable {
    /// Reads the file at `path`, telling everything from its look and from the `known` ids.
    pub fn open(path: impl AsRef<Path>, known: &Labels) -> Result<Self> {
        Self::read(Source::open(path)?, &ReadOptions::new(), known)
    }

    /// Reads delimited text, a workbook or Parquet. `known` has the ids of the entries, which help to tell its form.
    ///
    /// It is an error if an id is repeated, or if none is known. The layout and the fields of `options` play no part.
    pub fn read(source: Source, options: &ReadOptions, known: &Labels) -> Result<Self> {
        Self::read_in_turn(source, std::slice::from_ref(options), known)
    }

    /// The first reading, under any of `choices`, that has a known id. Otherwise the error is the first one's.
    pub(crate) fn read_in_turn(source: Source, choices: &[ReadOptions], known: &Labels) -> Result<Self> {
        let name = source.name.clone();
        let open = source.repeatable()?;
        let mut first_error = None;
        for options in choices {
            let others = if options.separator.is_none() { &SEPARATORS[..] } else { &[] };
            let with_others = others.iter().map(|&separator| options.clone().with_separator(separator));
            for (attempt, options) in [options.clone()].into_iter().chain(with_others).enumerate() {
                match Self::read_once(open(), &options, known) {
                    // Under a separator that is not the file's, each line is one field.
                    Ok(table) if attempt > 0 && table.has_only_ids() => {}
                    Ok(table) => return Ok(table),
                    Err(error) => _ = first_error.get_or_insert(error),
                }
            }
        }
        Err(first_error.unwrap_or_else(|| Error::new(name, "there is no way to read it")))
    }

    fn read_once(source: Source, options: &ReadOptions, known: &Labels) -> Result<Self> {
        let Input { name, opened, .. } = Input::open(source, options)?;
        let Opened::Grid(grid) = opened else {
            return Err(Error::new(name, "this format cannot hold ids; give features as CSV, TSV, xlsx or Parquet"));
        };
        let found = Described::read(grid, options, known)?;
        if !found.ids.iter().any(|id| known.find(id).is_some()) {
            let theirs: Vec<_> = known.iter().collect();
            let own = if found.ids.is_empty() { "none".to_owned() } else { listed(&found.ids) };
            let cause = format!(
                "none of the ids in its first column is among those of the entries: it has {own}, and they have {}",
                listed(&theirs)
            );
            return Err(Error::new(name, cause));
        }
        Ok(Self { name, found })
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How the file was read, in words.
    pub fn description(&self) -> String {
        let Described { ids, numbers, categories, notes, .. } = &self.found;
        let (numbers, texts) = (numbers.len(), categories.len());
        let (ids, features) = (counted(ids.len(), "id"), counted(numbers + texts, "feature"));
        let what = format!("{ids} with {features} ({numbers} of numbers, {texts} of text)");
        [what].iter().chain(notes).map(String::as_str).collect::<Vec<_>>().join(", ")
    }

    /// What the user should know of the reading.
    pub fn warnings(&self) -> &[String] {
        &self.found.warnings
    }

    pub(crate) fn has_only_ids(&self) -> bool {
        self.found.numbers.is_empty() && self.found.categories.is_empty()
    }

    /// Each id that has any features, with its row of this table. In a list of bare ids, all count.
    pub(crate) fn described_ids(&self) -> impl Iterator<Item = (usize, &str)> {
        let Described { ids, numbers, categories, .. } = &self.found;
        let is_described = move |&(row, _): &(usize, &str)| {
            let has_a_number = numbers.iter().any(|column| !column[row].is_nan());
            has_a_number || categories.iter().any(|category| category.get(row).is_some()) || self.has_only_ids()
        };
        ids.iter().map(String::as_str).enumerate().filter(is_described)
    }

    /// The `known` ids followed by this table's others, and the features in that order.
    pub(crate) fn aligned_with(&self, known: &Labels) -> mc_model::Result<(Labels, Features)> {
        let mut ids: Vec<String> = known.iter().map(String::from).collect();
        let mut rows: Vec<Option<usize>> = vec![None; known.len()];
        for (row, id) in self.described_ids() {
            if let Some(index) = known.find(id) {
                rows[index] = Some(row);
            } else {
                ids.push(canonical(id).into_owned());
                rows.push(Some(row));
            }
        }

        let mut features = Features::new(rows.len());
        for column in &self.found.numbers {
            let cells = rows.iter().enumerate().filter_map(|(index, row)| Some((index, 0, column[(*row)?])));
            let numbers = Observed::from_triplets((rows.len(), 1), cells.filter(|(_, _, value)| !value.is_nan()))?;
            features = features.with_numbers(&numbers)?;
        }
        for category in &self.found.categories {
            let cells = rows.iter().map(|row| category.get((*row)?).map(in_one_form));
            features = features.with_category(Category::new(category.name(), cells))?;
        }
        if self.has_only_ids() {
            // One label for all says nothing, and so adds the ids without changing a prediction.
            features = features.with_category(Category::new("listed", rows.iter().map(|row| row.map(|_| "yes"))))?;
        }
        Ok((Labels::new(ids), features))
    }
}

/// Text with one spelling for each letter, however its accents or its width were typed.
fn in_one_form(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.nfkc().collect() }
}
