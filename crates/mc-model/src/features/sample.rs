//! A bounded sample of ids that stands for all their entries.

use mc_linalg::Random;

/// About `size` of the ids whose `counts` are above zero, or all if they are no more, in a random order. Each comes
/// with its weight, which is the number of entries that it stands for.
///
/// A busy id is always taken. Another is taken with a chance in proportion to its count, and weighs more for that.
pub(crate) fn weighted_sample(counts: &[usize], size: usize) -> Vec<(usize, f64)> {
    let certain_from = count_that_is_certain(counts, size);
    // The sample is no choice of the user's, so the fit's seed has no part in it.
    let mut random = Random::new(0, "ids that features are learned from");
    let mut sample = Vec::new();
    for (id, &count) in counts.iter().enumerate() {
        if count > 0 && random.uniform() * certain_from < count as f64 {
            sample.push((id, certain_from.max(count as f64)));
        }
    }
    random.shuffle(&mut sample);
    sample
}

/// The count from which an id is always taken, so that the chances of all add up to `size`.
fn count_that_is_certain(counts: &[usize], size: usize) -> f64 {
    let mut falling: Vec<usize> = counts.iter().copied().filter(|&count| count > 0).collect();
    if falling.len() <= size {
        return 0.0;
    }
    falling.sort_unstable_by(|a, b| b.cmp(a));
    let mut entries_left: usize = falling.iter().sum();
    let mut places_left = size;
    for count in falling {
        if count * places_left <= entries_left {
            break;
        }
        entries_left -= count;
        places_left -= 1;
    }
    entries_left as f64 / places_left as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_keeps_the_busy_ids_and_the_total_weight() {
        let counts: Vec<usize> = (0..50_000).map(|id| if id < 10 { 20_000 } else { id % 5 }).collect();
        let sample = weighted_sample(&counts, 2000);
        assert!((1850..2150).contains(&sample.len()), "{}", sample.len());
        assert_eq!(sample.iter().filter(|&&(id, weight)| id < 10 && weight == 20_000.0).count(), 10);
        let weight: f64 = sample.iter().map(|(_, weight)| weight).sum();
        assert!((weight / counts.iter().sum::<usize>() as f64 - 1.0).abs() < 0.03);
    }
}
