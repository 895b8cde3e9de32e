//! Checking that a JPEG holds all of its pixels.
//!
//! The decoder paints whatever is missing grey, or leaves it coarse, and reports nothing. So the file's codes are
//! followed here as well, without working out any pixel, to see that each scan reaches its last block. Section numbers
//! are those of the standard, ITU-T T.81.

mod codes;
mod frame;
mod scan;
mod segments;

use codes::Tables;
use frame::Frame;
use scan::Scan;
use segments::Segments;

const BASELINE_FRAME: u8 = 0xc0;
const EXTENDED_FRAME: u8 = 0xc1;
const PROGRESSIVE_FRAME: u8 = 0xc2;
const HUFFMAN_TABLES: u8 = 0xc4;
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
const RESTART_INTERVAL: u8 = 0xdd;
const JFIF: u8 = 0xe0;

/// A scan of a few bytes can cover every block, so their number bounds the time. The decoder stops at as many.
const MAX_SCANS: usize = 100;

/// The fields of the JFIF header, which hold the resolution.
pub(super) fn jfif_header(bytes: &[u8]) -> Option<&[u8]> {
    let headers = Segments::of(bytes).take_while(|segment| segment.marker != START_OF_SCAN);
    headers.filter(|segment| segment.marker == JFIF).find_map(|segment| segment.header.strip_prefix(b"JFIF\0"))
}

/// Whether a JPEG has the data for all of its pixels. What follows its end marker does not matter, and nor does the
/// lack of that marker alone.
pub(super) fn is_whole(bytes: &[u8]) -> bool {
    // If the codes cannot be followed, as in a frame of Motion JPEG, which has no tables, only the marker can tell.
    follow_scans(bytes).unwrap_or_else(|| Segments::of(bytes).any(|segment| segment.marker == END_OF_IMAGE))
}

/// Whether the scans are whole, or `None` if the headers do not say how to read them.
fn follow_scans(bytes: &[u8]) -> Option<bool> {
    let mut frame: Option<Frame> = None;
    let mut tables = Tables::default();
    let mut restart_interval = 0;
    let mut scans = 0;
    let mut ends_with_last_block = false;
    for segment in Segments::of(bytes) {
        match segment.marker {
            BASELINE_FRAME | EXTENDED_FRAME | PROGRESSIVE_FRAME => {
                frame = Some(Frame::parse(segment.header, segment.marker == PROGRESSIVE_FRAME)?);
            }
            HUFFMAN_TABLES => tables.define(segment.header)?,
            RESTART_INTERVAL => restart_interval = usize::from(u16::from_be_bytes(*segment.header.first_chunk()?)),
            START_OF_SCAN if scans == MAX_SCANS => return None,
            START_OF_SCAN => {
                scans += 1;
                let frame = frame.as_mut()?;
                let mut scan = Scan::parse(segment.header, frame, &tables)?;
                let Some(spare_bytes) = scan.follow(frame, segment.coded, restart_interval) else {
                    return Some(false);
                };
                ends_with_last_block = spare_bytes == 0;
            }
            // An encoder may choose to leave out fine detail.
            END_OF_IMAGE => return Some(frame?.has_every_component()),
            _ => {}
        }
    }
    // Bytes to spare would be the padding of an unfinished download, which can pass for codes.
    Some(ends_with_last_block && frame?.has_every_coefficient())
}
