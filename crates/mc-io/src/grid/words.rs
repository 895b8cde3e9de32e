//! What the headings of entries say about their fields.

use mc_model::table::{names_a_time, names_an_id, words_of};

const PEOPLE: &[&str] = &["user", "userid", "uid", "customer", "reviewer", "person", "member"];
const ROWS: &[&str] = &["row", "rows", "i"];
const COLUMNS: &[&str] = &[
    "column", "columns", "col", "j", "item", "itemid", "iid", "movie", "movieid", "product", "film", "book",
    "business", "artist", "song", "anime", "joke", "isbn", "asin",
];
const VALUES: &[&str] = &["value", "rating", "score", "stars"];
/// Beside a word for values, these name a figure of many entries.
const AGGREGATES: &[&str] = &["avg", "average", "mean", "count", "num", "total", "sum", "min", "max"];
/// These may stand beside a word for columns, and the heading still names one: `movie_title`.
const NAMES: &[&str] = &["id", "name", "title", "code", "key", "no", "number", "index", "idx"];
/// Logs of clicks have these words too. They may also head a table's labels, so they do not tell entries from tables.
const VISITORS: &[&str] =
    &["visitor", "client", "listener", "reader", "viewer", "player", "buyer", "shopper", "account", "session"];
const THINGS: &[&str] = &[
    "article", "page", "url", "video", "track", "album", "game", "app", "post", "paper", "story", "recipe", "course",
    "sku", "content", "document", "show",
];
const MOMENTS: &[&str] = &["time", "ts", "at", "when", "epoch", "unixtime", "day", "week", "month", "year"];
const DURATIONS: &[&str] = &["play", "watch", "dwell", "listen", "listening", "reading", "total", "per"];
const PRICES: &[&str] = &["price", "cost"];
const REFUSALS: &[&str] = &["false", "no", "dislike", "disliked", "skip", "skipped", "down", "downvote"];

pub(super) fn has_digits(text: &str) -> bool {
    text.contains(|letter: char| letter.is_ascii_digit())
}

fn among(heading: &str, known: &[&str]) -> bool {
    words_of(heading).iter().any(|word| known.contains(&word.as_str()))
}

pub(super) fn names_people(heading: &str) -> bool {
    among(heading, PEOPLE)
}

pub(super) fn names_rows(heading: &str) -> bool {
    names_people(heading) || among(heading, ROWS)
}

pub(super) fn names_columns(heading: &str) -> bool {
    among(heading, COLUMNS)
}

/// `rating_id`, `rating_date` and `avg_rating` do not.
pub(super) fn names_values(heading: &str) -> bool {
    among(heading, VALUES) && !names_an_id(heading) && !among(heading, AGGREGATES)
}

/// Whether a heading names the values and says no more, as `rating` does and `order_value` does not.
pub(super) fn names_only_values(heading: &str) -> bool {
    let is_known = |word: &String| VALUES.contains(&word.as_str()) || ["star", "review"].contains(&word.as_str());
    names_values(heading) && words_of(heading).iter().all(is_known)
}

/// Whether a heading is that of ids of any kind, but not of times.
pub(super) fn names_ids(heading: &str) -> bool {
    let is_id = !heading.is_empty() && names_an_id(heading) && !names_a_time(heading);
    is_id || ((names_rows(heading) || names_columns(heading)) && is_plain(heading))
}

/// Whether a heading names a kind of thing and no more. `movie1` and `Movie A` name one thing of the kind.
pub(super) fn is_plain(heading: &str) -> bool {
    let is_known = |word: &String| [PEOPLE, ROWS, COLUMNS, NAMES].iter().any(|known| known.contains(&word.as_str()));
    !has_digits(heading) && words_of(heading).iter().all(is_known)
}

/// Whether two headings differ only in their numbers, like `q1` and `q2`, or `2019` and `2020`.
pub(super) fn are_a_series(first: &str, second: &str) -> bool {
    has_digits(first) && has_digits(second) && words_of(first) == words_of(second)
}

/// Whether two headings plainly name a row's id and a column's.
pub(crate) fn names_a_pair(first: &str, second: &str) -> bool {
    (names_rows(first) || among(first, &["id"])) && (names_columns(second) || among(second, &["id"]))
}

/// Whether a heading in a log of clicks names who clicked.
pub(super) fn names_visitors(heading: &str) -> bool {
    names_ids_among(heading, &[PEOPLE, ROWS, VISITORS])
}

/// Whether it names what was clicked.
pub(super) fn names_things(heading: &str) -> bool {
    names_ids_among(heading, &[COLUMNS, THINGS])
}

/// Whether it names either, or ids of another kind.
pub(crate) fn names_click_ids(heading: &str) -> bool {
    names_ids(heading) || names_visitors(heading) || names_things(heading)
}

/// Whether a heading is one of these `kinds` and no more, as `page`, `pageid` and `Page name` are.
fn names_ids_among(heading: &str, kinds: &[&[&str]]) -> bool {
    let is_kind = |word: &str| kinds.iter().any(|kind| kind.contains(&word));
    let is_kind_in_any_form =
        |word: &str| is_kind(word) || ["id", "name"].iter().any(|end| word.strip_suffix(end).is_some_and(is_kind));
    let mut words = words_of(heading);
    words.retain(|word| !NAMES.contains(&word.as_str()));
    !has_digits(heading) && !words.is_empty() && words.iter().all(|word| is_kind_in_any_form(word))
}

/// Whether a heading says when something happened. `watch_time` says for how long.
pub(super) fn names_a_moment(heading: &str) -> bool {
    let ends_in_a_moment = words_of(heading).last().is_some_and(|last| MOMENTS.contains(&last.as_str()));
    names_a_time(heading) || (ends_in_a_moment && !among(heading, DURATIONS))
}

/// Whether a heading says what a thing costs, which is not how much it was liked.
pub(super) fn names_a_price(heading: &str) -> bool {
    among(heading, PRICES)
}

/// Whether a field of a log says that somebody did not want a thing.
pub(super) fn is_a_refusal(text: &str) -> bool {
    REFUSALS.iter().any(|refusal| refusal.eq_ignore_ascii_case(text))
}
