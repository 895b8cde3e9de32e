//! Writing what an experiment made.

use super::claim::Claim;
use super::context::Context;
use super::table::{Row, Table, short};
use super::verdict::{Metric, Verdict};
use crate::Result;
use mc_io::internal::Chart;
use mc_io::{Output, Picture};
use mc_solvers::Mat;
use serde_json::json;
use std::collections::BTreeSet;
use std::path::Path;

pub(super) enum Product {
    Table(Table),
    Figure(Vec<Chart>),
    /// What the paper says that a figure shows.
    Claims(Vec<Claim>),
    /// Grey pictures of one size on a scale of 0 to 255, to be set in rows of this many.
    Pictures(Vec<Mat<f64>>, usize),
}

pub(super) struct Destination<'a> {
    pub(super) folder: &'a Path,
    pub(super) paper: &'a str,
    pub(super) name: &'a str,
    pub(super) title: &'a str,
    pub(super) context: &'a Context,
}

impl Destination<'_> {
    pub(super) fn write(&self, products: &[Product]) -> Result<()> {
        let heading = format!("{} {}: {}", self.paper, self.name, self.title);
        for product in products {
            match product {
                Product::Table(table) => self.write_table(&heading, table.clone())?,
                Product::Claims(claims) => {
                    self.write_report(&heading, &Table { claims: claims.clone(), ..Table::default() })?
                }
                Product::Figure(panels) => {
                    self.save("svg", |output| output.put(Chart::svg(&heading, panels).as_bytes()))?
                }
                Product::Pictures(tiles, across) => {
                    let sheet = Picture::new(vec![mosaic(tiles, *across)])?;
                    self.save("png", |output| sheet.write(output))?;
                }
            }
        }
        Ok(())
    }

    fn save(&self, ending: &str, write: impl FnOnce(&mut Output) -> mc_io::Result<()>) -> Result<()> {
        let mut output = Output::create(self.folder.join(format!("{}-{}.{ending}", self.paper, self.name)))?;
        write(&mut output)?;
        Ok(output.finish()?)
    }

    fn write_table(&self, heading: &str, mut table: Table) -> Result<()> {
        let first = table.rows.first().map(|row| format!("{}: {}", row.setting, row.solver)).unwrap_or_default();
        table.rows.retain(|row| self.context.keeps(&row.setting, &row.solver));
        if table.rows.is_empty() {
            return Err(format!("--only matches no row; the first is \"{first}\"").into());
        }
        for row in table.rows.iter_mut().filter(|row| self.context.tiny() && row.verdict != Verdict::Skipped) {
            (row.verdict, row.reason) = (Verdict::NotCompared, Some("a toy size".to_owned()));
        }
        let table = table.with_time_ratios();
        self.save("csv", |output| output.put(csv(&table.rows).as_bytes()))?;
        self.write_report(heading, &table)
    }

    /// Prints the rows and the claims, and writes them as Markdown and JSON.
    fn write_report(&self, heading: &str, table: &Table) -> Result<()> {
        let (seed, size) = (self.context.seed, self.context.size);
        let claims = match self.context.tiny() {
            true => table.claims.iter().map(|claim| Claim::of(&claim.text, Vec::new())).collect(),
            false => table.claims.clone(),
        };
        let mut text = format!("## {heading}\n\n{}\n", format!("{} Seed {seed}.", table.method).trim_start());
        if !table.rows.is_empty() {
            text += &format!("\n{}", markdown(&table.rows));
        }
        if !claims.is_empty() {
            text += "\nThe paper's claims, on what ran:\n\n";
            text.extend(claims.iter().map(|claim| format!("- {claim}\n")));
        }
        println!("\n{text}");
        let json = json!({
            "paper": self.paper, "name": self.name, "title": self.title, "seed": seed, "size": size,
            "method": table.method, "rows": table.rows, "claims": claims,
        });
        self.save("md", |output| output.put(text.as_bytes()))?;
        self.save("json", |output| output.put(format!("{json:#}\n").as_bytes()))
    }
}

/// A value's name in the JSON.
fn name_of(value: impl serde::Serialize) -> String {
    json!(value).as_str().unwrap_or_default().to_owned()
}

fn metrics(rows: &[Row]) -> BTreeSet<Metric> {
    rows.iter().flat_map(|row| row.measured.keys().chain(row.paper.keys())).copied().collect()
}

/// The rows that ran, as an aligned table with the paper's figures in brackets. Then what was left out.
fn markdown(rows: &[Row]) -> String {
    // Seconds on the paper's machine say nothing here, but their ratios do.
    let cell = |row: &Row, metric: Metric| {
        let claim = row
            .paper
            .get(&Metric::ErrorUnder)
            .filter(|_| metric == Metric::Error)
            .map(|&bound| format!(" (< {})", short(bound)));
        let theirs =
            row.paper.get(&metric).filter(|_| metric != Metric::Seconds).map(|&figure| format!(" ({})", short(figure)));
        row.measured.get(&metric).map_or("-".to_owned(), |&figure| short(figure))
            + &claim.or(theirs).unwrap_or_default()
    };
    let (skipped, ran): (Vec<Row>, Vec<Row>) = rows.iter().cloned().partition(|row| row.verdict == Verdict::Skipped);
    let metrics: Vec<Metric> = metrics(&ran).into_iter().filter(|&metric| metric != Metric::ErrorUnder).collect();
    let names = metrics.iter().map(|metric| name_of(metric).replace('_', " "));
    let mut lines: Vec<Vec<String>> =
        vec![["setting".into(), "solver".into()].into_iter().chain(names).chain(["verdict".into()]).collect()];
    for row in &ran {
        let verdict = name_of(row.verdict) + &row.reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"));
        lines.push(
            [row.setting.clone(), row.solver.clone()]
                .into_iter()
                .chain(metrics.iter().map(|&metric| cell(row, metric)))
                .chain([verdict])
                .collect(),
        );
    }
    let widths: Vec<usize> =
        (0..lines[0].len()).map(|column| lines.iter().map(|line| line[column].len()).max().unwrap_or(0)).collect();
    lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let aligned = |line: &Vec<String>| {
        line.iter().zip(&widths).map(|(cell, width)| format!("| {cell:width$} ")).collect::<String>() + "|\n"
    };
    let mut text = lines.iter().map(aligned).collect::<String>() + "\nThe paper's figures are in brackets.\n";

    for reason in skipped.iter().filter_map(|row| row.reason.as_ref()).collect::<BTreeSet<_>>() {
        let rows: Vec<&Row> = skipped.iter().filter(|row| row.reason.as_ref() == Some(reason)).collect();
        let describe = |rows: &[&Row]| match ran.iter().any(|row| row.setting == rows[0].setting) {
            true => format!(
                "{} for {}",
                rows.iter().map(|row| &*row.solver).collect::<Vec<_>>().join(", "),
                rows[0].setting
            ),
            false => rows[0].setting.clone(),
        };
        text += &format!(
            "\nSkipped, {reason}: {}.\n",
            rows.chunk_by(|a, b| a.setting == b.setting).map(describe).collect::<Vec<_>>().join("; ")
        );
    }
    text
}

fn csv(rows: &[Row]) -> String {
    let (metrics, quoted) = (metrics(rows), |text: &str| format!("\"{}\"", text.replace('"', "\"\"")));
    let names: String = metrics.iter().map(name_of).map(|name| format!("{name},paper_{name},")).collect();
    let line = |row: &Row| {
        let figures = metrics.iter().flat_map(|metric| [row.measured.get(metric), row.paper.get(metric)]);
        let figures: String =
            figures.map(|figure| figure.map_or(",".to_owned(), |figure| format!("{figure:?},"))).collect();
        let reason = row.reason.as_deref().map(quoted).unwrap_or_default();
        format!("{},{},{figures}{},{reason}\n", quoted(&row.setting), quoted(&row.solver), name_of(row.verdict))
    };
    format!("setting,solver,{names}verdict,reason\n") + &rows.iter().map(line).collect::<String>()
}

fn mosaic(tiles: &[Mat<f64>], across: usize) -> Mat<f64> {
    const GUTTER: usize = 6;
    let (height, width) = tiles.first().map_or((1, 1), |tile| tile.shape());
    let (down, along) = (height + GUTTER, width + GUTTER);
    Mat::from_fn(tiles.len().div_ceil(across).max(1) * down - GUTTER, across * along - GUTTER, |row, column| {
        let tile =
            tiles.get(row / down * across + column / along).filter(|_| row % down < height && column % along < width);
        tile.map_or(255.0, |tile| tile[(row % down, column % along)])
    })
}
