//! Input that is strange or wrong. Each case gets the obvious answer, or an error that says what to do.

use crate::support::{Desk, numbers, ratings, table};
use mc_eval::Synthetic;
use std::io::Read;
use std::process::Stdio;

fn filled(text: &str) -> (Vec<Vec<f64>>, String) {
    let outcome = Desk::with("in.csv", text).ok("complete in.csv");
    (numbers(&outcome.out), outcome.err)
}

fn noisy() -> mc_eval::Problem {
    Synthetic::new((120, 8), 2).with_density(0.85).with_noise(0.1).generate(2).unwrap()
}

#[test]
fn a_stray_word_a_ragged_row_and_an_infinity_are_located() {
    let with = |line: &str| Desk::with("in.csv", format!("age,mass\n1,2\n3,4\n{line}\n5,\n7,8\n9,10\n"));
    with("6,heavy").fails("complete in.csv", 1, &["in.csv", "line 4", "column 2", "heavy", "--missing"]);
    with("6,heavy").ok("complete in.csv --missing heavy");
    with("6,7,8").fails("complete in.csv", 1, &["in.csv", "line 4", "3 fields"]);
    with("6,inf").fails("complete in.csv", 1, &["in.csv", "line 4", "column 2", "inf"]);
}

#[test]
fn a_pair_given_twice_names_both_lines() {
    let desk = Desk::with("in.csv", "user,film,stars\na,x,1\nb,x,2\na,y,3\na,x,5\n");
    desk.fails("fit in.csv -o model", 1, &["line 2", "line 5", "--duplicates"]);
    desk.put("query", "a,x\n");
    for (rule, value) in [("last", 5.0), ("mean", 3.0)] {
        desk.ok(&format!("fit in.csv -o model --duplicates {rule} --raw --solver alternating --rank 1"));
        assert!((numbers(&desk.ok("predict model query").out)[1][2] - value).abs() < 1e-3, "{rule}");
    }
}

#[test]
fn an_empty_column_stays_empty() {
    let (cells, said) = filled("a,void,c\n1,,2\n2,,\n3,,6\n4,,8\n");
    assert!(cells[1..].iter().all(|row| row.len() == 3 && row[1].is_nan() && row[2].is_finite()));
    assert!(said.contains("warning") && said.contains("void"), "{said}");
}

#[test]
fn an_empty_row_and_separate_blocks_get_the_means() {
    let (cells, said) = filled("name,a,b\np,1,10\nq,,\nr,2,25\ns,6,31\n");
    assert!(
        (cells[2][1] - 3.0).abs() < 1e-6 && (cells[2][2] - 22.0).abs() < 1e-6 && said.contains("warning"),
        "{cells:?}"
    );
    let (cells, said) = filled("a,b,c,d\n1,2,,\n3,7,,\n5,3,,\n,,10,20\n,,30,70\n,,20,30\n");
    assert!((cells[1][2] - 20.0).abs() < 1.0 && (cells[5][1] - 4.0).abs() < 0.2, "{cells:?}");
    assert!(said.contains("warning") && said.contains("blocks"), "{said}");
}

#[test]
fn trivial_tables_get_the_obvious_answer() {
    assert!((filled("a,b\n1,7\n2,\n5,7\n3,7\n").0[2][1] - 7.0).abs() < 1e-9);
    assert!((filled("a\n1\nNA\n3\n").0[2][0] - 2.0).abs() < 1e-6);
    assert_eq!(filled("a,b,c\n1,2,3\n").0[1], [1.0, 2.0, 3.0]);
    assert_eq!(filled("0,0,0\n0,,0\n0,0,0\n").0[1], [0.0; 3]);
    let whole = "a,b\n1.50,2\n3,4e0\n";
    assert_eq!(Desk::with("in.csv", whole).ok("complete in.csv").out, whole);
}

#[test]
fn the_size_of_a_column_does_not_matter() {
    let observed = noisy().observed;
    let plain = filled(&table(&observed)).0;
    for scales in [[1.0, 1e6], [1e150; 2], [1e-150; 2]] {
        let scaled = filled(&table(&observed.map(|_, column, value| value * scales[column % 2]).unwrap())).0;
        for (row, column) in (0..960).map(|at| (at / 8, at % 8)) {
            assert!((scaled[row][column] / scales[column % 2] - plain[row][column]).abs() < 0.02, "{scales:?}");
        }
    }
}

#[test]
fn unseen_ids_get_the_mean_and_the_known_bias() {
    let [train, _] = ratings();
    let desk = Desk::with("in.csv", &train);
    desk.ok("fit in.csv -o model");
    desk.put("query", "nobody,nothing\nnobody,f1\nnobody,f2\nu1,nothing\nu1,f1\n");
    let outcome = desk.ok("predict model query");
    let answers: Vec<f64> = numbers(&outcome.out)[1..].iter().map(|line| line[2]).collect();
    let stars: Vec<f64> = numbers(&train)[1..].iter().map(|line| line[2]).collect();
    assert!((answers[0] - stars.iter().sum::<f64>() / stars.len() as f64).abs() < 0.05, "{answers:?}");
    assert!(answers[1] != answers[2] && answers[3] != answers[0] && outcome.err.contains("not seen: 4"), "{outcome:?}");
}

#[test]
fn ranks_that_are_impossible_zero_or_too_rich() {
    let desk = Desk::with("in.csv", table(&Synthetic::new((12, 10), 2).with_entries(70).generate(1).unwrap().observed));
    desk.fails("complete in.csv --rank 11", 1, &["11", "at most 10"]);
    desk.ok("complete in.csv --solver fancl --lambda 1e9 --report report");
    assert_eq!(desk.json("report")["rank"], 0);
    let said = desk.ok("complete in.csv --rank 6").err;
    assert!(said.contains("warning") && said.contains("70") && said.contains("96"), "{said}");
}

#[test]
fn a_header_is_not_taken_at_its_word() {
    let market = |rest: &str| Desk::with("in.mtx", format!("%%MatrixMarket matrix coordinate real general\n{rest}"));
    market("3 3 4000000000000\n1 1 2\n").fails("fit in.mtx -o model", 1, &["declares 4000000000000", "holds 1"]);
    market("3 3 1\n1 1 2\n2 2 2\n").fails("fit in.mtx -o model", 1, &["declares 1", "more"]);
    market("4000000000 4000000000 1\n1 1 2\n").fails("fit in.mtx -o model", 1, &["declares"]);
    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (90000000, 90000000), }\n";
    let bytes = [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), &[0; 16]].concat();
    Desk::with("in.npy", bytes).fails("complete in.npy -o out.npy", 1, &["in.npy", "declares"]);
}

#[test]
fn what_cannot_fit_in_memory_is_refused_with_its_size() {
    let lines: String = (1..=1000).map(|at| format!("{} {} 1.5\n", at * 900, at * 900)).collect();
    let desk =
        Desk::with("in.mtx", format!("%%MatrixMarket matrix coordinate real general\n900000 900000 1000\n{lines}"));
    desk.fails("complete in.mtx -o out.npy", 1, &["GB"]);
    desk.fails("fit in.mtx -o model --solver gpg --lambda 1 --theta 1", 1, &["GB"]);
    assert_eq!(desk.file_count(), 1);
}

#[test]
fn a_bad_model_file_says_how_it_is_bad() {
    let desk = Desk::with("in.csv", &ratings()[0]);
    desk.ok("fit in.csv -o model");
    let sound = desk.bytes("model");
    let edited = |at: usize, byte: u8| [&sound[..at], &[byte], &sound[at + 1..]].concat();
    let (middle, version) =
        (sound.len() - 2000, sound.windows(11).position(|text| text == b"\"version\":\"").unwrap() + 11);
    for (bytes, word) in [
        (sound[..middle].to_vec(), "truncated"),
        (edited(middle, !sound[middle]), "damaged"),
        (edited(version, b'9'), "newer"),
    ] {
        desk.put("bad", bytes);
        desk.fails("recommend bad", 1, &[word]);
    }
    desk.fails("predict in.csv in.csv", 1, &["not a model"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::with("in.csv", &ratings()[0]);
    desk.ok("fit in.csv -o model");
    desk.put("query", "u1,f1\n".repeat(100_000));
    let mut child = desk.command("predict model query").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &[][..]));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_leaves_the_other_outputs_whole() {
    let desk = Desk::with("in.csv", table(&noisy().observed));
    desk.put("out.csv", "earlier");
    desk.fails("complete in.csv -o out.csv --report /dev/full", 1, &["/dev/full", "space"]);
    assert_eq!((desk.bytes("out.csv"), desk.file_count()), (b"earlier".to_vec(), 2));
}

#[test]
#[cfg(unix)]
fn ctrl_c_leaves_an_earlier_output_whole() {
    let desk = Desk::with("out.csv", "earlier");
    let mut child = desk.command("complete - -o out.csv").stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let _open = child.stdin.take();
    while desk.file_count() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((desk.bytes("out.csv"), desk.file_count()), (b"earlier".to_vec(), 1));
}

#[test]
fn a_time_limit_keeps_the_best_so_far() {
    let desk = Desk::with("in.csv", table(&noisy().observed));
    for solver in ["auto", "fancl-acc"] {
        let outcome = desk.ok(&format!("complete in.csv --time-limit 0.000001 --report report --solver {solver}"));
        assert!(numbers(&outcome.out).concat().iter().all(|cell| cell.is_finite()) && outcome.err.contains("warning"));
        assert_eq!(desk.json("report")["status"], "time-limit");
    }
}

#[test]
fn tuning_ends_on_numbers_too_small_to_be_normal() {
    let tiny = noisy().observed.map(|_, _, value| value * 1e-320).unwrap();
    let outcome = Desk::with("in.csv", table(&tiny)).ok("complete in.csv --solver fancl-acc --raw");
    assert!(numbers(&outcome.out).concat().iter().all(|cell| cell.abs() < 1e-300));
}
