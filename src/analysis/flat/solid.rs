//! Dropping the rectangles that cannot outlast a deep shrinking, without a sweep.
//!
//! A square that a union covers holds a whole bin of half its side. The areas that the rectangles have
//! in a bin are added up, and a bin whose sum is less than its own area is not covered.

use std::ops::RangeInclusive;

use crate::geometry::Rect;

/// With fewer rectangles than this for each bin, adding up costs more than it is likely to save.
const FEWEST_RECTS_PER_BIN: f64 = 2.0;

/// The rectangles that may be part of a covered square of this side. `None` if finding them would
/// not pay. O(n) for n rectangles that are not much longer than the side.
pub(super) fn near_solid_squares(rects: &[Rect<i64>], side: u64) -> Option<Vec<Rect<i64>>> {
    let hull = rects.iter().copied().reduce(Rect::hull)?;
    let (size, [left, bottom, ..]) = (side / 2, hull.corners());
    let [columns, rows] =
        [0, 1].map(|axis| hull.along(axis).length().checked_div(size).map(|it| it + 1));
    let (columns, rows) = columns.zip(rows)?;
    if columns as f64 * rows as f64 * FEWEST_RECTS_PER_BIN > rects.len() as f64 || size >= 1 << 31 {
        return None;
    }
    // The sides of a rectangle, counted from the hull's corner, and the bins that it meets.
    let sides = |rect: Rect<i64>| {
        [(rect.x(), left), (rect.y(), bottom)]
            .map(|(side, from)| [side.low(), side.high()].map(|it| it.abs_diff(from)))
    };
    let bins = |[low, high]: [u64; 2]| -> RangeInclusive<u64> { low / size..=high / size };
    let within = |[low, high]: [u64; 2], bin: u64| high.min((bin + 1) * size) - low.max(bin * size);

    let mut sums = vec![0_u64; (columns * rows) as usize];
    for [x, y] in rects.iter().map(|&rect| sides(rect)) {
        for row in bins(y) {
            for column in bins(x) {
                let sum = &mut sums[(row * columns + column) as usize];
                *sum = sum.saturating_add(within(x, column) * within(y, row));
            }
        }
    }
    // The square reaches at most two bins beyond the one that it holds.
    let mut is_near = vec![false; sums.len()];
    for (_, bin) in sums.iter().zip(0_u64..).filter(|&(&sum, _)| sum >= size * size) {
        let around = |own: u64, count: u64| own.saturating_sub(2)..count.min(own + 3);
        for row in around(bin / columns, rows) {
            around(bin % columns, columns)
                .for_each(|column| is_near[(row * columns + column) as usize] = true);
        }
    }
    if !is_near.contains(&true) {
        return Some(Vec::new());
    }
    let may_last = |&rect: &Rect<i64>| {
        let [x, y] = sides(rect);
        bins(y).any(|row| bins(x).any(|column| is_near[(row * columns + column) as usize]))
    };
    Some(rects.iter().copied().filter(may_last).collect())
}
