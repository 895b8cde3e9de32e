//! Files of features beside the data: reading and checking them before a fit, and saying what they gave after it.

use crate::dataset::Dataset;
use crate::error::{Error, Result, counted};
use crate::features::FeatureTable;
use crate::labels::Labels;
use crate::options::ReadOptions;
use crate::saved::LabelledModel;
use crate::source::Source;
use mc_model::{FeatureSummary, Model};

/// Whose features a file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The rows'.
    Rows,
    /// The columns'.
    Columns,
}

impl Side {
    fn noun(self) -> &'static str {
        match self {
            Self::Rows => "row",
            Self::Columns => "column",
        }
    }

    fn plural(self) -> &'static str {
        match self {
            Self::Rows => "rows",
            Self::Columns => "columns",
        }
    }

    fn ids(self, data: &Dataset) -> &Labels {
        match self {
            Self::Rows => data.rows(),
            Self::Columns => data.columns(),
        }
    }

    /// Whether each id has an entry. In a table, some may have none.
    fn have_entries(self, data: &Dataset) -> Vec<bool> {
        let mut have_entries = vec![false; self.ids(data).len()];
        for (row, column, _) in data.entries() {
            have_entries[if self == Self::Rows { row } else { column }] = true;
        }
        have_entries
    }

    fn summary(self, model: &Model) -> Option<FeatureSummary> {
        match self {
            Self::Rows => model.row_features(),
            Self::Columns => model.column_features(),
        }
    }
}

/// A file of features that suits the data.
#[derive(Debug)]
pub struct SideFeatures {
    side: Side,
    table: FeatureTable,
    /// What the user should know before the fit. Each begins with the file's name.
    pub warnings: Vec<String>,
}

impl SideFeatures {
    /// Reads the features of one side of `data`, which was read with `options`.
    ///
    /// Those are the data's and may not suit this file, so it is read by its look. Only if that fails are their
    /// separator, decimal mark and encoding tried.
    pub fn read(source: Source, side: Side, data: &Dataset, options: &ReadOptions) -> Result<Self> {
        let mut choices = vec![ReadOptions::new()];
        let marks = ReadOptions { decimal: options.decimal, encoding: options.encoding.clone(), ..ReadOptions::new() };
        for choice in [marks.clone(), ReadOptions { separator: options.separator, ..marks }] {
            if !choices.contains(&choice) {
                choices.push(choice);
            }
        }
        let table = FeatureTable::read_in_turn(source, &choices, side.ids(data))?;

        let mut warnings = table.warnings().to_vec();
        warnings.extend(doubts_of_match(&table, side, data)?);
        let warnings = warnings.iter().map(|warning| format!("{}: {warning}", table.name())).collect();
        Ok(Self { side, table, warnings })
    }

    /// How the file was read.
    pub fn reading(&self) -> String {
        format!("Read {} for the {} as {}.", self.table.name(), self.side.plural(), self.table.description())
    }

    /// The model with these features.
    pub fn add_to(&self, labelled: LabelledModel) -> Result<LabelledModel> {
        match self.side {
            Side::Rows => labelled.with_row_features(&self.table),
            Side::Columns => labelled.with_column_features(&self.table),
        }
    }
}

/// Warnings on how the table's ids meet the data's. It is an error if there is nothing to learn from.
fn doubts_of_match(table: &FeatureTable, side: Side, data: &Dataset) -> Result<Vec<String>> {
    let (ids, have_entries, plural) = (side.ids(data), side.have_entries(data), side.plural());
    let warm = have_entries.iter().filter(|&&has_entries| has_entries).count();
    let is_warm = |id: &str| ids.find(id).is_some_and(|index| have_entries[index]);
    let matched = table.described_ids().filter(|(_, id)| is_warm(id)).count();
    if matched == 0 {
        let cause = format!("it has no features for any of the {plural} that have entries, so nothing can be learned");
        return Err(Error::new(table.name(), cause));
    }

    let mut warnings = Vec::new();
    if table.has_only_ids() {
        warnings.push("it has ids and no features, so nothing can be learned from it".to_owned());
    }
    if 2 * matched < warm {
        warnings.push(format!(
            "it has features for only {matched} of the {warm} {plural} with entries; check that both files spell their ids alike"
        ));
    }
    if table.described_ids().count() == matched {
        warnings.push(format!(
            "all of its ids have entries, so it changes no prediction; features serve the {plural} that have none"
        ));
    }
    Ok(warnings)
}

/// What features gave a model, in a sentence for each side that had any.
pub fn gains(model: &Model) -> Vec<String> {
    let mut sentences = Vec::new();
    for side in [Side::Rows, Side::Columns] {
        let Some(FeatureSummary { placed, learned_from, explained, .. }) = side.summary(model) else { continue };
        let plural = side.plural();
        let (placed, learned_from) = (counted(placed, side.noun()), counted(learned_from, side.noun()));
        let percent = 100.0 * explained;
        sentences.push(if explained > 0.0 {
            format!(
                "Features predict {placed} without entries. Cross-validated on {learned_from} with entries, \
                 they explain {percent:.1}% of how the {plural} differ."
            )
        } else {
            format!(
                "Features did no better than chance on {learned_from} with entries, so only the means predict \
                 {placed} without entries."
            )
        });
    }
    sentences
}
