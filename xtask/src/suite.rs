//! A command that runs named groups of measurements, and prints a table for each.

use crate::Result;
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The groups to run; without any, all but the very long ones
    #[arg(value_name = "GROUP")]
    groups: Vec<String>,
    /// The folder of data sets; without one, the groups that need it are left out
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Seeds the problems and the splits
    #[arg(long, default_value_t = 0)]
    pub(crate) seed: u64,
}

/// When a group runs without being named.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum When {
    Always,
    WithData,
    Never,
}

pub(crate) type Group<T> = (&'static str, When, fn(&Args) -> Result<T>);

impl Args {
    pub(crate) fn data(&self) -> Result<&Path> {
        Ok(self.data.as_deref().ok_or("this group needs --data")?)
    }

    pub(crate) fn run<T>(&self, groups: &[Group<T>]) -> Result<Vec<T>> {
        let names: Vec<&str> = groups.iter().map(|group| group.0).collect();
        if let Some(unknown) = self.groups.iter().find(|name| !names.contains(&name.as_str())) {
            return Err(format!("there is no group {unknown}; there are {}", names.join(", ")).into());
        }
        let mut results = Vec::new();
        for &(name, when, measure) in groups {
            let usual = when == When::Always || (when == When::WithData && self.data.is_some());
            if self.groups.iter().any(|wanted| wanted == name) || (self.groups.is_empty() && usual) {
                println!("\n## {name}\n");
                results.push(measure(self)?);
            } else if self.groups.is_empty() {
                let remedy = if when == When::Never { "name it" } else { "give --data" };
                eprintln!("\n{name} is left out: {remedy} to run it.");
            }
        }
        Ok(results)
    }
}

/// Starts a Markdown table.
pub(crate) fn header(names: &[&str]) {
    println!("| {} |\n|{}", names.join(" | "), "---|".repeat(names.len()));
}
