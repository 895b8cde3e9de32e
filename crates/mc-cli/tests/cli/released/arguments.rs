//! Every subcommand, flag and value, whether or not `--help` lists it.

use super::desk_with_data;
use crate::support::Desk;

const SOLVERS: &str = "auto variational covariance gauss-newton als fancl fancl-acc fbmc ifbmc pgd alternating frsi
    two-phase soft-impute soft-impute-acc svt fpc fpca apg apgl ais-impute active lmafit er1mp irnn gpg sirls iruclq ipms";
const ROBUST_SOLVERS: &str = "auto fancl fancl-acc apg gpg";
const PENALTIES: &str = "nuclear hard lq capped-l1 lsp tnn scad mcp firm log";

const GENERAL: &[&str] = &["-q", "--quiet", "--threads 1"];
const REPORTING: &[&str] = &["--report report.json", "--plot plot.svg"];
const SOLVING: &[&str] = &[
    "--lambda 0.5",
    "--theta 0.5",
    "--rank 2",
    "--max-rank 2",
    "--raw",
    "--tol 1e-3",
    "--max-iter 5",
    "--time-limit 1.5",
    "--time-limit 90s",
    "--seed 18446744073709551615",
    "--min -1.5",
    "--max -1e-3",
];
const READING: &[&str] = &[
    "--layout table",
    "--layout triplets",
    "--missing none --missing -99",
    "--duplicates error",
    "--duplicates last",
    "--duplicates mean",
    "--ignore id --ignore 2",
    "--header",
    "--no-header",
    "--separator tab",
    "--delimiter tab",
    "--decimal comma",
    "--encoding utf-8",
    "--sheet Prices",
    "--sheet 2",
];

/// Checks that `command` takes each of `flags`. Its input is a file named `absent`, so nothing is fitted: to complain
/// of that file, with exit code 1, it must have accepted the arguments. Refusing them gives 2.
fn accepts(command: &str, flags: &[&str]) {
    let desk = Desk::new();
    for flag in flags {
        desk.fails(&format!("{command} {flag}"), 1, &["absent"]);
    }
}

/// The same for one flag with each of `values`, which have spaces between them.
fn accepts_values(command: &str, flag: &str, values: &str) {
    for value in values.split_whitespace() {
        accepts(command, &[&format!("{flag} {value}")]);
    }
}

fn accepts_the_flags_of_a_fit(command: &str, solvers: &str) {
    accepts(command, &[GENERAL, SOLVING, REPORTING].concat());
    accepts_values(command, "--solver", solvers);
    accepts_values(command, "--penalty", PENALTIES);
}

#[test]
fn complete_keeps_its_flags() {
    accepts("complete absent", &["-o out.csv", "--output out.csv", "--stddev-out out.csv", "--save out.model"]);
    accepts("complete absent", READING);
    accepts_the_flags_of_a_fit("complete absent", SOLVERS);
}

#[test]
fn fit_keeps_its_flags() {
    accepts("fit absent", &["-o out.model", "--output out.model", "-o out.model --test test.csv"]);
    accepts("fit absent -o out.model", READING);
    accepts_the_flags_of_a_fit("fit absent -o out.model", SOLVERS);
}

#[test]
fn predict_keeps_its_flags() {
    let own = ["-o out.csv", "--output out.csv", "--stddev", "--stddev-out out.csv", "--verbatim-ids"];
    accepts("predict absent absent.csv", &[&own, GENERAL, READING].concat());
}

#[test]
fn recommend_keeps_its_flags() {
    let own = ["--top 3", "--row ann --row -7", "-o out.csv", "--output out.csv", "--verbatim-ids"];
    accepts("recommend absent", &[&own, GENERAL].concat());
}

#[test]
fn inpaint_keeps_its_flags() {
    accepts("inpaint absent", &["-o out.png", "--output out.jpg", "-o out.png --mask absent.png"]);
    accepts_the_flags_of_a_fit("inpaint absent -o out.png", SOLVERS);
}

#[test]
fn separate_keeps_its_flags() {
    accepts("separate absent", &["--low-rank a.csv", "--sparse b.csv", "--low-rank a.csv --sparse b.csv"]);
    let command = "separate absent --sparse out.csv";
    accepts(command, &["--sparse-lambda 0.5", "--sparse-penalty lsp --sparse-theta 0.5"]);
    accepts_values(command, "--sparse-penalty", "hard l1 capped-l1 lsp");
    accepts(command, READING);
    accepts_the_flags_of_a_fit(command, ROBUST_SOLVERS);
}

#[test]
fn inspect_keeps_its_flags() {
    accepts("inspect absent", &[GENERAL, READING].concat());
}

#[test]
fn completions_keeps_its_shells() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(Desk::new().ok(&format!("completions {shell} --quiet --threads 1")).out.contains("recommend"));
    }
}

#[test]
fn general_flags_may_come_before_the_subcommand() {
    for flag in GENERAL {
        accepts(flag, &["inspect absent"]);
    }
}

#[test]
fn every_subcommand_has_its_help_and_version() {
    let desk = Desk::new();
    for name in ["", "complete", "fit", "predict", "recommend", "inpaint", "separate", "inspect", "completions"] {
        for arguments in [format!("{name} -h"), format!("{name} --help"), format!("help {name}")] {
            assert!(desk.ok(arguments.trim()).out.contains(&format!("Usage: matcomp {name}")), "{arguments}");
        }
        for arguments in [format!("{name} -V"), format!("{name} --version")] {
            assert!(desk.ok(arguments.trim()).out.contains(env!("CARGO_PKG_VERSION")), "{arguments}");
        }
    }
}

#[test]
fn a_solver_or_penalty_is_reported_by_the_name_that_asked_for_it() {
    let desk = desk_with_data();
    let solvers = SOLVERS.split_whitespace().filter(|&name| name != "auto").map(|name| ("solver", name));
    let penalties = PENALTIES.split_whitespace().map(|name| ("penalty", name));
    for (flag, name) in solvers.chain(penalties) {
        desk.ok(&format!("complete table.csv --{flag} {name} --max-iter 3 --report report.json"));
        assert_eq!(desk.json("report.json")[flag], name);
    }
}

#[test]
fn each_spelling_of_a_separator_keeps_its_meaning() {
    let separators: [(&str, &[&str]); 6] = [
        ("commas", &[",", "comma", "COMMA"]),
        ("semicolons", &[";", "semicolon"]),
        ("tabs", &["\t", "\\t", "tab"]),
        ("bars", &["|", "bar", "pipe"]),
        ("double colons", &["::", "double-colon"]),
        ("spaces", &[" ", "space", "spaces"]),
    ];
    for (meaning, spellings) in separators {
        let desk = Desk::with("in.txt", "a,b\n1.5,2.5\n3.5,4.5\n".replace(',', spellings[0]));
        for spelling in spellings {
            let output = desk.command("inspect in.txt --separator").arg(spelling).output().unwrap();
            let said = String::from_utf8_lossy(&output.stdout);
            assert!(said.contains(&format!("separated by {meaning}")), "{spelling:?}: {output:?}");
        }
    }
}

#[test]
fn each_spelling_of_a_decimal_mark_keeps_its_meaning() {
    // The first value is 1.5 or 1500, and the output has the same numbers in a form with no doubt in it.
    let desk = Desk::with("in.csv", "a;b\n1.500;2\n3;4\n");
    for (spelling, first) in [(".", 1.5), ("point", 1.5), ("dot", 1.5), (",", 1500.0), ("comma", 1500.0)] {
        desk.ok(&format!("complete in.csv --decimal {spelling} -o out.mtx"));
        assert_eq!(desk.text("out.mtx").lines().nth(2).unwrap().parse(), Ok(first), "{spelling}");
    }
}

#[test]
fn the_encodings_that_the_manual_names_are_read() {
    let text = "a,b\n1.5,2.5\n3.5,4.5\n";
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let narrow = text.as_bytes();
    for (name, bytes) in [("utf-8", narrow), ("windows-1252", narrow), ("shift_jis", narrow), ("utf-16le", &wide)] {
        let said = Desk::with("in.csv", bytes).ok(&format!("inspect in.csv --encoding {name}")).out;
        assert!(said.contains("2 rows and 2 columns"), "{name}: {said}");
    }
}
