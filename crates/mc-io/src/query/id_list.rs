//! A list of some of a model's columns, by their ids.

use crate::dataset::Input;
use crate::entries::LabelledEntries;
use crate::error::{Error, Result, listed, quoted};
use crate::formats::Opened;
use crate::grid::{Grid, KnownIds, names_click_ids};
use crate::labels::Labels;
use crate::options::ReadOptions;
use crate::records::{Field, Record};
use crate::source::Source;
use foldhash::HashSet;

/// A header comes within this many lines, after any titles.
const MOST_LINES_ABOVE: usize = 10;

/// The columns that a file names.
#[derive(Debug)]
pub(crate) struct IdList {
    /// Those that are known, in order and once each.
    pub(crate) columns: Vec<usize>,
    pub(crate) warnings: Vec<String>,
}

impl IdList {
    /// Reads one id a line, or a column of a table. Of the options, only the encoding applies.
    pub(crate) fn read(source: Source, options: &ReadOptions, known: KnownIds<'_>) -> Result<Self> {
        let options = ReadOptions { encoding: options.encoding.clone(), ..ReadOptions::new() };
        let Input { name, opened, .. } = Input::open(source, &options)?;
        let (ids, warnings) = match opened {
            Opened::Matrix(found, _) => (ids_in_matrix(&found), Vec::new()),
            Opened::Grid(grid) => ids_in_grid(grid, known)?,
        };
        Self::of(&name, &ids, known.columns, warnings)
    }

    /// Finds `ids` among the `known`, and adds to the `warnings` of their reading.
    pub(crate) fn of(name: &str, ids: &[String], known: &Labels, mut warnings: Vec<String>) -> Result<Self> {
        let mut columns = Vec::new();
        let mut unknown = Vec::new();
        let mut met = HashSet::default();
        for id in ids {
            match known.find(id) {
                Some(column) => columns.push(column),
                None if met.insert(id) => unknown.push(id),
                None => {}
            }
        }
        if columns.is_empty() {
            let found = if unknown.is_empty() { "no ids".to_owned() } else { listed(&unknown) };
            let example = quoted(&known.get(0));
            let cause = format!("it names none of the model's columns, such as {example}; it has {found}");
            return Err(Error::new(name, cause));
        }
        if !unknown.is_empty() {
            let (count, examples) = (unknown.len(), listed(&unknown));
            warnings.push(format!("ids that are not columns of the model, and were skipped: {count} ({examples})"));
        }
        columns.sort_unstable();
        columns.dedup();
        Ok(Self { columns, warnings: warnings.iter().map(|warning| format!("{name}: {warning}")).collect() })
    }
}

/// The numbers of the first column, or of the only row.
fn ids_in_matrix(found: &LabelledEntries) -> Vec<String> {
    let is_one_row = found.rows.len() == 1;
    let cells = found.entries.coordinates.iter().filter(|&(_, column, _)| column == 0 || is_one_row);
    cells.map(|(_, _, number)| Field::Number(number).text().into_owned()).collect()
}

/// A line, as the ids that it may hold.
struct Line {
    number: usize,
    fields: Vec<String>,
    /// All of it, since a lone id may hold a comma or a space without being quoted.
    whole: String,
    /// Whether it begins with `"1"`, as the first row that R writes does.
    has_first_row_name: bool,
}

impl Line {
    fn of(record: &Record<'_>) -> Self {
        let fields: Vec<String> = (0..record.len()).map(|field| record.text(field).into_owned()).collect();
        let whole = record.unsplit().unwrap_or(record.field(0)).text().into_owned();
        Self { number: record.line, fields, whole, has_first_row_name: record.starts_with("\"1\"") }
    }

    /// The text of a field, or of the whole line for `None`.
    fn id(&self, field: Option<usize>) -> &str {
        match field {
            Some(field) => self.fields.get(field).map_or("", String::as_str),
            None => &self.whole,
        }
    }
}

/// The ids, and warnings. A list has too little form for the guess at its header, so the known ids decide.
fn ids_in_grid(grid: Grid, known: KnownIds<'_>) -> Result<(Vec<String>, Vec<String>)> {
    let Grid { outline, body, mut warnings, .. } = grid;
    let mut lines = Vec::new();
    let mut records = body.stream();
    while let Some(record) = records.next()? {
        if !record.is_empty() {
            lines.push(Line::of(&record));
        }
    }
    let is_known = |id: &str| known.columns.find(id).is_some();
    let count_known = |field: Option<usize>| lines.iter().filter(|line| is_known(line.id(field))).count();

    let header = header_among(&lines, known);
    let headed = header.and_then(|header| headed_field(&lines[header], outline.width, known));
    let field = headed.filter(|&field| count_known(Some(field)) > 0).unwrap_or(0);
    let is_unsplit = count_known(None) >= count_known(Some(field)) && count_known(None) > 0;
    let field = (!is_unsplit).then_some(field);

    if let [only] = &lines[..]
        && field.is_some()
        && only.fields.iter().filter(|id| is_known(id)).count() > 1
    {
        warnings.push("only the first id on its line was taken; give one id a line".to_owned());
    }
    let last_line_above = header.map_or(0, |header| lines[header].number);
    let is_word_over_numbers = |line: &Line| {
        let has_numbers = outline.rows.iter().any(|row| row.cell(field.unwrap_or(0)).number().is_some());
        has_numbers && line.number <= outline.last_preamble_line
    };
    let is_aside =
        |line: &Line| line.number <= last_line_above || is_word_over_numbers(line) || line.whole.starts_with("# ");
    let mut ids = Vec::new();
    for line in &lines {
        let id = line.id(field);
        let is_header = line.number == last_line_above;
        if !id.is_empty() && !is_header && (is_known(id) || !is_aside(line)) {
            ids.push(id.to_owned());
        }
    }
    Ok((ids, warnings))
}

/// The place of the header: a line that names ids, above all that begin with one.
fn header_among(lines: &[Line], known: KnownIds<'_>) -> Option<usize> {
    if let [first, second, ..] = lines
        && second.has_first_row_name
        && first.fields.len() + 1 == second.fields.len()
    {
        return Some(0);
    }
    let is_id = |text: &str| known.columns.find(text).is_some();
    let is_heading = |text: &String| known.is_heading(text) || names_click_ids(text);
    let above = lines.iter().take(MOST_LINES_ABOVE).take_while(|line| !is_id(line.id(Some(0))) && !is_id(&line.whole));
    let mut headers = above.map(|line| {
        let is_over_an_index = line.fields.len() > 1 && line.fields[0].is_empty();
        is_over_an_index || (line.fields.iter().any(is_heading) && !line.fields.iter().any(|text| is_id(text)))
    });
    headers.position(|is_header| is_header)
}

/// The field that is headed as the model's columns are, or else as any ids but its rows', or else the first with a
/// heading.
fn headed_field(header: &Line, width: usize, known: KnownIds<'_>) -> Option<usize> {
    let is_as_known = |heading: &str, side: usize| {
        known.headings.is_some_and(|headings| headings[side].to_lowercase() == heading.to_lowercase())
    };
    let find = |is_wanted: &dyn Fn(&str) -> bool| header.fields.iter().position(|heading| is_wanted(heading));
    let is_index = |heading: &str| {
        heading.is_empty() || heading.starts_with("Unnamed") || ["index", "no", "#"].contains(&&*heading.to_lowercase())
    };
    let field = find(&|heading| is_as_known(heading, 1))
        .or_else(|| find(&|heading| names_click_ids(heading) && !is_index(heading) && !is_as_known(heading, 0)))
        .or_else(|| find(&|heading| !is_index(heading)))?;
    // R gives its row names no heading.
    Some(field + usize::from(header.fields.len() + 1 == width))
}
