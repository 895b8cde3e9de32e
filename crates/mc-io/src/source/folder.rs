//! The files of a folder that hold its data.

use crate::error::{Error, Result};
use std::path::{Path, PathBuf};

/// No data set is partitioned more deeply than this, which also ends a circle of links.
const MOST_DEPTH: usize = 8;
const PART_ENDINGS: [&str; 3] = ["parquet", "pq", "parq"];

/// What a folder holds, but for hidden files, in natural order: 2 comes before 10.
pub(crate) fn listing(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = std::fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = listing.map_err(|error| Error::io(folder.display(), &error))?;
    paths.retain(|path| !file_name(path).starts_with('.'));
    paths.sort_by_cached_key(|path| (natural_key(&file_name(path)), path.clone()));
    Ok(paths)
}

/// The Parquet files in a folder and in those under it. Names such as `_temporary` hold no data.
pub(crate) fn parquet_parts(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut parts = Vec::new();
    add_parts(folder, 0, &mut parts)?;
    Ok(parts)
}

fn add_parts(folder: &Path, depth: usize, parts: &mut Vec<PathBuf>) -> Result<()> {
    for path in listing(folder)? {
        let name = file_name(&path);
        if name.starts_with('_') && !name.contains('=') {
            continue;
        }
        if !path.is_dir() {
            let ending = path.extension().unwrap_or_default();
            parts.extend(PART_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)).then_some(path));
        } else if depth < MOST_DEPTH {
            add_parts(&path, depth + 1, parts)?;
        } else {
            return Err(Error::new(path.display(), format!("the folders are nested over {MOST_DEPTH} deep")));
        }
    }
    Ok(())
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The name in lower case, with each run of digits padded to one length.
fn natural_key(name: &str) -> Vec<u8> {
    let name = name.to_lowercase();
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.flat_map(|run| {
        [&vec![b'0'; if run[0].is_ascii_digit() { 24usize.saturating_sub(run.len()) } else { 0 }][..], run].concat()
    })
    .collect()
}
