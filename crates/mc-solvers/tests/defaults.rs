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

/// Its sweeps are in single precision at first, which could resolve neither of these noises.
#[test]
fn variational_bayes_follows_a_faint_noise_down_in_either_shape() {
    for (shape, noise) in [((300, 100), 1e-3), ((100, 300), 1e-5)] {
        let problem = Synthetic::new(shape, 3).with_density(0.4).with_noise(noise).generate(1).unwrap();
        let run = Limits::new().with_tolerance(1e-9).into();
        let posterior = Variational::new().with_rank(3).with_biases(false).posterior(&problem.observed, run).unwrap();
        let error = posterior.fit.matrix.distance(&problem.truth) / 30_000f64.sqrt();
        assert!(error < 0.4 * noise && (posterior.noise / noise - 1.0).abs() < 0.1, "{error}, {}", posterior.noise);
    }
}

#[test]
fn a_variational_estimate_is_its_marginals_product_with_or_without_a_callback() {
    for shape in [(3000, 40), (40, 3000)] {
        let observed = Synthetic::new(shape, 2).with_density(0.4).with_noise(0.5).generate(1).unwrap().observed;
        let (solver, mut last_seen) = (Variational::new().with_rank(4).with_sweeps(4), None);
        let watched = Run::new().on_step(|progress| {
            last_seen = Some(progress.matrix.clone());
            std::ops::ControlFlow::Continue(())
        });
        let Posterior { fit, rows, columns, .. } = solver.posterior(&observed, watched).unwrap();
        assert!(Some(&fit.matrix) == last_seen.as_ref() && fit.matrix == solver.solve(&observed).unwrap().matrix);
        for (row, column) in [(0, 0), (7, 33), (shape.0 - 1, shape.1 - 1)] {
            let product = vector::dot(rows.factors.row(row), columns.factors.row(column));
            assert!((product + rows.biases[row] + columns.biases[column] - fit.matrix.get(row, column)).abs() < 1e-9);
        }
    }
}

#[test]
fn a_variational_update_takes_in_more_entries_in_a_few_sweeps() {
    for shape in [(300, 200), (200, 300)] {
        let problem = Synthetic::new(shape, 3).with_density(0.2).with_noise(0.5).generate(1).unwrap();
        let solver = Variational::new().with_rank(5);
        let earlier = solver.posterior(&mc_eval::split(&problem.observed, 0.3, 1).unwrap().train, Run::new()).unwrap();
        let updated = solver.clone().with_sweeps(3).update(&earlier, &problem.observed, Run::new()).unwrap();
        let afresh = solver.solve(&problem.observed).unwrap();
        let [earlier, updated, afresh] =
            [earlier.fit, updated.fit, afresh].map(|fit| fit.matrix.distance(&problem.truth));
        assert!(updated < 1.02 * afresh && updated < 0.9 * earlier, "{earlier}, {updated}, {afresh}");
    }
}

/// Gavish and Donoho's rule, for a matrix of 300 x 200 without gaps whose noise has a deviation of 1.
#[test]
fn without_gaps_shrunk_least_squares_is_the_optimally_shrunk_svd() {
    let problem = Synthetic::new((300, 200), 3).with_density(1.0).generate(1).unwrap();
    let (truth, mut random) =
        (problem.truth.with_singular_values(&[200.0, 50.0, 32.0]), linalg::Random::new(1, "test"));
    let matrix = Mat::from_fn(300, 200, |row, column| truth.get(row, column) + random.normal());
    let svd = dense::svd(matrix.as_ref()).unwrap().truncated(3);
    let (unit, aspect) = (300f64.sqrt(), 2.0 / 3.0);
    let shrunk = |seen: f64| ((seen * seen - aspect - 1.0).powi(2) - 4.0 * aspect).sqrt() / seen;
    let best = svd.with_singular_values(&vector::map(svd.singular_values(), |value| unit * shrunk(value / unit)));

    let fit = ShrunkAls::new().solve(&Observed::from_dense(matrix.as_ref()).unwrap()).unwrap();
    assert_eq!(fit.matrix.rank(), 3);
    assert!(fit.matrix.distance(&best) < 0.2 * svd.distance(&best), "{:?}", fit.matrix.singular_values());
}

#[test]
fn shrunk_least_squares_finds_nothing_in_noise_alone() {
    for (shape, density) in [((500, 500), 0.1), ((3000, 100), 0.2), ((200, 2000), 0.5)] {
        let pattern = Synthetic::new(shape, 1).with_density(density).generate(1).unwrap().observed;
        let mut random = linalg::Random::new(1, "test");
        let fit = ShrunkAls::new().solve(&pattern.map(|_, _, _| random.normal()).unwrap()).unwrap();
        assert_eq!((fit.matrix.rank(), fit.status), (0, Status::Converged));
    }
}

/// It begins on a sample of the entries, which is likely to lack the two that are spoiled.
#[test]
fn shrunk_least_squares_does_not_stop_at_meeting_a_sample() {
    let problem = Synthetic::new((600, 600), 2).with_density(0.9).generate(1).unwrap();
    let fit = ShrunkAls::new().solve(&problem.observed).unwrap();
    assert!(relative_error(&fit.matrix, &problem.truth).unwrap() < 3e-7);
    for row in 0..5 {
        let spoiled = problem.observed.map(|at, column, value| value + f64::from(at == row && column < 2)).unwrap();
        let fit = ShrunkAls::new().solve(&spoiled).unwrap();
        let left = vector::norm(&spoiled.residual(&fit.matrix)) / vector::norm(spoiled.values());
        let reported = fit.history.last().unwrap().relative_residual;
        assert!(left < 1.1 * reported + 1e-7, "{left} for {reported}");
    }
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
