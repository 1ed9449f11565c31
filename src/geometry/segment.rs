use std::cmp::Ordering;
use std::fmt;
use std::ops::{Bound, RangeBounds};

use super::{Coord, GeometryError, Interval};

/// A place between the points of the line: just before a coordinate, or just after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Separator<C> {
    pub at: C,
    pub is_after: bool,
}

impl<C: Coord> Separator<C> {
    #[inline]
    pub(crate) fn order(self, other: Self) -> Ordering {
        self.at.order(other.at).then(self.is_after.cmp(&other.is_after))
    }

    #[inline]
    pub(crate) fn is_before(self, other: Self) -> bool {
        self.order(other).is_lt()
    }

    /// Whether the point lies beyond the separator. NaN lies beyond every separator.
    #[inline]
    pub(crate) fn precedes(self, point: C) -> bool {
        self.order(Self { at: point, is_after: false }).is_le()
    }
}

/// A stretch of the real line whose ends are each open or closed. It is never empty.
///
/// ```
/// use std::ops::Bound::{Excluded, Included};
/// use rectsweep::{Interval, Segment};
///
/// let half_open = Segment::new(0..5)?;
/// assert!(half_open.contains(0) && !half_open.contains(5));
/// assert_eq!(Segment::new((Excluded(0.5), Included(2.0)))?.to_string(), "(0.5, 2]");
/// assert_eq!(Segment::new(0..=5)?, Segment::from(Interval::new(0, 5)));
/// assert!(Segment::new(5..5).is_err());
/// # Ok::<(), rectsweep::geometry::GeometryError>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Segment<C: Coord> {
    pub(crate) low: Separator<C>,
    pub(crate) high: Separator<C>,
}

impl<C: Coord> Segment<C> {
    /// The segment of a range such as `a..b`, `a..=b` or a pair of [`Bound`]s.
    ///
    /// An unbounded end, as in `5..`, becomes a closed end at the least or greatest valid [`Coord`].
    ///
    /// ```
    /// # use rectsweep::Segment;
    /// assert_eq!(Segment::new(5_u8..)?, Segment::new(5..=255)?);
    /// assert!(Segment::new(..0.0)?.contains(-1e150));
    /// # Ok::<(), rectsweep::geometry::GeometryError>(())
    /// ```
    ///
    /// # Errors
    /// If the range holds no real number, or a float is not a valid [`Coord`].
    pub fn new(range: impl RangeBounds<C>) -> Result<Self, GeometryError> {
        let separator = |bound: Bound<&C>, is_high: bool| match bound {
            Bound::Included(at) => Ok(Separator { at: at.checked()?, is_after: is_high }),
            Bound::Excluded(at) => Ok(Separator { at: at.checked()?, is_after: !is_high }),
            Bound::Unbounded => {
                Ok(Separator { at: C::EXTREMES[usize::from(is_high)], is_after: is_high })
            }
        };
        Self::between(separator(range.start_bound(), false)?, separator(range.end_bound(), true)?)
            .ok_or(GeometryError::Empty)
    }

    #[inline]
    pub(crate) fn between(low: Separator<C>, high: Separator<C>) -> Option<Self> {
        low.is_before(high).then_some(Self { low, high })
    }

    /// The closed interval with the same ends, which gives their coordinates and the length.
    #[inline]
    pub fn closure(self) -> Interval<C> {
        Interval::ordered(self.low.at, self.high.at)
    }

    /// Whether the point belongs to the segment.
    pub fn contains(self, point: C) -> bool {
        self.low.precedes(point) && !self.high.precedes(point)
    }
}

impl<C: Coord> Eq for Segment<C> {}

impl<C: Coord> std::hash::Hash for Segment<C> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.closure(), self.low.is_after, self.high.is_after).hash(state);
    }
}

impl<C: Coord> From<Interval<C>> for Segment<C> {
    fn from(closed: Interval<C>) -> Self {
        Self {
            low: Separator { at: closed.low(), is_after: false },
            high: Separator { at: closed.high(), is_after: true },
        }
    }
}

impl<C: Coord> RangeBounds<C> for Segment<C> {
    fn start_bound(&self) -> Bound<&C> {
        if self.low.is_after {
            Bound::Excluded(&self.low.at)
        } else {
            Bound::Included(&self.low.at)
        }
    }

    fn end_bound(&self) -> Bound<&C> {
        if self.high.is_after {
            Bound::Included(&self.high.at)
        } else {
            Bound::Excluded(&self.high.at)
        }
    }
}

impl<C: Coord> fmt::Display for Segment<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let open = if self.low.is_after { '(' } else { '[' };
        let close = if self.high.is_after { ']' } else { ')' };
        write!(f, "{open}{}, {}{close}", self.low.at, self.high.at)
    }
}

impl<C: Coord> fmt::Debug for Segment<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
