//! The solvers at the root of `mc-solvers`.

use super::{AutoTraits, Serde};
use mc_linalg::{Block, Mat, Observed, Result};
use mc_prox::{Logarithm, Nuclear, Penalty, SpectralPenalty};
use mc_solvers::{
    Als, Alternating, AutoRobustPca, Conditional, Covariance, Fancl, Fit, ForwardBackward, Frsi, GaussNewton, Gaussian,
    Ifbmc, Loss, Marginals, Measurements, Pgd, Posterior, RobustPca, RobustSolver, Run, Separation, SoftImpute, Solver,
    Svd, TwoPhase, Variational,
};
use std::fmt::Debug;

fn als() {
    implements!(Als: AutoTraits + Debug + Clone + PartialEq + Default + Solver + Serde);
    let _: fn() -> Als = Als::new;
    let _: fn(Als, usize) -> Als = Als::with_rank;
}

fn alternating() {
    implements!(Alternating: AutoTraits + Debug + Clone + PartialEq + Solver + Solver<Measurements> + Serde);
    let _: fn(usize) -> Alternating = Alternating::new;
    let _: fn(Alternating, f64) -> Alternating = Alternating::with_relaxation;
}

fn conditional() {
    implements!(Conditional: AutoTraits + Debug + Clone);
    let _: fn(Conditional) -> Block = |it| it.means;
    let _: fn(Conditional) -> Block = |it| it.deviations;
}

fn covariance() {
    implements!(Covariance: AutoTraits + Debug + Clone + PartialEq + Default + Solver + Serde);
    let _: fn() -> Covariance = Covariance::new;
    let _: fn(Covariance, f64) -> Covariance = Covariance::with_shrinkage;
    let _: fn(&Covariance, &Observed, Run<'_>) -> Result<(Gaussian, Fit)> = Covariance::learn;
}

fn gaussian() {
    implements!(Gaussian: AutoTraits + Debug + Clone);
    let _: fn(&Gaussian) -> Vec<f64> = Gaussian::mean;
    let _: fn(&Gaussian) -> Vec<f64> = Gaussian::spreads;
    let _: fn(&Gaussian) -> &Mat<f64> = Gaussian::standard_covariance;
    let _: fn(&Gaussian, &Observed) -> Result<Conditional> = Gaussian::condition;
}

fn fancl<P: SpectralPenalty, L: Loss>() {
    implements!(Fancl<Nuclear>: AutoTraits + Debug + Clone + PartialEq + Serde);
    let _: fn(&Fancl<P>, &L) -> Result<Fit> = Solver::solve;
    let _: fn(P, f64) -> Fancl<P> = Fancl::new;
    let _: fn(P, f64) -> Fancl<P> = Fancl::accelerated;
    let _: fn(Fancl<P>, f64) -> Fancl<P> = Fancl::with_tau;
    let _: fn(Fancl<P>, f64) -> Fancl<P> = Fancl::with_decay;
    let _: fn(Fancl<P>, Svd) -> Fancl<P> = Fancl::with_svd;
}

fn forward_backward<P: SpectralPenalty, L: Loss>() {
    implements!(ForwardBackward<Nuclear>: AutoTraits + Debug + Clone + PartialEq + Serde);
    let _: fn(&ForwardBackward<P>, &L) -> Result<Fit> = Solver::solve;
    let _: fn(f64) -> Result<ForwardBackward<Logarithm>> = ForwardBackward::fbmc;
    let _: fn(P, f64) -> ForwardBackward<P> = ForwardBackward::new;
    let _: fn(ForwardBackward<P>, f64) -> ForwardBackward<P> = ForwardBackward::with_mu;
    let _: fn(ForwardBackward<P>, f64) -> ForwardBackward<P> = ForwardBackward::with_decay;
    let _: fn(ForwardBackward<P>, Svd) -> ForwardBackward<P> = ForwardBackward::with_svd;
}

fn frsi() {
    implements!(Frsi: AutoTraits + Debug + Clone + PartialEq + Solver + Serde);
    let _: fn(usize) -> Frsi = Frsi::new;
    let _: fn(Frsi, Svd) -> Frsi = Frsi::with_svd;
}

fn gauss_newton() {
    implements!(GaussNewton: AutoTraits + Debug + Clone + PartialEq + Default + Solver + Serde);
    let _: fn() -> GaussNewton = GaussNewton::new;
    let _: fn(GaussNewton, usize) -> GaussNewton = GaussNewton::with_rank;
}

fn ifbmc() {
    implements!(Ifbmc: AutoTraits + Debug + Clone + PartialEq + Default + Solver + Serde);
    let _: fn() -> Ifbmc = Ifbmc::new;
    let _: fn() -> Ifbmc = Ifbmc::slow;
    let _: fn(Ifbmc, f64) -> Ifbmc = Ifbmc::with_first_share;
    let _: fn(Ifbmc, f64) -> Ifbmc = Ifbmc::with_gamma;
    let _: fn(Ifbmc, f64) -> Ifbmc = Ifbmc::with_final_weight;
}

fn pgd<P: SpectralPenalty, L: Loss>() {
    implements!(Pgd<Nuclear>: AutoTraits + Debug + Clone + PartialEq + Serde);
    let _: fn(&Pgd<P>, &L) -> Result<Fit> = Solver::solve;
    let _: fn(P, f64) -> Pgd<P> = Pgd::new;
    let _: fn(Pgd<P>, f64) -> Pgd<P> = Pgd::with_curvature;
    let _: fn(Pgd<P>, f64) -> Pgd<P> = Pgd::with_nuclear_start;
    let _: fn(Pgd<P>, bool) -> Pgd<P> = Pgd::with_momentum;
    let _: fn(Pgd<P>, f64) -> Pgd<P> = Pgd::with_decay;
    let _: fn(Pgd<P>, Svd) -> Pgd<P> = Pgd::with_svd;
}

fn auto_robust_pca() {
    implements!(AutoRobustPca: AutoTraits + Debug + Clone + PartialEq + Default + RobustSolver + Serde);
    let _: fn() -> AutoRobustPca = AutoRobustPca::new;
    let _: fn(AutoRobustPca, bool) -> AutoRobustPca = AutoRobustPca::with_clustered_outliers;
}

fn robust_pca<P: SpectralPenalty, G: Penalty>() {
    implements!(RobustPca<Nuclear, Nuclear>: AutoTraits + Debug + Clone + PartialEq + Serde);
    implements!(RobustPca<P, G>: RobustSolver);
    let _: fn(Fancl<P>, G, f64) -> RobustPca<P, G> = RobustPca::new;
}

fn robust_solver() {
    struct Own;
    impl RobustSolver for Own {
        fn separate_with(&self, _: &Observed, _: Run<'_>) -> Result<Separation> {
            Err(mc_linalg::Error::NoEntries)
        }
    }
    let _: fn(&Own, &Observed) -> Result<Separation> = RobustSolver::separate;
    implements!(dyn RobustSolver: RobustSolver);
}

fn separation() {
    implements!(Separation: AutoTraits + Debug + Clone);
    let _: fn(Separation) -> Fit = |it| it.fit;
    let _: fn(Separation) -> Observed = |it| it.sparse;
    let _: fn(Separation) -> f64 = |it| it.cutoff;
    let _: fn(Separation) -> f64 = |it| it.threshold;
}

fn soft_impute() {
    implements!(SoftImpute: AutoTraits + Debug + Clone + PartialEq + Solver + Serde);
    let _: fn(f64) -> SoftImpute = SoftImpute::new;
    let _: fn(f64) -> SoftImpute = SoftImpute::accelerated;
    let _: fn(SoftImpute, f64) -> SoftImpute = SoftImpute::with_decay;
    let _: fn(SoftImpute, Svd) -> SoftImpute = SoftImpute::with_svd;
}

fn two_phase() {
    implements!(TwoPhase: AutoTraits + Debug + Clone + PartialEq + Solver + Serde);
    let _: fn(usize) -> TwoPhase = TwoPhase::new;
    let _: fn(usize) -> TwoPhase = TwoPhase::phase_one;
    let _: fn(TwoPhase, f64) -> TwoPhase = TwoPhase::with_beta;
    let _: fn(TwoPhase, f64, usize) -> TwoPhase = TwoPhase::with_phase_one_limits;
    let _: fn(TwoPhase, Svd) -> TwoPhase = TwoPhase::with_svd;
}

fn marginals() {
    implements!(Marginals: AutoTraits + Debug + Clone);
    let _: fn(Marginals) -> Block = |it| it.factors;
    let _: fn(Marginals) -> Vec<f64> = |it| it.biases;
    let _: fn(Marginals) -> Mat<f64> = |it| it.covariance;
}

fn posterior() {
    implements!(Posterior: AutoTraits + Debug + Clone);
    let _: fn(Posterior) -> Fit = |it| it.fit;
    let _: fn(Posterior) -> Marginals = |it| it.rows;
    let _: fn(Posterior) -> Marginals = |it| it.columns;
    let _: fn(Posterior) -> f64 = |it| it.noise;
}

fn variational() {
    implements!(Variational: AutoTraits + Debug + Clone + PartialEq + Default + Solver + Serde);
    let _: fn() -> Variational = Variational::new;
    let _: fn(Variational, usize) -> Variational = Variational::with_rank;
    let _: fn(Variational, bool) -> Variational = Variational::with_biases;
    let _: fn(Variational, usize) -> Variational = Variational::with_sweeps;
    let _: fn(&Variational, &Observed, Run<'_>) -> Result<Posterior> = Variational::posterior;
    let _: fn(&Variational, &Posterior, &Observed, Run<'_>) -> Result<Posterior> = Variational::update;
}
