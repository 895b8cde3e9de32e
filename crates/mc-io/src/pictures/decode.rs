//! From the bytes of a PNG or a JPEG to samples.

use super::jpeg;
use super::metadata::Metadata;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use mc_linalg::internal::ensure_memory;
use std::fmt::Display;
use std::io::Cursor;

const MAX_PIXELS: u64 = 100_000_000;

/// The picture, upright, and what the file says about it. An error is the cause, in words.
pub(super) fn decode(bytes: &[u8]) -> Result<(DynamicImage, Metadata), String> {
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(damaged)?;
    let is_jpeg = reader.format() == Some(ImageFormat::Jpeg);
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    check_size(&decoder)?;

    let profile = decoder.icc_profile().ok().flatten();
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    if is_jpeg && !jpeg::is_whole(bytes) {
        return Err(damaged("its data does not reach its last pixel"));
    }
    image.apply_orientation(orientation);

    let mut metadata = if is_jpeg { Metadata::of_jpeg(bytes) } else { Metadata::of_png(bytes) };
    metadata.adopt_profile(profile, image.color().has_color());
    metadata.apply_orientation(orientation);
    Ok((image, metadata))
}

fn check_size(decoder: &impl ImageDecoder) -> Result<(), String> {
    let (width, height) = decoder.dimensions();
    let pixels = u64::from(width) * u64::from(height);
    if pixels > MAX_PIXELS {
        return Err(format!("{width} x {height} is over the limit of {MAX_PIXELS} pixels"));
    }
    // A sample is held as 16 bits and as a float, and each pixel also as four of 16 bits on the way between the two.
    let bytes = pixels as f64 * (10.0 + 10.0 * f64::from(decoder.color_type().channel_count()));
    ensure_memory(|| format!("a {width} x {height} picture"), bytes).map_err(|error| error.to_string())
}

fn damaged(cause: impl Display) -> String {
    format!("the picture is truncated or damaged ({cause})")
}
