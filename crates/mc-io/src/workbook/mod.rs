//! Excel workbooks. A sheet is turned into delimited text, so that one reader finds its title, header and columns.

mod read;
mod write;

use crate::text::cells::format_number;
use crate::{Error, ReadOptions, Result};
use std::collections::BTreeMap;

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Text(String),
    Bool(bool),
    /// Days as Excel counts them, the format that shows them, and the same in ISO 8601.
    Time(f64, &'static str, String),
}

/// Values by row and column.
pub(crate) type Cells = BTreeMap<(usize, usize), Value>;

#[derive(Debug, Clone, Default)]
pub(crate) struct Sheet {
    pub(crate) name: String,
    pub(crate) cells: Cells,
}

/// The values of every sheet. Formats and formulas are not kept.
#[derive(Debug, Clone)]
pub(crate) struct Workbook {
    pub(crate) sheets: Vec<Sheet>,
    /// The sheet that holds the data.
    pub(crate) chosen: usize,
}

impl Workbook {
    pub(crate) fn of(cells: Cells) -> Self {
        Self { sheets: vec![Sheet { name: "Sheet1".into(), cells }], chosen: 0 }
    }

    /// Takes the sheet that the options name, or else the first that has numbers.
    fn choosing(sheets: Vec<Sheet>, name: &str, options: &ReadOptions) -> Result<Self> {
        let chosen = match &options.sheet {
            Some(wanted) => {
                let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < sheets.len());
                sheets.iter().position(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase()).or_else(by_number)
            }
            None => sheets
                .iter()
                .position(|sheet| sheet.numbers() > 1)
                .or(sheets.iter().position(|sheet| !sheet.cells.is_empty())),
        };
        let names = || crate::dataset::list(&sheets.iter().map(|sheet| sheet.name.clone()).collect::<Vec<_>>());
        match (chosen, &options.sheet) {
            (Some(chosen), _) => Ok(Self { sheets, chosen }),
            (None, Some(wanted)) => {
                Err(Error::new(name, format!("--sheet {wanted} names none of its sheets, which are {}", names())))
            }
            (None, None) => Err(Error::new(name, "there is no data in it")),
        }
    }

    pub(crate) fn sheet(&self) -> &Sheet {
        &self.sheets[self.chosen]
    }

    /// What to tell the user if another sheet might have been meant.
    pub(crate) fn doubt(&self) -> Option<String> {
        let with_numbers = self.sheets.iter().filter(|sheet| sheet.numbers() > 1).count();
        (with_numbers > 1).then(|| {
            format!("{with_numbers} sheets hold numbers, and {:?} was read; --sheet picks another", self.sheet().name)
        })
    }
}

impl Sheet {
    fn numbers(&self) -> usize {
        self.cells.values().filter(|value| matches!(value, Value::Number(_))).count()
    }

    /// The first column that holds anything. Those before it are a margin.
    pub(crate) fn margin(&self) -> usize {
        self.cells.keys().map(|&(_, column)| column).min().unwrap_or(0)
    }

    /// The sheet as CSV, with a line for each of its rows.
    pub(crate) fn to_text(&self, name: &str) -> Result<String> {
        let (height, margin) = (self.cells.keys().next_back().map_or(0, |&(row, _)| row + 1), self.margin());
        let end = self.cells.keys().map(|&(_, column)| column + 1).max().unwrap_or(0);
        if height.saturating_mul(end - margin) > (100 * self.cells.len()).max(50_000_000) {
            return Err(Error::new(
                name,
                format!(
                    "its {} cells are strewn over {height} rows and {end} columns; clear the stray ones",
                    self.cells.len()
                ),
            ));
        }
        let (mut text, mut number) = (String::new(), String::new());
        for row in 0..height {
            let mut written = margin;
            for (&(_, column), value) in self.cells.range((row, 0)..(row + 1, 0)) {
                text.extend(std::iter::repeat_n(',', column - std::mem::replace(&mut written, column)));
                match value {
                    Value::Number(value) => {
                        format_number(*value, &mut number);
                        text.push_str(&number);
                    }
                    Value::Text(words) if words.contains([',', '"', '\n', '\r', '\0']) => {
                        text.extend(["\"", &words.replace('"', "\"\"").replace(['\n', '\r', '\0'], " "), "\""]);
                    }
                    Value::Text(words) | Value::Time(_, _, words) => text.push_str(words),
                    Value::Bool(truth) => text.push_str(if *truth { "TRUE" } else { "FALSE" }),
                }
            }
            text.extend(std::iter::repeat_n(',', end - 1 - written).chain(['\n']));
        }
        Ok(text)
    }
}
