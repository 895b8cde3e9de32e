//! What the end of an output's name promises. A file gets the format that its name asks for, or is refused.

use crate::error::{Error, Result};

/// The compressions and archives that are never written. gzip is, as `.gz` alone, and [`ending`] passes over that.
const PACKED: &str = "zst zstd bz2 xz lzma lz4 lz br z zip 7z rar tar tgz tbz2 txz gzip bgz bgzf";

/// The endings of well-known formats. Those that promise nothing, such as `txt`, `dat` and `bin`, are not here.
const FORMATS: &[&str] = &[
    "csv tsv mtx arff json jsonl ndjson xml yaml yml toml sql",
    "xlsx xls xlsm xlsb xltx xltm ods fods numbers",
    "npy npz parquet pq feather arrow orc avro h5 hdf5 hdf nc fits mat",
    "rds rdata rda sav zsav dta sas7bdat xpt sqlite sqlite3 duckdb dbf mdb accdb",
    "safetensors pkl pickle joblib pt pth onnx keras gguf",
    "html htm pdf ps eps svg svgz rtf doc docx odt ppt pptx",
    "png apng jpg jpeg jpe jfif gif bmp tif tiff webp heic heif avif jxl jp2 ico pbm pgm ppm pnm tga exr psd qoi dng",
    "mp4 m4v mov avi mkv webm mpg mpeg wmv",
    PACKED,
];

/// A kind of output that is not data, and the formats that it can truly be said to have.
#[derive(Debug, Clone, Copy)]
pub struct Content {
    endings: &'static str,
    /// What to tell a user who asks for another format.
    advice: &'static str,
}

impl Content {
    /// A PNG or a JPEG.
    pub const PICTURE: Self =
        Self { endings: "png apng jpg jpeg jpe jfif", advice: "a picture is written as .png or .jpg" };
    /// A folder that is still to be made.
    pub const FRAMES: Self = Self { endings: "", advice: "frames are written as a folder of PNG files" };
    /// SVG, which is a kind of XML, and which a browser also shows as a page.
    pub const PLOT: Self = Self { endings: "svg xml html htm", advice: "a plot is written as .svg" };
    /// JSON, which is a kind of YAML.
    pub const REPORT: Self = Self { endings: "json yaml yml", advice: "a report is written as .json" };
    /// A model file.
    pub const MODEL: Self = Self { endings: "safetensors", advice: "a model is written as .model or .safetensors" };

    /// Refuses a name that promises another format.
    pub fn check_name(self, name: &str) -> Result<()> {
        let ending = ending(name);
        if names_a_format(&ending) && !is_among(self.endings, &ending) {
            return Err(Error::new(name, format!("{}, not as .{ending}", self.advice)));
        }
        Ok(())
    }
}

/// Refuses a name that promises any compression but gzip.
pub fn check_compression(name: &str) -> Result<()> {
    let ending = ending(name);
    if is_among(PACKED, &ending) {
        return Err(Error::new(name, format!("an output can be compressed as .gz, but not as .{ending}")));
    }
    Ok(())
}

/// The last part of a file's name, but for `.gz`, in lower case.
pub(crate) fn ending(name: &str) -> String {
    let name = name.to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, ending)| ending).to_owned()
}

/// Whether an [`ending`] is that of a well-known format, be it one that we write or not.
pub(crate) fn names_a_format(ending: &str) -> bool {
    FORMATS.iter().any(|endings| is_among(endings, ending))
}

fn is_among(endings: &str, ending: &str) -> bool {
    endings.split_whitespace().any(|listed| listed == ending)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_well_known_ending_names_a_format() {
        for name in ["a.csv", "a.PARQUET", "a.npy.gz", "a.tar.gz", "a.csv.zst", "folder/a.avif"] {
            assert!(names_a_format(&ending(name)), "{name}");
        }
    }

    #[test]
    fn a_vague_ending_or_a_folders_names_none() {
        for name in ["a.txt", "a.dat", "a.data", "a.out", "a.model", "a.bin", "a.gz", "a.", "csv", "-", "a.csv/b"] {
            assert!(!names_a_format(&ending(name)), "{name}");
        }
    }
}
