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

#[derive(Debug, Clone, Serialize)]
pub(super) struct Claim {
    pub(super) text: String,
    pub(super) finding: Finding,
    /// The number of cases that bear on it, and what was found in each that goes against it.
    pub(super) cases: usize,
    pub(super) exceptions: Vec<String>,
}

impl Claim {
    /// A claim about all of some cases. Each says whether it holds there, and what was found.
    pub(super) fn of(text: &str, cases: Vec<(bool, String)>) -> Self {
        let count = cases.len();
        let exceptions: Vec<String> = cases.into_iter().filter(|(holds, _)| !holds).map(|(_, found)| found).collect();
        let finding = if count == 0 {
            Finding::NotCompared
        } else if exceptions.is_empty() {
            Finding::Holds
        } else {
            Finding::DoesNotHold
        };
        Self { text: text.to_owned(), finding, cases: count, exceptions }
    }
}

impl std::fmt::Display for Claim {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { text, cases, exceptions, .. } = self;
        match self.finding {
            Finding::NotCompared => write!(formatter, "{text}: not compared."),
            Finding::Holds => write!(formatter, "{text}: **holds**, in {cases} of {cases} cases."),
            Finding::DoesNotHold => {
                let (count, first) = (exceptions.len(), &exceptions[0]);
                write!(formatter, "{text}: **does not hold**, in {count} of {cases} cases, such as {first}.")
            }
        }
    }
}

/// Whether one figure is clearly better than another. A missing one, which is NaN, wins nothing and loses to any.
pub(super) fn beats(metric: Metric, ours: f64, theirs: f64) -> bool {
    let tie = match metric {
        _ if theirs.is_nan() => return !ours.is_nan(),
        Metric::Psnr => return ours > theirs,
        Metric::Seconds => TIED_SECONDS,
        Metric::Error | Metric::Nmse | Metric::Rmse | Metric::Nmae => TIED_ERRORS,
        _ => 1.0,
    };
    ours * tie < theirs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_exception_defeats_a_claim_and_no_cases_prove_nothing() {
        let finding = |cases: &[bool]| Claim::of("", cases.iter().map(|&it| (it, String::new())).collect()).finding;
        assert_eq!(finding(&[true, true]), Finding::Holds);
        assert_eq!(finding(&[true, false]), Finding::DoesNotHold);
        assert_eq!(finding(&[]), Finding::NotCompared);
    }

    #[test]
    fn a_tie_is_no_win() {
        assert!(beats(Metric::Nmse, 1.0, 1.05) && !beats(Metric::Nmse, 1.0, 1.01));
        assert!(beats(Metric::Iterations, 20.0, 21.0) && !beats(Metric::Iterations, 20.0, 20.0));
        assert!(beats(Metric::Psnr, 30.0, 29.0) && !beats(Metric::Psnr, f64::NAN, 29.0));
    }
}
