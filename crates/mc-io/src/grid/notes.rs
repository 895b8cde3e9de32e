//! What the label of a line under a table says: that it holds sums, that it is a note, or neither.

/// Labels of a row that sums up those above it, in lower case.
const TOTALS: &[&str] = &["total", "totals", "grand total", "sum"];
const OTHER_SUMMARIES: &[&str] = &[
    "mean",
    "average",
    "avg",
    "median",
    "gesamt",
    "insgesamt",
    "summe",
    "mittelwert",
    "moyenne",
    "totale",
    "totaal",
    "totalt",
    "итого",
    "合计",
    "合計",
];
/// These may follow such a row, but may as well be names.
const STATISTICS: &[&str] = &[
    "sd",
    "s.d.",
    "std",
    "stdev",
    "std dev",
    "std. dev.",
    "standard deviation",
    "se",
    "sem",
    "cv",
    "variance",
    "min",
    "max",
    "minimum",
    "maximum",
    "range",
    "count",
    "n",
];
/// No label of a summary has more bytes than this, so longer ones need not be looked at.
const LONGEST_SUMMARY: usize = 32;

/// The first words of notes.
const NOTE_WORDS: &[&str] = &[
    "source",
    "sources",
    "quelle",
    "fuente",
    "fonte",
    "bron",
    "note",
    "notes",
    "footnote",
    "footnotes",
    "anmerkung",
    "hinweis",
    "copyright",
    "updated",
    "last updated",
    "data source",
    "data from",
    "data extracted",
];
const NOTE_SIGNS: [char; 7] = ['*', '†', '‡', '©', '¹', '²', '³'];
/// In a name, words of more letters than this have a capital, as in `Saint Vincent and the Grenadines`.
const LONGEST_SMALL_WORD: usize = 3;

/// A label in lower case, without a colon or a remark in brackets after it.
fn bare(label: &str) -> String {
    let label = label.split_once(" (").map_or(label, |(before, _)| before);
    label.trim_end_matches(':').to_lowercase()
}

/// Whether a last line with this label is a spreadsheet's sums.
pub(super) fn names_totals(label: &str) -> bool {
    TOTALS.contains(&bare(label).as_str())
}

/// Whether a label is plainly that of sums or means.
#[inline]
pub(super) fn begins_summary(label: &str) -> bool {
    let may_be_one = label.len() <= LONGEST_SUMMARY && label.starts_with(char::is_alphabetic);
    may_be_one && (names_totals(label) || OTHER_SUMMARIES.contains(&bare(label).as_str()))
}

pub(super) fn continues_summary(label: &str) -> bool {
    begins_summary(label) || STATISTICS.contains(&bare(label).as_str())
}

/// Whether text starts as only notes do: `Source: ...`, `* ...`, `(1) ...`, `2) ...` or `n = 20`.
pub(super) fn is_plainly_a_note(text: &str) -> bool {
    let text = text.to_lowercase();
    let starts_with_word =
        |word: &&str| text.strip_prefix(*word).is_some_and(|rest| rest.is_empty() || rest.starts_with([':', '.', ' ']));
    let has_mark = text.split_once([')', ']']).is_some_and(|(mark, rest)| {
        let mark = mark.trim_start_matches(['(', '[']);
        (1..=2).contains(&mark.len()) && rest.starts_with(' ')
    });
    NOTE_WORDS.iter().any(starts_with_word) || text.starts_with(NOTE_SIGNS) || has_mark || text.contains(" = ")
}

/// Whether text reads as a phrase, and not as a name: it has several words, and is not in title case.
pub(super) fn is_a_phrase(text: &str) -> bool {
    let is_lower = |word: &str| word.starts_with(char::is_lowercase);
    let words: Vec<&str> = text.split_whitespace().collect();
    let has_long_lower_word = words.iter().any(|word| word.len() > LONGEST_SMALL_WORD && is_lower(word));
    words.len() > 1 && (has_long_lower_word || is_lower(words[0]) || words.contains(&"by"))
}
