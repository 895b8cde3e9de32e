//! One matrix in every format.

use crate::support::{Desk, numbers};

const TABLE: &str = "1,2,3\n2,4,\n3,6,9\n4,,12\n5,10,15\n";

fn assert_recovered(text: &str, case: &str) {
    let cells = numbers(text);
    assert!((cells[1][2] - 6.0).abs() < 1e-5 && (cells[3][1] - 8.0).abs() < 1e-5, "{case}: {text}");
    assert_eq!(cells[4], [5.0, 10.0, 15.0], "{case}");
}

#[test]
fn what_we_write_we_read_back() {
    let desk = Desk::with("in.csv", TABLE);
    let direct = numbers(&desk.ok("complete in.csv").out);
    for name in ["out.npy", "out.mtx", "out.xlsx", "out.csv.gz", "out.mtx.gz"] {
        desk.ok(&format!("complete in.csv -o {name}"));
        desk.ok(&format!("complete {name} -o back.csv"));
        assert_eq!(numbers(&desk.text("back.csv")), direct, "{name}");
    }
    assert_recovered(&desk.text("back.csv"), "csv");
}

#[test]
fn matrix_market_in_both_layouts_and_each_symmetry() {
    let read = |kind: &str, body: &str| {
        let desk = Desk::with("in.mtx", format!("%%MatrixMarket matrix {kind}\n% a comment\n{body}"));
        desk.ok("complete in.mtx -o out.csv");
        desk.text("out.csv")
    };
    assert_recovered(&read("array real general", "5 3\n1\n2\n3\n4\n5\n2\n4\n6\nnan\n10\n3\nnan\n9\n12\n15\n"), "array");
    let symmetric = read("coordinate integer symmetric", "2 2 3\n1 1 4\n2 1 7\n\n2 2 5\n");
    assert_eq!(numbers(&symmetric), [[4.0, 7.0], [7.0, 5.0]]);
    assert_eq!(numbers(&read("array real skew-symmetric", "2 2\n3\n")), [[0.0, -3.0], [3.0, 0.0]]);
    assert_eq!(numbers(&read("coordinate pattern general", "1 2 2\n1 1\n1 2\n")), [[1.0, 1.0]]);
    Desk::with("in.mtx", "%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 1 1\n").fails(
        "inspect in.mtx",
        1,
        &["complex"],
    );
}

fn npy(descr: &str, fortran: &str, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()]
        .concat()
        .into_iter()
        .chain(data)
        .collect()
}

#[test]
fn numpy_arrays_in_any_order_and_cubes() {
    let desk = Desk::with("in.npy", npy(">i2", "True", "2, 3", [1i16, -4, 2, 5, 3, 6].map(i16::to_be_bytes).concat()));
    desk.ok("complete in.npy -o out.csv");
    assert_eq!(numbers(&desk.text("out.csv")), [[1.0, 2.0, 3.0], [-4.0, 5.0, 6.0]]);

    let cells = numbers(&format!("{TABLE}6,12,18\n")).concat();
    desk.put("cube.npy", npy("<f4", "False", "3, 2, 3", cells.iter().flat_map(|&cell| (cell as f32).to_le_bytes())));
    desk.ok("complete cube.npy -o out.npy");
    assert!(String::from_utf8_lossy(&desk.bytes("out.npy")).contains("(3, 2, 3, )"));
    desk.ok("complete out.npy -o out.csv");
    assert_recovered(&desk.text("out.csv"), "cube");
}

#[test]
fn a_workbook_keeps_text_as_text() {
    let desk = Desk::with("in.csv", "name,a,b\n=1+1,1,2\n007x,2,4\n@home,3,6\nlast,4,\nnext,5,10\n");
    desk.ok("complete in.csv -o out.xlsx");
    desk.ok("complete out.xlsx -o back.csv");
    assert!(desk.text("back.csv").starts_with("name,a,b\n=1+1,1,2\n007x,2,4\n@home,3,6\nlast,4,"));
    desk.fails("complete out.xlsx --sheet other", 1, &["other", "Sheet1"]);
}

#[test]
fn composed_csv_and_plots_are_safe_to_open() {
    let desk = Desk::with("<in>.csv", "user,film,stars\n=sum(1),-5,1\n=sum(1),@x,2\nb,-5,3\nb,c,4\n");
    desk.ok("fit <in>.csv -o model --plot plot.svg");
    assert!(desk.text("plot.svg").contains("&lt;in&gt;.csv"));
    desk.put("query", "=sum(1),-5\nb,@x\n");
    let safe = desk.ok("predict model query").out;
    assert!(safe.contains("\n'=sum(1),-5,") && safe.contains("\nb,'@x,"), "{safe}");
    assert!(desk.ok("predict model query --verbatim-ids").out.contains("\n=sum(1),-5,"));
}
