//! Opening delimited text: its first lines tell the separator, the title and the header.

use super::document::UnreadText;
use super::separator::{self, Head};
use crate::cells::CellReader;
use crate::error::Result;
use crate::formats::format::Opened;
use crate::grid::{Grid, Outline, Sample};
use crate::options::ReadOptions;
use crate::records::{MAX_RECORD_BYTES, too_long};
use crate::source::{Source, check_script};
use encoding_rs::UTF_8;

/// The bytes that a file is judged by, unless they hold fewer line breaks than this. CRLF counts as two.
const SAMPLE_BYTES: usize = 256 << 10;
const SAMPLE_BREAKS: usize = 15;

/// `source` has been decoded.
pub(super) fn open(mut source: Source, options: &ReadOptions) -> Result<Opened> {
    let name = source.name.clone();
    let encoding = source.encoding;
    let (head, is_whole) = first_lines(&mut source, options.skip_lines.unwrap_or(0))?;
    if encoding.is_none() {
        // Any warning comes when all of the text has been read.
        check_script(&name, head)?;
    }

    let cells = CellReader::new(options);
    let declared = separator::declared(head);
    let skipped = options.skip_lines.unwrap_or(0).max(usize::from(declared.is_some()));
    let head = Head { bytes: head, skipped, cells: &cells };
    let separator = options.separator.or(declared).unwrap_or_else(|| head.guess_separator());
    let mut sample = head.sample(separator, Sample::USUAL_ROWS);
    sample.whole &= is_whole;
    let outline = Outline::of(&name, sample, Some(separator), options)?;
    Ok(Opened::Grid(Grid {
        origin: (outline.width > 1).then(|| format!("separated by {}", separator.plural())),
        encoding: encoding.filter(|&encoding| encoding != UTF_8).map(|encoding| encoding.name()),
        outline,
        cells,
        body: Box::new(UnreadText { source, separator, skipped }),
        warnings: Vec::new(),
    }))
}

/// The `skipped` lines and some more, and whether they are all.
fn first_lines(source: &mut Source, skipped: usize) -> Result<(&[u8], bool)> {
    let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let wanted_breaks = skipped.saturating_mul(2).saturating_add(SAMPLE_BREAKS);
    let mut length = SAMPLE_BYTES;
    while length < MAX_RECORD_BYTES {
        let head = source.peek(length)?;
        if head.len() < length || head.iter().filter(|byte| is_break(byte)).count() >= wanted_breaks {
            break;
        }
        length *= 4;
    }
    let name = source.name.clone();
    let head = source.peek(length)?;
    if head.len() < length {
        return Ok((head, true));
    }
    let last_break = head.iter().rposition(is_break).ok_or_else(|| too_long(&name, 1))?;
    Ok((&head[..last_break], false))
}
