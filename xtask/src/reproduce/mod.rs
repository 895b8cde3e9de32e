//! `cargo xtask reproduce`: a module for each paper, sharing one table type and one kind of figure.

mod araujo;
mod causes;
mod claim;
mod context;
mod data;
mod lazzaro;
mod output;
mod shen;
mod table;
mod thresholds;
mod trial;
mod verdict;
mod wen;
mod yao;

use crate::Result;
use context::{Context, Size};
use output::Product;
use std::path::PathBuf;

/// Regenerate tables and figures of the five papers, with the published numbers beside ours
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  cargo xtask reproduce table2 --paper wen --data ~/data")]
pub(crate) struct Args {
    /// tableN, figureN, causes or all
    #[arg(value_name = "NAME", required_unless_present = "list")]
    names: Vec<String>,
    /// Only this paper; otherwise every paper that has the name
    #[arg(long, value_parser = PAPERS.map(|(paper, _)| paper))]
    paper: Option<String>,
    /// The folder of data sets; without one, stand-ins are used
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Where to write the results
    #[arg(long, value_name = "DIR", default_value = "target/reproduce")]
    out: PathBuf,
    /// Run the papers' whole protocols: every row, every trial and every search
    #[arg(long)]
    full: bool,
    /// Run only the rows of a table whose "setting: solver" contains this text; may be repeated
    #[arg(long, value_name = "TEXT", requires = "paper")]
    only: Vec<String>,
    /// Shrink every problem to a toy, to see that the experiments run
    #[arg(long, conflicts_with = "full")]
    tiny: bool,
    /// Seeds the problems and the splits
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// List the tables and figures
    #[arg(long)]
    list: bool,
}

/// A name, what it shows, and how it is made.
type Experiment = (&'static str, &'static str, fn(&Context) -> Result<Vec<Product>>);

const PAPERS: [(&str, &[Experiment]); 5] = [
    ("lazzaro", lazzaro::EXPERIMENTS),
    ("wen", wen::EXPERIMENTS),
    ("shen", shen::EXPERIMENTS),
    ("yao", yao::EXPERIMENTS),
    ("araujo", araujo::EXPERIMENTS),
];

impl Args {
    pub(crate) fn run(&self) -> Result<()> {
        let chosen = self.chosen()?;
        if self.list {
            chosen.iter().for_each(|(paper, (name, title, _))| println!("{paper:8} {name:9} {title}"));
            return Ok(());
        }
        if !self.only.is_empty() && chosen.iter().any(|(_, (name, ..))| name.starts_with("figure")) {
            return Err("--only picks rows of a table, and a figure has none".into());
        }
        if let Some(folder) = self.data.as_ref().filter(|folder| !folder.is_dir()) {
            return Err(format!("--data {} is not a folder", folder.display()).into());
        }
        std::fs::create_dir_all(&self.out).map_err(|error| format!("{}: {error}", self.out.display()))?;
        let size = if self.full {
            Size::Full
        } else if self.tiny {
            Size::Tiny
        } else {
            Size::Quick
        };
        let context = Context::new(size, self.seed, self.data.clone(), self.only.clone());

        let mut failed = Vec::new();
        for (index, (paper, (name, title, make))) in chosen.iter().enumerate() {
            eprintln!("[{}/{}] {paper} {name}: {title}", index + 1, chosen.len());
            let destination = output::Destination { folder: &self.out, paper, name, title, context: &context };
            if let Err(error) = make(&context).and_then(|products| destination.write(&products)) {
                eprintln!("error: {paper} {name}: {error}");
                failed.push(format!("{paper} {name}"));
            }
        }
        eprintln!("The results are in {}.", self.out.display());
        if failed.is_empty() {
            Ok(())
        } else {
            Err(format!("these failed, as told above: {}", failed.join(", ")).into())
        }
    }

    fn chosen(&self) -> Result<Vec<(&'static str, Experiment)>> {
        let papers = PAPERS.iter().filter(|(paper, _)| self.paper.as_ref().is_none_or(|wanted| wanted == paper));
        let mut all: Vec<_> = papers
            .flat_map(|&(paper, experiments)| experiments.iter().map(move |&experiment| (paper, experiment)))
            .collect();
        let names: Vec<String> = self.names.iter().map(|name| name.to_lowercase()).collect();
        if let Some(unknown) =
            names.iter().find(|&name| name != "all" && all.iter().all(|(_, experiment)| experiment.0 != name))
        {
            let within = self.paper.as_ref().map_or(String::new(), |paper| format!(" in {paper}"));
            return Err(format!("there is no {unknown}{within}; --list shows what there is").into());
        }
        all.retain(|(_, experiment)| {
            names.is_empty() || names.iter().any(|name| name == "all" || name == experiment.0)
        });
        Ok(all)
    }
}
