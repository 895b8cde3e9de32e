//! `mc-linalg`.

use super::{AutoTraits, Serde};
use mc_linalg::{
    Block, Combination, Coordinates, Duplicates, Error, LowRank, Mat, MatMut, MatRef, Observed, Operator, PlusLowRank,
    Random, Result, Sparse,
};
use sprs::{CsMatViewI, SpIndex};
use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::ops::Range;

fn functions() {
    let _: fn((usize, usize), usize) -> usize = mc_linalg::degrees_of_freedom;
    let _: fn((usize, usize), usize) -> usize = mc_linalg::max_recoverable_rank;
    let _: fn(&dyn Operator, usize, f64, u64) -> Result<LowRank> = mc_linalg::partial_svd;
    let _: fn(&dyn Operator, &Block, usize) -> Block = mc_linalg::power_method;
    let _: fn(&dyn Operator, &Block, usize) -> Result<LowRank> = mc_linalg::subspace_svd;
    let _: fn(&Block) -> Block = mc_linalg::inde_span;
}

fn block() {
    implements!(Block: AutoTraits + PartialEq + Default + Clone + Debug);
    let _: fn(usize, usize) -> Block = Block::zeros;
    let _: fn(usize) -> Block = Block::identity;
    let _: fn(MatRef<'_, f64>) -> Block = Block::from_mat;
    let _: fn(usize, usize, &mut Random) -> Block = Block::gaussian;
    let _: fn(&Block) -> usize = Block::rows;
    let _: fn(&Block) -> usize = Block::width;
    let _: fn(&Block, usize) -> &[f64] = Block::row;
    let _: fn(&mut Block, usize) -> &mut [f64] = Block::row_mut;
    let _: fn(&Block) -> MatRef<'_, f64> = Block::view;
    let _: fn(&mut Block) -> MatMut<'_, f64> = Block::view_mut;
    let _: fn(&Block, Range<usize>) -> Block = Block::columns;
    let _: fn(&Block, &Block) -> Block = Block::beside;
    let _: fn(Block, &[f64]) -> Block = Block::scaled;
    let _: fn(&mut Block, f64, f64, &Block) = Block::blend;
    let _: fn(&Block, &Block) -> f64 = Block::dot;
    let _: fn(&Block) -> f64 = Block::norm;
    let _: fn(&Block, MatRef<'_, f64>) -> Block = Block::times;
    let _: fn(&mut Block, f64, MatRef<'_, f64>, MatRef<'_, f64>) = Block::add_product;
    let _: fn(&Block, &Block) -> Mat<f64> = Block::inner;
    fn from_fn(rows: usize, width: usize, entry: impl FnMut(usize, usize) -> f64) -> Block {
        Block::from_fn(rows, width, entry)
    }
}

fn error() {
    implements!(Error: AutoTraits + Debug + Clone + PartialEq + std::error::Error + Display);
    let _: [Error; 1] = [Error::NoEntries];
    let _ = |name: &'static str, value: String, expected: String| Error::Setting { name, value, expected };
    let _ = |row: usize, column: usize, shape: (usize, usize)| Error::OutOfBounds { row, column, shape };
    let _ = |row: usize, column: usize, value: f64| Error::NotFinite { row, column, value };
    let _ = |row: usize, column: usize, positions: (usize, usize)| Error::Duplicate { row, column, positions };
    let _ = |what: String, needed: f64, available: f64| Error::Memory { what, needed, available };
    let _: fn(&'static str) -> Error = Error::Factorisation;
}

fn result() {
    let _: fn(Result<u8>) -> std::result::Result<u8, Error> = |same| same;
    let _: fn(Result<u8, String>) -> std::result::Result<u8, String> = |same| same;
}

fn combination<'a>() {
    implements!(Combination<'a>: AutoTraits + Debug + Clone + Copy);
    let _: fn(&'a LowRank, &'a LowRank, f64) -> Combination<'a> = Combination::extrapolate;
    let _: fn(&'a LowRank) -> Combination<'a> = From::from;
}

fn low_rank() {
    implements!(LowRank: AutoTraits + Debug + Clone + PartialEq + Operator);
    let _: fn((usize, usize)) -> LowRank = LowRank::zeros;
    let _: fn(&Block, &Block) -> Result<LowRank> = LowRank::from_factors;
    let _: fn(&dyn Operator, &Block) -> Result<LowRank> = LowRank::projection;
    let _: fn(&LowRank) -> (usize, usize) = LowRank::shape;
    let _: fn(&LowRank) -> usize = LowRank::rank;
    let _: fn(&LowRank) -> &[f64] = LowRank::singular_values;
    let _: fn(&LowRank, usize) -> f64 = LowRank::singular_value;
    let _: fn(&LowRank) -> &Block = LowRank::left;
    let _: fn(&LowRank) -> &Block = LowRank::right;
    let _: fn(&LowRank) -> Block = LowRank::scaled_left;
    let _: fn(&LowRank, usize, usize) -> f64 = LowRank::get;
    let _: fn(&LowRank, usize, usize) -> Result<f64> = LowRank::checked_get;
    let _: fn(&LowRank) -> f64 = LowRank::norm;
    let _: fn(&LowRank, usize) -> LowRank = LowRank::truncated;
    let _: fn(&LowRank, &[f64]) -> LowRank = LowRank::with_singular_values;
    let _: fn(&LowRank, f64) -> LowRank = LowRank::scaled;
    let _: fn(LowRank) -> LowRank = LowRank::transposed;
    let _: fn(&LowRank) -> Result<Mat<f64>> = LowRank::to_dense;
    let _: fn(&LowRank, f64, MatMut<'_, f64>) = LowRank::add_to;
    fn distance<'a>(it: &LowRank, other: impl Into<Combination<'a>>) -> f64 {
        LowRank::distance(it, other)
    }
}

fn coordinates() {
    implements!(Coordinates: AutoTraits + Debug + Clone + Default + PartialEq);
    let _: fn() -> Coordinates = Coordinates::new;
    let _: fn(&mut Coordinates, usize) = Coordinates::reserve;
    let _: fn(&mut Coordinates, u32, u32, f64) = Coordinates::push;
    let _: fn(&Coordinates) -> usize = Coordinates::len;
    let _: fn(&Coordinates) -> bool = Coordinates::is_empty;
    let _: fn(&Coordinates, (usize, usize), Duplicates) -> Result<Observed> = Coordinates::build;
    let _: fn(&mut Coordinates, (usize, usize), Duplicates) -> Result<Observed> = Coordinates::take;
    fn iter(it: &Coordinates) -> impl ExactSizeIterator<Item = (usize, usize, f64)> + Clone + Send + Sync {
        Coordinates::iter(it)
    }
}

fn duplicates() {
    implements!(Duplicates: AutoTraits + Debug + Clone + Copy + PartialEq + Eq + Default + Serde);
    let _: [Duplicates; 3] = [Duplicates::Error, Duplicates::Last, Duplicates::Mean];
}

fn observed() {
    implements!(Observed: AutoTraits + Operator + Debug + Clone + PartialEq);
    let _: fn(&Observed, Vec<f64>) -> Result<Observed> = Observed::with_values;
    let _: fn(&Observed) -> Observed = Observed::transposed;
    let _: fn(&Observed, &LowRank) -> Vec<f64> = Observed::sample;
    let _: fn(&Observed, &LowRank) -> Vec<f64> = Observed::residual;
    let _: fn(&Observed, &LowRank, Vec<f64>) -> Vec<f64> = Observed::residual_in;
    let _: fn(&Observed, f64, &Block, &Block, &mut [f64]) = Observed::add_samples;
    let _: fn(MatRef<'_, f64>) -> Result<Observed> = Observed::from_dense;
    let _: fn(&Observed) -> CsMatViewI<'_, f64, u32, usize> = Observed::as_sprs;
    let _: fn(&Observed) -> (usize, usize) = Observed::shape;
    let _: fn(&Observed) -> usize = Observed::len;
    let _: fn(&Observed) -> bool = Observed::is_empty;
    let _: fn(&Observed) -> f64 = Observed::density;
    let _: fn(&Observed) -> &[f64] = Observed::values;
    let _: fn(&Observed) -> &[u32] = Observed::columns;
    let _: fn(&Observed, usize) -> Range<usize> = Observed::row_range;
    let _: fn(&Observed, usize) -> usize = Observed::column_len;
    let _: fn(&Observed, usize, usize) -> Option<f64> = Observed::get;
    fn map(it: &Observed, change: impl FnMut(usize, usize, f64) -> f64) -> Result<Observed> {
        Observed::map(it, change)
    }
    fn par_map(it: &Observed, change: impl Fn(usize, usize, f64) -> f64 + Sync) -> Result<Observed> {
        Observed::par_map(it, change)
    }
    fn filter(it: &Observed, keep: impl FnMut(usize, usize, f64) -> bool) -> Observed {
        Observed::filter(it, keep)
    }
    fn ones(it: &Observed) -> impl Operator + Send {
        Observed::ones(it)
    }
    fn from_triplets(
        shape: (usize, usize),
        triplets: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Observed> {
        Observed::from_triplets(shape, triplets)
    }
    fn from_sprs<I: SpIndex, P: SpIndex>(matrix: CsMatViewI<'_, f64, I, P>) -> Result<Observed> {
        Observed::from_sprs(matrix)
    }
    fn row(it: &Observed, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + Send + Sync {
        Observed::row(it, row)
    }
    fn iter(it: &Observed) -> impl Iterator<Item = (usize, usize, f64)> + Clone + Send + Sync {
        Observed::iter(it)
    }
}

fn sparse<'a>() {
    implements!(Sparse<'a>: AutoTraits + Debug + Clone + Operator);
    fn new<'a>(pattern: &'a Observed, values: impl Into<Cow<'a, [f64]>>) -> Sparse<'a> {
        Sparse::new(pattern, values)
    }
}

fn operator() {
    struct Own;
    impl Operator for Own {
        fn shape(&self) -> (usize, usize) {
            (0, 0)
        }
        fn add_product(&self, _: f64, _: &Block, _: &mut Block) {
            // An empty matrix adds nothing.
        }
        fn add_transposed_product(&self, _: f64, _: &Block, _: &mut Block) {
            // Nor does its transpose.
        }
    }
    let _: fn(&Own, &Block) -> Block = Operator::product;
    let _: fn(&Own, &Block) -> Block = Operator::transposed_product;
    let _: fn(&Own) -> Result<Mat<f64>> = Operator::to_dense;
    implements!(dyn Operator: Operator + Sync);
    implements!(MatRef<'_, f64>: Operator);
    implements!(Mat<f64>: Operator);
}

fn plus_low_rank<'a>() {
    implements!(PlusLowRank<'a>: Send + Sync + Unpin + Clone + Copy + Operator);
    fn new<'a>(low_rank: impl Into<Combination<'a>>, scale: f64, other: &'a dyn Operator) -> PlusLowRank<'a> {
        PlusLowRank::new(low_rank, scale, other)
    }
}

fn random() {
    implements!(Random: AutoTraits + Debug + Clone);
    let _: fn(u64, &str) -> Random = Random::new;
    let _: fn(&mut Random) -> f64 = Random::normal;
    let _: fn(&mut Random) -> f64 = Random::uniform;
    let _: fn(&mut Random, u64) -> u64 = Random::below;
}
