//! A directed edge between two points of the grid.

use super::{Point, Rect, decompose};

/// Products are exact within 2^62 of the origin, where all slanted edges lie. Beyond that they
/// saturate, and keep their sign for edges along the axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub from: Point,
    pub to: Point,
}

impl Edge {
    /// The edges of a ring.
    pub(crate) fn around(ring: &[Point]) -> impl Iterator<Item = Self> {
        decompose::edges(ring).map(|(from, to)| Self { from, to })
    }

    #[inline]
    fn vector(self) -> [i128; 2] {
        [0, 1].map(|axis| i128::from(self.to[axis]) - i128::from(self.from[axis]))
    }

    /// The sign of the direction along each axis.
    #[inline]
    pub(crate) fn signs(self) -> Point {
        [0, 1].map(|axis| self.to[axis].cmp(&self.from[axis]) as i64)
    }

    /// The direction, with a length of 1.
    pub(crate) fn unit(self) -> [f64; 2] {
        let length = self.length();
        self.vector().map(|part| part as f64 / length)
    }

    pub(crate) fn length(self) -> f64 {
        let [x, y] = self.vector().map(|part| part as f64);
        (x * x + y * y).sqrt()
    }

    #[inline]
    pub(crate) fn is_on_axis(self) -> bool {
        decompose::is_on_axis(self.from, self.to)
    }

    /// Whether the edge lies at 45° to the axes.
    pub(crate) fn is_diagonal(self) -> bool {
        self.from[0].abs_diff(self.to[0]) == self.from[1].abs_diff(self.to[1])
    }

    /// Whether the edge lies at a multiple of 45°.
    pub(crate) fn is_octilinear(self) -> bool {
        self.is_on_axis() || self.is_diagonal()
    }

    /// Positive for a point on the left of the edge's line, and 0 for one on it. It is the point's
    /// distance times the edge's length.
    #[inline]
    pub(crate) fn side_of(self, point: Point) -> i128 {
        self.cross(Self { from: self.from, to: point })
    }

    #[inline]
    pub(crate) fn cross(self, other: Self) -> i128 {
        let [a, b] = [self.vector(), other.vector()];
        (a[0].saturating_mul(b[1])).saturating_sub(a[1].saturating_mul(b[0]))
    }

    #[inline]
    pub(crate) fn dot(self, other: Self) -> i128 {
        let [a, b] = [self.vector(), other.vector()];
        (a[0].saturating_mul(b[0])).saturating_add(a[1].saturating_mul(b[1]))
    }

    #[inline]
    pub(crate) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }

    #[inline]
    pub(crate) fn bounds(self) -> Rect<i64> {
        Rect::new(self.from[0], self.from[1], self.to[0], self.to[1])
    }

    /// Translates with wrapping sums, as [`Rect::shifted`] does.
    pub(crate) fn shifted(self, [x, y]: Point) -> Self {
        let [from, to] =
            [self.from, self.to].map(|end| [end[0].wrapping_add(x), end[1].wrapping_add(y)]);
        Self { from, to }
    }

    /// Whether another edge lies on this edge's line.
    pub(crate) fn is_in_line_with(self, other: Self) -> bool {
        self.side_of(other.from) == 0 && self.side_of(other.to) == 0
    }

    /// Whether two edges share a point. Either may be a single point.
    pub(crate) fn meets(self, other: Self) -> bool {
        let straddles =
            |a: Self, b: Self| a.side_of(b.from).signum() * a.side_of(b.to).signum() <= 0;
        self.bounds().meets_at_all(other.bounds())
            && straddles(self, other)
            && straddles(other, self)
    }
}
