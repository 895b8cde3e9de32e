//! How a member is made, which is kept so that it can be made again on resampled rows.

use crate::stored::{Array, Stored, unsound};
use mc_linalg::Result;

/// The numbers of a stored recipe.
const FIELDS: usize = 6;
/// No search comes near this many components or factors, so a file that asks for more is damaged.
const LARGEST_SIZE: f64 = 10_000.0;

/// A method, and how it sees the table.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Recipe {
    pub(crate) angle: Angle,
    pub(crate) method: Method,
}

/// One way to see a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Angle {
    pub(crate) scale: Scale,
    /// Whether rows and columns then change places, and the new columns are standardised.
    pub(crate) is_turned: bool,
}

/// What is done to the numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scale {
    /// Each column is standardised.
    Linear,
    /// Each column first takes the shifted logarithm that makes it most nearly Gaussian.
    Logarithmic,
    /// Each row is first divided by its size.
    Proportions,
    /// Nothing, which suits only a table that is turned.
    Unchanged,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Method {
    /// A mixture of up to this many, shrunk as if so many rows had been seen with independent columns.
    Gaussians {
        components: usize,
        independent_rows: f64,
    },
    /// Variational factors of this rank.
    Factors {
        rank: usize,
    },
    Autoregression,
    Interpolation,
}

impl Recipe {
    /// Whether it fills a row without the others, and so can fill a new one.
    pub(crate) fn works_row_by_row(self) -> bool {
        !self.angle.is_turned && matches!(self.method, Method::Gaussians { .. } | Method::Factors { .. })
    }

    /// What members share if they can share a view of the table. Those that need all its rows cannot make do with a
    /// sample.
    pub(crate) fn view(self) -> (Angle, bool) {
        (self.angle, self.works_row_by_row())
    }

    /// Recipes, each with its weight.
    pub(super) fn to_array(recipes: &[(Self, f64)]) -> Array<'static> {
        let fields = |&(Self { angle, method }, weight): &(Self, f64)| {
            let (code, size, shrinkage) = match method {
                Method::Gaussians { components, independent_rows } => (0.0, components, independent_rows),
                Method::Factors { rank } => (1.0, rank, 0.0),
                Method::Autoregression => (2.0, 0, 0.0),
                Method::Interpolation => (3.0, 0, 0.0),
            };
            [weight, f64::from(angle.scale as u8), f64::from(angle.is_turned), code, size as f64, shrinkage]
        };
        Array::numbers(recipes.iter().flat_map(fields).collect::<Vec<f64>>()).in_rows_of(FIELDS)
    }

    pub(super) fn from_stored(stored: &mut Stored<'_>, name: &'static str) -> Result<Vec<(Self, f64)>> {
        let count = stored.axis(name, 0)?;
        let numbers = stored.numbers(name, &[count, FIELDS], |number| number >= 0.0 && number.is_finite())?;
        let mut recipes = Vec::new();
        for &[weight, scale, is_turned, code, size, independent_rows] in numbers.as_chunks().0 {
            let scales = [Scale::Linear, Scale::Logarithmic, Scale::Proportions, Scale::Unchanged];
            let scale = *scales.get(scale as usize).ok_or_else(|| unsound(name))?;
            let method = match code as usize {
                _ if size > LARGEST_SIZE => return Err(unsound(name)),
                0 => Method::Gaussians { components: (size as usize).max(1), independent_rows },
                1 => Method::Factors { rank: size as usize },
                2 => Method::Autoregression,
                3 => Method::Interpolation,
                _ => return Err(unsound(name)),
            };
            recipes.push((Self { angle: Angle { scale, is_turned: is_turned != 0.0 }, method }, weight));
        }
        Ok(recipes)
    }
}
