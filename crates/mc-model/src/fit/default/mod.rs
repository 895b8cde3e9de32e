//! The default: which solver suits this data.
//!
//! `candidates` has the list, and `candidate` says what an entry of it holds. Each entry has a file: `constant`,
//! `exact`, `least_squares` and `plain` can settle the matter alone, while `covariance`, `shrunk`, `variational`,
//! `nearly_exact` and `mixture` meet in a `contest` on held-out entries. The choice rests on the data's shape and on
//! errors, never on which data set it is.

mod candidate;
pub(super) mod candidates;
mod constant;
pub(super) mod contest;
mod covariance;
mod estimator;
mod evidence;
mod exact;
mod exact_search;
mod exact_target;
mod least_squares;
mod mixture;
mod nearly_exact;
pub(super) mod plain;
mod shrunk;
mod taking_in;
mod variational;
