//! A member that fills a row without the others.

use super::encoding::Encoding;
use super::frame::{Forecast, Frame};
use super::layout::Layout;
use crate::model::factors::fitted::Factors;
use crate::model::factors::new_row::FactorRow;
use crate::stored::{Array, NamedArrays, Stored, unsound};
use mc_linalg::internal::{Components, packed_len};
use mc_linalg::{Mat, Random, Result};
use mc_solvers::mixture_steps::{FARTHEST, FREEDOM, RowFiller};

/// An encoding, and a density of the encoded rows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Member {
    pub(crate) encoding: Encoding,
    pub(crate) density: Density,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Density {
    Gaussians(Components),
    Factors(Box<Factors>),
}

/// Memory that is reused from row to row.
#[derive(Debug, Clone, Default)]
pub(crate) struct Workspace {
    filler: RowFiller,
    scores: Vec<f64>,
}

impl Member {
    /// Forecasts the gaps of a row, among its `outputs`. `is_counted` says whether it is in the groups' sums.
    pub(crate) fn forecast(
        &self,
        frame: &Frame,
        (row, is_counted): (&[f64], bool),
        workspace: &mut Workspace,
        outputs: &mut [Forecast],
    ) -> Result<()> {
        let Workspace { filler, scores } = workspace;
        scores.resize(frame.layout.encoded_width(), 0.0);
        self.encoding.encode(&frame.layout, row, is_counted, scores);
        scores.iter_mut().for_each(|score| *score = score.clamp(-FARTHEST, FARTHEST));
        self.density.fill(scores, filler)?;
        let own = |output: usize| Forecast { mean: filler.means[output], variance: filler.variances[output] };
        decode_gaps(frame, &self.encoding, row, own, outputs);
        Ok(())
    }

    /// A draw of the errors in a new row's gaps, each over its standard deviation. The numbers come first.
    pub(super) fn standard_errors(&self, frame: &Frame, row: &[f64], random: &mut Random) -> Result<Vec<f64>> {
        let mut workspace = Workspace::default();
        let mut expected = vec![Forecast::default(); frame.layout.outputs()];
        self.forecast(frame, (row, false), &mut workspace, &mut expected)?;
        let Workspace { filler, scores } = &mut workspace;
        match &self.density {
            Density::Factors(factors) => return FactorRow::new(factors, &known(scores))?.standard_errors(random),
            Density::Gaussians(components) => filler.draw(components, scores, random),
        }
        let mut drawn = expected.clone();
        let own = |output: usize| Forecast { mean: filler.means[output], variance: 0.0 };
        decode_gaps(frame, &self.encoding, row, own, &mut drawn);
        Ok(drawn.iter().zip(expected).map(|(drawn, it)| (drawn.mean - it.mean) / it.variance.sqrt()).collect())
    }

    pub(super) fn to_arrays(&self) -> NamedArrays<'_> {
        let mut arrays = match &self.density {
            Density::Gaussians(components) => arrays_of(components),
            Density::Factors(factors) => factors.to_arrays(),
        };
        arrays.extend(self.encoding.to_arrays());
        arrays
    }

    pub(super) fn from_stored(stored: &mut Stored<'_>, layout: &Layout) -> Result<Self> {
        let width = layout.encoded_width();
        let density = if stored.has("log_heights") {
            Density::Gaussians(read_components(stored, width)?)
        } else {
            let factors = Factors::from_stored(stored)?;
            if factors.predictor.shape().1 != width {
                return Err(unsound("right"));
            }
            Density::Factors(Box::new(factors))
        };
        Ok(Self { encoding: Encoding::from_stored(stored, layout)?, density })
    }
}

impl Density {
    /// Leaves the means and the variances of a row of scores in `filler`.
    pub(crate) fn fill(&self, scores: &[f64], filler: &mut RowFiller) -> Result<()> {
        let factors = match self {
            Self::Gaussians(components) => {
                filler.fill(components, scores);
                return Ok(());
            }
            Self::Factors(factors) => factors,
        };
        let placed = FactorRow::new(factors, &known(scores))?;
        filler.means = scores.to_vec();
        filler.variances = vec![0.0; scores.len()];
        for column in (0..scores.len()).filter(|&column| scores[column].is_nan()) {
            filler.means[column] = placed.score(column);
            filler.variances[column] = factors.noise.powi(2) + placed.variance(column);
        }
        Ok(())
    }
}

fn known(scores: &[f64]) -> Vec<(usize, f64)> {
    scores.iter().copied().enumerate().filter(|cell| !cell.1.is_nan()).collect()
}

/// Takes the forecasts of a row's gaps from the scale of `encoding` to the frame's.
pub(crate) fn decode_gaps(
    frame: &Frame,
    encoding: &Encoding,
    row: &[f64],
    own: impl Fn(usize) -> Forecast,
    outputs: &mut [Forecast],
) {
    let size = encoding.size(row);
    let has_unknown_size = encoding.units.is_some() && row[..frame.layout.numbers].iter().all(|cell| cell.is_nan());
    for (output, &field) in frame.layout.fields.iter().enumerate() {
        if row[field].is_nan() {
            outputs[output] = frame.decode(encoding, size, output, own(output));
            if has_unknown_size {
                // That leaves all of the column's spread open.
                outputs[output].variance = 1.0;
            }
        }
    }
}

fn arrays_of(components: &Components) -> NamedArrays<'static> {
    let (mut means, mut precisions, mut log_heights) = (Vec::new(), Vec::new(), Vec::new());
    for component in 0..components.count() {
        let (mean, precision, log_height) = components.get(component);
        means.extend(mean);
        precisions.extend(precision);
        log_heights.push(log_height);
    }
    vec![
        ("means", Array::singles(means).in_rows_of(components.columns())),
        ("precisions", Array::singles(precisions).in_rows_of(packed_len(components.columns()))),
        ("log_heights", Array::singles(log_heights)),
    ]
}

fn read_components(stored: &mut Stored<'_>, width: usize) -> Result<Components> {
    let count = stored.axis("log_heights", 0)?.max(1);
    let log_heights = stored.singles("log_heights", &[count])?;
    let means = stored.singles("means", &[count, width])?;
    let precisions = stored.singles("precisions", &[count, packed_len(width)])?;
    let mut components = Components::new(width, FREEDOM);
    for (component, &log_height) in log_heights.iter().enumerate() {
        let mean: Vec<f64> = means[component * width..][..width].iter().map(|&mean| f64::from(mean)).collect();
        let packed = &precisions[component * packed_len(width)..];
        let precision = Mat::from_fn(width, width, |a, b| f64::from(packed[packed_len(a.max(b)) + a.min(b)]));
        components.push(&mean, precision.as_ref(), f64::from(log_height));
    }
    Ok(components)
}
