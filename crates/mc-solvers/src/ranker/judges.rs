//! Rows with some of their entries held out, on which settings are compared.

use super::factors::{Factors, rows_with_entries};
use super::neighbours::Links;
use super::ranking::{Blend, popularity};
use mc_eval::Hits;
use mc_linalg::Random;
use mc_linalg::internal::{Best, Pattern};
use rayon::prelude::*;

/// More rows than this would settle nothing more, and each costs a product with every column.
const MOST_JUDGES: usize = 2000;
/// The share of a judge's entries that is held out.
const HELD_SHARE: f64 = 0.1;
/// Lists are judged to this depth, which is steadier than the ten or twenty that people read.
pub(super) const DEPTH: usize = 50;
/// A blend's list is sought among this many of the best columns by each part of a score.
const SHORTLISTED: usize = 2 * DEPTH;
/// The factors name more, since their order changes with the ridge.
const SHORTLISTED_BY_FACTORS: usize = 4 * DEPTH;
/// Judges in one task.
const TASK_JUDGES: usize = 128;

/// Some rows, and the columns that are held out of each.
#[derive(Debug)]
pub(super) struct Judges {
    rows: Vec<usize>,
    held: Pattern,
}

impl Judges {
    /// Chooses the judges, and gives the entries that are left. Each row keeps at least one.
    pub(super) fn choose(clicks: &Pattern, random: &mut Random) -> (Self, Pattern) {
        let mut rows: Vec<usize> = rows_with_entries(clicks).collect();
        let mut held_cells: Vec<(usize, u32)> = Vec::new();
        let mut judges = Vec::new();
        let mut others = Vec::new();
        while !rows.is_empty() && judges.len() < MOST_JUDGES {
            let row = rows.swap_remove(random.below(rows.len() as u64) as usize);
            let mut held: Vec<u32> = clicks.row(row).to_vec();
            held.retain(|_| random.uniform() < HELD_SHARE);
            if held.is_empty() || held.len() == clicks.row(row).len() {
                others.push(row);
            } else {
                judges.push(row);
                held_cells.extend(held.iter().map(|&column| (row, column)));
            }
        }
        // Rows with nothing held out judge nothing, but still show how large each part of a score is.
        judges.extend(others.iter().take(DEPTH.saturating_sub(judges.len())));
        judges.sort_unstable();
        held_cells.sort_unstable();

        let mut next = held_cells.iter().peekable();
        let held = clicks.filter(|row, column| next.next_if_eq(&&(row, column)).is_some());
        let kept = clicks.filter(|row, column| held.row(row).binary_search(&column).is_err());
        (Self { rows: judges, held }, kept)
    }

    /// Each judge's promising columns, under a fit to the entries that were `kept`.
    pub(super) fn shortlists(&self, kept: &Pattern, factors: &Factors, links: &Links) -> Shortlists {
        let popularity = popularity(kept, &kept.column_counts());
        let offered = |&share: &f32| if share > 0.0 { 0.0 } else { f32::NEG_INFINITY };
        let start: Vec<f32> = popularity.iter().map(offered).collect();
        let longest = self.rows.iter().map(|&row| kept.row(row).len()).max().unwrap_or(0);
        let most_popular = Best::of(SHORTLISTED + longest, &popularity).into_sorted();
        let rows: Vec<&[f32]> = self.rows.iter().map(|&row| factors.rows.row(row)).collect();

        Shortlists(factors.columns.panels().map_products(&rows, &start, |place, products| {
            let (clicked, held) = (kept.row(self.rows[place]), self.held.row(self.rows[place]));
            let mut linked = vec![0.0; products.len()];
            links.add(clicked, Blend { neighbours: 1.0, popularity: 0.0 }.for_links(clicked.len()), &mut linked);
            for &column in clicked {
                products[column as usize] = f32::NEG_INFINITY;
                linked[column as usize] = 0.0;
            }

            let mut best = Best::of(SHORTLISTED_BY_FACTORS, products).into_unsorted();
            best.extend(Best::of(SHORTLISTED, &linked).into_unsorted());
            best.extend(most_popular.iter().filter(|(column, _)| products[*column].is_finite()).take(SHORTLISTED));
            let mut columns: Vec<usize> = best.iter().map(|&(column, _)| column).collect();
            columns.retain(|&column| products[column].is_finite());
            columns.sort_unstable();
            columns.dedup();

            let is_held = |at: &usize| held.binary_search(&(columns[*at] as u32)).is_ok();
            let of = |scores: &[f32]| columns.iter().map(|&column| scores[column]).collect();
            Shortlist {
                parts: [of(products), of(&linked), of(&popularity)],
                hits: (0..columns.len()).filter(is_held).collect(),
                held: held.len(),
                row: self.rows[place],
                columns,
            }
        }))
    }
}

/// One judge's promising columns.
#[derive(Debug)]
struct Shortlist {
    row: usize,
    columns: Vec<usize>,
    /// For each of them, the product of factors, the sum of links and the popularity.
    parts: [Vec<f32>; 3],
    /// Which of them were held out.
    hits: Vec<usize>,
    /// The number of the judge's columns that were held out.
    held: usize,
}

impl Shortlist {
    fn hits(&self, weights: [f32; 3]) -> Hits {
        let [products, linked, popularity] = &self.parts;
        let mut scores = vec![0.0; if self.hits.is_empty() { 0 } else { self.columns.len() }];
        for (((score, product), linked), popularity) in scores.iter_mut().zip(products).zip(linked).zip(popularity) {
            *score = weights[0] * product + weights[1] * linked + weights[2] * popularity;
        }
        // A tie goes to the earlier column, as in a list.
        let place = |&hit: &usize| {
            let own = scores[hit];
            let before: u32 = scores[..hit].iter().map(|&score| u32::from(score >= own)).sum();
            let after: u32 = scores[hit..].iter().map(|&score| u32::from(score > own)).sum();
            (before + after) as usize
        };
        Hits::at(self.hits.iter().map(place).collect(), self.held)
    }
}

/// Every judge's promising columns, on which any blend can be tried at little cost.
#[derive(Debug)]
pub(super) struct Shortlists(Vec<Shortlist>);

impl Shortlists {
    /// Takes the products of other factors, for the same columns.
    pub(super) fn rescore(&mut self, factors: &Factors) {
        self.0.par_iter_mut().with_min_len(TASK_JUDGES).for_each(|Shortlist { row, columns, parts, .. }| {
            for (product, &column) in parts[0].iter_mut().zip(&*columns) {
                *product = factors.rows.product(*row, &factors.columns, column);
            }
        });
    }

    /// The number of entries that were held out.
    pub(super) fn held(&self) -> usize {
        self.0.iter().map(|list| list.held).sum()
    }

    /// The hits of each judge that has entries held out.
    pub(super) fn hits(&self, blend: Blend) -> Vec<Hits> {
        self.hits_with([1.0, blend.neighbours, blend.popularity])
    }

    /// The same for lists of the most popular columns.
    pub(super) fn popular_hits(&self) -> Vec<Hits> {
        self.hits_with([0.0, 0.0, 1.0])
    }

    fn hits_with(&self, weights: [f32; 3]) -> Vec<Hits> {
        self.0
            .par_iter()
            .with_min_len(TASK_JUDGES)
            .filter(|list| list.held > 0)
            .map(|list| list.hits(weights))
            .collect()
    }

    /// The mean over the judges of the highest value of each part.
    pub(super) fn sizes(&self) -> [f64; 3] {
        [0, 1, 2].map(|part| {
            let highest = |list: &Shortlist| f64::from(list.parts[part].iter().fold(0.0, |a: f32, &b| a.max(b)));
            self.0.iter().map(highest).sum::<f64>() / self.0.len().max(1) as f64
        })
    }
}
