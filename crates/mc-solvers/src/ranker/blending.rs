//! Choosing how much the neighbours and the popularity count beside the factors.

use super::judges::{DEPTH, Shortlists};
use super::ranking::Blend;
use mc_eval::Hits;

/// The sizes that are tried for the neighbours' part, as multiples of the factors' part.
const NEIGHBOURS: [f64; 6] = [0.0, 0.1, 0.25, 0.5, 1.0, 2.5];
/// The same for the popularity. The least only orders columns that nothing else tells apart.
const POPULARITY: [f64; 5] = [0.01, 0.1, 0.3, 1.0, 3.0];
/// What is taken where the held-out entries are too few to say.
const USUAL: (f64, f64) = (0.25, 0.1);
/// Another blend must gain this many standard errors on the usual one, since the best of thirty gains some by chance.
const CLEAR: f64 = 1.0;
/// With this many held-out entries a gain needs one standard error more, and with a tenth as many, ten more. The usual
/// settings are seldom far wrong, and a handful of entries can favour absurd ones.
const FEW_HELD: f64 = 100.0;
/// A product of factors that is fitted to ones counts as at least this large, so the other parts never vanish with it.
const LEAST_SIZE: f64 = 1e-3;

/// A blend, and how the judges found it.
#[derive(Debug, Clone)]
pub(super) struct Verdict {
    pub(super) blend: Blend,
    /// The neighbours' and the popularity's parts of a high score, as shares of the whole.
    pub(super) shares: (f64, f64),
    pub(super) hits: Vec<Hits>,
    gains: Vec<f64>,
    /// The number of entries that it rests on.
    held: usize,
}

impl Verdict {
    /// The best blend, or the usual one if that is not clearly worse.
    pub(super) fn best_on(shortlists: &Shortlists) -> Self {
        let sizes = shortlists.sizes();
        let usual = Self::of(shortlists, sizes, USUAL);
        let mut best = usual.clone();
        for neighbours in NEIGHBOURS {
            for popularity in POPULARITY {
                let tried = Self::of(shortlists, sizes, (neighbours, popularity));
                if tried.total() > best.total() {
                    best = tried;
                }
            }
        }
        if best.beats(&usual, CLEAR) { best } else { usual }
    }

    fn of(shortlists: &Shortlists, sizes: [f64; 3], (neighbours, popularity): (f64, f64)) -> Self {
        let weight = |multiple: f64, size: f64| {
            if size > 0.0 { (multiple * sizes[0].max(LEAST_SIZE) / size) as f32 } else { 0.0 }
        };
        let blend = Blend { neighbours: weight(neighbours, sizes[1]), popularity: weight(popularity, sizes[2]) };
        let hits = shortlists.hits(blend);
        let whole = 1.0 + neighbours + popularity;
        let gains = hits.iter().map(|hits| hits.ndcg(DEPTH)).collect();
        Self { blend, shares: (neighbours / whole, popularity / whole), hits, gains, held: shortlists.held() }
    }

    fn total(&self) -> f64 {
        self.gains.iter().sum()
    }

    /// Whether the judges' gains are higher by more than this many standard errors, or more if they are few.
    pub(super) fn beats(&self, other: &Self, standard_errors: f64) -> bool {
        let squares: f64 = self.gains.iter().zip(&other.gains).map(|(ours, theirs)| (ours - theirs).powi(2)).sum();
        let caution = FEW_HELD / self.held.max(1) as f64;
        self.total() - other.total() > (standard_errors + caution) * squares.sqrt()
    }
}
