//! Finding elements in XML, and changing some of them while every other byte stays.
//!
//! Elements are known by their local names, so any prefix will do, as will the namespaces of strict OOXML.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use std::fmt::Display;
use std::ops::Range;

/// A result whose error says in words what is wrong with the workbook.
pub(super) type Parsed<T> = Result<T, String>;

pub(super) fn in_words(error: impl Display) -> String {
    error.to_string()
}

/// An element, and where it is in its document.
pub(super) struct Element<'a> {
    document: &'a str,
    tag: BytesStart<'a>,
    /// From the start of its opening tag to the end of its closing one.
    pub(super) span: Range<usize>,
    /// What is between those tags. For one that closes itself, this is empty and at the end of `span`.
    pub(super) content: Range<usize>,
}

impl<'a> Element<'a> {
    /// The outermost element of a document.
    pub(super) fn root(document: &'a str) -> Parsed<Self> {
        let first = Children::within(document, 0..document.len()).next();
        first.unwrap_or_else(|| Err("one of its parts is empty".to_owned()))
    }

    /// Its name without a prefix.
    pub(super) fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    /// Its prefix with the colon, or nothing.
    pub(super) fn prefix(&self) -> &str {
        let whole = self.tag.name().into_inner();
        &whole[..whole.len() - self.name().len()]
    }

    pub(super) fn children(&self) -> Children<'a> {
        Children::within(self.document, self.content.clone())
    }

    /// Its first child of this name.
    pub(super) fn child(&self, name: &str) -> Parsed<Option<Self>> {
        self.children().find(|child| child.as_ref().map_or(true, |child| child.name() == name)).transpose()
    }

    /// The value of the attribute with this name, whatever its prefix.
    pub(super) fn attribute(&self, name: &str) -> Parsed<Option<String>> {
        for attribute in self.tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(in_words)?;
            if attribute.key.local_name().into_inner() == name && attribute.key.as_namespace_binding().is_none() {
                return Ok(Some(unescape(&attribute.value).map_err(in_words)?.into_owned()));
            }
        }
        Ok(None)
    }

    /// Whether the attribute with this name is there and true.
    pub(super) fn has_flag(&self, name: &str) -> Parsed<bool> {
        Ok(matches!(self.attribute(name)?.as_deref(), Some("1" | "true")))
    }

    /// What is between its tags, as it is written.
    pub(super) fn inner_xml(&self) -> &'a str {
        &self.document[self.content.clone()]
    }

    /// The text of an element that holds only text.
    pub(super) fn text(&self) -> Parsed<String> {
        let inner = self.inner_xml();
        match inner.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>")) {
            Some(literal) => Ok(literal.to_owned()),
            None => Ok(unescape(inner).map_err(in_words)?.into_owned()),
        }
    }

    /// Its opening tag without the attributes that are `dropped`, and with `added` after the others.
    pub(super) fn opening_tag(&self, dropped: &[&str], added: &str) -> Parsed<String> {
        let mut tag = format!("<{}", self.tag.name().into_inner());
        for attribute in self.tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(in_words)?;
            let name = attribute.key.into_inner();
            if !dropped.contains(&name) {
                let quote = if attribute.value.contains('"') { "'" } else { "\"" };
                tag.extend([" ", name, "=", quote, &attribute.value, quote]);
            }
        }
        tag.extend([added, ">"]);
        Ok(tag)
    }

    pub(super) fn closing_tag(&self) -> String {
        format!("</{}>", self.tag.name().into_inner())
    }
}

/// The elements right inside another. Whoever meets an error must stop.
pub(super) struct Children<'a> {
    document: &'a str,
    reader: Reader<&'a [u8]>,
    /// Where the reader began.
    offset: usize,
}

impl<'a> Children<'a> {
    fn within(document: &'a str, range: Range<usize>) -> Self {
        // The reader would pass over a byte-order mark without counting it.
        let text = document[range.clone()].trim_start_matches('\u{feff}');
        Self { document, reader: Reader::from_str(text), offset: range.end - text.len() }
    }

    /// How far into the document the reader has come.
    fn reached(&self) -> usize {
        self.offset + self.reader.buffer_position() as usize
    }

    fn read(&mut self) -> Parsed<Option<Element<'a>>> {
        loop {
            let start = self.reached();
            let (tag, content) = match self.reader.read_event().map_err(in_words)? {
                Event::Empty(tag) => (tag, self.reached()..self.reached()),
                Event::Start(tag) => {
                    let inside = self.reader.read_to_end(tag.name()).map_err(in_words)?;
                    (tag, self.offset + inside.start as usize..self.offset + inside.end as usize)
                }
                Event::Eof => return Ok(None),
                _ => continue,
            };
            return Ok(Some(Element { document: self.document, tag, span: start..self.reached(), content }));
        }
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Parsed<Element<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

/// A copy of a document with some changes, which must be made from its start to its end.
pub(super) struct Rewrite<'a> {
    document: &'a str,
    /// How much of the document has been copied or replaced.
    done: usize,
    copy: String,
}

impl<'a> Rewrite<'a> {
    pub(super) fn of(document: &'a str) -> Self {
        Self { document, done: 0, copy: String::with_capacity(document.len()) }
    }

    pub(super) fn replace(&mut self, range: Range<usize>, text: &str) {
        self.copy.extend([&self.document[self.done..range.start], text]);
        self.done = range.end;
    }

    pub(super) fn insert(&mut self, position: usize, text: &str) {
        self.replace(position..position, text);
    }

    pub(super) fn remove(&mut self, element: &Element<'_>) {
        self.replace(element.span.clone(), "");
    }

    /// Gives an element a new [opening tag](Element::opening_tag). Its content may then be changed, even if it closed
    /// itself, and it must be [closed](Self::close).
    pub(super) fn open(&mut self, element: &Element<'_>, dropped: &[&str], added: &str) -> Parsed<()> {
        self.replace(element.span.start..element.content.start, &element.opening_tag(dropped, added)?);
        Ok(())
    }

    pub(super) fn close(&mut self, element: &Element<'_>) {
        self.replace(element.content.end..element.span.end, &element.closing_tag());
    }

    pub(super) fn finish(mut self) -> String {
        self.insert(self.document.len(), "");
        self.copy
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_element_is_found_past_a_mark_a_comment_and_a_prefix() {
        let document =
            "\u{feff}<?xml version='1.0'?>\n<x:a>é<!-- <x:b/> --> <x:b xmlns:r='u' r='1 &lt; 2'>3</x:b ></x:a>";
        let found = Element::root(document).unwrap().child("b").unwrap().unwrap();
        assert_eq!(&document[found.span.clone()], "<x:b xmlns:r='u' r='1 &lt; 2'>3</x:b >");
        assert_eq!((found.prefix(), found.inner_xml()), ("x:", "3"));
        assert_eq!(found.attribute("r").unwrap().unwrap(), "1 < 2");
    }

    #[test]
    fn an_element_that_closed_itself_can_be_given_content() {
        let document = r#"<a> <b old="1" kept='"' /> </a>"#;
        let element = Element::root(document).unwrap().child("b").unwrap().unwrap();
        let mut rewrite = Rewrite::of(document);
        rewrite.open(&element, &["old"], r#" new="2""#).unwrap();
        rewrite.insert(element.content.end, "text");
        rewrite.close(&element);
        assert_eq!(rewrite.finish(), r#"<a> <b kept='"' new="2">text</b> </a>"#);
    }
}
