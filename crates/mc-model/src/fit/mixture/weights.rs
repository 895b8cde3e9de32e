//! The members' weights, from their errors on held-out cells.
//!
//! The weights of a field minimise its squared error, are not negative, and sum to 1. A field has few held-out cells,
//! so the products of the members' errors in all the fields are counted in too.

use super::held::{HeldCell, SITUATIONS};
use crate::model::mixture::frame::Forecast;
use crate::model::mixture::layout::Layout;
use mc_linalg::internal::dense;
use mc_linalg::{Block, Mat};

/// A step of the search must lower the blend's error by this share. A smaller gain may well be chance.
pub(super) const WORTHWHILE: f64 = 0.003;
/// A field's products are joined by this many cells' worth of all the fields' in its situation, and those by this many
/// of all situations'.
const SHARED_BY_FIELDS: f64 = 300.0;
const SHARED_BY_SITUATIONS: f64 = 10.0;
/// A field with fewer cells just takes the weights of them all.
const FEWEST_CELLS: usize = 20;
/// A field's errors are measured against its best member's, which is joined by this many cells' worth of the table's.
const SHARED_SIZE: f64 = 20.0;
/// Each member's own squared error is raised by this share, which spreads the weight over members that are alike.
const RIDGE: f64 = 0.01;
/// A weight under this is not worth a member's time.
const NEGLIGIBLE: f64 = 0.01;

/// The sums of the products of the members' errors over some cells.
#[derive(Clone)]
struct Products {
    sums: Mat<f64>,
    cells: f64,
}

impl Products {
    fn zeros(members: usize) -> Self {
        Self { sums: Mat::zeros(members, members), cells: 0.0 }
    }

    /// Over the cells at these `places`.
    fn of(cells: &[HeldCell], places: &[usize], members: &[&[Forecast]]) -> Self {
        let errors = Block::from_fn(places.len(), members.len(), |at, member| {
            let cell = &cells[places[at]];
            (members[member][places[at]].mean - cell.truth) / cell.unit
        });
        Self { sums: errors.inner(&errors), cells: places.len() as f64 }
    }

    /// The least of the members' own sums.
    fn best(&self) -> f64 {
        (0..self.sums.nrows()).map(|member| self.sums[(member, member)]).fold(f64::INFINITY, f64::min)
    }

    fn add(&mut self, other: &Self) {
        self.sums += &other.sums;
        self.cells += other.cells;
    }

    /// These, and `cells` more that are like those of `other`.
    fn joined(&self, cells: f64, other: &Self) -> Self {
        Self { sums: &self.sums + &other.sums * (cells / other.cells.max(1.0)), cells: self.cells + cells }
    }

    /// The best weights. Members whose weight comes out too low are left out in turn, the lowest first.
    fn weights(&self) -> Vec<f64> {
        let count = self.sums.nrows();
        let size = |member: usize| self.sums[(member, member)].sqrt();
        let mut weights = vec![0.0; count];
        if let Some(faultless) = (0..count).find(|&member| size(member) == 0.0) {
            weights[faultless] = 1.0;
            return weights;
        }
        let mut active: Vec<usize> = (0..count).filter(|&member| size(member).is_finite()).collect();
        while active.len() > 1 {
            let correlations = Mat::from_fn(active.len(), active.len(), |a, b| {
                self.sums[(active[a], active[b])] / size(active[a]) / size(active[b]) + RIDGE * f64::from(a == b)
            });
            let Ok(inverse) = dense::invert_positive(correlations.as_ref()) else { break };
            let least = active.iter().map(|&member| size(member)).fold(f64::INFINITY, f64::min);
            let share = |at: usize| least / size(active[at]);
            let pull = |a: usize| share(a) * (0..active.len()).map(|b| inverse[(a, b)] * share(b)).sum::<f64>();
            let pulls: Vec<f64> = (0..active.len()).map(pull).collect();
            let total: f64 = pulls.iter().sum();
            let lowest = (0..active.len()).min_by(|&a, &b| pulls[a].total_cmp(&pulls[b])).unwrap_or(0);
            if pulls[lowest] >= NEGLIGIBLE * total {
                active.iter().zip(pulls).for_each(|(&member, pull)| weights[member] = pull / total);
                return weights;
            }
            active.remove(lowest);
        }
        weights[active.first().copied().unwrap_or(0)] = 1.0;
        weights
    }
}

/// The root mean squared error of the best blend that has one set of weights for all the cells.
pub(super) fn blended_error(cells: &[HeldCell], members: &[&[Forecast]]) -> f64 {
    let products = Products::of(cells, &(0..cells.len()).collect::<Vec<usize>>(), members);
    let weights = products.weights();
    let used = || (0..weights.len()).filter(|&member| weights[member] > 0.0);
    let squares: f64 = used()
        .flat_map(|a| used().map(move |b| (a, b)))
        .map(|(a, b)| weights[a] * weights[b] * products.sums[(a, b)])
        .sum();
    (squares / products.cells).sqrt()
}

/// For each situation, a row of weights for each field. They are learned from the cells that `is_used` picks.
pub(super) fn learn(
    layout: &Layout,
    cells: &[HeldCell],
    members: &[&[Forecast]],
    is_used: impl Fn(&HeldCell) -> bool,
) -> Vec<Block> {
    let count = members.len();
    let key = |place: &usize| (cells[*place].situation, cells[*place].field);
    let mut places: Vec<usize> = (0..cells.len()).filter(|&place| is_used(&cells[place])).collect();
    places.sort_by_key(key);
    let mut groups: Vec<((usize, usize), Products)> = Vec::new();
    for places in places.chunk_by(|a, b| key(a) == key(b)) {
        groups.push((key(&places[0]), Products::of(cells, places, members)));
    }

    // Each field counts alike, however well it can be predicted. A label counts once, however many levels it has.
    let usual = groups.iter().map(|(_, group)| group.best()).sum::<f64>() / places.len().max(1) as f64;
    let is_label = |field: usize| usize::from(field >= layout.numbers);
    let mut by_kind = vec![Products::zeros(count); 2];
    let mut by_situation = vec![by_kind.clone(); SITUATIONS];
    let mut overall = Products::zeros(count);
    for ((situation, field), group) in &mut groups {
        if let Some(category) = field.checked_sub(layout.numbers) {
            group.cells /= layout.levels[category] as f64;
        }
        let size = (group.best() + SHARED_SIZE * usual) / (group.cells + SHARED_SIZE);
        group.sums *= size.max(f64::MIN_POSITIVE.sqrt()).recip();
        by_situation[*situation][is_label(*field)].add(group);
        by_kind[is_label(*field)].add(group);
        overall.add(group);
    }

    let mut all = Vec::new();
    for (situation, kinds) in by_situation.iter().enumerate() {
        let wider = |kind: usize| if by_kind[kind].cells > 0.0 { &by_kind[kind] } else { &overall };
        let shared = [0, 1].map(|kind| kinds[kind].joined(SHARED_BY_SITUATIONS, wider(kind)));
        let of_kind = shared.each_ref().map(Products::weights);
        let mut weights = Block::from_fn(layout.row_width(), count, |field, member| of_kind[is_label(field)][member]);
        for ((_, field), group) in groups.iter().filter(|(key, _)| key.0 == situation) {
            if group.cells >= FEWEST_CELLS as f64 {
                let own = group.joined(SHARED_BY_FIELDS, &shared[is_label(*field)]).weights();
                weights.row_mut(*field).copy_from_slice(&own);
            }
        }
        all.push(weights);
    }
    all
}
