//! A model's answers for ids that a caller holds in memory.

use super::work::{Failure, Work};
use super::{ranking, sentences};
use crate::error::{Error, Result};
use crate::labels::Labels;
use crate::query::{IdList, NewPeople};
use crate::records::Field;
use crate::saved::LabelledModel;
use crate::source::Cells;
use mc_model::Lists;
use rayon::prelude::*;

/// Columns by their places, each with its score, best first.
pub type List = Vec<(usize, f64)>;

/// The index of each of these ids among the `known`, or `usize::MAX` for one that is not there.
pub fn find_all(known: &Labels, ids: &Cells) -> Vec<usize> {
    (0..ids.len()).into_par_iter().map(|row| known.locate(&ids.field(row).text())).collect()
}

/// The same, where it is an error if an id is missing. That error calls them `name`.
fn places(known: &Labels, ids: &Cells, name: &str) -> Result<Vec<usize>> {
    (0..ids.len()).try_for_each(|row| id_at(ids, row, name).map(drop))?;
    Ok(find_all(known, ids))
}

fn id_at<'a>(ids: &'a Cells, row: usize, name: &str) -> Result<Field<'a>> {
    let id = ids.field(row);
    if id.is_empty() { Err(Error::new(name, format!("the id at position {row} is missing"))) } else { Ok(id) }
}

fn texts(ids: &Cells, name: &str) -> Result<Vec<String>> {
    (0..ids.len()).map(|row| Ok(id_at(ids, row, name)?.text().into_owned())).collect()
}

/// Whose lists are wanted.
#[derive(Debug)]
pub enum Wanted {
    /// Those of these rows.
    Rows(Cells),
    /// That of somebody new, with entries in these columns. Without values, each is liked.
    Somebody(Cells, Option<Vec<f64>>),
    /// Those of new people.
    People(Box<NewPeople>),
    /// The columns that are like each of these.
    Similar(Cells),
}

impl Work<'_> {
    /// The prediction for each pair of a row and a column, and if asked its standard deviation.
    pub fn predict(
        &mut self,
        labelled: &LabelledModel,
        [rows, columns]: [&Cells; 2],
        with_deviations: bool,
    ) -> Result<(Vec<f64>, Option<Vec<f64>>), Failure> {
        let model = labelled.model();
        let (rows, columns) = (places(labelled.rows(), rows, "rows")?, places(labelled.columns(), columns, "columns")?);
        let pairs = rows.iter().copied().zip(columns.iter().copied());
        let unseen = pairs.clone().filter(|&(row, column)| row == Labels::UNSEEN || column == Labels::UNSEEN).count();
        self.warn(sentences::unseen_pairs(labelled, unseen));

        let predictions = rows.par_iter().zip(&columns).map(|(&row, &column)| model.predict(row, column)).collect();
        if !with_deviations {
            return Ok((predictions, None));
        }
        let deviations = model.deviations();
        let deviations = pairs.map(|(row, column)| deviations.get(row, column)).collect::<mc_model::Result<_>>()?;
        Ok((predictions, Some(deviations)))
    }

    /// Lists of at most `top` columns, and only of those `among` some ids if any are given.
    pub fn lists(
        &mut self,
        labelled: &LabelledModel,
        wanted: &Wanted,
        top: usize,
        among: Option<&Cells>,
    ) -> Result<Vec<List>, Failure> {
        let lists = self.on_offer(labelled, top, among)?;
        let all = match wanted {
            Wanted::Rows(ids) => {
                let rows = places(labelled.rows(), ids, "rows")?;
                let unseen = (0..rows.len()).filter(|&at| rows[at] == Labels::UNSEEN);
                let unseen: Vec<String> = unseen.map(|at| ids.field(at).text().into_owned()).collect();
                self.warn(sentences::unseen_people(labelled, &unseen));
                lists.for_rows(&rows)
            }
            Wanted::Somebody(ids, values) => self.list_for_somebody(labelled, &lists, ids, values.as_deref())?,
            Wanted::People(people) => {
                self.warn(people.warnings());
                lists.for_new_rows(&people.entries)?
            }
            Wanted::Similar(ids) => {
                let columns = texts(ids, "columns")?.into_iter().map(|id| labelled.comparable_column(&id));
                return Ok(lists.similar_to(&columns.collect::<Result<Vec<_>>>()?)?);
            }
        };
        self.warn(ranking::empty_lists(all.iter().filter(|list| list.is_empty() && top > 0).count()));
        Ok(all)
    }

    fn on_offer<'m>(&mut self, labelled: &'m LabelledModel, top: usize, among: Option<&Cells>) -> Result<Lists<'m>> {
        let lists = labelled.model().lists(top.min(labelled.columns().len()));
        let Some(ids) = among else { return Ok(lists) };
        let IdList { columns, warnings } = IdList::of("among", &texts(ids, "among")?, labelled.columns(), Vec::new())?;
        self.warn(warnings);
        Ok(lists.among(&columns))
    }

    fn list_for_somebody(
        &mut self,
        labelled: &LabelledModel,
        lists: &Lists<'_>,
        ids: &Cells,
        values: Option<&[f64]>,
    ) -> Result<Vec<List>, Failure> {
        let (ids, model) = (texts(ids, "entries")?, labelled.model());
        if values.is_none() && !ids.is_empty() && !model.is_for_lists() {
            return Err(Error::new("entries", NewPeople::NEEDS_VALUES).into());
        }
        let unknown: Vec<&String> = ids.iter().filter(|id| labelled.columns().find(id).is_none()).collect();
        self.warn(sentences::skipped_columns(&unknown));
        let value = |at: usize| values.map_or(model.liked_value(), |values| values[at]);
        let row = labelled.new_row(ids.iter().enumerate().map(|(at, id)| (id.as_str(), value(at))))?;
        Ok(lists.for_new_rows(&row)?)
    }
}
