//! `separate` on short clips and narrow tables.

use crate::support::{Desk, numbers, sample};
use image::GrayImage;

/// The disc of the sample clip is brighter than this, and the wall is darker.
const DISC: u8 = 225;

fn frame(number: usize) -> GrayImage {
    image::load_from_memory(&sample(&format!("frames/{number}.png"))).unwrap().into_luma8()
}

/// Parts the first `count` frames of the sample clip, and checks each pixel of both parts.
fn assert_parts_the_clip(count: usize, options: &str) {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("in")).unwrap();
    for number in 1..=count {
        desk.put(&format!("in/{number}.png"), sample(&format!("frames/{number}.png")));
    }
    desk.ok(&format!("separate in --low-rank back --sparse front {options}"));

    // By the last frame the disc has left the start, and the light has grown a little.
    let (first, last) = (frame(1), frame(24));
    for number in 1..=count {
        let [back, front] =
            ["back", "front"].map(|part| image::open(desk.path(&format!("{part}/{number}.png"))).unwrap().into_luma8());
        for (x, y, pixel) in frame(number).enumerate_pixels() {
            let covered = pixel[0] > DISC;
            let wall = [pixel[0], first[(x, y)][0], last[(x, y)][0]].into_iter().find(|&shade| shade <= DISC).unwrap();
            let place = format!("pixel {x}, {y} of frame {number} of {count}");
            assert!(back[(x, y)][0].abs_diff(wall) <= if covered { 25 } else { 8 }, "{place}");
            assert_eq!(front[(x, y)][0] > 20, covered, "{place}");
        }
    }
}

#[test]
fn a_short_clip_gives_the_wall_and_the_disc() {
    // In the first five frames, the disc covers some pixels for four.
    for count in [5, 6, 8, 12, 20] {
        assert_parts_the_clip(count, "--quiet");
    }
}

#[test]
fn a_short_clip_gives_a_named_penalty_its_weights() {
    assert_parts_the_clip(20, "--sparse-penalty l1");
}

#[test]
fn a_narrow_table_has_rank_one_at_its_own_level() {
    for table in [include_str!("../fixtures/narrow-40x2.csv"), include_str!("../fixtures/narrow-30x3.csv")] {
        let desk = Desk::with("in.csv", table);
        desk.ok("separate in.csv --low-rank low.csv --sparse sparse.csv --report report");
        assert_eq!(desk.json("report")["rank"], 1);
        let [given, low, sparse] = ["in.csv", "low.csv", "sparse.csv"].map(|name| numbers(&desk.text(name)));
        for row in 1..given.len() {
            for (column, &value) in given[row].iter().enumerate() {
                // The one outlier of each table is the only value over 20.
                let is_outlier = value > 20.0;
                assert_eq!(sparse[row][column] != 0.0, is_outlier, "{row}, {column}");
                assert!(if is_outlier { low[row][column] < 12.0 } else { (low[row][column] - value).abs() < 1.0 });
            }
        }
    }
}
