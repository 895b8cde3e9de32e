//! The parts of a JPEG file, each of which begins with a marker (section B.1).

use std::ops::RangeInclusive;

/// Every marker is this byte and then one that says which. More of it may stand before a marker as filling.
pub(super) const PREFIX: u8 = 0xff;
/// The markers that stand among a scan's codes.
pub(super) const RESTARTS: RangeInclusive<u8> = 0xd0..=0xd7;
/// Besides those, the markers without a header: one for private use, and the start and the end of the image.
const BARE: [u8; 3] = [0x01, 0xd8, 0xd9];

pub(super) struct Segment<'a> {
    pub(super) marker: u8,
    pub(super) header: &'a [u8],
    /// All from the header to the next segment: a scan's codes, or stray bytes.
    pub(super) coded: &'a [u8],
}

/// The segments of a file, up to its end or to a header that is cut short.
pub(super) struct Segments<'a> {
    rest: &'a [u8],
}

impl<'a> Segments<'a> {
    pub(super) fn of(bytes: &'a [u8]) -> Self {
        Self { rest: bytes }
    }
}

impl<'a> Iterator for Segments<'a> {
    type Item = Segment<'a>;

    fn next(&mut self) -> Option<Segment<'a>> {
        let ([_, marker], after_marker) = self.rest.split_first_chunk()?;
        let mut header: &[u8] = &[];
        let mut after_header = after_marker;
        if !BARE.contains(marker) {
            // The length counts its own two bytes.
            let (length, after_length) = after_marker.split_first_chunk()?;
            let length = usize::from(u16::from_be_bytes(*length)).saturating_sub(2);
            (header, after_header) = after_length.split_at_checked(length)?;
        }
        let end = after_header.windows(2).position(begins_segment).unwrap_or(after_header.len());
        let (coded, rest) = after_header.split_at(end);
        self.rest = rest;
        Some(Segment { marker: *marker, header, coded })
    }
}

fn begins_segment(pair: &[u8]) -> bool {
    pair[0] == PREFIX && pair[1] != 0 && pair[1] != PREFIX && !RESTARTS.contains(&pair[1])
}
