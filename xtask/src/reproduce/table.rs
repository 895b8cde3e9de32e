//! A paper's table: our figures beside the published ones.

use super::verdict::{Figures, Metric, Verdict, judge};
use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
pub(super) struct Row {
    pub(super) setting: String,
    pub(super) solver: String,
    pub(super) measured: Figures,
    pub(super) paper: Figures,
    pub(super) verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) reason: Option<String>,
}

/// What came of one cell of an experiment.
#[derive(Debug, Clone)]
pub(super) enum Cell {
    Measured(Figures),
    /// Figures that cannot be held against the paper's, and why.
    StandIn(Figures, String),
    Skipped(String),
}

impl Cell {
    pub(super) fn of(figures: impl Into<Figures>) -> Self {
        Self::Measured(figures.into())
    }

    pub(super) fn skipped(reason: &str) -> Self {
        Self::Skipped(reason.to_owned())
    }

    /// The same figures, not to be compared if there is a `reason`.
    pub(super) fn unless(self, reason: Option<&str>) -> Self {
        match (self, reason) {
            (Self::Measured(figures), Some(reason)) => Self::StandIn(figures, reason.to_owned()),
            (cell, _) => cell,
        }
    }

    pub(super) fn renamed(mut self, from: Metric, to: Metric) -> Self {
        if let Self::Measured(figures) | Self::StandIn(figures, _) = &mut self {
            let figure = figures.remove(&from);
            figures.extend(figure.map(|figure| (to, figure)));
        }
        self
    }

    /// The mean of each figure over the trials. A trial that was skipped skips them all.
    pub(super) fn mean(trials: impl IntoIterator<Item = crate::Result<Self>>) -> crate::Result<Self> {
        let (mut sums, mut count, mut caveat) = (Figures::new(), 0.0, None);
        for trial in trials {
            let figures = match trial? {
                Self::Measured(figures) => figures,
                Self::StandIn(figures, reason) => {
                    caveat = Some(reason);
                    figures
                }
                skipped @ Self::Skipped(_) => return Ok(skipped),
            };
            figures.into_iter().for_each(|(metric, value)| *sums.entry(metric).or_default() += value);
            count += 1.0;
        }
        sums.values_mut().for_each(|sum| *sum /= count);
        Ok(Self::Measured(sums).unless(caveat.as_deref()))
    }

    /// One figure, or NaN, which a chart leaves out.
    pub(super) fn get(&self, metric: Metric) -> f64 {
        match self {
            Self::Measured(figures) | Self::StandIn(figures, _) => figures.get(&metric).copied().unwrap_or(f64::NAN),
            Self::Skipped(_) => f64::NAN,
        }
    }
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct Table {
    /// How the figures were got.
    pub(super) method: String,
    pub(super) rows: Vec<Row>,
}

impl Table {
    pub(super) fn new(method: impl Into<String>) -> Self {
        Self { method: method.into(), rows: Vec::new() }
    }

    /// Adds a row. A published figure that is NaN is one that the paper does not have.
    pub(super) fn push(&mut self, setting: &str, solver: &str, cell: Cell, paper: impl Into<Figures>) {
        let mut paper = paper.into();
        paper.retain(|_, figure| !figure.is_nan());
        let (measured, verdict, reason) = match cell {
            Cell::Measured(figures) => match judge(&figures, &paper) {
                Some(verdict) => (figures, verdict, None),
                None => (figures, Verdict::NotCompared, Some("the paper has no such figure".to_owned())),
            },
            Cell::StandIn(figures, reason) => (figures, Verdict::NotCompared, Some(reason)),
            Cell::Skipped(reason) => (Figures::new(), Verdict::Skipped, Some(reason)),
        };
        self.rows.push(Row {
            setting: setting.to_owned(),
            solver: solver.to_owned(),
            measured,
            paper,
            verdict,
            reason,
        });
    }

    /// Adds each solver's seconds as a ratio to the fastest in its setting: ours among ours, theirs among theirs.
    pub(super) fn with_time_ratios(mut self) -> Self {
        let sides: [fn(&mut Row) -> &mut Figures; 2] = [|row| &mut row.measured, |row| &mut row.paper];
        for rows in self.rows.chunk_by_mut(|a, b| a.setting == b.setting).filter(|rows| rows.len() > 1) {
            for side in sides {
                let fastest = rows
                    .iter_mut()
                    .filter_map(|row| side(row).get(&Metric::Seconds).copied())
                    .fold(f64::INFINITY, f64::min);
                for figures in rows.iter_mut().map(side) {
                    figures.extend(figures.get(&Metric::Seconds).map(|seconds| (Metric::TimeRatio, seconds / fastest)));
                }
            }
        }
        self
    }
}
