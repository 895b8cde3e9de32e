//! The pixels around a pixel.

/// A row and a column.
pub(super) type Pixel = (usize, usize);

/// The pixels that touch this one by a side or a corner, in a picture of this height and width.
pub(super) fn neighbours((row, column): Pixel, (height, width): (usize, usize)) -> impl Iterator<Item = Pixel> {
    let around = |at: usize, length: usize| at.saturating_sub(1)..length.min(at + 2);
    let block = around(row, height).flat_map(move |row| around(column, width).map(move |column| (row, column)));
    block.filter(move |&pixel| pixel != (row, column))
}
