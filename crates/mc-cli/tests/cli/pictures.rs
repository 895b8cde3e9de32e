//! Pictures and video.

use crate::support::Desk;
use image::{GrayImage, ImageBuffer, Luma, Rgba};

fn wave(x: u32, y: u32, channel: u32) -> f64 {
    0.5 + 0.2 * (f64::from(x + 9 * channel) / 5.0).sin() + 0.2 * (f64::from(y) / 7.0).cos()
}

/// Scattered pixels, and one hole that is wider than a patch.
fn is_lost(x: u32, y: u32) -> bool {
    (x * x * 7 + y * y * 13 + x * y).is_multiple_of(5) || ((20..44).contains(&x) && (20..44).contains(&y))
}

#[test]
fn inpaint_fills_what_the_mask_marks_and_keeps_the_rest() {
    let desk = Desk::new();
    let truth = |x, y| (255.0 * wave(x, y, 0)) as u8;
    GrayImage::from_fn(80, 64, |x, y| Luma([if is_lost(x, y) { 0 } else { truth(x, y) }]))
        .save(desk.path("in.png"))
        .unwrap();
    GrayImage::from_fn(80, 64, |x, y| Luma([255 * u8::from(is_lost(x, y))])).save(desk.path("mask.png")).unwrap();
    for solver in ["auto", "fancl-acc"] {
        desk.ok(&format!("inpaint in.png --mask mask.png -o out.png --solver {solver}"));
        for (x, y, pixel) in image::open(desk.path("out.png")).unwrap().as_luma8().unwrap().enumerate_pixels() {
            assert!(
                pixel[0].abs_diff(truth(x, y)) <= if is_lost(x, y) { 12 } else { 0 },
                "{solver} at {x}, {y}: {pixel:?}"
            );
        }
    }
    GrayImage::new(8, 8).save(desk.path("small.png")).unwrap();
    desk.fails("inpaint in.png --mask small.png -o out.png", 1, &["small.png", "80"]);
    desk.fails("inpaint in.png -o out.png", 1, &["--mask"]);
}

#[test]
fn inpaint_fills_transparent_pixels_in_16_bit_colour() {
    let desk = Desk::new();
    let truth = |x, y| [0, 1, 2].map(|channel| (65535.0 * wave(x, y, channel)) as u16);
    let pixel =
        |x, y| Rgba(if is_lost(x, y) { [0; 4] } else { [truth(x, y)[0], truth(x, y)[1], truth(x, y)[2], 65535] });
    ImageBuffer::from_fn(80, 64, pixel).save(desk.path("in.png")).unwrap();
    desk.ok("inpaint in.png -o out.png");
    for (x, y, pixel) in image::open(desk.path("out.png")).unwrap().into_rgba16().enumerate_pixels() {
        let allowed = if is_lost(x, y) { 3000 } else { 0 };
        assert!(pixel[3] == 65535 && (0..3).all(|at| pixel[at].abs_diff(truth(x, y)[at]) <= allowed), "{x}, {y}");
    }
}

#[test]
fn separate_takes_a_moving_square_out_of_a_video() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("in")).unwrap();
    let background = |x, y| (160.0 * wave(x, y, 0)) as u8;
    let covered = |frame: u32, x: u32, y: u32| (frame..frame + 4).contains(&x) && (10..16).contains(&y);
    for frame in 0..36 {
        let pixel = |x, y| {
            Luma([if covered(frame, x, y) { 255 } else { background(x, y) + ((x + y * 5 + frame * x) % 3) as u8 }])
        };
        GrayImage::from_fn(40, 30, pixel).save(desk.path(&format!("in/{frame}.png"))).unwrap();
    }
    desk.ok("separate in --low-rank back --sparse front");
    let [back, front] =
        ["back", "front"].map(|part| image::open(desk.path(&format!("{part}/11.png"))).unwrap().into_luma8());
    for (x, y, pixel) in back.enumerate_pixels() {
        assert!(pixel[0].abs_diff(background(x, y)) <= 4 && (front[(x, y)][0] > 50) == covered(11, x, y), "{x}, {y}");
    }
}

/// A grey wall of 200 with a black scratch along row 12. It is transparent, over black, left of column 8.
fn desk_with_cutout(marked: std::ops::Range<u32>) -> Desk {
    let desk = Desk::new();
    let pixel = |x, y| match (x, y) {
        (..8, _) => Rgba([0u8; 4]),
        (8..20, 12) => Rgba([0, 0, 0, 255]),
        _ => Rgba([200, 200, 200, if y == 0 { 128 } else { 255 }]),
    };
    ImageBuffer::from_fn(32, 24, pixel).save(desk.path("in.png")).unwrap();
    GrayImage::from_fn(32, 24, |x, y| Luma([u8::from(y == 12 && marked.contains(&x))]))
        .save(desk.path("mask.png"))
        .unwrap();
    desk
}

#[test]
fn with_a_mask_transparency_is_kept_and_does_not_darken_the_fill() {
    let desk = desk_with_cutout(8..20);
    let said = desk.ok("inpaint in.png --mask mask.png -o out.png").err;
    assert!(said.contains("12 pixels missing") && !said.contains("warning"), "{said}");
    let [before, after] = ["in.png", "out.png"].map(|name| image::open(desk.path(name)).unwrap().into_rgba8());
    for (x, y, &pixel) in after.enumerate_pixels() {
        let expected = if y == 12 && (8..20).contains(&x) { Rgba([200, 200, 200, 255]) } else { before[(x, y)] };
        assert_eq!(pixel, expected, "{x}, {y}");
    }
}

#[test]
fn what_transparency_hides_or_a_jpeg_loses_is_warned_of() {
    let desk = desk_with_cutout(5..20);
    assert!(desk.ok("inpaint in.png --mask mask.png -o out.png").err.contains("stay so: 3"));
    assert_eq!(image::open(desk.path("out.png")).unwrap().into_rgba8()[(6, 12)][3], 0);
    assert!(desk.ok("inpaint in.png --mask mask.png -o out.jpg").err.contains("no transparency"));
}

#[test]
fn a_black_mask_is_not_said_to_have_been_filled() {
    let said = desk_with_cutout(0..0).ok("inpaint in.png --mask mask.png -o out.png").err;
    assert!(said.contains("nothing is filled") && !said.contains("Filled"), "{said}");
}
