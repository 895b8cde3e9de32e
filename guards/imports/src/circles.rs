//! Finds the circles among files, and among the files and folders that share a folder.

use crate::modules::Modules;
use crate::resolve::Reference;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// Files or folders of which each imports all the others, directly or through the rest.
#[derive(Debug)]
pub struct Circle {
    /// Their names, in order. A folder's ends with `/`.
    pub members: Vec<String>,
    /// An example for each member that imports another.
    pub imports: Vec<Import>,
}

/// One file's use of an item of another.
#[derive(Debug, Clone)]
pub struct Import {
    /// The file that uses the item.
    pub from: String,
    /// The file that defines it.
    pub to: String,
    /// The item's path, as it is written in `from`.
    pub path: String,
}

impl fmt::Display for Circle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "these import each other: {}", self.members.join(", "))?;
        for Import { from, to, path } in &self.imports {
            writeln!(f, "    {from} -> {to}, by {path}")?;
        }
        Ok(())
    }
}

/// An example of an import for each pair of an importer and what it imports.
type Graph = BTreeMap<(String, String), Import>;

pub(crate) fn find(modules: &Modules, references: &[Reference]) -> Vec<Circle> {
    let mut files = Graph::new();
    let mut siblings_by_folder = BTreeMap::<&[String], Graph>::new();
    for reference in references {
        let (from, to) = (&modules[&reference.from], &modules[&reference.to]);
        let import = Import { from: from.file.clone(), to: to.file.clone(), path: reference.written.clone() };
        files.entry((from.file.clone(), to.file.clone())).or_insert(import.clone());

        let shared = from.outermost.iter().zip(&to.outermost).take_while(|(one, other)| one == other).count();
        let siblings = siblings_by_folder.entry(&from.outermost[..shared]).or_default();
        let pair = (sibling(modules, &from.outermost, shared), sibling(modules, &to.outermost, shared));
        siblings.entry(pair).or_insert(import);
    }

    let mut circles = circles_in(&files);
    for siblings in siblings_by_folder.values() {
        // A circle with no folder in it has been found among the files.
        let has_a_folder = |circle: &Circle| circle.members.iter().any(|member| member.ends_with('/'));
        circles.extend(circles_in(siblings).into_iter().filter(has_a_folder));
    }
    circles
}

/// The file or folder that holds `module`, among those in the folder that is `depth` levels under the root.
fn sibling(modules: &Modules, module: &[String], depth: usize) -> String {
    let Some(child) = module.get(..=depth) else {
        // It is the folder's own `mod.rs`, which counts as one more of the files in it.
        return modules[module].file.clone();
    };
    let is_folder =
        modules.values().any(|other| other.outermost.len() > child.len() && other.outermost.starts_with(child));
    if is_folder { child.join("/") + "/" } else { modules[child].file.clone() }
}

fn circles_in(graph: &Graph) -> Vec<Circle> {
    let reach: BTreeMap<&String, BTreeSet<&String>> =
        graph.keys().map(|(from, _)| (from, reachable(graph, from))).collect();

    let mut circles = Vec::new();
    for (&start, reached) in &reach {
        let leads_back = |other: &&String| reach.get(other).is_some_and(|onward| onward.contains(start));
        let members: Vec<String> = reached.iter().copied().filter(leads_back).cloned().collect();
        // Every member finds the same circle, so only the first reports it.
        if members.first() == Some(start) {
            let inside = graph.iter().filter(|((from, to), _)| members.contains(from) && members.contains(to));
            let imports = inside.map(|(_, import)| import.clone()).collect();
            circles.push(Circle { members, imports });
        }
    }
    circles
}

/// All that `start` imports, in one step or more.
fn reachable<'a>(graph: &'a Graph, start: &'a String) -> BTreeSet<&'a String> {
    let mut reached = BTreeSet::new();
    let mut to_visit = vec![start];
    while let Some(current) = to_visit.pop() {
        for (from, to) in graph.keys() {
            if from == current && reached.insert(to) {
                to_visit.push(to);
            }
        }
    }
    reached
}
