//! Counting what it takes to determine a low-rank matrix.

/// The number of free parameters in a matrix of this shape and at most this rank: `rank (m + n - rank)`.
pub fn degrees_of_freedom((rows, columns): (usize, usize), rank: usize) -> usize {
    let rank = rank.min(rows).min(columns);
    rank.saturating_mul(rows.saturating_add(columns) - rank)
}

/// The highest rank that has no more degrees of freedom than there are entries.
pub fn max_recoverable_rank(shape: (usize, usize), entries: usize) -> usize {
    (1..=shape.0.min(shape.1)).take_while(|&rank| degrees_of_freedom(shape, rank) <= entries).count()
}
