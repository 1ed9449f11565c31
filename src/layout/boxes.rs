//! Operations on integer boxes: bounding, shifting and halving.

use crate::geometry::{Interval, Point, Rect};

impl Rect<i64> {
    /// The bounding box of the points, or `None` if there are none.
    pub(crate) fn around(points: &[Point]) -> Option<Self> {
        points.iter().map(|&[x, y]| Self::new(x, y, x, y)).reduce(Self::hull)
    }

    /// Axis 0 for a square.
    pub(crate) fn longer_axis(self) -> usize {
        usize::from(self.y().length() > self.x().length())
    }

    pub(crate) fn with(self, axis: usize, extent: Interval<i64>) -> Self {
        if axis == 0 {
            Self::from_intervals(extent, self.y())
        } else {
            Self::from_intervals(self.x(), extent)
        }
    }

    /// Splits the integer points into those below `at` and the rest. Neither half may be empty.
    pub(crate) fn halves(self, axis: usize, at: i64) -> [Self; 2] {
        let whole = self.along(axis);
        [Interval::ordered(whole.low(), at - 1), Interval::ordered(at, whole.high())]
            .map(|half| self.with(axis, half))
    }

    /// Translates with wrapping sums, so that any shift from [`way_to`](Self::way_to) is valid.
    #[inline]
    pub(crate) fn shifted(self, [x, y]: Point) -> Self {
        let shifted = |own: Interval<i64>, by| {
            Interval::ordered(own.low().wrapping_add(by), own.high().wrapping_add(by))
        };
        Self::from_intervals(shifted(self.x(), x), shifted(self.y(), y))
    }

    /// The shift from this lower left corner to another's.
    #[inline]
    pub(crate) fn way_to(self, other: Self) -> Point {
        [0, 1].map(|axis| other.along(axis).low().wrapping_sub(self.along(axis).low()))
    }

    /// Adds a margin on every side, saturating at the range of `i64`.
    pub(crate) fn grown(self, margin: i64) -> Self {
        self.plus(Self::new(-margin, -margin, margin, margin))
    }

    /// The Minkowski sum of two rectangles, saturating at the range of `i64`.
    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        let sum = |a: Interval<i64>, b: Interval<i64>| {
            Interval::ordered(a.low().saturating_add(b.low()), a.high().saturating_add(b.high()))
        };
        Self::from_intervals(sum(self.x(), other.x()), sum(self.y(), other.y()))
    }
}
