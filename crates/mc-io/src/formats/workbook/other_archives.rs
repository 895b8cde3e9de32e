//! Saying what a zip archive is, if it is no workbook that can be read.

use super::package::{CONTENT_TYPES, Package};

/// A part that only one kind of file has, and what to tell the user of that kind.
const TELLING_PARTS: [(&str, &str); 4] = [
    ("xl/workbook.bin", "this is a binary .xlsb workbook; save it as .xlsx or CSV"),
    ("word/document.xml", "this is a Word document (.docx); copy its table to a workbook, or save that as CSV"),
    ("ppt/presentation.xml", "this is a presentation (.pptx); copy its table to a workbook, or save that as CSV"),
    ("Index/Document.iwa", "this is a file of Apple's Numbers or Pages; export its table as .xlsx or CSV"),
];

/// What the archive is and what to do with it, or `None` if it may be a workbook. Nothing is unpacked.
pub(super) fn refusal(package: &Package<'_>) -> Option<&'static str> {
    if let Some((_, refusal)) = TELLING_PARTS.iter().find(|(part, _)| package.has(part)) {
        return Some(refusal);
    }
    if package.has(CONTENT_TYPES) || package.has("_rels/.rels") {
        return None;
    }
    Some(if package.names().next().is_none() {
        "this is an empty zip archive"
    } else if package.has("mimetype") && package.has("content.xml") {
        "this is an OpenDocument file, such as .ods; save it as .xlsx or CSV"
    } else if package.names().all(|name| name.ends_with(".npy")) {
        "this is an npz, an archive of NumPy arrays; save the one that you want as an npy, with numpy.save"
    } else {
        "this is a zip archive, and not a workbook; unpack it, and give the file that holds the data"
    })
}
