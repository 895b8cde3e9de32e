//! Real tables and a series, beside a forest and other imputers.

use crate::Result;
use crate::real_tables::{SERIES, TABLES};
use crate::suite::{Args, header};

pub(super) fn tables(args: &Args) -> Result<()> {
    header(&[
        "Table",
        "RMSE",
        "Covered",
        "Forest",
        "IterativeImputer",
        "Ours over the forest's",
        "Labels wrong",
        "The forest's",
    ]);
    let percent = |share: f64| if share.is_nan() { String::new() } else { format!("{share:.1}%") };
    let mut logarithms = 0.0;
    for case in TABLES {
        let (ours, [forest, iterative]) = case.measure(args, ["forest", "iterative"])?;
        let ratio = ours.rmse / forest.rmse;
        logarithms += ratio.ln();
        println!(
            "| {} | {:.3} | {} | {:.3} | {:.3} | {ratio:.3} | {} | {} |",
            case.file,
            ours.rmse,
            percent(ours.covered),
            forest.rmse,
            iterative.rmse,
            percent(ours.wrong),
            percent(forest.wrong)
        );
    }
    println!("| Geometric mean | | | | | {:.3} | | |", (logarithms / TABLES.len() as f64).exp());
    Ok(())
}

pub(super) fn series(args: &Args) -> Result<()> {
    header(&["Gaps", "RMSE", "Covered", "Forest", "IterativeImputer", "Interpolation"]);
    for case in SERIES {
        let (ours, theirs) = case.measure(args, ["forest", "iterative", "interpolate"])?;
        let [forest, iterative, line] = theirs.map(|figures| figures.rmse);
        println!(
            "| {} | {:.3} | {:.1}% | {forest:.3} | {iterative:.3} | {line:.3} |",
            case.gaps, ours.rmse, ours.covered
        );
    }
    Ok(())
}
