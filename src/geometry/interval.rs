use std::hash::{Hash, Hasher};

use super::{Coord, GeometryError, Integer};

/// A closed interval of the line: both ends belong to it. It may be a single point. Every
/// operation is O(1).
///
/// ```
/// use rectsweep::Interval;
///
/// let interval = Interval::new(7, 2);
/// assert_eq!((interval.low(), interval.high(), interval.length()), (2, 7, 5));
/// assert!(interval.contains(7));
/// assert_eq!(interval.intersection(Interval::new(7, 9)), Some(Interval::new(7, 7)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval<C> {
    low: C,
    high: C,
}

impl<C: Integer> Interval<C> {
    /// The interval between two integers, given in either order.
    #[inline]
    pub fn new(a: C, b: C) -> Self {
        Self::between(a, b)
    }
}

impl<C: Coord> Interval<C> {
    /// The interval between two coordinates of any type, given in either order.
    ///
    /// # Errors
    /// If a float is NaN, infinite or outside the range of [`Coord`].
    #[inline]
    pub fn try_new(a: C, b: C) -> Result<Self, GeometryError> {
        Ok(Self::between(a.checked()?, b.checked()?))
    }

    /// For coordinates that are known to be valid.
    #[inline]
    pub(crate) fn between(a: C, b: C) -> Self {
        Self { low: a.lesser(b), high: a.greater(b) }
    }

    /// For coordinates that are known to be valid and in order.
    #[inline]
    pub(crate) fn ordered(low: C, high: C) -> Self {
        debug_assert!(low <= high);
        Self { low, high }
    }

    /// The lower end.
    #[inline]
    pub fn low(self) -> C {
        self.low
    }

    /// The upper end.
    #[inline]
    pub fn high(self) -> C {
        self.high
    }

    /// The distance between the ends.
    #[inline]
    pub fn length(self) -> C::Length {
        C::distance(self.low, self.high)
    }

    /// Whether the point lies in the interval or on one of its ends.
    #[inline]
    pub fn contains(self, point: C) -> bool {
        (self.low <= point) & (point <= self.high)
    }

    /// The points that the two intervals share, if any.
    #[inline]
    pub fn intersection(self, other: Self) -> Option<Self> {
        let low = self.low.greater(other.low);
        let high = self.high.lesser(other.high);
        (low <= high).then_some(Self { low, high })
    }

    /// The smallest interval that contains both intervals.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.lesser(other.low), high: self.high.greater(other.high) }
    }

    #[inline]
    pub(crate) fn is_point(self) -> bool {
        self.low == self.high
    }

    /// The point of the interval that is nearest to `point`.
    #[inline]
    pub(crate) fn clamp(self, point: C) -> C {
        point.greater(self.low).lesser(self.high)
    }
}

// No interval holds NaN or -0.0, so equality is total and agrees with the ordinals.
impl<C: Coord> Eq for Interval<C> {}

impl<C: Coord> Hash for Interval<C> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        [self.low.ordinal(), self.high.ordinal()].hash(state);
    }
}
