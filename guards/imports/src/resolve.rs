//! Follows each path that a module mentions to the module that defines its item.

use crate::modules::Modules;
use crate::names::Segments;

/// One module's use of an item of another file.
pub(crate) struct Reference {
    pub(crate) from: Segments,
    pub(crate) to: Segments,
    /// The path as `from` wrote it.
    pub(crate) written: String,
}

pub(crate) fn references(modules: &Modules) -> Vec<Reference> {
    let mut resolver = Resolver { modules, under_way: Vec::new() };
    let mut references = Vec::new();
    for (from, module) in modules {
        for path in &module.names.mentioned {
            for meaning in resolver.resolve(from, path) {
                if let Meaning::ItemOf(to) = meaning
                    && modules[&to].file != module.file
                {
                    references.push(Reference { from: from.clone(), to, written: path.join("::") });
                }
            }
        }
    }
    references
}

/// What a path leads to. It may lead to several things, as when a module and a function share a name.
enum Meaning {
    Module(Segments),
    /// An item that this module defines.
    ItemOf(Segments),
    /// Something of another crate.
    Foreign,
}

struct Resolver<'a> {
    modules: &'a Modules,
    /// The names that are being looked up, each with its module. Globs may lead back to one of them.
    under_way: Vec<(Segments, String)>,
}

impl Resolver<'_> {
    /// What `path` means where it is written, in `module`.
    fn resolve(&mut self, module: &[String], path: &[String]) -> Vec<Meaning> {
        let Some((first, rest)) = path.split_first() else { return Vec::new() };
        let mut meanings = self.look_up(module, first);
        for name in rest {
            meanings = self.descend(meanings, name);
        }
        meanings
    }

    /// What `parent::name` means.
    fn descend(&mut self, parent: Vec<Meaning>, name: &str) -> Vec<Meaning> {
        // A variant or an associated function counts as a use of its type.
        if !parent.iter().any(|meaning| matches!(meaning, Meaning::Module(_))) {
            return parent;
        }
        let mut meanings = Vec::new();
        for meaning in parent {
            let Meaning::Module(module) = meaning else { continue };
            let found = self.look_up(&module, name);
            if found.is_empty() && !self.is_under_way(&module, name) {
                // The crate compiles, so a macro of that module must define the name.
                meanings.push(Meaning::ItemOf(module));
            }
            meanings.extend(found);
        }
        meanings
    }

    /// What one name means in `module`.
    fn look_up(&mut self, module: &[String], name: &str) -> Vec<Meaning> {
        match (name, module) {
            ("crate", _) => vec![Meaning::Module(Segments::new())],
            ("self", _) => vec![Meaning::Module(module.to_vec())],
            ("super", [parent @ .., _]) => vec![Meaning::Module(parent.to_vec())],
            _ => {
                let mut meanings = self.declared(module, name);
                if !self.is_under_way(module, name) {
                    self.under_way.push((module.to_vec(), name.to_owned()));
                    meanings.extend(self.aliased(module, name));
                    // Any other meaning of a name hides the one that a glob brings.
                    if meanings.is_empty() {
                        meanings = self.globbed(module, name);
                    }
                    self.under_way.pop();
                }
                meanings
            }
        }
    }

    fn is_under_way(&self, module: &[String], name: &str) -> bool {
        self.under_way.iter().any(|(other_module, other_name)| other_module == module && other_name == name)
    }

    fn declared(&self, module: &[String], name: &str) -> Vec<Meaning> {
        let mut meanings = Vec::new();
        let child = [module, &[name.to_owned()]].concat();
        if self.modules.contains_key(&child) {
            meanings.push(Meaning::Module(child));
        }
        if self.modules[module].names.defined.contains(name) {
            meanings.push(Meaning::ItemOf(module.to_vec()));
        }
        meanings
    }

    fn aliased(&mut self, module: &[String], name: &str) -> Vec<Meaning> {
        let mut meanings = Vec::new();
        for (alias, path) in &self.modules[module].names.aliases {
            if alias == name {
                let found = self.resolve(module, path);
                if found.is_empty() {
                    meanings.push(Meaning::Foreign);
                }
                meanings.extend(found);
            }
        }
        meanings
    }

    fn globbed(&mut self, module: &[String], name: &str) -> Vec<Meaning> {
        let mut meanings = Vec::new();
        for glob in &self.modules[module].names.globs {
            for source in self.resolve(module, glob) {
                if let Meaning::Module(source) = source {
                    meanings.extend(self.look_up(&source, name));
                }
            }
        }
        meanings
    }
}
