//! Looking in the residual for directions that noise would not explain.

use mc_linalg::internal::{Residuals, Singles, dense, extend_span};
use mc_linalg::{Block, Random, Result, inde_span};

/// The narrowest block, which is one cache line of single precision.
const FIRST_WIDTH: usize = 16;
/// This many iterations find what stands well out of the noise.
const FEW_ITERATIONS: u32 = 3;
/// A line's squares count as at least this share of the usual ones, so that a nearly empty line is not blown up.
const DAMPING: f64 = 0.2;

/// Some vectors on the short side, the most prominent first.
pub(super) struct Found {
    /// They have length 1.
    pub(super) vectors: Block,
    /// Each one's singular value, over the largest that noise would have.
    pub(super) prominences: Vec<f64>,
}

/// The residual, with its rows and columns scaled to like norms. Otherwise the leading singular vectors of sparse
/// data only point at its heaviest row.
pub(super) struct Probe<'a> {
    /// By the long side's lines, and by the short side's.
    residuals: [Residuals<'a>; 2],
    /// The long side's scales come in twice between two products, so they are kept squared.
    long_squared_scales: Vec<f32>,
    short_scales: Vec<f32>,
    /// What a vector of the matrix is multiplied by, to become one of the scaled residual.
    weights: Vec<f64>,
    /// The largest singular value that noise would have.
    edge: f64,
}

impl<'a> Probe<'a> {
    /// `counts` has the entries of each line of the short side. The factors that left the residual have this `rank`.
    pub(super) fn new(residuals: [Residuals<'a>; 2], counts: impl Iterator<Item = usize>, rank: usize) -> Self {
        let [long, short] = residuals.each_ref().map(|residuals| Evened::of(&residuals.squares));
        let norm = (long.squares * short.squares / long.squares_before).sqrt();
        let spread = |side: &Evened| (side.lines - rank as f64).max(1.0).sqrt().recip();
        Self {
            residuals,
            long_squared_scales: long.scales.iter().map(|scale| (scale * scale) as f32).collect(),
            short_scales: short.scales.iter().map(|&scale| scale as f32).collect(),
            weights: short.scales.iter().zip(counts).map(|(scale, count)| scale * count as f64).collect(),
            edge: norm * (spread(&long) + spread(&short)),
        }
    }

    /// The residual's leading directions outside the `known` ones, while `is_wanted(how many came before, prominence)`.
    pub(super) fn find(
        &self,
        known: &Block,
        random: &mut Random,
        is_wanted: impl Fn(usize, f64) -> bool,
    ) -> Result<Found> {
        let mut basis = inde_span(&known.clone().scaled_rows(|row| self.weights[row]));
        let (first, mut prominences) = (basis.width(), Vec::new());
        loop {
            let width = prominences.len().max(FIRST_WIDTH).min(basis.rows() - basis.width());
            let start = Block::from_fn(basis.rows(), width, |_, _| random.uniform() - 0.5);
            let (mut vectors, mut of_block) = self.leading(&basis, start, FEW_ITERATIONS)?;
            let wanted_of =
                |block: &[f64]| (0..block.len()).take_while(|&at| is_wanted(prominences.len() + at, block[at])).count();
            if prominences.is_empty() && wanted_of(&of_block) == 0 {
                // It takes more to show that nothing does, and the more the longer the vectors are.
                let more = (basis.rows().ilog2() / 3).saturating_sub(1).max(1);
                (vectors, of_block) = self.leading(&basis, vectors, more)?;
            }
            let count = wanted_of(&of_block);
            prominences.extend(&of_block[..count]);
            basis = basis.beside(&vectors.columns(0..count));
            if count < width.max(1) {
                break;
            }
        }
        let inverse = |row: usize| if self.weights[row] > 0.0 { self.weights[row].recip() } else { 0.0 };
        let vectors = basis.columns(first..basis.width()).scaled_rows(inverse);
        let scales: Vec<f64> = vectors.view().col_iter().map(|vector| vector.norm_l2().recip()).collect();
        Ok(Found { vectors: vectors.scaled(&scales), prominences })
    }

    /// Subspace iteration outside `basis`. Returns orthonormal vectors, and their prominences.
    fn leading(&self, basis: &Block, start: Block, iterations: u32) -> Result<(Block, Vec<f64>)> {
        let mut image = start;
        for _ in 0..iterations {
            let input = Singles::of_block(&extend_span(basis, &image), |row| f64::from(self.short_scales[row]));
            let long = self.residuals[0].product(&input, &self.long_squared_scales);
            image = self.residuals[1].product(&long, &self.short_scales).to_block();
        }
        image.add_product(-1.0, basis.view(), basis.inner(&image).as_ref());

        // The image's singular values are the squares of the residual's.
        let (fourth_powers, turn) = dense::eigenpairs(image.inner(&image).as_ref())?;
        let floor = 1e-12 * fourth_powers.last().unwrap_or(&0.0);
        let fourth_powers: Vec<f64> = fourth_powers.into_iter().rev().take_while(|&power| power > floor).collect();
        let scales: Vec<f64> = fourth_powers.iter().map(|power| power.sqrt().recip()).collect();
        let vectors = image.times(turn.reverse_cols().subcols(0, scales.len())).scaled(&scales);
        Ok((vectors, fourth_powers.iter().map(|power| power.powf(0.25) / self.edge).collect()))
    }
}

/// The lines of one side, scaled to like norms.
struct Evened {
    scales: Vec<f64>,
    /// The sum of all the squares, before and after.
    squares_before: f64,
    squares: f64,
    /// How many equal lines would spread the noise as widely.
    lines: f64,
}

impl Evened {
    fn of(squares: &[f32]) -> Self {
        let squares_before: f64 = squares.iter().map(|&square| f64::from(square)).sum::<f64>().max(1e-30);
        let damping = DAMPING * squares_before / squares.len() as f64;
        let scales: Vec<f64> = squares.iter().map(|&square| (f64::from(square) + damping).sqrt().recip()).collect();
        let (mut sum, mut fourth_powers) = (0.0, f64::MIN_POSITIVE);
        for (&square, scale) in squares.iter().zip(&scales) {
            let evened = f64::from(square) * scale * scale;
            sum += evened;
            fourth_powers += evened * evened;
        }
        Self { scales, squares_before, squares: sum, lines: sum * sum / fourth_powers }
    }
}
