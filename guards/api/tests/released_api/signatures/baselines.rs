//! `mc_solvers::baselines`.

use super::{AutoTraits, Serde};
use mc_prox::{Nuclear, SpectralPenalty};
use mc_solvers::baselines::{
    ActiveSubspace, AisImpute, Apg, Apgl, Er1mp, Fpc, Gpg, Ipms, Irnn, Iruclq, Lmafit, Sirls, Svt,
};
use mc_solvers::{RobustPca, Solver, Svd};
use std::fmt::Debug;

fn active_subspace() {
    implements!(ActiveSubspace: AutoTraits + Debug + Clone + PartialEq + Solver + Serde);
    let _: fn(f64) -> ActiveSubspace = ActiveSubspace::new;
}

fn apgl() {
    implements!(Apgl: AutoTraits + Debug + Clone + PartialEq + Default + Solver + Serde);
    let _: fn() -> Apgl = Apgl::new;
    let _: fn(Apgl, f64) -> Apgl = Apgl::with_final_weight;
}

fn er1mp() {
    implements!(Er1mp: AutoTraits + Debug + Clone + PartialEq + Solver + Serde);
    let _: fn(usize) -> Er1mp = Er1mp::new;
}

fn fpc() {
    implements!(Fpc: AutoTraits + Debug + Clone + PartialEq + Default + Solver + Serde);
    let _: fn() -> Fpc = Fpc::new;
    let _: fn() -> Fpc = Fpc::approximate;
    let _: fn(Fpc, f64) -> Fpc = Fpc::with_final_weight;
}

fn ipms() {
    implements!(Ipms: AutoTraits + Debug + Clone + PartialEq + Default + Solver + Serde);
    let _: fn() -> Ipms = Ipms::new;
    let _: fn(Ipms, usize) -> Ipms = Ipms::with_rank;
}

fn irnn<P: SpectralPenalty>() {
    implements!(Irnn<Nuclear>: AutoTraits + Debug + Clone + PartialEq + Serde);
    implements!(Irnn<P>: Solver);
    let _: fn(P, f64) -> Irnn<P> = Irnn::new;
    let _: fn(P) -> Irnn<P> = Irnn::in_stages;
    let _: fn(Irnn<P>, Svd) -> Irnn<P> = Irnn::with_svd;
}

fn iruclq() {
    implements!(Iruclq: AutoTraits + Debug + Clone + PartialEq + Solver + Serde);
    let _: fn(usize) -> Iruclq = Iruclq::new;
}

fn lmafit() {
    implements!(Lmafit: AutoTraits + Debug + Clone + PartialEq + Solver + Serde);
    let _: fn(usize) -> Lmafit = Lmafit::new;
}

fn ais_impute() {
    implements!(AisImpute: AutoTraits + Debug + Clone + PartialEq + Solver + Serde);
    let _: fn(f64) -> AisImpute = AisImpute::new;
}

fn apg() {
    implements!(Apg: AutoTraits + Debug + Clone + PartialEq + Solver + Serde);
    let _: fn(f64) -> Apg = Apg::new;
    let _: fn(Apg, f64) -> RobustPca<Nuclear, Nuclear> = Apg::robust;
}

fn gpg<P: SpectralPenalty>() {
    implements!(Gpg<Nuclear>: AutoTraits + Debug + Clone + PartialEq + Serde);
    implements!(Gpg<P>: Solver);
    let _: fn(P, f64) -> Gpg<P> = Gpg::new;
    let _: fn(Gpg<P>, Svd) -> Gpg<P> = Gpg::with_svd;
    let _: fn(Gpg<P>, f64) -> RobustPca<P, Nuclear> = Gpg::robust;
}

fn sirls() {
    implements!(Sirls: AutoTraits + Debug + Clone + PartialEq + Default + Solver + Serde);
    let _: fn() -> Sirls = Sirls::new;
    let _: fn(Sirls, usize) -> Sirls = Sirls::with_rank;
}

fn svt() {
    implements!(Svt: AutoTraits + Debug + Clone + PartialEq + Default + Solver + Serde);
    let _: fn() -> Svt = Svt::new;
    let _: fn(Svt, f64) -> Svt = Svt::with_tau;
    let _: fn(Svt, f64) -> Svt = Svt::with_delta;
}
