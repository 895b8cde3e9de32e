//! PNG and JPEG pictures.

use crate::error::{Error, Result};
use crate::output::endings::Content;
use crate::output::{Output, ending};
use crate::source::{Source, begins_as_picture, unpacked};
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageReader};
use mc_linalg::Mat;
use mc_linalg::internal::{check, ensure_memory};
use std::io::Cursor;

const MAX_PIXELS: u64 = 100_000_000;

/// A grey or colour picture, upright. Its samples run from 0 to its [`peak`](Self::peak).
#[derive(Debug, Clone)]
pub struct Picture {
    channels: Vec<Mat<f64>>,
    alpha: Option<Mat<f64>>,
    deep: bool,
    profile: Option<Vec<u8>>,
}

impl Picture {
    /// An 8-bit picture of one grey channel, or of red, green and blue.
    pub fn new(channels: Vec<Mat<f64>>) -> mc_linalg::Result<Self> {
        check::one_of("the number of channels", &channels.len().to_string(), &[1, 3])?;
        channels.iter().try_for_each(|channel| {
            check::equal("a channel's shape", channel.shape(), channels[0].shape()).map(drop)
        })?;
        Ok(Self { channels, alpha: None, deep: false, profile: None })
    }

    /// Whether a file begins as a PNG or a JPEG does.
    pub fn is_in(source: &mut Source) -> Result<bool> {
        begins_as_picture(source)
    }

    /// Reads a picture of up to 100 million pixels, and turns it as its camera asks.
    pub fn read(source: Source) -> Result<Self> {
        let mut source = unpacked(source)?;
        if !Self::is_in(&mut source)? {
            return Err(source.error("this is not a PNG or JPEG picture"));
        }
        let name = source.name.clone();
        let damaged =
            |error: &dyn std::fmt::Display| Error::new(&name, format!("the picture is truncated or damaged ({error})"));
        let reader = ImageReader::new(Cursor::new(source.into_bytes()?))
            .with_guessed_format()
            .map_err(|error| damaged(&error))?;
        let mut decoder = reader.into_decoder().map_err(|error| damaged(&error))?;
        let (width, height) = decoder.dimensions();
        let pixels = u64::from(width) * u64::from(height);
        if pixels > MAX_PIXELS {
            return Err(Error::new(&name, format!("{width} x {height} is over the limit of {MAX_PIXELS} pixels")));
        }
        let bytes = pixels as f64 * (10.0 + 10.0 * f64::from(decoder.color_type().channel_count()));
        ensure_memory(|| format!("a {width} x {height} picture"), bytes).map_err(|error| Error::new(&name, error))?;

        let (profile, orientation) =
            (decoder.icc_profile().ok().flatten(), decoder.orientation().unwrap_or(Orientation::NoTransforms));
        let mut image = DynamicImage::from_decoder(decoder).map_err(|error| damaged(&error))?;
        image.apply_orientation(orientation);
        let colour = image.color();
        let deep = colour.bytes_per_pixel() > colour.channel_count();
        let (samples, unit) = (image.into_rgba16(), if deep { 1.0 } else { 257.0 });
        let plane = |channel: usize| {
            let sample =
                |row: usize, column: usize| f64::from(samples.get_pixel(column as u32, row as u32)[channel]) / unit;
            Mat::from_fn(samples.height() as usize, samples.width() as usize, sample)
        };
        let channels = (0..if colour.has_color() { 3 } else { 1 }).map(plane).collect();
        Ok(Self { channels, alpha: colour.has_alpha().then(|| plane(3)), deep, profile })
    }

    /// Its height and width.
    pub fn shape(&self) -> (usize, usize) {
        self.channels[0].shape()
    }

    /// The value of white: 255, or 65535 for 16 bits.
    pub fn peak(&self) -> f64 {
        if self.deep { 65535.0 } else { 255.0 }
    }

    /// One grey channel, or red, green and blue.
    pub fn channels(&self) -> &[Mat<f64>] {
        &self.channels
    }

    /// The opacity of each pixel, if the picture has that.
    pub fn alpha(&self) -> Option<&Mat<f64>> {
        self.alpha.as_ref()
    }

    /// The mean of the channels.
    pub fn grey(&self) -> Mat<f64> {
        let (height, width) = self.shape();
        Mat::from_fn(height, width, |row, at| {
            self.channels.iter().map(|channel| channel[(row, at)]).sum::<f64>() / self.channels.len() as f64
        })
    }

    /// Its size and kind, in words.
    pub fn description(&self) -> String {
        let ((height, width), colour) = (self.shape(), if self.channels.len() == 1 { "grey" } else { "colour" });
        format!("{width} x {height} in {}-bit {colour}", if self.deep { 16 } else { 8 })
    }

    /// The pixels that are wholly transparent, or are nearer white than black in the `mask` and not transparent there.
    pub fn gaps(&self, mask: Option<Source>) -> Result<Gaps> {
        let (height, width) = self.shape();
        let pixels = || (0..height).flat_map(|row| (0..width).map(move |column| (row, column)));
        let mut missing: Vec<bool> =
            pixels().map(|pixel| self.alpha().is_some_and(|alpha| alpha[pixel] == 0.0)).collect();
        if let Some(source) = mask {
            let name = source.name.clone();
            let mask = Self::read(source)?;
            if mask.shape() != self.shape() {
                return Err(Error::new(
                    name,
                    format!(
                        "the mask is {} x {}, but the picture is {width} x {height}",
                        mask.shape().1,
                        mask.shape().0
                    ),
                ));
            }
            let (grey, half) = (mask.grey(), mask.peak() / 2.0);
            for (missing, pixel) in missing.iter_mut().zip(pixels()) {
                *missing |= grey[pixel] > half && mask.alpha().is_none_or(|alpha| alpha[pixel] > half);
            }
        }
        Ok(Gaps { missing, width })
    }

    /// A picture like this one, with the samples `sample(channel, row, column)`. Where `opaque` holds, it becomes so.
    pub fn repainted(
        &self,
        sample: impl Fn(usize, usize, usize) -> f64,
        opaque: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let (height, width) = self.shape();
        let opacity = |alpha: &Mat<f64>| {
            Mat::from_fn(height, width, |row, at| if opaque(row, at) { self.peak() } else { alpha[(row, at)] })
        };
        Self {
            channels: (0..self.channels.len())
                .map(|channel| Mat::from_fn(height, width, |row, at| sample(channel, row, at)))
                .collect(),
            alpha: self.alpha.as_ref().map(opacity).filter(|alpha| alpha.as_ref().min() < Some(self.peak())),
            deep: self.deep,
            profile: self.profile.clone(),
        }
    }

    /// Writes a PNG, or a JPEG if the output's name asks for one. Samples are rounded into their range.
    pub fn write(&self, output: &mut Output) -> Result<()> {
        let ((height, width), jpeg) = (self.shape(), Self::wants_jpeg(output)?);
        let planes: Vec<&Mat<f64>> = self.channels.iter().chain(self.alpha.iter().filter(|_| !jpeg)).collect();
        let deep = self.deep && !jpeg;
        let mut samples = Vec::new();
        for (row, column) in (0..height).flat_map(|row| (0..width).map(move |column| (row, column))) {
            for sample in planes.iter().map(|plane| plane[(row, column)]) {
                match deep {
                    true => samples.extend((sample.round() as u16).to_ne_bytes()),
                    false => samples.push((sample * 255.0 / self.peak()).round() as u8),
                }
            }
        }
        let colour = {
            use ExtendedColorType::*;
            [[L8, La8, Rgb8, Rgba8], [L16, La16, Rgb16, Rgba16]][usize::from(deep)][planes.len() - 1]
        };
        let mut bytes = Vec::new();
        let encoded = match jpeg {
            true => self.encode(JpegEncoder::new_with_quality(&mut bytes, 95), &samples, colour),
            false => self.encode(PngEncoder::new(&mut bytes), &samples, colour),
        };
        encoded.map_err(|error| Error::new(output.name(), error))?;
        output.put(&bytes)
    }

    /// Whether the output's name asks for a JPEG. It is an error if it asks for a format that cannot be written.
    #[doc(hidden)]
    pub fn wants_jpeg(output: &Output) -> Result<bool> {
        Content::PICTURE.check_name(output.name())?;
        Ok(matches!(ending(output.name()).as_str(), "jpg" | "jpeg" | "jpe" | "jfif"))
    }

    fn encode(
        &self,
        mut encoder: impl ImageEncoder,
        samples: &[u8],
        colour: ExtendedColorType,
    ) -> image::ImageResult<()> {
        if let Some(profile) = &self.profile {
            encoder.set_icc_profile(profile.clone()).map_err(image::ImageError::Unsupported)?;
        }
        encoder.write_image(samples, self.shape().1 as u32, self.shape().0 as u32, colour)
    }
}

/// The missing pixels of a [`Picture`].
#[derive(Debug, Clone, PartialEq)]
pub struct Gaps {
    missing: Vec<bool>,
    width: usize,
}

impl Gaps {
    /// Whether a pixel is missing. One outside the picture is not.
    pub fn contains(&self, row: usize, column: usize) -> bool {
        column < self.width && self.missing.get(row.saturating_mul(self.width).saturating_add(column)) == Some(&true)
    }

    /// The number of missing pixels.
    pub fn count(&self) -> usize {
        self.missing.iter().filter(|&&missing| missing).count()
    }
}
