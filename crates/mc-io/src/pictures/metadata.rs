//! What a picture's file says of its colours and its printed size. A filled picture says the same.

use super::chunks::{self, Chunk};
use super::jpeg;
use image::codecs::jpeg::{PixelDensity, PixelDensityUnit};
use image::metadata::Orientation;
use std::ops::Range;

/// The PNG chunks that say which colours the samples stand for. The last two go with `cICP` in an HDR picture.
const COLOUR_CHUNKS: [[u8; 4]; 6] = [*b"gAMA", *b"cHRM", *b"sRGB", *b"cICP", *b"mDCV", *b"cLLI"];
const RESOLUTION_CHUNK: [u8; 4] = *b"pHYs";
/// Where an ICC profile names the kind of samples that it is for.
const PROFILE_COLOUR_SPACE: Range<usize> = 16..20;
const INCHES_IN_A_METRE: f64 = 1.0 / 0.0254;
const CENTIMETRES_IN_A_METRE: f64 = 100.0;

#[derive(Debug, Clone, Default)]
pub(super) struct Metadata {
    profile: Option<Vec<u8>>,
    colour_chunks: Vec<Chunk>,
    resolution: Option<Resolution>,
}

#[derive(Debug, Clone, Copy)]
struct Resolution {
    /// Pixels across and down in one length.
    pixels: [u32; 2],
    /// Whether that length is a metre. If not, only the shape of a pixel is known.
    per_metre: bool,
}

impl Metadata {
    pub(super) fn of_png(png: &[u8]) -> Self {
        Self {
            profile: None,
            colour_chunks: COLOUR_CHUNKS.iter().filter_map(|&name| chunks::find(png, name)).collect(),
            resolution: chunks::find(png, RESOLUTION_CHUNK).and_then(|chunk| Resolution::of_chunk(&chunk.data)),
        }
    }

    pub(super) fn of_jpeg(bytes: &[u8]) -> Self {
        Self { resolution: jpeg::jfif_header(bytes).and_then(Resolution::of_jfif), ..Self::default() }
    }

    /// Takes an ICC profile, if it is for the decoded samples. That of a CMYK JPEG is not, since they are RGB.
    pub(super) fn adopt_profile(&mut self, profile: Option<Vec<u8>>, has_colour: bool) {
        let colour_space: &[u8] = if has_colour { b"RGB " } else { b"GRAY" };
        self.profile = profile.filter(|profile| profile.get(PROFILE_COLOUR_SPACE) == Some(colour_space));
    }

    /// Follows the pixels as they are turned upright.
    pub(super) fn apply_orientation(&mut self, orientation: Orientation) {
        use Orientation::*;
        if let (Some(resolution), Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH) =
            (&mut self.resolution, orientation)
        {
            resolution.pixels.reverse();
        }
    }

    pub(super) fn profile(&self) -> Option<&[u8]> {
        self.profile.as_deref()
    }

    /// Adds all but the profile, which the encoder writes.
    pub(super) fn add_to_png(&self, png: &mut Vec<u8>) {
        let resolution = self.resolution.map(Resolution::chunk);
        for chunk in self.colour_chunks.iter().chain(&resolution).rev() {
            chunks::insert(png, chunk);
        }
    }

    /// The resolution, if there is one and a JPEG can hold it.
    pub(super) fn jpeg_density(&self) -> Option<PixelDensity> {
        let Resolution { pixels, per_metre } = self.resolution?;
        let (unit, lengths) = if per_metre {
            (PixelDensityUnit::Inches, INCHES_IN_A_METRE)
        } else {
            (PixelDensityUnit::PixelAspectRatio, 1.0)
        };
        let convert =
            |count: u32| u16::try_from((f64::from(count) / lengths).round() as u32).ok().filter(|&count| count > 0);
        Some(PixelDensity { density: (convert(pixels[0])?, convert(pixels[1])?), unit })
    }
}

impl Resolution {
    fn of_chunk(data: &[u8]) -> Option<Self> {
        let (&[across, down], &[unit]) = data.as_chunks() else { return None };
        Some(Self { pixels: [across, down].map(u32::from_be_bytes), per_metre: unit == 1 })
    }

    fn chunk(self) -> Chunk {
        let [across, down] = self.pixels.map(u32::to_be_bytes);
        Chunk { name: RESOLUTION_CHUNK, data: [&across[..], &down, &[u8::from(self.per_metre)]].concat() }
    }

    fn of_jfif(header: &[u8]) -> Option<Self> {
        let (&[_major_version, _minor_version, unit], rest) = header.split_first_chunk()?;
        let counts = rest.as_chunks().0.first_chunk::<2>()?.map(u16::from_be_bytes);
        let lengths = match unit {
            // Square pixels of no stated size are what a file without a resolution has too.
            0 if counts[0] != counts[1] => 1.0,
            1 => INCHES_IN_A_METRE,
            2 => CENTIMETRES_IN_A_METRE,
            _ => return None,
        };
        let pixels = counts.map(|count| (f64::from(count) * lengths).round() as u32);
        (!pixels.contains(&0)).then_some(Self { pixels, per_metre: unit != 0 })
    }
}
