//! Building the observed entries.

use mc_linalg::internal::vector;
use mc_linalg::{Coordinates, Duplicates, Error, LowRank, Observed, Random};
use proptest::prelude::*;
use std::collections::BTreeMap;

proptest! {
    #[test]
    fn entries_are_sorted_and_merged_as_a_map_would(cells in prop::collection::vec((0..6u32, 0..5u32, -4..4i32), 0..50)) {
        let (mut coordinates, mut expected) = (Coordinates::new(), BTreeMap::<_, Vec<f64>>::new());
        for (row, column, value) in cells {
            coordinates.push(row, column, value.into());
            expected.entry((row as usize, column as usize)).or_default().push(value.into());
        }
        let [last, mean] = [Duplicates::Last, Duplicates::Mean].map(|policy| coordinates.build((6, 5), policy).unwrap());
        prop_assert!(last.iter().eq(expected.iter().map(|(cell, values)| (cell.0, cell.1, values[values.len() - 1]))));
        for (&(row, column), values) in &expected {
            prop_assert!((mean.get(row, column).unwrap() - values.iter().sum::<f64>() / values.len() as f64).abs() < 1e-12);
            prop_assert_eq!(last.transposed().get(column, row), last.get(row, column));
        }
        prop_assert_eq!(coordinates.build((6, 5), Duplicates::Error).is_ok(), expected.len() == coordinates.len());
        prop_assert_eq!(Observed::from_sprs(last.as_sprs()).unwrap(), last);
    }
}

#[test]
fn bad_entries_are_named() {
    let build = |cells: &[(usize, usize, f64)]| Observed::from_triplets((2, 2), cells.iter().copied()).unwrap_err();
    assert_eq!(
        build(&[(1, 1, 1.0), (0, 0, 2.0), (1, 1, 3.0)]),
        Error::Duplicate { row: 1, column: 1, positions: (0, 2) }
    );
    assert_eq!(build(&[(0, 2, 1.0)]), Error::OutOfBounds { row: 0, column: 2, shape: (2, 2) });
    assert_eq!(build(&[(usize::MAX, 0, 1.0)]), Error::OutOfBounds { row: usize::MAX, column: 0, shape: (2, 2) });
    assert_eq!(build(&[(0, 1, f64::INFINITY)]).to_string(), "entry (0, 1) is inf, but must be finite");
    assert!(matches!(Observed::from_triplets((usize::MAX, 1), []), Err(Error::Setting { .. })));
}

#[test]
fn a_dense_copy_that_cannot_fit_is_refused() {
    assert!(matches!(LowRank::zeros((3_000_000, 3_000_000)).to_dense(), Err(Error::Memory { needed: 72e12, .. })));
}

#[test]
fn norms_survive_extreme_values() {
    for size in [1e-300, 1e-150, 1.0, 1e150, 1e300] {
        assert!((vector::norm(&[3.0 * size, -4.0 * size]) / size - 5.0).abs() < 1e-14);
    }
}

/// Large enough to be split into tasks, with empty rows and columns.
#[test]
fn derived_entries_match_their_triplets_on_any_number_of_threads() {
    let (shape, mut random) = ((700, 900), Random::new(0, "derived"));
    let cells = (0..shape.0 * shape.1).map(|at| (at / shape.1, at % shape.1, at as f64));
    let triplets: Vec<_> = cells.filter(|cell| cell.0 % 9 != 0 && cell.1 % 7 != 0 && random.uniform() < 0.7).collect();
    let keep = |row: usize, column: usize, _| (row * column) % 3 == 1;
    let mut swapped: Vec<_> = triplets.iter().map(|&(row, column, value)| (column, row, value)).collect();
    swapped.sort_by_key(|cell| (cell.0, cell.1));

    for threads in [1, 3] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let observed = Observed::from_triplets(shape, triplets.iter().copied()).unwrap();
            assert!(observed.iter().eq(triplets.iter().copied()));
            assert_eq!(Observed::from_triplets(shape, triplets.iter().rev().copied()).unwrap(), observed);
            assert!(observed.transposed().iter().eq(swapped.iter().copied()));
            assert_eq!(observed.transposed().transposed(), observed);
            assert!(observed.filter(keep).iter().eq(triplets.iter().copied().filter(|&(i, j, x)| keep(i, j, x))));
            let doubled = observed.par_map(|row, _, value| value * row as f64).unwrap();
            assert!(doubled.iter().eq(triplets.iter().map(|&(row, column, value)| (row, column, value * row as f64))));
            let (row, column, _) = triplets[300_000];
            let spoilt = observed.par_map(|i, j, value| if (i, j) >= (row, column) { f64::INFINITY } else { value });
            assert_eq!(spoilt, Err(Error::NotFinite { row, column, value: f64::INFINITY }));
        });
    }
}

#[test]
fn one_swap_or_repeat_in_a_long_sorted_list_is_found() {
    for place in [1, 4095, 4096, 4097, 9999] {
        let mut cells: Vec<_> = (0..10_000).map(|at| (at / 100, at % 100, at as f64)).collect();
        let sorted = Observed::from_triplets((100, 100), cells.clone()).unwrap();
        cells.swap(place - 1, place);
        assert_eq!(Observed::from_triplets((100, 100), cells.clone()).unwrap(), sorted);
        cells[place - 1] = cells[place];
        let repeated = Observed::from_triplets((100, 100), cells).unwrap_err();
        assert!(matches!(repeated, Error::Duplicate { positions, .. } if positions == (place - 1, place)));
    }
}
