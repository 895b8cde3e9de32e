//! The ways in which a command ends early.

use mc_io::internal::clashes::Clash;
use mc_io::internal::work;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Bad input, or a failure: exit code 1.
    Input(String),
    /// Options that no input could make right: exit code 2.
    Usage(String),
}

impl Failure {
    /// A setting that the library refused, under the name of its option.
    pub(crate) fn usage(error: mc_model::Error) -> Self {
        Self::Usage(as_option(error))
    }
}

fn as_option(error: mc_model::Error) -> String {
    let mc_model::Error::Setting { name, .. } = &error else { return error.to_string() };
    match *name {
        "tolerance" => error.to_string().replacen("tolerance", "--tol", 1),
        "solver"
        | "max-rank"
        | "raw"
        | "fill-text"
        | "sparse-lambda"
        | "penalty"
        | "lambda"
        | "theta"
        | "theta (the power q)"
        | "rank"
        | "min"
        | "max" => format!("--{error}"),
        _ => error.to_string(),
    }
}

impl From<mc_io::Error> for Failure {
    fn from(error: mc_io::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<Clash> for Failure {
    fn from(clash: Clash) -> Self {
        Self::Usage(clash.to_string())
    }
}

impl From<mc_model::Error> for Failure {
    fn from(error: mc_model::Error) -> Self {
        Self::Input(as_option(error))
    }
}

impl From<work::Failure> for Failure {
    fn from(failure: work::Failure) -> Self {
        match failure {
            work::Failure::Data(error) => error.into(),
            work::Failure::Model(error) => error.into(),
        }
    }
}
