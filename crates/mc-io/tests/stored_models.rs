//! Model files that a release wrote. Every later release must open them, and answer as that one did.
//!
//! Never regenerate a fixture. A new format version gets a folder of its own.

use mc_io::{LabelledModel, Source};

#[test]
fn format_1_opens_and_predicts_as_it_did() {
    for name in ["variational", "covariance", "exact", "fancl-acc"] {
        let stem = format!("{}/tests/fixtures/format-1/{name}", env!("CARGO_MANIFEST_DIR"));
        let labelled = LabelledModel::read(Source::open(format!("{stem}.model")).unwrap()).unwrap();
        let (model, answers) = (labelled.model(), std::fs::read_to_string(format!("{stem}.csv")).unwrap());
        assert!(answers.lines().count() > 4);
        for line in answers.lines().skip(1) {
            let fields: Vec<&str> = line.split(',').collect();
            let (row, column) = labelled.locate(fields[0], fields[1]);
            let now = [model.predict(row, column), model.deviations().get(row, column).unwrap()];
            for (now, then) in now.into_iter().zip(fields[2..].iter().map(|field| field.parse::<f64>().unwrap())) {
                assert!((now - then).abs() <= 1e-9 * (1.0 + then.abs()), "{name}: {line} is now {now}");
            }
        }
    }
}
