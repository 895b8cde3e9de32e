//! Coordinates for ids that have no entries, from the features and the coordinates of those that have.
//!
//! Ids weigh by their counts, as they will in future entries. Everything that is claimed comes from cross-validation,
//! in which the ridges are learned again for each fold: whether the features are used at all, how much they explain,
//! and the covariance of what they leave. So none of it is optimistic where terms are many and ids few.

use super::design::Design;
use super::ridge::{Ridge, Sums};
use super::sample::weighted_sample;
use mc_linalg::internal::{dense, vector};
use mc_linalg::{Block, Result};
use rayon::prelude::*;

/// This many ids settle a few hundred coefficients, and more would only take longer.
const MOST_IDS: usize = 50_000;
/// Each fold costs as much as the regression itself.
const FOLDS: usize = 5;
/// Features are used only if their agreement with held-out ids stands this many standard errors above zero.
const SIGNIFICANT: f64 = 2.0;
/// A variance that comes from n ids is widened by this over n, which about turns a normal 90% interval into Student's.
const STUDENT_WIDENING: f64 = 2.0;

/// What the features say of the cold ids, which are those that have features and no entries.
#[derive(Debug)]
pub(crate) struct Placement {
    /// A row for each cold id.
    pub(crate) coordinates: Block,
    /// The covariance of the error in a usual id's coordinates.
    pub(crate) covariance: Block,
    /// What that is multiplied by for each cold id. It is 1, or more for features unlike the others'.
    pub(crate) doubts: Vec<f64>,
    /// The number of ids that have both features and entries.
    pub(crate) learned_from: usize,
    /// The share of held-out ids' squared distance from the mean that the features explain. At 0 they were not used,
    /// and every cold id has the mean.
    pub(crate) explained: f64,
}

/// Places the `cold` ids, which may be any of the design's. `coordinates` has a row for each of `counts`, and nothing
/// is learned from an id whose count is zero.
///
/// An error `e` in the coordinates costs `e' metric e`, so the metric is the second moment of what they multiply.
pub(crate) fn place(
    design: &Design,
    coordinates: &Block,
    counts: &[usize],
    metric: &Block,
    cold: &[usize],
) -> Result<Placement> {
    let described: Vec<usize> = (0..counts.len()).map(|id| if design.describes(id) { counts[id] } else { 0 }).collect();
    let learned_from = described.iter().filter(|&&count| count > 0).count();

    let with_features = Regression::learn(design, coordinates, &described, metric)?;
    if with_features.explained > 0.0 {
        return Ok(with_features.place(cold, learned_from));
    }
    // The mean needs no features, so it is taken over all the ids.
    Ok(Regression::learn(&Design::empty(), coordinates, counts, metric)?.place(cold, learned_from))
}

/// A fit to all the ids, and what cross-validation showed of it.
struct Regression<'a> {
    design: &'a Design,
    ridge: Ridge,
    /// The share of the ridge's shifts that is believed.
    trust: f64,
    covariance: Block,
    usual_leverage: f64,
    explained: f64,
}

/// An id, as a fit that did not see it predicts it.
struct HeldOut {
    /// Its share of all the weight.
    weight: f64,
    /// Its coordinates less that fit's mean, and what the fit expected that to be.
    actual: Vec<f64>,
    expected: Vec<f64>,
    leverage: f64,
}

impl<'a> Regression<'a> {
    fn learn(design: &'a Design, coordinates: &Block, counts: &[usize], metric: &Block) -> Result<Self> {
        let sample = weighted_sample(counts, MOST_IDS);
        let total_weight: f64 = sample.iter().map(|(_, weight)| weight).sum();
        let folds: Vec<&[(usize, f64)]> = sample.chunks(sample.len().div_ceil(FOLDS).max(1)).collect();
        let no_sums = Sums::zeros(design.width(), coordinates.width());
        let sum_up = |fold: &&[(usize, f64)]| {
            let mut sums = no_sums.clone();
            for &(id, weight) in *fold {
                sums.add_id(&design.row(id), coordinates.row(id), weight, metric);
            }
            sums
        };
        let sums_of_folds: Vec<Sums> = folds.par_iter().map(sum_up).collect();
        let sums_without = |left_out: Option<usize>| {
            let mut sums = no_sums.clone();
            for fold in (0..folds.len()).filter(|&fold| Some(fold) != left_out) {
                sums.add(&sums_of_folds[fold]);
            }
            sums
        };

        let fit_without = |fold: usize| Ridge::fit(&sums_without(Some(fold)), design, metric);
        let fits: Vec<Ridge> = (0..folds.len()).into_par_iter().map(fit_without).collect::<Result<_>>()?;
        let mut held_out = Vec::new();
        for (fold, fit) in folds.iter().zip(fits) {
            for &(id, weight) in *fold {
                let row = design.row(id);
                held_out.push(HeldOut {
                    weight: weight / total_weight,
                    actual: vector::map_pairs(coordinates.row(id), &fit.mean, |own, mean| own - mean),
                    expected: fit.shift(&row),
                    leverage: fit.leverage(&row),
                });
            }
        }

        let all = sums_without(None);
        let trust = trust(&held_out, metric);
        let residual = residual_covariance(&held_out, trust, coordinates.width());
        let spread: f64 = held_out.iter().map(|id| id.weight * dense::bilinear(metric, &id.actual, &id.actual)).sum();
        let widening = 1.0 + STUDENT_WIDENING / all.effective_ids().max(1.0);
        Ok(Self {
            design,
            ridge: Ridge::fit(&all, design, metric)?,
            trust,
            explained: if trust > 0.0 { (1.0 - residual.dot(metric) / spread).clamp(0.0, 1.0) } else { 0.0 },
            covariance: residual.scaled(&vec![widening; coordinates.width()]),
            usual_leverage: held_out.iter().map(|id| id.weight * id.leverage).sum(),
        })
    }

    fn place(self, cold: &[usize], learned_from: usize) -> Placement {
        let mut coordinates = Block::zeros(cold.len(), self.ridge.mean.len());
        let mut doubts = Vec::with_capacity(cold.len());
        for (place, &id) in cold.iter().enumerate() {
            let row = self.design.row(id);
            let own = coordinates.row_mut(place);
            own.copy_from_slice(&self.ridge.mean);
            vector::blend(1.0, own, self.trust, &self.ridge.shift(&row));
            let variance = |leverage: f64| 1.0 + self.trust.powi(2) * leverage;
            let doubt = variance(self.ridge.leverage(&row)) / variance(self.usual_leverage);
            doubts.push(doubt.max(1.0));
        }
        Placement { coordinates, covariance: self.covariance, doubts, learned_from, explained: self.explained }
    }
}

/// The multiple of the expected shifts that best meets the actual ones, up to 1. It is 0 if that may well be chance.
fn trust(held_out: &[HeldOut], metric: &Block) -> f64 {
    let agreements: Vec<f64> =
        held_out.iter().map(|id| id.weight * dense::bilinear(metric, &id.actual, &id.expected)).collect();
    let agreement: f64 = agreements.iter().sum();
    let size: f64 = held_out.iter().map(|id| id.weight * dense::bilinear(metric, &id.expected, &id.expected)).sum();
    let is_significant = size > 0.0 && agreement > SIGNIFICANT * vector::norm(&agreements);
    if is_significant { (agreement / size).min(1.0) } else { 0.0 }
}

/// The weighted second moment of the held-out errors.
fn residual_covariance(held_out: &[HeldOut], trust: f64, size: usize) -> Block {
    let errors = Block::from_fn(held_out.len(), size, |place, at| {
        let HeldOut { weight, actual, expected, .. } = &held_out[place];
        weight.sqrt() * (actual[at] - trust * expected[at])
    });
    Block::from_mat(errors.inner(&errors).as_ref())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::table::Features;
    use crate::table::Category;
    use mc_linalg::{Observed, Random};

    /// Places the ids from `warm` on, each of the others having one entry.
    fn place_the_rest(features: &Features, coordinates: &Block, warm: usize) -> Placement {
        let counts = vec![1; warm];
        let cold: Vec<usize> = (warm..features.rows()).collect();
        let metric = Block::identity(coordinates.width());
        place(&Design::new(features, &counts), coordinates, &counts, &metric, &cold).unwrap()
    }

    fn of_numbers(numbers: &Block) -> Features {
        Features::new(numbers.rows()).with_numbers(&Observed::from_dense(numbers.view()).unwrap()).unwrap()
    }

    #[test]
    fn the_covariance_is_that_of_the_planted_noise() {
        let random = &mut Random::new(1, "test");
        let numbers = Block::gaussian(2010, 2, random);
        let noise = Block::gaussian(2010, 2, random);
        let coordinates = Block::from_fn(2010, 2, |id, at| 3.0 * numbers.row(id)[at] + noise.row(id)[0]);
        let placement = place_the_rest(&of_numbers(&numbers), &coordinates, 2000);
        for value in [placement.covariance.row(0), placement.covariance.row(1)].concat() {
            assert!((value - 1.0).abs() < 0.1, "{value}");
        }
        assert!((placement.explained - 0.9).abs() < 0.02, "{}", placement.explained);
    }

    #[test]
    fn more_features_than_ids_leave_the_variance_no_smaller_than_the_errors() {
        let (mut claimed, mut actual) = (0.0, 0.0);
        for seed in 0..10 {
            let random = &mut Random::new(seed, "test");
            let numbers = Block::gaussian(230, 60, random);
            let coordinates = Block::from_fn(230, 1, |id, _| numbers.row(id)[0] + 0.5 * random.normal());
            let placement = place_the_rest(&of_numbers(&numbers), &coordinates, 30);
            for (place, doubt) in placement.doubts.iter().enumerate() {
                claimed += doubt * placement.covariance.row(0)[0];
                actual += (placement.coordinates.row(place)[0] - coordinates.row(30 + place)[0]).powi(2);
            }
        }
        assert!((1.0..2.0).contains(&(claimed / actual)), "{claimed} for {actual}");
    }

    #[test]
    fn features_that_say_nothing_give_the_mean_weighted_by_counts() {
        let features = Features::new(4).with_category(Category::new("same", [Some("a"); 4])).unwrap();
        let coordinates = Block::from_fn(3, 1, |id, _| [1.0, 2.0, 7.0][id]);
        let counts = [6, 3, 1];
        let placement =
            place(&Design::new(&features, &counts), &coordinates, &counts, &Block::identity(1), &[3]).unwrap();
        assert!((placement.coordinates.row(0)[0] - 1.9).abs() < 1e-12);
        assert_eq!(placement.explained, 0.0);
    }

    #[test]
    fn a_label_that_no_warm_id_has_gets_a_far_greater_doubt() {
        let random = &mut Random::new(1, "test");
        let label = |id: usize| Some(if id == 201 { 99 } else { id % 8 }.to_string());
        let features = Features::new(202).with_category(Category::new("kind", (0..202).map(label))).unwrap();
        let coordinates = Block::from_fn(200, 1, |id, _| (id % 8) as f64 + 0.1 * random.normal());
        let placement = place_the_rest(&features, &coordinates, 200);
        let variances = [0, 1].map(|place| placement.doubts[place] * placement.covariance.row(0)[0]);
        assert!(variances[0] < 0.02 && (3.0..12.0).contains(&variances[1]), "{variances:?}");
    }
}
