//! What a paper says that a table shows, and whether our figures show it too.

use super::verdict::Metric;
use serde::Serialize;

/// Errors, and times, that are closer than these factors are ties, and a tie is no win.
const TIED_ERRORS: f64 = 1.02;
const TIED_SECONDS: f64 = 1.1;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Finding {
    Holds,
    DoesNotHold,
    NotCompared,
}

/// One run, or one pair of runs, that bears on a claim.
pub(super) struct Case {
    pub(super) holds: bool,
    pub(super) found: String,
    pub(super) is_stand_in: bool,
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct Claim {
    pub(super) text: String,
    pub(super) finding: Finding,
    /// The number of cases that bear on it, and what was found in each that goes against it.
    pub(super) cases: usize,
    pub(super) exceptions: Vec<String>,
    pub(super) on_stand_ins: bool,
}

impl Claim {
    /// A claim about all of these cases. Those on stand-ins count only if there are no others.
    pub(super) fn of(text: &str, mut cases: Vec<Case>) -> Self {
        let on_stand_ins = !cases.is_empty() && cases.iter().all(|case| case.is_stand_in);
        cases.retain(|case| case.is_stand_in == on_stand_ins);
        let count = cases.len();
        let exceptions: Vec<String> = cases.into_iter().filter(|case| !case.holds).map(|case| case.found).collect();
        let finding = if count == 0 {
            Finding::NotCompared
        } else if exceptions.is_empty() {
            Finding::Holds
        } else {
            Finding::DoesNotHold
        };
        Self { text: text.to_owned(), finding, cases: count, exceptions, on_stand_ins }
    }

    /// For a paper that says "usually": more than half of the cases are enough.
    pub(super) fn usually(&mut self) {
        if 2 * self.exceptions.len() < self.cases {
            self.finding = Finding::Holds;
        }
    }
}

impl std::fmt::Display for Claim {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { text, cases, exceptions, .. } = self;
        let (against, data) = (exceptions.len(), if self.on_stand_ins { " on stand-ins" } else { "" });
        match self.finding {
            Finding::NotCompared => write!(formatter, "{text}: not compared."),
            Finding::Holds => write!(formatter, "{text}: **holds**, in {} of {cases} cases{data}.", cases - against),
            Finding::DoesNotHold => {
                let first = &exceptions[0];
                write!(formatter, "{text}: **does not hold**, in {against} of {cases} cases{data}, such as {first}.")
            }
        }
    }
}

/// Whether one figure is clearly better than another. A missing one, which is NaN, wins nothing and loses to any.
pub(super) fn beats(metric: Metric, ours: f64, theirs: f64) -> bool {
    let tie = match metric {
        _ if theirs.is_nan() => return !ours.is_nan(),
        Metric::Psnr | Metric::LastRank => return ours > theirs,
        Metric::Seconds | Metric::SecondsToBest => TIED_SECONDS,
        Metric::Error | Metric::Nmse | Metric::Rmse | Metric::Nmae => TIED_ERRORS,
        _ => 1.0,
    };
    ours * tie < theirs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn case(holds: bool, is_stand_in: bool) -> Case {
        Case { holds, found: String::new(), is_stand_in }
    }

    fn claim(cases: &[bool]) -> Claim {
        Claim::of("", cases.iter().map(|&holds| case(holds, false)).collect())
    }

    #[test]
    fn one_exception_defeats_a_claim_and_no_cases_prove_nothing() {
        assert_eq!(claim(&[true, true]).finding, Finding::Holds);
        assert_eq!(claim(&[true, false]).finding, Finding::DoesNotHold);
        assert_eq!(claim(&[]).finding, Finding::NotCompared);
    }

    #[test]
    fn usually_is_more_than_half() {
        let mut claims = [claim(&[true, true, false]), claim(&[true, false]), claim(&[])];
        claims.iter_mut().for_each(Claim::usually);
        assert_eq!(claims.map(|claim| claim.finding), [Finding::Holds, Finding::DoesNotHold, Finding::NotCompared]);
    }

    #[test]
    fn stand_ins_count_only_alone_and_then_it_is_said() {
        let mixed = Claim::of("It", vec![case(true, false), case(false, true)]);
        assert_eq!(mixed.to_string(), "It: **holds**, in 1 of 1 cases.");
        let alone = Claim::of("It", vec![case(true, true)]);
        assert_eq!(alone.to_string(), "It: **holds**, in 1 of 1 cases on stand-ins.");
    }

    #[test]
    fn a_tie_is_no_win() {
        assert!(beats(Metric::Nmse, 1.0, 1.05) && !beats(Metric::Nmse, 1.0, 1.01));
        assert!(beats(Metric::Iterations, 20.0, 21.0) && !beats(Metric::Iterations, 20.0, 20.0));
        assert!(beats(Metric::Psnr, 30.0, 29.0) && !beats(Metric::Psnr, f64::NAN, 29.0));
    }
}
