//! Masks, cut JPEGs, and what a picture keeps besides its pixels.

use image::codecs::png::PngEncoder;
use image::{DynamicImage, ExtendedColorType, ImageBuffer, ImageDecoder, ImageEncoder, ImageFormat, ImageReader};
use mc_io::{Output, Picture, Source};
use std::io::Cursor;

/// Written by libjpeg-turbo, at a size that is no multiple of a block.
const SOUND_JPEGS: [&str; 4] = ["baseline.jpg", "progressive.jpg", "restarts.jpg", "progressive-restarts.jpg"];
const END_MARKER: &[u8] = &[0xff, 0xd9];
const SCAN_MARKER: &[u8] = &[0xff, 0xda];

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/pictures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn read(bytes: &[u8]) -> mc_io::Result<Picture> {
    Picture::read(Source::from_bytes("picture", bytes))
}

/// The bytes of a picture that has been read, repainted as it was, and written under this name.
fn rewritten(bytes: &[u8], name: &str) -> Vec<u8> {
    let picture = read(bytes).unwrap();
    let repainted = picture.repainted(|channel, row, column| picture.channels()[channel][(row, column)], |_, _| false);
    let folder = tempfile::tempdir().unwrap();
    let mut output = Output::create(folder.path().join(name)).unwrap();
    repainted.write(&mut output).unwrap();
    output.finish().unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

fn png(image: impl Into<DynamicImage>) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn find(bytes: &[u8], part: &[u8]) -> Option<usize> {
    bytes.windows(part.len()).position(|window| window == part)
}

/// The columns that a mask of one row marks.
fn marked<P: image::Pixel>(pixels: &[P]) -> Vec<usize>
where
    DynamicImage: From<ImageBuffer<P, Vec<P::Subpixel>>>,
{
    let mask = png(ImageBuffer::from_fn(pixels.len() as u32, 1, |x, _| pixels[x as usize]));
    let gaps = read(&mask).unwrap().gaps(Some(Source::from_bytes("mask", mask))).unwrap();
    (0..pixels.len()).filter(|&column| gaps.contains(0, column)).collect()
}

#[test]
fn black_and_one_colour_marks_the_colour() {
    for value in [1u8, 100, 255] {
        assert_eq!(marked(&[0, value, 0, value].map(|value| image::Luma([value]))), [1, 3]);
    }
    for value in [1u16, 255, 65535] {
        assert_eq!(marked(&[0, value, 0, value].map(|value| image::Luma([value]))), [1, 3]);
    }
    assert_eq!(marked(&[[0u8, 0, 0], [0, 0, 90], [0, 0, 90]].map(image::Rgb)), [1, 2]);
    assert_eq!(marked(&[[255u8, 255, 255, 0], [255, 0, 0, 255], [0, 0, 0, 255]].map(image::Rgba)), [1]);
}

#[test]
fn more_shades_go_with_the_nearer_extreme() {
    assert_eq!(marked(&[0u8, 3, 127, 128, 255].map(|value| image::Luma([value]))), [3, 4]);
    assert_eq!(marked(&[[0u8, 2, 0], [60, 0, 0], [200, 0, 0], [255, 3, 0]].map(image::Rgb)), [2, 3]);
    assert_eq!(marked(&[0u8, 0, 3, 0, 252, 255].map(|value| image::Luma([value]))), [4, 5]);
    assert_eq!(marked(&[[255u8, 0], [255, 60], [255, 255], [255, 0]].map(image::LumaA)), [2]);
}

#[test]
fn a_few_flat_colours_on_black_are_all_marks() {
    assert_eq!(marked(&[0u8, 1, 2, 0].map(|value| image::Luma([value]))), [1, 2]);
    assert_eq!(marked(&[[0u8, 0, 0], [255, 0, 0], [255, 255, 255]].map(image::Rgb)), [1, 2]);
    assert_eq!(marked(&[[0u8, 0, 0], [128, 0, 0], [224, 224, 192]].map(image::Rgb)), [1, 2]);
    assert_eq!(marked(&[[0u8; 4], [255, 0, 0, 128], [255, 0, 0, 100]].map(image::Rgba)), [1, 2]);
}

/// The warnings about a grey mask of 32 x 24 pixels.
fn mask_warnings(mut shade: impl FnMut(u32, u32) -> u8) -> String {
    let mask = png(image::GrayImage::from_fn(32, 24, |x, y| image::Luma([shade(x, y)])));
    read(&mask).unwrap().gaps(Some(Source::from_bytes("mask", mask))).unwrap().warnings().join("\n")
}

#[test]
fn dark_marks_that_do_not_count_are_warned_of_but_soft_edges_are_not() {
    let soft_stroke = |x: u32| 255u32.saturating_sub(13 * x) as u8;
    assert_eq!(mask_warnings(|x, _| soft_stroke(x)), "");
    assert!(mask_warnings(|x, y| if (x, y) == (28, 5) { 100 } else { soft_stroke(x) }).contains("to count: 1;"));
}

#[test]
fn a_mask_that_spares_only_a_stroke_looks_inverted() {
    assert!(mask_warnings(|_, y| if y == 10 { 0 } else { 255 }).contains("inverted"));
    assert!(mask_warnings(|x, y| if x == y { 0 } else { 255 }).contains("inverted"));
}

#[test]
fn a_random_mask_does_not_look_inverted() {
    let mut state = 1u64;
    for percent in 50..=95 {
        let shade = |_, _| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            if (state >> 33) % 100 < percent { 255 } else { 0 }
        };
        assert_eq!(mask_warnings(shade), "", "{percent}%");
    }
}

#[test]
fn the_lost_frames_of_an_animation_are_warned_of() {
    let animated = png_with(&chunk(b"acTL", &[2u32, 0].map(u32::to_be_bytes).concat()));
    assert!(read(&animated).unwrap().warnings()[0].contains("an animation of 2 frames"));
    assert_eq!(read(&png_with(&[])).unwrap().warnings(), [""; 0]);
}

#[test]
fn a_jpeg_that_is_cut_anywhere_in_its_data_is_refused() {
    assert!(read(&fixture("truncated.jpg")).unwrap_err().to_string().contains("truncated"));
    for name in SOUND_JPEGS {
        let sound = fixture(name);
        for length in 0..sound.len() - END_MARKER.len() {
            assert!(read(&sound[..length]).is_err(), "{name} cut to {length}");
        }
    }
}

#[test]
fn neither_padding_nor_an_end_marker_hides_a_cut() {
    for name in SOUND_JPEGS {
        let sound = fixture(name);
        let last_scan = sound.windows(2).rposition(|pair| pair == SCAN_MARKER).unwrap();
        for length in last_scan + SCAN_MARKER.len()..sound.len() - END_MARKER.len() {
            for tail in [END_MARKER, &[0; 4096]] {
                assert!(read(&[&sound[..length], tail].concat()).is_err(), "{name} cut to {length}");
            }
        }
    }
}

#[test]
fn a_thumbnails_end_marker_does_not_hide_a_cut() {
    let sound = fixture("baseline.jpg");
    let length = (sound.len() as u16 + 2).to_be_bytes();
    let with_thumbnail = [&sound[..2], &[0xff, 0xe5], &length, &sound, &sound[2..]].concat();
    assert_eq!(read(&with_thumbnail).unwrap().shape(), (27, 43));
    assert!(read(&with_thumbnail[..with_thumbnail.len() - 50]).is_err());
}

#[test]
fn a_jpeg_with_a_harmless_quirk_gives_the_same_pixels() {
    for name in SOUND_JPEGS {
        let sound = fixture(name);
        let expected = read(&sound).unwrap();
        let (headers, scans) = sound.split_at(find(&sound, SCAN_MARKER).unwrap());
        let unended = sound.strip_suffix(END_MARKER).unwrap();
        for (quirk, bytes) in [
            ("zeros at the end", [&sound[..], &[0; 100]].concat()),
            ("part of another picture at the end", [&sound[..], &sound[..sound.len() / 2]].concat()),
            ("stray bytes between headers", [headers, b"\0stray", scans].concat()),
            ("filling before a marker", [headers, &[0xff; 3], scans].concat()),
            ("padding before the end marker", [unended, &[0, 0, 0xff], END_MARKER].concat()),
            ("no end marker", unended.to_vec()),
        ] {
            let picture = read(&bytes).unwrap_or_else(|error| panic!("{name} with {quirk}: {error}"));
            assert!(picture.channels() == expected.channels(), "{name} with {quirk}");
        }
    }
}

fn chunk(name: &[u8; 4], data: &[u8]) -> Vec<u8> {
    let body = [name, data].concat();
    [&(data.len() as u32).to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()].concat()
}

fn resolution(across: u32, down: u32) -> Vec<u8> {
    chunk(b"pHYs", &[&across.to_be_bytes()[..], &down.to_be_bytes(), &[1]].concat())
}

fn png_with(chunks: &[u8]) -> Vec<u8> {
    let plain = png(image::RgbImage::new(3, 2));
    let (header, pixels) = plain.split_at(find(&plain, b"IDAT").unwrap() - 4);
    [header, chunks, pixels].concat()
}

#[test]
fn a_pngs_colour_chunks_and_resolution_are_kept() {
    let primaries = [31270u32, 32900, 64000, 33000, 30000, 60000, 15000, 6000].map(u32::to_be_bytes).concat();
    let chunks = [
        chunk(b"gAMA", &45455u32.to_be_bytes()),
        chunk(b"cHRM", &primaries),
        chunk(b"sRGB", &[1]),
        chunk(b"cICP", &[9, 16, 0, 1]),
        resolution(23622, 11811),
    ];
    let written = rewritten(&png_with(&chunks.concat()), "out.png");
    assert!(find(&written, &chunks.concat()).unwrap() < find(&written, b"IDAT").unwrap());
    assert_eq!(read(&written).unwrap().shape(), (2, 3));
}

#[test]
fn the_resolution_passes_between_jpeg_and_png() {
    // These are 300 and 150 pixels an inch.
    let expected = resolution(11811, 5906);
    let as_png = rewritten(&fixture("baseline.jpg"), "out.png");
    assert!(find(&as_png, &expected).is_some());
    assert!(find(&rewritten(&rewritten(&as_png, "out.jpg"), "out.png"), &expected).is_some());
    assert_eq!(find(&rewritten(&fixture("progressive.jpg"), "out.png"), b"pHYs"), None);
}

#[test]
fn the_resolution_turns_with_the_picture() {
    let quarter_turn = chunk(b"eXIf", b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0");
    let written = rewritten(&png_with(&[resolution(1000, 2000), quarter_turn].concat()), "out.png");
    assert_eq!(read(&written).unwrap().shape(), (3, 2));
    assert!(find(&written, &resolution(2000, 1000)).is_some());
}

fn profile_of(bytes: &[u8]) -> Option<Vec<u8>> {
    ImageReader::new(Cursor::new(bytes)).with_guessed_format().unwrap().into_decoder().unwrap().icc_profile().unwrap()
}

#[test]
fn a_profile_is_kept_only_if_it_is_for_the_pixels() {
    let cmyk = fixture("cmyk-profile.jpg");
    for name in ["out.png", "out.jpg"] {
        assert_eq!(profile_of(&rewritten(&cmyk, name)), None);
        for (colour_space, colour, is_kept) in [
            (b"RGB ", ExtendedColorType::Rgb8, true),
            (b"GRAY", ExtendedColorType::L8, true),
            (b"RGB ", ExtendedColorType::L8, false),
        ] {
            let mut profile = profile_of(&cmyk).unwrap();
            profile[16..20].copy_from_slice(colour_space);
            let mut bytes = Vec::new();
            let mut encoder = PngEncoder::new(&mut bytes);
            encoder.set_icc_profile(profile.clone()).unwrap();
            encoder.write_image(&vec![9; colour.channel_count().into()], 1, 1, colour).unwrap();
            assert_eq!(profile_of(&rewritten(&bytes, name)), is_kept.then_some(profile), "{name}, {colour:?}");
        }
    }
}
