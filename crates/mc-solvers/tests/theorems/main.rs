//! The papers' theorems as property tests. `docs/theorems.md` lists them.
//!
//! Each statement is checked on dense copies of the iterates with faer's SVD, not on what a solver reports.

mod araujo;
mod lazzaro;
mod losses;
mod settings;
mod shen;
mod support;
mod twins;
mod wen;
mod yao;
