//! One member on one view: its start, its trial, and its last sweeps over all the cells.

use super::clock::Clock;
use super::view::{Forecasts, View};
use crate::blocks::Blocks;
use crate::fit::factorization::Factorization;
use crate::fit::profile::known_in;
use crate::fit::scaling::warps::linear_warp;
use crate::model::factors::fitted::Factors;
use crate::model::mixture::frame::Forecast;
use crate::model::mixture::member::Density;
use crate::model::mixture::recipe::{Method, Scale};
use crate::options::scaling::Scaling;
use crate::transform::Transform;
use mc_linalg::internal::Remainder;
use mc_linalg::{Block, Observed, Random, Result};
use mc_solvers::Variational;
use mc_solvers::mixture_steps::{Learning, ROWS_PER_COMPONENT, RowFiller, Shrinkage, Swept, movement, with_zeros};
use mc_solvers::series::{Autoregression, Smoothed, interpolate};
use mc_solvers::variational_steps::Lesson;
use rayon::prelude::*;

/// The shrinkage that is tried first.
pub(crate) const USUAL_INDEPENDENT_ROWS: f64 = 3.0;
/// One Gaussian sweeps until its fills move by under this share of their deviations.
const TOLERANCE: f64 = 0.02;
/// A mixture makes this many sweeps from its start, and this many more when the held-out cells are put back. More would
/// make mixtures more alike, and their blend no better.
const FIRST_SWEEPS: usize = 4;
const LAST_SWEEPS: usize = 3;
/// Either goes on while a sweep changes its deviations by over this share, as it does on data with little noise. What
/// the held-out cells show of them would not hold after the last sweeps. Each has a cap.
const DRIFT: f64 = 0.1;
const MOST_SWEEPS: usize = 30;
const MOST_SWEEPS_OF_SEVERAL: usize = 12;
/// The deviations are measured in up to this many rows.
const MEASURED_ROWS: usize = 2000;
/// Factors make as many as pass over this many entries, within these bounds. Few entries need more to settle.
const FACTOR_WORK: usize = 250_000;
const FACTOR_SWEEPS: (usize, usize) = (12, 100);
/// At the usual shrinkage, an indicator's variance is raised by this much. They sum to a constant, and are often
/// constant in a component.
const INDICATOR_FLOOR: f64 = 0.02;
/// That of a rare label is raised by only this share of itself, or the label would say nothing.
const MOST_FLOOR_SHARE: f64 = 0.25;
/// A row's known proportions always sum to their number, which says nothing of its gaps. This floor hides that.
const PROPORTION_FLOOR: f64 = 0.2;

/// What a member has learned, as far as it can go on from that.
#[derive(Debug, Clone)]
pub(crate) enum Learner {
    Gaussians(Learning),
    Autoregression(Box<Autoregression>),
    /// It starts anew each time.
    Nothing,
}

/// What a member makes of its view's table.
pub(crate) struct Learned {
    pub(crate) learner: Learner,
    /// It is there for a method that could work row by row.
    pub(crate) density: Option<Density>,
    pub(super) means: Block,
    pub(super) variances: Block,
}

impl Learned {
    pub(super) fn forecasts(&self, view: &View<'_>) -> Forecasts {
        view.forecasts(|row, at| Forecast { mean: self.means.row(row)[at], variance: self.variances.row(row)[at] })
    }

    fn of_sweep(learning: Learning, Swept { components, means, variances, .. }: Swept) -> Self {
        Self { learner: Learner::Gaussians(learning), density: Some(Density::Gaussians(components)), means, variances }
    }

    fn of_series(learner: Learner, Smoothed { means, variances }: Smoothed) -> Self {
        Self { learner, density: None, means, variances }
    }
}

/// Learns from the start. Gaussians go on from `first`, which is the plainest member on the same view, and without
/// that there is only one. Each row counts by its place in `weights`, or once if it has none.
pub(crate) fn learn(
    method: Method,
    view: &View<'_>,
    (first, weights): (Option<&Learned>, &[f64]),
    clock: &mut Clock<'_, '_>,
    random: &mut Random,
) -> Result<Learned> {
    let table = &view.table;
    match method {
        Method::Gaussians { components, independent_rows } => {
            let count = components.min(table.rows() / ROWS_PER_COMPONENT).max(1);
            let shrinkage = shrinkage(view, independent_rows);
            let fills = first.map_or_else(|| with_zeros(table), |first| first.means.clone());
            let learning = match first.map(|first| &first.learner) {
                Some(Learner::Gaussians(learning)) if count == 1 => learning.clone().with_shrinkage(shrinkage),
                None => Learning::of_one(table, shrinkage, weights.to_vec()),
                Some(_) => Learning::of_several((table, &fills), count, shrinkage, weights.to_vec(), random),
            };
            sweeps(learning, table, fills, (components > 1).then_some(FIRST_SWEEPS), clock)
        }
        Method::Factors { rank } => learn_factors(table, rank, clock),
        Method::Autoregression => smooth(Autoregression::learn(table, random)?, table, clock, random),
        Method::Interpolation => Ok(Learned::of_series(Learner::Nothing, interpolate(table))),
    }
}

/// Goes on from a trial to a view that has more cells, and perhaps more rows.
pub(super) fn learn_more(
    method: Method,
    learner: Learner,
    view: &View<'_>,
    clock: &mut Clock<'_, '_>,
    random: &mut Random,
) -> Result<Learned> {
    let table = &view.table;
    match learner {
        Learner::Gaussians(learning) => {
            let is_mixture = matches!(method, Method::Gaussians { components: 2.., .. });
            sweeps(learning, table, with_zeros(table), is_mixture.then_some(LAST_SWEEPS), clock)
        }
        Learner::Autoregression(mut autoregression) => {
            autoregression.refine(table, random)?;
            smooth(*autoregression, table, clock, random)
        }
        Learner::Nothing => learn(method, view, (None, &[]), clock, random),
    }
}

/// The floors fall with the shrinkage, so that a table with little noise can be met closely.
fn shrinkage(view: &View<'_>, independent_rows: f64) -> Shrinkage {
    let mut shrinkage = Shrinkage { independent_rows, ..Shrinkage::usual(view.table.width()) };
    let layout = &view.frame.layout;
    if !view.angle.is_turned {
        for output in layout.numbers..layout.outputs() {
            let variance = linear_warp(&known_in(&view.table, output)).knee.powi(2);
            shrinkage.floors[output] = (MOST_FLOOR_SHARE * variance).clamp(shrinkage.floors[output], INDICATOR_FLOOR);
        }
    }
    let share = (independent_rows / USUAL_INDEPENDENT_ROWS).min(1.0);
    shrinkage.floors.iter_mut().for_each(|floor| *floor *= share);
    if view.angle.scale == Scale::Proportions && !view.angle.is_turned {
        shrinkage.floors[..layout.numbers].fill(PROPORTION_FLOOR);
    }
    shrinkage
}

/// Makes this `count` of sweeps, or without one, as many as the `fills` need to settle, and more while the deviations
/// drift. There is at least one.
fn sweeps(
    mut learning: Learning,
    table: &Block,
    mut fills: Block,
    count: Option<usize>,
    clock: &mut Clock<'_, '_>,
) -> Result<Learned> {
    let tolerance = clock.limits.tolerance().unwrap_or(TOLERANCE);
    let most =
        if count.is_some() { MOST_SWEEPS_OF_SEVERAL } else { clock.limits.max_iterations().unwrap_or(MOST_SWEEPS) };
    let mut deviation = f64::INFINITY;
    let mut made = 0;
    loop {
        let swept = learning.sweep(table)?;
        let moved = movement(table, &fills, &swept.means);
        made += 1;
        clock.tick(moved, table.width());
        let before = std::mem::replace(&mut deviation, typical_deviation(&swept.variances));
        let has_settled = count.map_or(moved <= tolerance * deviation, |count| made >= count);
        let drifts = (before - deviation).abs() > DRIFT * deviation;
        if (has_settled && !drifts) || !clock.allows_more_than(made) || made >= most {
            return Ok(Learned::of_sweep(learning, swept));
        }
        fills = swept.means;
    }
}

/// The geometric mean of the deviations that are not zero, in some of the rows. It is 1 if there are none.
fn typical_deviation(variances: &Block) -> f64 {
    let mut logarithms = 0.0;
    let mut count = 0.0;
    for row in (0..variances.rows()).step_by(variances.rows().div_ceil(MEASURED_ROWS)) {
        for variance in variances.row(row).iter().filter(|&&variance| variance > 0.0) {
            logarithms += variance.ln();
            count += 1.0;
        }
    }
    (logarithms / f64::max(2.0 * count, 1.0)).exp()
}

fn smooth(model: Autoregression, table: &Block, clock: &mut Clock<'_, '_>, random: &mut Random) -> Result<Learned> {
    let smoothed = model.smooth(table, random)?;
    clock.tick(movement(table, &with_zeros(table), &smoothed.means), table.width());
    Ok(Learned::of_series(Learner::Autoregression(Box::new(model)), smoothed))
}

fn learn_factors(table: &Block, rank: usize, clock: &mut Clock<'_, '_>) -> Result<Learned> {
    let density = Density::Factors(Box::new(fit_factors(table, rank, clock)?));
    let fill = |row: usize| {
        let mut filler = RowFiller::default();
        density.fill(table.row(row), &mut filler).map(|()| filler)
    };
    let rows = (0..table.rows()).into_par_iter().map(fill).collect::<Result<Vec<RowFiller>>>()?;
    let means = Block::from_fn(table.rows(), table.width(), |row, column| rows[row].means[column]);
    let variances = Block::from_fn(table.rows(), table.width(), |row, column| rows[row].variances[column]);
    clock.tick(movement(table, &with_zeros(table), &means), table.width());
    Ok(Learned { learner: Learner::Nothing, density: Some(density), means, variances })
}

fn fit_factors(table: &Block, rank: usize, clock: &mut Clock<'_, '_>) -> Result<Factors> {
    let mut entries = Observed::from_dense(table.view())?;
    let shape = entries.shape();
    if entries.is_empty() {
        // Only rows of zeros were left, which have no proportions.
        entries = Observed::from_dense(with_zeros(table).view())?;
    }
    let sweeps = (FACTOR_WORK / entries.len()).clamp(FACTOR_SWEEPS.0, FACTOR_SWEEPS.1);
    let solver = Variational::new().with_rank(rank.min(shape.0).min(shape.1)).with_sweeps(sweeps);
    // The blend calibrates each column's deviations itself.
    let lesson = Lesson {
        entries: &Remainder::whole(&entries),
        scaled: |_, _, value| value,
        has_levels: false,
        checkpoint: None,
    };
    let learned = clock.watch.run(clock.stage, clock.limits, None, |run| solver.learn(lesson, run))?;
    Factorization::of_posterior(learned.posterior, None).to_factors(
        Transform::identity(shape),
        Scaling::Columns,
        Blocks::one(shape),
        1.0,
    )
}
