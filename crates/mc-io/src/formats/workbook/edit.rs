//! Making changes in a sheet's XML. Rows without a change are copied as they are.

use super::area::Place;
use super::changes::{Change, Changes};
use super::markup::area_of;
use super::new_cells::{ColumnStyles, NewCells, value_in};
use super::rows::{for_each_cell, for_each_row};
use super::xml::{Element, Parsed, Rewrite};
use quick_xml::escape::partial_escape;
use std::collections::{HashSet, btree_map};
use std::iter::Peekable;

/// A cell's attribute that ties it to a dynamic array formula.
const ARRAY_ATTRIBUTE: &str = "cm";
/// Those that describe what it holds: also its type, and the details of a rich value such as an error.
const CONTENT_ATTRIBUTES: [&str; 3] = [ARRAY_ATTRIBUTE, "t", "vm"];

/// The XML with the changes. Its rows and cells must be in order.
pub(super) fn edited(xml: &str, changes: &Changes) -> Parsed<String> {
    let mut editor =
        Editor { rewrite: Rewrite::of(xml), pending: changes.cells.iter().peekable(), styles: ColumnStyles::default() };
    for child in Element::root(xml)?.children() {
        let child = child?;
        match child.name() {
            "cols" => editor.styles.add(&child)?,
            "sheetData" => editor.edit_rows(&child)?,
            "mergeCells" if !changes.unmerged.is_empty() => editor.unmerge(&child, &changes.unmerged)?,
            _ => {}
        }
    }
    match editor.pending.next() {
        Some((place, _)) => Err(format!("it has no place for the cell {place}")),
        None => Ok(editor.rewrite.finish()),
    }
}

struct Editor<'a> {
    rewrite: Rewrite<'a>,
    /// The changes that are still to be made, in order.
    pending: Peekable<btree_map::Iter<'a, Place, Change>>,
    styles: ColumnStyles,
}

impl Editor<'_> {
    /// The row of the next change.
    fn next_row(&mut self) -> Option<usize> {
        self.pending.peek().map(|(place, _)| place.row)
    }

    fn edit_rows(&mut self, data: &Element<'_>) -> Parsed<()> {
        self.rewrite.open(data, &[], "")?;
        for_each_row(data, |index, row| {
            self.add_rows(index, row.span.start, data.prefix());
            if self.next_row() == Some(index) { self.edit_row(index, row) } else { Ok(()) }
        })?;
        self.add_rows(usize::MAX, data.content.end, data.prefix());
        self.rewrite.close(data);
        Ok(())
    }

    /// Inserts the rows before `end` that have changes, but no element.
    fn add_rows(&mut self, end: usize, position: usize, prefix: &str) {
        while let Some(row) = self.next_row().filter(|&row| row < end) {
            self.rewrite.insert(position, &format!(r#"<{prefix}row r="{}">"#, row + 1));
            self.add_cells(Place { row: row + 1, column: 0 }, position, &NewCells { prefix, row_style: None });
            self.rewrite.insert(position, &format!("</{prefix}row>"));
        }
    }

    fn edit_row(&mut self, index: usize, row: &Element<'_>) -> Parsed<()> {
        // `spans` is an optional hint at where the row's cells are, which new ones could make untrue.
        self.rewrite.open(row, &["spans"], "")?;
        let new_cells = NewCells::in_row(row)?;
        let mut end_of_cells = row.content.start;
        for_each_cell(row, index, |place, cell| {
            self.add_cells(place, cell.span.start, &new_cells);
            end_of_cells = cell.span.end;
            match self.pending.next_if(|(next, _)| **next == place) {
                Some((_, change)) => self.edit_cell(cell, change),
                None => Ok(()),
            }
        })?;
        self.add_cells(Place { row: index + 1, column: 0 }, end_of_cells, &new_cells);
        self.rewrite.close(row);
        Ok(())
    }

    /// Inserts the cells before `end` that have values, but no element. A cell that does not name its place follows
    /// the one before at once, so none is ever inserted before it, and none moves.
    fn add_cells(&mut self, end: Place, position: usize, new_cells: &NewCells<'_>) {
        while let Some((&place, change)) = self.pending.next_if(|(next, _)| **next < end) {
            if let Change::Value(value) = change {
                self.rewrite.insert(position, &new_cells.xml(place, value, &self.styles));
            }
        }
    }

    fn edit_cell(&mut self, cell: &Element<'_>, change: &Change) -> Parsed<()> {
        let prefix = cell.prefix();
        let new_formula = match change {
            Change::Value(value) => {
                let (type_attribute, content) = value_in(prefix, value);
                self.rewrite.open(cell, &CONTENT_ATTRIBUTES, type_attribute)?;
                self.rewrite.replace(cell.content.clone(), &content);
                self.rewrite.close(cell);
                return Ok(());
            }
            Change::Formula(text) => format!("<{prefix}f>{}</{prefix}f>", partial_escape(text)),
            Change::Result => String::new(),
        };
        self.rewrite.open(cell, &[ARRAY_ATTRIBUTE], "")?;
        if let Some(formula) = cell.child("f")? {
            self.rewrite.replace(formula.span, &new_formula);
        }
        self.rewrite.close(cell);
        Ok(())
    }

    fn unmerge(&mut self, list: &Element<'_>, unmerged: &HashSet<Place>) -> Parsed<()> {
        let mut parted = Vec::new();
        let mut kept = 0;
        for merge in list.children() {
            let merge = merge?;
            match area_of(&merge)? {
                Some(area) if unmerged.contains(&area.first()) => parted.push(merge),
                _ => kept += 1,
            }
        }
        // The schema does not allow an empty list.
        if kept == 0 {
            self.rewrite.remove(list);
            return Ok(());
        }
        self.rewrite.open(list, &["count"], &format!(r#" count="{kept}""#))?;
        for merge in &parted {
            self.rewrite.remove(merge);
        }
        self.rewrite.close(list);
        Ok(())
    }
}
