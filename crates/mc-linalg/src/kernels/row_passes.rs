//! The passes over one row's grouped entries that a step on its ridge regression is made of.

use super::eights::{AtEntries, Others, with_zeros};
use super::line::Line;
use pulp::Simd;

pub(super) struct RowPasses<'a, S: Simd, const LINES: usize> {
    simd: S,
    others: Others<'a, S, LINES>,
    ridge: &'a [S::f32s],
    spare: Vec<Line>,
    at_entries: AtEntries,
}

impl<'a, S: Simd, const LINES: usize> RowPasses<'a, S, LINES> {
    #[inline(always)]
    pub(super) fn new(simd: S, others: Others<'a, S, LINES>, ridge: &'a [S::f32s]) -> Self {
        let (ridge, spare) = (&ridge[..others.length()], vec![Line::ZERO; others.stride()]);
        Self { simd, others, ridge, spare, at_entries: AtEntries::NONE }
    }

    /// Sets `pull` to minus half the gradient at `own`. Returns the squared error there.
    #[inline(always)]
    pub(super) fn pull_at(&mut self, row: usize, own: &[S::f32s], pull: &mut [S::f32s]) -> f32 {
        let Self { simd, others, ridge, .. } = *self;
        with_zeros::<S, LINES, _>(
            &mut self.spare,
            #[inline(always)]
            |sum| {
                let mut squares = simd.splat_f32s(0.0);
                for segment in others.segments(row) {
                    others.products::<true>(segment, own, &mut self.at_entries);
                    others.add::<false>(segment, self.at_entries.groups(), sum);
                    self.at_entries.add_squares(simd, &mut squares);
                }
                for at in 0..others.length() {
                    pull[at] = simd.negate_mul_add_e_f32s(ridge[at], own[at], sum[at]);
                }
                simd.reduce_sum_f32s(squares)
            },
        )
    }

    /// The objective's second-order term along `direction`.
    #[inline(always)]
    pub(super) fn curvature(&mut self, row: usize, direction: &[S::f32s]) -> f32 {
        let mut squares = self.simd.splat_f32s(0.0);
        for segment in self.others.segments(row) {
            self.others.products::<false>(segment, direction, &mut self.at_entries);
            self.at_entries.add_squares(self.simd, &mut squares);
        }
        self.simd.reduce_sum_f32s(squares) + weighted_square(self.simd, self.ridge, direction)
    }

    /// Returns the best distance along `direction`, on which `pull` has this `size`, and moves `pull` there.
    #[inline(always)]
    pub(super) fn step(&mut self, row: usize, direction: &[S::f32s], size: f32, pull: &mut [S::f32s]) -> f32 {
        let Self { simd, others, ridge, .. } = *self;
        with_zeros::<S, LINES, _>(
            &mut self.spare,
            #[inline(always)]
            |image| {
                let mut squares = simd.splat_f32s(0.0);
                for segment in others.segments(row) {
                    others.products::<false>(segment, direction, &mut self.at_entries);
                    others.add::<false>(segment, self.at_entries.groups(), image);
                    self.at_entries.add_squares(simd, &mut squares);
                }
                let curvature = simd.reduce_sum_f32s(squares) + weighted_square(simd, ridge, direction);
                let distance = size / curvature.max(1e-30);
                for at in 0..others.length() {
                    let image = simd.mul_add_e_f32s(ridge[at], direction[at], image[at]);
                    pull[at] = simd.negate_mul_add_e_f32s(simd.splat_f32s(distance), image, pull[at]);
                }
                distance
            },
        )
    }
}

#[inline(always)]
pub(super) fn weighted_square<S: Simd>(simd: S, weights: &[S::f32s], vector: &[S::f32s]) -> f32 {
    let mut sum = simd.splat_f32s(0.0);
    for (&weight, &value) in weights.iter().zip(vector) {
        sum = simd.mul_add_e_f32s(simd.mul_f32s(weight, value), value, sum);
    }
    simd.reduce_sum_f32s(sum)
}

#[inline(always)]
pub(super) fn add_scaled<S: Simd>(simd: S, sum: &mut [S::f32s], scale: f32, term: &[S::f32s]) {
    for (sum, &term) in sum.iter_mut().zip(term) {
        *sum = simd.mul_add_e_f32s(simd.splat_f32s(scale), term, *sum);
    }
}
