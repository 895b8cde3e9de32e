//! Each command on good input.

use crate::support::{Desk, numbers, ratings, sample};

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
