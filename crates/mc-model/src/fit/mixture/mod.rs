//! Fitting the blend of mixtures that fills a table.
//!
//! `framing` lays out the table's numbers and categories. The `search` then tries members on the rows that are left
//! when the `held` cells are hidden: each is a `learner` on a `view` of the table, within what the table `affords`.
//! Their errors give their `weights` and the `calibration` of the deviations, and show whether `near_rows` help.
//! `finish` takes the members that earned a weight on to all the cells, and the `filling` blends them into the model's
//! table.

pub(super) mod affords;
mod calibration;
pub(super) mod clock;
mod filling;
pub(super) mod finish;
pub(super) mod framing;
mod held;
mod judging;
pub(super) mod learner;
mod near_rows;
pub(super) mod search;
pub(super) mod sheet;
pub(super) mod view;
mod weights;
