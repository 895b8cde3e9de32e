//! Promises that no signature shows.

use mc_io::model::{Inpainted, Parts, Settings, SolverKind, SparseSettings};
use mc_io::{Dataset, Error, LabelledModel, Observed, Output, Picture, Query, Source, Video};

/// It is the compiler that checks these.
const _: () = {
    const fn shared<T: Send + Sync + 'static>() {}
    const fn sent<T: Send + 'static>() {}
    shared::<(Dataset, Error, LabelledModel, Observed, Picture, Video, Parts, Inpainted, mc_io::model::Error)>();
    sent::<(Source, Output, Query)>();
};

#[test]
fn settings_are_read_by_their_names_and_a_slip_is_refused() {
    let read = serde_json::from_str::<Settings>;
    let expected = Settings::new().with_solver(SolverKind::FanclAcc).with_rank(3).with_seed(7);
    assert_eq!(read(r#"{"solver": "fancl-acc", "parameters": {"rank": 3}, "seed": 7}"#).unwrap(), expected);
    assert!(read(r#"{"sovler": "fancl-acc"}"#).is_err() && read(r#"{"parameters": {"rnak": 3}}"#).is_err());
    assert_eq!(serde_json::from_str::<SparseSettings>("{}").unwrap(), SparseSettings::new());
}
