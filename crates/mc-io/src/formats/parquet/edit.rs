//! A table's parts as one file, with some cells changed.

use super::encode::{Encoded, Rewriting};
use super::kinds::Kind;
use super::parts::{Part, Parts, Place};
use super::write::{NewColumn, next_column, start_file};
use crate::grid::{Changes, ColumnChanges};
use crate::source::Frame;
use parquet::errors::Result;
use parquet::file::metadata::KeyValue;
use parquet::file::writer::SerializedRowGroupWriter;
use parquet::schema::types::{Type, TypePtr};
use std::ops::Range;
use std::sync::Arc;

/// What becomes of one leaf of the schema.
enum Fate<'a> {
    Copied,
    /// It keeps its type.
    Changed(&'a ColumnChanges, Kind),
    /// It takes the type of its new cells.
    Replaced(NewColumn),
}

/// The bytes of the file. `frame` has what was read of the `parts`.
pub(super) fn edited(parts: &Parts, frame: &Frame, changes: &Changes) -> Result<Vec<u8>> {
    let schema = parts.all[0].schema();
    let mut fates: Vec<Fate<'_>> = schema.columns().iter().map(|_| Fate::Copied).collect();
    let mut roots: Vec<TypePtr> = schema.root_schema().get_fields().to_vec();
    for (field, (&place, column)) in parts.places.iter().zip(&changes.columns).enumerate() {
        let replaced = || NewColumn::of(column.applied_to(&frame.columns[field]));
        match place {
            Place::Leaf(..) if column.rows.is_empty() => {}
            Place::Leaf(leaf, kind) if holds(kind, column, changes.are_fills) => {
                fates[leaf] = Fate::Changed(column, kind)
            }
            Place::Leaf(leaf, _) => {
                let (new, root) = (replaced(), &mut roots[schema.get_column_root_idx(leaf)]);
                *root = new.named(root.name())?;
                fates[leaf] = Fate::Replaced(new);
            }
            Place::Partition(_) => {
                let new = replaced().whole_if_it_can_be();
                roots.push(new.named(&parts.headings[field])?);
                fates.push(Fate::Replaced(new));
            }
            Place::Opaque => {}
        }
    }

    let root = Type::group_type_builder(schema.name()).with_fields(roots).build()?;
    let metadata = metadata_for(parts, root == *schema.root_schema());
    let mut file = start_file(Arc::new(root), metadata)?;
    let mut first_row = 0;
    for part in &parts.all {
        for (group, metadata) in part.metadata.row_groups().iter().enumerate() {
            let rows = first_row..first_row + metadata.num_rows() as usize;
            if !rows.is_empty() {
                let mut writer = file.next_row_group()?;
                for (leaf, fate) in fates.iter().enumerate() {
                    fate.write((part, group, leaf), rows.clone(), &mut writer)?;
                }
                writer.close()?;
            }
            first_row = rows.end;
        }
    }
    file.into_inner()
}

/// Whether a column of this kind can take the changes. A fill is rounded to suit it, but a deviation must not be.
fn holds(kind: Kind, changes: &ColumnChanges, are_fills: bool) -> bool {
    let is_exact_enough = are_fills || kind == Kind::Float;
    is_exact_enough && (0..changes.rows.len()).all(|at| Encoded::of(changes.cells.field(at), kind).is_some())
}

/// What the writer said of the file, such as the types of pandas and of Arrow. It holds only for the same schema.
fn metadata_for(parts: &Parts, is_same_schema: bool) -> Option<Vec<KeyValue>> {
    parts.all[0].metadata.file_metadata().key_value_metadata().filter(|_| is_same_schema).cloned()
}

impl Fate<'_> {
    /// Writes one leaf of a part's group, which has these `rows` of the table.
    fn write(
        &self,
        (part, group, leaf): (&Part, usize, usize),
        rows: Range<usize>,
        writer: &mut SerializedRowGroupWriter<'_, Vec<u8>>,
    ) -> Result<()> {
        match self {
            Self::Copied => part.copy(group, leaf, writer),
            Self::Replaced(column) => column.write(rows, writer),
            Self::Changed(column, kind) => {
                let [start, end] = [rows.start, rows.end].map(|row| column.rows.partition_point(|&at| at < row));
                let encoded =
                    |at: usize| Some((column.rows[at] - rows.start, Encoded::of(column.cells.field(at), *kind)?));
                let changes: Vec<_> = (start..end).filter_map(encoded).collect();
                let length = part.schema().column(leaf).type_length().max(0) as usize;
                let mut writer = next_column(writer)?;
                Rewriting { rows: rows.len(), changes: &changes, length }
                    .write(part.reader(group, leaf)?, &mut writer)?;
                writer.close()
            }
        }
    }
}
