//! The solvers behind the default, each against something independent.

use mc_eval::{Synthetic, relative_error};
use mc_solvers::linalg::internal::{dense, vector};
use mc_solvers::*;

#[test]
fn without_gaps_least_squares_is_the_truncated_svd() {
    let observed = Synthetic::new((40, 30), 3).with_density(1.0).with_noise(0.3).generate(1).unwrap().observed;
    let matrix = Mat::from_fn(40, 30, |row, column| observed.get(row, column).unwrap());
    let best = dense::svd(matrix.as_ref()).unwrap().truncated(3);
    assert!(relative_error(&GaussNewton::new().with_rank(3).solve(&observed).unwrap().matrix, &best).unwrap() < 1e-5);
    assert!(relative_error(&Als::new().with_rank(3).solve(&observed).unwrap().matrix, &best).unwrap() < 2e-3);
}

#[test]
fn gauss_newton_finds_the_rank_of_ill_conditioned_matrices() {
    for (seed, condition) in [(1, 1.0), (2, 1e2), (3, 1e5)] {
        let problem = Synthetic::new((120, 90), 4).with_density(0.25).with_condition(condition).generate(seed).unwrap();
        let fit = GaussNewton::new().solve(&problem.observed).unwrap();
        assert_eq!((fit.matrix.rank(), fit.status), (4, Status::Converged));
        assert!(relative_error(&fit.matrix, &problem.truth).unwrap() < 1e-8);
    }
}

/// Least squares at the true rank has a mean squared error of about `noise^2 freedom / entries`.
#[test]
fn variational_bayes_matches_an_oracle_that_knows_the_rank() {
    let problem = Synthetic::new((300, 200), 3).with_density(0.3).with_noise(0.5).generate(1).unwrap();
    let posterior =
        Variational::new().with_rank(10).with_biases(false).posterior(&problem.observed, Run::new()).unwrap();
    let oracle = 0.5 * (linalg::degrees_of_freedom((300, 200), 3) as f64 / problem.observed.len() as f64).sqrt();
    let error = posterior.fit.matrix.distance(&problem.truth) / 60_000f64.sqrt();
    assert!(error < 1.15 * oracle && (posterior.noise - 0.5).abs() < 0.02, "{error} beside {oracle}");
    assert!(posterior.fit.matrix.singular_value(3) < 0.02 * posterior.fit.matrix.singular_value(2));
}

/// With gaps in only one of two columns, maximum likelihood is the regression of it on the other (Anderson, 1957).
#[test]
fn an_unshrunk_covariance_is_linear_regression() {
    let full = Synthetic::new((200, 2), 1).with_density(1.0).with_noise(0.4).generate(1).unwrap().observed;
    let observed = full.filter(|row, column, _| column == 0 || row >= 40);
    let centred = |column| {
        let values: Vec<f64> = (40..200).map(|row| full.get(row, column).unwrap()).collect();
        let mean = values.iter().sum::<f64>() / 160.0;
        (mean, vector::map(&values, |value| value - mean))
    };
    let ((mean_x, x), (mean_y, y)) = (centred(0), centred(1));
    let slope = vector::dot(&x, &y) / vector::dot(&x, &x);
    let spread = vector::rms(&vector::map_pairs(&x, &y, |x, y| y - slope * x));

    let run = Limits::new().with_tolerance(1e-10).into();
    let found = Covariance::new().with_shrinkage(1e-9).learn(&observed, run).unwrap().0.condition(&observed).unwrap();
    for row in 0..40 {
        let expected = mean_y + slope * (full.get(row, 0).unwrap() - mean_x);
        assert!(
            (found.means.row(row)[1] - expected).abs() < 1e-6 && (found.deviations.row(row)[1] - spread).abs() < 1e-6
        );
    }
}
