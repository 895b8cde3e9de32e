//! The papers' figures, at the sizes that are quick.

use mc_eval::{Synthetic, nmse};
use mc_solvers::{Fancl, PenaltyKind, Solver};

#[test]
fn yao_table_4_at_500() {
    let problem = Synthetic::yao(500).generate(3).unwrap();
    for (kind, weight, theta, paper) in [
        (PenaltyKind::CappedL1, 4.0, 8.0, 1.97e-2),
        (PenaltyKind::Lsp, 9.0, 3.0, 1.96e-2),
        (PenaltyKind::Tnn, 4.0, 5.0, 1.96e-2),
    ] {
        let fits = [Fancl::new, Fancl::accelerated]
            .map(|new| new(kind.spectral(Some(theta)).unwrap(), weight).solve(&problem.observed).unwrap());
        for fit in &fits {
            assert!(fit.status.converged() && fit.matrix.rank() == 5);
            assert!((nmse(&fit.matrix, &problem.truth, &problem.observed).unwrap() / paper - 1.0).abs() < 0.1);
        }
        assert!(fits[1].iterations < fits[0].iterations);
    }
}

/// With the weight falling at a fixed pace, this ends at a rank of about 10.
#[test]
fn the_weight_waits_for_a_slow_iterate() {
    let problem = Synthetic::yao(1000).generate(1).unwrap();
    let fit = Fancl::new(PenaltyKind::Lsp.spectral(Some(1.7)).unwrap(), 3.0).solve(&problem.observed).unwrap();
    assert!(fit.history.iter().all(|record| record.rank <= 5));
}
