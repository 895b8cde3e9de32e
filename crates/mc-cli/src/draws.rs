//! The plausible tables of `--draws`, each in a file that is named after the output.

use crate::failure::{Failure, Result};
use crate::outputs;
use mc_io::internal::Closed;
use mc_io::internal::fills::{FillOptions, Filling};
use mc_io::internal::numbered::{is_for_a_file, with_number};
use mc_io::{Dataset, Model};
use std::path::{Path, PathBuf};

/// Far more than any analysis needs, so that a slip of the finger does not fill a folder.
pub(crate) const MOST_DRAWS: i64 = 10_000;

/// Where each of `count` draws goes.
pub(crate) fn paths(output: &Path, count: usize) -> Result<Vec<PathBuf>> {
    if count > 0 && !is_for_a_file(output) {
        return Err(Failure::Usage("--draws names its tables after the output, so give a file with -o".into()));
    }
    let paths: Vec<PathBuf> = (1..=count).map(|number| with_number(output, number)).collect();
    if let Some(taken) = paths.iter().find(|path| !is_for_a_file(path)) {
        return Err(Failure::Usage(format!("--draws would write {}, which is not a regular file", taken.display())));
    }
    Ok(paths)
}

/// Writes a draw to each path. One at a time is in memory and open, and none is put in its place yet.
pub(crate) fn write(
    paths: &[PathBuf],
    data: &Dataset,
    model: &Model,
    options: FillOptions<'_>,
    seed: u64,
) -> Result<Vec<Closed>> {
    let observed = data.observed()?;
    let draws = model.draws(&observed, data.categories(), seed)?;
    let mut written = Vec::new();
    for (index, path) in paths.iter().enumerate() {
        let mut filling = Filling::of_draw(data, model, draws.draw(index)?, options);
        let mut output = outputs::create(path)?;
        filling.write_fills(&mut output)?;
        written.push(output.close()?);
    }
    Ok(written)
}
