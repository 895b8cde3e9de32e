//! A model as named arrays, and what its public types allow a caller to do.

use crate::support::*;
use mc_model::stored::{Elements, Stored};
use mc_model::{Deviations, Inpainted, Model, NewRow, Parts, Settings, SolverKind};
use std::panic::{RefUnwindSafe, UnwindSafe};

fn numbers<'a>(stored: &'a Stored<'_>, name: &str) -> &'a [f64] {
    match &stored.arrays[name].elements {
        Elements::F64(values) => values,
        other => panic!("{name} is {other:?}"),
    }
}

#[test]
fn a_model_comes_back_as_it_was() {
    for observed in [stars(), table(), exact().observed, skewed_rows(), with_gaps(&series(100, 3, 1), 1)] {
        let model = fit(&observed);
        assert_eq!(Model::from_stored(model.to_stored()).unwrap(), model);
    }
}

#[test]
fn a_warning_that_the_first_readers_would_refuse_is_kept_out_of_the_stored_summary() {
    let model = fit_with(&skewed_rows(), &named(SolverKind::Covariance));
    assert!(warns_of_small_rows(&model));
    assert_eq!(model.to_stored().summary.warnings, []);
    assert_eq!(Model::from_stored(model.to_stored()).unwrap(), model);
}

#[test]
fn the_arrays_have_the_documented_names_and_shapes() {
    let model = fit_with(&noisy(1), &Settings::new().with_rank(2));
    let stored = model.to_stored();
    let expected: [(&str, &[usize]); 20] = [
        ("calibration", &[1]),
        ("column_block", &[25]),
        ("column_noise_level", &[25]),
        ("column_offset", &[25]),
        ("column_prior_mean", &[3]),
        ("column_prior_root", &[3, 3]),
        ("column_scale", &[25]),
        ("left", &[40, 2]),
        ("lower", &[26]),
        ("mean", &[1]),
        ("noise", &[1]),
        ("right", &[25, 2]),
        ("row_block", &[40]),
        ("row_noise_level", &[40]),
        ("row_offset", &[40]),
        ("row_prior_mean", &[3]),
        ("row_prior_root", &[3, 3]),
        ("seen_columns", &[500]),
        ("seen_offsets", &[41]),
        ("upper", &[26]),
    ];
    let actual: Vec<(&str, &[usize])> = stored.arrays.iter().map(|(name, array)| (&**name, &*array.shape)).collect();
    assert_eq!(actual, expected);
    assert_eq!(stored.kind, "factors");
}

#[test]
fn the_documented_formula_gives_the_predictions() {
    for observed in [stars(), table(), with_gaps(&curved(200, 1), 1), with_gaps(&series(200, 3, 1), 1).transposed()] {
        let model = fit(&observed);
        let stored = model.to_stored();
        let array = |name| numbers(&stored, name);
        let width = stored.arrays["left"].shape[1];
        let formula = |row: usize, column: usize| {
            let mut own = array("row_offset")[row];
            for factor in 0..width {
                own += array("left")[row * width + factor] * array("right")[column * width + factor];
            }
            let score = array("column_offset")[column] + array("column_scale")[column] * own;
            score.clamp(array("lower")[column], array("upper")[column])
        };
        assert!(error(&model, formula) < 1e-12);
    }
}

#[test]
fn an_array_that_is_missing_or_misshapen_is_refused() {
    let model = fit_with(&noisy(1), &named(SolverKind::Variational));
    for name in model.to_stored().arrays.keys() {
        let mut missing = model.to_stored();
        missing.arrays.remove(name);
        assert!(Model::from_stored(missing).unwrap_err().to_string().starts_with(name));

        let mut misshapen = model.to_stored();
        misshapen.arrays.get_mut(name).unwrap().shape[0] += 1;
        assert!(Model::from_stored(misshapen).is_err(), "{name}");
    }
}

#[test]
fn an_impossible_element_is_refused() {
    let model = fit_with(&noisy(1), &named(SolverKind::Variational));
    for name in model.to_stored().arrays.keys().filter(|name| !name.ends_with("_block")) {
        let mut stored = model.to_stored();
        match &mut stored.arrays.get_mut(name).unwrap().elements {
            Elements::F64(values) => values.to_mut()[0] = f64::NAN,
            Elements::U32(values) => values.to_mut()[0] = u32::MAX,
            Elements::U64(values) => values.to_mut()[0] = u64::MAX,
            Elements::F32(values) => values.to_mut()[0] = f32::NAN,
        }
        assert!(Model::from_stored(stored).unwrap_err().to_string().starts_with(name));
    }
}

/// A mixture with a category of each kind.
fn mixture() -> Model {
    let (by_group, many) = grouped(160, 40, 1);
    let (table, few) = grouped(160, 3, 1);
    let noise = curved(160, 1);
    let cell = |row: usize, column: usize| by_group[(row, column % 2)] + table[(row, 0)] + noise[(row, column % 3)];
    let observed = with_gaps(&mc_model::Mat::from_fn(160, 6, cell), 1);
    Model::fit_table(&observed, &[category(&few), category(&many)], &Settings::new().with_fill_text(true)).unwrap()
}

#[test]
fn a_mixture_has_every_array_of_factors_and_more() {
    let (plain, mixed) = (fit_with(&noisy(1), &named(SolverKind::Als)), mixture());
    let stored = mixed.to_stored();
    assert!(plain.to_stored().arrays.keys().all(|name| stored.arrays.contains_key(name)));
    assert_eq!((&*stored.kind, stored.version()), ("mixture", 2));
    assert_eq!(Model::from_stored(stored).unwrap(), mixed);
}

#[test]
fn a_damaged_mixture_is_refused_or_answers_without_a_panic() {
    let model = mixture();
    for name in model.to_stored().arrays.keys() {
        let mut misshapen = model.to_stored();
        misshapen.arrays.get_mut(name).unwrap().shape[0] += 1;
        assert!(Model::from_stored(misshapen).is_err(), "{name}");

        for size in [0.0, -1.0, 1e30] {
            let mut stored = model.to_stored();
            match &mut stored.arrays.get_mut(name).unwrap().elements {
                Elements::F64(values) => values.to_mut().fill(size),
                Elements::F32(values) => values.to_mut().fill(size as f32),
                Elements::U32(values) => values.to_mut().fill(size as u32),
                Elements::U64(values) => values.to_mut().fill(size as u64),
            }
            let Ok(damaged) = Model::from_stored(stored) else { continue };
            let _ = (damaged.label(0, 0), damaged.label(0, 1), damaged.deviations().get(0, 0));
            let _ = damaged.new_row_with_labels([(0, 1.0)], [(0, "group 1")]).map(|row| row.label(1).is_some());
        }
    }
}

#[test]
fn an_unknown_kind_is_refused() {
    let model = fit(&noisy(1));
    let mut stored = model.to_stored();
    stored.kind = "forest".into();
    assert!(Model::from_stored(stored).unwrap_err().to_string().contains("one of factors"));
}

/// The compiler checks that results can be shared between threads, and that a borrow of a model can be shortened.
const _: () = {
    const fn shareable<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone>() {}
    const fn sendable<T: Send + Unpin + UnwindSafe>() {}
    shareable::<Model>();
    shareable::<NewRow<'static>>();
    shareable::<Parts>();
    shareable::<Inpainted>();
    sendable::<Deviations<'static>>();

    fn _shorten<'a>(borrows: (NewRow<'static>, Deviations<'static>)) -> (NewRow<'a>, Deviations<'a>) {
        borrows
    }
};
