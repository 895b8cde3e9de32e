//! From samples to the bytes of a PNG or a JPEG.

use super::metadata::Metadata;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageError, ImageResult};
use mc_linalg::Mat;

/// High enough that the loss is not seen. Beyond it, the file grows much faster than it improves.
const JPEG_QUALITY: u8 = 95;

/// What is to be written.
pub(super) struct Planes<'a> {
    /// The channels, and then the opacity if there is one.
    pub(super) planes: Vec<&'a Mat<f64>>,
    /// The value of white.
    pub(super) peak: f64,
    pub(super) metadata: &'a Metadata,
}

impl Planes<'_> {
    pub(super) fn png(&self) -> ImageResult<Vec<u8>> {
        let mut bytes = Vec::new();
        self.encode(PngEncoder::new(&mut bytes), self.peak > f64::from(u8::MAX))?;
        self.metadata.add_to_png(&mut bytes);
        Ok(bytes)
    }

    pub(super) fn jpeg(&self) -> ImageResult<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY);
        encoder.set_pixel_density(self.metadata.jpeg_density().unwrap_or_default());
        self.encode(encoder, false)?;
        Ok(bytes)
    }

    fn encode(&self, mut encoder: impl ImageEncoder, deep: bool) -> ImageResult<()> {
        use ExtendedColorType::*;
        if let Some(profile) = self.metadata.profile() {
            encoder.set_icc_profile(profile.to_vec()).map_err(ImageError::Unsupported)?;
        }
        let (height, width) = self.planes[0].shape();
        let mut samples = Vec::new();
        for row in 0..height {
            for column in 0..width {
                for plane in &self.planes {
                    let sample = plane[(row, column)];
                    if deep {
                        samples.extend((sample.round() as u16).to_ne_bytes());
                    } else {
                        samples.push((sample * 255.0 / self.peak).round() as u8);
                    }
                }
            }
        }
        let colours = if deep { [L16, La16, Rgb16, Rgba16] } else { [L8, La8, Rgb8, Rgba8] };
        encoder.write_image(&samples, width as u32, height as u32, colours[self.planes.len() - 1])
    }
}
