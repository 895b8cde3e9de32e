//! The one rule that compares our figures with a paper's.

use serde::Serialize;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// What a figure measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Metric {
    /// The relative error at which a run on exact data stopped.
    Error,
    Nmse,
    Rmse,
    Nmae,
    Psnr,
    PsnrToOriginal,
    /// A rank that the problem fixes.
    Rank,
    /// A rank that follows from a tuned weight.
    ChosenRank,
    Iterations,
    /// The share of the cells that are rightly taken for outliers or not. With 1% of them, finding none scores 99%.
    Support,
    /// The size of a data set.
    Rows,
    Columns,
    Entries,
    /// A paper's claim that the error is under this.
    ErrorUnder,
    // The rest are shown and never judged.
    /// The steps until the error against the true matrix was under 1e-3.
    StepsToAThousandth,
    /// The seconds until the test error was within 1% of the lowest at which any solver ended.
    SecondsToBest,
    /// The share of the trials that recovered the matrix, and the rank up to which all did.
    Recovered,
    LastRank,
    /// The result's least singular value, over its largest.
    LeastValue,
    HeldOutRmse,
    RoundedNmae,
    /// The share of the outliers found that are real, and of the real ones that are found.
    Precision,
    Recall,
    Lambda,
    /// The weight of the sparse part's penalty.
    SparseWeight,
    Q,
    Seconds,
    /// Seconds over those of the fastest solver in the same setting.
    TimeRatio,
}

pub(super) type Figures = BTreeMap<Metric, f64>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Verdict {
    Agrees,
    Better,
    Differs,
    Skipped,
    NotCompared,
}

/// `Differs` if any figure is worse than the paper's by more than its margin; otherwise `Better` if any is better
/// by more than that, and it took no more steps to get there; otherwise `Agrees`. `None` if the paper has no figure
/// to judge by.
pub(super) fn judge(measured: &Figures, paper: &Figures) -> Option<Verdict> {
    let of = |metric| measured.get(&metric).copied().unwrap_or(f64::NAN);
    let outcomes: Vec<Ordering> = paper.iter().filter_map(|(&metric, &theirs)| compare(metric, &of, theirs)).collect();
    let took_longer = paper.get(&Metric::Iterations).is_some_and(|&steps| of(Metric::Iterations) > steps);
    match (outcomes.iter().max()?, outcomes.iter().min()?) {
        (Ordering::Greater, _) => Some(Verdict::Differs),
        (_, Ordering::Less) if !took_longer => Some(Verdict::Better),
        _ => Some(Verdict::Agrees),
    }
}

/// `Greater` for worse, which a missing figure is.
fn compare(metric: Metric, measured: &dyn Fn(Metric) -> f64, theirs: f64) -> Option<Ordering> {
    let ours = measured(metric);
    let within = |excess: f64, margin: f64| match excess {
        _ if excess < -margin => Ordering::Less,
        _ if excess <= margin => Ordering::Equal,
        _ => Ordering::Greater,
    };
    let within_factor = |factor: f64| within((ours / theirs).ln(), factor.ln() + 1e-12);
    Some(match metric {
        Metric::Error => within_factor(3.0),
        Metric::Nmse => within_factor(1.1),
        Metric::Rmse | Metric::Nmae => within_factor(1.02),
        Metric::Psnr | Metric::PsnrToOriginal => within(theirs - ours, 0.4),
        Metric::Support => within(theirs - ours, 5e-4),
        Metric::ChosenRank | Metric::Iterations => within_factor(1.5),
        Metric::Rank | Metric::Rows | Metric::Columns | Metric::Entries => within((ours - theirs).abs(), 0.0),
        Metric::ErrorUnder => within(measured(Metric::Error) - theirs, 0.0).max(Ordering::Equal),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::Metric::*;
    use super::*;

    #[test]
    fn the_worst_figure_decides_and_seconds_never_do() {
        let paper = Figures::from([(Psnr, 30.0), (Iterations, 20.0), (Rank, 5.0), (Seconds, 1.0)]);
        let verdict = |psnr, steps, rank| {
            judge(&[(Psnr, psnr), (Iterations, steps), (Rank, rank), (Seconds, 99.0)].into(), &paper)
        };
        assert_eq!(verdict(29.7, 30.0, 5.0), Some(Verdict::Agrees));
        assert_eq!(verdict(30.5, 30.0, 5.0), Some(Verdict::Agrees));
        assert_eq!(verdict(30.5, 20.0, 5.0), Some(Verdict::Better));
        for worse in
            [verdict(29.5, 5.0, 5.0), verdict(40.0, 31.0, 5.0), verdict(30.0, 20.0, 4.0), verdict(f64::NAN, 20.0, 5.0)]
        {
            assert_eq!(worse, Some(Verdict::Differs));
        }
        assert_eq!(judge(&[(Error, 2e-3)].into(), &[(ErrorUnder, 1e-3)].into()), Some(Verdict::Differs));
        assert_eq!(judge(&paper, &[(Seconds, 1.0)].into()), None);
    }
}
