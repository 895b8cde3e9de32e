//! Which fields of a line hold an entry's row, column and value.

use super::lines::Lines;
use super::outline::Outline;
use super::words::{names_columns, names_ids, names_only_values, names_people, names_rows, names_values};
use crate::error::{Error, Result, argument, quoted};
use crate::options::ReadOptions;
use mc_model::table::names_an_id;

/// The fields that hold ids and values: those that are not `ignored`, nor the unnamed index that pandas and R add,
/// nor an empty column that only spaces the others.
pub(crate) fn used_fields(outline: &Outline, ignored: &[usize], needed: usize) -> Vec<usize> {
    let has_index = outline.width > needed
        && outline.heading(0).is_some_and(|heading| heading.is_empty() || heading.starts_with("Unnamed"));
    let is_spacer =
        |field: usize| outline.heading(field) == Some("") && outline.rows.iter().all(|row| row.field(field).is_empty());
    (usize::from(has_index)..outline.width).filter(|&field| !ignored.contains(&field) && !is_spacer(field)).collect()
}

/// The two or three fields that `--fields` names, if it was given.
pub(crate) fn given_fields(outline: &Outline, options: &ReadOptions) -> Result<Option<Vec<usize>>> {
    if options.fields.is_empty() {
        return Ok(None);
    }
    let fields: Vec<usize> =
        options.fields.iter().map(|wanted| outline.field_for("--fields", wanted)).collect::<Result<_>>()?;
    if let Some(&field) = fields.iter().find(|field| outline.opaque.contains(field)) {
        let name = name_of(outline, field);
        return Err(outline.error(&format!("the column {name} has a type that holds neither ids nor values")));
    }
    match fields[..] {
        [row, column] if row != column => Ok(Some(fields)),
        [row, column, value] if row != column && row != value && column != value => Ok(Some(fields)),
        _ => Err(Error::new(
            &outline.name,
            "--fields takes two or three different fields: ROW,COLUMN or ROW,COLUMN,VALUE",
        )),
    }
}

/// Options that take the ids from under these headings, if the file has both and they would not be taken anyway.
pub(crate) fn fields_headed(outline: &Outline, options: &ReadOptions, headings: &[String; 2]) -> Option<ReadOptions> {
    let ids = [outline.field_named(&headings[0])?, outline.field_named(&headings[1])?];
    let are_taken = entry_fields(outline, options).is_ok_and(|fields| fields.starts_with(&ids));
    (!are_taken && ids[0] != ids[1]).then(|| options.clone().with_fields(headings))
}

/// The fields of the row, the column and the value, then the others.
pub(crate) fn entry_fields(outline: &Outline, options: &ReadOptions) -> Result<Vec<usize>> {
    let fields = used_fields(outline, &outline.ignored(options)?, 3);
    let lines = Lines::of(outline);
    let mut chosen = match given_fields(outline, options)? {
        Some(given) => given,
        None => by_headings(outline, &lines, &fields).unwrap_or_default(),
    };
    let others: Vec<usize> = fields.into_iter().filter(|field| !chosen.contains(field)).collect();
    if chosen.len() == 2 {
        chosen.extend(likeliest_value(outline, &lines, &others));
    }
    for field in others {
        if !chosen.contains(&field) {
            chosen.push(field);
        }
    }
    Ok(chosen)
}

pub(super) fn heading(outline: &Outline, field: usize) -> &str {
    outline.heading(field).unwrap_or_default()
}

/// Whether a field holds numbers that are neither ids nor times.
pub(super) fn may_be_value(outline: &Outline, lines: &Lines<'_>, field: usize) -> bool {
    let heading = heading(outline, field);
    lines.hold_numbers(field) && (heading.is_empty() || !(names_an_id(heading) || names_ids(heading)))
}

pub(super) fn named_value(outline: &Outline, fields: &[usize]) -> Option<usize> {
    let named = |names: fn(&str) -> bool| fields.iter().copied().find(|&field| names(heading(outline, field)));
    named(names_only_values).or_else(|| named(names_values))
}

fn likeliest_value(outline: &Outline, lines: &Lines<'_>, fields: &[usize]) -> Option<usize> {
    named_value(outline, fields).or_else(|| fields.iter().copied().find(|&field| may_be_value(outline, lines, field)))
}

/// The three fields, if the headings show that the value is not the third.
fn by_headings(outline: &Outline, lines: &Lines<'_>, fields: &[usize]) -> Option<Vec<usize>> {
    let third = *fields.get(2)?;
    // A field that no two lines share, such as `row_id`, is taken only if no other has such a heading.
    let named = |names: fn(&str) -> bool| {
        let headed = fields.iter().copied().filter(|&field| names(heading(outline, field)));
        headed.min_by_key(|&field| lines.all_differ(field) || !names_ids(heading(outline, field)))
    };
    if let (Some(row), Some(column), Some(value)) =
        (named(names_rows), named(names_columns), named_value(outline, fields))
        && row != column
        && row != value
        && column != value
    {
        return (value != third).then(|| vec![row, column, value]);
    }
    if may_be_value(outline, lines, third) {
        return None;
    }

    let mut ids: Vec<usize> = fields.iter().copied().filter(|&field| names_ids(heading(outline, field))).collect();
    // An id that no two lines share names the line itself, like a review's.
    while ids.len() > 2
        && let Some(serial) = ids.iter().position(|&field| lines.all_differ(field))
    {
        ids.remove(serial);
    }
    ids.sort_by_key(|&field| !names_rows(heading(outline, field)));
    let others: Vec<usize> = fields.iter().copied().filter(|field| !ids.contains(field)).collect();
    Some(vec![*ids.first()?, *ids.get(1)?, likeliest_value(outline, lines, &others)?])
}

/// Which fields were taken for what, in words. Nothing need be said of the first three without a header.
pub(super) fn describe_fields(outline: &Outline, fields: [usize; 3]) -> Option<String> {
    let [rows, columns, values] = fields.map(|field| name_of(outline, field));
    (outline.header.is_some() || fields != [0, 1, 2])
        .then(|| format!("taking rows from {rows}, columns from {columns} and values from {values}"))
}

pub(super) fn name_of(outline: &Outline, field: usize) -> String {
    match heading(outline, field) {
        "" => format!("field {}", field + 1),
        heading => quoted(heading),
    }
}

/// Whether people seem to be the columns, so that lists would be of people, for things.
pub(crate) fn people_are_columns(row_heading: &str, column_heading: &str) -> bool {
    names_people(column_heading) && !names_people(row_heading)
}

/// The warning for that. `swapped` has the users' field first.
pub(super) fn users_are_columns(outline: &Outline, swapped: &[usize]) -> String {
    let (users, swapped) = (name_of(outline, swapped[0]), as_option(outline, swapped));
    format!(
        "the users, {users}, are the columns, so recommend would list users; --fields {swapped} makes them the rows"
    )
}

/// What `--fields` takes for these fields.
pub(super) fn as_option(outline: &Outline, fields: &[usize]) -> String {
    argument(&fields.iter().map(|&field| outline.option_name(field)).collect::<Vec<_>>().join(","))
}

/// A warning, if other fields than the first three of these may have been meant.
pub(super) fn doubt_fields(outline: &Outline, fields: &[usize]) -> Option<String> {
    let &[row, column, value, ref others @ ..] = fields else { return None };
    let lines = Lines::of(outline);
    let name = |field: usize| name_of(outline, field);
    let rival = others.iter().copied().find(|&other| may_be_value(outline, &lines, other));

    if people_are_columns(heading(outline, row), heading(outline, column)) {
        return Some(users_are_columns(outline, &[column, row, value]));
    }
    if outline.header.is_some() && lines.hold_numbers(value) && !may_be_value(outline, &lines, value) {
        return Some(format!(
            "the values were taken from {}, which seems to hold ids or times; --fields ROW,COLUMN,VALUE says which fields to take, and --for lists reads clicks",
            name(value)
        ));
    }
    // Without headings, a first field that only numbers the lines is the sign that the three come later.
    let is_in_doubt = match outline.header {
        Some(_) => !names_only_values(heading(outline, value)),
        None => lines.all_differ(row) && rival.is_some_and(|rival| lines.distinct(&[rival]) < lines.distinct(&[value])),
    };
    let rival = rival.filter(|_| is_in_doubt)?;
    Some(format!(
        "the values were taken from {}, though {} holds numbers too; --fields {} confirms or changes that, and --layout table fits every column",
        name(value),
        name(rival),
        as_option(outline, &[row, column, value])
    ))
}
