//! Where an overlay is: its bounds, and what it has at a point or within a box.
//!
//! Each vertex of the region has a sign, and the signs alternate along a ring. The region is then
//! the signed sum of the quadrants to the upper right of its vertices. So a point is inside if the
//! signs to its lower left add up to 1, and the area to the lower left of (X, Y) is the sum of
//! ±(X − x)(Y − y) over the same vertices.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::corners::{Corner, Corners, Sum, Table};
use super::{Overlay, kept};
use crate::geometry::dyadic::Dyadic;
use crate::geometry::{Coord, Rect};
use crate::sweep::SweepError;
use crate::sweep::area::measurer::ExactSums;

/// The answers and indexes that an overlay keeps. It holds no type that depends on the coordinates,
/// so that the auto traits of an overlay are those of its coordinate type.
#[derive(Clone, Default)]
pub(super) struct Known {
    pub sums: OnceLock<ExactSums>,
    /// In ordinals.
    bounds: OnceLock<Option<Rect<i64>>>,
    index: OnceLock<Arc<Index>>,
}

impl fmt::Debug for Known {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Known").finish_non_exhaustive()
    }
}

/// The vertices, and a table of their sums for each kind of query that has been made.
struct Index {
    corners: Corners,
    signs: OnceLock<Table<i32>>,
    integer_moments: OnceLock<Table<Moments<u128>>>,
    float_moments: OnceLock<Table<Moments<Dyadic>>>,
}

impl<C: Coord> Overlay<C> {
    /// Whether the region has no area at all. O(1) for a union, and otherwise the time of its
    /// [`size`](Self::size).
    ///
    /// ```
    /// # use rectsweep::*;
    /// assert!(Overlay::intersection([[0, 0, 2, 2]], [[2, 0, 4, 2]])?.is_empty()?);
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// As for every [query](Self#errors).
    pub fn is_empty(&self) -> Result<bool, SweepError> {
        if self.is_union() && self.fault.is_none() {
            return Ok(self.rects.is_empty());
        }
        // Unlike the area of tiny floats, their perimeter is never rounded to zero.
        Ok(self.size()?.perimeter() == C::Measure::default())
    }

    /// The smallest rectangle around the region, or `None` if that is empty. O(n) for a union, and
    /// otherwise O((n + p) log n) for p vertices. The overlay keeps the answer.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let trimmed = Overlay::difference([[0, 0, 9, 4]], [[5, 0, 9, 9]])?;
    /// assert_eq!(trimmed.bounds()?, Some(Rect::new(0, 0, 5, 4)));
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// Also [`SweepError::TooManyVertices`].
    #[doc(alias = "extents", alias = "envelope", alias = "bounding_box")]
    pub fn bounds(&self) -> Result<Option<Rect<C>>, SweepError> {
        let hull = |rects: &[Rect<C>]| rects.iter().map(|rect| rect.ordinals()).reduce(Rect::hull);
        let bounds = kept(&self.known.bounds, || self.cover().map(|rects| hull(&rects)))?;
        Ok(bounds.map(Rect::from_ordinals))
    }

    /// Whether the point `[x, y]` lies in the region or on its boundary.
    ///
    /// O(log p) for p vertices. The first call builds an index in O((n + p) log n) time and
    /// O(p log p) memory, which the overlay keeps.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let ring = Overlay::difference([[0, 0, 6, 6]], [[2, 2, 4, 4]])?;
    /// assert!(ring.contains([1, 1])? && ring.contains([2, 3])? && !ring.contains([3, 3])?);
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// Also [`SweepError::NotFinite`] for such a point, and [`SweepError::TooManyVertices`].
    #[doc(alias = "covers", alias = "point_in_polygon")]
    pub fn contains(&self, point: [C; 2]) -> Result<bool, SweepError> {
        if !point.iter().all(|at| at.nearest_float().is_finite()) {
            return Err(SweepError::NotFinite);
        }
        let Index { corners, signs, .. } = self.index()?;
        let signs = kept(signs, || self.run(|| Ok(corners.table(|corner| corner.sign))))?;
        // The point is a corner of four cells. They differ only along the line of some vertex.
        let [x, y] = [0, 1].map(|axis| {
            let at = point[axis].ordinal();
            let [before, up_to] =
                [false, true].map(|is_included| corners.count(axis, at, is_included));
            std::iter::once(before).chain((up_to > before).then_some(up_to))
        });
        let mut cells = x.flat_map(|x| y.clone().map(move |y| [x, y]));
        Ok(cells.any(|counts| {
            let mut sum = 0;
            let listed = corners.sum_of(signs, counts, |corner| sum += corner.sign);
            listed + sum > 0
        }))
    }

    /// The area of the region within a box. Integers are exact, and floats are rounded only once.
    ///
    /// O(log p) for p vertices. The first call builds an index, as for
    /// [`contains`](Self::contains).
    ///
    /// ```
    /// # use rectsweep::*;
    /// let ring = Overlay::difference([[0, 0, 6, 6]], [[2, 2, 4, 4]])?;
    /// assert_eq!(ring.area_within(Rect::new(3, 3, 9, 9))?, 8);
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// Also [`SweepError::TooManyVertices`].
    #[doc(alias = "density")]
    pub fn area_within(&self, window: Rect<C>) -> Result<C::Measure, SweepError> {
        let index = self.index()?;
        let (count, exponent) = if C::IS_FLOAT {
            let exact = |ordinal| Dyadic::from(C::from_ordinal(ordinal).nearest_float());
            self.area_by(&index.float_moments, window, exact)?.leading_bits()
        } else {
            (self.area_by(&index.integer_moments, window, |ordinal| ordinal as u128)?, 0)
        };
        Ok(C::measure(count, exponent))
    }

    fn index(&self) -> Result<&Index, SweepError> {
        let build = || {
            let corners = Corners::of(&self.polygons()?);
            let (signs, integer_moments, float_moments) = Default::default();
            Ok(Arc::new(Index { corners, signs, integer_moments, float_moments }))
        };
        Ok(kept(&self.known.index, || self.run(build))?)
    }

    /// The area within a window, in the numbers that `exact` makes of ordinals.
    fn area_by<N: Exact>(
        &self,
        table: &OnceLock<Table<Moments<N>>>,
        window: Rect<C>,
        exact: impl Fn(i64) -> N + Sync,
    ) -> Result<N, SweepError> {
        let corners = &self.index()?.corners;
        let moments = |corner: &Corner| {
            let [x, y] = corner.at.map(&exact);
            let sign = N::of(corner.sign);
            let signed_x = sign.times(&x);
            Moments { y: sign.times(&y), xy: signed_x.times(&y), x: signed_x, sign }
        };
        let table = kept(table, || self.run(|| Ok(corners.table(moments))))?;
        let area_before = |point: [i64; 2]| {
            let [x, y] = point.map(&exact);
            let counts = [0, 1].map(|axis| corners.count(axis, point[axis], false));
            let mut area = N::default();
            let sums = corners.sum_of(table, counts, |corner| {
                let [own_x, own_y] = corner.at.map(&exact);
                let part = x.minus(&own_x).times(&y.minus(&own_y));
                area = if corner.sign > 0 { area.plus(&part) } else { area.minus(&part) };
            });
            let by_x = x.times(&sums.sign.times(&y).minus(&sums.y));
            area.plus(&by_x).minus(&y.times(&sums.x)).plus(&sums.xy)
        };
        let [x0, y0, x1, y1] = window.ordinals().corners();
        let [left, right] = [x0, x1].map(|x| area_before([x, y1]).minus(&area_before([x, y0])));
        Ok(right.minus(&left))
    }
}

/// Arithmetic in which a sum of products comes out right, if that sum is an area.
trait Exact: Sum {
    fn of(sign: i32) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
}

/// The arithmetic wraps. That does no harm, since every area fits.
impl Exact for u128 {
    fn of(sign: i32) -> Self {
        sign as Self
    }

    fn minus(&self, other: &Self) -> Self {
        self.wrapping_sub(*other)
    }

    fn times(&self, other: &Self) -> Self {
        self.wrapping_mul(*other)
    }
}

impl Exact for Dyadic {
    fn of(sign: i32) -> Self {
        Self::Small { mantissa: sign.into(), exponent: 0 }
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

/// Over some vertices, the sums of the sign, and of the sign times x, y and xy.
#[derive(Clone, Default)]
struct Moments<N> {
    sign: N,
    x: N,
    y: N,
    xy: N,
}

impl<N: Sum> Sum for Moments<N> {
    fn plus(&self, other: &Self) -> Self {
        Self {
            sign: self.sign.plus(&other.sign),
            x: self.x.plus(&other.x),
            y: self.y.plus(&other.y),
            xy: self.xy.plus(&other.xy),
        }
    }
}

impl Sum for i32 {
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
}

impl Sum for u128 {
    fn plus(&self, other: &Self) -> Self {
        self.wrapping_add(*other)
    }
}

impl Sum for Dyadic {
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
}
