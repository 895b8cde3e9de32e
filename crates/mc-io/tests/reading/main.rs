//! Files that are easy to misread, and giving them back in each format.

mod clicks;
mod edges;
mod encodings;
mod features;
mod fields;
mod markers;
mod matrices;
mod parquet;
mod round_trip;
mod support;
mod writing;
