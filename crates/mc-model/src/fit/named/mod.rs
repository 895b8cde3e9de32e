//! A solver that is asked for by name, and whose result is one low-rank matrix.
//!
//! `low_rank` runs it. What the user left out is chosen by `tuning`, which lays out paths of parameters for a
//! `search` to walk on held-out entries.

pub(super) mod low_rank;
mod path;
mod search;
mod shapes;
mod tuning;
