//! What to tell a user before a model fills rows that it has not seen.

use super::advice;
use super::work::Work;
use crate::output::Output;
use crate::query::NewRows;
use crate::saved::LabelledModel;

impl Work<'_> {
    /// Says how the rows were read, and warns of all that the model will make less of than the user may think.
    pub fn meet_new_rows(
        &mut self,
        rows: &NewRows,
        labelled: &LabelledModel,
        (rounds, fills_text): (bool, bool),
        outputs: &[&Output],
    ) {
        let (data, model) = (rows.data(), labelled.model());
        self.say([format!("Read {} as new rows: {}.", data.name(), data.description())]);
        self.warn(data.warnings());
        self.warn(advice::code_among_new_rows(rows, model));
        self.warn(advice::unseen_labels(rows, model));
        if rounds {
            self.warn(advice::unknown_grains(labelled));
        }
        if fills_text {
            self.warn(advice::on_text_of_new_rows(rows, model, outputs.iter().copied()));
        } else {
            self.say(advice::text_filling(data));
        }
    }
}
