//! Multiple imputation: plausible tables that differ by all that is unknown, the parameters included.

use super::mixture::affords;
use super::mixture::clock::Clock;
use super::mixture::framing::Framing;
use super::mixture::learner::{USUAL_INDEPENDENT_ROWS, learn};
use super::mixture::sheet::Source;
use super::mixture::view::View;
use super::profile::Profile;
use super::reins::Reins;
use super::sampling::scattered;
use super::scaling::stats::column_stats;
use super::training::check_rows;
use crate::model::factors::draw::draw as draw_from_factors;
use crate::model::fitted::Model;
use crate::model::kind::Kind;
use crate::model::mixture::frame::{Forecast, chances};
use crate::model::mixture::member::Density;
use crate::model::mixture::recipe::{Angle, Method, Recipe, Scale};
use crate::model::seen::Seen;
use crate::options::settings::Settings;
use crate::options::solver_kind::SolverKind;
use crate::table::Category;
use crate::watch::{Stage, Watch};
use mc_linalg::internal::{check, ensure_memory};
use mc_linalg::{Block, Error, Observed, Random, Result};
use mc_solvers::Limits;
use mc_solvers::mixture_steps::{RowFiller, pick};
use mc_solvers::series::Autoregression;
use std::ops::ControlFlow;

/// A member is learned again from at most this many rows.
const MOST_ROWS: usize = 50_000;
/// With rows to spare, a draw's shrinkage is at most this many rows for each column. More may predict better, but weakens the relations
/// that an analysis of the draws would measure.
const MOST_SHRINKAGE: f64 = 0.1;
/// So would stopping early, since the sweeps start from independent columns.
const TOLERANCE: f64 = 0.002;
const MOST_SWEEPS: usize = 100;
/// A table with this many rows for each column has rows to spare. It is drawn from a Gaussian even if the default chose
/// factors.
const ROWS_PER_COLUMN: usize = 5;

/// Makes plausible versions of the table that a model was fitted to.
///
/// Analyse each, and pool the results by Rubin's rules. A draw picks one of a mixture's members by its weight, learns
/// it again with random weights on the rows (the Bayesian bootstrap), and draws each row's gaps from it together. A
/// covariance is drawn from in the same way, and factors from their posterior.
///
/// ```
/// let observed = mc_eval::Synthetic::new((60, 5), 1).with_density(0.8).with_noise(0.3).generate(1)?.observed;
/// let model = mc_model::Model::fit(&observed)?;
/// let draws = model.draws(&observed, &[], 0)?;
/// let (first, second) = (draws.draw(0)?, draws.draw(1)?);
/// for column in 0..5 {
///     assert_eq!(first.get(7, column) == second.get(7, column), observed.get(7, column).is_some());
/// }
/// # Ok::<(), mc_model::Error>(())
/// ```
pub struct Draws<'a> {
    model: &'a Model,
    source: Source<'a>,
    seed: u64,
    /// It is there unless the draws are from the model's factors.
    members: Option<Members>,
}

/// What a member is made from, and the members to pick among.
struct Members {
    sheet: Block,
    framing: Framing,
    recipes: Vec<(Recipe, f64)>,
    reins: Reins,
}

/// One plausible table.
#[derive(Debug, Clone)]
pub struct Draw<'a> {
    /// The numbers, and then the level of each category that was drawn.
    cells: Block,
    numbers: usize,
    categories: &'a [Category],
}

impl Model {
    /// Prepares to draw the gaps of the table that this model was fitted to, which must be given again.
    pub fn draws<'a>(&'a self, observed: &'a Observed, categories: &'a [Category], seed: u64) -> Result<Draws<'a>> {
        let is_fitted_table = observed.shape() == self.shape() && Seen::of(observed) == self.seen;
        check::that(
            "the table's shape",
            observed.shape(),
            is_fitted_table,
            "that of the fitted table, with the same gaps",
        )?;
        check_rows(categories, observed)?;
        let (rows, columns) = observed.shape();
        ensure_memory(|| format!("a draw of a {rows} x {columns} table"), 64.0 * rows as f64 * (columns + 8) as f64)?;

        let categories = if self.summary.categories.is_empty() { &[] } else { categories };
        let fitted = self.summary.categories.iter().map(|category| &category.labels[..]);
        let are_same = fitted.eq(categories.iter().map(Category::labels));
        check::that("the number of categories", categories.len(), are_same, "those of the fitted table")?;
        let source = Source { observed, categories };
        let mut members = None;
        if let Some(recipes) = self.recipes(observed) {
            let settings = Settings::new().with_unordered(true);
            let profile =
                Profile::of(observed, &column_stats(observed), &settings, matches!(self.kind, Kind::Mixture(_)))?;
            let tame = Source { observed: &profile.tame, categories };
            let framing = Framing::new(&tame.sheet(&profile.rows), categories, &profile, &self.bounds);
            members = Some(Members { sheet: tame.whole(), framing, recipes, reins: Reins::of(self, observed)? });
        }
        Ok(Draws { model: self, source, seed, members })
    }

    /// The members that draws come from, with their weights, unless they come from the factors.
    fn recipes(&self, observed: &Observed) -> Option<Vec<(Recipe, f64)>> {
        if let Kind::Mixture(blended) = &self.kind {
            return Some(blended.recipes.clone());
        }
        let (rows, columns) = observed.shape();
        let is_tall = rows >= ROWS_PER_COLUMN * columns && affords::one(rows, columns, 1.0 - observed.density());
        let summary = &self.summary;
        let is_default_of_tall = summary.solver == SolverKind::Variational && summary.reason.is_some() && is_tall;
        let independent_rows = summary.parameters.lambda.unwrap_or(USUAL_INDEPENDENT_ROWS);
        let angle = Angle { scale: Scale::Linear, is_turned: false };
        let recipe = Recipe { angle, method: Method::Gaussians { components: 1, independent_rows } };
        (summary.solver == SolverKind::Covariance || is_default_of_tall).then(|| vec![(recipe, 1.0)])
    }
}

impl std::fmt::Debug for Draws<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Draws").field("seed", &self.seed).finish_non_exhaustive()
    }
}

impl<'a> Draws<'a> {
    /// One of the tables. The same seed and `index` always give the same one. It costs about as much as one member's fit.
    pub fn draw(&self, index: usize) -> Result<Draw<'a>> {
        let random = &mut Random::new(self.seed, &format!("draw {index}"));
        let mut cells = match (&self.members, &self.model.kind) {
            (Some(members), _) => members.draw(self.source.categories, random)?,
            (None, Kind::Factors(factors)) => draw_from_factors(factors, &self.model.seen, random)?,
            (None, Kind::Mixture(_)) => return Err(Error::NoEntries),
        };
        let numbers = self.model.shape().1;
        cells.update_rows(numbers, |row, cells| {
            for (column, cell) in cells[..numbers].iter_mut().enumerate() {
                *cell = self.model.bounds.clip(column, *cell);
            }
            for (column, value) in self.source.observed.row(row) {
                cells[column] = value;
            }
        });
        Ok(Draw { cells, numbers, categories: self.source.categories })
    }
}

impl Members {
    /// The sheet, with its gaps drawn from one member.
    fn draw(&self, categories: &[Category], random: &mut Random) -> Result<Block> {
        let Self { sheet, framing, recipes, reins } = self;
        let (frame, layout) = (&framing.frame, &framing.frame.layout);
        let Recipe { angle, method } = pick(recipes, random).ok_or(Error::NoEntries)?;
        let view = View::new(frame, sheet, angle, framing.encoding(angle.scale, sheet));
        let scores = match method {
            // Interpolation has no joint distribution, and the autoregression includes it as a random walk.
            Method::Autoregression | Method::Interpolation => {
                Autoregression::learn(&view.table, random)?.draw(&view.table, random)?
            }
            Method::Gaussians { .. } | Method::Factors { .. } => draw_scores(method, &view, random)?,
        };
        let forecasts = view.forecasts(|row, column| Forecast { mean: scores.row(row)[column], variance: 0.0 });

        let counts: Vec<Vec<f64>> = categories.iter().map(Category::counts).collect();
        let mut drawn = sheet.clone();
        for row in 0..sheet.rows() {
            let (cells, outputs) = (drawn.row_mut(row), forecasts.row(row));
            for column in (0..layout.numbers).filter(|&column| sheet.row(row)[column].is_nan()) {
                cells[column] = frame.scales[column] * outputs[column].mean;
            }
            for category in (0..categories.len()).filter(|&category| layout.level(sheet.row(row), category).is_none()) {
                let indicators = layout.indicators(category);
                let level = if indicators.is_empty() || angle.is_turned {
                    let chances = chances(&frame.log_chances_by_groups(cells, category, &counts[category]), 1.0);
                    pick(&chances.into_iter().enumerate().collect::<Vec<_>>(), random)
                } else {
                    let drawn = &scores.row(row)[indicators];
                    (0..drawn.len()).max_by(|&a, &b| drawn[a].total_cmp(&drawn[b]))
                };
                cells[layout.numbers + category] = level.map_or(f64::NAN, |level| level as f64);
            }
        }
        reins.pull_in(&mut drawn);
        Ok(drawn)
    }
}

/// The view's table, with its gaps drawn from Gaussians or factors that are learned again.
fn draw_scores(method: Method, view: &View<'_>, random: &mut Random) -> Result<Block> {
    let mut go_on = |_: &_| ControlFlow::Continue(());
    let mut watch = Watch::new(&Limits::new(), random.below(u64::MAX), &mut go_on);
    let limits = Limits::new().with_tolerance(TOLERANCE).with_max_iterations(MOST_SWEEPS);
    let clock = &mut Clock::new(&mut watch, Stage::Fitting, limits);
    let table = &view.table;
    let learned = match method {
        Method::Gaussians { components, independent_rows } => {
            let has_rows_to_spare = table.rows() >= ROWS_PER_COLUMN * table.width();
            let most = if has_rows_to_spare { MOST_SHRINKAGE * table.width() as f64 } else { f64::INFINITY };
            let independent_rows = independent_rows.min(most);
            let part = view.part(&rows_to_learn_from(table, random)?);
            let weights: Vec<f64> = (0..part.table.rows()).map(|_| -(1.0 - random.uniform()).ln()).collect();
            let one =
                learn(Method::Gaussians { components: 1, independent_rows }, &part, (None, &weights), clock, random)?;
            let several = Method::Gaussians { components, independent_rows };
            if components > 1 { learn(several, &part, (Some(&one), &weights), clock, random)? } else { one }
        }
        _ => learn(method, view, (None, &[]), clock, random)?,
    };
    match learned.density.ok_or(Error::NoEntries)? {
        Density::Factors(factors) => {
            draw_from_factors(&factors, &Seen::of(&Observed::from_dense(table.view())?), random)
        }
        Density::Gaussians(components) => {
            let mut filler = RowFiller::default();
            let mut drawn = table.clone();
            for row in (0..table.rows()).filter(|&row| table.row(row).iter().any(|score| score.is_nan())) {
                filler.draw(&components, table.row(row), random);
                drawn.row_mut(row).copy_from_slice(&filler.means);
            }
            Ok(drawn)
        }
    }
}

fn rows_to_learn_from(table: &Block, random: &mut Random) -> Result<Vec<usize>> {
    if table.rows() <= MOST_ROWS {
        return Ok((0..table.rows()).collect());
    }
    let entries = Observed::from_dense(table.view())?;
    Ok(scattered(&entries, &column_stats(&entries), MOST_ROWS, random))
}

impl<'a> Draw<'a> {
    /// The number in one cell, if that is inside the table.
    pub fn get(&self, row: usize, column: usize) -> Option<f64> {
        (row < self.cells.rows() && column < self.numbers).then(|| self.cells.row(row)[column])
    }

    /// The label in one cell of a category that the model uses, if that has any labels.
    pub fn label(&self, row: usize, category: usize) -> Option<&'a str> {
        let labels = self.categories.get(category).filter(|_| row < self.cells.rows())?.labels();
        let level = self.cells.row(row)[self.numbers + category];
        (!level.is_nan()).then(|| &*labels[level as usize])
    }
}
