//! Finding an output that would overwrite an input or another output, however the two are spelled.

use super::destination::Destination;
use super::identity::Identity;
use crate::source::parquet_parts;
use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

/// All the files of one command. `-` is standard input or output.
#[derive(Debug, Default)]
pub struct Files(Vec<Use>);

#[derive(Debug, Clone)]
struct Use {
    path: PathBuf,
    role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Role {
    Input,
    Output,
    /// An input that is given back with its gaps filled. Nothing is lost if that copy replaces it.
    Original,
    FilledCopy,
}

impl Files {
    /// Adds inputs.
    pub fn reading(self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        self.with(paths, Role::Input)
    }

    /// Adds outputs.
    pub fn writing(self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        self.with(paths, Role::Output)
    }

    /// Adds an input, and the one output that may replace it.
    pub fn filling(self, input: &Path, output: &Path) -> Self {
        self.with([input], Role::Original).with([output], Role::FilledCopy)
    }

    fn with(mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>, role: Role) -> Self {
        for path in paths {
            let file = Use { path: path.as_ref().to_owned(), role };
            // No output may replace one part of a folder that is read.
            if !file.is_written() && file.path.is_dir() {
                let parts = parquet_parts(&file.path).unwrap_or_default();
                self.0.extend(parts.into_iter().map(|path| Use { path, role: Role::Input }));
            }
            self.0.push(file);
        }
        self
    }

    /// Checks that no output would overwrite another of the files.
    pub fn check(&self) -> Result<(), Clash> {
        let standard_outputs: Vec<&Use> = self.0.iter().filter(|file| file.is_dash() && file.is_written()).collect();
        if let [first, second, ..] = standard_outputs[..] {
            return Err(Clash([first.name(), second.name()]));
        }
        let mut uses: HashMap<Identity, Vec<&Use>> = HashMap::new();
        for file in &self.0 {
            let Some(identity) = file.identity() else { continue };
            let earlier = uses.entry(identity).or_default();
            if let Some(other) = earlier.iter().find(|other| !other.may_share_with(file)) {
                return Err(Clash([other.name(), file.name()]));
            }
            earlier.push(file);
        }
        Ok(())
    }
}

impl Use {
    fn is_written(&self) -> bool {
        matches!(self.role, Role::Output | Role::FilledCopy)
    }

    fn is_dash(&self) -> bool {
        self.path == Path::new("-")
    }

    fn name(&self) -> String {
        match (self.is_dash(), self.is_written()) {
            (true, true) => "standard output".to_owned(),
            (true, false) => "standard input".to_owned(),
            (false, _) => self.path.display().to_string(),
        }
    }

    fn identity(&self) -> Option<Identity> {
        match (self.is_dash(), self.is_written()) {
            (true, true) => Identity::of_stream(std::io::stdout()),
            (true, false) => Identity::of_stream(std::io::stdin()),
            (false, _) => Identity::of(&self.path),
        }
    }

    /// Whether nothing is lost if this and a `later` use are of one file.
    fn may_share_with(&self, later: &Self) -> bool {
        if (self.role, later.role) == (Role::Original, Role::FilledCopy) {
            return matches!(Destination::of(&later.path), Ok(Destination::File(_)));
        }
        if self.is_written() && later.is_written() {
            // Each adds to the file, as the user asked with `>log 2>&1`.
            return self.is_descriptor() && later.is_descriptor();
        }
        !self.is_written() && !later.is_written()
    }

    fn is_descriptor(&self) -> bool {
        matches!(Destination::of(&self.path), Ok(Destination::Descriptor(_)))
    }
}

/// Two names of one file, of which at least one is to be written.
#[derive(Debug)]
pub struct Clash([String; 2]);

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = &self.0;
        write!(f, "{second} is given for two things, and one would overwrite the other")?;
        if first != second {
            write!(f, ": it is the same file as {first}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Clash {}
