//! The size of each column of a table.

use mc_linalg::Observed;
use mc_linalg::internal::vector;

/// The mean and the standard deviation of each column's entries. Both are 0 for a column without any.
pub(crate) fn column_moments(entries: &Observed) -> (Vec<f64>, Vec<f64>) {
    let by_column = entries.transposed();
    let moments = |column: usize| {
        let values = &by_column.values()[by_column.row_range(column)];
        let mean = values.iter().sum::<f64>() / values.len().max(1) as f64;
        (mean, vector::rms(&vector::map(values, |value| value - mean)))
    };
    (0..entries.shape().1).map(moments).unzip()
}
