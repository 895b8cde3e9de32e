//! One fit: the search for its settings on held-out entries, and the last sweeps on all of them.

use super::blending::Verdict;
use super::factors::{Clicks, Factors, Restraint};
use super::judges::Judges;
use super::neighbours::Links;
use super::ranking::{Parts, Ranking};
use mc_eval::Hits;
use mc_linalg::internal::Pattern;
use mc_linalg::{Random, Result};

/// The ridge that the search starts from, the factor between its tries, and where it ends. At about 1, only what stands
/// out from entries placed at random is left.
const FIRST_RIDGE: f64 = 0.3;
const RIDGE_STEP: f64 = 1.5;
const RIDGES: std::ops::Range<f64> = 0.08..1.6;
/// Another ridge must gain this many standard errors. A few held-out entries would otherwise lead it anywhere.
const WORTHWHILE: f64 = 0.5;
/// The sweeps from a random start, for each further ridge, and for taking in the held-out entries. Lists stop improving
/// long before the factors stop moving.
const FIRST_SWEEPS: usize = 4;
const FURTHER_SWEEPS: usize = 2;
const FINAL_SWEEPS: usize = 3;
/// Links that lack only this share of the entries are kept. On large data, making them again would take a quarter longer.
const NEGLIGIBLE: f64 = 0.005;

/// Which part of a fit a sweep is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// Trying settings on held-out entries.
    Search,
    /// Fitting all the entries.
    Final,
}

/// Hears of each sweep, with how far it moved the factors, and says whether that phase may go on.
pub type Observer<'a> = &'a mut dyn FnMut(Phase, f64) -> bool;

/// A ranking, what was chosen for it, and how it did on held-out entries.
#[derive(Debug)]
pub struct Searched {
    /// The result.
    pub ranking: Ranking,
    /// The neighbours' and the popularity's parts of a high score, as shares of the whole.
    pub shares: (f64, f64),
    /// The hits of each row that had entries held out.
    pub hits: Vec<Hits>,
    /// The same for the most popular columns.
    pub popular_hits: Vec<Hits>,
}

/// Factors that were fitted without the held-out entries, and their best blend.
struct Trial {
    ridge: f64,
    factors: Factors,
    verdict: Verdict,
    popular_hits: Vec<Hits>,
}

/// Fits a pattern that has entries.
pub(super) fn fit(pattern: &Pattern, rank: usize, seed: u64, observer: Observer<'_>) -> Result<Searched> {
    let (Trial { ridge, mut factors, verdict, popular_hits }, links) = search(pattern, rank, seed, observer)?;
    let clicks = Clicks::new(pattern.clone());
    sweep(&mut factors, &clicks, ridge, FINAL_SWEEPS, &mut |moved| observer(Phase::Final, moved))?;
    let restraint = Restraint::new(&clicks.by_row, &clicks.by_column, ridge);
    let Factors { rows, columns } = factors.finish(&clicks, restraint)?;
    let Verdict { blend, shares, hits, .. } = verdict;
    let links =
        if blend.neighbours > 0.0 { links.unwrap_or_else(|| Links::of(&clicks)) } else { Links::none(columns.rows()) };
    let ranking = Ranking::from_parts(Parts { clicks: clicks.by_row, rows, columns, restraint, links, blend });
    Ok(Searched { ranking, shares, hits, popular_hits })
}

/// Raises the ridge while that helps, or else lowers it. Each try goes on from the best factors so far. It gives
/// its links too, if they can stand for those of all the entries.
fn search(pattern: &Pattern, rank: usize, seed: u64, observer: Observer<'_>) -> Result<(Trial, Option<Links>)> {
    let (judges, kept) = Judges::choose(pattern, &mut Random::new(seed, "ranker's judges"));
    let clicks = Clicks::new(kept);
    let links = Links::of(&clicks);
    let mut observer = |moved: f64| observer(Phase::Search, moved);

    let mut factors = Factors::start(&clicks, rank, &mut Random::new(seed, "ranker's start"));
    let mut goes_on = sweep(&mut factors, &clicks, FIRST_RIDGE, FIRST_SWEEPS, &mut observer)?;
    let mut shortlists = judges.shortlists(&clicks.by_row, &factors, &links);
    let held_share = 1.0 - clicks.by_row.len() as f64 / pattern.len() as f64;
    let links = (held_share < NEGLIGIBLE).then_some(links);
    let verdict = Verdict::best_on(&shortlists);
    let mut best = Trial { ridge: FIRST_RIDGE, factors, verdict, popular_hits: shortlists.popular_hits() };
    for step in [RIDGE_STEP, 1.0 / RIDGE_STEP] {
        while goes_on && RIDGES.contains(&(best.ridge * step)) {
            let (ridge, mut factors) = (best.ridge * step, best.factors.clone());
            goes_on = sweep(&mut factors, &clicks, ridge, FURTHER_SWEEPS, &mut observer)?;
            shortlists.rescore(&factors);
            let verdict = Verdict::best_on(&shortlists);
            if !verdict.beats(&best.verdict, WORTHWHILE) {
                break;
            }
            best = Trial { ridge, factors, verdict, ..best };
        }
        if best.ridge > FIRST_RIDGE {
            break;
        }
    }
    Ok((best, links))
}

/// Makes at least one sweep, and at most `sweeps`. Returns what `goes_on` said of the last.
fn sweep(
    factors: &mut Factors,
    clicks: &Clicks,
    ridge: f64,
    sweeps: usize,
    goes_on: &mut dyn FnMut(f64) -> bool,
) -> Result<bool> {
    for _ in 0..sweeps {
        if !goes_on(factors.sweep(clicks, ridge)?) {
            return Ok(false);
        }
    }
    Ok(true)
}
