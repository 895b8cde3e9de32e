//! Every kind of question that a model answers, put to the stored models of format 1.
//!
//! Each `NAME.answers` holds what the release answered from `NAME.model`. Never regenerate either.
//! `islands` is a table's fit that was cut short, with given bounds, an empty column, empty rows and two blocks that
//! share nothing.

use mc_io::{LabelledModel, Query, ReadOptions, Source};
use std::path::{Path, PathBuf};

const MODELS: [&str; 5] = ["variational", "covariance", "exact", "fancl-acc", "islands"];

/// The index of an id that the model has not seen.
const UNSEEN: usize = usize::MAX;

/// Another processor's kernels round differently, by far less than this.
const TOLERANCE: f64 = 1e-9;

fn fixture(name: &str, ending: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/format-1/{name}.{ending}"))
}

fn open(name: &str) -> LabelledModel {
    LabelledModel::open(fixture(name, "model")).unwrap()
}

/// What the model says of its fit.
fn summary(labelled: &LabelledModel) -> Vec<String> {
    let summary = labelled.model().summary();
    let (rows, columns) = labelled.model().shape();
    let mut lines = vec![
        format!("summary size {rows} {columns} {}", summary.entries),
        format!("summary run {} {:?} {} {:?}", summary.solver, summary.status, summary.iterations, summary.rank),
        format!("summary scaling {:?}", summary.scaling),
        format!("summary train-rmse {}", summary.train_rmse),
        format!("summary trials {}", summary.trials.len()),
    ];
    lines.extend(summary.parameters.lambda.map(|lambda| format!("summary lambda {lambda}")));
    lines.extend(summary.validation.map(|validation| format!("summary held-out-rmse {}", validation.rmse)));
    lines.extend(summary.singular_values.iter().map(|value| format!("summary singular-value {value}")));
    lines.extend(summary.warnings.iter().map(|warning| format!("summary warning {warning:?}")));
    lines
}

/// A prediction and its deviation in each row and each column, and for ids that the model has not seen.
fn cells(labelled: &LabelledModel) -> Vec<String> {
    let model = labelled.model();
    let (rows, columns) = model.shape();
    let mut pairs = vec![
        ("new".into(), labelled.columns().get(1)),
        (labelled.rows().get(1), "new".into()),
        ("new".into(), "new".into()),
    ];
    for step in 0..rows.max(columns) {
        pairs.push((labelled.rows().get(step % rows), labelled.columns().get(step % columns)));
    }

    let deviations = model.deviations();
    let mut lines = Vec::new();
    for (row_id, column_id) in pairs {
        let (row, column) = labelled.locate(&row_id, &column_id);
        let prediction = labelled.predict(&row_id, &column_id);
        let deviation = deviations.get(row, column).unwrap();
        lines.push(format!("cell {row_id} {column_id} {prediction} {deviation} {}", model.knows_column(column)));
    }
    lines
}

/// Predictions and deviations in new rows. The last two lie so far out that bounds hold their predictions back.
fn new_rows(labelled: &LabelledModel) -> Vec<String> {
    let model = labelled.model();
    let like_a_known_row = [0, 1, 2].map(|column| (column, model.predict(2, column) + 0.25));
    let given: [(&str, &[(usize, f64)]); 5] = [
        ("empty", &[]),
        ("one-value", &like_a_known_row[..1]),
        ("three-values", &like_a_known_row),
        ("far-below", &[(0, -100.0), (2, -100.0)]),
        ("far-above", &[(0, 100.0), (2, 100.0)]),
    ];

    let deviations = model.deviations();
    let mut lines = Vec::new();
    for (name, values) in given {
        let row = model.new_row(values.iter().copied()).unwrap();
        for column in [1, 3, model.shape().1 - 1] {
            let deviation = row.deviation(&deviations, column).unwrap();
            lines.push(format!("new-row {name} {column} {} {deviation}", row.predict(column)));
        }
    }
    lines
}

/// The best columns of some rows, in order.
fn lists(labelled: &LabelledModel) -> Vec<String> {
    let last = labelled.rows().len() - 1;
    let mut lines = Vec::new();
    for (name, row) in [("first", 0), ("middle", last / 2), ("last", last), ("unseen", UNSEEN)] {
        for (column, prediction) in labelled.model().recommend(row, 5) {
            lines.push(format!("list {name} {} {prediction}", labelled.columns().get(column)));
        }
    }
    lines
}

fn answers(labelled: &LabelledModel) -> Vec<String> {
    [summary(labelled), cells(labelled), new_rows(labelled), lists(labelled)].concat()
}

/// Whether two lines have the same words, and numbers that differ only by rounding.
fn agree(now: &str, then: &str) -> bool {
    let same = |(now, then): (&str, &str)| match (now.parse::<f64>(), then.parse::<f64>()) {
        (Ok(now), Ok(then)) => (now - then).abs() <= TOLERANCE * (1.0 + then.abs()),
        _ => now == then,
    };
    now.split(' ').count() == then.split(' ').count() && now.split(' ').zip(then.split(' ')).all(same)
}

fn assert_answers_as_released(name: &str, labelled: &LabelledModel) {
    let released = std::fs::read_to_string(fixture(name, "answers")).unwrap();
    let answers = answers(labelled);
    for (now, then) in answers.iter().zip(released.lines()) {
        assert!(agree(now, then), "{name}: `{then}` is now `{now}`");
    }
    assert_eq!(answers.len(), released.lines().count(), "{name}: the number of answers");
}

#[test]
fn a_stored_model_answers_as_it_did() {
    for name in MODELS {
        assert_answers_as_released(name, &open(name));
    }
}

#[test]
fn a_stored_model_that_is_saved_again_answers_as_it_did() {
    let folder = tempfile::tempdir().unwrap();
    for name in MODELS {
        let path = folder.path().join(name);
        open(name).save(&path).unwrap();
        assert_answers_as_released(name, &LabelledModel::open(path).unwrap());
    }
}

#[test]
fn a_stored_model_finds_a_querys_ids_under_the_headings_that_it_was_fitted_with() {
    let source = Source::from_bytes("query.csv", "film,user\nfilm7,user1\n");
    let query = Query::read(source, &ReadOptions::new(), &open("variational")).unwrap();
    let Query::Pairs(pairs) = query else { panic!("it was read as {query:?}") };
    let mut asked = Vec::new();
    let note = |row: &str, column: &str| {
        asked.push(format!("{row} {column}"));
        Ok(())
    };
    pairs.for_each(note).unwrap();
    assert_eq!(asked, ["user1 film7"]);
}

#[test]
fn a_stored_table_takes_lines_of_bare_numbers_for_new_rows() {
    let source = Source::from_bytes("query.csv", "14.1,,2.4,15.5,100\n13.2,1.8,,11.2,101\n");
    let query = Query::read(source, &ReadOptions::new(), &open("covariance")).unwrap();
    assert!(matches!(query, Query::NewRows(_)), "it was read as {query:?}");
}
