//! Delimited text that we compose ourselves.

use crate::error::Result;
use crate::grid::RowWriter;
use crate::labels::looks_like_a_formula;
use crate::output::{Output, ending};
use crate::records::{Field, format_number};

/// Starts lines whose numbers read back exactly. A file whose name ends in `.tsv` gets tabs, and any other commas.
pub(super) fn start_writing(output: &mut Output) -> Box<dyn RowWriter + '_> {
    let separator = if wants_tabs(output) { '\t' } else { ',' };
    Box::new(TextWriter { output, separator, line: String::new(), number: String::new() })
}

pub(super) fn wants_tabs(output: &Output) -> bool {
    matches!(ending(output.name()).as_str(), "tsv" | "tab")
}

struct TextWriter<'a> {
    output: &'a mut Output,
    separator: char,
    /// The fields so far, each with a separator after it.
    line: String,
    number: String,
}

impl TextWriter<'_> {
    fn push_text(&mut self, prefix: &str, text: &str) {
        if text.contains([self.separator, '"', '\n', '\r']) {
            self.line.extend(["\"", prefix, &text.replace('"', "\"\""), "\""]);
        } else {
            self.line.extend([prefix, text]);
        }
    }
}

impl RowWriter for TextWriter<'_> {
    fn has_types(&self) -> bool {
        false
    }

    fn put(&mut self, field: Field<'_>) {
        match field {
            Field::Number(number) => {
                format_number(number, &mut self.number);
                self.line.push_str(&self.number);
            }
            Field::Id(id) if looks_like_a_formula(id) => self.push_text("'", id),
            // A zero byte would make the file look as if it were not text.
            Field::Text(text) | Field::Label(text) if text.contains('\0') => {
                self.push_text("", &text.replace('\0', " "))
            }
            Field::Id(text) | Field::Text(text) | Field::Label(text) => self.push_text("", text),
            other => self.push_text("", &other.text()),
        }
        self.line.push(self.separator);
    }

    fn end_row(&mut self) -> Result<()> {
        self.line.pop();
        self.line.push('\n');
        self.output.put(self.line.as_bytes())?;
        self.line.clear();
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}
