//! What the manual and the reference say of this crate, checked through its public items.

mod blocks;
mod bounds;
mod categories;
mod coverage;
mod default;
mod deviations;
mod draws;
mod exact;
mod inpaint;
mod limits;
mod long_tables;
mod mixture;
mod named_solvers;
mod new_rows;
mod order;
mod recommend;
mod repeatability;
mod scaling;
mod separate;
mod separate_shapes;
mod settings;
mod skew;
mod storing;
mod support;
mod unseen;
mod warnings;
