//! A folder of frames as one matrix.

use super::picture::Picture;
use crate::error::{Error, Result};
use crate::output::ending;
use crate::source::{Source, file_name, listing, parquet_parts};
use mc_linalg::internal::ensure_memory;
use mc_linalg::{Coordinates, Duplicates, Observed};
use std::path::{Path, PathBuf};

/// The frames of a clip, as a matrix with a row for each frame and a column for each sample.
#[derive(Debug, Clone)]
pub struct Video {
    paths: Vec<PathBuf>,
    first: Picture,
    observed: Observed,
    warnings: Vec<String>,
}

impl Video {
    /// Reads the PNG and JPEG files of a folder in natural order, so that 2 comes before 10. They must all be alike.
    /// A transparent pixel is a gap.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self> {
        let name = folder.as_ref().display();
        let paths = frames_in(folder.as_ref())?;
        let first = Picture::read(Source::open(
            paths.first().ok_or_else(|| Error::new(&name, "there are no PNG or JPEG frames in it"))?,
        )?)?;

        let ((height, width), channels) = (first.shape(), first.channels().len());
        let shape = (paths.len(), height * width * channels);
        let what = || format!("{} frames of {width} x {height}", paths.len());
        ensure_memory(what, 56.0 * shape.0 as f64 * shape.1 as f64).map_err(|error| Error::new(&name, error))?;
        let mut coordinates = Coordinates::new();
        coordinates.reserve(shape.0 * shape.1);
        let mut warnings = Vec::new();
        for (index, path) in paths.iter().enumerate() {
            let frame = Picture::read(Source::open(path)?)?;
            if frame.description() != first.description() {
                return Err(Error::new(
                    path.display(),
                    format!("this frame is {}, but the first is {}", frame.description(), first.description()),
                ));
            }
            warnings.extend_from_slice(frame.warnings());
            for sample in 0..shape.1 {
                let pixel = (sample / width % height, sample % width);
                if frame.alpha().is_none_or(|alpha| alpha[pixel] > 0.0) {
                    coordinates.push(index as u32, sample as u32, frame.channels()[sample / width / height][pixel]);
                }
            }
        }
        let observed = coordinates.take(shape, Duplicates::Error).map_err(|error| Error::new(&name, error))?;
        Ok(Self { paths, first, observed, warnings })
    }

    /// Whether a path is that of a folder, other than one of Parquet parts.
    #[doc(hidden)]
    pub fn may_be_at(path: &Path) -> bool {
        let has_any = |files: Result<Vec<PathBuf>>| files.is_ok_and(|files| !files.is_empty());
        path.is_dir() && (has_any(frames_in(path)) || !has_any(parquet_parts(path)))
    }

    /// What the user should know of the reading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The frames' files, in order.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// The first frame, which the others are like.
    pub fn first(&self) -> &Picture {
        &self.first
    }

    /// The matrix.
    pub fn observed(&self) -> &Observed {
        &self.observed
    }

    /// A frame whose samples are `value(column of the matrix)`.
    pub fn frame(&self, value: impl Fn(usize) -> f64) -> Picture {
        let (height, width) = self.first.shape();
        self.first.repainted(|channel, row, column| value((channel * height + row) * width + column), |_, _| true)
    }
}

fn frames_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = listing(folder)?;
    paths.retain(|path| matches!(&*ending(&file_name(path)), "png" | "jpg" | "jpeg"));
    Ok(paths)
}
