//! Line charts.

use super::axis::{Axis, label, shows};
use super::figure::{COLOURS, Panel, TOP, figure, heading, text};

const DASHES: [&str; 4] = ["none", "7 3", "2 3", "8 3 2 3"];
/// A panel's height without its legend, and the edges of the plot within it.
const HEIGHT: f64 = 340.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = 452.0;
const BOTTOM: f64 = 290.0;
const LEGEND_LINE: f64 = 17.0;
const LEGEND_COLUMNS: usize = 2;

/// One panel of a figure.
#[derive(Debug, Clone, Default)]
pub struct Chart {
    title: String,
    captions: [String; 2],
    logarithmic: [bool; 2],
    lines: Vec<(String, Vec<(f64, f64)>)>,
}

impl Chart {
    /// A chart with no lines yet.
    pub fn new(title: impl Into<String>, x_caption: impl Into<String>, y_caption: impl Into<String>) -> Self {
        Self { title: title.into(), captions: [x_caption.into(), y_caption.into()], ..Self::default() }
    }

    /// Makes the x axis logarithmic.
    pub fn log_x(self) -> Self {
        Self { logarithmic: [true, self.logarithmic[1]], ..self }
    }

    /// Makes the y axis logarithmic.
    pub fn log_y(self) -> Self {
        Self { logarithmic: [self.logarithmic[0], true], ..self }
    }

    /// Adds a line. Points that the axes cannot show are left out, and a line without a name is not in the legend.
    pub fn add(&mut self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) {
        self.lines.push((name.into(), points.into_iter().collect()));
    }

    /// A figure of these panels under a title, at most three across.
    pub fn svg(title: &str, panels: &[Self]) -> String {
        figure(title, &panels.iter().map(Self::panel).collect::<Vec<_>>())
    }

    /// The chart, to stand beside others of any kind.
    pub(crate) fn panel(&self) -> Panel {
        let legend = LEGEND_LINE * self.lines.len().div_ceil(LEGEND_COLUMNS) as f64;
        Panel { svg: self.draw(), height: HEIGHT + legend }
    }

    fn visible<'a>(&self, points: &'a [(f64, f64)]) -> impl Iterator<Item = (f64, f64)> + use<'a> {
        let [log_x, log_y] = self.logarithmic;
        points.iter().copied().filter(move |&(x, y)| shows(x, log_x) && shows(y, log_y))
    }

    fn draw(&self) -> String {
        let points = || self.lines.iter().flat_map(|(_, points)| self.visible(points));
        let x_axis = Axis::over(points().map(|point| point.0), self.logarithmic[0]);
        let y_axis = Axis::over(points().map(|point| point.1), self.logarithmic[1]);
        let (x_of, y_of) = (|x| LEFT + (RIGHT - LEFT) * x_axis.place(x), |y| BOTTOM - (BOTTOM - TOP) * y_axis.place(y));

        let middle = f64::midpoint(LEFT, RIGHT);
        let mut svg = heading(middle, &self.title);
        svg += &text(middle, BOTTOM + 35.0, "middle", "", &self.captions[0]);
        svg += &text(-f64::midpoint(TOP, BOTTOM), 16.0, "middle", "transform=\"rotate(-90)\"", &self.captions[1]);
        for &tick in &x_axis.ticks {
            svg += &format!("<path d=\"M{:.1} {TOP}V{BOTTOM}\" stroke=\"#e4e4e4\"/>\n", x_of(tick));
            svg += &text(x_of(tick), BOTTOM + 16.0, "middle", "", &label(tick));
        }
        for &tick in &y_axis.ticks {
            svg += &format!("<path d=\"M{LEFT} {:.1}H{RIGHT}\" stroke=\"#e4e4e4\"/>\n", y_of(tick));
            svg += &text(LEFT - 6.0, y_of(tick) + 4.0, "end", "", &label(tick));
        }
        svg += &format!("<path d=\"M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}Z\" fill=\"none\" stroke=\"#777\"/>\n");

        for (index, (name, points)) in self.lines.iter().enumerate() {
            let colour = COLOURS[index % COLOURS.len()];
            let pen = format!(
                "fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.8\" stroke-dasharray=\"{}\"",
                DASHES[index % DASHES.len()]
            );
            let places: Vec<(f64, f64)> = self.visible(points).map(|(x, y)| (x_of(x), y_of(y))).collect();
            svg += &format!(
                "<polyline points=\"{}\" {pen}/>\n",
                places.iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect::<String>()
            );
            for (x, y) in places.iter().filter(|_| places.len() <= 30) {
                svg += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.6\" fill=\"{colour}\"/>\n");
            }
            if !name.is_empty() {
                let (x, y) = (
                    LEFT + 195.0 * (index % LEGEND_COLUMNS) as f64,
                    HEIGHT + 4.0 + LEGEND_LINE * (index / LEGEND_COLUMNS) as f64,
                );
                svg += &format!("<path d=\"M{x} {}h26\" {pen}/>\n{}", y - 4.0, text(x + 31.0, y, "start", "", name));
            }
        }
        svg
    }
}
