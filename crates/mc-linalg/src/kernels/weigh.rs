//! Weighing one row with gaps under many Gaussians at once, with a Gaussian in each lane.
//!
//! The gaps are integrated out by a Cholesky factor of their part of the precision, so the work is cubic only in the
//! gaps. It is done in single precision, which is ample for choosing among components, and without fused
//! multiplication, so every instruction set gives the same bits.

use super::cholesky::packed;
use crate::MatRef;
use pulp::{Arch, Simd, WithSimd};
use std::array::from_fn;

/// Components in one group: a cache line of single floats.
const GROUP: usize = 16;
/// A pivot that rounding has made smaller than this is raised to it.
const LEAST_PIVOT: f32 = 1e-6;

type Lanes = [f32; GROUP];

/// The components of a mixture, each a Student's t, laid out for [`weigh`](Self::weigh).
#[derive(Debug, Clone, PartialEq)]
pub struct Components {
    columns: usize,
    count: usize,
    freedom: f32,
    groups: Vec<Group>,
}

#[derive(Debug, Clone, PartialEq)]
struct Group {
    means: Vec<Lanes>,
    /// Row by row.
    precisions: Vec<Lanes>,
    log_heights: Lanes,
}

/// A row's cells, by column.
#[derive(Debug, Clone, Default)]
pub struct GappyRow {
    /// The columns that have a value, each with it.
    pub known: Vec<(usize, f64)>,
    /// The other columns.
    pub gaps: Vec<usize>,
}

/// What the components make of one row. It is reused from row to row.
#[derive(Debug, Clone, Default)]
pub struct Weighing {
    scores: Vec<Lanes>,
    distances: Vec<Lanes>,
    /// For each group, the packed Cholesky factor of the gaps' precision, with its diagonal inverted.
    factors: Vec<Lanes>,
    /// For each group, the known cells' pull on the gaps, divided by that factor.
    pulls: Vec<Lanes>,
    offsets: Vec<Lanes>,
    inverse: Vec<f64>,
}

impl Components {
    /// No components yet. Those to come have this many degrees of `freedom`.
    pub fn new(columns: usize, freedom: f64) -> Self {
        Self { columns, count: 0, freedom: freedom as f32, groups: Vec::new() }
    }

    /// Adds one. `log_height` is the logarithm of its weight times the root of its precision's determinant.
    pub fn push(&mut self, mean: &[f64], precision: MatRef<'_, f64>, log_height: f64) {
        let (columns, lane) = (self.columns, self.count % GROUP);
        if lane == 0 {
            // Unused lanes hold a standard Gaussian, so that they compute nothing odd.
            let identity = (0..columns * columns).map(|at| [f32::from(at % (columns + 1) == 0); GROUP]);
            let means = vec![[0.0; GROUP]; columns];
            self.groups.push(Group { means, precisions: identity.collect(), log_heights: [0.0; GROUP] });
        }
        let group = &mut self.groups[self.count / GROUP];
        for row in 0..columns {
            group.means[row][lane] = mean[row] as f32;
            for column in 0..columns {
                group.precisions[row * columns + column][lane] = precision[(row, column)] as f32;
            }
        }
        group.log_heights[lane] = log_height as f32;
        self.count += 1;
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The columns of each.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// What [`push`](Self::push) kept of one: its mean, the packed lower triangle of its precision, and its height.
    pub fn get(&self, component: usize) -> (Vec<f32>, Vec<f32>, f32) {
        let (group, lane) = (&self.groups[component / GROUP], component % GROUP);
        let mean = group.means.iter().map(|lanes| lanes[lane]).collect();
        let mut precision = Vec::with_capacity(packed(self.columns));
        for row in 0..self.columns {
            precision.extend(group.precisions[row * self.columns..][..=row].iter().map(|lanes| lanes[lane]));
        }
        (mean, precision, group.log_heights[lane])
    }

    /// Weighs a row under every component. Returns the logarithm of each one's weighted density at the known cells,
    /// but for a constant.
    pub fn weigh<'a>(&self, row: &GappyRow, weighing: &'a mut Weighing) -> &'a [f32] {
        self.weigh_on(Arch::new(), row, weighing)
    }

    pub(super) fn weigh_on<'a>(&self, arch: Arch, row: &GappyRow, weighing: &'a mut Weighing) -> &'a [f32] {
        let (groups, gaps) = (self.groups.len(), row.gaps.len());
        weighing.scores.resize(groups, [0.0; GROUP]);
        weighing.distances.resize(groups, [0.0; GROUP]);
        weighing.factors.resize(groups * packed(gaps), [0.0; GROUP]);
        weighing.pulls.resize(groups * gaps, [0.0; GROUP]);
        weighing.offsets.resize(row.known.len(), [0.0; GROUP]);
        arch.dispatch(Pass { components: self, row, weighing });
        &weighing.scores.as_flattened()[..self.count]
    }

    /// The mean of each gap of the row that was just weighed under one component, and the packed lower triangle of
    /// their covariance if that component were Gaussian.
    pub fn condition(
        &self,
        component: usize,
        row: &GappyRow,
        weighing: &mut Weighing,
        means: &mut Vec<f64>,
        covariance: &mut Vec<f64>,
    ) {
        let (group, lane, gaps) = (component / GROUP, component % GROUP, row.gaps.len());
        let factor = &weighing.factors[group * packed(gaps)..][..packed(gaps)];
        let pulls = &weighing.pulls[group * gaps..][..gaps];
        means.clear();
        means.extend(row.gaps.iter().map(|&column| f64::from(self.groups[group].means[column][lane])));
        covariance.clear();
        covariance.resize(packed(gaps), 0.0);
        weighing.inverse.clear();
        weighing.inverse.resize(packed(gaps), 0.0);

        for gap in 0..gaps {
            // One row of the factor's inverse, from those above it.
            let (above, rest) = weighing.inverse.split_at_mut(packed(gap));
            let line = &mut rest[..=gap];
            let diagonal = f64::from(factor[packed(gap) + gap][lane]);
            for earlier in 0..gap {
                let scale = -diagonal * f64::from(factor[packed(gap) + earlier][lane]);
                add_scaled(line, scale, &above[packed(earlier)..][..=earlier]);
            }
            line[gap] = diagonal;

            add_scaled(means, -f64::from(pulls[gap][lane]), line);
            for (index, &scale) in line.iter().enumerate() {
                add_scaled(&mut covariance[packed(index)..], scale, &line[..=index]);
            }
        }
    }
}

impl GappyRow {
    /// Takes the cells of a row that has NaN in its gaps.
    pub fn read(&mut self, row: &[f64]) {
        self.known.clear();
        self.gaps.clear();
        for (column, &value) in row.iter().enumerate() {
            if value.is_nan() { self.gaps.push(column) } else { self.known.push((column, value)) }
        }
    }
}

impl Weighing {
    /// Turns the `means` that [`Components::condition`] just gave into a draw with its covariance. `normal` gives
    /// standard Gaussian numbers.
    pub fn scatter(&self, means: &mut [f64], mut normal: impl FnMut() -> f64) {
        for gap in 0..means.len() {
            add_scaled(means, normal(), &self.inverse[packed(gap)..][..=gap]);
        }
    }

    /// The squared Mahalanobis distance of the known cells from one component.
    pub fn distance(&self, component: usize) -> f64 {
        f64::from(self.distances.as_flattened()[component])
    }

    /// One of the numbers that [`Components::weigh`] returned.
    pub fn score(&self, component: usize) -> f64 {
        f64::from(self.scores.as_flattened()[component])
    }
}

#[inline(always)]
fn add_scaled(sums: &mut [f64], scale: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += scale * term;
    }
}

struct Pass<'a> {
    components: &'a Components,
    row: &'a GappyRow,
    weighing: &'a mut Weighing,
}

impl WithSimd for Pass<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _simd: S) {
        let Self { components, row, weighing } = self;
        let (columns, freedom, gaps) = (components.columns, components.freedom, row.gaps.len());
        let power = (freedom + row.known.len() as f32) / 2.0;
        for (index, group) in components.groups.iter().enumerate() {
            let precision = |column: usize| &group.precisions[column * columns..][..columns];
            let offsets = &mut weighing.offsets[..];
            let factor = &mut weighing.factors[index * packed(gaps)..][..packed(gaps)];
            let pulls = &mut weighing.pulls[index * gaps..][..gaps];

            // The distance with each gap at its component's mean, from one triangle of the precision.
            let mut distance = [0.0; GROUP];
            for (place, &(column, value)) in row.known.iter().enumerate() {
                let offset: Lanes = from_fn(|lane| value as f32 - group.means[column][lane]);
                let across = pull_on(precision(column), &row.known[..place], offsets);
                let own = precision(column)[column];
                distance =
                    from_fn(|lane| distance[lane] + offset[lane] * (own[lane] * offset[lane] + 2.0 * across[lane]));
                offsets[place] = offset;
            }

            let mut log_height = group.log_heights;
            for (gap, &column) in row.gaps.iter().enumerate() {
                let (above, rest) = factor.split_at_mut(packed(gap));
                let line = &mut rest[..=gap];
                for (earlier, &other) in row.gaps[..gap].iter().enumerate() {
                    let earlier_line = &above[packed(earlier)..][..=earlier];
                    let left = less_products(precision(column)[other], &line[..earlier], earlier_line);
                    line[earlier] = from_fn(|lane| left[lane] * earlier_line[earlier][lane]);
                }
                let pivot = less_products(precision(column)[column], &line[..gap], line);
                let scale: Lanes = from_fn(|lane| at_least(pivot[lane], LEAST_PIVOT).sqrt().recip());
                let left = less_products(pull_on(precision(column), &row.known, offsets), &line[..gap], pulls);
                let pull: Lanes = from_fn(|lane| left[lane] * scale[lane]);
                line[gap] = scale;
                pulls[gap] = pull;
                distance = from_fn(|lane| distance[lane] - pull[lane] * pull[lane]);
                log_height = from_fn(|lane| log_height[lane] + ln(scale[lane]));
            }
            let distance: Lanes = from_fn(|lane| at_least(distance[lane], 0.0));
            weighing.distances[index] = distance;
            weighing.scores[index] = from_fn(|lane| log_height[lane] - power * ln(1.0 + distance[lane] / freedom));
        }
    }
}

/// The sum of a row of the precision times the known cells' offsets.
#[inline(always)]
fn pull_on(precision: &[Lanes], known: &[(usize, f64)], offsets: &[Lanes]) -> Lanes {
    let mut sum = [0.0; GROUP];
    for (&(column, _), offset) in known.iter().zip(offsets) {
        let entry = &precision[column];
        sum = from_fn(|lane| sum[lane] + entry[lane] * offset[lane]);
    }
    sum
}

#[inline(always)]
fn less_products(start: Lanes, first: &[Lanes], second: &[Lanes]) -> Lanes {
    let mut sum = start;
    for (first, second) in first.iter().zip(second) {
        sum = from_fn(|lane| sum[lane] - first[lane] * second[lane]);
    }
    sum
}

/// Unlike `max`, this is one instruction.
#[inline(always)]
fn at_least(number: f32, least: f32) -> f32 {
    if number > least { number } else { least }
}

/// The logarithm of a positive normal number, to single precision. The library's would be a call for each lane.
#[inline(always)]
fn ln(number: f32) -> f32 {
    const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    // The number is a power of two times a factor within the root of two of 1, for which the series of atanh is short.
    let bits = number.to_bits() as i32;
    let exponent = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> FRACTION_BITS;
    let factor = f32::from_bits((bits - (exponent << FRACTION_BITS)) as u32);
    let ratio = (factor - 1.0) / (factor + 1.0);
    let square = ratio * ratio;
    let series = 1.0 + square * (1.0 / 3.0 + square * (1.0 / 5.0 + square * (1.0 / 7.0)));
    exponent as f32 * std::f32::consts::LN_2 + 2.0 * ratio * series
}
