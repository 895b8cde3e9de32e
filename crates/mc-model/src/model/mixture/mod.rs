//! The kind of fit that is a blend of several members, most of them mixtures of Gaussians.
//!
//! A *row* here is a table's numbers and then the level of each category, with NaN in the gaps. Each `member` has an
//! `encoding`, which takes a row to a standard scale by a `warp` for each column, and a density on that scale. Its
//! forecasts come back to the one scale of the `frame`, where a `blend` weighs them. All that makes up the `row_model`,
//! which fills new rows. `fitted` adds the filled table itself, to which members that need the other rows have
//! contributed too.

pub(crate) mod blend;
pub(crate) mod encoding;
pub(crate) mod fitted;
pub(crate) mod frame;
pub(crate) mod groups;
pub(crate) mod layout;
pub(crate) mod member;
pub(crate) mod recipe;
pub(crate) mod row_model;
pub(crate) mod warp;
