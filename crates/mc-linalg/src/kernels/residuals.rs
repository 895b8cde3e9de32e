//! What a product of factors leaves of grouped entries, as a sparse matrix in single precision.

use super::eights::{AtEntries, ByWidth, Eight, Others, dispatch, with_zeros};
use super::line::{Line, read_ahead};
use crate::grouped::{GROUP, Grouped};
use crate::parallel;
use crate::singles::Singles;
use bytemuck::cast_slice;
use pulp::{Arch, Simd};
use std::ops::Range;

/// The values of some entries, less those of `own * others'`.
#[derive(Debug)]
pub struct Residuals<'a> {
    arch: Arch,
    entries: &'a Grouped,
    /// There are none if the factors have no width, and the residuals are the entries' own values.
    errors: Vec<Eight>,
    /// The sum of each row's squares.
    pub squares: Vec<f32>,
}

impl<'a> Residuals<'a> {
    /// Panics if the shapes do not fit.
    pub fn new(entries: &'a Grouped, own: &Singles, others: &Singles) -> Self {
        Self::on(Arch::new(), entries, own, others)
    }

    pub(super) fn on(arch: Arch, entries: &'a Grouped, own: &Singles, others: &Singles) -> Self {
        assert_eq!((own.rows(), own.stride()), (entries.shape().0, others.stride()), "the factors do not fit");
        let groups_in = |rows: &Range<usize>| if own.width() == 0 { 0 } else { entries.band(rows).len() };
        let mut errors = vec![[0.0; GROUP]; groups_in(&(0..own.rows()))];
        let tasks = parallel::with_pieces(entries.bands(), &mut errors, groups_in);
        let squares =
            parallel::map(tasks, |(rows, errors)| dispatch(arch, Find { entries, own, others, rows, errors }));
        Self { arch, entries, errors, squares: squares.concat() }
    }

    /// The product with `input`, with each row times its scale. Panics if the shapes do not fit.
    pub fn product(&self, input: &Singles, row_scales: &[f32]) -> Singles {
        let mut output = Singles::like(self.entries.shape().0, input);
        let stride = input.stride();
        let tasks = parallel::with_pieces(self.entries.bands(), output.lines_mut(), |rows| rows.len() * stride);
        let task = |(rows, output)| dispatch(self.arch, Multiply { residuals: self, input, row_scales, rows, output });
        parallel::map(tasks, task);
        output
    }
}

struct Find<'a> {
    entries: &'a Grouped,
    own: &'a Singles,
    others: &'a Singles,
    rows: Range<usize>,
    errors: &'a mut [Eight],
}

impl ByWidth for Find<'_> {
    type Output = Vec<f32>;

    fn stride(&self) -> usize {
        self.others.stride()
    }

    #[inline(always)]
    fn run<S: Simd, const LINES: usize>(self, simd: S) -> Vec<f32> {
        let others = Others::<S, LINES>::new(simd, self.entries, self.others);
        let mut places = self.errors.iter_mut();
        let mut errors = AtEntries::NONE;
        let mut of_rows = Vec::with_capacity(self.rows.len());
        for row in self.rows {
            let own = cast_slice(&self.own.lines()[row * others.stride()..][..others.stride()]);
            let mut squares = simd.splat_f32s(0.0);
            for segment in others.segments(row) {
                others.products::<true>(segment, own, &mut errors);
                errors.groups().iter().zip(&mut places).for_each(|(errors, place)| *place = *errors);
                errors.add_squares(simd, &mut squares);
            }
            of_rows.push(simd.reduce_sum_f32s(squares));
        }
        of_rows
    }
}

struct Multiply<'a> {
    residuals: &'a Residuals<'a>,
    input: &'a Singles,
    row_scales: &'a [f32],
    rows: Range<usize>,
    output: &'a mut [Line],
}

impl ByWidth for Multiply<'_> {
    type Output = ();

    fn stride(&self) -> usize {
        self.input.stride()
    }

    #[inline(always)]
    fn run<S: Simd, const LINES: usize>(self, simd: S) {
        let Residuals { entries, errors, .. } = self.residuals;
        let input = Others::<S, LINES>::new(simd, entries, self.input);
        let mut errors = errors.get(entries.band(&self.rows)).unwrap_or_default();
        let mut spare = vec![Line::ZERO; input.stride()];
        for (row, output) in self.rows.zip(self.output.chunks_exact_mut(input.stride())) {
            with_zeros::<S, LINES, _>(
                &mut spare,
                #[inline(always)]
                |sum| {
                    for segment in input.segments(row) {
                        match errors.split_off(..segment.values().len()) {
                            Some(errors) => {
                                read_ahead(errors, &(0..errors.len()));
                                input.add::<true>(segment, errors, sum);
                            }
                            None => input.add::<true>(segment, segment.values(), sum),
                        }
                    }
                    let scale = simd.splat_f32s(self.row_scales[row]);
                    for (output, &sum) in bytemuck::cast_slice_mut(output).iter_mut().zip(&*sum) {
                        *output = simd.mul_f32s(scale, sum);
                    }
                },
            );
        }
    }
}
