//! Telling a file's format from its first bytes.

use crate::text::Text;
use crate::workbook::{self, Workbook};
use crate::{Dataset, LabelledModel, Picture, ReadOptions, Result, Separator, Source, market, npy};

/// A file whose format is known.
pub(crate) enum Input {
    /// A format that holds one matrix, which has been read.
    Matrix(Dataset),
    /// Lines that may be a table, entries or a query.
    Text(Text),
}

impl Input {
    pub(crate) fn open(source: Source, options: &ReadOptions) -> Result<Self> {
        let mut source = source.unpacked()?;
        if LabelledModel::is_in(&mut source)? {
            return Err(source.error("this is a model, where data was expected"));
        }
        if Picture::is_in(&mut source)? {
            return Err(
                source.error("this is a picture, where data was expected; `matcomp inpaint` fills a picture's gaps")
            );
        }
        let head = source.peek(8)?.to_vec();
        if head.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(source.error("this is an old .xls workbook, or one with a password; save it as .xlsx or CSV"));
        }
        if head.starts_with(workbook::MAGIC) {
            let name = source.name.clone();
            let workbook = Workbook::read(source, options)?;
            let sheet = Source::from_bytes(&name, workbook.sheet().to_text(&name)?);
            let text = Text::open(sheet, None, &options.clone().with_separator(Separator::Comma))?;
            return Ok(Self::Text(text.of_workbook(workbook, options)));
        }
        if options.sheet.is_some() {
            return Err(source.error("--sheet was given, but this is not a workbook"));
        }
        if head.starts_with(npy::MAGIC) {
            return npy::read(source, options).map(Self::Matrix);
        }
        let (mut source, encoding) = source.decoded(options.encoding.as_deref())?;
        Ok(match market::is_in(&mut source)? {
            true => Self::Matrix(market::read(source, options)?),
            false => Self::Text(Text::open(source, encoding, options)?),
        })
    }
}
