//! Matrix Market files.

use crate::collected::Collected;
use crate::dataset::Form;
use crate::error::quoted;
use crate::text::cells::{Cell, CellReader, complaint, format_number};
use crate::text::records::{Record, Records};
use crate::write::Rows;
use crate::{Dataset, Decimal, Error, Output, ReadOptions, Result, Separator, Source};

const BANNER: &[u8] = b"%%MatrixMarket";
/// A file may always declare this many rows and columns together, and beyond that this many for each entry.
const FREE_LINES: usize = 4_000_000;
const LINES_PER_ENTRY: usize = 20;

pub(crate) fn is_in(source: &mut Source) -> Result<bool> {
    Ok(source.peek(BANNER.len())?.eq_ignore_ascii_case(BANNER))
}

struct Banner {
    coordinate: bool,
    pattern: bool,
    /// What an entry is multiplied by to give its mirror image, if it has one.
    mirror: Option<f64>,
    words: String,
}

impl Banner {
    fn parse(record: &Record<'_>) -> Result<Self, String> {
        let word = |field: usize| record.text(field).to_lowercase();
        let unknown =
            |field: usize, known: &str| format!("its banner has {} where {known} should be", quoted(&word(field)));
        let coordinate = match (&*word(1), &*word(2)) {
            ("matrix", "coordinate") => true,
            ("matrix", "array") => false,
            ("matrix", _) => return Err(unknown(2, "coordinate or array")),
            _ => return Err(unknown(1, "matrix")),
        };
        let pattern = match &*word(3) {
            "real" | "double" | "integer" | "unsigned-integer" => false,
            "pattern" if coordinate => true,
            "complex" => return Err("its values are complex, and only real ones can be fitted".into()),
            _ => return Err(unknown(3, "real, integer or pattern")),
        };
        let mirror = match &*word(4) {
            "general" => None,
            "symmetric" | "hermitian" => Some(1.0),
            "skew-symmetric" => Some(-1.0),
            _ => return Err(unknown(4, "general, symmetric or skew-symmetric")),
        };
        Ok(Self { coordinate, pattern, mirror, words: [2, 3, 4].map(word).join(" ") })
    }

    /// The shape, and the number of lines that should follow.
    fn sizes(&self, record: &Record<'_>) -> Result<((usize, usize), usize), String> {
        let numbers: Option<Vec<usize>> = (0..record.len()).map(|field| record.text(field).parse().ok()).collect();
        let (rows, columns, count) = match (numbers.as_deref(), self.coordinate) {
            (Some(&[rows, columns, count]), true) => (rows, columns, Some(count)),
            (Some(&[rows, columns]), false) => (rows, columns, None),
            (_, true) => return Err("the numbers of rows, columns and entries should be here".into()),
            (_, false) => return Err("the numbers of rows and columns should be here".into()),
        };
        if rows.max(columns) >= u32::MAX as usize || (self.mirror.is_some() && rows != columns) {
            return Err(format!("a {rows} x {columns} matrix is too large, or is symmetric and not square"));
        }
        let stored = match self.mirror {
            None => rows.saturating_mul(columns),
            Some(1.0) => rows.saturating_mul(rows + 1) / 2,
            Some(_) => rows.saturating_mul(rows.saturating_sub(1)) / 2,
        };
        Ok(((rows, columns), count.unwrap_or(stored)))
    }

    /// The first row that an array stores of this column.
    fn top(&self, column: usize) -> usize {
        self.mirror.map_or(0, |sign| column + usize::from(sign < 0.0))
    }
}

/// Adds an entry, with its mirror image.
fn push(entries: &mut Collected, (row, column): (usize, usize), value: f64, mirror: Option<f64>, line: usize) {
    entries.push((row as u32, column as u32), value, line);
    if let Some(sign) = mirror.filter(|_| row != column) {
        entries.push((column as u32, row as u32), sign * value, line);
    }
}

pub(crate) fn read(source: Source, options: &ReadOptions) -> Result<Dataset> {
    let name = source.name.clone();
    let at = |line: usize| {
        let name = &name;
        move |cause: String| Error::new(name, cause).at_line(line)
    };
    let cells = CellReader::new(&options.clone().with_decimal(Decimal::Point));
    let mut records = Records::streaming(source, Separator::Spaces).without_quotes();
    let banner = records.next()?.map_or(Err("it is empty".into()), |record| Banner::parse(&record)).map_err(at(1))?;

    let (mut sizes, mut entries, mut read, mut next_cell) = (None, Collected::default(), 0, (banner.top(0), 0));
    while let Some(record) = records.next()? {
        if record.raw(0).starts_with(b"%") || record.empty_from(0) {
            continue;
        }
        let Some((shape, count)) = sizes else {
            sizes = Some(banner.sizes(&record).map_err(at(record.line))?);
            continue;
        };
        if read == count {
            return Err(at(record.line)(format!("the header declares {count} entries, but there are more")));
        }
        let fields = if banner.coordinate { 3 - usize::from(banner.pattern) } else { 1 };
        if record.len() != fields {
            return Err(at(record.line)(format!("found {} fields where an entry has {fields}", record.len())));
        }
        let cell = if banner.coordinate { position(&record, shape).map_err(at(record.line))? } else { next_cell };
        next_cell = if cell.0 + 1 < shape.0 { (cell.0 + 1, cell.1) } else { (banner.top(cell.1 + 1), cell.1 + 1) };
        match if banner.pattern { Cell::Number(1.0) } else { cells.read(record.raw(fields - 1)) } {
            Cell::Number(value) if value.is_finite() => push(&mut entries, cell, value, banner.mirror, record.line),
            Cell::Gap => {}
            other => {
                return Err(
                    at(record.line)(complaint(&record.text(fields - 1), other, false)).at_column(fields - 1, None)
                );
            }
        }
        read += 1;
        entries.ensure_room(&name)?;
    }

    let (shape, count) = sizes.ok_or_else(|| Error::new(&name, "it ends before the line that gives its size"))?;
    if read < count {
        return Err(Error::new(&name, format!("the header declares {count} entries, but the file holds {read}")));
    }
    if shape.0 + shape.1 > FREE_LINES.max(LINES_PER_ENTRY * read) {
        return Err(Error::new(
            &name,
            format!("the header declares {} x {}, which its {read} entries cannot begin to fill", shape.0, shape.1),
        ));
    }
    let skew = banner.mirror == Some(-1.0);
    (0..shape.0)
        .filter(|_| skew && !banner.coordinate)
        .for_each(|index| push(&mut entries, (index, index), 0.0, None, 0));
    let breaks_format = skew && entries.coordinates.iter().any(|(row, column, value)| row == column && value != 0.0);

    let note = format!("from Matrix Market ({})", banner.words);
    let mut data = Dataset::unlabelled(name.clone(), shape, entries, Form::Market, note);
    data.warnings.extend(
        breaks_format
            .then(|| "the matrix is called skew-symmetric, but its diagonal is not zero; it was kept".to_owned()),
    );
    Ok(Dataset { duplicates: options.duplicates, ..data })
}

fn position(record: &Record<'_>, (rows, columns): (usize, usize)) -> Result<(usize, usize), String> {
    let index = |field: usize, size: usize, what: &str| {
        let number = std::str::from_utf8(record.raw(field)).ok().and_then(|text| text.parse::<usize>().ok());
        let index = number.and_then(|number| number.checked_sub(1)).filter(|&index| index < size);
        index.ok_or_else(|| format!("found {} where a {what} from 1 to {size} should be", quoted(&record.text(field))))
    };
    Ok((index(0, rows, "row")?, index(1, columns, "column")?))
}

/// Writes a dense array, which goes column by column. A gap is `nan`.
pub(crate) fn write(output: &mut Output, (rows, columns): (usize, usize), row: Rows<'_>) -> Result<()> {
    output.put(format!("%%MatrixMarket matrix array real general\n{rows} {columns}\n").as_bytes())?;
    let (cells, mut text): (Vec<Vec<f64>>, _) = ((0..rows).map(row).collect(), String::new());
    for value in (0..columns).flat_map(|column| cells.iter().map(move |row| row[column])) {
        format_number(value, &mut text);
        text.make_ascii_lowercase();
        text.push('\n');
        output.put(text.as_bytes())?;
    }
    Ok(())
}
