//! CSV that we compose ourselves.

use crate::text::cells::format_number;
use crate::{Output, Result};

/// Writes lines of some ids and then some numbers, which read back exactly.
#[derive(Debug)]
pub struct CsvWriter<'a> {
    output: &'a mut Output,
    separator: char,
    verbatim_ids: bool,
    line: String,
    number: String,
}

impl<'a> CsvWriter<'a> {
    /// Writes the header, unless that is empty. A file whose name ends in `.tsv` gets tabs.
    ///
    /// An id that a spreadsheet would run as a formula gets an apostrophe in front, unless `verbatim_ids`.
    pub fn new(output: &'a mut Output, header: &[&str], verbatim_ids: bool) -> Result<Self> {
        let separator = if crate::write::ending(output.name()) == "tsv" { '\t' } else { ',' };
        let mut writer = Self { output, separator, verbatim_ids, line: String::new(), number: String::new() };
        if !header.is_empty() {
            writer.write(header, [])?;
        }
        Ok(writer)
    }

    /// Writes one line. NaN is an empty field.
    pub fn write(&mut self, ids: &[&str], numbers: impl IntoIterator<Item = f64>) -> Result<()> {
        self.line.clear();
        ids.iter().for_each(|id| self.push_id(id));
        for number in numbers {
            if !number.is_nan() {
                format_number(number, &mut self.number);
                self.line.push_str(&self.number);
            }
            self.line.push(self.separator);
        }
        self.line.pop();
        self.line.push('\n');
        self.output.put(self.line.as_bytes())
    }

    fn push_id(&mut self, id: &str) {
        let formula =
            !self.verbatim_ids && id.starts_with(['=', '+', '-', '@']) && !id.parse().is_ok_and(f64::is_finite);
        let guard = if formula { "'" } else { "" };
        match id.contains([self.separator, '"', '\n', '\r']) {
            true => self.line.extend(["\"", guard, &id.replace('"', "\"\""), "\""]),
            false => self.line.extend([guard, id]),
        }
        self.line.push(self.separator);
    }
}
