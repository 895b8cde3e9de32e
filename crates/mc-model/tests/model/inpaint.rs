//! Filling the missing pixels of a picture.

use crate::support::*;
use mc_model::{Error, Inpainted, Limits, Mat, Settings, SolverKind, Status, Warning, inpaint, inpaint_with};
use std::ops::ControlFlow;

const SIDE: usize = 40;

/// Smooth waves between 0 and 200, of rank 3.
fn waves(phase: f64) -> Mat<f64> {
    Mat::from_fn(SIDE, SIDE, |row, column| 100.0 + 100.0 * (0.3 * row as f64 + 0.2 * column as f64 + phase).sin())
}

fn scattered(row: usize, column: usize) -> bool {
    (7 * row + 3 * column + row * column).is_multiple_of(11)
}

fn mend(channels: &[Mat<f64>], missing: fn(usize, usize) -> bool, settings: &Settings) -> Inpainted {
    // What a missing pixel holds must not matter.
    let damage = |channel: &Mat<f64>| {
        Mat::from_fn(SIDE, SIDE, |row, column| if missing(row, column) { 1e6 } else { channel[(row, column)] })
    };
    let damaged: Vec<Mat<f64>> = channels.iter().map(damage).collect();
    inpaint_with(&damaged, missing, settings, |_| ControlFlow::Continue(())).unwrap()
}

fn worst_error(mended: &Mat<f64>, truth: &Mat<f64>) -> f64 {
    (mended - truth).norm_max()
}

#[test]
fn scattered_pixels_come_from_patches() {
    let mended = mend(&[waves(0.0)], scattered, &Settings::new());
    assert!(worst_error(&mended.channels[0], &waves(0.0)) < 2.0);
    assert_eq!(mended.summary.solver, SolverKind::Covariance);
}

#[test]
fn known_pixels_are_exactly_as_they_were() {
    let picture = waves(0.0);
    let mended = mend(&[waves(0.0)], scattered, &Settings::new().with_min(90.0).with_max(110.0));
    for pixel in cells((SIDE, SIDE)) {
        if scattered(pixel.0, pixel.1) {
            assert!((90.0..=110.0).contains(&mended.channels[0][pixel]));
        } else {
            assert_eq!(mended.channels[0][pixel], picture[pixel]);
        }
    }
}

#[test]
fn every_channel_is_filled() {
    let colour = [0.0, 1.0, 2.0].map(waves);
    let mended = mend(&colour, scattered, &Settings::new());
    assert_eq!(mended.channels.len(), 3);
    for (mended, truth) in mended.channels.iter().zip(&colour) {
        assert!(worst_error(mended, truth) < 2.0);
    }
}

#[test]
fn the_middle_of_a_wide_hole_comes_from_the_whole_picture() {
    let hole = |row, column| (12..28).contains(&row) && (12..28).contains(&column);
    let mended = mend(&[waves(0.0)], hole, &Settings::new());
    assert!(worst_error(&mended.channels[0], &waves(0.0)) < 20.0);
    // A patch reaches 6 pixels into each side of the hole, which leaves a square of 4.
    assert!(mended.summary.reason.unwrap().contains("16 pixels deep in wide holes"));
}

#[test]
fn a_rank_means_a_fit_of_the_whole_picture() {
    let mended = mend(&[waves(0.0)], scattered, &Settings::new().with_rank(3));
    assert_eq!(mended.summary.rank, Some(3));
    assert!(worst_error(&mended.channels[0], &waves(0.0)) < 1e-3);
}

#[test]
fn a_picture_smaller_than_a_patch_is_fitted_whole() {
    let products = Mat::from_fn(5, 5, |row, column| ((row + 1) * (column + 1)) as f64);
    let mended = inpaint(&[products], |row, column| (row, column) == (2, 3)).unwrap();
    assert_near(mended.channels[0][(2, 3)], 12.0, 1e-4);
}

#[test]
fn a_picture_with_nothing_known_is_refused() {
    assert!(matches!(inpaint(&[waves(0.0)], |_, _| true), Err(Error::NoEntries)));
    assert!(matches!(inpaint(&[], scattered), Err(Error::NoEntries)));
}

#[test]
fn channels_of_different_shapes_are_refused() {
    let refusal = inpaint(&[waves(0.0), Mat::zeros(3, 3)], scattered).unwrap_err();
    assert!(refusal.to_string().starts_with("a channel's shape"));
}

#[test]
fn patches_that_were_not_learned_to_the_end_are_warned_of() {
    let brief = Settings::new().with_limits(Limits::new().with_max_iterations(1));
    assert_eq!(mend(&[waves(0.0)], scattered, &brief).summary.warnings, [Warning::Unfinished(Status::IterationLimit)]);
    assert_eq!(mend(&[waves(0.0)], scattered, &Settings::new()).summary.warnings, []);
}
