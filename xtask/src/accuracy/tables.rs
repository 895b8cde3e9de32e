//! Tables with a fifth of their cells hidden, beside scikit-learn's imputers.

use super::{Score, timed};
use crate::peers::{self, Peer};
use crate::suite::{Args, header};
use crate::{Result, sets};
use mc_io::Source;
use mc_model::{Model, Scaling, Settings};

const MASKS: u64 = 5;

pub(super) fn against_imputers(args: &Args) -> Result<()> {
    header(&["Table", "RMSE", "In the 90% interval", "Seconds", "IterativeImputer", "KNNImputer"]);
    for name in ["breast_cancer", "wine", "digits", "diabetes", "metabolite"] {
        let table = sets::table(match name {
            "metabolite" => Source::open(args.data()?.join("tables/metabolite_complete.csv"))?,
            _ => Source::from_bytes(name, peers::output(Peer::Sklearn.command()?.args(["table", name]))?),
        })?;
        let moments: Vec<(f64, f64)> = sets::column_moments(&table)
            .into_iter()
            .map(|(mean, deviation)| (mean, if deviation > 0.0 { deviation } else { 1.0 }))
            .collect();
        let standard = |_, column: usize, value: f64| (value - moments[column].0) / moments[column].1;

        let mut theirs = [0.0; 2];
        let ours = Score::mean((0..MASKS).map(|mask| {
            let split = mc_eval::split(&table, 0.2, args.seed.wrapping_mul(MASKS).wrapping_add(mask))?;
            peers::pose(&split.train.map(standard)?, &split.test.map(standard)?)?;
            for (sum, method) in theirs.iter_mut().zip(["iterative", "knn"]) {
                *sum += Peer::Sklearn.run(&[method])?.rmse / MASKS as f64;
            }
            Score::of(&split.train, &split.test, |column| moments[column].1)
        }))?;
        println!("| {name} | {ours} | {:.4} | {:.4} |", theirs[0], theirs[1]);
    }
    Ok(())
}

pub(super) fn dino(args: &Args) -> Result<()> {
    let tracks = sets::table(Source::open(args.data()?.join("tables/dino_trimmed.csv"))?)?;
    let settings = Settings::new().with_rank(4).with_scaling(Scaling::Raw).with_seed(args.seed);
    let (model, seconds) = timed(|| Model::fit_with(&tracks, &settings));
    header(&["Raw, rank 4", "Training RMS", "Seconds", "Best known"]);
    println!("| dino_trimmed | {:.6} | {seconds:.2} | 1.084673 |", model?.summary().train_rmse);
    Ok(())
}
