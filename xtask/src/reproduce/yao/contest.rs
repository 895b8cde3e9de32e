//! The protocol of the completion experiments: tune each model on validation entries, then run each of its solvers
//! from a cold start until the objective changes by less than `1e-4`.

use crate::Result;
use crate::reproduce::context::Context;
use crate::reproduce::table::{Cell, Row, Table};
use crate::reproduce::trial::Trial;
use crate::reproduce::verdict::Metric;
use mc_io::internal::Chart;
use mc_solvers::baselines::{ActiveSubspace, AisImpute, Apg, Er1mp, Gpg, Irnn, Lmafit};
use mc_solvers::linalg::internal::vector;
use mc_solvers::linalg::partial_svd;
use mc_solvers::{Fancl, Limits, LowRank, Observed, PenaltyKind, Progress, Run, Solver, SpectralPenalty};
use std::rc::Rc;

pub(super) const TOLERANCE: f64 = 1e-4;
/// A run that goes on from the last one gains a little in any case, which is not its setting's doing. So a later
/// setting must lower the validation error by the first share, and by the second if its rank is higher.
const LEAST_GAIN: f64 = 1e-3;
const LEAST_GAIN_FOR_RANK: f64 = 4e-3;
/// Up to this many entries, tuning can afford cold starts.
const COLD_ENTRIES: usize = 200_000;

/// How settings are chosen, for a table's caption.
pub(super) fn tuning_rule() -> String {
    let (least, for_rank) = (100.0 * LEAST_GAIN, 100.0 * LEAST_GAIN_FOR_RANK);
    format!(
        "Unlike in the paper, a lower weight or a higher rank is taken only if it lowers the validation error by \
         {least}%, or by {for_rank}% if the fit's rank rises."
    )
}

/// What is fitted. Solvers of one model share its tuned setting.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Model {
    Nuclear,
    Factors,
    Atoms,
    Capped,
    Lsp,
    Tnn,
}

impl Model {
    /// The paper's shape for each penalty, and the weight that gives this cutoff.
    pub(super) fn penalty(self, cutoff: f64, spared: usize) -> Result<(Box<dyn SpectralPenalty>, f64)> {
        let (kind, weight, theta) = match self {
            Self::Capped => (PenaltyKind::CappedL1, cutoff, Some(2.0 * cutoff)),
            Self::Lsp => (PenaltyKind::Lsp, cutoff * cutoff, Some(cutoff)),
            Self::Tnn => (PenaltyKind::Tnn, cutoff, Some(spared as f64)),
            _ => (PenaltyKind::Nuclear, cutoff, None),
        };
        Ok((kind.spectral(theta)?, weight))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Entrant(pub(super) Model, pub(super) &'static str);

/// The rows of Tables 4 and 6.
pub(super) fn everyone() -> Vec<Entrant> {
    let convex = ["APG", "AIS-Impute", "active"].map(|solver| Entrant(Model::Nuclear, solver));
    let concave = [Model::Capped, Model::Lsp, Model::Tnn]
        .map(|model| ["IRNN", "GPG", "FaNCL", "FaNCL-acc"].map(|solver| Entrant(model, solver)));
    [&convex[..], &[Entrant(Model::Factors, "LMaFit"), Entrant(Model::Atoms, "ER1MP")], concave.as_flattened()].concat()
}

impl Entrant {
    pub(super) fn name(self) -> String {
        match self.0 {
            Model::Capped => format!("{}, capped l1", self.1),
            Model::Lsp => format!("{}, LSP", self.1),
            Model::Tnn => format!("{}, TNN", self.1),
            _ => self.1.to_owned(),
        }
    }

    /// Whether each step takes an SVD from scratch.
    pub(super) fn is_slow(self) -> bool {
        ["APG", "IRNN", "GPG"].contains(&self.1)
    }

    /// `setting` is a cutoff, or for the models of fixed rank a rank.
    pub(super) fn solver(self, setting: f64, spared: usize) -> Result<Box<dyn Solver>> {
        let (penalty, weight) = self.0.penalty(setting, spared)?;
        Ok(match self.1 {
            "APG" => Box::new(Apg::new(weight)),
            "AIS-Impute" => Box::new(AisImpute::new(weight)),
            "active" => Box::new(ActiveSubspace::new(weight)),
            "LMaFit" => Box::new(Lmafit::new(setting as usize)),
            "ER1MP" => Box::new(Er1mp::new(setting as usize)),
            "IRNN" => Box::new(Irnn::new(penalty, weight)),
            "GPG" => Box::new(Gpg::new(penalty, weight)),
            "FaNCL" => Box::new(Fancl::new(penalty, weight)),
            _ => Box::new(Fancl::accelerated(penalty, weight)),
        })
    }
}

/// Whether two entrants' rows have one penalty.
pub(super) fn same_penalty(first: &Row, second: &Row) -> bool {
    first.solver.split(", ").nth(1) == second.solver.split(", ").nth(1)
}

/// Adds the order of speed that the paper gives for the nonconvex solvers.
pub(super) fn claim_speeds(table: &mut Table) {
    let text = "FaNCL and FaNCL-acc are faster than IRNN and GPG";
    table.claim_win_where(text, Metric::Seconds, &["FaNCL"], &["IRNN", "GPG"], same_penalty);
    claim_acceleration(table);
}

pub(super) fn claim_acceleration(table: &mut Table) {
    table.claim_win_where("FaNCL-acc is faster than FaNCL", Metric::Seconds, &["FaNCL-acc"], &["FaNCL,"], same_penalty);
}

/// One data set, split.
pub(super) struct Contest {
    /// It tells this contest from every other, so it includes the seed.
    pub(super) key: String,
    pub(super) label: String,
    pub(super) stand_in: Option<&'static str>,
    pub(super) train: Observed,
    pub(super) validation: Observed,
    /// The test error, and the names of it and of the rank.
    pub(super) score: Box<dyn Fn(&LowRank) -> f64>,
    pub(super) metrics: [Metric; 2],
    /// TNN's theta.
    pub(super) spared: usize,
}

impl Contest {
    /// A contest that is scored by the RMSE on `test`.
    pub(super) fn on_entries(
        label: String,
        seed: u64,
        stand_in: Option<&'static str>,
        [train, validation, test]: [Observed; 3],
    ) -> Self {
        let score = Box::new(move |matrix: &LowRank| vector::rms(&test.residual(matrix)));
        Self {
            key: format!("{label}, seed {seed}"),
            label,
            stand_in,
            train,
            validation,
            score,
            metrics: [Metric::Rmse, Metric::ChosenRank],
            spared: 3,
        }
    }

    /// The setting that does best on the validation entries, along a path with the model's fastest solver.
    pub(super) fn tuned(&self, context: &Context, model: Model) -> Result<f64> {
        let search = || {
            let top = partial_svd(&self.train, 1, 1e-3, 0)?.singular_value(0);
            let most = self.train.shape().0.min(self.train.shape().1) as f64;
            let (name, settings): (_, Vec<f64>) = match model {
                Model::Factors => ("LMaFit", (1..=most as usize).map(|rank| rank as f64).collect()),
                Model::Atoms => ("ER1MP", (1..=most as usize).map(|rank| rank as f64).collect()),
                _ => ("FaNCL-acc", (0..60).map(|steps| top * 0.85f64.powi(steps)).collect()),
            };
            let limits = Limits::new().with_tolerance(TOLERANCE).with_max_iterations(context.pick(5, 300, 300));
            let (mut matrix, mut best, mut setbacks) = (LowRank::zeros(self.train.shape()), (f64::INFINITY, 0.0, 0), 0);
            for setting in settings {
                // Where a nonconvex fit ends depends on its start, so it is judged as it will run: from a cold one.
                let cold = matches!(model, Model::Capped | Model::Lsp | Model::Tnn) && self.train.len() <= COLD_ENTRIES;
                let run = if cold { Run::from(limits) } else { Run::from(limits).with_warm_start(&matrix) };
                matrix = Entrant(model, name).solver(setting, self.spared)?.solve_with(&self.train, run)?.matrix;
                let error = vector::rms(&self.validation.residual(&matrix));
                let least_gain = if matrix.rank() > best.2 { LEAST_GAIN_FOR_RANK } else { LEAST_GAIN };
                if error < best.0 * (1.0 - least_gain) {
                    (best, setbacks) = ((error, setting, matrix.rank()), 0);
                }
                setbacks += usize::from(matrix.rank() > best.2);
                if setbacks >= 4 || (error > 1.05 * best.0 && matrix.rank() > best.2) {
                    break;
                }
            }
            Ok(best.1)
        };
        Ok(*context.remembered(format!("{}: tuning {model:?}", self.key), search)?)
    }

    /// The entrant's run, with its test error after each step.
    pub(super) fn run(&self, context: &Context, entrant: Entrant) -> Result<Rc<Trial>> {
        let solver = entrant.solver(self.tuned(context, entrant.0)?, self.spared)?;
        context.remembered(format!("{}: {}", self.key, entrant.name()), || {
            let limits = context.steps(5000).with_tolerance(TOLERANCE);
            Trial::watched(
                limits,
                |run| solver.solve_with(&self.train, run),
                |progress: &Progress<'_>| (self.score)(progress.matrix),
                0.0,
            )
        })
    }

    pub(super) fn cell(&self, context: &Context, entrant: Entrant) -> Result<Cell> {
        Ok(self.figures(&*self.run(context, entrant)?))
    }

    pub(super) fn figures(&self, trial: &Trial) -> Cell {
        let (matrix, [error, rank]) = (&trial.fit.matrix, self.metrics);
        trial.cell([(error, (self.score)(matrix)), (rank, matrix.rank() as f64)]).unless(self.stand_in)
    }

    /// Draws the test error against time, and adds each entrant to the `runs`.
    pub(super) fn race(
        &self,
        context: &Context,
        entrants: &[Entrant],
        caption: &str,
        runs: &mut Table,
    ) -> Result<Chart> {
        let trials = entrants.iter().map(|&entrant| self.run(context, entrant)).collect::<Result<Vec<_>>>()?;
        let lowest = trials.iter().filter_map(|trial| trial.curve.last().copied()).fold(f64::INFINITY, f64::min);
        let mut chart = Chart::new(&self.label, caption, "test RMSE").log_x();
        for (&entrant, trial) in entrants.iter().zip(trials) {
            chart.add(entrant.name(), trial.by_time());
            let seconds = trial.by_time().find(|&(_, error)| error <= 1.01 * lowest).map(|(seconds, _)| seconds);
            let cell = self.cell(context, entrant)?.with(Metric::SecondsToBest, seconds);
            runs.push(&self.label, &entrant.name(), cell, []);
        }
        Ok(chart)
    }
}
