//! Laying out a table for its members, and choosing their encodings.

use crate::fit::profile::{Profile, known_in};
use crate::fit::quantile::quantile;
use crate::fit::scaling::warps::{likeliest_warp, linear_warp, units_of_rows};
use crate::model::bounds::Bounds;
use crate::model::mixture::encoding::Encoding;
use crate::model::mixture::frame::Frame;
use crate::model::mixture::groups::GroupSums;
use crate::model::mixture::layout::Layout;
use crate::model::mixture::recipe::Scale;
use crate::model::mixture::warp::Warp;
use crate::table::Category;
use mc_linalg::Block;
use mc_linalg::internal::vector;

/// A category has indicators if it has at most this many levels, and the table then has at most this many in all. Their
/// cost grows with the square.
const MOST_LEVELS: usize = 32;
const MOST_INDICATORS: usize = 64;
/// Any other gives its groups' means in at most this many columns: those where they explain at least this share of the
/// variance, and stand this many deviations above what chance would give.
const MOST_GROUPED: usize = 64;
const LEAST_EXPLAINED: f64 = 0.02;
const SIGNIFICANT: f64 = 3.0;
/// Neither variance of a group is taken to be under this share of the column's.
const LEAST_VARIANCE: f64 = 1e-6;
/// Logarithms are worth a try if they raise the density of some column's values by this share.
const NOTABLE_GAIN: f64 = 0.03;
/// So are proportions, if a tenth of the rows are this many times the size of another tenth.
const UNEVEN_ROWS: f64 = 4.0;

/// A table's frame, with what is needed to make any encoding of it.
pub(crate) struct Framing {
    pub(crate) frame: Frame,
    bounds: Bounds,
}

impl Framing {
    /// For a table with this profile. `sheet` has the profile's rows.
    pub(crate) fn new(sheet: &Block, categories: &[Category], profile: &Profile, bounds: &Bounds) -> Self {
        let warps = profile.warps.clone();
        let mut scales = Vec::new();
        for column in 0..warps.len() {
            let linear = linear_warp(&known_in(sheet, column));
            let size = if linear.spread > 0.0 { linear.knee } else { linear.pivot.abs() };
            scales.push(if size.is_normal() { vector::power_of_two(size) } else { 1.0 });
        }
        let levels: Vec<usize> = categories.iter().map(|category| category.labels().len()).collect();
        let mut layout = Layout::new(warps.len(), levels.clone(), &which_have_indicators(&levels));
        let common = Encoding { units: None, warps, groups: Vec::new() };
        layout.grouped = telling_groups(&layout, &common, sheet);
        let common = with_groups(common, &layout, sheet);
        Self { frame: Frame { layout, scales, common }, bounds: bounds.clone() }
    }

    /// The scales that are worth a try on this table, the plainest first.
    pub(super) fn scales(&self, sheet: &Block) -> Vec<Scale> {
        let numbers = self.frame.layout.numbers;
        let is_skewed = self.frame.common.warps.iter().any(|warp| warp.is_bent);
        let mut scales = vec![Scale::Linear];
        if is_skewed || (0..numbers).any(|column| likeliest_warp(&known_in(sheet, column), None).1 > NOTABLE_GAIN) {
            scales.push(Scale::Logarithmic);
        }
        if numbers > 1 && (is_skewed || has_uneven_rows(sheet, numbers)) {
            scales.push(Scale::Proportions);
        }
        scales
    }

    /// The encoding of `sheet` on this scale. It has no groups yet.
    pub(crate) fn encoding(&self, scale: Scale, sheet: &Block) -> Encoding {
        let numbers = self.frame.layout.numbers;
        let units = (scale == Scale::Proportions).then(|| units_of_rows(sheet, numbers));
        let mut encoding = Encoding { units, warps: vec![Warp::NONE; numbers], groups: Vec::new() };
        let mut proportions = Block::default();
        if scale == Scale::Proportions {
            proportions.reset(sheet.rows(), numbers);
            proportions.update_rows(numbers, |row, scores| encoding.score_numbers(sheet.row(row), scores));
        }
        for (column, slot) in encoding.warps.iter_mut().enumerate() {
            let (mut lower, mut upper) = (self.bounds.lower[column], self.bounds.upper[column]);
            let warp = match scale {
                Scale::Linear => linear_warp(&known_in(sheet, column)),
                Scale::Logarithmic => {
                    let common = &self.frame.common.warps[column];
                    likeliest_warp(&known_in(sheet, column), common.is_bent.then_some(common.knee)).0
                }
                Scale::Unchanged => Warp::NONE,
                Scale::Proportions => {
                    // Of the bounds, only a sign holds for a proportion.
                    lower = if lower >= 0.0 { 0.0 } else { f64::NEG_INFINITY };
                    upper = f64::INFINITY;
                    linear_warp(&known_in(&proportions, column))
                }
            };
            *slot = Warp { least: warp.least.max(lower), most: warp.most.min(upper), ..warp };
        }
        encoding
    }
}

fn has_uneven_rows(sheet: &Block, numbers: usize) -> bool {
    let encoding = Encoding { units: Some(units_of_rows(sheet, numbers)), warps: Vec::new(), groups: Vec::new() };
    let mut sizes: Vec<f64> = (0..sheet.rows()).map(|row| encoding.size(sheet.row(row))).collect();
    quantile(&mut sizes, 0.9) > quantile(&mut sizes, 0.1).map(|small| UNEVEN_ROWS * small)
}

/// The categories with the fewest levels get their indicators first. One label alone says nothing.
fn which_have_indicators(levels: &[usize]) -> Vec<bool> {
    let mut order: Vec<usize> = (0..levels.len()).collect();
    order.sort_by_key(|&category| levels[category]);
    let mut has_indicators = vec![false; levels.len()];
    let mut total = 0;
    for category in order {
        if (2..=MOST_LEVELS).contains(&levels[category]) && total + levels[category] <= MOST_INDICATORS {
            has_indicators[category] = true;
            total += levels[category];
        }
    }
    has_indicators
}

/// The `(category, column)` pairs in which the levels of a category without indicators differ most.
fn telling_groups(layout: &Layout, common: &Encoding, sheet: &Block) -> Vec<(usize, usize)> {
    let mut all = layout.clone();
    for category in (0..layout.levels.len()).filter(|&category| layout.indicators(category).is_empty()) {
        all.grouped.extend((0..layout.numbers).map(|column| (category, column)));
    }
    let mut telling = Vec::new();
    for (&pair, group) in all.grouped.iter().zip(with_groups(common.clone(), &all, sheet).groups) {
        let levels = group.counts.iter().filter(|&&count| count > 0.0).count() as f64;
        let rows: f64 = group.counts.iter().sum();
        let by_chance = group.within * (2.0 / (levels - 1.0) + 2.0 / (rows - levels)).sqrt() * levels / rows;
        if group.between > LEAST_EXPLAINED.max(SIGNIFICANT * by_chance) {
            telling.push((pair, group.between));
        }
    }
    telling.sort_by(|a, b| b.1.total_cmp(&a.1));
    telling.into_iter().take(MOST_GROUPED).map(|(pair, _)| pair).collect()
}

/// `encoding`, with the sums of the layout's groups over the rows of `sheet`.
pub(super) fn with_groups(mut encoding: Encoding, layout: &Layout, sheet: &Block) -> Encoding {
    let empty = |&(category, _): &(usize, usize)| {
        let zeros = vec![0.0; layout.levels[category]];
        GroupSums { sums: zeros.clone(), counts: zeros, within: 0.0, between: 0.0 }
    };
    let mut groups: Vec<GroupSums> = layout.grouped.iter().map(empty).collect();
    let mut squares = vec![0.0; groups.len()];
    let mut scores = vec![0.0; layout.numbers];
    for row in (0..sheet.rows()).map(|row| sheet.row(row)).filter(|_| !layout.grouped.is_empty()) {
        encoding.score_numbers(row, &mut scores);
        for (index, &(category, column)) in layout.grouped.iter().enumerate() {
            if let Some(level) = layout.level(row, category).filter(|_| !scores[column].is_nan()) {
                groups[index].sums[level] += scores[column];
                groups[index].counts[level] += 1.0;
                squares[index] += scores[column].powi(2);
            }
        }
    }
    for (group, squares) in groups.iter_mut().zip(squares) {
        split_variance(group, squares);
    }
    encoding.groups = groups;
    encoding
}

/// A one-way analysis of variance, of scores whose squares have this sum.
fn split_variance(group: &mut GroupSums, squares: f64) {
    let mut levels = 0.0;
    let mut explained = 0.0;
    for (sum, &count) in group.sums.iter().zip(&group.counts).filter(|(_, count)| **count > 0.0) {
        levels += 1.0;
        explained += sum * sum / count;
    }
    let rows: f64 = group.counts.iter().sum();
    let within = if rows > levels { (squares - explained) / (rows - levels) } else { 1.0 };
    group.within = within.max(LEAST_VARIANCE);
    group.between = ((explained - levels * within) / rows).max(LEAST_VARIANCE);
}
