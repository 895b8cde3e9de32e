//! What automatic robust PCA takes for pattern, and what for outliers, when nothing has scaled the data for it.

use mc_solvers::linalg::Random;
use mc_solvers::{AutoRobustPca, Mat, Observed, RobustSolver, Separation};

/// Parts `truth` with noise and `extra(row, column)` added. Returns the low-rank part's largest error too.
fn part(solver: AutoRobustPca, truth: &Mat<f64>, noise: f64, extra: impl Fn(usize, usize) -> f64) -> (Separation, f64) {
    let (clean, random) = (Observed::from_dense(truth.as_ref()).unwrap(), &mut Random::new(1, "noise"));
    let data = clean.map(|row, column, value| value + noise * random.normal() + extra(row, column)).unwrap();
    let parts = solver.separate(&data).unwrap();
    assert!(parts.fit.status.converged());
    let error = clean.residual(&parts.fit.matrix).iter().fold(0.0, |most, error| error.abs().max(most));
    (parts, error)
}

fn for_video() -> AutoRobustPca {
    AutoRobustPca::new().with_clustered_outliers(true)
}

fn wall(pixel: usize) -> f64 {
    100.0 + 30.0 * (pixel as f64).sin()
}

/// A bright thing of 10 pixels, in a new place in each frame.
fn thing(frame: usize, pixel: usize) -> f64 {
    if pixel / 10 == frame { 100.0 } else { 0.0 }
}

#[test]
fn a_few_frames_give_their_background_through_a_fade() {
    for frames in [3, 5, 20] {
        let truth = Mat::from_fn(frames, 600, |frame, pixel| wall(pixel) * (0.5 + 0.5 * frame as f64 / frames as f64));
        let (parts, error) = part(for_video(), &truth, 1.0, thing);
        assert_eq!((parts.fit.matrix.rank(), parts.sparse.len()), (1, 10 * frames));
        assert!(error < 4.0, "{frames}: {error}");
    }
}

#[test]
fn a_lamp_that_lights_part_of_some_frames_is_background() {
    let truth = Mat::from_fn(60, 900, |frame, pixel| wall(pixel) + if frame < 20 && pixel < 300 { 40.0 } else { 0.0 });
    let (parts, error) = part(for_video(), &truth, 1.0, thing);
    assert_eq!((parts.fit.matrix.rank(), parts.sparse.len()), (2, 600));
    assert!(error < 2.0, "{error}");
}

#[test]
fn blocks_of_ones_among_zeros_are_pattern() {
    let truth = Mat::from_fn(120, 96, |row, column| f64::from(row % 8 == column % 8));
    let flipped = |row: usize, column: usize| (row * 96 + column).is_multiple_of(67);
    let flip = |row, column| if flipped(row, column) { 1.0 - 2.0 * truth[(row, column)] } else { 0.0 };
    let (parts, error) = part(AutoRobustPca::new(), &truth, 0.0, flip);
    assert_eq!(parts.fit.matrix.rank(), 8);
    assert!(error < 0.01, "{error}");
}

#[test]
fn many_outliers_that_are_small_beside_the_level_are_found() {
    let random = &mut Random::new(1, "outliers");
    let outliers =
        Mat::from_fn(60, 60, |_, _| if random.uniform() < 0.12 { 20.0 * random.normal().signum() } else { 0.0 });
    let truth = Mat::from_fn(60, 60, |row, column| 1e3 + (row as f64).sin() * (column as f64).cos());
    let (parts, error) = part(AutoRobustPca::new(), &truth, 0.05, |row, column| outliers[(row, column)]);
    assert_eq!(parts.fit.matrix.rank(), 2);
    assert!(error < 0.1, "{error}");
}

/// The first noise lets it stay in single precision, and the others make it leave that.
#[test]
fn a_large_dense_matrix_is_parted_as_finely_as_its_noise_allows() {
    for (density, noise) in [(1.0, 0.1), (0.7, 1e-6), (1.0, 0.0)] {
        let recipe = mc_eval::Synthetic::new((300, 600), 4).with_density(density).with_noise(noise);
        let problem = mc_eval::corrupted(&recipe, 0.01, 1).unwrap();
        let parts = AutoRobustPca::new().separate(&problem.observed).unwrap();
        let error = parts.fit.matrix.distance(&problem.truth) / 180_000f64.sqrt();
        assert_eq!(parts.fit.matrix.rank(), 4);
        assert!(error < 0.25 * noise + 1e-8, "{error} at {noise}");
    }
}
