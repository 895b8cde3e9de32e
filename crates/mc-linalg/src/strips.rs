//! Wide rows of numbers in either precision, stored so that a kernel can take a narrow strip of all the rows at a time.

use crate::kernels::{Line, Real};
use crate::{Block, parallel};
use bytemuck::{cast_slice, cast_slice_mut};
use std::ops::Range;

/// The cache lines of a row in one strip. Their sums stay in registers, and 2000 rows of them in the second cache.
pub(crate) const STRIP_LINES: usize = 4;

/// How numbers are stored and summed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// As `f32`.
    Single,
    /// As `f64`.
    Double,
}

impl Precision {
    /// The numbers in a cache line.
    fn per_line(self) -> usize {
        size_of::<Line>() / if self == Self::Single { size_of::<f32>() } else { size_of::<f64>() }
    }
}

/// A tall matrix, cut into strips of columns. Each is row-major, and the last is padded with zeros to whole cache lines.
#[derive(Debug, Clone, PartialEq)]
pub struct Strips {
    strips: Vec<Strip<Vec<Line>>>,
    rows: usize,
    width: usize,
    precision: Precision,
}

/// Some rows of one strip.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Strip<L> {
    pub(crate) lines: L,
    /// The lines in each row.
    pub(crate) stride: usize,
}

/// Some rows of all the strips.
pub(crate) struct Piece<'a> {
    strips: Vec<Strip<&'a mut [Line]>>,
}

impl Strips {
    /// A matrix of zeros.
    pub fn zeros(rows: usize, width: usize, precision: Precision) -> Self {
        let lines = width.div_ceil(precision.per_line());
        let strip = |first: usize| {
            let stride = STRIP_LINES.min(lines - first);
            Strip { lines: parallel::filled(Line::ZERO, rows * stride), stride }
        };
        Self { strips: (0..lines).step_by(STRIP_LINES).map(strip).collect(), rows, width, precision }
    }

    /// A copy of `block`, with each row times its scale.
    pub fn of_block(block: &Block, precision: Precision, scale: impl Fn(usize) -> f64) -> Self {
        fn fill<T: Real>(strip: &mut Strip<Vec<Line>>, block: &Block, first: usize, scale: &impl Fn(usize) -> f64) {
            for (row, lines) in strip.lines.chunks_exact_mut(strip.stride).enumerate() {
                let scale = scale(row);
                for (number, value) in cast_slice_mut(lines).iter_mut().zip(&block.row(row)[first..]) {
                    *number = T::of(scale * value);
                }
            }
        }
        let mut matrix = Self::zeros(block.rows(), block.width(), precision);
        for (strip, first) in matrix.strips.iter_mut().zip((0..).step_by(STRIP_LINES * precision.per_line())) {
            match precision {
                Precision::Single => fill::<f32>(strip, block, first, &scale),
                Precision::Double => fill::<f64>(strip, block, first, &scale),
            }
        }
        matrix
    }

    /// A copy as one block.
    pub fn to_block(&self) -> Block {
        fn copy<T: Real>(lines: &[Line], values: &mut [f64]) {
            values.iter_mut().zip(cast_slice::<_, T>(lines)).for_each(|(value, number)| *value = number.to_f64());
        }
        let mut block = Block::zeros(self.rows, self.width);
        block.update_rows(self.width, |row, values| {
            for (strip, values) in self.strips.iter().zip(values.chunks_mut(STRIP_LINES * self.precision.per_line())) {
                let lines = &strip.lines[row * strip.stride..][..strip.stride];
                match self.precision {
                    Precision::Single => copy::<f32>(lines, values),
                    Precision::Double => copy::<f64>(lines, values),
                }
            }
        });
        block
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// How its numbers are stored.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// Adds a matrix of the same shape and precision. Panics if it is not.
    pub fn add(&mut self, other: &Self) {
        const TASK_LINES: usize = 1 << 14;
        assert_eq!((self.rows, self.width, self.precision), (other.rows, other.width, other.precision));
        let pairs = self.strips.iter_mut().zip(&other.strips);
        let tasks =
            pairs.flat_map(|(sums, terms)| sums.lines.chunks_mut(TASK_LINES).zip(terms.lines.chunks(TASK_LINES)));
        parallel::map(tasks.collect(), |(sums, terms)| match other.precision {
            Precision::Single => cast_slice_mut(sums).iter_mut().zip(cast_slice(terms)).for_each(add_to::<f32>),
            Precision::Double => cast_slice_mut(sums).iter_mut().zip(cast_slice(terms)).for_each(add_to::<f64>),
        });
    }

    pub(crate) fn strips(&self) -> &[Strip<Vec<Line>>] {
        &self.strips
    }

    pub(crate) fn strips_mut(&mut self) -> &mut [Strip<Vec<Line>>] {
        &mut self.strips
    }

    /// A piece for each of these consecutive ranges of rows.
    pub(crate) fn pieces(&mut self, ranges: &[Range<usize>]) -> Vec<Piece<'_>> {
        let mut pieces: Vec<Piece<'_>> = ranges.iter().map(|_| Piece { strips: Vec::new() }).collect();
        for Strip { lines, stride } in &mut self.strips {
            let parts = parallel::with_pieces(ranges.to_vec(), lines, |rows| rows.len() * *stride);
            for (piece, (_, lines)) in pieces.iter_mut().zip(parts) {
                piece.strips.push(Strip { lines, stride: *stride });
            }
        }
        pieces
    }
}

fn add_to<T: std::ops::AddAssign + Copy>((sum, term): (&mut T, &T)) {
    *sum += *term;
}

impl Piece<'_> {
    /// Copies a row to one lane of `vectors`.
    #[inline(always)]
    pub(crate) fn read<T: Real, V: bytemuck::Pod>(&self, row: usize, lane: usize, vectors: &mut [V]) {
        assert!(lane < size_of::<V>() / size_of::<T>());
        let per_strip = STRIP_LINES * size_of::<Line>() / size_of::<T>();
        for (strip, vectors) in self.strips.iter().zip(vectors.chunks_mut(per_strip)) {
            let numbers: &[T] = cast_slice(&strip.lines[row * strip.stride..][..strip.stride]);
            for (vector, &number) in vectors.iter_mut().zip(numbers) {
                cast_slice_mut(std::slice::from_mut(vector))[lane] = number;
            }
        }
    }

    /// Copies one lane of `vectors` to a row.
    #[inline(always)]
    pub(crate) fn write<T: Real, V: bytemuck::Pod>(&mut self, row: usize, lane: usize, vectors: &[V]) {
        assert!(lane < size_of::<V>() / size_of::<T>());
        let per_strip = STRIP_LINES * size_of::<Line>() / size_of::<T>();
        for (strip, vectors) in self.strips.iter_mut().zip(vectors.chunks(per_strip)) {
            let numbers: &mut [T] = cast_slice_mut(&mut strip.lines[row * strip.stride..][..strip.stride]);
            for (number, vector) in numbers.iter_mut().zip(vectors) {
                *number = cast_slice(std::slice::from_ref(vector))[lane];
            }
        }
    }
}
