//! MovieLens, beside a model of biases alone.

use super::Score;
use crate::suite::{Args, header};
use crate::{Result, sets};
use mc_model::Observed;
use mc_solvers::linalg::internal::vector;

pub(super) fn movielens(args: &Args) -> Result<()> {
    let data = args.data()?;
    let five = (1..=5).map(|number| sets::movielens_split(data, number)).collect::<Result<Vec<_>>>()?;
    let thinned = five.iter().map(|[train, test]| Ok([mc_eval::split(train, 0.9, args.seed)?.train, test.clone()]));
    let [train, test] = five[0].each_ref().map(|part| part.map(|_, _, stars| 25.0 * (stars - 1.0)));
    let cases = [
        ("MovieLens 100K, mean of u1 to u5", five.clone()),
        ("The same with a tenth of the training ratings", thinned.collect::<Result<_>>()?),
        ("u1", five[..1].to_vec()),
        ("u1 on a scale of 0 to 100", vec![[train?, test?]]),
        ("MovieLens 1M, 90/10", vec![sets::ninety_ten(&data.join("ml-1m/ratings.dat"), args.seed)?]),
        ("ml-latest-small, 90/10", vec![sets::ninety_ten(&data.join("ml-latest-small/ratings.csv"), args.seed)?]),
    ];
    header(&["Ratings", "RMSE", "In the 90% interval", "Seconds", "Tuned biases", "Biases tuned on the test ratings"]);
    for (name, splits) in cases {
        let score = Score::mean(splits.iter().map(|[train, test]| Score::of(train, test, |_| 1.0)))?;
        let mut biases = [0.0; 2];
        for [train, test] in &splits {
            let held = mc_eval::split(train, 0.1, args.seed)?;
            let chosen = [best_ridges(&held.train, &held.test), best_ridges(train, test)];
            biases = [0, 1].map(|at| biases[at] + error_of_biases(train, test, chosen[at]) / splits.len() as f64);
        }
        println!("| {name} | {score} | {:.4} | {:.4} |", biases[0], biases[1]);
    }
    Ok(())
}

fn best_ridges(train: &Observed, judge: &Observed) -> [f64; 2] {
    let grid = [1.0, 2.0, 3.5, 6.0, 10.0, 20.0];
    let pairs = grid.into_iter().flat_map(|rows| grid.map(|columns| [rows, columns]));
    let errors = pairs.map(|ridges| (error_of_biases(train, judge, ridges), ridges));
    errors.min_by(|a, b| a.0.total_cmp(&b.0)).map_or([0.0; 2], |best| best.1)
}

/// The test error of a mean and two ridged biases.
fn error_of_biases(train: &Observed, test: &Observed, ridges: [f64; 2]) -> f64 {
    let (mean, sides) = (sets::moments(train.values()).0, [train, &train.transposed()]);
    let (low, high) = train.values().iter().fold((mean, mean), |(low, high), &value| (value.min(low), value.max(high)));
    let mut biases = [vec![0.0; train.shape().0], vec![0.0; train.shape().1]];
    for side in [1, 0].repeat(10) {
        let bias = |index: usize| {
            let rest = sides[side].row(index).map(|(other, value)| value - mean - biases[1 - side][other]);
            rest.sum::<f64>() / (sides[side].row_range(index).len() as f64 + ridges[side])
        };
        biases[side] = (0..biases[side].len()).map(bias).collect();
    }
    let errors = test.iter().map(|(i, j, value)| (mean + biases[0][i] + biases[1][j]).clamp(low, high) - value);
    vector::rms(&errors.collect::<Vec<_>>())
}
