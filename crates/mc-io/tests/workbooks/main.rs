//! Workbooks: what is read of them, and what stays when they are given back.

mod asides;
mod book;
mod editing;
mod formulas;
mod kinds;
mod labels;
mod merges;
mod reading;
