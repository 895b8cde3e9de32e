//! Text that is not UTF-8.

use crate::support::*;
use mc_io::ReadOptions;

fn encoded(text: &str, label: &str) -> Vec<u8> {
    encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text).0.into_owned()
}

fn table_of(names: &str) -> String {
    "name,x,y\n".to_owned() + &names.split(' ').map(|name| format!("{name},1,2\n")).collect::<String>()
}

#[test]
fn kana_and_polish_are_refused_until_they_are_named() {
    for (name, label, first) in
        [("shift-jis-kana.csv", "shift_jis", "ヤマダ0"), ("windows-1250.csv", "windows-1250", "Łukasz0")]
    {
        assert!(refusal(fixture(name), &as_table()).contains(&format!("--encoding, such as {label}")), "{name}");
        let data = read_with(fixture(name), &as_table().with_encoding(label)).unwrap();
        assert_eq!(data.rows().get(0), first);
        assert_quiet(&data);
    }
}

#[test]
fn no_other_latin_code_page_passes_unremarked() {
    for (label, names) in [
        ("windows-1250", "Dvořák Černý Procházková Růžička Němec Kučera"),
        ("iso-8859-2", "Wiśniewski Dąbrowski Zieliński Woźniak Kozłowski"),
        ("windows-1254", "Yılmaz Şahin Yıldırım Doğan Kılıç Aydın"),
        ("windows-1257", "Bērziņš Kalniņš Ozoliņš Liepiņa Krūmiņš"),
        ("big5", "陳怡君 林志明 黃淑芬 張雅婷"),
    ] {
        match read_with(encoded(&table_of(names), label), &as_table()) {
            Ok(data) => assert_warns(&data, &["--encoding"]),
            Err(error) => assert!(error.to_string().contains("--encoding"), "{label}"),
        }
    }
}

#[test]
fn western_text_gets_no_warning() {
    for names in [
        "Müller Größe Jäger",
        "José Muñoz Peña",
        "Hélène François Noël",
        "Søren Åse",
        "São João Conceição",
        "°C µg/m³ £5 m²",
        "café",
    ] {
        let data = table(encoded(&table_of(names), "windows-1252"));
        assert!(data.rows().iter().eq(names.split(' ')), "{names}");
        assert_quiet(&data);
    }
}

#[test]
fn another_script_is_noticed_far_down_a_file() {
    let lines: String = (0..40_000).map(|at| format!("u{},f{},3\n", at / 9, at % 9)).collect();
    let bytes = encoded(&format!("user,film,stars\n{lines}Анна,f1,4\n"), "windows-1251");
    for options in [ReadOptions::new(), as_table()] {
        assert!(refusal(bytes.clone(), &options).contains("--encoding"));
    }
}
