//! Which members to try. Each step is taken only while the last one lowered the error of the blend.

use super::affords;
use super::clock::Clock;
use super::framing::Framing;
use super::held::Held;
use super::judging::{Chosen, Tried, judge, judge_by_size};
use super::learner::{Learned, USUAL_INDEPENDENT_ROWS, learn};
use super::sheet::Source;
use super::view::View;
use super::weights::{WORTHWHILE, blended_error};
use crate::fit::holdout::Holdout;
use crate::fit::profile::{Order, Profile};
use crate::fit::training::Training;
use crate::model::mixture::frame::Forecast;
use crate::model::mixture::recipe::{Angle, Method, Recipe, Scale};
use crate::watch::Stage;
use mc_linalg::internal::{check, ensure_memory};
use mc_linalg::{Block, Random, Result};
use mc_solvers::Variational;
use mc_solvers::mixture_steps::ROWS_PER_COMPONENT;

/// A model holds the filled table times an identity, whose side is the lesser of the rows and the columns.
const LONGEST_SHORT_SIDE: usize = 2000;
/// Each view and each member's forecasts are a copy or two of the table.
const BYTES_PER_CELL: f64 = 200.0;
/// The most components of each mixture. The kernel weighs 16 at once.
const RUNGS: [usize; 3] = [16, 48, 160];
/// Mixtures and autoregressions are each tried from this many angles, and mixtures only if an angle's plainest member
/// is within this factor of the best.
const MOST_ANGLES: usize = 2;
const PROMISING: f64 = 1.15;
/// One Gaussian's shrinkage is varied by this factor, at most this many times either way.
const SHRINKAGE_STEP: f64 = 6.0;
const SHRINKAGE_STEPS: i32 = 4;
/// After a rung of this much work, the next is tried only if the blend's error fell by this share.
const DEAR_WORK: f64 = 2e8;
const DEAR_GAIN: f64 = 0.01;
/// A table climbs the rungs a second time, from other starts, if one sweep over its folds is under this much work.
const SMALL_WORK: f64 = 7e5;
/// From this many rows, the folds share their warps.
const MANY_ROWS: usize = 200;
/// A shorter series is only interpolated.
const FEWEST_STEPS: usize = 20;
/// With fewer rows than this for each column, factors are tried beside a covariance.
const FEW_ROWS_PER_COLUMN: usize = 4;
/// With this many, more shrinkage than the usual cannot help.
const MANY_ROWS_PER_COLUMN: usize = 100;

/// The table from one angle, for each fold.
struct Approach<'a> {
    views: Vec<View<'a>>,
    /// Its plainest member, what that learned on each fold, and its error.
    method: Method,
    first: Vec<Learned>,
    error: f64,
}

struct Search<'a, 'w, 'c> {
    framing: &'a Framing,
    sheet: &'a Block,
    folds: &'a [Block],
    /// The share of the numbers that a fold lacks.
    gap_share: f64,
    held: Held,
    tried: Vec<Tried>,
    clock: Clock<'w, 'c>,
    random: Random,
}

/// The members that earn a weight, and their blend's errors at each fold's held-out entries.
pub(crate) fn search(
    training: &mut Training<'_>,
    profile: &Profile,
    holdout: &Holdout,
) -> Result<(Chosen, Vec<Vec<f64>>)> {
    let Training { observed, categories, settings, .. } = *training;
    let short_side = observed.shape().0.min(observed.shape().1);
    let limit = format!("at most {LONGEST_SHORT_SIDE} for a mixture");
    check::that("the lesser of the rows and the columns", short_side, short_side <= LONGEST_SHORT_SIDE, limit)?;

    let (rows, columns) = (profile.rows.len(), observed.shape().1 + categories.len());
    let bytes = BYTES_PER_CELL * rows as f64 * columns as f64;
    ensure_memory(|| format!("a mixture for a {rows} x {columns} table"), bytes)?;

    let sheet = Source { observed: &profile.tame, categories }.sheet(&profile.rows);
    let framing = Framing::new(&sheet, categories, profile, &holdout.bounds);
    let mut random = Random::new(settings.seed, "blend");
    let (folds, held) = Held::new(&framing.frame, &sheet, holdout, profile.order, &mut random);
    let clock = Clock::new(&mut training.watch, Stage::Tuning, settings.limits);
    let gap_share = 1.0 - holdout.folds[0].train.entries.density();
    let mut search =
        Search { framing: &framing, sheet: &sheet, folds: &folds, gap_share, held, tried: Vec::new(), clock, random };
    search.run(profile.order, settings.is_row_by_row)?;

    let Search { held, tried, clock, .. } = search;
    let status = clock.status();
    Ok(judge(framing, (&folds, &held), tried, (categories, profile), holdout, status))
}

impl<'a> Search<'a, '_, '_> {
    fn run(&mut self, order: Order, is_row_by_row: bool) -> Result<()> {
        let mut angles = self.angles(order);
        angles.retain(|angle| !(is_row_by_row && angle.is_turned));
        let mut approaches = Vec::new();
        for angle in angles {
            if approaches.is_empty() || !self.clock.is_interrupted() {
                approaches.push(self.approach(angle)?);
            }
        }
        judge_by_size(&self.framing.frame, &mut self.held.cells, &self.tried);
        for (approach, tried) in approaches.iter_mut().zip(&self.tried) {
            approach.error = blended_error(&self.held.cells, &[&tried.held]);
        }
        approaches.sort_by(|a, b| a.error.total_cmp(&b.error));

        // New rows need the best that works row by row, even where a turned view is better.
        let straight = approaches.iter().position(|approach| !approach.views[0].angle.is_turned).unwrap_or(0);
        self.vary(&approaches[straight], straight == 0)?;
        if straight > 0 {
            self.vary(&approaches[0], true)?;
        }
        self.follow_order(&approaches, order)?;
        let best = approaches[0].error;
        approaches.retain(|approach| {
            let (view, table) = (&approach.views[0], &approach.views[0].table);
            approach.error <= PROMISING * best && affords::several(table.rows(), table.width(), view.gap_share())
        });
        approaches.truncate(MOST_ANGLES);
        self.climb(&approaches)
    }

    fn angles(&self, order: Order) -> Vec<Angle> {
        let scales = self.framing.scales(self.sheet);
        let mut angles: Vec<Angle> = scales.iter().map(|&scale| Angle { scale, is_turned: false }).collect();
        let (rows, numbers) = (self.sheet.rows(), self.framing.frame.layout.numbers);
        if numbers > rows && affords::one(numbers, rows, self.gap_share) {
            // A turned view gives each row a scale of its own anyway.
            let scales = scales.into_iter().filter(|&scale| scale != Scale::Proportions).chain([Scale::Unchanged]);
            angles.extend(scales.map(|scale| Angle { scale, is_turned: true }));
        } else if order == Order::Columns {
            angles.push(Angle { scale: Scale::Unchanged, is_turned: true });
        }
        angles
    }

    /// Makes the views from this angle, and tries one Gaussian on them, or factors if they cannot afford that.
    fn approach(&mut self, angle: Angle) -> Result<Approach<'a>> {
        let Self { framing, sheet, folds, .. } = *self;
        // With many rows, a warp that saw the held-out cells tells next to nothing of them, and a mixture can then go
        // on in it. With few, it would give them away.
        let shared = (!angle.is_turned && sheet.rows() >= MANY_ROWS).then(|| framing.encoding(angle.scale, sheet));
        let encoding = |fold: &Block| shared.clone().unwrap_or_else(|| framing.encoding(angle.scale, fold));
        let views: Vec<View<'a>> =
            folds.iter().map(|fold| View::new(&framing.frame, fold, angle, encoding(fold))).collect();
        let method = if affords::one(views[0].table.rows(), views[0].table.width(), views[0].gap_share()) {
            Method::Gaussians { components: 1, independent_rows: USUAL_INDEPENDENT_ROWS }
        } else {
            Method::Factors { rank: Variational::USUAL_RANK }
        };
        let mut approach = Approach { views, method, first: Vec::new(), error: 0.0 };
        approach.first = self.try_member(&approach, method)?;
        Ok(approach)
    }

    /// Tries a method on each fold, and keeps it among the members.
    fn try_member(&mut self, approach: &Approach<'_>, method: Method) -> Result<Vec<Learned>> {
        let mut all = Vec::new();
        let mut forecasts = Vec::new();
        for (fold, view) in approach.views.iter().enumerate() {
            let learned = learn(method, view, (approach.first.get(fold), &[]), &mut self.clock, &mut self.random)?;
            forecasts.push(learned.forecasts(view));
            all.push(learned);
        }
        self.tried.push(Tried {
            recipe: Recipe { angle: approach.views[0].angle, method },
            learner: all[0].learner.clone(),
            held: self.held.picked(&forecasts),
            forecasts,
        });
        Ok(all)
    }

    /// Tries each method in turn while it has a lower error than the last, which is `error` at first. Returns whether
    /// any had.
    fn walk(&mut self, approach: &Approach<'_>, methods: impl Iterator<Item = Method>, mut error: f64) -> Result<bool> {
        let mut has_gained = false;
        for method in methods {
            if self.clock.is_interrupted() {
                break;
            }
            self.try_member(approach, method)?;
            let next = blended_error(&self.held.cells, &[&self.tried[self.tried.len() - 1].held]);
            if next >= error * (1.0 - WORTHWHILE) {
                break;
            }
            (error, has_gained) = (next, true);
        }
        Ok(has_gained)
    }

    /// Varies the shrinkage or the rank of the plainest member. The best approach also gets factors if its rows are
    /// few.
    fn vary(&mut self, approach: &Approach<'_>, is_best: bool) -> Result<()> {
        let (rows, width) = (approach.views[0].table.rows(), approach.views[0].table.width());
        if let Method::Factors { rank } = approach.method {
            let entries = (1.0 - self.gap_share) * (rows * width) as f64;
            let is_determined = |&rank: &usize| ((rank * (rows + width)) as f64) < entries;
            let ranks = (1..).map(|doublings| rank << doublings).take_while(is_determined);
            return self.walk(approach, ranks.map(|rank| Method::Factors { rank }), approach.error).map(drop);
        }
        let has_few_rows = rows < MANY_ROWS_PER_COLUMN * width;
        for factor in [SHRINKAGE_STEP.recip(), SHRINKAGE_STEP].into_iter().take(1 + usize::from(has_few_rows)) {
            let shrinkages = (1..=SHRINKAGE_STEPS).map(|step| USUAL_INDEPENDENT_ROWS * factor.powi(step));
            let methods = shrinkages.map(|independent_rows| Method::Gaussians { components: 1, independent_rows });
            if self.walk(approach, methods, approach.error)? {
                break;
            }
        }
        if is_best && rows < FEW_ROWS_PER_COLUMN * width && !self.clock.is_interrupted() {
            self.try_member(approach, Method::Factors { rank: Variational::USUAL_RANK })?;
        }
        Ok(())
    }

    /// Tries an autoregression from the best angles that run along the order, and interpolation from the plainest.
    fn follow_order(&mut self, approaches: &[Approach<'_>], order: Order) -> Result<()> {
        let plainest = match order {
            Order::None => return Ok(()),
            Order::Rows => Angle { scale: Scale::Linear, is_turned: false },
            Order::Columns => Angle { scale: Scale::Unchanged, is_turned: true },
        };
        let along = approaches.iter().filter(|approach| approach.views[0].angle.is_turned == plainest.is_turned);
        for (place, approach) in along.enumerate() {
            let is_plainest = approach.views[0].angle == plainest;
            if place < MOST_ANGLES && approach.views[0].table.rows() >= FEWEST_STEPS && !self.clock.is_interrupted() {
                self.try_member(approach, Method::Autoregression)?;
            }
            if is_plainest {
                self.try_member(approach, Method::Interpolation)?;
            }
        }
        Ok(())
    }

    /// Tries ever more components from each of these angles, and on a small table does so again from other starts.
    fn climb(&mut self, approaches: &[Approach<'_>]) -> Result<()> {
        let Some(view) = approaches.first().map(|approach| &approach.views[0]) else { return Ok(()) };
        let work = (self.folds.len() * view.table.rows()) as f64 * affords::work(view.table.width(), view.gap_share());
        let most = view.table.rows() / ROWS_PER_COMPONENT;
        let mut rungs: Vec<usize> = RUNGS.iter().map(|&rung| rung.min(most)).collect();
        rungs.dedup();

        let mut error = self.error();
        let mut paid = Vec::new();
        for components in rungs {
            self.try_mixtures(approaches, components)?;
            let before = std::mem::replace(&mut error, self.error());
            if error < before * (1.0 - WORTHWHILE) {
                paid.push(components);
            }
            let needed = if work * components as f64 > DEAR_WORK { DEAR_GAIN } else { WORTHWHILE };
            if error >= before * (1.0 - needed) {
                break;
            }
        }
        if work < SMALL_WORK {
            // Few components come out much the same from any start.
            for components in paid.into_iter().rev().take(2) {
                self.try_mixtures(approaches, components)?;
            }
        }
        Ok(())
    }

    fn try_mixtures(&mut self, approaches: &[Approach<'_>], components: usize) -> Result<()> {
        for approach in approaches {
            if !self.clock.is_interrupted() {
                self.try_member(approach, Method::Gaussians { components, independent_rows: USUAL_INDEPENDENT_ROWS })?;
            }
        }
        Ok(())
    }

    /// That of the blend of all the members so far.
    fn error(&self) -> f64 {
        let members: Vec<&[Forecast]> = self.tried.iter().map(|tried| &tried.held[..]).collect();
        blended_error(&self.held.cells, &members)
    }
}
