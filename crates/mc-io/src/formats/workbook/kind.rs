//! The four kinds of workbook, which differ in one content type. Excel opens none under the ending of another.

use super::package::{CONTENT_TYPES, Package, is_same_part};
use super::xml::{Element, Parsed, Rewrite};
use quick_xml::escape::escape;

pub(super) const ENDINGS: [&str; 4] = ["xlsx", "xlsm", "xltx", "xltm"];

/// The links from a workbook's main part that lead to macros: those of VBA, and those of Excel 4.
const MACRO_LINKS: [&str; 3] = ["vbaProject", "xlMacrosheet", "xlIntlMacrosheet"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    WithMacros,
    Template,
    TemplateWithMacros,
}

impl Kind {
    /// The kind that an ending asks for.
    pub(super) fn of_ending(ending: &str) -> Option<Self> {
        let kinds = [Self::Plain, Self::WithMacros, Self::Template, Self::TemplateWithMacros];
        ENDINGS.iter().position(|known| *known == ending).map(|index| kinds[index])
    }

    pub(super) fn allows_macros(self) -> bool {
        matches!(self, Self::WithMacros | Self::TemplateWithMacros)
    }

    fn content_type(self) -> &'static str {
        match self {
            Self::Plain => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
            Self::WithMacros => "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
            Self::Template => "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml",
            Self::TemplateWithMacros => "application/vnd.ms-excel.template.macroEnabled.main+xml",
        }
    }

    /// Makes the workbook one of this kind, if it is not.
    pub(super) fn give_to(self, package: &mut Package<'_>) -> Parsed<()> {
        let main = package.main_part()?;
        let xml = package.read(CONTENT_TYPES)?;
        let types = Element::root(&xml)?;
        let mut rewrite = Rewrite::of(&xml);
        rewrite.open(&types, &[], "")?;
        for entry in types.children() {
            let entry = entry?;
            if entry.attribute("PartName")?.is_some_and(|name| is_same_part(&name, &main)) {
                if entry.attribute("ContentType")?.as_deref() == Some(self.content_type()) {
                    return Ok(());
                }
                rewrite.remove(&entry);
            }
        }
        // This also overrules the default for all `.xml` parts, by which some writers give the type.
        let (prefix, name, content_type) = (types.prefix(), escape(&main), self.content_type());
        let entry = format!(r#"<{prefix}Override PartName="/{name}" ContentType="{content_type}"/>"#);
        rewrite.insert(types.content.end, &entry);
        rewrite.close(&types);
        package.replace(CONTENT_TYPES, rewrite.finish());
        Ok(())
    }
}

pub(super) fn has_macros(package: &mut Package<'_>) -> Parsed<bool> {
    let main = package.main_part()?;
    Ok(package.relationships(&main)?.iter().any(|link| MACRO_LINKS.contains(&link.kind.as_str())))
}
