//! Weighing rows by the size of their innovations, as Student's t does, so that a jump counts for less.

use super::window::Window;

/// The degrees of freedom while learning. So many tame only the wildest rows, which would otherwise decide a column's
/// coefficients alone. With few, a column that is mostly still would seem to have no noise at all.
const LEARNING_FREEDOM: f64 = 300.0;
/// The degrees of freedom while filling: few enough that a break between two stacked series is not smoothed over.
const FILLING_FREEDOM: f64 = 20.0;

/// What a window's gaps now hold.
#[derive(Debug, Clone, Copy)]
pub(super) enum Fills {
    /// A draw, whose innovations have their full size.
    Drawn,
    /// Means, whose innovations are too small, so that only the known cells are evidence.
    Means,
}

/// Sets the weight of each row from the squared Mahalanobis `distances` of the innovations.
pub(super) fn update(window: &mut Window, distances: &[f64], fills: Fills) {
    let mut first = window.seen.start;
    let (mut evidence, mut distance) = (0.0, 0.0);
    for sample in window.seen.clone() {
        // A gap hides part of two innovations: its own row's and the next one's.
        let (freedom, cells) = match fills {
            Fills::Drawn => (LEARNING_FREEDOM, window.width() as f64),
            Fills::Means => (FILLING_FREEDOM, (window.known[sample - 1] + window.known[sample]) as f64 / 2.0),
        };
        evidence += cells;
        distance += distances[sample].max(0.0);
        // Nothing tells where among empty rows a jump lay, so they share a weight with the row that ends them.
        if window.known[sample] > 0 {
            window.weights[first..=sample].fill(((freedom + evidence) / (freedom + distance)) as f32);
            (first, evidence, distance) = (sample + 1, 0.0, 0.0);
        }
    }
}
