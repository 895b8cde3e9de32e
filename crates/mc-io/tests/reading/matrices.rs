//! Files of numbers and nothing else.

use crate::support::*;
use mc_io::ReadOptions;

#[test]
fn a_banner_is_found_however_it_was_typed() {
    assert_eq!(read(fixture("space-before-banner.mtx")).entry_count(), 31);
    assert_eq!(read(fixture("one-percent-banner.mtx")).entry_count(), 4);
    for start in ["\n\n%%MatrixMarket", "%% matrixmarket", "% made today\n%%MatrixMarket", "\u{feff}%%MatrixMarket"] {
        assert_eq!(cells(&read(format!("{start} matrix coordinate real general\n2 2 1\n1 2 7\n"))), "1/2=7", "{start}");
    }
}

#[test]
fn fortrans_exponents_are_numbers() {
    assert!(cells(&read(fixture("fortran-exponents.mtx"))).starts_with("1/1=1 1/2=2"));
}

#[test]
fn a_symmetric_matrix_is_filled_symmetrically() {
    let fill = |symmetry: &str| {
        let data = read(format!("%%MatrixMarket matrix coordinate real {symmetry}\n3 3 2\n2 1 5\n3 2 6\n"));
        String::from_utf8(written(&data, "out.csv", |row, column| Some((4 * row + 2 * column) as f64)).unwrap())
            .unwrap()
    };
    assert_eq!(fill("symmetric"), "0,5,6\n5,6,6\n6,6,12\n");
    assert_eq!(fill("skew-symmetric"), "0,-5,-2\n5,0,-6\n2,6,0\n");
}

#[test]
fn an_ignored_column_is_left_out_of_the_fit_and_written_back() {
    assert_eq!(read_with(fixture("plain.npy"), &ReadOptions::new().with_ignored("1")).unwrap().columns().len(), 4);
    let gappy = table("1,,3\n,5,\n");
    for name in ["in.npy", "in.mtx"] {
        let bytes = written(&gappy, name, |_, _| None).unwrap();
        let data = read_with(bytes.clone(), &ReadOptions::new().with_ignored("1")).unwrap();
        assert_eq!(cells(&data), "1/2=3 2/1=5");
        assert_eq!(filled(&data, "out.csv"), "1,0.5,3\n,5,0.5\n");
        assert!(refusal(bytes, &ReadOptions::new().with_ignored("4")).contains("from 1 to 3"));
    }
}
