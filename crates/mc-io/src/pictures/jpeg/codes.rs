//! The bits of a scan, and the Huffman codes that they spell (annex C and section F.2.2).

use super::segments::{PREFIX, RESTARTS};

/// The longest code, in bits.
const LONGEST: usize = 16;

/// Reads a scan's bits. Each method gives `None` if they run out.
pub(super) struct Bits<'a> {
    rest: &'a [u8],
    byte: u8,
    /// How many of that byte's low bits are still to be read.
    unread: u8,
}

impl<'a> Bits<'a> {
    pub(super) fn of(coded: &'a [u8]) -> Self {
        Self { rest: coded, byte: 0, unread: 0 }
    }

    /// The number that the next `count` bits spell.
    pub(super) fn take(&mut self, count: u8) -> Option<usize> {
        let mut number = 0;
        for _ in 0..count {
            if self.unread == 0 {
                self.byte = self.next_byte()?;
                self.unread = 8;
            }
            self.unread -= 1;
            number = number << 1 | usize::from(self.byte >> self.unread & 1);
        }
        Some(number)
    }

    fn next_byte(&mut self) -> Option<u8> {
        let (&byte, mut rest) = self.rest.split_first()?;
        if byte == PREFIX {
            // A zero after it tells this byte from the start of a marker.
            let filling = rest.iter().take_while(|&&next| next == PREFIX).count();
            rest = rest[filling..].strip_prefix(&[0])?;
        }
        self.rest = rest;
        Some(byte)
    }

    /// Goes on after the next restart marker.
    pub(super) fn restart(&mut self) -> Option<()> {
        let marker = self.rest.windows(2).position(|pair| pair[0] == PREFIX && RESTARTS.contains(&pair[1]))?;
        *self = Self::of(&self.rest[marker + 2..]);
        Some(())
    }

    /// The bytes that have not been read, but for any that could begin a marker.
    pub(super) fn spare_bytes(&self) -> usize {
        self.rest.iter().filter(|&&byte| byte != PREFIX).count()
    }
}

/// A Huffman code.
pub(super) struct Table {
    /// The number of codes of each length, from 1 bit.
    counts: [u8; LONGEST],
    /// What the codes stand for, in their order.
    symbols: Vec<u8>,
}

impl Table {
    /// The next symbol, or `None` if the bits run out or spell no code.
    pub(super) fn read(&self, bits: &mut Bits<'_>) -> Option<u8> {
        // The codes of one length are consecutive numbers, and those of the next length go on from them.
        let mut place_in_length = 0;
        let mut shorter_codes = 0;
        for count in self.counts.map(usize::from) {
            place_in_length = 2 * place_in_length + bits.take(1)?;
            if place_in_length < count {
                return Some(self.symbols[shorter_codes + place_in_length]);
            }
            place_in_length -= count;
            shorter_codes += count;
        }
        None
    }
}

/// The tables that have been defined: up to four for a block's first (DC) coefficient, and four for its others (AC).
#[derive(Default)]
pub(super) struct Tables([[Option<Table>; 4]; 2]);

impl Tables {
    /// Takes in the tables of a segment (section B.2.4.2).
    pub(super) fn define(&mut self, mut header: &[u8]) -> Option<()> {
        while let Some((&place, rest)) = header.split_first() {
            let (&counts, rest) = rest.split_first_chunk::<LONGEST>()?;
            let (symbols, rest) = rest.split_at_checked(counts.map(usize::from).iter().sum())?;
            let slot = self.0.get_mut(usize::from(place >> 4))?.get_mut(usize::from(place & 0xf))?;
            *slot = Some(Table { counts, symbols: symbols.to_vec() });
            header = rest;
        }
        Some(())
    }

    pub(super) fn dc(&self, number: u8) -> Option<&Table> {
        self.0[0].get(usize::from(number))?.as_ref()
    }

    pub(super) fn ac(&self, number: u8) -> Option<&Table> {
        self.0[1].get(usize::from(number))?.as_ref()
    }
}
