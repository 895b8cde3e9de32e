//! `libmf-peer TRAIN TEST RANK ITERATIONS` prints the seconds of one unregularised fit, and its test RMSE.

use std::error::Error;
use std::time::Instant;

fn entries(path: &str) -> Result<Vec<[f64; 3]>, Box<dyn Error>> {
    let numbers: Vec<f64> = std::fs::read(path)?.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
    Ok(numbers.as_chunks().0.to_vec())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, train, test, rank, iterations] = &arguments[..] else { return Err("four arguments are needed".into()) };
    let (test, rank) = (entries(test)?, rank.parse()?);
    let mut matrix = libmf::Matrix::new();
    for [row, column, value] in entries(train)? {
        matrix.push(row as i32, column as i32, value as f32);
    }

    let started = Instant::now();
    let model = libmf::Model::params()
        .factors(rank)
        .iterations(iterations.parse()?)
        .learning_rate(if rank < 20 { 0.3 } else { 0.4 })
        .lambda_p2(0.0)
        .lambda_q2(0.0)
        .threads(1)
        .quiet(true)
        .fit(&matrix)?;
    let seconds = started.elapsed().as_secs_f64();

    let error =
        |&[row, column, value]: &[f64; 3]| (f64::from(model.predict(row as i32, column as i32)) - value).powi(2);
    println!("{seconds} {}", (test.iter().map(error).sum::<f64>() / test.len() as f64).sqrt());
    Ok(())
}
