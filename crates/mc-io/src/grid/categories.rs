//! Gathering a table's columns of repeating labels, and telling their gaps from labels that look like gaps.

use crate::cells::{Cell, CellReader};
use crate::records::{Field, Record, Value};
use foldhash::HashMap;
use mc_model::Category;

/// A field of new rows that a model knows to hold no measurements, whatever those few rows show.
#[derive(Debug, Clone)]
pub(crate) struct KnownText {
    pub(crate) field: usize,
    /// The model's labels, if it is one of the model's categories.
    pub(crate) labels: Option<Vec<String>>,
}

/// Where a category is in its file, and how it is written there.
#[derive(Debug, Clone)]
pub(crate) struct CategoryColumn {
    pub(crate) field: usize,
    /// How many of its cells are to be filled.
    pub(crate) gaps: usize,
    /// How many of those are formulas' results.
    pub(crate) formulas: usize,
    /// Whether its format gave some label as a truth, and not as text.
    pub(super) has_truths: bool,
    pub(crate) doubtful_words: Vec<DoubtfulWord>,
}

/// A word that marks gaps among numbers, such as `NA`, but among text may be a label. The user has not said which.
#[derive(Debug, Clone)]
pub(crate) struct DoubtfulWord {
    pub(crate) text: String,
    /// How many cells hold it.
    pub(crate) cells: usize,
    /// Whether it was taken for a label.
    pub(crate) is_label: bool,
}

/// A category of which some rows have been read.
pub(super) struct Gathering {
    column: CategoryColumn,
    /// The distinct texts, the place of each among them, and that of each row's.
    texts: Vec<Text>,
    places: HashMap<String, u32>,
    rows: Vec<u32>,
    /// How many cells read as empty, but are no gaps to fill.
    blanks: usize,
}

struct Text {
    text: String,
    meaning: Meaning,
    cells: usize,
    formulas: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Label,
    Gap,
    Doubtful,
}

impl Gathering {
    pub(super) fn of(field: usize) -> Self {
        let column = CategoryColumn { field, gaps: 0, formulas: 0, has_truths: false, doubtful_words: Vec::new() };
        Self { column, texts: Vec::new(), places: HashMap::default(), rows: Vec::new(), blanks: 0 }
    }

    pub(super) fn field(&self) -> usize {
        self.column.field
    }

    /// Adds the next row.
    pub(super) fn note(&mut self, record: &Record<'_>, reader: &CellReader) {
        let index = self.column.field;
        let field = record.field(index);
        let text = field.text();
        let place = match self.places.get(&*text) {
            Some(&place) => place,
            None => {
                let place = self.texts.len() as u32;
                let meaning = meaning_of(field, index, reader);
                self.places.insert(text.to_string(), place);
                self.texts.push(Text { text: text.into_owned(), meaning, cells: 0, formulas: 0 });
                place
            }
        };
        self.rows.push(place);
        self.texts[place as usize].cells += 1;
        self.column.has_truths |= matches!(field, Field::Bool(_));
        match record.value(index) {
            Some(Value::Blank) => self.blanks += 1,
            Some(Value::Formula(_)) => self.texts[place as usize].formulas += 1,
            _ => {}
        }
    }

    /// The category. For new rows, the `known` labels of a model settle the doubtful words.
    pub(super) fn finish(self, name: String, known: Option<&[String]>) -> (Category, CategoryColumn) {
        let Self { mut column, texts, rows, blanks, .. } = self;
        let are_codes = texts.iter().filter(|it| it.meaning == Meaning::Label).all(|it| is_a_short_code(&it.text));
        let mut labels: Vec<Option<&str>> = Vec::new();
        for Text { text, meaning, cells, formulas } in &texts {
            let is_label = match (meaning, known) {
                (Meaning::Label, _) => true,
                (Meaning::Gap, _) => false,
                (Meaning::Doubtful, Some(known)) => known.contains(text),
                (Meaning::Doubtful, None) => is_an_ordinary_word(text) || (are_codes && is_a_short_code(text)),
            };
            if *meaning == Meaning::Doubtful {
                column.doubtful_words.push(DoubtfulWord { text: text.clone(), cells: *cells, is_label });
            }
            if !is_label {
                column.gaps += cells;
                column.formulas += formulas;
            }
            labels.push(is_label.then_some(text));
        }
        column.gaps -= blanks;
        (Category::new(name, rows.into_iter().map(|place| labels[place as usize])), column)
    }
}

fn meaning_of(field: Field<'_>, index: usize, reader: &CellReader) -> Meaning {
    if reader.read(index, field) != Cell::Gap {
        return Meaning::Label;
    }
    let is_usual_marker = reader.read_unmarked(field) == Cell::Gap && !field.is_empty();
    if is_usual_marker && !reader.marks_word(index, field) { Meaning::Doubtful } else { Meaning::Gap }
}

/// Whether a marker of gaps is more often an answer, an element or a name.
fn is_an_ordinary_word(marker: &str) -> bool {
    marker.eq_ignore_ascii_case("none") || ["Na", "Nan"].contains(&marker)
}

/// Whether text is two capitals, as the codes of countries and continents are. Among such, `NA` is one too.
fn is_a_short_code(text: &str) -> bool {
    text.len() == 2 && text.bytes().all(|byte| byte.is_ascii_uppercase())
}
