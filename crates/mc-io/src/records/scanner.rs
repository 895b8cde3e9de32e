//! Cutting delimited bytes into records and fields, without copying them.

use super::record::Record;
use crate::error::{Error, Result};
use crate::options::Separator;
use crate::source::Source;
use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

pub(crate) const MAX_RECORD_BYTES: usize = 64 << 20;
const CHUNK_BYTES: usize = 256 << 10;

/// The records of a stream, or of bytes in memory.
pub(crate) struct Scanner<'a> {
    name: String,
    reader: Option<Box<dyn Read>>,
    buffer: Cow<'a, [u8]>,
    position: usize,
    line: usize,
    separator: Separator,
    /// Up to this line a quote is taken for any other byte.
    last_unquoted_line: usize,
    fields: Vec<Range<usize>>,
}

impl<'a> Scanner<'a> {
    pub(crate) fn over(name: &str, bytes: &'a [u8], separator: Separator) -> Self {
        Self {
            name: name.to_owned(),
            reader: None,
            buffer: bytes.into(),
            position: 0,
            line: 1,
            separator,
            last_unquoted_line: 0,
            fields: Vec::new(),
        }
    }

    pub(crate) fn streaming(source: Source, separator: Separator) -> Self {
        let records = Self::over(&source.name, &[], separator);
        Self { reader: Some(Box::new(source.into_reader())), ..records }
    }

    /// Takes a quote for any other byte in the first `lines`, so that each of those is one record.
    pub(crate) fn without_quotes_in(self, lines: usize) -> Self {
        Self { last_unquoted_line: lines, ..self }
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Result<Option<Record<'_>>> {
        // Each round ends the stream or reads more of a record, whose size is capped.
        loop {
            let ended = self.reader.is_none();
            if ended && self.position == self.buffer.len() {
                return Ok(None);
            }
            let quotes = self.line > self.last_unquoted_line;
            match scan(&self.buffer, self.position, self.separator, quotes, &mut self.fields) {
                // A record that touches the buffer's end may go on, if only by the LF of a CRLF.
                Some((end, breaks)) if ended || end < self.buffer.len() => {
                    let line = self.line;
                    self.position = end;
                    self.line += 1 + breaks;
                    return Ok(Some(Record::delimited(line, &self.buffer, &self.fields)));
                }
                None if ended => {
                    return Err(Error::new(&self.name, "a quote is opened here and never closed").at_line(self.line));
                }
                _ => self.refill()?,
            }
        }
    }

    /// Shows `take` the bytes that have been read ahead and their line's number, for as long as it returns the length
    /// of a whole line that it has dealt with.
    #[inline]
    pub(crate) fn offer(&mut self, mut take: impl FnMut(&[u8], usize) -> Option<usize>) {
        while let Some(length) = take(&self.buffer[self.position..], self.line) {
            self.position += length;
            self.line += 1;
        }
    }

    fn refill(&mut self) -> Result<()> {
        let buffer = self.buffer.to_mut();
        buffer.drain(..std::mem::take(&mut self.position));
        if buffer.len() >= MAX_RECORD_BYTES {
            return Err(too_long(&self.name, self.line));
        }
        let wanted = buffer.len().max(CHUNK_BYTES) as u64;
        let read = self.reader.as_mut().map(|reader| reader.take(wanted).read_to_end(buffer)).transpose();
        if read.map_err(|error| Error::io(&self.name, &error))? == Some(0) {
            self.reader = None;
        }
        Ok(())
    }
}

pub(crate) fn too_long(name: &str, line: usize) -> Error {
    let cause =
        format!("this line is over the limit of {} MB, or opens a quote that is never closed", MAX_RECORD_BYTES >> 20);
    Error::new(name, cause).at_line(line)
}

/// Finds the fields of the record at `position`. Returns where the next one starts and the number of line breaks
/// inside quotes, or `None` if a quote is still open at the end.
#[inline]
fn scan(
    bytes: &[u8],
    mut position: usize,
    separator: Separator,
    quotes: bool,
    fields: &mut Vec<Range<usize>>,
) -> Option<(usize, usize)> {
    let (mark, step) = (separator.text().as_bytes()[0], separator.text().len());
    let spaced = separator == Separator::Spaces;
    let other_mark = if spaced { b'\t' } else { mark };
    let mut breaks = 0;
    fields.clear();
    loop {
        let mut start = position;
        while bytes.get(position).is_some_and(|&byte| byte == b' ' || (spaced && byte == b'\t')) {
            position += 1;
        }
        if spaced {
            start = position;
        }
        if quotes && bytes.get(position) == Some(&b'"') {
            position = closing_quote(bytes, position + 1, &mut breaks)?;
        }
        position = skip_to_any(bytes, position, [mark, other_mark, b'\n', b'\r']);
        while let Some(&byte) = bytes.get(position) {
            let separates =
                (byte == mark || byte == other_mark) && (step == 1 || bytes.get(position + 1) == Some(&mark));
            if separates || byte == b'\n' || byte == b'\r' {
                break;
            }
            position += 1;
        }
        if !spaced || start < position || fields.is_empty() {
            fields.push(start..position);
        }
        match bytes.get(position) {
            None => return Some((position, breaks)),
            Some(b'\n') => return Some((position + 1, breaks)),
            Some(b'\r') => return Some((position + line_end_length(&bytes[position..]), breaks)),
            Some(_) => position += step,
        }
    }
}

/// CR CR LF is what a CSV writer leaves when Windows translates its line ends again.
fn line_end_length(from_return: &[u8]) -> usize {
    match from_return {
        [_, b'\n', ..] => 2,
        [_, b'\r', b'\n', ..] => 3,
        _ => 1,
    }
}

fn closing_quote(bytes: &[u8], mut position: usize, breaks: &mut usize) -> Option<usize> {
    loop {
        match (bytes.get(position)?, bytes.get(position + 1)) {
            (b'"', Some(b'"')) => position += 1,
            (b'"', _) => return Some(position + 1),
            (b'\r', Some(b'\n')) => {}
            (b'\n' | b'\r', _) => *breaks += 1,
            _ => {}
        }
        position += 1;
    }
}

/// Moves on to the first of `stops`, or to within a word of the end. Fields vary in length, so a test of each byte
/// would be mispredicted once in each of them. This tests eight bytes at once.
#[inline(always)]
pub(crate) fn skip_to_any<const N: usize>(bytes: &[u8], mut position: usize, stops: [u8; N]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    while let Some(word) = bytes.get(position..).and_then(<[u8]>::first_chunk) {
        let mut zeros = 0;
        for stop in stops {
            let difference = u64::from_le_bytes(*word) ^ (ONES * u64::from(stop));
            zeros |= difference.wrapping_sub(ONES) & !difference & (ONES << 7);
        }
        if zeros != 0 {
            return position + zeros.trailing_zeros() as usize / 8;
        }
        position += 8;
    }
    position
}
