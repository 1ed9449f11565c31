//! The area and length that a boundary has within a window and its bins, by Green's theorem.
//!
//! An upper edge adds the area below it, and a lower edge subtracts it. Whole steps are summed as
//! integers, so that the figures are as accurate far from the origin as near it.

use crate::analysis::sums::{BinnedSums, Fixed, Sums};
use crate::geometry::Rect;
use crate::geometry::line::{Line, Mixed};
use crate::sweep::boundary::Stretch;
use crate::sweep::strips::bins::Bins;

pub(super) struct Integral<'b> {
    window: Rect<i64>,
    all_bins: Bins<'b>,
    /// The lines between the window's columns.
    xs: &'b [i64],
    /// The first y of each of the window's rows, and the y after the last row.
    ys: Vec<i64>,
    /// The bins, row by row. One more row stands for all that is above the window.
    bins: Vec<Bin>,
    lengths: Sums,
}

#[derive(Clone, Copy, Default)]
struct Bin {
    /// The area between the boundary in the bin and the bin's bottom.
    area: Fixed,
    /// How far that boundary runs along x. Each bin below is covered over this width.
    width: Fixed,
}

impl<'b> Integral<'b> {
    pub(super) fn new(window: Rect<i64>, bins: Bins<'b>) -> Self {
        let xs = bins.within(0, window.x());
        let ys =
            [&[window.y().low()], bins.within(1, window.y()), &[window.y().high() + 1]].concat();
        let count = (xs.len() + 1) * ys.len();
        Self {
            window,
            all_bins: bins,
            xs,
            ys,
            bins: vec![Bin::default(); count],
            lengths: Sums::default(),
        }
    }

    /// Adds a stretch of the boundary, which must lie within the window's columns.
    #[inline]
    pub(super) fn add(&mut self, stretch: Stretch) {
        match stretch {
            Stretch::Along { line, x, is_top } => self.add_along(line, x, is_top),
            Stretch::Vertical { y } => {
                let rows = [self.ys[0], self.ys[self.ys.len() - 1]].map(Mixed::from);
                let [from, to] = y.map(|y| Fixed::from(y.clamp(rows[0], rows[1])));
                self.lengths.length = self.lengths.length + (to - from);
            }
        }
    }

    /// Follows a stretch from bin to bin. Rows count from 1 here, so that row 0 is below the
    /// window.
    #[inline]
    fn add_along(&mut self, line: Line, [mut from, end]: [Mixed; 2], is_top: bool) {
        let [low, high] = [line.0[1].min(line.1[1]), line.0[1].max(line.1[1])];
        let lowest = self.ys.partition_point(|&y| y <= low);
        let crossed = &self.ys[lowest..self.ys.partition_point(|&y| y < high).max(lowest)];
        let rises = line.rise() > 0;
        let mut row = lowest + crossed.partition_point(|&y| (line.x_at(y) <= from) == rises);
        let rows = lowest..=lowest + crossed.len();
        let mut column = self.xs.partition_point(|&x| x <= from.whole);
        while from < end {
            let next_row = if rises { row + 1 } else { row.wrapping_sub(1) };
            let leaves_row =
                rows.contains(&next_row).then(|| line.x_at(self.ys[row.min(next_row)]));
            let leaves_column = self.xs.get(column).map(|&x| Mixed::from(x));
            let to = leaves_row.into_iter().chain(leaves_column).fold(end, Mixed::min);
            if row > 0 {
                self.add_in_bin(line, [from, to], is_top, column, row - 1);
            }
            row = if leaves_row == Some(to) { next_row } else { row };
            column += usize::from(leaves_column == Some(to));
            from = to;
        }
    }

    #[inline]
    fn add_in_bin(
        &mut self,
        line: Line,
        [from, to]: [Mixed; 2],
        is_top: bool,
        column: usize,
        row: usize,
    ) {
        let add =
            |sum: &mut Fixed, value: Fixed| *sum = if is_top { *sum + value } else { *sum - value };
        let bin = &mut self.bins[row * (self.xs.len() + 1) + column];
        let width = Fixed::from(to) - Fixed::from(from);
        add(&mut bin.width, width);
        if row + 1 == self.ys.len() {
            return;
        }
        add(
            &mut bin.area,
            area_below(line, self.ys[row], to) - area_below(line, self.ys[row], from),
        );
        let Sums { length, diagonal_run, .. } = &mut self.lengths;
        if line.is_horizontal() {
            *length = *length + width;
        } else if line.rise().abs() == line.run() {
            *diagonal_run = *diagonal_run + width;
        } else {
            let run = (to.whole - from.whole) as f64 + (to.fraction() - from.fraction());
            *length = *length + Fixed::nearest(run * (1.0 + line.slope() * line.slope()).sqrt());
        }
    }

    pub(super) fn finish(self) -> BinnedSums {
        let first_bin = self.all_bins.bin_at(self.window);
        let mut measured = BinnedSums { sums: self.lengths, by_bin: Vec::new() };
        let mut rows = self.bins.chunks(self.xs.len() + 1).enumerate().rev();
        let above = rows.next().into_iter().flat_map(|(_, above)| above);
        let mut widths: Vec<Fixed> = above.map(|bin| bin.width).collect();
        for (row, bins) in rows {
            let height = self.ys[row + 1].abs_diff(self.ys[row]);
            let numbers = first_bin + row * self.all_bins.strides()[1]..;
            for ((bin, width), number) in bins.iter().zip(&mut widths).zip(numbers) {
                let area = bin.area + width.times(height);
                *width = *width + bin.width;
                measured.sums.area = measured.sums.area + area;
                let is_listed = area != Fixed::default() && !self.all_bins.is_empty();
                measured.by_bin.extend(is_listed.then_some((number, area)));
            }
        }
        measured
    }
}

/// The signed area between a line and a height, from the line's first point to an x.
///
/// The fraction of x is cut as in a [`Fixed`], and multiplies the height exactly. What two lines
/// add and take away at their crossing then cancels, however high above the base it lies.
#[inline]
fn area_below(line: Line, base: i64, x: Mixed) -> Fixed {
    let run = x.whole - line.0[0];
    let y = line.y_at(x.whole);
    let doubled = i128::from(run) * (i128::from(line.0[1] - base) + i128::from(y.whole - base));
    let mut area = Fixed::half_of(doubled);
    if y.fraction() > 0.0 {
        area = area + Fixed::nearest(y.fraction() * run as f64 / 2.0);
    }
    if x.fraction() > 0.0 {
        let beyond = Fixed::from(x) - Fixed::from(Mixed::from(x.whole));
        let width = beyond.to_f64();
        let sliver = width * (y.fraction() + line.slope() * width / 2.0);
        area = area + beyond.times_signed(y.whole - base) + Fixed::nearest(sliver);
    }
    area
}
