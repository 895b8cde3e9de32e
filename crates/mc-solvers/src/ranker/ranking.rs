//! What a ranker has learned, and the scores that come from it.

use super::factors::{Restraint, rows_with_entries, solve_rows};
use super::neighbours::Links;
use mc_linalg::internal::{Best, Equations, Panels, Pattern, Singles};
use std::sync::OnceLock;

/// A row with more entries than this is scored by the links that reach a column, which are then likely to be fewer.
const BUSY_ROW: usize = 300;

/// What the other two parts of a score are multiplied by. The product of factors counts once.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Blend {
    /// For the sum of the links from a row's columns, over the root of their number.
    pub neighbours: f32,
    /// For the share of the rows that have the column.
    pub popularity: f32,
}

impl Blend {
    /// What each link of a row with this many entries is multiplied by.
    pub(super) fn for_links(self, entries: usize) -> f32 {
        self.neighbours / (entries.max(1) as f32).sqrt()
    }
}

/// All that a [`Ranking`] is made from.
#[derive(Debug, Clone, PartialEq)]
pub struct Parts {
    /// The entries that it was fitted to.
    pub clicks: Pattern,
    /// The rows' factors.
    pub rows: Singles,
    /// The columns' factors. Over the columns that have entries they are orthogonal.
    pub columns: Singles,
    /// What holds a row's factors back.
    pub restraint: Restraint,
    /// The columns' neighbours.
    pub links: Links,
    /// The weights in a score.
    pub blend: Blend,
}

/// One row, as a ranking knows it.
#[derive(Debug, Clone, Copy)]
pub struct Taste<'a> {
    /// Its factors.
    pub factors: &'a [f32],
    /// The columns of its entries.
    pub clicked: &'a [u32],
}

/// The result of a [`Ranker`](super::Ranker): a score for each cell, by which a row's columns are ranked.
///
/// A score is the product of the row's and the column's factors, plus shares of the column's links from the row's
/// other columns and of its popularity. Only the order within a row means anything.
#[derive(Debug, Clone)]
pub struct Ranking {
    parts: Parts,
    /// The share of the rows with entries that have each column.
    popularity: Vec<f32>,
    panels: Panels,
    equations: Equations,
    /// For each column, those that link to it. It is made when a busy row is first asked about one cell.
    linked_from: OnceLock<Pattern>,
}

impl PartialEq for Ranking {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts
    }
}

impl Ranking {
    /// The ranking with these parts, whose shapes must fit.
    #[doc(hidden)]
    pub fn from_parts(parts: Parts) -> Self {
        let counts = parts.clicks.column_counts();
        Self {
            popularity: popularity(&parts.clicks, &counts),
            panels: parts.columns.panels(),
            equations: parts.restraint.equations(&parts.columns, |column| counts[column] as usize),
            linked_from: OnceLock::new(),
            parts,
        }
    }

    /// What it is made from.
    #[doc(hidden)]
    pub fn parts(&self) -> &Parts {
        &self.parts
    }

    /// The rows and columns of the matrix that was fitted.
    pub fn shape(&self) -> (usize, usize) {
        self.parts.clicks.shape()
    }

    /// The share of the rows that have each column. Rows without entries are not counted.
    pub fn popularity(&self) -> &[f32] {
        &self.popularity
    }

    /// The score of one cell. A row that nothing is known of gets the column's popularity, and such a column gets 0.
    pub fn score(&self, row: usize, column: usize) -> f64 {
        self.score_for(self.taste(row), column)
    }

    /// The `count` columns with the highest scores for `row`, best first. Its own columns are left out, and so are
    /// those without entries. It takes `O(columns rank)` time.
    pub fn top(&self, row: usize, count: usize) -> Vec<(usize, f64)> {
        let is_offered: Vec<bool> = self.popularity.iter().map(|&share| share > 0.0).collect();
        let best = |_, scores: &mut [f32]| Best::of(count, scores).into_sorted();
        self.scan(&[self.taste(row)], &is_offered, best).remove(0)
    }

    /// A fitted row. One past the end has no factors and no entries.
    #[doc(hidden)]
    pub fn taste(&self, row: usize) -> Taste<'_> {
        const NONE: &[f32] = &[0.0; Singles::WIDEST];
        let Parts { clicks, rows, .. } = &self.parts;
        let factors = if row < rows.rows() { rows.row(row) } else { &NONE[..rows.width()] };
        Taste { factors, clicked: clicks.row(row) }
    }

    /// The factors of new rows. Panics unless they have the same columns.
    #[doc(hidden)]
    pub fn place(&self, clicks: &Pattern) -> Singles {
        solve_rows(&self.equations, clicks, &self.parts.columns)
    }

    /// [`score`](Self::score), for any row.
    #[doc(hidden)]
    pub fn score_for(&self, taste: Taste<'_>, column: usize) -> f64 {
        let Parts { columns, links, blend, .. } = &self.parts;
        let Some(&popularity) = self.popularity.get(column) else { return 0.0 };
        if taste.is_unknown() {
            return f64::from(popularity);
        }
        // The order and the rounding are those of `scan`.
        let mut score = blend.popularity * popularity;
        for (own, other) in taste.factors.iter().zip(columns.row(column)) {
            score = own.mul_add(*other, score);
        }
        let scale = blend.for_links(taste.clicked.len());
        let sources = self.possible_sources(taste.clicked, column);
        for &from in sources.iter().filter(|from| taste.clicked.binary_search(from).is_ok()) {
            score += links.get(from as usize, column).map_or(0.0, |weight| scale * weight);
        }
        f64::from(score)
    }

    /// Some columns in rising order, among which are all of the `clicked` that link to `column`.
    fn possible_sources<'a>(&'a self, clicked: &'a [u32], column: usize) -> &'a [u32] {
        if clicked.len() <= BUSY_ROW {
            return clicked;
        }
        let linking = self.linked_from.get_or_init(|| self.parts.links.pattern.transposed()).row(column);
        if linking.len() < clicked.len() { linking } else { clicked }
    }

    /// What `finish` makes of the place of each of `tastes` and its scores, in parallel. A row's own columns score
    /// minus infinity, and so do those that are not offered.
    #[doc(hidden)]
    pub fn scan<T: Send>(
        &self,
        tastes: &[Taste<'_>],
        is_offered: &[bool],
        finish: impl Fn(usize, &mut [f32]) -> T + Sync,
    ) -> Vec<T> {
        let Parts { links, blend, .. } = &self.parts;
        let mut start = vec![f32::NEG_INFINITY; self.shape().1];
        for column in (0..start.len()).filter(|&column| is_offered[column]) {
            start[column] = blend.popularity * self.popularity[column];
        }
        let rows: Vec<&[f32]> = tastes.iter().map(|taste| taste.factors).collect();
        self.panels.map_products(&rows, &start, |place, scores| {
            let taste = tastes[place];
            if taste.is_unknown() {
                for (score, &popularity) in scores.iter_mut().zip(&self.popularity).filter(|it| it.0.is_finite()) {
                    *score = popularity;
                }
            }
            links.add(taste.clicked, blend.for_links(taste.clicked.len()), scores);
            for &column in taste.clicked {
                scores[column as usize] = f32::NEG_INFINITY;
            }
            finish(place, scores)
        })
    }
}

impl Taste<'_> {
    /// Whether nothing is known of the row.
    pub fn is_unknown(self) -> bool {
        self.clicked.is_empty() && self.factors.iter().all(|&factor| factor == 0.0)
    }
}

/// The share of the rows with entries that have each column, from the columns' `counts`.
pub(super) fn popularity(clicks: &Pattern, counts: &[u32]) -> Vec<f32> {
    let rows = rows_with_entries(clicks).count();
    counts.iter().map(|&count| count as f32 / rows.max(1) as f32).collect()
}
