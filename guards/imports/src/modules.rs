//! Reads a crate's tree of modules, by following its `mod` declarations.

use crate::names::{Names, Segments, only_in_tests};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Each module under its path from the crate's root. The root's path is empty.
pub(crate) type Modules = BTreeMap<Segments, Module>;

pub(crate) struct Module {
    /// The file that holds it, from the folder of the crate's root.
    pub(crate) file: String,
    /// The path of that file's outermost module, which is another than this one for `mod name { .. }`.
    pub(crate) outermost: Segments,
    pub(crate) names: Names,
}

/// The modules under the file `root`, which is in `folder`.
pub(crate) fn load(folder: &Path, root: &str) -> Result<Modules, String> {
    let mut loader = Loader { folder: folder.to_owned(), modules: Modules::new() };
    loader.add_file(&[], root)?;
    Ok(loader.modules)
}

struct Loader {
    folder: PathBuf,
    modules: Modules,
}

impl Loader {
    fn add_file(&mut self, path: &[String], file: &str) -> Result<(), String> {
        let location = self.folder.join(file);
        let text = std::fs::read_to_string(&location).map_err(|error| format!("{}: {error}", location.display()))?;
        let syntax = syn::parse_file(&text).map_err(|error| format!("{}: {error}", location.display()))?;
        if only_in_tests(&syntax.attrs) {
            return Ok(());
        }
        self.add_module(path, file, path, &syntax.items)
    }

    fn add_module(
        &mut self,
        path: &[String],
        file: &str,
        outermost: &[String],
        items: &[syn::Item],
    ) -> Result<(), String> {
        let module = Module { file: file.to_owned(), outermost: outermost.to_vec(), names: Names::of(items) };
        self.modules.insert(path.to_vec(), module);

        for item in items {
            let syn::Item::Mod(child) = item else { continue };
            if only_in_tests(&child.attrs) {
                continue;
            }
            if child.attrs.iter().any(|attribute| attribute.path().is_ident("path")) {
                return Err(format!("{file}: `mod {}` has a #[path], which this check does not follow", child.ident));
            }
            let child_path = [path, &[child.ident.to_string()]].concat();
            match &child.content {
                Some((_, items)) => self.add_module(&child_path, file, outermost, items)?,
                None => self.add_file(&child_path, &self.file_of(&child_path))?,
            }
        }
        Ok(())
    }

    fn file_of(&self, path: &[String]) -> String {
        let stem = path.join("/").replace("r#", "");
        let in_own_folder = format!("{stem}/mod.rs");
        if self.folder.join(&in_own_folder).is_file() { in_own_folder } else { format!("{stem}.rs") }
    }
}
