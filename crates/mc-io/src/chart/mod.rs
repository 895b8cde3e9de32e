//! Charts, as SVG: each kind draws a panel, and a figure sets panels side by side.

mod axis;
mod bars;
mod figure;
mod gap_map;
mod lines;

pub(crate) use bars::{Bar, bars};
pub(crate) use figure::{Panel, figure};
pub(crate) use gap_map::GapMap;
pub use lines::Chart;
