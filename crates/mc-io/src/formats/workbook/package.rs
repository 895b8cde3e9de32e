//! A workbook's archive: its parts, and the relationships that lead from one to another.

use super::xml::{Element, Parsed, Rewrite, in_words};
use crate::source::check_expansion;
use std::collections::HashMap;
use std::io::{Cursor, Read, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZIP64_BYTES_THR, ZipArchive, ZipWriter};

/// The part that gives the type of every other.
pub(super) const CONTENT_TYPES: &str = "[Content_Types].xml";

/// An archive, and the changes that have been made to it.
pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    packed_size: u64,
    /// Each part's place in the archive, by its [key](key_of).
    indices: HashMap<String, usize>,
    /// The new text of the parts in these places. One that has none is removed.
    changed: HashMap<usize, Option<String>>,
}

/// A link from one part to another.
pub(super) struct Relationship {
    pub(super) id: String,
    /// The last word of its type, which strict and transitional OOXML share.
    pub(super) kind: String,
    /// The part that it leads to.
    pub(super) target: String,
}

impl<'a> Package<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Parsed<Self> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(in_words)?;
        let keys = archive.file_names_raw().map(|name| key_of(&String::from_utf8_lossy(name)));
        let indices = keys.zip(0..).collect();
        Ok(Self { archive, packed_size: bytes.len() as u64, indices, changed: HashMap::new() })
    }

    /// The names of the parts, in lower case.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.indices.keys().map(String::as_str)
    }

    pub(super) fn has(&self, part: &str) -> bool {
        self.indices.contains_key(&key_of(part))
    }

    /// Unpacks every part and throws it away, since the sizes that an archive declares may be lies.
    pub(super) fn unpacked_size(&mut self) -> std::io::Result<u64> {
        let mut buffer = vec![0; 1 << 16];
        let mut size = 0;
        for index in 0..self.archive.len() {
            let mut part = self.archive.by_index(index)?;
            while let length @ 1.. = part.read(&mut buffer)? {
                size += length as u64;
                check_expansion(self.packed_size, size)?;
            }
        }
        Ok(size)
    }

    /// A part's text, with any change that has been made to it.
    pub(super) fn read(&mut self, part: &str) -> Parsed<String> {
        let index = *self.indices.get(&key_of(part)).ok_or_else(|| format!("it has no part {part}"))?;
        if let Some(Some(text)) = self.changed.get(&index) {
            return Ok(text.clone());
        }
        let file = self.archive.by_index(index).map_err(in_words)?;
        std::io::read_to_string(file).map_err(|error| format!("{part}: {error}"))
    }

    /// Gives a part that is there a new text.
    pub(super) fn replace(&mut self, part: &str, text: String) {
        if let Some(&index) = self.indices.get(&key_of(part)) {
            self.changed.insert(index, Some(text));
        }
    }

    /// The links from a part. Those of the package itself come from the part with an empty name.
    pub(super) fn relationships(&mut self, part: &str) -> Parsed<Vec<Relationship>> {
        let xml = self.read(&relationships_part(part))?;
        let mut found = Vec::new();
        for element in Element::root(&xml)?.children() {
            let element = element?;
            let kind = element.attribute("Type")?.unwrap_or_default();
            let target = element.attribute("Target")?.unwrap_or_default();
            found.push(Relationship {
                id: element.attribute("Id")?.unwrap_or_default(),
                kind: split_folder(&kind).1.to_owned(),
                target: match target.strip_prefix('/') {
                    Some(absolute) => absolute.to_owned(),
                    None => format!("{}{target}", split_folder(part).0),
                },
            });
        }
        Ok(found)
    }

    /// The part that lists the sheets.
    pub(super) fn main_part(&mut self) -> Parsed<String> {
        let link = self.relationships("")?.into_iter().rfind(|link| link.kind == "officeDocument");
        Ok(link.ok_or("it has no list of sheets")?.target)
    }

    /// The part of the sheet that has this place in that list.
    pub(super) fn sheet_part(&mut self, index: usize) -> Parsed<String> {
        let missing = || format!("its sheet {} cannot be found", index + 1);
        let main = self.main_part()?;
        let xml = self.read(&main)?;
        let sheets = Element::root(&xml)?.child("sheets")?.ok_or_else(missing)?;
        let sheets: Vec<Element<'_>> = sheets.children().collect::<Parsed<_>>()?;
        let id = sheets.get(index).ok_or_else(missing)?.attribute("id")?.ok_or_else(missing)?;
        let link = self.relationships(&main)?.into_iter().rfind(|link| link.id == id);
        Ok(link.ok_or_else(missing)?.target)
    }

    /// Removes a link from `part`, the part that it leads to, and that one's content type.
    pub(super) fn remove(&mut self, part: &str, link: &Relationship) -> Parsed<()> {
        self.remove_entries(&relationships_part(part), "Id", |id| id == link.id)?;
        self.remove_entries(CONTENT_TYPES, "PartName", |name| is_same_part(name, &link.target))?;
        if let Some(&index) = self.indices.get(&key_of(&link.target)) {
            self.changed.insert(index, None);
        }
        Ok(())
    }

    fn remove_entries(&mut self, list: &str, attribute: &str, is_unwanted: impl Fn(&str) -> bool) -> Parsed<()> {
        let xml = self.read(list)?;
        let mut rewrite = Rewrite::of(&xml);
        for entry in Element::root(&xml)?.children() {
            let entry = entry?;
            if entry.attribute(attribute)?.is_some_and(|value| is_unwanted(&value)) {
                rewrite.remove(&entry);
            }
        }
        self.replace(list, rewrite.finish());
        Ok(())
    }

    /// The archive with its changes. The other parts are copied in their order, without being unpacked.
    pub(super) fn into_bytes(mut self) -> zip::result::ZipResult<Vec<u8>> {
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        writer.set_raw_comment(self.archive.comment().into())?;
        for index in 0..self.archive.len() {
            let part = self.archive.by_index_raw(index)?;
            match self.changed.remove(&index) {
                None => writer.raw_copy_file(part)?,
                Some(None) => {}
                Some(Some(text)) => {
                    let options = SimpleFileOptions::default()
                        .compression_method(CompressionMethod::Deflated)
                        .large_file(text.len() as u64 >= ZIP64_BYTES_THR);
                    writer.start_file(part.name()?, options)?;
                    writer.write_all(text.as_bytes())?;
                }
            }
        }
        Ok(writer.finish()?.into_inner())
    }
}

pub(super) fn is_same_part(one: &str, other: &str) -> bool {
    key_of(one) == key_of(other)
}

/// A part's name in one spelling. Case does not matter in it, and some writers use the backslashes of Windows.
fn key_of(part: &str) -> String {
    part.trim_start_matches('/').replace('\\', "/").to_ascii_lowercase()
}

/// The folder with its slash, and the rest.
fn split_folder(part: &str) -> (&str, &str) {
    part.split_at(part.rfind('/').map_or(0, |slash| slash + 1))
}

fn relationships_part(part: &str) -> String {
    let (folder, name) = split_folder(part);
    format!("{folder}_rels/{name}.rels")
}
