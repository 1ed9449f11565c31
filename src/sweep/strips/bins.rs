//! The bins of a density map or the pixels of a picture, and the lines between them.

use crate::geometry::{Interval, Rect};

/// The x and the y of the lines, ascending. A point on a line is in the bin after it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bins<'a>(pub [&'a [i64]; 2]);

impl<'a> Bins<'a> {
    pub(crate) const NONE: Self = Self([&[], &[]]);

    pub(crate) fn is_empty(self) -> bool {
        self.0.iter().all(|lines| lines.is_empty())
    }

    /// The lines of an axis that separate two integers of a range.
    pub(crate) fn within(self, axis: usize, range: Interval<i64>) -> &'a [i64] {
        &self.0[axis][self.lines_up_to(axis, range.low())..self.lines_up_to(axis, range.high())]
    }

    /// The number of the column or row that holds a coordinate.
    pub(crate) fn lines_up_to(self, axis: usize, at: i64) -> usize {
        self.0[axis].partition_point(|&line| line <= at)
    }

    /// The bin of a window's lower left corner. Bins are numbered row by row.
    pub(crate) fn bin_at(self, window: Rect<i64>) -> usize {
        let [column, row] = [0, 1].map(|axis| self.lines_up_to(axis, window.corners()[axis]));
        row * self.strides()[1] + column
    }

    /// How much a bin's number grows at each line along x and along y.
    pub(crate) fn strides(self) -> [usize; 2] {
        [1, self.0[0].len() + 1]
    }
}

#[cfg(feature = "layout")]
impl Bins<'_> {
    pub(crate) fn count(self) -> usize {
        (self.0[0].len() + 1) * (self.0[1].len() + 1)
    }

    pub(crate) fn count_in(self, window: Rect<i64>) -> usize {
        Self([0, 1].map(|axis| self.within(axis, window.along(axis)))).count()
    }

    /// The start of the column or row that holds a coordinate.
    pub(crate) fn line_at_or_before(self, axis: usize, at: i64) -> i64 {
        self.0[axis][..self.lines_up_to(axis, at)].last().copied().unwrap_or(i64::MIN)
    }
}
