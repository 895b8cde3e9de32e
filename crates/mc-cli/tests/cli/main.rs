//! `matcomp` as a user runs it.

mod commands;
mod support;
