//! Where the sweeps start: a sample of the rows, and clusters of the filled rows.

use mc_linalg::internal::dense;
use mc_linalg::{Block, Mat, Random};

/// A component starts with at least this many rows, on average.
pub const ROWS_PER_COMPONENT: usize = 10;
/// The rounds of k-means, which only has to be roughly right.
const ROUNDS: usize = 2;
/// Each column's weight in k-means is log-normal with this deviation, so that seeds give different clusters.
const WEIGHT_SPREAD: f64 = 0.5;

/// `size` of the numbers under `rows`, in order. If that is all of them, nothing is drawn.
pub fn sample(rows: usize, size: usize, random: &mut Random) -> Vec<usize> {
    if size >= rows {
        return (0..rows).collect();
    }
    let mut chosen = Vec::with_capacity(size);
    for row in 0..rows {
        let (wanted, left) = (size - chosen.len(), rows - row);
        if (random.below(left as u64) as usize) < wanted {
            chosen.push(row);
        }
    }
    chosen
}

/// Puts each row wholly in one of `count` clusters, by k-means from random rows.
pub(super) fn clusters(fills: &Block, count: usize, random: &mut Random) -> Vec<usize> {
    let weights: Vec<f64> = (0..fills.width()).map(|_| (WEIGHT_SPREAD * random.normal()).exp()).collect();
    let points = fills.clone().scaled(&weights);
    let seeds = sample(points.rows(), count, random);
    let mut centres = Mat::from_fn(count, points.width(), |cluster, column| points.row(seeds[cluster])[column]);
    let mut nearest = nearest_centres(&points, &centres);
    for _ in 1..ROUNDS {
        move_to_means(&mut centres, &points, &nearest);
        nearest = nearest_centres(&points, &centres);
    }
    nearest
}

fn nearest_centres(points: &Block, centres: &Mat<f64>) -> Vec<usize> {
    // Half the squared distance, but for the point's own size, is half the centre's size less their product.
    let products = dense::product(centres.as_ref(), points.view().transpose());
    let half_sizes: Vec<f64> = centres.row_iter().map(|centre| centre.squared_norm_l2() / 2.0).collect();
    let nearest = |point: usize| {
        let distances = half_sizes.iter().zip(products.col_as_slice(point)).map(|(size, product)| size - product);
        distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(cluster, _)| cluster)
    };
    (0..points.rows()).map(nearest).collect()
}

/// A centre without points stays where it is.
fn move_to_means(centres: &mut Mat<f64>, points: &Block, nearest: &[usize]) {
    let mut sizes = vec![0.0; centres.nrows()];
    for (point, &cluster) in nearest.iter().enumerate() {
        sizes[cluster] += 1.0;
        for (column, value) in points.row(point).iter().enumerate() {
            let mean = &mut centres[(cluster, column)];
            *mean += (value - *mean) / sizes[cluster];
        }
    }
}
