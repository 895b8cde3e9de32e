//! Panels under one title, and what all of them share.

/// Colours that people with the common kinds of colour blindness can tell apart (Okabe and Ito).
pub(super) const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
/// The width of every panel, and where its drawing starts under its heading.
pub(super) const WIDTH: f64 = 470.0;
pub(super) const TOP: f64 = 32.0;
/// The room for the figure's title, and under each row of panels.
const TITLE_HEIGHT: f64 = 34.0;
const MARGIN: f64 = 8.0;

/// One drawing of a figure.
pub(crate) struct Panel {
    pub(super) svg: String,
    pub(super) height: f64,
}

/// A whole SVG file of these panels under a title, at most three across.
pub(crate) fn figure(title: &str, panels: &[Panel]) -> String {
    let across = if panels.len() == 4 { 2 } else { panels.len().clamp(1, 3) };
    let width = WIDTH * across as f64;
    let mut body = text(width / 2.0, 22.0, "middle", "font-size=\"14\" font-weight=\"bold\"", title);
    let mut height = TITLE_HEIGHT;
    for row in panels.chunks(across) {
        for (place, panel) in row.iter().enumerate() {
            body += &format!("<g transform=\"translate({} {height})\">\n{}</g>\n", WIDTH * place as f64, panel.svg);
        }
        height += row.iter().map(|panel| panel.height).fold(0.0, f64::max) + MARGIN;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}

/// A panel's heading, centred on `x`.
pub(super) fn heading(x: f64, words: &str) -> String {
    text(x, TOP - 10.0, "middle", "font-size=\"13\"", words)
}

pub(super) fn rectangle((x, y): (f64, f64), (width, height): (f64, f64), attributes: &str) -> String {
    format!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {attributes}/>\n")
}

pub(super) fn text(x: f64, y: f64, anchor: &str, attributes: &str, words: &str) -> String {
    let escaped = words
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(char::is_control, " ");
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" {attributes}>{escaped}</text>\n")
}
