//! Matrix Market files.

use super::format::{Dense, Format, Opened, Structure, Writer};
use crate::cells::{Cell, CellReader, complaint};
use crate::entries::{Collected, LabelledEntries};
use crate::error::{Error, Result, quoted};
use crate::options::{Decimal, ReadOptions, Separator, numbered_column};
use crate::output::Output;
use crate::records::{Field, Record, Scanner, format_number};
use crate::source::Source;

pub(super) const FORMAT: Format =
    Format { endings: &["mtx"], is_text: true, has_sheets: false, recognises, open, writer: Writer::Numbers(write) };

/// The banner is looked for in this many bytes, since people put blank lines and comments above it.
const BANNER_WITHIN: usize = 4096;
/// A file may always declare this many rows and columns together, and beyond that this many for each entry.
const FREE_LINES: usize = 4_000_000;
const LINES_PER_ENTRY: usize = 20;

fn recognises(source: &mut Source) -> Result<bool> {
    let head = String::from_utf8_lossy(source.peek(BANNER_WITHIN)?);
    let lines = head.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    Ok(lines.take_while(|line| line.starts_with('%')).any(|line| banner_words(line).is_some()))
}

/// What a banner says after `%%MatrixMarket`, in lower case. Some writers leave out a `%`, or add spaces.
fn banner_words(line: &str) -> Option<Vec<String>> {
    let line = line.trim_start().strip_prefix('%')?.trim_start_matches(['%', ' ', '\t']).to_lowercase();
    Some(line.strip_prefix("matrixmarket")?.split_whitespace().map(str::to_owned).collect())
}

struct Banner {
    coordinate: bool,
    pattern: bool,
    /// What an entry is multiplied by to give its mirror image, if it has one.
    mirror: Option<f64>,
    words: String,
}

impl Banner {
    fn parse(words: &[String]) -> Result<Self, String> {
        let word = |number: usize| words.get(number - 1).cloned().unwrap_or_default();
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

/// The lines after the one that gives the size.
struct Body<'a> {
    name: &'a str,
    banner: Banner,
    cells: CellReader,
    shape: (usize, usize),
    /// The number of lines that the header declares, and the number read so far.
    declared: usize,
    read: usize,
    /// Where an array's next value belongs.
    next_cell: (usize, usize),
    entries: Collected,
}

fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    let name = &source.name.clone();
    let mut scanner = Scanner::streaming(source, Separator::Spaces).without_quotes_in(usize::MAX);
    let banner = loop {
        let record = scanner.next()?.ok_or_else(|| Error::new(name, "it has no banner"))?;
        let fields: Vec<_> = (0..record.len()).map(|field| record.text(field)).collect();
        if let Some(words) = banner_words(&fields.join(" ")) {
            break Banner::parse(&words).map_err(|cause| Error::new(name, cause).at_line(record.line))?;
        }
    };
    let (shape, declared) = loop {
        let record = scanner.next()?.ok_or_else(|| Error::new(name, "it ends before the line that gives its size"))?;
        if !is_comment(&record) {
            break banner.sizes(&record).map_err(|cause| Error::new(name, cause).at_line(record.line))?;
        }
    };

    let mut cells = CellReader::new(&options.clone().with_decimal(Decimal::Point));
    cells
        .place_markers(options, |option, wanted| numbered_column(option, wanted, shape.1))
        .map_err(|cause| Error::new(name, cause))?;
    let structure = Structure { axes: None, mirror: banner.mirror };
    let next_cell = (banner.top(0), 0);
    let mut body = Body { name, banner, cells, shape, declared, read: 0, next_cell, entries: Collected::default() };
    while let Some(record) = scanner.next()? {
        if !is_comment(&record) {
            body.add(&record)?;
        }
    }
    Ok(Opened::Matrix(body.finish()?, structure))
}

fn is_comment(record: &Record<'_>) -> bool {
    record.starts_with("%") || record.is_empty()
}

impl Body<'_> {
    fn add(&mut self, record: &Record<'_>) -> Result<()> {
        let fault = |cause: String| Error::new(self.name, cause).at_line(record.line);
        if self.read == self.declared {
            return Err(fault(format!("the header declares {} entries, but there are more", self.declared)));
        }
        let fields = if self.banner.coordinate { 3 - usize::from(self.banner.pattern) } else { 1 };
        if record.len() != fields {
            return Err(fault(format!("found {} fields where an entry has {fields}", record.len())));
        }
        let cell = if self.banner.coordinate { position(record, self.shape).map_err(fault)? } else { self.next_cell };
        let last = fields - 1;
        let value = if self.banner.pattern { Cell::Number(1.0) } else { self.value(cell.1, record.field(last)) };
        match value {
            Cell::Number(value) if value.is_finite() => self.push(cell, value, record.line),
            Cell::Gap => {}
            other => return Err(fault(complaint(&record.text(last), other)).at_column(last, None)),
        }
        let (row, column) = cell;
        self.next_cell =
            if row + 1 < self.shape.0 { (row + 1, column) } else { (self.banner.top(column + 1), column + 1) };
        self.read += 1;
        self.entries.ensure_room(self.name)
    }

    /// Fortran writes the exponent of a double with a D.
    fn value(&self, column: usize, field: Field<'_>) -> Cell {
        match self.cells.read(column, field) {
            Cell::Word => match field.text().replacen(['D', 'd'], "e", 1).parse() {
                Ok(number) => self.cells.number(column, number),
                Err(_) => Cell::Word,
            },
            cell => cell,
        }
    }

    /// Adds an entry, with its mirror image.
    fn push(&mut self, (row, column): (usize, usize), value: f64, line: usize) {
        self.entries.push((row as u32, column as u32), value, line);
        if let Some(sign) = self.banner.mirror.filter(|_| row != column) {
            self.entries.push((column as u32, row as u32), sign * value, line);
        }
    }

    fn finish(mut self) -> Result<LabelledEntries> {
        let Self { shape: (rows, columns), declared, read, .. } = self;
        if read < declared {
            let cause = format!("the header declares {declared} entries, but the file holds {read}");
            return Err(Error::new(self.name, cause));
        }
        if rows + columns > FREE_LINES.max(LINES_PER_ENTRY * read) {
            let cause =
                format!("the header declares {rows} x {columns}, which its {read} entries cannot begin to fill");
            return Err(Error::new(self.name, cause));
        }
        let is_skew = self.banner.mirror == Some(-1.0);
        if is_skew && !self.banner.coordinate {
            for index in 0..rows {
                self.push((index, index), 0.0, 0);
            }
        }
        let is_on_diagonal = |(row, column, value): (usize, usize, f64)| row == column && value != 0.0;
        let breaks_format = is_skew && self.entries.coordinates.iter().any(is_on_diagonal);

        let note = format!("from Matrix Market ({})", self.banner.words);
        let mut found = LabelledEntries::numbered(self.shape, self.entries, note);
        if breaks_format {
            found
                .warnings
                .push("the matrix is called skew-symmetric, but its diagonal is not zero; it was kept".into());
        }
        Ok(found)
    }
}

fn position(record: &Record<'_>, (rows, columns): (usize, usize)) -> Result<(usize, usize), String> {
    let index = |field: usize, size: usize, what: &str| {
        let number =
            std::str::from_utf8(record.field(field).spelling()).ok().and_then(|text| text.parse::<usize>().ok());
        let index = number.and_then(|number| number.checked_sub(1)).filter(|&index| index < size);
        index.ok_or_else(|| format!("found {} where a {what} from 1 to {size} should be", quoted(&record.text(field))))
    };
    Ok((index(0, rows, "row")?, index(1, columns, "column")?))
}

/// Writes a dense array, which goes column by column. A gap is `nan`.
fn write(output: &mut Output, matrix: Dense<'_>) -> Result<()> {
    let (rows, columns) = matrix.shape;
    output.put(format!("%%MatrixMarket matrix array real general\n{rows} {columns}\n").as_bytes())?;
    let cells: Vec<Vec<f64>> = (0..rows).map(matrix.row).collect::<Result<_>>()?;
    let mut text = String::new();
    for column in 0..columns {
        for row in &cells {
            format_number(row[column], &mut text);
            text.make_ascii_lowercase();
            text.push('\n');
            output.put(text.as_bytes())?;
        }
    }
    Ok(())
}
