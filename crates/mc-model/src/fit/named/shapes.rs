//! The shapes that are worth trying for each penalty.

use mc_linalg::Result;
use mc_solvers::PenaltyKind;
use std::ops::RangeInclusive;

/// A step on the ladder of ranks is one, plus the rank divided by this, so that high ranks take few steps.
pub(super) const RANK_STEP_DIVISOR: usize = 6;
/// At a fixed weight the cutoff is not known, so shapes are tried for the largest singular value times these powers
/// of two.
const OCTAVES: RangeInclusive<i32> = -14..=8;

/// A value of theta, or a rule for one that keeps the penalty's form as the cutoff falls.
#[derive(Debug, Clone, Copy)]
pub(super) enum Shape {
    None,
    Fixed(f64),
    /// Theta is this multiple of the cutoff.
    Times(f64),
    /// The inverse of theta is.
    Inverse(f64),
}

impl Shape {
    pub(super) fn at(self, cutoff: f64) -> Option<f64> {
        match self {
            Self::None => None,
            Self::Fixed(theta) => Some(theta),
            Self::Times(multiple) => Some(multiple * cutoff),
            Self::Inverse(multiple) => Some(1.0 / (multiple * cutoff)),
        }
    }
}

/// A ladder of shapes, each shrinking large values more than the one before, or for TNN sparing more of them.
pub(super) struct Shapes {
    rungs: Vec<Shape>,
    first: usize,
    /// How many rungs in a row may fail before the climb ends.
    patience: usize,
}

impl Shapes {
    pub(super) fn of(family: PenaltyKind, (rows, columns): (usize, usize)) -> Self {
        let around = |values: [f64; 4], shape: fn(f64) -> Shape| Self {
            rungs: values.map(shape).to_vec(),
            first: 1,
            patience: 1,
        };
        match family {
            PenaltyKind::Lsp => around([0.5, 2.0, 6.0, 20.0], Shape::Times),
            PenaltyKind::Log => around([0.5, 2.0, 6.0, 20.0], Shape::Inverse),
            PenaltyKind::CappedL1 | PenaltyKind::Firm => around([1.5, 4.0, 12.0, 40.0], Shape::Times),
            PenaltyKind::Mcp | PenaltyKind::Scad => around([2.5, 6.0, 15.0, 40.0], Shape::Fixed),
            PenaltyKind::Lq => around([0.2, 0.5, 0.8, 0.95], Shape::Fixed),
            PenaltyKind::Tnn => {
                let rungs = [0].into_iter().chain(ranks(rows.min(columns))).map(|free| Shape::Fixed(free as f64));
                Self { rungs: rungs.collect(), first: 0, patience: 2 }
            }
            _ => Self { rungs: vec![Shape::None], first: 0, patience: 1 },
        }
    }

    /// Tries the first rung, climbs while `improves` says that it pays, and descends if it never did.
    pub(super) fn climb(&self, mut improves: impl FnMut(Shape) -> Result<bool>) -> Result<()> {
        improves(self.rungs[self.first])?;
        let above: Vec<Shape> = self.rungs[self.first + 1..].to_vec();
        let below: Vec<Shape> = self.rungs[..self.first].iter().rev().copied().collect();
        for direction in [above, below] {
            let mut paid = false;
            let mut failures = 0;
            for shape in direction {
                if improves(shape)? {
                    paid = true;
                    failures = 0;
                } else {
                    failures += 1;
                }
                if failures == self.patience {
                    break;
                }
            }
            if paid {
                break;
            }
        }
        Ok(())
    }

    /// The values of theta to try at a fixed weight, on data whose largest singular value is `top`.
    pub(super) fn all(&self, top: f64) -> Vec<f64> {
        match self.rungs[0] {
            Shape::Fixed(_) => self.rungs.iter().filter_map(|shape| shape.at(top)).collect(),
            shape => OCTAVES.filter_map(|power| shape.at(top * 2f64.powi(power))).collect(),
        }
    }
}

/// 1, 2, 3 and on to `most`, in steps that grow to a fifth.
pub(super) fn ranks(most: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(1), |rank| Some(rank + 1 + rank / RANK_STEP_DIVISOR))
        .take_while(move |&rank| rank <= most)
}
