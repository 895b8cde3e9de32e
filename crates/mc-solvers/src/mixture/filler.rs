//! Sharing one row among the components, and filling its gaps.

use super::moments::{FREEDOM, Kept, Moments, Shares};
use mc_linalg::Random;
use mc_linalg::internal::{Components, GappyRow, Weighing, packed_len};

/// A component whose score is this far under the best has under a fiftieth of its share, and gets none.
const NEGLIGIBLE: f32 = 4.0;
/// Taking a row out leaves a component at least this many rows, and this share of its covariance's determinant.
const LEAST_ROWS_LEFT: f64 = 1e-3;
const LEAST_VOLUME_LEFT: f64 = 0.02;

/// Fills one standardised row after another, reusing its memory. A row has NaN in its gaps.
#[derive(Debug, Clone, Default)]
pub struct RowFiller {
    /// The last row's cells, with the means of its gaps.
    pub means: Vec<f64>,
    /// The variances of its gaps, and 0 elsewhere.
    pub variances: Vec<f64>,
    shares: Shares,
    cells: GappyRow,
    weighing: Weighing,
    scores: Vec<f32>,
    /// The row as one component fills it, and that component's means and packed covariance of the gaps.
    filled: Vec<f64>,
    gap_means: Vec<f64>,
    gap_covariance: Vec<f64>,
}

impl RowFiller {
    /// Fills a row.
    pub fn fill(&mut self, components: &Components, row: &[f64]) {
        self.read(row);
        if !self.cells.gaps.is_empty() {
            self.weigh(components);
            self.share_out();
            self.condition(components, None);
        }
    }

    /// Puts a random draw of the row's gaps in [`means`](Self::means).
    pub fn draw(&mut self, components: &Components, row: &[f64], random: &mut Random) {
        self.read(row);
        self.weigh(components);
        self.share_out();
        let Some(component) = pick(&self.shares, random) else { return };
        let Self { cells, weighing, gap_means, gap_covariance, .. } = self;
        components.condition(component, cells, weighing, gap_means, gap_covariance);
        weighing.scatter(gap_means, || random.normal());
        for (&column, &value) in cells.gaps.iter().zip(&*gap_means) {
            self.means[column] = value;
        }
    }

    /// Fills a row that had `shares` in forming the components, and adds it to `moments` with its new ones.
    pub(super) fn learn_from(
        &mut self,
        kept: &Kept,
        (row, weight): (&[f64], f64),
        shares: &mut Shares,
        moments: &mut Moments,
    ) {
        self.read(row);
        self.weigh(&kept.components);
        if self.scores.len() > 1 {
            for &(component, share) in &*shares {
                if let Some(place) = kept.places[component] {
                    self.scores[place] += self.change_without_own_share(kept, place, share) as f32;
                }
            }
        }
        self.share_out();
        self.condition(&kept.components, Some((weight, moments)));
        shares.clear();
        shares.extend(self.shares.iter().map(|&(component, share)| (component, weight * share)));
    }

    fn read(&mut self, row: &[f64]) {
        self.cells.read(row);
        self.means.clear();
        self.means.extend(row.iter().map(|&cell| if cell.is_nan() { 0.0 } else { cell }));
        self.variances.clear();
        self.variances.resize(row.len(), 0.0);
    }

    fn weigh(&mut self, components: &Components) {
        self.scores.clear();
        self.scores.extend(components.weigh(&self.cells, &mut self.weighing));
    }

    fn share_out(&mut self) {
        let best = self.scores.iter().fold(f32::MIN, |best, &score| if score > best { score } else { best });
        self.shares.clear();
        for (component, &score) in self.scores.iter().enumerate() {
            if score >= best - NEGLIGIBLE {
                self.shares.push((component, f64::from((score - best).exp())));
            }
        }
        let total: f64 = self.shares.iter().map(|(_, share)| share).sum();
        self.shares.iter_mut().for_each(|(_, share)| *share /= total);
    }

    /// Mixes what each component makes of the gaps, and adds the row with its weight to the moments, if there are any.
    fn condition(&mut self, components: &Components, mut moments: Option<(f64, &mut Moments)>) {
        self.filled.clone_from(&self.means);
        let Self { cells, weighing, gap_means, gap_covariance, .. } = self;
        for &(component, share) in &self.shares {
            components.condition(component, cells, weighing, gap_means, gap_covariance);
            // Under a t, a row that is far out in its known cells is likely to be so in its gaps too.
            let widening = (FREEDOM + weighing.distance(component)) / (FREEDOM + cells.known.len() as f64);
            for (gap, &column) in cells.gaps.iter().enumerate() {
                let mean = gap_means[gap];
                self.filled[column] = mean;
                self.means[column] += share * mean;
                self.variances[column] += share * (widening * gap_covariance[packed_len(gap) + gap] + mean * mean);
            }
            if let Some((weight, moments)) = &mut moments {
                moments.add_row(component, *weight * share, &self.filled);
                moments.add_doubt(component, *weight * share, &cells.gaps, gap_covariance);
            }
        }
        for &column in &cells.gaps {
            self.variances[column] = (self.variances[column] - self.means[column].powi(2)).max(0.0);
        }
    }

    /// What a component's score would change by, had this share of the row not been in it. The mean moves away from
    /// the row, and the covariance loses one outer product, which Sherman and Morrison's formula undoes.
    fn change_without_own_share(&self, kept: &Kept, component: usize, share: f64) -> f64 {
        let size = kept.sizes[component];
        let distance = self.weighing.distance(component);
        let growth = size / (size - share).max(LEAST_ROWS_LEFT);
        let volume_left = (1.0 - share * growth * distance / (size + kept.pooled_rows)).max(LEAST_VOLUME_LEFT);
        let new_distance = distance * growth * growth / volume_left;
        let power = (FREEDOM + self.cells.known.len() as f64) / 2.0;
        -(growth * volume_left.sqrt()).ln() - power * ((FREEDOM + new_distance) / (FREEDOM + distance)).ln()
    }
}

/// One of some `(choice, share)` pairs, each as often as its share of their sum.
pub fn pick<T: Copy>(shares: &[(T, f64)], random: &mut Random) -> Option<T> {
    let mut left = random.uniform() * shares.iter().map(|(_, share)| share).sum::<f64>();
    for &(choice, share) in shares {
        left -= share;
        if left < 0.0 {
            return Some(choice);
        }
    }
    shares.last().map(|&(choice, _)| choice)
}
