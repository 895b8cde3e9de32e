//! How good a ranker's lists are, and when to fit one, in plain words.

use crate::dataset::Dataset;
use crate::error::counted;
use crate::labels::Labels;
use crate::options::Layout;
use crate::saved::LabelledModel;
use mc_model::{Feedback, ListQuality, ListSummary, Observed};

/// Figures under this multiple of most-popular's are no gain that a user would notice.
const NO_BETTER_THAN_POPULAR: f64 = 1.02;
/// Means over fewer rows than this are mostly chance.
const FEWEST_TELLING_ROWS: usize = 30;

/// How a ranker's lists do on entries that played no part in its fit.
#[derive(Debug, Clone)]
pub struct ListScore {
    /// There is none if no row that the model knows has a relevant entry.
    pub quality: Option<ListQuality>,
    /// How many entries have an id that the model has not seen.
    unseen: usize,
}

impl ListScore {
    /// Scores a model on `test`, whose ids are matched with its own.
    pub fn of(labelled: &LabelledModel, test: &Dataset) -> mc_model::Result<Self> {
        let model = labelled.model();
        let (rows, row_count) = places_after(labelled.rows(), test.rows());
        let (columns, column_count) = places_after(labelled.columns(), test.columns());
        let click = test.holds_clicks().then(|| model.liked_value());
        let cells = test.entries().map(|(row, column, value)| (rows[row], columns[column], click.unwrap_or(value)));
        let (known_rows, known_columns) = model.shape();
        let unseen = cells.clone().filter(|&(row, column, _)| row >= known_rows || column >= known_columns).count();
        let entries = Observed::from_triplets((row_count, column_count), cells)?;
        Ok(Self { quality: model.list_quality(&entries)?, unseen })
    }

    /// The figures, beside most-popular's.
    pub fn sentences(&self) -> Vec<String> {
        self.quality.iter().flat_map(|quality| comparison("On the test entries", quality)).collect()
    }

    /// What the figures leave out.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.unseen > 0 {
            let unseen = self.unseen;
            warnings.push(format!("test entries with an id that the model has not seen: {unseen}; no list has them"));
        }
        if self.quality.is_none() {
            let cause = "no row that the model knows has a new click, or a new rating above the mean, in the test file";
            warnings.push(format!("the lists could not be tested: {cause}"));
        }
        warnings
    }
}

/// The index of each of `ids` among the `known`, or past their end if it is new; and how many there are in all.
fn places_after(known: &Labels, ids: &Labels) -> (Vec<usize>, usize) {
    let mut count = known.len();
    let mut places = Vec::new();
    for id in ids.iter() {
        let place = known.find(&id);
        places.push(place.unwrap_or(count));
        count += usize::from(place.is_none());
    }
    (places, count)
}

/// What the values were taken for, and how the lists did on held-out entries.
pub(super) fn account(lists: &ListSummary) -> Vec<String> {
    let taken_for = match lists.feedback {
        Feedback::Clicks => "The entries were taken for clicks: each shows the same interest.",
        Feedback::Counts => {
            "The values were taken for counts: each shows interest. If they are ratings, give --feedback ratings."
        }
        _ => {
            "The values were taken for ratings: those above the mean show what is liked. If they do not, give --feedback clicks."
        }
    };
    let mut lines = vec![taken_for.to_owned()];
    match &lists.held_out {
        Some(quality) if lists.feedback == Feedback::Ratings => {
            lines.push(figures("On held-out entries", quality));
            lines.push("That is for guessing what is rated at all; --test also measures what is liked.".to_owned());
        }
        Some(quality) => lines.extend(comparison("On held-out entries", quality)),
        None => lines.push("Nothing was held out, so the lists are untested.".to_owned()),
    }
    lines
}

fn figures(on: &str, quality: &ListQuality) -> String {
    let ListQuality { rows, recall, ndcg, popular_recall, popular_ndcg, .. } = *quality;
    let judged = counted(rows, "row");
    format!(
        "{on} of {judged}, recall at 20 is {recall:.3} and NDCG at 10 is {ndcg:.3}; listing the most popular gives {popular_recall:.3} and {popular_ndcg:.3}."
    )
}

/// The figures, and what to make of them.
fn comparison(on: &str, quality: &ListQuality) -> Vec<String> {
    let ListQuality { rows, recall, ndcg, popular_recall, popular_ndcg, .. } = *quality;
    let mut lines = vec![figures(on, quality)];
    // Both count, since with few columns every list of 20 finds everything, and only the order can be better.
    if recall + ndcg <= NO_BETTER_THAN_POPULAR * (popular_recall + popular_ndcg) {
        lines.push("The lists are no better than giving everyone the most popular.".to_owned());
    } else if rows < FEWEST_TELLING_ROWS {
        lines.push("With so few rows, the difference may be chance.".to_owned());
    }
    lines
}

/// A warning, if entries whose values are to be predicted look like clicks or counts.
pub fn values_rank_nothing(data: &Dataset, observed: &Observed) -> Option<String> {
    // A Matrix Market file that is mostly known may well be a table of measurements.
    let is_sparse_matrix = data.lists_entries() && data.gap_count() > data.entry_count();
    if data.holds_clicks() || !(data.layout() == Layout::Triplets || is_sparse_matrix) {
        return None;
    }
    let values = observed.values();
    let warning = match Feedback::of(observed) {
        Feedback::Clicks if values.iter().all(|&value| value == values[0]) => {
            "all the values are equal, so predicting them ranks nothing; for clicks, fit --for lists"
        }
        // Between 0 and 1 a prediction is a chance, which is a sound thing to want.
        Feedback::Counts if values.iter().any(|&value| value > 1.0) => {
            "the values look like counts, whose largest would top every list; to recommend, fit --for lists, and to predict the counts, --for values"
        }
        _ => return None,
    };
    Some(warning.to_owned())
}

/// Names `--for lists`, if a model that is asked for lists was not fitted so.
pub fn better_lists(labelled: &LabelledModel) -> Option<&'static str> {
    let sentence =
        "These lists go by predicted value; a model from `fit --for lists` lists what people go on to choose.";
    (!labelled.model().is_for_lists()).then_some(sentence)
}

/// A warning, if some lists came out empty.
pub fn empty_lists(count: usize) -> Option<String> {
    (count > 0).then(|| format!("rows that get no list, since they already have every column on offer: {count}"))
}

/// The same for lists of similar columns.
pub fn like_no_other(count: usize) -> Option<String> {
    (count > 0).then(|| format!("columns that get no list, since the model can compare them with no other: {count}"))
}
