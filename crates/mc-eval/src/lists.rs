//! Measures of a list of recommendations.

/// Where a list has the columns that its row went on to choose.
///
/// ```
/// let hits = mc_eval::Hits::of(&[7, 3, 9], &[3, 4]);
/// assert_eq!(hits.recall(3), 0.5);
/// assert_eq!(hits.ndcg(1), 0.0);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hits {
    /// The place in the list, from 0, of each relevant column that is in it.
    places: Vec<usize>,
    relevant: usize,
}

impl Hits {
    /// Those of a `list`, best first, among the distinct `relevant` columns.
    pub fn of(list: &[usize], relevant: &[usize]) -> Self {
        Self::at((0..list.len()).filter(|&place| relevant.contains(&list[place])).collect(), relevant.len())
    }

    /// Hits at these places, out of this many relevant columns.
    #[doc(hidden)]
    pub fn at(places: Vec<usize>, relevant: usize) -> Self {
        Self { places, relevant }
    }

    /// The hits among the first `depth` places, as a share of the most that there could be. With nothing relevant it
    /// is 0.
    pub fn recall(&self, depth: usize) -> f64 {
        self.share_of_best(depth, |_| 1.0)
    }

    /// The same, where a hit in place `p`, from 1, counts `1 / log2(p + 1)`: normalised discounted cumulative gain.
    pub fn ndcg(&self, depth: usize) -> f64 {
        self.share_of_best(depth, |place| 1.0 / (place as f64 + 2.0).log2())
    }

    fn share_of_best(&self, depth: usize, gain: fn(usize) -> f64) -> f64 {
        let found: f64 = self.places.iter().filter(|&&place| place < depth).map(|&place| gain(place)).sum();
        if found > 0.0 { found / (0..depth.min(self.relevant)).map(gain).sum::<f64>() } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_measures_have_the_values_worked_by_hand() {
        let hits = Hits::of(&[5, 1, 8, 2], &[1, 2, 3]);
        assert_eq!([1, 2, 4].map(|depth| hits.recall(depth)), [0.0, 0.5, 2.0 / 3.0]);
        // (1 / log2 3 + 1 / log2 5) / (1 + 1 / log2 3 + 1 / 2)
        assert!((hits.ndcg(4) - 0.498_189).abs() < 1e-6);
    }

    #[test]
    fn a_perfect_list_scores_one_however_many_are_relevant() {
        let hits = Hits::of(&[4, 2], &[1, 2, 3, 4]);
        assert_eq!((hits.recall(2), hits.ndcg(2)), (1.0, 1.0));
    }
}
