//! `matcomp` as a user runs it.

mod commands;
mod endings;
mod formats;
mod manual;
mod models;
mod odd_input;
mod pictures;
mod released;
mod support;
