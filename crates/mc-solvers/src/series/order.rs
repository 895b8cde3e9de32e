//! A test of whether the order of a table's rows means anything.
//!
//! Values are replaced by their ranks, so neither scale nor outliers matter. Each statistic is a sum of products that
//! has mean zero if the rows are shuffled. It is divided by the root of the products' own squares, or of what those are
//! expected to be if that is more, so that one coincidence in a column of rare values is no evidence.

use super::stretches;
use mc_linalg::Block;
use mc_linalg::internal::vector::dot;

/// A longer table is judged by a sample of this many rows.
const MOST_ROWS: usize = 4096;
/// The longest period that is looked for: over a week of hours.
const LONGEST_PERIOD: usize = 200;
/// A period must fit into the rows this many times.
const FEWEST_CYCLES: usize = 3;
/// The deviations by which all the columns together must resemble their previous cells: chance 0.35%.
const POOLED_THRESHOLD: f64 = 2.7;
/// A bound on the chance that any column of a shuffled table passes at any lag. The true chance is under half of it.
const FALSE_ALARMS: f64 = 0.005;

/// Whether some column resembles its neighbouring rows, or repeats with a period of up to 200, beyond chance.
///
/// Under 1% of shuffled tables pass, however many columns they have. The columns may have any scale. The cost is
/// linear in the cells, and beyond 4096 rows it is only that of counting them.
pub fn is_ordered(table: &Block) -> bool {
    let columns: Vec<usize> = (0..table.width()).collect();
    let rows: Vec<usize> = stretches::sample(table, &columns, MOST_ROWS).into_iter().flatten().collect();
    let longest = LONGEST_PERIOD.min(rows.len() / FEWEST_CYCLES);
    let tests = (columns.len() * (longest + 1)).max(1) as f64;
    let threshold = (2.0 * (tests / FALSE_ALARMS).ln()).sqrt();

    // Products are pooled within a row before they are squared, so that columns which copy each other count once.
    let mut pooled = vec![0.0; rows.len()];
    for column in columns {
        let cells: Vec<f64> = rows.iter().map(|&row| table.row(row)[column]).collect();
        let known: Vec<usize> = (0..cells.len()).filter(|&row| cells[row].is_finite()).collect();
        let Some(scores) = rank_scores(&cells, &known) else { continue };

        let mut neighbours = Evidence::default();
        for pair in known.windows(2) {
            let product = scores[pair[0]] * scores[pair[1]];
            neighbours.add(product);
            pooled[pair[1]] += product;
        }
        if neighbours.deviations().abs() > threshold {
            return true;
        }
        if (1..=longest).any(|lag| repeats(&scores, &cells, known.len(), lag, threshold)) {
            return true;
        }
    }
    pooled.iter().sum::<f64>() > POOLED_THRESHOLD * dot(&pooled, &pooled).sqrt().max((rows.len() as f64).sqrt() / 2.0)
}

/// A sum of products of scores, each of which has mean 0 and variance 1 by chance.
#[derive(Default)]
struct Evidence {
    sum: f64,
    squares: f64,
    count: f64,
}

impl Evidence {
    fn add(&mut self, product: f64) {
        self.sum += product;
        self.squares += product * product;
        self.count += 1.0;
    }

    fn deviations(&self) -> f64 {
        self.sum / self.squares.max(self.count).max(1.0).sqrt()
    }
}

/// Whether cells that are `lag` rows apart are correlated, by more than `threshold` deviations.
fn repeats(scores: &[f64], cells: &[f64], known: usize, lag: usize, threshold: f64) -> bool {
    // One fast inner product rules out nearly every lag.
    let pairs = scores.len() - lag;
    let expected_pairs = pairs as f64 * (known as f64 / scores.len() as f64).powi(2);
    if dot(&scores[..pairs], &scores[lag..]).abs() <= threshold * expected_pairs.sqrt() {
        return false;
    }
    let mut evidence = Evidence::default();
    for row in 0..pairs {
        if cells[row].is_finite() && cells[row + lag].is_finite() {
            evidence.add(scores[row] * scores[row + lag]);
        }
    }
    evidence.deviations().abs() > threshold
}

/// The standardised ranks of the `known` cells, with 0 in the gaps, or `None` if they are all equal.
fn rank_scores(cells: &[f64], known: &[usize]) -> Option<Vec<f64>> {
    let mut sorted = known.to_vec();
    sorted.sort_unstable_by(|&one, &other| cells[one].total_cmp(&cells[other]));
    let mut scores = vec![0.0; cells.len()];
    let mut lower = 0;
    for tied in sorted.chunk_by(|&one, &other| cells[one] == cells[other]) {
        let higher = known.len() - lower - tied.len();
        for &row in tied {
            scores[row] = lower as f64 - higher as f64;
        }
        lower += tied.len();
    }
    let squares = dot(&scores, &scores);
    if squares == 0.0 {
        return None;
    }
    let deviation = (squares / known.len() as f64).sqrt();
    Some(scores.iter().map(|score| score / deviation).collect())
}
