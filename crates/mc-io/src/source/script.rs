//! Checking that text which is not UTF-8 is in Windows-1252, as it is taken to be.

use crate::error::{Error, Result, quoted};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::WINDOWS_1252;

/// This many bytes of such text are enough to judge by.
pub(crate) const SCRIPT_SAMPLE: usize = 64 << 10;
/// Western words seldom have this many letters outside ASCII in a row. Other scripts have little else.
const LONG_RUN: usize = 4;
/// What other encodings' letters turn into, and Western text hardly ever has just before a letter.
const ODD_SIGNS: &str = "ƒ„†‡ˆ‰‹›˜¤¥¦¨ª¬¯³¸¹¼½¾£";
/// The detector often errs on a few letters, so a refusal also takes this many odd signs, which must be one in
/// this many of the bytes outside ASCII.
const FEWEST_ODD_SIGNS: usize = 3;
const BYTES_PER_ODD_SIGN: usize = 5;

/// Refuses text that is plainly in another encoding. Returns a warning if it may be.
pub(crate) fn check_script(name: &str, bytes: &[u8]) -> Result<Option<String>> {
    let Some((first_line, legacy)) = legacy_lines(bytes) else { return Ok(None) };
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&legacy, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let label = guess.name().to_lowercase();
    let as_western = WINDOWS_1252.decode_without_bom_handling(&legacy).0;
    let as_guessed = guess.decode_without_bom_handling(&legacy).0;

    let outside_ascii = legacy.iter().filter(|byte| !byte.is_ascii()).count();
    let odd_signs = count_odd_signs(&as_western);
    let is_garbled = odd_signs >= FEWEST_ODD_SIGNS && BYTES_PER_ODD_SIGN * odd_signs >= outside_ascii;
    let guess_differs = as_guessed != as_western;
    if 3 * bytes_in_long_runs(&legacy) >= outside_ascii || (is_garbled && guess_differs) {
        let examples = if guess_differs { label } else { "windows-1251, gbk, shift_jis or euc-kr".to_owned() };
        let cause = format!(
            "this text is not UTF-8, and does not look like Windows-1252; save the file as UTF-8, or give --encoding, such as {examples}, or windows-1252 if it is that"
        );
        return Err(Error::new(name, cause).at_line(first_line));
    }

    // Signs such as the degree's are Western whatever the detector makes of them.
    let is_telling = |word: &&str| {
        let has_other_letter = word.chars().any(|letter| !letter.is_ascii() && letter.is_alphabetic() && letter != 'µ');
        let bytes = WINDOWS_1252.encode(word).0;
        (has_other_letter && guess.decode_without_bom_handling(&bytes).0 != *word)
            || count_odd_signs(word) > 0
            || mixes_alphabets(word)
    };
    let mut words = as_western.split([',', ';', '\t', '|', '\n', '"', ' ']);
    Ok(words.find(is_telling).map(|word| {
        let other = if guess_differs { label.as_str() } else { "NAME" };
        format!(
            "the text was read as Windows-1252, in which it says {}; if that is garbled give --encoding {other}, and if not --encoding windows-1252",
            quoted(word)
        )
    }))
}

/// The first lines that are not UTF-8, and the number of the very first.
fn legacy_lines(bytes: &[u8]) -> Option<(usize, Vec<u8>)> {
    std::str::from_utf8(bytes).err()?;
    let mut first_line = None;
    let mut legacy = Vec::new();
    for (line, number) in bytes.split(|&byte| byte == b'\n').zip(1..) {
        if legacy.len() >= SCRIPT_SAMPLE {
            break;
        }
        if std::str::from_utf8(line).is_err() {
            first_line.get_or_insert(number);
            legacy.extend(line);
            legacy.push(b'\n');
        }
    }
    Some((first_line?, legacy))
}

fn bytes_in_long_runs(bytes: &[u8]) -> usize {
    let runs = bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii());
    runs.filter(|run| run.len() >= LONG_RUN && std::str::from_utf8(run).is_err()).map(<[u8]>::len).sum()
}

/// Counts the bytes that Windows-1252 leaves undefined, and the odd signs that stand before a letter.
fn count_odd_signs(text: &str) -> usize {
    let next_letters = text.chars().skip(1).chain([' ']);
    let is_odd = |&(sign, next): &(char, char)| {
        (!sign.is_ascii() && sign.is_control()) || (ODD_SIGNS.contains(sign) && next.is_alphabetic())
    };
    text.chars().zip(next_letters).filter(is_odd).count()
}

/// Whether a word has a letter that only Icelandic and Faroese use, and one that they never do. Baltic and Turkish
/// words look so.
fn mixes_alphabets(word: &str) -> bool {
    let word = word.to_lowercase();
    word.contains(['ð', 'þ']) && word.contains(['à', 'â', 'ç', 'è', 'ë', 'ì', 'î', 'ï', 'ò', 'û', 'ü'])
}
