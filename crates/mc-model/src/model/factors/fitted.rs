//! All that a model of factors holds, and its arrays in a model file.

use super::cold::Cold;
use super::noise_levels::NoiseLevels;
use super::predictor::Predictor;
use super::prior::Prior;
use crate::blocks::Blocks;
use crate::stored::{Array, FIRST_KIND, NamedArrays, Stored};
use crate::transform::Transform;
use mc_linalg::Result;
use mc_linalg::internal::check;

/// Factors, and how sure they are. The priors and the noise are in the units that the solver saw.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Factors {
    pub(crate) predictor: Predictor,
    pub(crate) row_prior: Prior,
    pub(crate) column_prior: Prior,
    /// The standard deviation of the noise.
    pub(crate) noise: f64,
    pub(crate) levels: NoiseLevels,
    /// What held-out entries showed that a standard deviation must be multiplied by.
    pub(crate) calibration: f64,
    /// The rows and columns that were placed by their features.
    pub(crate) cold: Cold,
}

impl Factors {
    /// The name of this kind in a model file.
    pub(crate) const NAME: &str = FIRST_KIND;

    pub(crate) fn to_arrays(&self) -> NamedArrays<'_> {
        let Predictor { transform, left, right, blocks } = &self.predictor;
        let mut arrays = vec![
            ("left", Array::block(left)),
            ("right", Array::block(right)),
            ("mean", Array::number(transform.mean)),
            ("row_offset", Array::numbers(&transform.row_offsets)),
            ("column_offset", Array::numbers(&transform.column_offsets)),
            ("column_scale", Array::numbers(&transform.column_scales)),
            ("row_block", Array::indices(&blocks.rows)),
            ("column_block", Array::indices(&blocks.columns)),
            ("row_prior_mean", Array::numbers(&self.row_prior.mean)),
            ("row_prior_root", Array::block(&self.row_prior.root)),
            ("column_prior_mean", Array::numbers(&self.column_prior.mean)),
            ("column_prior_root", Array::block(&self.column_prior.root)),
            ("noise", Array::number(self.noise)),
            ("calibration", Array::number(self.calibration)),
        ];
        arrays.extend(self.levels.to_arrays());
        arrays.extend(self.cold.to_arrays());
        arrays
    }

    pub(crate) fn from_stored(stored: &mut Stored<'_>) -> Result<Self> {
        let predictor = read_predictor(stored)?;
        let coordinates = predictor.left.width() + 1;
        Ok(Self {
            cold: Cold::from_stored(stored, predictor.shape(), coordinates)?,
            levels: NoiseLevels::from_stored(stored, predictor.shape())?,
            predictor,
            row_prior: read_prior(stored, "row_prior_mean", "row_prior_root", coordinates)?,
            column_prior: read_prior(stored, "column_prior_mean", "column_prior_root", coordinates)?,
            noise: stored.number("noise")?,
            calibration: stored.number("calibration")?,
        })
    }
}

fn read_predictor(stored: &mut Stored<'_>) -> Result<Predictor> {
    let rows = stored.axis("row_offset", 0)?;
    let columns = stored.axis("column_offset", 0)?;
    let width = stored.axis("left", 1)?;
    let transform = Transform {
        mean: stored.number("mean")?,
        row_offsets: stored.finite("row_offset", &[rows])?,
        column_offsets: stored.finite("column_offset", &[columns])?,
        column_scales: stored.finite("column_scale", &[columns])?,
    };
    check::that("the model's shape", (rows, columns), rows > 0 && columns > 0, "at least 1 x 1")?;
    Ok(Predictor {
        transform,
        left: stored.block("left", rows, width)?.into(),
        right: stored.block("right", columns, width)?,
        blocks: Blocks { rows: stored.indices("row_block", rows)?, columns: stored.indices("column_block", columns)? },
    })
}

fn read_prior(stored: &mut Stored<'_>, mean: &'static str, root: &'static str, size: usize) -> Result<Prior> {
    Ok(Prior { mean: stored.finite(mean, &[size])?, root: stored.block(root, size, size)? })
}
