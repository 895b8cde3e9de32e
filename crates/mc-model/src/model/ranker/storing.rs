//! A model for lists as arrays in a model file.

use super::fitted::Ranked;
use super::liking::Liking;
use crate::model::factors::fitted::Factors;
use crate::model::seen::{self, Names, Seen};
use crate::options::feedback::Feedback;
use crate::stored::{Array, OwnedArrays, Stored, prefixed, unsound};
use crate::summary::FeatureSummary;
use mc_linalg::Result;
use mc_linalg::internal::Singles;
use mc_solvers::Ranking;
use mc_solvers::ranker_steps::{Blend, Links, Parts, Restraint};

const LINKS: Names = ["link_offsets", "link_columns"];
/// The clicks are stored only if they are not all the cells that were seen.
const CLICKS: Names = ["click_offsets", "click_columns"];
/// The arrays of the model of the ratings start with this.
const RATINGS: &str = "ratings.";
const FEATURES: [&str; 2] = ["row_features", "column_features"];
/// No sound fit has a factor, a link or a weight this large, and scores from smaller ones cannot overflow.
const LARGEST: f64 = 1e9;

impl Ranked {
    pub(crate) fn to_arrays(&self, seen: &Seen) -> OwnedArrays<'_> {
        let Parts { clicks, rows, columns, restraint, links, blend } = self.ranking.parts();
        let mut arrays = vec![
            ("row_factors", factors_to_array(rows)),
            ("column_factors", factors_to_array(columns)),
            ("restraint", Array::numbers(vec![restraint.zero_weight, restraint.ridge, restraint.ridge_per_entry])),
            ("blend", Array::singles(vec![blend.neighbours, blend.popularity])),
            ("link_weights", Array::singles(&links.weights)),
        ];
        arrays.extend(seen::to_arrays(&links.pattern, LINKS));
        if clicks.len() != seen.len() {
            arrays.extend(seen::to_arrays(clicks, CLICKS));
        }
        for (name, summary) in FEATURES.into_iter().zip([self.row_features, self.column_features]) {
            let figures = summary.map(|it| vec![it.placed as f64, it.learned_from as f64, it.explained]);
            arrays.extend(figures.map(|figures| (name, Array::numbers(figures))));
        }
        let mut arrays = prefixed("", arrays);
        if let Some(Liking { factors, mean, error, liked_value }) = &self.liking {
            arrays.extend(prefixed("", vec![("liking", Array::numbers(vec![*mean, *error, *liked_value]))]));
            arrays.extend(prefixed(RATINGS, factors.to_arrays()));
        }
        arrays
    }

    /// The model, and the cells that were seen, which it shares.
    pub(crate) fn from_stored(stored: &mut Stored<'_>) -> Result<(Self, Seen)> {
        let summary = stored.summary.lists.filter(|summary| (0.0..1.0).contains(&summary.neighbour_share));
        let feedback = summary.ok_or_else(|| unsound("lists"))?.feedback;
        let rank = stored.axis("row_factors", 1)?;
        let rows = read_factors(stored, "row_factors", rank)?;
        let columns = read_factors(stored, "column_factors", rank)?;
        let shape = (rows.rows(), columns.rows());
        let seen = seen::from_stored(stored, seen::SEEN, shape)?;
        let clicks = if stored.has(CLICKS[0]) { seen::from_stored(stored, CLICKS, shape)? } else { seen.clone() };

        let pattern = seen::from_stored(stored, LINKS, (shape.1, shape.1))?;
        let links = Links { weights: read_singles(stored, "link_weights", &[pattern.len()])?, pattern };
        let weights = read_singles(stored, "blend", &[2])?;
        let blend = Blend { neighbours: weights[0], popularity: weights[1] };
        let ridges = stored.numbers("restraint", &[3], |number| number > 0.0 && number < LARGEST)?;
        let restraint = Restraint { zero_weight: ridges[0], ridge: ridges[1], ridge_per_entry: ridges[2] };

        let ranking = Ranking::from_parts(Parts { clicks, rows, columns, restraint, links, blend });
        let liking = if feedback == Feedback::Ratings { Some(read_liking(stored, shape)?) } else { None };
        let (row_features, column_features) =
            (read_features(stored, FEATURES[0])?, read_features(stored, FEATURES[1])?);
        Ok((Self { ranking, feedback, liking, row_features, column_features }, seen))
    }
}

fn factors_to_array(factors: &Singles) -> Array<'static> {
    let numbers: Vec<f32> = (0..factors.rows()).flat_map(|row| factors.row(row)).copied().collect();
    Array::singles(numbers).in_rows_of(factors.width())
}

fn read_factors(stored: &mut Stored<'_>, name: &'static str, rank: usize) -> Result<Singles> {
    let rows = stored.axis(name, 0)?;
    if rows == 0 || !(1..=Singles::WIDEST).contains(&rank) {
        return Err(unsound(name));
    }
    let numbers = read_singles(stored, name, &[rows, rank])?;
    Ok(Singles::from_fn(rows, rank, |row, factor| numbers[row * rank + factor]))
}

fn read_singles(stored: &mut Stored<'_>, name: &'static str, shape: &[usize]) -> Result<Vec<f32>> {
    let numbers = stored.singles(name, shape)?;
    if numbers.iter().all(|number| f64::from(number.abs()) < LARGEST) { Ok(numbers) } else { Err(unsound(name)) }
}

fn read_liking(stored: &mut Stored<'_>, shape: (usize, usize)) -> Result<Liking> {
    let numbers = stored.finite("liking", &[3])?;
    let factors = Factors::from_stored(&mut stored.part(RATINGS))?;
    if numbers[1] <= 0.0 || factors.predictor.shape() != shape {
        return Err(unsound("liking"));
    }
    Ok(Liking { factors, mean: numbers[0], error: numbers[1], liked_value: numbers[2] })
}

fn read_features(stored: &mut Stored<'_>, name: &'static str) -> Result<Option<FeatureSummary>> {
    if !stored.has(name) {
        return Ok(None);
    }
    let figures = stored.numbers(name, &[3], |figure| figure.is_finite() && figure >= 0.0)?;
    Ok(Some(FeatureSummary { placed: figures[0] as usize, learned_from: figures[1] as usize, explained: figures[2] }))
}
