//! Finds the modules of a crate that import each other, directly or round a longer circle.
//!
//! A file imports another when it names an item that the other defines, in a `use` or in a path written in place.
//! Re-exports are followed to the definition. These are not imports: `mod child;`, a `pub use` of a name that the
//! file's own code does not use, a link in a doc comment, and code under `#[cfg(test)]`.
//!
//! The sources are parsed and not compiled, so a method call is not traced to the file of its `impl`.

mod circles;
mod modules;
mod names;
mod resolve;

pub use circles::{Circle, Import};

use std::path::Path;

/// The circles in the crate whose `Cargo.toml` is in `folder`: in its `src/lib.rs`, its `src/main.rs`, or both.
///
/// Those among files come first. Then come those that show only when each folder is taken as a whole.
///
/// # Errors
///
/// If the crate has neither root, or if a module's file cannot be found or parsed.
pub fn find_circles(folder: &Path) -> Result<Vec<Circle>, String> {
    let sources = folder.join("src");
    let roots: Vec<&str> = ["lib.rs", "main.rs"].into_iter().filter(|root| sources.join(root).is_file()).collect();
    if roots.is_empty() {
        return Err(format!("{} has no lib.rs and no main.rs", sources.display()));
    }

    let mut found = Vec::new();
    for root in roots {
        let modules = modules::load(&sources, root)?;
        let references = resolve::references(&modules);
        found.extend(circles::find(&modules, &references));
    }
    Ok(found)
}
