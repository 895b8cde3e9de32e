//! The names of rows and columns.

use crate::error::listed;
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;
use std::sync::OnceLock;
use unicode_normalization::UnicodeNormalization;

/// Ids that are whole numbers under this are looked up in an array while a file is read.
const SMALL_IDS: usize = 1 << 23;

/// A distinct name for each row, or for each column.
#[derive(Debug, Clone)]
pub struct Labels {
    /// `None` stands for the numbers from `first`.
    names: Option<Vec<String>>,
    first: usize,
    count: usize,
    indices: OnceLock<HashMap<String, usize>>,
}

impl Labels {
    /// The index that a model takes for an id which it has not seen.
    pub(crate) const UNSEEN: usize = usize::MAX;

    /// The numbers from 1 to `count`.
    pub fn numbered(count: usize) -> Self {
        Self { names: None, first: 1, count, indices: OnceLock::new() }
    }

    /// If they are only numbers, these then start from 0, as a program's own indices do.
    pub(crate) fn count_from_zero(&mut self) {
        self.first = 0;
    }

    /// These names. One that is repeated gets the first free suffix of `.1`, `.2` and so on.
    pub fn new(mut names: Vec<String>) -> Self {
        if !all_distinct(&names) {
            let mut taken: HashSet<String> = names.iter().cloned().collect();
            let mut uses: HashMap<String, usize> = HashMap::default();
            for name in &mut names {
                let suffix = uses.entry(name.clone()).and_modify(|suffix| *suffix += 1).or_insert(0);
                if *suffix > 0 {
                    while !taken.insert(format!("{name}.{suffix}")) {
                        *suffix += 1;
                    }
                    *name = format!("{name}.{suffix}");
                }
            }
        }
        Self { count: names.len(), names: Some(names), first: 1, indices: OnceLock::new() }
    }

    /// The number of names.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The index to give a model for this id, which is [`UNSEEN`](Self::UNSEEN) if it is not among these.
    pub(crate) fn locate(&self, id: &str) -> usize {
        self.find(id).unwrap_or(Self::UNSEEN)
    }

    /// Whether they are only numbers, for want of names.
    pub(crate) fn are_numbered(&self) -> bool {
        self.names.is_none()
    }

    /// The name at `index`. Past the end it is the number that would stand there.
    pub fn get(&self, index: usize) -> Cow<'_, str> {
        self.names
            .as_ref()
            .and_then(|names| names.get(index))
            .map_or_else(|| (index as u128 + self.first as u128).to_string().into(), Cow::from)
    }

    /// The index of a name. `12.0` finds `12`, an accent may be typed either way, and the apostrophe that we put before
    /// an id that looks like a formula may be there.
    pub fn find(&self, name: &str) -> Option<usize> {
        let exact = |name: &str| match &self.names {
            None => whole_number(name.as_bytes())?.checked_sub(self.first).filter(|&index| index < self.count),
            Some(names) => self.indices.get_or_init(|| names.iter().cloned().zip(0..).collect()).get(name).copied(),
        };
        let unguarded = || name.strip_prefix('\'').filter(|rest| looks_like_a_formula(rest));
        exact(name).or_else(|| exact(&canonical(name))).or_else(|| exact(unguarded()?))
    }

    /// Every name, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        (0..self.count).map(|index| self.get(index))
    }

    /// The names at these indices for a message: the first few, and a count of the rest.
    #[doc(hidden)]
    pub fn list(&self, indices: &[usize]) -> String {
        listed(&indices.iter().map(|&index| self.get(index)).collect::<Vec<_>>())
    }
}

/// Whether a spreadsheet would run this text.
pub(crate) fn looks_like_a_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@']) && !text.parse().is_ok_and(f64::is_finite)
}

pub(crate) fn all_distinct(names: &[String]) -> bool {
    names.iter().collect::<HashSet<_>>().len() == names.len()
}

/// The value of a whole number in its shortest spelling. `007` is a different id from `7`.
#[inline]
pub(crate) fn whole_number(text: &[u8]) -> Option<usize> {
    if text.is_empty() || text.len() > 9 || (text[0] == b'0' && text.len() > 1) {
        return None;
    }
    text.iter().try_fold(0, |number, digit| digit.is_ascii_digit().then(|| 10 * number + usize::from(digit - b'0')))
}

/// One spelling for ids that people take to be the same: composed accents, plain spaces, and `12` for the `12.0`
/// and `1.2E+01` that tools write when they hold ids as floats.
pub(crate) fn canonical(name: &str) -> Cow<'_, str> {
    if !name.is_ascii() {
        return name.nfc().map(|letter| if letter == '\u{a0}' { ' ' } else { letter }).collect();
    }
    if !name.starts_with(|first: char| first.is_ascii_digit()) {
        return name.into();
    }
    let zeros = |fraction: &str| fraction.len() != 3 && fraction.bytes().all(|digit| digit == b'0');
    if let Some((whole, _)) = name
        .split_once(['.', ','])
        .filter(|(whole, fraction)| zeros(fraction) && whole_number(whole.as_bytes()).is_some())
    {
        return whole.into();
    }
    let scientific = name.contains('+').then(|| name.parse::<f64>().ok()).flatten();
    scientific
        .filter(|number| number.fract() == 0.0 && *number < 1e15)
        .map_or(name.into(), |number| number.to_string().into())
}

/// Numbers ids as they are met, allocating only for a new one.
#[derive(Default)]
pub(crate) struct Interner {
    names: Vec<String>,
    /// One more than the index of each small whole number, or 0.
    small: Vec<u32>,
    other: HashMap<Box<[u8]>, u32>,
}

impl Interner {
    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// The index of a small whole number that has been met.
    #[inline(always)]
    pub(crate) fn known_number(&self, number: usize) -> Option<u32> {
        self.small.get(number)?.checked_sub(1)
    }

    /// The index of any other id that has been met, if this is its canonical spelling.
    #[inline]
    pub(crate) fn known_name(&self, name: &[u8]) -> Option<u32> {
        self.other.get(name).copied()
    }

    /// The index of either kind of id.
    #[inline]
    pub(crate) fn known(&self, name: &[u8]) -> Option<u32> {
        match whole_number(name) {
            Some(number) if number < SMALL_IDS => self.known_number(number),
            _ => self.known_name(name),
        }
    }

    /// The index of an id that is a small whole number, if `text` is one.
    #[inline]
    pub(crate) fn small(&mut self, text: &[u8]) -> Option<u32> {
        let number = whole_number(text).filter(|&number| number < SMALL_IDS)?;
        Some(self.known_number(number).unwrap_or_else(|| self.new_number(number)))
    }

    #[cold]
    fn new_number(&mut self, number: usize) -> u32 {
        if number >= self.small.len() {
            self.small.resize((number + 1).next_power_of_two(), 0);
        }
        self.names.push(number.to_string());
        self.small[number] = self.names.len() as u32;
        self.small[number] - 1
    }

    pub(crate) fn index(&mut self, name: &str) -> u32 {
        let name = &*canonical(name);
        self.small(name.as_bytes()).or_else(|| self.known_name(name.as_bytes())).unwrap_or_else(|| {
            self.other.insert(name.as_bytes().into(), self.names.len() as u32);
            self.names.push(name.to_owned());
            self.names.len() as u32 - 1
        })
    }

    /// The ids in order, numbers first and by value, so that a fit does not depend on the order of a file's lines.
    /// Also the new place of each index.
    pub(crate) fn sorted(self) -> (Labels, Vec<u32>) {
        let key = |name: &str| if name.bytes().all(|byte| byte.is_ascii_digit()) { name.len() } else { usize::MAX };
        let mut named: Vec<(usize, String, usize)> =
            self.names.into_iter().zip(0..).map(|(name, old)| (key(&name), name, old)).collect();
        named.sort_unstable();
        let mut places = vec![0; named.len()];
        named.iter().zip(0..).for_each(|((_, _, old), new)| places[*old] = new);
        let names: Vec<String> = named.into_iter().map(|(_, name, _)| name).collect();
        (Labels { count: names.len(), names: Some(names), first: 1, indices: OnceLock::new() }, places)
    }
}
