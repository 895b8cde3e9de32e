//! Numbers as programs write them, read eight digits at a time and rounded correctly.

/// The most decimals of which the power of five fits in 63 bits.
const MOST_DECIMALS: usize = 27;
const FIVES: [u64; MOST_DECIMALS + 1] = {
    let (mut powers, mut at) = ([1; MOST_DECIMALS + 1], 0);
    while at < MOST_DECIMALS {
        (powers[at + 1], at) = (5 * powers[at], at + 1);
    }
    powers
};

/// The value and the count of the digits that `bytes` begins with, up to eight. It takes no branch on the count, which
/// would be mispredicted in most fields.
#[inline(always)]
pub(crate) fn leading_digits(bytes: &[u8]) -> (u64, usize) {
    const ONES: u64 = u64::MAX / 255;
    let word = match bytes.first_chunk() {
        Some(&eight) => u64::from_le_bytes(eight),
        None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    let word = word ^ (ONES * u64::from(b'0'));
    let count = ((word | word.wrapping_add(ONES * (0x80 - 10))) & (ONES << 7)).trailing_zeros() / 8;
    // With zeros in front, neighbours join into numbers of two digits, then four, then eight.
    let ones = word.unbounded_shl(64 - 8 * count);
    let twos = (ones * 10 + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    ((fours & 0xffff) * 10_000 + (fours >> 32), count as usize)
}

/// The finite number that `bytes` begins with, and what follows it.
#[inline(always)]
pub(crate) fn leading_number(bytes: &[u8], mark: u8) -> Option<(f64, &[u8])> {
    match without_exponent(bytes, mark) {
        None if mark == b'.' => {
            let (number, length) = fast_float2::parse_partial::<f64, _>(bytes).ok()?;
            number.is_finite().then(|| (number, &bytes[length..]))
        }
        found => found,
    }
}

#[inline(always)]
fn without_exponent(bytes: &[u8], mark: u8) -> Option<(f64, &[u8])> {
    let negative = *bytes.first()? == b'-';
    let unsigned = &bytes[usize::from(negative)..];
    let (mut digits, mut rest) = appended(0, unsigned).filter(|(_, rest)| rest.len() < unsigned.len())?;
    let mut decimals = 0;
    if let Some(fraction) = rest.strip_prefix(&[mark]) {
        (digits, rest) = appended(digits, fraction)?;
        decimals = fraction.len() - rest.len();
    }
    if decimals > MOST_DECIMALS || matches!(rest, [b'e' | b'E', ..]) {
        return None;
    }
    Some((f64::from_bits(quotient(digits, decimals).to_bits() | u64::from(negative) << 63), rest))
}

/// `number` followed by the digits that `bytes` begins with, if that fits, and what follows them.
#[inline(always)]
fn appended(mut number: u64, mut bytes: &[u8]) -> Option<(u64, &[u8])> {
    loop {
        let (value, count) = leading_digits(bytes);
        (number, bytes) = (number.checked_mul(FIVES[count] << count)?.checked_add(value)?, &bytes[count..]);
        if count < 8 {
            return Some((number, bytes));
        }
    }
}

/// The float nearest to `digits / 10^decimals`.
#[inline(always)]
fn quotient(digits: u64, decimals: usize) -> f64 {
    let (fives, half_to_the) = (FIVES[decimals], |power: u32| f64::from_bits(u64::from(1023 - power) << 52));
    if (digits | fives) >> 50 == 0 || digits == 0 {
        // Both are exact, so the one division rounds correctly.
        return digits as i64 as f64 / fives as i64 as f64 * half_to_the(decimals as u32);
    }
    // A whole quotient of over 60 bits, made odd if anything is left, rounds as the true one does.
    let shift = digits.leading_zeros() + fives.ilog2();
    let scaled = u128::from(digits) << shift;
    let whole = (scaled / u128::from(fives)) as u64;
    let inexact = whole.wrapping_mul(fives) != scaled as u64;
    (whole | u64::from(inexact)) as f64 * half_to_the(shift + decimals as u32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn assert_read_as_std_does(text: &str) {
        let line = format!("{text},7");
        let (number, rest) = leading_number(line.as_bytes(), b'.').unwrap();
        assert_eq!((number.to_bits(), rest), (text.parse::<f64>().unwrap().to_bits(), &b",7"[..]), "{text}");
        assert_eq!(leading_number(text.as_bytes(), b'.'), Some((number, &[][..])));
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(20_000))]

        #[test]
        fn any_digits_round_as_std_rounds_them(text in "-?[0-9]{1,12}(\\.0{0,12}[0-9]{0,20})?(e-?[0-9]{1,2})?") {
            assert_read_as_std_does(&text);
        }

        /// Halfway between two floats, and just either side.
        #[test]
        fn ties_go_to_the_even_float(even in 1u64 << 52..1 << 53, decimals in 0..4u32) {
            let tie = (2 * even + 1) * 5u64.pow(decimals);
            for digits in [tie - 1, tie, tie + 1].map(|digits| digits.to_string()) {
                let (whole, fraction) = digits.split_at(digits.len() - decimals as usize);
                assert_read_as_std_does(&format!("{whole}.{fraction}"));
            }
        }
    }
}
