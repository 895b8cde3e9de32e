//! Predictions for rows and columns that have no entries, from their features.

use super::factors::cold::ColdSide;
use super::fitted::Model;
use super::kind::Kind;
use crate::features::table::Features;
use crate::summary::{FeatureSummary, Warning};
use mc_linalg::internal::check;
use mc_linalg::{Error, Result};

impl Model {
    /// Predicts the columns that have no entries from their `features`, with deviations to match. A model for lists
    /// gives them scores, and may then list them.
    ///
    /// The features have a row for each of the model's columns, and may have more: the model then grows. No prediction
    /// for a column with entries changes. It is an error if none of those has features, if the model's columns were
    /// given features before, or if it is a mixture, which [`Settings::with_side_features`] prevents.
    ///
    /// ```
    /// use mc_model::{Category, Features, Model, Observed, Settings};
    ///
    /// // Even people like comedies and odd ones horror. Nobody has seen the films 40 and 41.
    /// let genre = |film: usize| if film % 2 == 0 { "Comedy" } else { "Horror" };
    /// let stars = |person: usize, film: usize| if (person + film) % 2 == 0 { 5.0 } else { 1.0 };
    /// let cells = (0..30).flat_map(|person| (0..40).map(move |film| (person, film, stars(person, film))));
    /// let ratings = Observed::from_triplets((30, 40), cells.filter(|(person, film, _)| (person + 2 * film) % 7 > 1))?;
    ///
    /// let films = Features::new(42).with_category(Category::new("genre", (0..42).map(|film| Some(genre(film)))))?;
    /// let model = Model::fit_with(&ratings, &Settings::new().with_side_features(true))?.with_column_features(&films)?;
    /// assert!(model.predict(0, 40) > 4.5 && model.predict(0, 41) < 1.5);
    /// assert_eq!(model.column_features().map(|summary| summary.placed), Some(2));
    /// # Ok::<(), mc_model::Error>(())
    /// ```
    ///
    /// [`Settings::with_side_features`]: crate::Settings::with_side_features
    pub fn with_column_features(mut self, features: &Features) -> Result<Self> {
        let columns = self.shape().1;
        let counts = self.seen.column_counts();
        let is_warm = |column: usize| counts.get(column).is_some_and(|&count| count > 0);
        check_features(features, columns, is_warm, self.column_features())?;
        match &mut self.kind {
            Kind::Factors(factors) => factors.place_columns(features, &self.seen)?,
            Kind::Ranker(ranked) => ranked.place_columns(features, &self.seen)?,
            Kind::Mixture(_) => return Err(not_for_a_mixture()),
        }
        self.seen = self.seen.grown(self.shape());
        self.bounds.grow_to(features.rows());

        let empty: Vec<usize> = (0..features.rows()).filter(|&id| !is_warm(id) && !features.describes(id)).collect();
        self.summary.warnings.retain(|warning| !matches!(warning, Warning::EmptyColumns(_)));
        if !empty.is_empty() {
            self.summary.warnings.push(Warning::EmptyColumns(empty));
        }
        Ok(self)
    }

    /// [`with_column_features`](Self::with_column_features), for the rows. A model may have both, in either order.
    pub fn with_row_features(mut self, features: &Features) -> Result<Self> {
        let is_warm = |row: usize| !self.seen.row(row).is_empty();
        check_features(features, self.shape().0, is_warm, self.row_features())?;
        let empty = (0..features.rows()).filter(|&id| !is_warm(id) && !features.describes(id)).count();
        match &mut self.kind {
            Kind::Factors(factors) => factors.place_rows(features, &self.seen)?,
            Kind::Ranker(ranked) => ranked.place_rows(features, &self.seen)?,
            Kind::Mixture(_) => return Err(not_for_a_mixture()),
        }
        self.seen = self.seen.grown(self.shape());

        self.summary.warnings.retain(|warning| !matches!(warning, Warning::EmptyRows(_)));
        if empty > 0 && !self.is_for_lists() {
            self.summary.warnings.push(Warning::EmptyRows(empty));
        }
        Ok(self)
    }

    /// What the rows' features gave, if they had any.
    pub fn row_features(&self) -> Option<FeatureSummary> {
        self.feature_summaries()[0]
    }

    /// What the columns' features gave, if they had any.
    pub fn column_features(&self) -> Option<FeatureSummary> {
        self.feature_summaries()[1]
    }

    fn feature_summaries(&self) -> [Option<FeatureSummary>; 2] {
        match &self.kind {
            Kind::Factors(factors) => {
                [&factors.cold.rows, &factors.cold.columns].map(|side| side.as_ref().map(summary_of))
            }
            Kind::Ranker(ranked) => [ranked.row_features, ranked.column_features],
            Kind::Mixture(_) => [None, None],
        }
    }
}

fn summary_of(side: &ColdSide) -> FeatureSummary {
    FeatureSummary { placed: side.placed(), learned_from: side.learned_from, explained: side.explained }
}

fn not_for_a_mixture() -> Error {
    Error::Setting {
        name: "the model",
        value: "a mixture".into(),
        expected: "one of factors, to take features; fit it with Settings::with_side_features".into(),
    }
}

/// Checks features for a side that has this many `ids`, and that has had the `earlier` ones.
fn check_features(
    features: &Features,
    ids: usize,
    is_warm: impl Fn(usize) -> bool,
    earlier: Option<FeatureSummary>,
) -> Result<()> {
    if earlier.is_some() {
        let expected = "the first for this side of the model; join them into one table".into();
        return Err(Error::Setting { name: "the table of features", value: "a second one".into(), expected });
    }
    let rows = features.rows();
    check::that("the number of the features' rows", rows, rows >= ids, format!("at least the model's {ids}"))?;
    let with_both = (0..ids).filter(|&id| is_warm(id) && features.describes(id)).count();
    check::that("the number of ids with both features and entries", with_both, with_both > 0, "at least 1")?;
    Ok(())
}
