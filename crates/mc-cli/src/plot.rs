//! The picture of a fit: its convergence, its spectrum and its error on held-out values.

use mc_io::internal::Chart;
use mc_model::{Record, Trial};

pub(crate) fn svg(title: &str, history: &[Record], spectrum: &[f64], trials: &[Trial]) -> String {
    let mut convergence = Chart::new("Convergence", "step", "residual, as a share of the data").log_y();
    convergence.add("", history.iter().map(|record| (record.iteration as f64, record.relative_residual)));
    let mut values = Chart::new("Spectrum", "index", "singular value").log_y();
    values.add("", spectrum.iter().zip(1..).map(|(&value, index)| (f64::from(index), value)));
    let panels = [Some(convergence), Some(values), (!trials.is_empty()).then(|| held_out(trials))];
    Chart::svg(title, &panels.into_iter().flatten().collect::<Vec<_>>())
}

/// A line for each solver, over the candidates in the order in which they were tried.
fn held_out(trials: &[Trial]) -> Chart {
    let mut chart = Chart::new("Error on held-out values", "candidate, in the order tried", "RMSE").log_y();
    let numbered: Vec<(&Trial, u32)> = trials.iter().zip(1..).collect();
    for run in numbered.chunk_by(|a, b| a.0.solver == b.0.solver) {
        chart.add(run[0].0.solver.name(), run.iter().map(|(trial, number)| (f64::from(*number), trial.rmse)));
    }
    chart
}
