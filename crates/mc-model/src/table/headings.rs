//! What a heading says about its column.

/// Headings of columns whose numbers are names, not measurements.
const ID_WORDS: &[&str] = &[
    "id", "ids", "#", "no", "nr", "index", "idx", "key", "row", "rowid", "rowname", "rownames", "unnamed", "zip",
    "zipcode", "postcode", "userid", "itemid", "movieid",
];
/// Those of columns whose numbers are times.
const TIME_WORDS: &[&str] = &["date", "datetime", "timestamp"];
/// These also head measurements: NO is a gas, and an index may be a price's.
const WEAK_HINTS: &[&str] = &["", "no", "index", "row", "key"];

/// The words of a heading, in lower case: `userId` and `User ID` give the same.
pub fn words_of(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in heading.chars() {
        if letter.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        previous = letter;
    }
    let words = spaced.split(|letter: char| !letter.is_alphabetic() && letter != '#');
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Whether whole numbers under this heading would be names or times. No heading at all is how pandas marks its index.
pub fn names_an_id(heading: &str) -> bool {
    match &words_of(heading)[..] {
        [] => heading.is_empty(),
        // NO2 is a gas.
        [word] if heading.contains(|letter: char| letter.is_ascii_digit()) => word == "unnamed",
        [word] => ID_WORDS.contains(&word.as_str()) || names_a_time(heading),
        [.., last] => ["id", "date", "timestamp"].contains(&last.as_str()),
    }
}

/// Whether a heading ends in a word for dates.
pub fn names_a_time(heading: &str) -> bool {
    words_of(heading).last().is_some_and(|last| TIME_WORDS.contains(&last.as_str()))
}

/// Whether a heading that [names an id](names_an_id) needs its column to look the part too.
pub(super) fn is_weak_hint(heading: &str) -> bool {
    WEAK_HINTS.contains(&heading.to_lowercase().as_str())
}
