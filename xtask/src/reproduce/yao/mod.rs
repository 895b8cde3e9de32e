//! Yao, Kwok, Wang and Liu, "Large-scale low-rank matrix learning with nonconvex regularizers".

mod causes;
mod contest;
mod images;
mod outliers;
mod parallel;
mod ratings;
mod separation;
mod synthetic;
mod videos;
mod widths;

use super::{Experiment, Product, thresholds};
use mc_solvers::PenaltyKind::{CappedL1, Lsp, Mcp, Scad, Tnn};

pub(super) const EXPERIMENTS: &[Experiment] = &[
    ("table2", "each penalty's prox and threshold against brute force", |context| {
        let penalties = [(CappedL1, 2.0), (Lsp, 0.5), (Lsp, 4.0), (Tnn, 3.0), (Scad, 3.7), (Mcp, 0.25), (Mcp, 2.0)];
        Ok(vec![Product::Table(thresholds::table(context, &penalties.map(|(kind, theta)| (kind, Some(theta))))?)])
    }),
    ("table4", "completion of synthetic matrices", synthetic::table4),
    ("table5", "the sets of ratings", ratings::table5),
    ("table6", "completion of ratings", ratings::table6),
    ("table7", "grey pictures from a tenth of their pixels", images::table7),
    ("table8", "hyperspectral pictures from 1% of their values", images::table8),
    ("table9", "robust PCA of synthetic matrices", outliers::table9),
    ("table10", "the videos", videos::table10),
    ("table11", "background removal in videos", videos::table11),
    ("figure3", "the warm start's width k and the rank, synthetic", synthetic::figure3),
    ("figure4", "objective against time, MovieLens 100K", ratings::figure4),
    ("figure5", "RMSE against time, MovieLens 1M and 10M", ratings::figure5),
    ("figure6", "the warm start's width k and the rank, MovieLens 100K", ratings::figure6),
    ("figure7", "RMSE against time, Netflix and Yahoo", ratings::figure7),
    ("figure9", "RMSE against time, grey pictures", images::figure9),
    ("figure11", "RMSE against time, hyperspectral pictures", images::figure11),
    ("figure13", "PSNR against time, videos", videos::figure13),
    ("figure14", "objective against time, by threads", parallel::figure14),
    ("figure15", "time of a step, and speed-up, by threads", parallel::figure15),
    ("causes", super::causes::TITLE, causes::table),
];
