//! The sparse kernels beside sprs's own product, on one thread: 2000 x 2000, a fifth of it seen.

use criterion::{BenchmarkId, Criterion, Throughput};
use mc_eval::Synthetic;
use mc_linalg::internal::regress_rows;
use mc_linalg::{Block, Operator, Random};
use ndarray::Array2;
use std::hint::black_box;

const SIZE: usize = 2000;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let matrix = Synthetic::new((SIZE, SIZE), 10).with_density(0.2).generate(0)?.observed;
    let cached = Block::gaussian(SIZE, 32, &mut Random::new(0, "cached"));
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("kernels");
    group.throughput(Throughput::Elements(matrix.len() as u64));

    for width in [8, 16, 32] {
        let input = Block::gaussian(SIZE, width, &mut Random::new(0, "input"));
        let (mut output, mut samples) = (Block::zeros(SIZE, width), vec![0.0; matrix.len()]);
        let sprs_input = Array2::from_shape_fn((SIZE, width), |(row, column)| input.row(row)[column]);
        let mut sprs_output = Array2::<f64>::zeros((SIZE, width));
        let mut measure = |name: &str, work: &mut dyn FnMut()| {
            group.bench_function(BenchmarkId::new(name, width), |bencher| bencher.iter(&mut *work));
        };
        // The limit: as many cache lines as the entries name, read in order from the second cache.
        measure("reading", &mut || (0..matrix.len() * width / 32 / SIZE).for_each(|_| _ = black_box(cached.norm())));
        measure("sprs", &mut || {
            sprs::prod::csr_mulacc_dense_rowmaj(matrix.as_sprs(), sprs_input.view(), sprs_output.view_mut())
        });
        measure("product", &mut || matrix.add_product(1.0, &input, &mut output));
        measure("transposed", &mut || matrix.add_transposed_product(1.0, &input, &mut output));
        measure("residual-product", &mut || _ = matrix.squared_error(&input, &input, Some(&mut output)));
        measure("least-squares", &mut || drop(regress_rows(&matrix, &input, &vec![1.0; width], None)));
        measure("sample", &mut || matrix.add_samples(1.0, &input, &input, &mut samples));
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
