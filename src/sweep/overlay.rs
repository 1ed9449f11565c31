//! Boolean operations on sets of shapes, and queries on the resulting regions.

mod chain;
mod corners;
mod maximal;
mod queries;

use std::borrow::Cow;
use std::sync::OnceLock;

use self::queries::Known;
use super::area::boolean::Boolean;
use super::area::measurer::Measurer;
use super::pieces::Pieces;
use super::{Polygons, Sweep, SweepError, UnionArea};
use crate::geometry::{Coord, GeometryError, Offset, Rect, Shape};
use crate::tree::Iter;

/// A truth table. Bit 0 of the index says that a point is in the first set, bit 1 in the second.
type Truth = &'static [bool];

const ONE_SET: Truth = &[false, true];
const UNION: Truth = &[false, true, true, true];
const INTERSECTION: Truth = &[false, false, false, true];
const DIFFERENCE: Truth = &[false, true, false, false];
const XOR: Truth = &[false, true, true, false];

/// A region of the plane: the union of some shapes, a boolean of two sets of them, or what they
/// cover several times.
///
/// Constructing an overlay only cuts the shapes into rectangles. It is swept when it is asked for
/// its [`size`](Self::size), its [`polygons`](Self::polygons) or its [`rects`](Self::rects). Lines
/// and points are no part of a region, so shapes that merely touch have an empty intersection.
///
/// ```
/// use rectsweep::{Overlay, Rect};
///
/// let plate = [Rect::new(0, 0, 10, 10)];
/// let holes = [[2, 2, 4, 4], [6, 6, 8, 8]];
/// let pierced = Overlay::difference(plate, holes)?;
/// assert_eq!((pierced.size()?.area(), pierced.size()?.perimeter()), (92, 56));
/// assert_eq!(pierced.polygons()?.get(0).unwrap().holes().len(), 2);
/// assert_eq!(pierced.rects()?.len(), 7);
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
///
/// # Chains
/// Overlays combine with `|`, `&`, `-` and `^`, by value or by reference. The result has the
/// [`sweep`](Self::sweep) options of the left operand. An overlay is also a set of shapes, namely
/// its [`rects`](Self::rects), so every sweep takes one.
///
/// ```
/// use rectsweep::{Overlay, connected_components};
///
/// let plate = Overlay::of([[0, 0, 10, 10]])?;
/// let slot = Overlay::of([[4, 0, 6, 10]])?;
/// let band = (&plate - &slot) & Overlay::of([[0, 2, 20, 3]])?;
/// assert_eq!(band.size()?.area(), 8);
/// assert_eq!(connected_components(&band)?.count(), 2);
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
///
/// An operator usually just gathers rectangles, and one sweep answers for the whole chain. Operands
/// that are united, or subtracted one after another, count as one set. Where a chain would have
/// more than four sets, or an operand is [`covered`](Self::covered) several times, the operator
/// first cuts that operand into rectangles, at the cost of its `rects`. A borrowed operand is
/// copied, so pass the growing side of a long chain by value.
///
/// # Errors
/// Construction fails if a shape is invalid or there are too many. An error's index numbers the
/// second set after the first. A query fails if the [`Engine`](super::Engine) cannot answer it.
/// An operator never fails. If it could not cut an operand, each query of its result tells why.
#[derive(Clone, Debug)]
#[doc(alias = "boolean", alias = "BooleanOps", alias = "region")]
#[must_use]
pub struct Overlay<C: Coord> {
    rects: Vec<Rect<C>>,
    /// For each rectangle, the number of its set, which is its bit in an index of `truth`.
    group_of: Vec<u8>,
    truth: Cow<'static, [bool]>,
    least_depth: u32,
    sweep: Sweep,
    /// Why an operator could not make this overlay.
    fault: Option<SweepError>,
    /// The number of rectangles when operators last had no reason to look for duplicates.
    unrepeated: usize,
    known: Known,
}

impl<C: Coord> Overlay<C> {
    /// What any of the shapes covers.
    #[doc(alias = "unary_union", alias = "merge", alias = "dissolve")]
    pub fn of(shapes: impl IntoIterator<Item: Shape<Coord = C>>) -> Result<Self, SweepError> {
        Self::covered(shapes, 1)
    }

    /// The region that at least `times` shapes cover. A query takes up to `times` times as long.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let boxes = [[0, 0, 4, 4], [2, 2, 6, 6], [3, 3, 9, 9]];
    /// assert_eq!(Overlay::covered(boxes, 2)?.size()?.area(), 12);
    /// assert_eq!(Overlay::covered(boxes, 3)?.rects()?, [Rect::new(3, 3, 4, 4)]);
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// Also [`SweepError::Unbounded`] if `times` is zero.
    #[doc(alias = "depth", alias = "overlap", alias = "at_least")]
    pub fn covered(
        shapes: impl IntoIterator<Item: Shape<Coord = C>>,
        times: usize,
    ) -> Result<Self, SweepError> {
        let pieces = match times {
            0 => return Err(SweepError::Unbounded),
            1 => Pieces::cover(shapes)?,
            _ => Pieces::cut(shapes)?,
        };
        let least_depth = times.try_into().unwrap_or(u32::MAX);
        Ok(Self { least_depth, ..Self::of_rects(pieces.into_rects(), Sweep::new()) })
    }

    /// The union of rectangles that have area.
    fn of_rects(rects: Vec<Rect<C>>, sweep: Sweep) -> Self {
        Self {
            group_of: vec![0; rects.len()],
            unrepeated: rects.len(),
            rects,
            truth: ONE_SET.into(),
            least_depth: 1,
            sweep,
            fault: None,
            known: Known::default(),
        }
    }

    /// What either set covers.
    pub fn union(
        first: impl IntoIterator<Item: Shape<Coord = C>>,
        second: impl IntoIterator<Item: Shape<Coord = C>>,
    ) -> Result<Self, SweepError> {
        Self::of_two(first, second, UNION)
    }

    /// What both sets cover.
    #[doc(alias = "and", alias = "clip")]
    pub fn intersection(
        first: impl IntoIterator<Item: Shape<Coord = C>>,
        second: impl IntoIterator<Item: Shape<Coord = C>>,
    ) -> Result<Self, SweepError> {
        Self::of_two(first, second, INTERSECTION)
    }

    /// What the first set covers, and the second does not.
    #[doc(alias = "subtract", alias = "not")]
    pub fn difference(
        first: impl IntoIterator<Item: Shape<Coord = C>>,
        second: impl IntoIterator<Item: Shape<Coord = C>>,
    ) -> Result<Self, SweepError> {
        Self::of_two(first, second, DIFFERENCE)
    }

    /// What just one of the sets covers.
    #[doc(alias = "symmetric_difference", alias = "exclusive_or")]
    pub fn xor(
        first: impl IntoIterator<Item: Shape<Coord = C>>,
        second: impl IntoIterator<Item: Shape<Coord = C>>,
    ) -> Result<Self, SweepError> {
        Self::of_two(first, second, XOR)
    }

    fn of_two(
        first: impl IntoIterator<Item: Shape<Coord = C>>,
        second: impl IntoIterator<Item: Shape<Coord = C>>,
        truth: Truth,
    ) -> Result<Self, SweepError> {
        let first = Pieces::cover(first)?;
        let in_first = first.rects().len();
        let mut both = Self::of_rects(first.and_cover(second)?.into_rects(), Sweep::new());
        both.group_of[in_first..].fill(1);
        Ok(Self { truth: truth.into(), ..both })
    }

    /// Sets the engine, threads and strips with which the overlay is swept.
    pub fn sweep(self, sweep: Sweep) -> Self {
        Self { sweep, known: Known::default(), ..self }
    }

    /// The area and the perimeter, without building any geometry. O(n log n), and as exact as
    /// [`Sweep::union_area`]. The overlay keeps the answer, so later calls take O(1).
    #[doc(alias = "area", alias = "perimeter")]
    pub fn size(&self) -> Result<UnionArea<C>, SweepError> {
        let boolean = (!self.is_union()).then(|| self.boolean());
        let measure = || Measurer::new(self.sweep).measure(self.rects[..].into(), boolean);
        Ok(kept(&self.known.sums, || self.run(measure))?.rounded())
    }

    /// The polygons, with their holes. O((n + p) log n) for p vertices, which can be of the order
    /// of n². Every coordinate is one of the input, so floats are not rounded.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let ell = Overlay::of([[0, 0, 4, 1], [0, 0, 1, 3]])?.polygons()?;
    /// assert_eq!(ell.get(0).unwrap().exterior(), [[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3]]);
    /// assert_eq!(geo::MultiPolygon::from(ell).0.len(), 1);
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// Also [`SweepError::TooManyVertices`].
    #[doc(alias = "contour", alias = "outline", alias = "boundary")]
    pub fn polygons(&self) -> Result<Polygons<C>, SweepError> {
        self.run(|| self.sweep.contour(&self.rects, self.boolean()))
    }

    /// Rectangles that do not overlap and together make the region: the
    /// [`polygons`](Self::polygons) in their order, each cut by vertical lines. There are at most
    /// half as many as vertices, and they take the same time.
    #[doc(alias = "decompose", alias = "partition")]
    pub fn rects(&self) -> Result<Vec<Rect<C>>, SweepError> {
        self.run(|| Ok(self.sweep.contour(&self.rects, self.boolean())?.rects()))
    }

    /// The region grown by a distance on every side, or shrunk if the distance is negative. Corners
    /// stay square. It is the whole region that shrinks, so no gap opens where shapes abut, and
    /// parts that are at most twice the distance wide vanish.
    ///
    /// Integers are exact. With floats, each coordinate of the exact result is rounded to the
    /// nearest float. Growing a union takes O(n), and all else O((n + p) log n) for p vertices.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let abutting = Overlay::of([[2_u8, 2, 5, 8], [5, 2, 9, 8]])?;
    /// assert_eq!(abutting.sized(2)?.rects()?, [Rect::new(0, 0, 11, 10)]);
    /// assert_eq!(abutting.sized(-2)?.rects()?, [Rect::new(4, 4, 7, 6)]);
    /// assert!(abutting.sized(-3)?.is_empty()?);
    /// assert_eq!(abutting.sized(3).err(), Some(SweepError::OutOfRange));
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// Also [`SweepError::OutOfRange`] if the region would leave the range of its coordinate type,
    /// [`SweepError::NotFinite`] for such a distance, and [`SweepError::TooManyVertices`].
    #[doc(alias = "bloat", alias = "shrink", alias = "grow", alias = "buffer", alias = "offset")]
    #[doc(alias = "dilate", alias = "erode")]
    pub fn sized(&self, distance: impl Offset<C>) -> Result<Self, SweepError> {
        let shift = distance.shift().ok_or(SweepError::NotFinite)?;
        let rects = self.run(|| self.sweep.sized(&self.rects, self.boolean(), shift))?;
        Ok(Self::of_rects(rects, self.sweep))
    }

    /// Rectangles whose union is the region, by the cheapest way. They may overlap.
    fn cover(&self) -> Result<Cow<'_, [Rect<C>]>, SweepError> {
        self.run(|| self.sweep.cover(&self.rects, self.boolean()))
    }

    fn is_union(&self) -> bool {
        self.boolean().is_union()
    }

    fn run<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, SweepError> + Send,
    ) -> Result<T, SweepError> {
        self.fault.clone().map_or_else(|| self.sweep.run_on(self.rects.len(), work), Err)
    }

    fn boolean(&self) -> Boolean<'_> {
        Boolean { least_depth: self.least_depth, ..Boolean::new(&self.truth, &self.group_of) }
    }
}

/// The value in a cell, which is made if need be. No lock is held meanwhile, since a thread that
/// waits for its pool may take up another task that asks for the same value.
fn kept<T, E>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

/// The overlay as a set of shapes: its [`rects`](Overlay::rects). If those fail, the only item is
/// [`GeometryError::Unswept`], which a sweep refuses.
impl<C: Coord> IntoIterator for &Overlay<C> {
    type Item = Result<Rect<C>, GeometryError>;
    type IntoIter = Iter<'static, Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        match self.rects() {
            Ok(rects) => Iter::new(rects.into_iter().map(Ok)),
            Err(_) => Iter::new(std::iter::once(Err(GeometryError::Unswept))),
        }
    }
}

/// The same items as for a reference to the overlay.
impl<C: Coord> IntoIterator for Overlay<C> {
    type Item = Result<Rect<C>, GeometryError>;
    type IntoIter = Iter<'static, Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        (&self).into_iter()
    }
}
