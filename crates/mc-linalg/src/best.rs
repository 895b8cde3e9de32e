//! The highest few of many scores.

/// Scores are passed over in runs of this many while none of them is high enough, which the compiler does in SIMD.
const RUN: usize = 16;
/// A first floor comes from the highest scores of this many groups for each score that is wanted.
const GROUPS_PER_SCORE: usize = 4;

/// Keeps the highest of the scores that it is offered, in `O(count)` memory. A tie goes to the lower index.
#[derive(Debug, Clone)]
pub struct Best {
    count: usize,
    kept: Vec<(usize, f64)>,
    /// No score under this can be among the best.
    floor: f64,
}

impl Best {
    /// Nothing yet, of at most `count` scores.
    pub fn new(count: usize) -> Self {
        Self { count, kept: Vec::new(), floor: if count == 0 { f64::INFINITY } else { f64::MIN } }
    }

    /// Offers one score. Minus infinity is never kept, and nor is NaN.
    #[inline]
    pub fn offer(&mut self, index: usize, score: f64) {
        if score >= self.floor {
            self.kept.push((index, score));
            if self.kept.len() > self.count.saturating_mul(2) {
                self.drop_the_worst();
            }
        }
    }

    /// The `count` highest of these scores.
    pub fn of(count: usize, scores: &[f32]) -> Self {
        let mut best = Self::new(count);
        best.floor = best.floor.max(f64::from(first_floor(count, scores)));
        best.offer_all(scores, |_, score| score);
        best
    }

    /// The `count` highest of `lower(index, scores[index])`, which may not be above that score. It is called only for
    /// those that stand a chance.
    pub fn lowered(count: usize, scores: &[f32], lower: impl Fn(usize, f32) -> f32) -> Self {
        let mut best = Self::new(count);
        let highest = Self::of(count, scores).into_unsorted();
        if count > 0 && highest.len() == count {
            let lowered = highest.iter().map(|&(index, _)| lower(index, scores[index]));
            best.floor = best.floor.max(f64::from(lowered.fold(f32::INFINITY, f32::min)));
        }
        best.offer_all(scores, lower);
        best
    }

    fn offer_all(&mut self, scores: &[f32], lower: impl Fn(usize, f32) -> f32) {
        let (runs, rest) = scores.as_chunks::<RUN>();
        let offer_each = |best: &mut Self, first: usize, scores: &[f32]| {
            for (index, &score) in (first..).zip(scores) {
                if f64::from(score) >= best.floor {
                    best.offer(index, f64::from(lower(index, score)));
                }
            }
        };
        for (run, scores) in runs.iter().enumerate() {
            let floor = (self.floor as f32).max(f32::MIN);
            let mut reaches_floor = false;
            for &score in scores {
                reaches_floor |= score >= floor;
            }
            if reaches_floor {
                offer_each(self, run * RUN, scores);
            }
        }
        offer_each(self, runs.len() * RUN, rest);
    }

    /// The `(index, score)` pairs, best first.
    pub fn into_sorted(self) -> Vec<(usize, f64)> {
        let mut kept = self.into_unsorted();
        kept.sort_unstable_by(best_first);
        kept
    }

    /// The same pairs, in any order.
    pub fn into_unsorted(mut self) -> Vec<(usize, f64)> {
        self.drop_the_worst();
        self.kept
    }

    fn drop_the_worst(&mut self) {
        if self.count > 0 && self.kept.len() > self.count {
            let (_, last, _) = self.kept.select_nth_unstable_by(self.count - 1, best_first);
            self.floor = last.1;
        }
        self.kept.truncate(self.count);
    }
}

/// A score that at least `count` of these reach, and seldom many more.
fn first_floor(count: usize, scores: &[f32]) -> f32 {
    let groups = count.saturating_mul(GROUPS_PER_SCORE);
    if count == 0 || groups > scores.len() / 2 {
        return f32::MIN;
    }
    let mut highest = vec![f32::MIN; groups.next_multiple_of(RUN)];
    for scores in scores.chunks(highest.len()) {
        for (highest, &score) in highest.iter_mut().zip(scores) {
            *highest = if score > *highest { score } else { *highest };
        }
    }
    *highest.select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a)).1
}

#[inline]
fn best_first(a: &(usize, f64), b: &(usize, f64)) -> std::cmp::Ordering {
    b.1.total_cmp(&a.1).then(a.0.cmp(&b.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn it_agrees_with_a_full_sort(levels in prop::collection::vec(-9..9, 0..300), count in 0..40_usize) {
            let scores: Vec<f32> = levels.iter().map(|&at| if at == 0 { f32::NEG_INFINITY } else { at as f32 }).collect();
            let lowered = |index: usize, score: f32| score - (index % 3) as f32;
            let mut sorted: Vec<(usize, f64)> = Vec::new();
            for (index, &score) in scores.iter().enumerate().filter(|(_, score)| score.is_finite()) {
                sorted.push((index, f64::from(lowered(index, score))));
            }
            let mut backwards = Best::new(count);
            sorted.iter().rev().for_each(|&(index, score)| backwards.offer(index, score));
            sorted.sort_by(|a, b| b.1.partial_cmp(&a.1).unwrap());
            sorted.truncate(count);

            prop_assert_eq!(&Best::lowered(count, &scores, lowered).into_sorted(), &sorted);
            prop_assert_eq!(&backwards.into_sorted(), &sorted);
        }
    }
}
