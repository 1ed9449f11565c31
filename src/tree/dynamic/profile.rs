use super::aggregate::{Aggregate, BuiltIn, Weight};
use crate::geometry::{Coord, Segment};

/// The greatest summed weight on a part of the line, and the leftmost place that has it.
///
/// As an [`Aggregate`] on its own, it saves a tree the work of measuring lengths. NaN counts as the
/// greatest weight. Where the weight is not finite, the place need not be the leftmost.
///
/// ```
/// use rectsweep::Segment;
/// use rectsweep::tree::{Heaviest, RedBlack, WeightedSegmentTree};
///
/// let mut tree = WeightedSegmentTree::<i32, i64, RedBlack, Heaviest<_, _>>::default();
/// tree.extend([(Segment::new(0..6)?, 2), (Segment::new(4..=9)?, 3)]);
/// let heaviest = tree.aggregate().unwrap();
/// assert_eq!((heaviest.weight(), heaviest.spot()), (5, Segment::new(4..6)?));
/// # Ok::<(), rectsweep::geometry::GeometryError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heaviest<C: Coord, W> {
    pub(super) weight: W,
    pub(super) spot: Segment<C>,
}

impl<C: Coord, W: Copy> Heaviest<C, W> {
    /// The summed weight.
    pub fn weight(&self) -> W {
        self.weight
    }

    /// The place, up to the next border of any segment.
    pub fn spot(&self) -> Segment<C> {
        self.spot
    }
}

impl<C: Coord, W: Weight + PartialOrd> Aggregate<C, W> for Heaviest<C, W> {
    const BUILT_IN: Option<BuiltIn<C, W, Self>> =
        Some(BuiltIn { has_lengths: false, from_profile: |profile| profile.heaviest });

    #[inline]
    fn of(spot: Segment<C>) -> Self {
        Self { weight: W::default(), spot }
    }

    #[inline]
    fn raised(self, weight: W, _segments: i64) -> Self {
        Self { weight: self.weight + weight, ..self }
    }

    #[inline]
    fn then(self, next: Self) -> Self {
        // NaN must win, or the greater weights that it has hidden would be lost with it.
        let is_nan = |weight: W| weight.partial_cmp(&weight).is_none();
        let is_heavier = next.weight > self.weight || (is_nan(next.weight) && !is_nan(self.weight));
        if is_heavier { next } else { self }
    }
}

/// The default [`Aggregate`]: the heaviest spot and the covered length of a part of the line.
///
/// ```
/// use rectsweep::{Segment, tree::WeightedSegmentTree};
///
/// let mut tree = WeightedSegmentTree::new();
/// tree.insert(Segment::new(0..6)?, 2);
/// let part = tree.aggregate_in(Segment::new(4..20)?);
/// assert_eq!((part.measure(), part.heaviest().weight()), (2, 2));
/// # Ok::<(), rectsweep::geometry::GeometryError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Profile<C: Coord, W> {
    pub(super) heaviest: Heaviest<C, W>,
    /// The fewest segments over any point. Only where that is zero can the line be uncovered.
    pub(super) fewest: i64,
    /// The length covered by exactly `fewest` segments, and the length covered by more.
    pub(super) thin: C::Length,
    pub(super) thick: C::Length,
}

impl<C: Coord, W: Copy> Profile<C, W> {
    /// The greatest summed weight, and where it is.
    pub fn heaviest(&self) -> Heaviest<C, W> {
        self.heaviest
    }

    /// The length that at least one segment covers.
    pub fn measure(&self) -> C::Length {
        self.length_above(0)
    }

    /// The length covered by more than `segments` segments, which must not exceed `fewest`.
    fn length_above(&self, segments: i64) -> C::Length {
        if self.fewest > segments { self.thin + self.thick } else { self.thick }
    }
}

impl<C: Coord, W: Weight + PartialOrd> Aggregate<C, W> for Profile<C, W> {
    const BUILT_IN: Option<BuiltIn<C, W, Self>> =
        Some(BuiltIn { has_lengths: true, from_profile: |profile| profile });

    #[inline]
    fn of(stretch: Segment<C>) -> Self {
        Self {
            heaviest: Heaviest::of(stretch),
            fewest: 0,
            thin: stretch.closure().length(),
            thick: C::Length::default(),
        }
    }

    #[inline]
    fn raised(self, weight: W, segments: i64) -> Self {
        Self {
            heaviest: self.heaviest.raised(weight, segments),
            fewest: self.fewest + segments,
            ..self
        }
    }

    #[inline]
    fn then(self, next: Self) -> Self {
        let fewest = self.fewest.min(next.fewest);
        let thin =
            |part: &Self| if part.fewest == fewest { part.thin } else { C::Length::default() };
        Self {
            heaviest: self.heaviest.then(next.heaviest),
            fewest,
            thin: thin(&self) + thin(&next),
            thick: self.length_above(fewest) + next.length_above(fewest),
        }
    }
}
