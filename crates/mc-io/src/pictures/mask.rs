//! Which pixels a mask marks.
//!
//! Flat colours on black are all marks. Other shades come from a soft brush or from JPEG's noise, and go with the
//! nearer of black and white.

use super::gaps::Gaps;
use super::inversion;
use super::neighbours::{Pixel, neighbours};
use mc_linalg::Mat;

/// More colours than this, black among them, are shades and not labels.
const MOST_FLAT_COLOURS: usize = 16;
/// These are shares of white. Beside a bright mark, JPEG's noise stays under this one.
const NOISE: f64 = 0.125;
/// Among many shades, a pixel over this one is plain to see, so it may have been meant as a mark.
const PLAIN_TO_SEE: f64 = 0.25;
/// A soft brush reaches at least this one in the middle of its stroke.
const SOLID: f64 = 0.75;
/// A colour that is dimmed and rounded to 8 bits keeps its hue to within this one.
const ROUNDING: f64 = 2.0 / 255.0;

/// The samples of a mask.
pub(super) struct Mask<'a> {
    pub(super) channels: &'a [Mat<f64>],
    pub(super) alpha: Option<&'a Mat<f64>>,
    /// The value of white.
    pub(super) peak: f64,
}

/// How a pixel looks over black: its red, green and blue as shares of white.
#[derive(Clone, Copy, PartialEq)]
struct Colour([f64; 3]);

impl Colour {
    /// Its strongest channel.
    fn level(self) -> f64 {
        self.0.into_iter().fold(0.0, f64::max)
    }

    fn is_a_shade_of(self, brighter: Self) -> bool {
        let dimming = self.level() / brighter.level();
        dimming < 1.0 && self.0.iter().zip(brighter.0).all(|(own, other)| (own - dimming * other).abs() <= ROUNDING)
    }
}

impl Mask<'_> {
    /// The pixels that it marks, with warnings if it may have been meant otherwise.
    pub(super) fn gaps(&self) -> Gaps {
        let mut gaps = self.by_shade();
        let mut faintest_mark = PLAIN_TO_SEE;
        if let Some(colours) = self.few_colours_on_black() {
            let brightest = colours.iter().map(|colour| colour.level()).fold(0.0, f64::max);
            let noise = if brightest > 0.5 { NOISE } else { 0.0 };
            if brightest < SOLID || !self.leaves_only_soft_edges(&gaps, noise) {
                gaps = Gaps::from_fn(self.shape(), |pixel| self.level(pixel) > noise);
            }
            // Noise disturbs white as it does black. Without it, the faintest colour is there on purpose.
            let is_noisy = colours.iter().any(|colour| (1.0 - NOISE..1.0).contains(&colour.level()));
            if !is_noisy {
                faintest_mark = 0.0;
            }
        }
        let warning = inversion::warning(&gaps, self.shape()).or_else(|| self.doubt_unmarked(&gaps, faintest_mark));
        gaps.with_warnings(Vec::from_iter(warning))
    }

    fn shape(&self) -> (usize, usize) {
        self.channels[0].shape()
    }

    fn pixels(&self) -> impl Iterator<Item = Pixel> {
        let (height, width) = self.shape();
        (0..height).flat_map(move |row| (0..width).map(move |column| (row, column)))
    }

    fn colour(&self, pixel: Pixel) -> Colour {
        let opacity = self.alpha.map_or(1.0, |alpha| alpha[pixel] / self.peak);
        Colour([0, 1, 2].map(|channel| opacity * self.channels[channel % self.channels.len()][pixel] / self.peak))
    }

    fn level(&self, pixel: Pixel) -> f64 {
        self.colour(pixel).level()
    }

    /// Its colours, if they are few and black is the commonest.
    fn few_colours_on_black(&self) -> Option<Vec<Colour>> {
        let mut counts: Vec<(Colour, usize)> = Vec::new();
        for colour in self.pixels().map(|pixel| self.colour(pixel)) {
            match counts.iter().position(|(known, _)| *known == colour) {
                Some(index) => counts[index].1 += 1,
                None if counts.len() == MOST_FLAT_COLOURS => return None,
                None => counts.push((colour, 1)),
            }
        }
        let &(_, black) = counts.iter().find(|(colour, _)| colour.level() == 0.0)?;
        counts.iter().all(|&(_, count)| count <= black).then(|| counts.iter().map(|&(colour, _)| colour).collect())
    }

    /// The pixels that are mostly opaque and nearer white than black, or failing that, nearer a pure colour.
    fn by_shade(&self) -> Gaps {
        let half = self.peak / 2.0;
        let samples = |pixel| self.channels.iter().map(move |channel| channel[pixel]);
        let is_visible = |pixel| self.alpha.is_none_or(|alpha| alpha[pixel] > half);

        // A mask of 0 and 1, or of black and one colour, has only one thing to say.
        let painted = Gaps::from_fn(self.shape(), |pixel| is_visible(pixel) && self.level(pixel) > 0.0);
        let first = painted.pixels().next();
        if first.is_none_or(|first| painted.pixels().all(|pixel| samples(pixel).eq(samples(first)))) {
            return painted;
        }
        let grey = |pixel| samples(pixel).sum::<f64>() / self.channels.len() as f64;
        let light = Gaps::from_fn(self.shape(), |pixel| is_visible(pixel) && grey(pixel) > half);
        if light.count() > 0 {
            return light;
        }
        // Even pure red is nearer black than white.
        Gaps::from_fn(self.shape(), |pixel| is_visible(pixel) && samples(pixel).any(|sample| sample > half))
    }

    /// The pixels over this level that are not among the gaps.
    fn unmarked(&self, gaps: &Gaps, level: f64) -> impl Iterator<Item = Pixel> {
        self.pixels().filter(move |&pixel| !gaps.contains(pixel.0, pixel.1) && self.level(pixel) > level)
    }

    /// Whether most of the unmarked pixels over the `noise` fade out from a brighter one of their hue.
    fn leaves_only_soft_edges(&self, gaps: &Gaps, noise: f64) -> bool {
        let fades_out = |&pixel: &Pixel| {
            neighbours(pixel, self.shape()).any(|other| self.colour(pixel).is_a_shade_of(self.colour(other)))
        };
        2 * self.unmarked(gaps, noise).filter(fades_out).count() >= self.unmarked(gaps, noise).count()
    }

    /// A warning, if pixels over this level are unmarked, though they are neither a mark's edge nor the ground.
    fn doubt_unmarked(&self, gaps: &Gaps, level: f64) -> Option<String> {
        let (height, width) = self.shape();
        let is_the_ground = 2 * self.unmarked(gaps, level).count() > height * width - gaps.count();
        if is_the_ground {
            return None;
        }
        let is_an_edge = |pixel: Pixel| {
            let leads_to_a_mark =
                |other: Pixel| gaps.contains(other.0, other.1) || self.level(other) > self.level(pixel);
            neighbours(pixel, self.shape()).any(leads_to_a_mark)
        };
        let count = self.unmarked(gaps, level).filter(|&pixel| !is_an_edge(pixel)).count();
        (count > 0).then(|| {
            format!(
                "pixels of the mask that look marked, but are too dark or too transparent to count: {count}; \
                 paint them white to fill them"
            )
        })
    }
}
