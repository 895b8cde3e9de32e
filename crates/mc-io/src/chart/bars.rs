//! Bars that set each of some errors against one that it should beat.

use super::figure::{COLOURS, Panel, TOP, WIDTH, heading, rectangle, text};
use crate::error::shortened;

/// Where the bars start, the length of the bar to beat, and the multiple of it at which a bar is cut off.
const LEFT: f64 = 150.0;
const FULL_LENGTH: f64 = 150.0;
const LONGEST: f64 = 1.15;
/// The room for each bar, and the thickness of the two that are laid over each other there.
const PITCH: f64 = 19.0;
const OUTER: f64 = 15.0;
const INNER: f64 = 9.0;
const GREY: &str = "#cccccc";
/// The letters of a name that fit before a bar.
const LONGEST_NAME: usize = 20;

/// One line of the panel.
pub(crate) struct Bar {
    pub(crate) name: String,
    /// Its length, as a multiple of the bar to beat.
    pub(crate) ratio: f64,
    /// What is written after it.
    pub(crate) remark: String,
}

/// A panel of bars, each over a grey one of length 1. `legend` names the two, and the `notes` stand under it.
pub(crate) fn bars(title: &str, bars: &[Bar], legend: [&str; 2], notes: &[String]) -> Panel {
    let small = "font-size=\"11\"";
    let mut svg = heading(WIDTH / 2.0, title);
    let mut y = TOP;
    for Bar { name, ratio, remark } in bars {
        let colour = if *ratio > 1.0 { COLOURS[1] } else { COLOURS[0] };
        let inner = (FULL_LENGTH * ratio.min(LONGEST), INNER);
        svg += &text(LEFT - 6.0, y + 11.5, "end", small, &shortened(name, LONGEST_NAME));
        svg += &rectangle((LEFT, y), (FULL_LENGTH, OUTER), &format!("fill=\"{GREY}\""));
        svg += &rectangle((LEFT, y + (OUTER - INNER) / 2.0), inner, &format!("fill=\"{colour}\""));
        svg += &text(LEFT + LONGEST * FULL_LENGTH + 4.0, y + 11.5, "start", small, remark);
        y += PITCH;
    }
    y += PITCH / 2.0;
    for (colour, name) in [COLOURS[0], GREY].into_iter().zip(legend) {
        svg += &rectangle((LEFT, y + 2.0), (20.0, INNER), &format!("fill=\"{colour}\""));
        svg += &text(LEFT + 26.0, y + 11.0, "start", "", name);
        y += PITCH;
    }
    for note in notes {
        svg += &text(WIDTH / 2.0, y + 11.0, "middle", small, note);
        y += PITCH;
    }
    Panel { svg, height: y }
}
