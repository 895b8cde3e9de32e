//! A paper's table: our figures beside the published ones.

use super::claim::{Case, Claim, beats};
use super::verdict::{Figures, Metric, Verdict, judge};
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Debug, Clone, Serialize)]
pub(super) struct Row {
    pub(super) setting: String,
    pub(super) solver: String,
    pub(super) measured: Figures,
    pub(super) paper: Figures,
    pub(super) verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) reason: Option<String>,
    #[serde(skip)]
    is_stand_in: bool,
}

impl Row {
    /// One of our figures, or NaN.
    fn get(&self, metric: Metric) -> f64 {
        self.measured.get(&metric).copied().unwrap_or(f64::NAN)
    }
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

    /// The same, with one more figure if there is one.
    pub(super) fn with(mut self, metric: Metric, figure: Option<f64>) -> Self {
        if let Self::Measured(figures) | Self::StandIn(figures, _) = &mut self {
            figures.extend(figure.map(|figure| (metric, figure)));
        }
        self
    }

    pub(super) fn renamed(mut self, from: Metric, to: Metric) -> Self {
        if let Self::Measured(figures) | Self::StandIn(figures, _) = &mut self {
            let figure = figures.remove(&from);
            figures.extend(figure.map(|figure| (to, figure)));
        }
        self
    }

    /// The mean of each figure that all trials have. A trial that was skipped skips them all.
    pub(super) fn mean(trials: impl IntoIterator<Item = crate::Result<Self>>) -> crate::Result<Self> {
        let (mut all, mut count, mut caveat) = (BTreeMap::<Metric, Vec<f64>>::new(), 0, None);
        for trial in trials {
            let figures = match trial? {
                Self::Measured(figures) => figures,
                Self::StandIn(figures, reason) => {
                    caveat = Some(reason);
                    figures
                }
                skipped @ Self::Skipped(_) => return Ok(skipped),
            };
            figures.into_iter().for_each(|(metric, value)| all.entry(metric).or_default().push(value));
            count += 1;
        }
        all.retain(|_, values| values.len() == count);
        let means = all.into_iter().map(|(metric, values)| (metric, values.iter().sum::<f64>() / count as f64));
        Ok(Self::Measured(means.collect()).unless(caveat.as_deref()))
    }

    /// One figure, or NaN, which a chart leaves out.
    pub(super) fn get(&self, metric: Metric) -> f64 {
        match self {
            Self::Measured(figures) | Self::StandIn(figures, _) => figures.get(&metric).copied().unwrap_or(f64::NAN),
            Self::Skipped(_) => f64::NAN,
        }
    }
}

/// A figure keeps its runs in one too, to judge its claims, though only those are written.
#[derive(Debug, Clone, Default, Serialize)]
pub(super) struct Table {
    /// How the figures were got.
    pub(super) method: String,
    pub(super) rows: Vec<Row>,
    pub(super) claims: Vec<Claim>,
}

impl Table {
    pub(super) fn new(method: impl Into<String>) -> Self {
        Self { method: method.into(), rows: Vec::new(), claims: Vec::new() }
    }

    /// Adds a row. A published figure that is NaN is one that the paper does not have.
    pub(super) fn push(&mut self, setting: &str, solver: &str, cell: Cell, paper: impl Into<Figures>) {
        let mut paper = paper.into();
        paper.retain(|_, figure| !figure.is_nan());
        let is_stand_in = matches!(cell, Cell::StandIn(..));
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
            is_stand_in,
        });
    }

    pub(super) fn claim(&mut self, text: &str, cases: Vec<Case>) -> &mut Claim {
        let index = self.claims.len();
        self.claims.push(Claim::of(text, cases));
        &mut self.claims[index]
    }

    /// Adds the claim that in every setting, each of the `winners` has a better `metric` than each of the `losers`.
    /// Both are the starts of solvers' names.
    pub(super) fn claim_win(&mut self, text: &str, metric: Metric, winners: &[&str], losers: &[&str]) -> &mut Claim {
        self.claim_win_where(text, metric, winners, losers, |_, _| true)
    }

    /// The same, for the pairs of a winner and a loser that `counts` accepts.
    pub(super) fn claim_win_where(
        &mut self,
        text: &str,
        metric: Metric,
        winners: &[&str],
        losers: &[&str],
        counts: impl Fn(&Row, &Row) -> bool,
    ) -> &mut Claim {
        let mut cases = Vec::new();
        for winner in self.that_ran(winners) {
            for loser in self.that_ran(losers).filter(|loser| loser.setting == winner.setting && counts(winner, loser))
            {
                let (ours, theirs) = (winner.get(metric), loser.get(metric));
                let figures = format!("{} {} against {} {}", winner.solver, short(ours), loser.solver, short(theirs));
                let holds = beats(metric, ours, theirs);
                let remark = if holds || beats(metric, theirs, ours) { "" } else { ", which is a tie" };
                let found = format!("{}: {figures}{remark}", winner.setting);
                cases.push(Case { holds, found, is_stand_in: winner.is_stand_in });
            }
        }
        self.claim(text, cases)
    }

    /// Adds the claim that something `holds` of each row of these solvers, of which `metric` is shown.
    pub(super) fn claim_each(
        &mut self,
        text: &str,
        metric: Metric,
        solvers: &[&str],
        holds: impl Fn(&Row, f64) -> bool,
    ) {
        let case = |row: &Row| {
            let figure = row.get(metric);
            let found = format!("{}: {} {}", row.setting, row.solver, short(figure));
            Case { holds: holds(row, figure), found, is_stand_in: row.is_stand_in }
        };
        self.claim(text, self.that_ran(solvers).map(case).collect());
    }

    fn that_ran(&self, solvers: &[&str]) -> impl Iterator<Item = &Row> {
        let is_named = |row: &Row| solvers.iter().any(|name| row.solver.starts_with(name));
        self.rows.iter().filter(move |row| row.verdict != Verdict::Skipped && is_named(row))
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

/// Four significant digits at most.
pub(super) fn short(number: f64) -> String {
    match number.abs() {
        size if size.is_nan() => "none".to_owned(),
        size if size.fract() == 0.0 && size < 1e10 => format!("{number}"),
        size if (1e-2..1e4).contains(&size) => format!("{number:.3e}").parse::<f64>().unwrap_or(number).to_string(),
        _ => format!("{number:.2e}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reproduce::claim::Finding;

    #[test]
    fn a_claim_compares_within_each_setting_and_passes_over_stand_ins() {
        let steps = |count: f64| Cell::of([(Metric::Iterations, count)]);
        let mut table = Table::new("");
        for (setting, ours, theirs) in [("small", 10.0, 20.0), ("large", 30.0, 40.0)] {
            table.push(setting, "ours", steps(ours), []);
            table.push(setting, "theirs", steps(theirs), []);
        }
        table.push("other data", "ours", steps(9.0).unless(Some("a stand-in")), []);
        table.push("other data", "theirs", steps(1.0).unless(Some("a stand-in")), []);
        table.claim_win("", Metric::Iterations, &["ours"], &["theirs"]);
        table.claim_each("", Metric::Iterations, &["ours"], |_, steps| steps < 20.0);

        assert_eq!((table.claims[0].finding, table.claims[0].cases), (Finding::Holds, 2));
        assert_eq!(table.claims[1].exceptions, ["large: ours 30"]);
    }
}
