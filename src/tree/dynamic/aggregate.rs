use std::ops::{Add, Sub};

use super::profile::Profile;
use crate::geometry::{Coord, Segment};

/// What segments can weigh: any type that adds and subtracts, with zero as its default.
///
/// What a tree stores follows from the segments that it holds, so a removed weight leaves no trace.
///
/// **Integers** are exact wherever the summed weight fits the type. A query whose answer would
/// overflow panics, in every build, and one about a part of the line that has such a sum may.
/// With overflow checks on, the update that causes it may panic too. Updates are fastest while
/// the magnitudes of all weights add up to less than 2<sup>60</sup>.
///
/// **`f32` and `f64`** are summed without error, and a weight counts only where its segment lies,
/// however large it is. That holds for infinities and NaN too, which add up as floats do.
/// [`weight_at`](super::WeightedSegmentTree::weight_at) is the exact sum, rounded to `f64` and then
/// to the type. An [`Aggregate`] gets that sum in O(log n) rounded parts. Each part can cost a
/// rounding error of the summed magnitudes over that point, so the last bits of a
/// [`Heaviest`](super::Heaviest), and its choice between spots that tie, may depend on the shape of
/// the tree. Weights whose magnitudes differ by more than about 10<sup>15</sup> slow the tree down.
///
/// **Any other type**, such as a vector or a wrapper of floats, is added where a segment begins
/// and subtracted where it ends, in its own arithmetic. It must be signed, and hold the difference
/// between any two sums of weights over a point. If it rounds, a large weight can blur the sums
/// beyond its own segment for as long as it is in the tree.
pub trait Weight: Copy + Default + Add<Output = Self> + Sub<Output = Self> {}

impl<W: Copy + Default + Add<Output = W> + Sub<Output = W>> Weight for W {}

/// A summary of the weights along a part of the line, which a
/// [`WeightedSegmentTree`](super::WeightedSegmentTree) keeps up to date.
///
/// Laws: [`then`](Self::then) is associative, and [`raised`](Self::raised) distributes over it and
/// adds up its arguments. The tree also raises by negative weights, and on the way to a result a
/// stretch may seem to weigh more or less than it does.
///
/// ```
/// use rectsweep::Segment;
/// use rectsweep::tree::{Aggregate, RedBlack, WeightedSegmentTree};
///
/// /// The integral of the weight.
/// #[derive(Clone)]
/// struct Energy { hours: f64, total: f64 }
///
/// impl Aggregate<f64, f64> for Energy {
///     fn of(stretch: Segment<f64>) -> Self {
///         Self { hours: stretch.closure().length(), total: 0.0 }
///     }
///     fn raised(self, power: f64, _segments: i64) -> Self {
///         Self { total: self.total + power * self.hours, ..self }
///     }
///     fn then(self, next: Self) -> Self {
///         Self { hours: self.hours + next.hours, total: self.total + next.total }
///     }
/// }
///
/// let mut loads = WeightedSegmentTree::<f64, f64, RedBlack, Energy>::default();
/// loads.insert(Segment::new(0.0..4.0)?, 2.0);
/// loads.insert(Segment::new(3.0..5.0)?, 10.0);
/// assert_eq!(loads.aggregate_in(Segment::new(2.0..4.0)?).total, 14.0);
/// # Ok::<(), rectsweep::geometry::GeometryError>(())
/// ```
pub trait Aggregate<C: Coord, W>: Clone {
    /// Set by the crate's own aggregates, which a tree can keep in a more compact form.
    #[doc(hidden)]
    const BUILT_IN: Option<BuiltIn<C, W, Self>> = None;

    /// The aggregate of a stretch that no segment covers.
    fn of(stretch: Segment<C>) -> Self;
    /// The aggregate after `segments` more segments, of total `weight`, cover all of this part.
    #[must_use]
    fn raised(self, weight: W, segments: i64) -> Self;
    /// The aggregate of this part and the part that adjoins it on the right.
    #[must_use]
    fn then(self, next: Self) -> Self;
}

/// How to get an aggregate that is a part of a [`Profile`].
#[derive(Debug)]
pub struct BuiltIn<C: Coord, W, A> {
    /// Whether the aggregate uses the profile's lengths.
    pub(super) has_lengths: bool,
    pub(super) from_profile: fn(Profile<C, W>) -> A,
}

/// No aggregate, for a tree that only sums weights at points.
impl<C: Coord, W> Aggregate<C, W> for () {
    const BUILT_IN: Option<BuiltIn<C, W, Self>> =
        Some(BuiltIn { has_lengths: false, from_profile: drop });

    fn of(_: Segment<C>) {}
    fn raised(self, _: W, _: i64) {}
    fn then(self, (): ()) {}
}

/// Two aggregates at once.
impl<C: Coord, W: Copy, A: Aggregate<C, W>, B: Aggregate<C, W>> Aggregate<C, W> for (A, B) {
    fn of(stretch: Segment<C>) -> Self {
        (A::of(stretch), B::of(stretch))
    }

    fn raised(self, weight: W, segments: i64) -> Self {
        (self.0.raised(weight, segments), self.1.raised(weight, segments))
    }

    fn then(self, next: Self) -> Self {
        (self.0.then(next.0), self.1.then(next.1))
    }
}
