//! The kernels of a variational step, on each instruction set and in both precisions, against dense computations.

use super::tests::{entries, instruction_sets};
use super::tile_sums::Towards;
use super::{Evidence, Inference, Moments, Weights, packed};
use crate::observed::Remainder;
use crate::strips::{Precision, Strips};
use crate::tiles::Tiles;
use crate::{Block, Mat, Random, dense};
use pulp::Arch;

/// Each with the error that it may have.
fn cases() -> impl Iterator<Item = (Arch, Precision, f64)> {
    instruction_sets().into_iter().flat_map(|arch| [(arch, Precision::Single, 2e-4), (arch, Precision::Double, 1e-10)])
}

#[test]
fn sums_by_rows_and_by_columns_are_those_of_a_plain_loop() {
    let random = &mut Random::new(1, "test");
    // The band spans three tiles. Its values are ones that single precision holds.
    let all = entries((30, 5000), 0.05, random).map(|_, _, value| f64::from(value as f32)).unwrap();
    let remainder = Remainder::by_hash(&all, 0.1, 1);
    let tiles = Tiles::new(&remainder, 4..27, |_, _, value| 2.0 * value);
    assert_eq!(tiles.tiles().count(), 3);
    for ((arch, precision, error), width) in cases().flat_map(|case| [1, 23, 40, 90].map(|width| (case, width))) {
        for (towards, heights) in [(Towards::Rows, (5000, 23)), (Towards::Columns, (23, 5000))] {
            for weights in [Weights::Ones, Weights::Values, Weights::SquareThenValues] {
                let input = Block::from_fn(heights.0, width, |row, at| ((7 * row + 3 * at) % 19) as f64 - 9.0);
                let mut expected = Block::from_fn(heights.1, width, |_, _| 1.0);
                let mut output = Strips::of_block(&expected, precision, |_| 1.0);
                tiles.add_sums(arch, towards, weights, &Strips::of_block(&input, precision, |_| 1.0), &mut output);
                for (row, (column, value)) in
                    (0..23).flat_map(|row| remainder.row(4 + row).map(move |cell| (row, cell)))
                {
                    let (from, to) = if towards == Towards::Rows { (column, row) } else { (row, column) };
                    for at in 0..width {
                        let power = i32::from(weights != Weights::Ones)
                            + i32::from(weights == Weights::SquareThenValues && at == 0);
                        expected.row_mut(to)[at] += (2.0 * value).powi(power) * input.row(from)[at];
                    }
                }
                assert!((output.to_block().view() - expected.view()).norm_max() < error * expected.view().norm_max());
            }
        }
    }
}

/// One line's entries: for each, the other line's `z = (factors, 1, bias)`, and then the value.
struct Line(Mat<f64>);

impl Line {
    fn random(count: usize, rank: usize, random: &mut Random) -> Self {
        Self(Mat::from_fn(count, rank + 3, |_, at| if at == rank { 1.0 } else { random.normal() }))
    }

    /// Its Gram matrix, its mean and covariance at this precision of the noise, and what that mean leaves of its values.
    fn solve(&self, prior: &Mat<f64>, pull: &[f64], precision: f64) -> ([Mat<f64>; 3], f64) {
        let size = pull.len();
        let design = self.0.subcols(0, size);
        let (gram, values) = (design.transpose() * design, self.0.subcols(size + 1, 1) - self.0.subcols(size, 1));
        let covariance = dense::invert_positive((prior + &gram * precision).as_ref()).unwrap();
        let mean = &covariance * (design.transpose() * &values * precision + Mat::from_fn(size, 1, |at, _| pull[at]));
        let left = (design * &mean - values).squared_norm_l2();
        ([gram, mean, covariance], left)
    }
}

fn trace_of_product(a: &Mat<f64>, b: &Mat<f64>) -> f64 {
    (a * b).diagonal().column_vector().sum()
}

#[test]
fn each_lines_posterior_weight_and_moments_are_those_of_a_dense_solve() {
    const PRECISION: f64 = 1.5;
    let random = &mut Random::new(1, "test");
    for ((arch, precision, error), rank) in cases().flat_map(|case| [0, 3, 20].map(|rank| (case, rank))) {
        let (size, counts) = (rank + 1, (0..37).map(|line| 2 * line).collect::<Vec<u32>>());
        let lines: Vec<Line> = counts.iter().map(|&count| Line::random(count as usize, rank, random)).collect();
        let products: Vec<Mat<f64>> = lines.iter().map(|line| line.0.transpose() * &line.0).collect();
        let cells: Vec<(usize, usize)> = (0..=size).flat_map(|a| (0..=a).map(move |b| (a, b))).collect();
        let second = Block::from_fn(37, cells.len(), |line, at| products[line][cells[at]]);
        let first = Block::from_fn(37, size + 2, |line, at| products[line][(size + 1, (at + size + 1) % (size + 2))]);
        let [second, first] = [second, first].map(|block| Strips::of_block(&block, precision, |_| 1.0));
        let mut moments = Moments { second, first };

        let prior = Mat::from_fn(size, size, |a, b| if a == b { 2.0 + a as f64 } else { 0.3 });
        let (pulls, before) = (Block::gaussian(37, size, random), Block::gaussian(37, size, random));
        let inference =
            Inference { prior_precision: &prior, noise_precision: PRECISION, weight_shape: Some(15.0), biases: true };
        let inferred =
            inference.infer_on(arch, &mut moments, Evidence { counts: &counts, pulls: &pulls, before: Some(&before) });

        let (second, first) = (moments.second.to_block(), moments.first.to_block());
        let (mut all_covariances, mut all_errors, mut all_moved) = (Mat::<f64>::zeros(size, size), 0.0, 0.0);
        for (at, line) in lines.iter().enumerate() {
            // The kernel takes the covariance's share of the error from pivots, so its weight is only near this one.
            let ([gram, _, covariance], left) = line.solve(&prior, pulls.row(at), PRECISION);
            let exact =
                (30.0 + f64::from(counts[at])) / (30.0 + PRECISION * (left + trace_of_product(&gram, &covariance)));
            let weight = inferred.weights[at];
            assert!((weight / exact - 1.0).abs() < 0.1, "{weight} for {exact}");

            let ([gram, mean, covariance], left) = line.solve(&prior, pulls.row(at), PRECISION * weight);
            let outer = &covariance + &mean * mean.transpose();
            assert!((0..size).all(|k| (inferred.means.row(at)[k] - mean[(k, 0)]).abs() < error));
            let shown = |k: usize| if k == rank { 1.0 } else { mean[(k.min(rank), 0)] };
            assert!(
                (0..=size).all(|k| (first.row(at)[1 + k] - weight * shown(k)).abs() < error)
                    && first.row(at)[0] == weight
            );
            for &(a, b) in &cells {
                let moment =
                    if a == rank || b == rank { shown(a) * shown(b) } else { outer[(a.min(rank), b.min(rank))] };
                assert!((second.row(at)[packed(a) + b] - weight * moment).abs() < error);
            }
            let step = Mat::from_fn(size, 1, |k, _| before.row(at)[k]) - mean;
            all_moved += weight * trace_of_product(&gram, &(&step * step.transpose()));
            all_errors += weight * (left + trace_of_product(&gram, &covariance));
            all_covariances += covariance;
        }
        assert!((inferred.covariance - all_covariances).norm_max() < 10.0 * error);
        assert!(
            (inferred.squares[0] / all_errors - 1.0).abs() < error
                && (inferred.squares[2] / all_moved - 1.0).abs() < error
        );
    }
}
