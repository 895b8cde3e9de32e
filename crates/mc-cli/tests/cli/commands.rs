//! Each command on good input.

use crate::support::{Desk, numbers, ratings, sample, table};

#[test]
fn complete_fills_the_sample_better_than_column_means() {
    let desk = Desk::with("in.csv", sample("wine-with-gaps.csv"));
    let output = desk.ok("complete in.csv").out;
    let [holes, truth] = ["wine-with-gaps.csv", "wine.csv"].map(|name| String::from_utf8(sample(name)).unwrap());
    let cells = |text: &str| text.split([',', '\n']).map(str::to_owned).collect::<Vec<_>>();
    assert!(cells(&holes).iter().zip(cells(&output)).all(|(before, after)| before.is_empty() || *before == after));

    let [holes, truth, filled] = [&holes, &truth, &output].map(|text| numbers(text).split_off(1));
    let mut errors = Vec::new();
    for column in 0..13 {
        let mean = truth.iter().map(|row| row[column]).sum::<f64>() / 178.0;
        let variance = truth.iter().map(|row| (row[column] - mean).powi(2)).sum::<f64>() / 178.0;
        let gaps = (0..178).filter(|&row| holes[row][column].is_nan());
        errors.extend(gaps.map(|row| (filled[row][column] - truth[row][column]).powi(2) / variance));
    }
    assert!((errors.iter().sum::<f64>() / errors.len() as f64).sqrt() < 0.8);
}

#[test]
fn predict_gives_the_error_that_fit_reported() {
    let [train, test] = ratings();
    let desk = Desk::with("train", train);
    desk.put("test", &test);
    desk.ok("fit train --test test --solver fancl-acc -o model --report report");
    let report = desk.json("report");
    assert_eq!(
        (&report["solver"], &report["status"], &report["observed"]),
        (&"fancl-acc".into(), &"converged".into(), &1728.into())
    );

    let output = desk.ok("predict model test").out;
    assert!(output.starts_with("row,column,prediction\n"));
    let [predicted, actual] =
        [&output, &test].map(|text| numbers(text)[1..].iter().map(|row| row[2]).collect::<Vec<_>>());
    let rmse = mc_eval::rmse(&predicted, &actual).unwrap();
    assert!(rmse < 0.6 && Some(rmse) == report["test_rmse"].as_f64());

    desk.ok(&format!(
        "fit train --solver fancl-acc -o again --threads 1 --lambda {} --theta {}",
        report["lambda"], report["theta"]
    ));
    assert_eq!(desk.ok("predict again test").out, output);
}

#[test]
fn a_query_keeps_its_first_pair_and_loses_its_header() {
    let desk = Desk::with("train", &ratings()[0]);
    desk.ok("fit train -o model --solver fancl --lambda 2 --theta 2");
    let answer = |query: &str| {
        desk.put("query", query);
        desk.ok("predict model query").out
    };
    let expected = answer("u1,f2\nu3,f4\n");
    assert_eq!(expected.lines().count(), 3);
    for query in [
        "USER;FILM\nu1;f2\nu3;f4\n",
        "row,column\nu1,f2\nu3,f4",
        "Who,What\nfilm,user\nf2,u1\nf4,u3\n",
        "u1 f2 5 x\nu3 f4\n",
        "To ask\n\nuser,film\nu1,f2\n\nu3,f4\n",
    ] {
        assert_eq!(answer(query), expected, "{query}");
    }
    assert!(answer("=1+1,\"a,b\"\n-3,f1\n").contains("\n'=1+1,\"a,b\","));
}

#[test]
fn bad_usage_exits_with_2_before_reading() {
    let desk = Desk::new();
    desk.fails("complete absent --lambda -1", 2, &["--lambda is -1"]);
    desk.fails("complete absent --lambda nan", 2, &["--lambda is NaN"]);
    desk.fails("complete absent --penalty nuclear --theta 1", 2, &["--theta", "no shape"]);
    desk.fails("complete absent --solver best", 2, &["fancl-acc"]);
    desk.fails("complete absent", 1, &["absent"]);
}

#[test]
fn bad_input_leaves_an_earlier_output_whole() {
    let desk = Desk::with("in.csv", "a,b\n1,2\n3,oops\n5,6\n");
    desk.put("out.csv", "earlier");
    desk.fails("complete in.csv -o out.csv", 1, &["in.csv, line 3", "oops"]);
    assert_eq!((desk.bytes("out.csv"), desk.file_count()), (b"earlier".to_vec(), 2));
}

#[test]
fn every_solver_fills_a_table_with_nothing_given() {
    let problem = mc_eval::Synthetic::new((40, 30), 2).with_density(0.7).with_noise(0.05).generate(1).unwrap();
    let desk = Desk::with("in.csv", table(&problem.observed));
    for method in mc_model::SolverKind::ALL {
        let raw = if ["covariance", "mixture"].contains(&method.name()) { "" } else { " --raw" };
        let filled = numbers(&desk.ok(&format!("complete in.csv --solver {method}{raw}")).out).concat();
        let truth: Vec<f64> = (0..1200).map(|at| problem.truth.get(at / 30, at % 30)).collect();
        let error = mc_eval::rmse(&filled, &truth).unwrap();
        // Pursuit never refits its atoms, and FPCA sees a sample of the columns.
        let allowed = if ["er1mp", "fpca"].contains(&method.name()) { 0.2 } else { 0.08 };
        assert!(error < allowed, "{method} is off by {error}");
    }
    desk.fails("complete in.csv --solver alternating --lambda 1", 2, &["--lambda", "alternating has no use for it"]);
    desk.fails("complete in.csv --solver ifbmc --penalty lsp", 2, &["--penalty"]);
}

#[test]
fn separate_finds_the_outliers_with_or_without_weights() {
    let recipe = mc_eval::Synthetic::new((60, 50), 2).with_density(0.9).with_noise(0.05);
    let problem = mc_eval::corrupted(&recipe, 0.02, 1).unwrap();
    let desk = Desk::with("in.csv", table(&problem.observed));
    for options in
        ["--seed 0", "--solver fancl", "--penalty tnn --sparse-penalty l1", "--lambda 2 --theta 1 --sparse-lambda 0.1"]
    {
        desk.ok(&format!("separate in.csv --low-rank low.npy --sparse sparse.csv --report report {options}"));
        assert_eq!((&desk.json("report")["rank"], &desk.json("report")["status"]), (&2.into(), &"converged".into()));
        let sparse = numbers(&String::from_utf8(desk.bytes("sparse.csv")).unwrap());
        desk.ok("complete low.npy --solver frsi --rank 0 -o low.csv");
        let low_rank = numbers(&String::from_utf8(desk.bytes("low.csv")).unwrap());
        for (row, column) in (0..3000).map(|at| (at / 50, at % 50)) {
            assert!((sparse[row][column] - problem.outliers.get(row, column).unwrap_or(0.0)).abs() < 0.4, "{options}");
            assert!((low_rank[row][column] - problem.truth.get(row, column)).abs() < 0.25, "{options}");
        }
    }
}
