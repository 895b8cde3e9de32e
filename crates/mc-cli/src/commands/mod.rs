//! A module for each subcommand.

pub(crate) mod complete;
pub(crate) mod completions;
pub(crate) mod fit;
pub(crate) mod inpaint;
pub(crate) mod inspect;
pub(crate) mod predict;
pub(crate) mod recommend;
pub(crate) mod separate;
pub(crate) mod similar;
