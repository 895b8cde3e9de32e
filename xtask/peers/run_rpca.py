"""`MATRIX TRUTH RANK ITERATIONS`: robust PCA of a matrix without gaps."""

import sys

from rpca import RobustPCA

from exchange import load, report


def main(matrix_path: str, truth_path: str, rank: str, iterations: str) -> None:
    (seen, truth), shape = load(matrix_path, truth_path)
    matrix = seen.dense(shape)
    # It centres the columns, which raises the rank by one.
    peer = RobustPCA(n_components=int(rank) + 1, max_iter=int(iterations), verbose=False)
    report(lambda: peer.fit(matrix), lambda: (peer.low_rank_ + peer.mean_)[truth.rows, truth.columns] - truth.values)


if __name__ == "__main__":
    main(*sys.argv[1:])
