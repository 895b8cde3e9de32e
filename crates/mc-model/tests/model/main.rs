//! What the manual and the reference say of this crate, checked through its public items.

mod blocks;
mod bounds;
mod coverage;
mod default;
mod deviations;
mod exact;
mod inpaint;
mod limits;
mod named_solvers;
mod new_rows;
mod recommend;
mod repeatability;
mod scaling;
mod separate;
mod separate_shapes;
mod settings;
mod storing;
mod support;
mod unseen;
mod warnings;
