//! Saying what a file holds.

use super::held_out::HeldOut;
use super::{error_table, ranking, sentences, side_features};
use crate::dataset::{Dataset, Purpose};
use crate::error::{Result, quoted};
use crate::options::ReadOptions;
use crate::pictures::{Picture, Video};
use crate::saved::LabelledModel;
use crate::source::{Source, unpacked};
use mc_model::{Coverage, Feedback, SolverKind};
use std::path::Path;

/// Sentences on data, a model, a picture or a folder of frames.
pub fn inspect(path: &Path, purpose: Purpose, options: &ReadOptions) -> Result<Vec<String>> {
    if Video::may_be_at(path) {
        let video = Video::read(path)?;
        return Ok(vec![format!("{} frames, each {}.", video.paths().len(), video.first().description())]);
    }
    let mut source = unpacked(Source::open(path)?)?;
    if Picture::is_in(&mut source)? {
        let picture = Picture::read(source)?;
        let transparent = picture.gaps(None)?.count();
        return Ok(vec![format!("A picture, {}, with {transparent} transparent pixels.", picture.description())]);
    }
    if LabelledModel::is_in(&mut source)? {
        return Ok(of_model(&LabelledModel::read(source)?));
    }
    of_data(&Dataset::read_for(purpose, source, options)?, purpose)
}

fn of_data(data: &Dataset, purpose: Purpose) -> Result<Vec<String>> {
    let observed = data.observed()?;
    let coverage = Coverage::of(&observed);
    let spread =
        |[least, median, most]: [usize; 3]| format!("{least} at the least, {median} at the median, {most} at the most");
    let enough = match (coverage.comfortable_rank, coverage.highest_rank) {
        (_, 0) => "There are too few values for even rank 1, so expect little more than the means.".to_owned(),
        (0, most) => format!("There are barely enough values for a fit: they determine rank {most} at the very most."),
        (easy, most) => {
            format!("There are enough values for a fit up to about rank {easy}, and for {most} at the very most.")
        }
    };
    let mut lines = vec![
        format!("{} is read as {}.", data.name(), data.description()),
        format!("{} values are observed, which is {:.2}% of the cells.", observed.len(), 100.0 * observed.density()),
        format!("Values in a row: {}.", spread(coverage.in_a_row)),
        format!("Values in a column: {}.", spread(coverage.in_a_column)),
    ];
    let mut warnings;
    if purpose == Purpose::Lists || data.holds_clicks() {
        // A ranker learns from the empty cells too, so what limits a fit of values does not limit it.
        lines.push(format!("A fit makes lists from it, and takes the entries for {}.", Feedback::of(&observed).name()));
        warnings = data.warnings().to_vec();
    } else {
        lines.push(enough);
        warnings = sentences::warnings(data, &coverage.warnings);
    }
    if purpose == Purpose::Unstated {
        warnings.extend(ranking::values_rank_nothing(data, &observed));
    }
    for warning in warnings {
        lines.push(format!("Note: {warning}."));
    }
    Ok(lines)
}

/// Sentences on a model.
pub fn of_model(labelled: &LabelledModel) -> Vec<String> {
    let summary = labelled.model().summary();
    let (rows, columns) = summary.shape;
    let stored = labelled.model().to_stored();
    let holdings = match summary.solver {
        SolverKind::Mixture => "It holds their ids and the whole table, with its gaps filled.",
        _ => "It holds their ids, and which pairs were seen.",
    };
    let mut lines = vec![
        format!("This is {}, which {}.", sentences::model(summary), summary.status),
        format!("It was fitted to {} values in {rows} rows and {columns} columns.", summary.entries),
        holdings.to_owned(),
        format!("Its kind is {}, in version {} of the model file.", stored.kind, stored.version()),
    ];
    for category in &summary.categories {
        let (name, labels) = (quoted(&category.name), category.labels.len());
        lines.push(format!("It uses the text column {name}, with {labels} labels, and can fill it."));
    }
    lines.extend(sentences::accuracy(summary));
    lines.extend(side_features::gains(labelled.model()));
    lines.extend(error_table::lines(&HeldOut::of(summary, labelled.columns())));
    for warning in &summary.warnings {
        lines.push(format!("Note: {}.", sentences::explain(warning, labelled.columns())));
    }
    lines
}
