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
    /// A word or number that marks a gap in one column, which is named by heading or by number from 1; may be repeated
    #[arg(long, value_name = "COLUMN=TOKEN", allow_hyphen_values = true, value_parser = column_and_token)]
    missing_in: Vec<(String, String)>,
    /// The fields of each entry or pair, by heading or by number from 1; for lists, two make clicks
    #[arg(long, value_name = "ROW,COLUMN[,VALUE]", value_parser = fields)]
    fields: Option<Fields>,
    /// What to do with a pair of ids that is given twice [default: error, but last for lists]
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
    /// How many rows the header has, after any title
    #[arg(long, value_name = "N", conflicts_with = "no_header")]
    header_rows: Option<usize>,
    /// Pass over this many lines at the top, such as notes above the header
    #[arg(long, value_name = "N")]
    skip_lines: Option<usize>,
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

/// A name for the list, or clap would take it for an option that is repeated.
type Fields = Vec<String>;

impl Reading {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new()
            .maybe(self.layout, ReadOptions::with_layout)
            .maybe(self.duplicates, ReadOptions::with_duplicates)
            .maybe((self.header || self.no_header).then_some(self.header), ReadOptions::with_header)
            .maybe(self.header_rows, ReadOptions::with_header_rows)
            .maybe(self.skip_lines, ReadOptions::with_skipped_lines)
            .maybe(self.fields.as_ref(), ReadOptions::with_fields)
            .maybe(self.separator, ReadOptions::with_separator)
            .maybe(self.decimal, ReadOptions::with_decimal)
            .maybe(self.encoding.as_deref(), ReadOptions::with_encoding)
            .maybe(self.sheet.as_deref(), ReadOptions::with_sheet);
        for (column, token) in &self.missing_in {
            options = options.with_missing_in(column, token);
        }
        let options = self.missing.iter().fold(options, ReadOptions::with_missing);
        self.ignore.iter().fold(options, ReadOptions::with_ignored)
    }

    /// The names of the options that were given.
    pub(crate) fn given(&self) -> impl Iterator<Item = &'static str> {
        let options = [
            ("--layout", self.layout.is_some()),
            ("--missing", !self.missing.is_empty()),
            ("--missing-in", !self.missing_in.is_empty()),
            ("--fields", self.fields.is_some()),
            ("--duplicates", self.duplicates.is_some()),
            ("--ignore", !self.ignore.is_empty()),
            ("--header", self.header),
            ("--no-header", self.no_header),
            ("--header-rows", self.header_rows.is_some()),
            ("--skip-lines", self.skip_lines.is_some()),
            ("--separator", self.separator.is_some()),
            ("--decimal", self.decimal.is_some()),
            ("--encoding", self.encoding.is_some()),
            ("--sheet", self.sheet.is_some()),
        ];
        options.into_iter().filter(|(_, is_given)| *is_given).map(|(name, _)| name)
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

/// A heading may hold an equals sign, as in `sex (1=m)`, so the last one counts.
fn column_and_token(text: &str) -> Result<(String, String), &'static str> {
    match text.rsplit_once('=') {
        Some((column, token)) if !column.is_empty() => Ok((column.to_owned(), token.to_owned())),
        _ => Err("give a column and a token, such as insulin=0"),
    }
}

fn fields(text: &str) -> Result<Fields, &'static str> {
    let fields: Fields = text.split(',').map(|field| field.trim().to_owned()).collect();
    if matches!(fields.len(), 2 | 3) && !fields.iter().any(String::is_empty) {
        Ok(fields)
    } else {
        Err("give two or three headings or numbers, such as user,item,rating or 2,3,4")
    }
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
