//! PNG and JPEG pictures.

use super::chunks::frame_count;
use super::decode::decode;
use super::encode::Planes;
use super::gaps::Gaps;
use super::mask::Mask;
use super::metadata::Metadata;
use crate::error::{Error, Result};
use crate::output::endings::Content;
use crate::output::{Output, ending};
use crate::source::{Source, begins_as_picture, unpacked};
use mc_linalg::Mat;
use mc_linalg::internal::check;

/// A grey or colour picture, upright. Its samples run from 0 to its [`peak`](Self::peak).
#[derive(Debug, Clone)]
pub struct Picture {
    channels: Vec<Mat<f64>>,
    alpha: Option<Mat<f64>>,
    deep: bool,
    metadata: Metadata,
    warnings: Vec<String>,
}

impl Picture {
    /// An 8-bit picture of one grey channel, or of red, green and blue.
    pub fn new(channels: Vec<Mat<f64>>) -> mc_linalg::Result<Self> {
        check::one_of("the number of channels", &channels.len().to_string(), &[1, 3])?;
        channels.iter().try_for_each(|channel| {
            check::equal("a channel's shape", channel.shape(), channels[0].shape()).map(drop)
        })?;
        Ok(Self { channels, alpha: None, deep: false, metadata: Metadata::default(), warnings: Vec::new() })
    }

    /// Whether a file begins as a PNG or a JPEG does.
    pub fn is_in(source: &mut Source) -> Result<bool> {
        begins_as_picture(source)
    }

    /// Reads a picture of up to 100 million pixels, and turns it as its camera asks. One that is cut short is an error.
    pub fn read(source: Source) -> Result<Self> {
        let mut source = unpacked(source)?;
        if !Self::is_in(&mut source)? {
            return Err(source.error("this is not a PNG or JPEG picture"));
        }
        let name = source.name.clone();
        let bytes = source.into_bytes()?;
        let (image, metadata) = decode(&bytes).map_err(|cause| Error::new(&name, cause))?;
        let mut warnings = Vec::new();
        if let Some(frames @ 2..) = frame_count(&bytes) {
            warnings.push(format!("{name} is an animation of {frames} frames, and only its first picture is used"));
        }
        let colour = image.color();
        let deep = colour.bytes_per_pixel() > colour.channel_count();
        let (samples, unit) = (image.into_rgba16(), if deep { 1.0 } else { 257.0 });
        let plane = |channel: usize| {
            let sample =
                |row: usize, column: usize| f64::from(samples.get_pixel(column as u32, row as u32)[channel]) / unit;
            Mat::from_fn(samples.height() as usize, samples.width() as usize, sample)
        };
        let channels = (0..if colour.has_color() { 3 } else { 1 }).map(plane).collect();
        Ok(Self { channels, alpha: colour.has_alpha().then(|| plane(3)), deep, metadata, warnings })
    }

    /// What the user should know of the reading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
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

    /// The pixels that the `mask` marks, or without one, those that are wholly transparent.
    ///
    /// A mask of a few flat colours on black, such as 0 and 1, marks those that are not black. One with soft edges or
    /// more shades marks those that are nearer white than black, or if there are none, those with a channel over half
    /// its range. A pixel that is transparent in the mask counts as black.
    pub fn gaps(&self, mask: Option<Source>) -> Result<Gaps> {
        let Some(source) = mask else {
            return Ok(Gaps::from_fn(self.shape(), |pixel| self.alpha().is_some_and(|alpha| alpha[pixel] == 0.0)));
        };
        let name = source.name.clone();
        let mask = Self::read(source)?;
        if mask.shape() != self.shape() {
            let (height, width) = self.shape();
            let (mask_height, mask_width) = mask.shape();
            let cause = format!("the mask is {mask_width} x {mask_height}, but the picture is {width} x {height}");
            return Err(Error::new(name, cause));
        }
        let gaps = Mask { channels: mask.channels(), alpha: mask.alpha(), peak: mask.peak() }.gaps();
        let warnings = [mask.warnings(), gaps.warnings()].concat();
        Ok(gaps.with_warnings(warnings))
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
            metadata: self.metadata.clone(),
            warnings: Vec::new(),
        }
    }

    /// Writes a PNG, or a JPEG if the output's name asks for one. Samples are rounded into their range.
    ///
    /// The colour profile and the resolution that were read are kept. A PNG also keeps transparency and a PNG's gamma
    /// and primaries.
    pub fn write(&self, output: &mut Output) -> Result<()> {
        let mut planes = Planes { planes: self.channels.iter().collect(), peak: self.peak(), metadata: &self.metadata };
        let encoded = if Self::wants_jpeg(output)? {
            planes.jpeg()
        } else {
            planes.planes.extend(&self.alpha);
            planes.png()
        };
        output.put(&encoded.map_err(|error| output.error(error))?)
    }

    /// Whether the output's name asks for a JPEG. It is an error if it asks for a format that cannot be written.
    #[doc(hidden)]
    pub fn wants_jpeg(output: &Output) -> Result<bool> {
        Content::PICTURE.check_name(output.name())?;
        Ok(matches!(ending(output.name()).as_str(), "jpg" | "jpeg" | "jpe" | "jfif"))
    }
}
