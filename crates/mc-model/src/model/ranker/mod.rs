//! The kind of fit that is for lists: how likely a row is to choose a column, and for ratings, to like it.

pub(crate) mod fitted;
pub(crate) mod liking;
pub(crate) mod new_rows;
mod placing;
mod storing;
