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
