//! The weighing of a row, against the textbook formulas on the known cells' covariance.

use super::packed;
use super::tests::instruction_sets;
use super::weigh::{Components, GappyRow, Weighing};
use crate::{Mat, Random};
use faer::linalg::solvers::DenseSolveCore;
use proptest::prelude::*;

const FREEDOM: f64 = 20.0;

fn part(matrix: &Mat<f64>, rows: &[usize], columns: &[usize]) -> Mat<f64> {
    Mat::from_fn(rows.len(), columns.len(), |row, column| matrix[(rows[row], columns[column])])
}

fn is_near(found: f64, expected: f64) -> bool {
    (found - expected).abs() < 2e-4 * (1.0 + expected.abs())
}

proptest! {
    #[test]
    fn each_component_gives_its_marginal_density_and_its_conditional(columns in 2..14usize, count in 1..40usize, seed: u64) {
        let random = &mut Random::new(seed, "test");
        let mut components = Components::new(columns, FREEDOM);
        let mut gaussians = Vec::new();
        for _ in 0..count {
            let root = Mat::from_fn(columns, columns, |_, _| 0.5 * random.normal());
            let covariance = &root * root.transpose() + Mat::<f64>::identity(columns, columns);
            let mean: Vec<f64> = (0..columns).map(|_| random.normal()).collect();
            components.push(&mean, covariance.partial_piv_lu().inverse().as_ref(), -0.5 * covariance.determinant().ln());
            gaussians.push((mean, covariance));
        }
        let (known, gaps): (Vec<usize>, Vec<usize>) = (0..columns).partition(|&column| column == 1 || random.uniform() < 0.6);
        let row = GappyRow { known: known.iter().map(|&column| (column, random.normal())).collect(), gaps };

        let mut weighing = Weighing::default();
        let scores = components.weigh(&row, &mut weighing).to_vec();
        for arch in instruction_sets() {
            prop_assert_eq!(components.weigh_on(arch, &row, &mut weighing), &scores[..]);
        }
        let (mut means, mut spread) = (Vec::new(), Vec::new());
        for (component, (mean, covariance)) in gaussians.iter().enumerate() {
            let of_known = part(covariance, &known, &known);
            let inverse = of_known.partial_piv_lu().inverse();
            let offset = Mat::from_fn(known.len(), 1, |at, _| row.known[at].1 - mean[known[at]]);
            let distance = (offset.transpose() * &inverse * &offset)[(0, 0)];
            let power = (FREEDOM + known.len() as f64) / 2.0;
            prop_assert!(is_near(weighing.distance(component), distance));
            prop_assert!(is_near(weighing.score(component), -0.5 * of_known.determinant().ln() - power * (distance / FREEDOM).ln_1p()));

            let slopes = part(covariance, &row.gaps, &known) * &inverse;
            let shifts = &slopes * &offset;
            let left = part(covariance, &row.gaps, &row.gaps) - &slopes * part(covariance, &known, &row.gaps);
            components.condition(component, &row, &mut weighing, &mut means, &mut spread);
            for (gap, &column) in row.gaps.iter().enumerate() {
                prop_assert!(is_near(means[gap], mean[column] + shifts[(gap, 0)]));
                prop_assert!((0..=gap).all(|other| is_near(spread[packed(gap) + other], left[(gap, other)])));
            }
        }
    }
}
