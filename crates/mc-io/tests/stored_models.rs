//! Model files that a release wrote. Every later release must open them, and answer as that one did.
//!
//! Never regenerate a fixture. A new format version gets a folder of its own.

use mc_io::LabelledModel;

fn path(folder: &str, name: &str) -> String {
    format!("{}/tests/fixtures/{folder}/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The fields of each line of a file, without its header.
fn lines_of(path: String) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(path).unwrap();
    let lines: Vec<_> = text.lines().skip(1).map(|line| line.split(',').map(str::to_owned).collect()).collect();
    assert!(lines.len() > 3);
    lines
}

#[track_caller]
fn assert_as_it_was(now: f64, then: &str, tolerance: f64) {
    let then: f64 = then.parse().unwrap();
    assert!((now - then).abs() <= tolerance * (1.0 + then.abs()), "{then} is now {now}");
}

fn assert_predicts_as_it_did(folder: &str, name: &str, deviation_tolerance: f64) {
    let stem = path(folder, name);
    let labelled = LabelledModel::open(format!("{stem}.model")).unwrap();
    for fields in lines_of(format!("{stem}.csv")) {
        let (row, column) = labelled.locate(&fields[0], &fields[1]);
        assert_as_it_was(labelled.model().predict(row, column), &fields[2], 1e-9);
        assert_as_it_was(labelled.model().deviations().get(row, column).unwrap(), &fields[3], deviation_tolerance);
    }
}

#[test]
fn format_1_opens_and_predicts_as_it_did() {
    for name in ["variational", "covariance", "exact", "fancl-acc"] {
        assert_predicts_as_it_did("format-1", name, 1e-9);
    }
}

#[test]
fn format_2_opens_and_predicts_as_it_did() {
    for name in ["panel", "wide"] {
        // An unseen row's deviation is worked out in single precision.
        assert_predicts_as_it_did("format-2", name, 1e-5);
    }
}

/// The people from 30 on and the films from 40 on have features and no ratings.
#[test]
fn format_2_with_features_opens_and_predicts_as_it_did() {
    assert_predicts_as_it_did("format-2", "features", 1e-9);
}

/// Each row was given its first number and its first label. The last field is the other label.
#[test]
fn format_2_fills_new_rows_as_it_did() {
    for name in ["panel", "wide"] {
        let stem = path("format-2", name);
        let labelled = LabelledModel::open(format!("{stem}.model")).unwrap();
        let (model, numbers) = (labelled.model(), labelled.columns().len());
        let deviations = model.deviations();
        for (fills, doubts) in
            lines_of(format!("{stem}.rows.csv")).iter().zip(lines_of(format!("{stem}.deviations.csv")))
        {
            let row = model.new_row_with_labels([(0, fills[0].parse().unwrap())], [(0, &*fills[numbers])]).unwrap();
            for column in 1..numbers {
                assert_as_it_was(row.predict(column), &fills[column], 1e-5);
                assert_as_it_was(row.deviation(&deviations, column).unwrap(), &doubts[column], 1e-5);
            }
            let label = row.label(1).unwrap();
            assert_eq!(label.text, fills[numbers + 1]);
            assert_as_it_was(label.chance_wrong, &doubts[numbers + 1], 1e-5);
        }
    }
}

#[test]
fn a_ranker_lists_as_it_did() {
    let labelled = LabelledModel::open(path("format-2", "ranker.model")).unwrap();
    let assert_is_as_it_was = |list: Vec<(String, f64)>, lines: &[Vec<String>]| {
        assert_eq!(list.len(), lines.len());
        for ((column, score), fields) in list.iter().zip(lines) {
            assert_eq!(column, &fields[1]);
            assert_as_it_was(*score, &fields[2], 1e-5);
        }
    };
    for lines in lines_of(path("format-2", "ranker.csv")).chunks(3) {
        assert_is_as_it_was(labelled.recommend(&lines[0][0], 3), lines);
    }
    let westerns = ["western1", "western7"].map(|film| (film, labelled.model().liked_value()));
    let lines = lines_of(path("format-2", "ranker.new.csv"));
    assert_is_as_it_was(labelled.recommend_for_new(westerns, 3).unwrap(), &lines[3..]);
}
