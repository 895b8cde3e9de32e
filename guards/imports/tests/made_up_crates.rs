//! The check itself, on crates of a few lines.

use import_circles::{Circle, find_circles};
use std::fs;

fn check(files: &[(&str, &str)]) -> Result<Vec<Circle>, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join("src").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    find_circles(folder.path())
}

/// The members of each circle, with spaces between them.
fn circles(files: &[(&str, &str)]) -> Vec<String> {
    check(files).unwrap().iter().map(|circle| circle.members.join(" ")).collect()
}

/// Whether `code`, put in `b.rs`, imports `a.rs`. That file imports `b.rs`, so it would close a circle.
fn imports_a(code: &str) -> bool {
    let found = circles(&[
        ("lib.rs", "mod a; mod b; pub use a::{A, A as Renamed, make}; pub use std::fmt::Error;"),
        ("a.rs", "use crate::b::B; pub struct A; pub enum Kind { One } pub fn make() {} define!(ByMacro);"),
        ("b.rs", &format!("pub struct B; {code}")),
    ]);
    found == ["a.rs b.rs"]
}

#[test]
fn a_use_is_an_import_however_it_is_written() {
    for code in [
        "use crate::a::A;",
        "use super::a::A as _;",
        "use crate::{a::{Kind::One}};",
        "use crate::a::Kind::*;",
        "use crate::a::ByMacro;",
        "use crate::a::{self as other}; fn f(_: other::A) {}",
        "use crate::a::*; fn f(_: A) {}",
        "fn f() { use crate::a::A; }",
        "mod inner { use super::super::a::A; }",
        "#[cfg(not(test))] use crate::a::A;",
    ] {
        assert!(imports_a(code), "{code}");
    }
}

#[test]
fn a_path_written_in_place_is_an_import() {
    for code in [
        "fn f() { crate::a::make() }",
        "fn f(_: Vec<super::a::A>) {}",
        "impl crate::a::A {}",
        "fn f() { println!(\"{:?}\", [crate::a::make()]) }",
        "fn f() { vec![Other { field: crate::a::A }]; }",
        "macro_rules! m { () => { $crate::a::make() } }",
        "struct S { #[arg(value_parser = crate::a::make)] field: u8 }",
        "struct S { #[serde(default = \"crate::a::make\")] field: u8 }",
    ] {
        assert!(imports_a(code), "{code}");
    }
}

#[test]
fn a_re_export_is_followed_to_the_definition() {
    for code in ["use crate::A;", "use super::Renamed;", "use crate::*; fn f() { make() }"] {
        assert!(imports_a(code), "{code}");
    }
}

#[test]
fn a_re_export_is_an_import_only_if_the_file_uses_it() {
    assert!(!imports_a("pub use crate::a::A;"));
    assert!(!imports_a("pub(crate) use crate::a::*;"));
    assert!(!imports_a("pub use crate::a::make; fn f(make: u8) -> u8 { make }"));
    assert!(imports_a("pub use crate::a::A; fn f(_: A) {}"));
}

#[test]
fn docs_tests_and_other_crates_are_not_imports() {
    for code in [
        "/// See [`crate::a::A`].\nfn f() {}",
        "const TEXT: &str = \"crate::a::A\";",
        "#[cfg(test)] use crate::a::A;",
        "#[cfg(test)] mod tests { use crate::a::A; }",
        "#[cfg(all(test, unix))] mod in_a_file_that_is_never_read;",
        "impl B { #[cfg(test)] fn f(_: crate::a::A) {} }",
        "fn f() { #[cfg(test)] crate::a::make(); }",
        "use crate::Error;",
        "use other::a::A;",
    ] {
        assert!(!imports_a(code), "{code}");
    }
}

#[test]
fn a_longer_circle_is_found_without_its_bystanders() {
    let found = check(&[
        ("lib.rs", "mod a; mod b; mod c; mod top; mod bottom;"),
        ("top.rs", "use crate::a::A;"),
        ("a.rs", "use crate::b::B; pub struct A;"),
        ("b.rs", "use crate::c::C; pub struct B;"),
        ("c.rs", "use crate::{a::A, bottom::Bottom}; pub struct C;"),
        ("bottom.rs", "pub struct Bottom;"),
    ]);
    let report: Vec<String> = found.unwrap().iter().map(Circle::to_string).collect();
    let expected = "these import each other: a.rs, b.rs, c.rs
    a.rs -> b.rs, by crate::b::B
    b.rs -> c.rs, by crate::c::C
    c.rs -> a.rs, by crate::a::A
";
    assert_eq!(report, [expected]);
}

#[test]
fn a_parent_may_use_its_child_or_be_used_by_it_but_not_both() {
    let with = |parent, child| circles(&[("lib.rs", "mod a;"), ("a/mod.rs", parent), ("a/child.rs", child)]);
    let uses_child = "mod child; pub struct Parent(child::Child);";
    let uses_parent = "pub struct Child(super::Parent);";
    assert!(with(uses_child, "pub struct Child;").is_empty());
    assert!(with("mod child; pub use child::Child; pub struct Parent;", uses_parent).is_empty());
    assert_eq!(with(uses_child, uses_parent), ["a/child.rs a/mod.rs"]);
}

#[test]
fn a_function_may_share_the_name_of_its_module() {
    let found = circles(&[
        ("lib.rs", "mod split; mod user; pub use split::split;"),
        ("split.rs", "pub fn split(_: crate::user::User) {}"),
        ("user.rs", "pub struct User; fn f() { crate::split(User) }"),
    ]);
    assert_eq!(found, ["split.rs user.rs"]);
}

#[test]
fn folders_that_import_each_other_are_found_though_no_files_do() {
    let with = |last| {
        circles(&[
            ("lib.rs", "mod outer;"),
            ("outer/mod.rs", "mod a; mod b;"),
            ("outer/a/mod.rs", "pub mod high; pub mod low;"),
            ("outer/a/high.rs", "use crate::outer::b::low::Low;"),
            ("outer/a/low.rs", "pub struct Low;"),
            ("outer/b.rs", "pub mod high; pub mod low;"),
            ("outer/b/low.rs", "pub struct Low;"),
            ("outer/b/high.rs", last),
        ])
    };
    assert!(with("use super::low::Low;").is_empty());
    assert_eq!(with("use crate::outer::a::low::Low;"), ["outer/a/ outer/b/"]);
}

#[test]
fn a_file_and_a_folder_that_import_each_other_are_found() {
    let found = circles(&[
        ("lib.rs", "mod a; mod middle;"),
        ("a/mod.rs", "mod high; mod low; pub use low::Low;"),
        ("a/high.rs", "use crate::middle::Middle;"),
        ("a/low.rs", "pub struct Low;"),
        ("middle.rs", "pub struct Middle(crate::a::Low);"),
    ]);
    assert_eq!(found, ["a/ middle.rs"]);
}

#[test]
fn globs_that_lead_to_each_other_do_not_hang_the_check() {
    let found = circles(&[
        ("lib.rs", "mod a; mod b; pub use a::*; pub use b::*;"),
        ("a.rs", "use crate::*; pub struct A(B, String);"),
        ("b.rs", "use crate::*; pub struct B(Box<A>);"),
    ]);
    assert_eq!(found, ["a.rs b.rs"]);
}

#[test]
fn a_program_is_checked_as_a_library_is() {
    let main = ("main.rs", "mod a; struct Cli(a::A);");
    let child = ("a.rs", "pub struct A; fn f(_: crate::Cli) {}");
    assert_eq!(circles(&[main, child]), ["a.rs main.rs"]);
    assert_eq!(circles(&[("lib.rs", ""), main, child]), ["a.rs main.rs"]);
}

#[test]
fn a_module_that_cannot_be_read_is_an_error() {
    assert!(check(&[]).unwrap_err().contains("no lib.rs"));
    assert!(check(&[("lib.rs", "mod absent;")]).unwrap_err().contains("absent.rs"));
    assert!(check(&[("lib.rs", "mod a;"), ("a.rs", "fn (")]).unwrap_err().contains("a.rs"));
    assert!(check(&[("lib.rs", "#[path = \"b.rs\"] mod a;"), ("b.rs", "")]).unwrap_err().contains("#[path]"));
}
