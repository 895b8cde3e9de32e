//! Opening delimited text: its first lines tell the separator, the title and the header.

use super::document::UnreadText;
use super::separator;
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
    let (head, is_whole) = first_lines(&mut source)?;
    if encoding.is_none() {
        check_script(&name, head)?;
    }

    let cells = CellReader::new(options);
    let declared = separator::declared(head);
    let separator = options.separator.or(declared).unwrap_or_else(|| separator::guess(head, &cells));
    let mut sample = separator::sample(head, separator, &cells, Sample::USUAL_ROWS);
    sample.whole &= is_whole;
    let outline = Outline::of(&name, sample, Some(separator), usize::from(declared.is_some()), options)?;
    Ok(Opened::Grid(Grid {
        origin: (outline.width > 1).then(|| format!("separated by {}", separator.plural())),
        encoding: encoding.filter(|&encoding| encoding != UTF_8).map(|encoding| encoding.name()),
        outline,
        cells,
        body: Box::new(UnreadText { source, separator }),
        warnings: Vec::new(),
    }))
}

/// Some whole lines from the start, and whether they are all.
fn first_lines(source: &mut Source) -> Result<(&[u8], bool)> {
    let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let mut length = SAMPLE_BYTES;
    while length < MAX_RECORD_BYTES {
        let head = source.peek(length)?;
        if head.len() < length || head.iter().filter(|byte| is_break(byte)).count() >= SAMPLE_BREAKS {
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
