//! What layouts do with boxes on their integer grid: bounding, shifting and halving them.

use crate::geometry::{Interval, Point, Rect};

impl Rect<i64> {
    /// The least rectangle that holds the points, unless there are none.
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

    /// The integer points before a coordinate, and those from it on. Each half must have some.
    pub(crate) fn halves(self, axis: usize, at: i64) -> [Self; 2] {
        let whole = self.along(axis);
        [Interval::ordered(whole.low(), at - 1), Interval::ordered(at, whole.high())]
            .map(|half| self.with(axis, half))
    }

    /// The sums wrap, so that any [way](Self::way_to) between two rectangles leads there.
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

    /// With a margin on every side, as far as the range of `i64` allows.
    pub(crate) fn grown(self, margin: i64) -> Self {
        self.plus(Self::new(-margin, -margin, margin, margin))
    }

    /// All sums of a point of each, as far as the range of `i64` allows.
    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        let sum = |a: Interval<i64>, b: Interval<i64>| {
            Interval::ordered(a.low().saturating_add(b.low()), a.high().saturating_add(b.high()))
        };
        Self::from_intervals(sum(self.x(), other.x()), sum(self.y(), other.y()))
    }
}
