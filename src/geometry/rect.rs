use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Coord, GeometryError, Integer, Interval, Touch};

/// A closed axis-parallel rectangle. It may be as thin as a line or a point. Every operation is
/// O(1).
///
/// ```
/// use rectsweep::Rect;
///
/// let rect = Rect::new(4, 3, 0, 0);
/// assert_eq!(rect.corners(), [0, 0, 4, 3]);
/// assert_eq!((rect.x().length(), rect.area()), (4, 12));
/// assert_eq!(rect.intersection(Rect::new(2, 2, 9, 9)), Some(Rect::new(2, 2, 4, 3)));
/// assert_eq!(Rect::try_new(0.0, 0.0, 0.5, 0.5)?.area(), 0.25);
/// # Ok::<(), rectsweep::geometry::GeometryError>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
#[doc(alias = "envelope", alias = "aabb", alias = "bbox", alias = "box")]
pub struct Rect<C: Coord> {
    x: Interval<C>,
    y: Interval<C>,
}

impl<C: Integer> Rect<C> {
    /// The rectangle with two opposite integer corners, given in either order.
    #[inline]
    pub fn new(x0: C, y0: C, x1: C, y1: C) -> Self {
        Self { x: Interval::new(x0, x1), y: Interval::new(y0, y1) }
    }
}

impl<C: Coord> Rect<C> {
    /// The rectangle with two opposite corners of any coordinate type, given in either order.
    ///
    /// # Errors
    /// If a float is NaN, infinite or outside the range of [`Coord`].
    #[inline]
    pub fn try_new(x0: C, y0: C, x1: C, y1: C) -> Result<Self, GeometryError> {
        Ok(Self { x: Interval::try_new(x0, x1)?, y: Interval::try_new(y0, y1)? })
    }

    /// The rectangle that spans the two intervals.
    #[inline]
    pub fn from_intervals(x: Interval<C>, y: Interval<C>) -> Self {
        Self { x, y }
    }

    /// The extent from left to right.
    #[inline]
    pub fn x(self) -> Interval<C> {
        self.x
    }

    /// The extent from bottom to top.
    #[inline]
    pub fn y(self) -> Interval<C> {
        self.y
    }

    /// The lower left and upper right corners, as `[x0, y0, x1, y1]`.
    #[inline]
    pub fn corners(self) -> [C; 4] {
        [self.x.low(), self.y.low(), self.x.high(), self.y.high()]
    }

    /// Width times height.
    #[inline]
    pub fn area(self) -> C::Measure {
        C::product(self.x.length(), self.y.length())
    }

    /// Whether the point `[x, y]` lies in the rectangle or on its boundary.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let rect = Rect::new(0, 0, 2, 2);
    /// assert!(rect.contains([2, 1]) && !rect.contains([3, 1]));
    /// assert!(rect.encloses(Rect::new(1, 0, 2, 1)) && !rect.encloses(Rect::new(1, 0, 3, 1)));
    /// ```
    #[inline]
    pub fn contains(self, point: [C; 2]) -> bool {
        self.x.contains(point[0]) & self.y.contains(point[1])
    }

    /// Whether the rectangle [contains](Self::contains) every point of the other.
    #[inline]
    #[doc(alias = "contains_rect", alias = "covers")]
    pub fn encloses(self, other: Self) -> bool {
        let [x0, y0, x1, y1] = other.corners();
        self.contains([x0, y0]) & self.contains([x1, y1])
    }

    /// The points that the two rectangles share, if any.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let (a, b) = (Rect::new(0, 0, 2, 2), Rect::new(2, 1, 5, 3));
    /// assert_eq!(a.intersection(b), Some(Rect::new(2, 1, 2, 2)));
    /// ```
    #[inline]
    pub fn intersection(self, other: Self) -> Option<Self> {
        Some(Self { x: self.x.intersection(other.x)?, y: self.y.intersection(other.y)? })
    }

    /// The smallest rectangle that contains both rectangles.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let (a, b) = (Rect::new(0, 0, 2, 2), Rect::new(2, 1, 5, 3));
    /// assert_eq!(a.hull(b), Rect::new(0, 0, 5, 3));
    /// ```
    #[inline]
    #[doc(alias = "envelope", alias = "bounding_box")]
    pub fn hull(self, other: Self) -> Self {
        Self { x: self.x.hull(other.x), y: self.y.hull(other.y) }
    }

    /// Whether the two rectangles share as much as `touch` asks for.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let (a, b) = (Rect::new(0, 0, 2, 2), Rect::new(2, 1, 5, 3));
    /// assert!(a.meets(b, Touch::Edge) && !a.meets(b, Touch::Overlap));
    /// ```
    #[inline]
    #[doc(alias = "intersects", alias = "overlaps", alias = "touches")]
    pub fn meets(self, other: Self, touch: Touch) -> bool {
        self.intersection(other).is_some_and(|shared| match touch {
            Touch::Overlap => shared.has_area(),
            Touch::Edge => !(shared.x.is_point() && shared.y.is_point()),
            Touch::Corner => true,
        })
    }

    /// Whether the two rectangles share a point. Branch-free, as the outcome is unpredictable.
    #[inline]
    pub(crate) fn meets_at_all(self, other: Self) -> bool {
        let meet = |a: Interval<C>, b: Interval<C>| (a.low() <= b.high()) & (b.low() <= a.high());
        meet(self.x, other.x) & meet(self.y, other.y)
    }

    #[inline]
    pub(crate) fn has_area(self) -> bool {
        !self.x.is_point() && !self.y.is_point()
    }

    /// The extent along axis 0, which is x, or axis 1.
    #[inline]
    pub(crate) fn along(self, axis: usize) -> Interval<C> {
        [self.x, self.y][axis]
    }

    /// Counter-clockwise from the lower left.
    #[cfg(feature = "layout")]
    pub(crate) fn vertices(self) -> [[C; 2]; 4] {
        let [x0, y0, x1, y1] = self.corners();
        [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
    }

    #[inline]
    pub(crate) fn transposed(self) -> Self {
        Self { x: self.y, y: self.x }
    }

    /// `convert` must keep the order of coordinates.
    #[inline]
    pub(crate) fn map<D: Coord>(self, convert: impl Fn(C) -> D) -> Rect<D> {
        let [x0, y0, x1, y1] = self.corners().map(convert);
        Rect { x: Interval::ordered(x0, x1), y: Interval::ordered(y0, y1) }
    }

    /// An integer rectangle that meets others exactly as this one does.
    #[inline]
    pub(crate) fn ordinals(self) -> Rect<i64> {
        self.map(C::ordinal)
    }

    pub(crate) fn from_ordinals(ordinals: Rect<i64>) -> Self {
        ordinals.map(C::from_ordinal)
    }
}

impl Rect<i64> {
    pub(crate) fn plane() -> Self {
        Self::new(i64::MIN, i64::MIN, i64::MAX, i64::MAX)
    }

    /// The approximate number of integer points in the rectangle.
    pub(crate) fn point_count(self) -> f64 {
        (self.x.length() as f64 + 1.0) * (self.y.length() as f64 + 1.0)
    }
}

impl<C: Coord> Eq for Rect<C> {}

impl<C: Coord> Hash for Rect<C> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.x, self.y).hash(state);
    }
}

impl<C: Coord> fmt::Debug for Rect<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Rect{:?}", self.corners())
    }
}
