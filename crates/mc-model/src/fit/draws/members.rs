//! Drawing a table's gaps from one member, which is learned again for each draw.

use super::reins::Reins;
use crate::fit::mixture::affords;
use crate::fit::mixture::clock::Clock;
use crate::fit::mixture::framing::Framing;
use crate::fit::mixture::learner::{USUAL_INDEPENDENT_ROWS, learn};
use crate::fit::mixture::sheet::Source;
use crate::fit::mixture::view::View;
use crate::fit::profile::Profile;
use crate::fit::sampling::scattered;
use crate::fit::scaling::stats::column_stats;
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
use mc_linalg::{Block, Error, Observed, Random, Result};
use mc_solvers::Limits;
use mc_solvers::mixture_steps::{RowFiller, pick};
use mc_solvers::series::Autoregression;
use std::ops::ControlFlow;

/// A member is learned again from at most this many rows.
const MOST_ROWS: usize = 50_000;
/// A row's weight is an exponential number to this power, which adds a fifth to the doubt about the parameters. The
/// plain bootstrap understates that where the gaps lie beyond most of the known values.
const WEIGHT_POWER: f64 = 1.1;
/// With rows to spare, a draw's shrinkage is at most this many rows for each column. More may predict better, but
/// weakens the relations that an analysis of the draws would measure.
const MOST_SHRINKAGE: f64 = 0.1;
/// So would stopping early, since the sweeps start from independent columns.
const TOLERANCE: f64 = 0.002;
const MOST_SWEEPS: usize = 100;
/// A table with this many rows for each column has rows to spare. It is drawn from a Gaussian even if it was fitted
/// with variational factors.
const ROWS_PER_COLUMN: usize = 5;
/// But not if those left a noise under this, in scaled values, which a shrunk Gaussian would far overstate.
const FAINT_NOISE: f64 = 0.02;

/// What a member is made from, and the members to pick among.
pub(super) struct Members {
    sheet: Block,
    framing: Framing,
    recipes: Vec<(Recipe, f64)>,
    reins: Reins,
}

impl Members {
    /// Those for a model of this table, unless its draws come from its factors.
    pub(super) fn of(model: &Model, Source { observed, categories }: Source<'_>) -> Result<Option<Self>> {
        let Some(recipes) = recipes(model, observed) else { return Ok(None) };
        let tames = matches!(model.kind, Kind::Mixture(_));
        let profile = Profile::of(observed, &column_stats(observed), &Settings::new().with_unordered(true), tames)?;
        let tame = Source { observed: &profile.tame, categories };
        let framing = Framing::new(&tame.sheet(&profile.rows), categories, &profile, &model.bounds);
        Ok(Some(Self { sheet: tame.whole(), framing, recipes, reins: Reins::of(model, observed)? }))
    }

    /// The sheet, with its gaps drawn from one member.
    pub(super) fn draw(&self, categories: &[Category], random: &mut Random) -> Result<Block> {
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

/// A mixture's members with their weights, or one Gaussian where that describes the table.
fn recipes(model: &Model, observed: &Observed) -> Option<Vec<(Recipe, f64)>> {
    if let Kind::Mixture(blended) = &model.kind {
        return Some(blended.recipes.clone());
    }
    let (rows, columns) = observed.shape();
    let is_gaussian = match model.summary.solver {
        SolverKind::Covariance => true,
        SolverKind::Variational => {
            let is_faint = matches!(&model.kind, Kind::Factors(factors) if factors.noise < FAINT_NOISE);
            !is_faint && rows >= ROWS_PER_COLUMN * columns && affords::one(rows, columns, 1.0 - observed.density())
        }
        _ => false,
    };
    let independent_rows = model.summary.parameters.lambda.unwrap_or(USUAL_INDEPENDENT_ROWS);
    let angle = Angle { scale: Scale::Linear, is_turned: false };
    is_gaussian.then(|| vec![(Recipe { angle, method: Method::Gaussians { components: 1, independent_rows } }, 1.0)])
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
            let weight = |_| (-(1.0 - random.uniform()).ln()).powf(WEIGHT_POWER);
            let weights: Vec<f64> = (0..part.table.rows()).map(weight).collect();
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
