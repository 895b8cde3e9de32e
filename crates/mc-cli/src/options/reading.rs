use super::maybe::Maybe;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mc_io::{Decimal, Duplicates, Layout, ReadOptions, Separator};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Reading, where the guess is wrong")]
pub(crate) struct Reading {
    /// Whether the lines are a table's rows, or `row column value` entries
    #[arg(long, value_parser = named(&[("table", Layout::Table), ("triplets", Layout::Triplets)]))]
    layout: Option<Layout>,
    /// A word or number that marks a gap, besides the usual ones; may be repeated
    #[arg(long, value_name = "TOKEN", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// What to do with a pair of ids that is given twice [default: error]
    #[arg(long, value_parser = named(&[("error", Duplicates::Error), ("last", Duplicates::Last), ("mean", Duplicates::Mean)]))]
    duplicates: Option<Duplicates>,
    /// A column to leave out of the fit, by heading or by number from 1; may be repeated
    #[arg(long, value_name = "COLUMN")]
    ignore: Vec<String>,
    /// The first line names the columns
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first line is data
    #[arg(long)]
    no_header: bool,
    /// comma, semicolon, tab, bar, space or ::
    #[arg(long, visible_alias = "delimiter", value_parser = separator)]
    separator: Option<Separator>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK", value_parser = decimal)]
    decimal: Option<Decimal>,
    /// utf-8, utf-16le, windows-1252, or another encoding's usual name
    #[arg(long)]
    encoding: Option<String>,
    /// The sheet of a workbook, by name or by number from 1 [default: the first visible one with numbers]
    #[arg(long)]
    sheet: Option<String>,
}

impl Reading {
    pub(crate) fn options(&self) -> ReadOptions {
        let options = ReadOptions::new()
            .maybe(self.layout, ReadOptions::with_layout)
            .maybe(self.duplicates, ReadOptions::with_duplicates)
            .maybe((self.header || self.no_header).then_some(self.header), ReadOptions::with_header)
            .maybe(self.separator, ReadOptions::with_separator)
            .maybe(self.decimal, ReadOptions::with_decimal)
            .maybe(self.encoding.as_deref(), ReadOptions::with_encoding)
            .maybe(self.sheet.as_deref(), ReadOptions::with_sheet);
        let options = self.missing.iter().fold(options, ReadOptions::with_missing);
        self.ignore.iter().fold(options, ReadOptions::with_ignored)
    }
}

pub(crate) fn named<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let find = move |given: String| {
        choices.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("not a choice")
    };
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(find)
}

fn separator(text: &str) -> Result<Separator, &'static str> {
    Separator::parse(text).ok_or("give comma, semicolon, tab, bar, space or ::")
}

fn decimal(text: &str) -> Result<Decimal, &'static str> {
    match text {
        "." | "point" | "dot" => Ok(Decimal::Point),
        "," | "comma" => Ok(Decimal::Comma),
        _ => Err("give point or comma"),
    }
}
