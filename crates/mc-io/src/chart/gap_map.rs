//! A map of a table's gaps. A large table is cut into tiles, each shaded by its share of gaps, so the file stays small.

use super::figure::{COLOURS, Panel, TOP, heading, rectangle, text};
use crate::error::shortened;

/// The most tiles down and across, and the shades that one with gaps may have.
const MOST_TILES: (usize, usize) = (100, 60);
const SHADES: usize = 10;
/// The edges of the map within its panel, and the room under it for the columns' names.
const LEFT: f64 = 84.0;
const RIGHT: f64 = 452.0;
const BOTTOM: f64 = 290.0;
const NAMES_HEIGHT: f64 = 96.0;
/// More columns than this have no room for their names, nor has a longer name.
const MOST_NAMES: usize = 30;
const LONGEST_NAME: usize = 16;

/// How many cells are known in each tile of a table.
pub(crate) struct GapMap {
    shape: (usize, usize),
    tiles: (usize, usize),
    known: Vec<usize>,
}

impl GapMap {
    /// For a table of this shape that is all gaps so far.
    pub(crate) fn new(shape: (usize, usize)) -> Self {
        let tiles = (shape.0.min(MOST_TILES.0), shape.1.min(MOST_TILES.1));
        Self { shape, tiles, known: vec![0; tiles.0 * tiles.1] }
    }

    /// Notes that a cell is no gap.
    pub(crate) fn note_known(&mut self, row: usize, column: usize) {
        let (down, across) = (row * self.tiles.0 / self.shape.0, column * self.tiles.1 / self.shape.1);
        self.known[down * self.tiles.1 + across] += 1;
    }

    /// From 0 for a tile without gaps to `SHADES`. One gap is enough to show.
    fn shade(&self, down: usize, across: usize) -> usize {
        let length = |tile: usize, cells: usize, tiles: usize| {
            ((tile + 1) * cells).div_ceil(tiles) - (tile * cells).div_ceil(tiles)
        };
        let cells = length(down, self.shape.0, self.tiles.0) * length(across, self.shape.1, self.tiles.1);
        let gaps = cells.saturating_sub(self.known[down * self.tiles.1 + across]);
        (SHADES as f64 * gaps as f64 / cells as f64).ceil() as usize
    }

    /// The map, with `name(column)` under each column if there is room.
    pub(crate) fn panel(&self, title: &str, name: impl Fn(usize) -> String) -> Panel {
        let (rows, columns) = self.shape;
        let middle = f64::midpoint(LEFT, RIGHT);
        let mut svg = heading(middle, title) + &self.shaded_tiles();
        svg += &rectangle((LEFT, TOP), (RIGHT - LEFT, BOTTOM - TOP), "fill=\"none\" stroke=\"#777\"");
        svg += &text(LEFT - 6.0, TOP + 9.0, "end", "", "row 1");
        svg += &text(LEFT - 6.0, BOTTOM, "end", "", &rows.to_string());

        let mut y = BOTTOM + 16.0;
        if columns <= MOST_NAMES {
            for column in 0..columns {
                let x = LEFT + (RIGHT - LEFT) * (column as f64 + 0.5) / columns as f64 + 3.0;
                let slanted = format!("font-size=\"11\" transform=\"rotate(-55 {x:.1} {})\"", BOTTOM + 10.0);
                svg += &text(x, BOTTOM + 10.0, "end", &slanted, &shortened(&name(column), LONGEST_NAME));
            }
            y = BOTTOM + NAMES_HEIGHT;
        } else {
            svg += &text(LEFT, y, "start", "", "column 1");
            svg += &text(RIGHT, y, "end", "", &columns.to_string());
        }
        if self.tiles != self.shape {
            y += 18.0;
            svg += &legend(y);
        }
        Panel { svg, height: y + 10.0 }
    }

    /// A path for each shade, in which a tile is a square of side 1, and those that follow each other down are one.
    fn shaded_tiles(&self) -> String {
        let mut paths = vec![String::new(); SHADES + 1];
        for across in 0..self.tiles.1 {
            let shades: Vec<usize> = (0..self.tiles.0).map(|down| self.shade(down, across)).collect();
            let mut down = 0;
            for run in shades.chunk_by(|a, b| a == b) {
                paths[run[0]] += &format!("M{across} {down}h1v{}h-1z", run.len());
                down += run.len();
            }
        }
        let (width, height) = ((RIGHT - LEFT) / self.tiles.1 as f64, (BOTTOM - TOP) / self.tiles.0 as f64);
        let mut svg = format!(
            "<g transform=\"translate({LEFT} {TOP}) scale({width:.4} {height:.4})\" shape-rendering=\"crispEdges\">\n"
        );
        for (shade, path) in paths.iter().enumerate().skip(1).filter(|(_, path)| !path.is_empty()) {
            svg += &format!("<path d=\"{path}\" {}/>\n", paint(shade));
        }
        svg + "</g>\n"
    }
}

fn paint(shade: usize) -> String {
    format!("fill=\"{}\" fill-opacity=\"{:.2}\"", COLOURS[1], shade as f64 / SHADES as f64)
}

/// What the shades mean, on a line at `y`.
fn legend(y: f64) -> String {
    let (start, step) = (LEFT + 150.0, 14.0);
    let mut svg = text(start - 6.0, y, "end", "", "gaps in a tile: none");
    for shade in 0..=SHADES {
        let outlined = paint(shade) + " stroke=\"#bbb\" stroke-width=\"0.5\"";
        svg += &rectangle((start + step * shade as f64, y - 10.0), (step, 11.0), &outlined);
    }
    svg + &text(start + step * (SHADES + 1) as f64 + 6.0, y, "start", "", "all")
}
