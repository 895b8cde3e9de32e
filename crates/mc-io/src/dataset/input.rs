//! Telling a file's format from its first bytes.

use crate::error::Result;
use crate::formats::{FORMATS, Format, Opened, TEXT};
use crate::options::ReadOptions;
use crate::source::{Source, begins_as_model, begins_as_old_workbook, begins_as_picture, decoded, unpacked};

/// A file whose format is known.
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) format: &'static Format,
    pub(crate) opened: Opened,
}

impl Input {
    pub(crate) fn open(source: Source, options: &ReadOptions) -> Result<Self> {
        let mut source = unpacked(source)?;
        refuse_other_files(&mut source)?;
        let binary = first_to_recognise(&mut source, |format| !format.is_text)?;
        if options.sheet.is_some() && !binary.is_some_and(|format| format.has_sheets) {
            return Err(source.error("--sheet was given, but this is not a workbook"));
        }
        let format = match binary {
            Some(format) => format,
            None => {
                source = decoded(source, options.encoding.as_deref())?;
                first_to_recognise(&mut source, |format| format.is_text)?.unwrap_or(TEXT)
            }
        };
        Ok(Self { name: source.name.clone(), format, opened: (format.open)(source, options)? })
    }
}

fn first_to_recognise(source: &mut Source, is_wanted: fn(&Format) -> bool) -> Result<Option<&'static Format>> {
    for &format in FORMATS {
        if is_wanted(format) && (format.recognises)(source)? {
            return Ok(Some(format));
        }
    }
    Ok(None)
}

/// Says what a file is, if it is one that people may give for data by mistake.
fn refuse_other_files(source: &mut Source) -> Result<()> {
    let cause = if begins_as_model(source)? {
        "this is a model, where data was expected"
    } else if begins_as_picture(source)? {
        "this is a picture, where data was expected; `matcomp inpaint` fills a picture's gaps"
    } else if begins_as_old_workbook(source)? {
        "this is an old .xls workbook, or one with a password; save it as .xlsx or CSV"
    } else {
        return Ok(());
    };
    Err(source.error(cause))
}
