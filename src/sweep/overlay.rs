//! Boolean operations on sets of shapes, and queries on the resulting regions.

use super::area::boolean::Boolean;
use super::area::measurer::{ExactSums, Measurer};
use super::pieces::Pieces;
use super::{Polygons, Sweep, SweepError, UnionArea};
use crate::geometry::{Coord, Rect, Shape};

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
/// # Errors
/// Construction fails if a shape is invalid or there are too many. An error's index numbers the
/// second set after the first. A query fails if the [`Engine`](super::Engine) cannot answer it.
#[derive(Clone, Debug)]
#[doc(alias = "boolean", alias = "BooleanOps", alias = "region")]
#[must_use]
pub struct Overlay<C: Coord> {
    rects: Vec<Rect<C>>,
    /// For each rectangle, 0 if it is of the first set and 1 if of the second.
    group_of: Vec<u8>,
    truth: Truth,
    least_depth: u32,
    sweep: Sweep,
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
        let rects = pieces.into_rects();
        let least_depth = times.try_into().unwrap_or(u32::MAX);
        Ok(Self {
            group_of: vec![0; rects.len()],
            rects,
            truth: ONE_SET,
            least_depth,
            sweep: Sweep::new(),
        })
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
        let mut group_of = vec![0; first.rects().len()];
        let rects = first.and_cover(second)?.into_rects();
        group_of.resize(rects.len(), 1);
        Ok(Self { rects, group_of, truth, least_depth: 1, sweep: Sweep::new() })
    }

    /// Sets the engine, threads and strips with which the overlay is swept.
    pub fn sweep(self, sweep: Sweep) -> Self {
        Self { sweep, ..self }
    }

    /// The area and the perimeter, without building any geometry. O(n log n), and as exact as
    /// [`Sweep::union_area`].
    #[doc(alias = "area", alias = "perimeter")]
    pub fn size(&self) -> Result<UnionArea<C>, SweepError> {
        self.run(|| Ok(self.measure_by(self.truth, true)?.rounded()))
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
        self.run(|| self.sweep.contour(&self.rects, self.boolean(self.truth)))
    }

    /// Rectangles that do not overlap and together make the region: the
    /// [`polygons`](Self::polygons) in their order, each cut by vertical lines. There are at most
    /// half as many as vertices, and they take the same time.
    #[doc(alias = "decompose", alias = "partition")]
    pub fn rects(&self) -> Result<Vec<Rect<C>>, SweepError> {
        self.run(|| Ok(self.sweep.contour(&self.rects, self.boolean(self.truth))?.rects()))
    }

    fn run<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, SweepError> + Send,
    ) -> Result<T, SweepError> {
        self.sweep.run_on(self.rects.len(), work)
    }

    fn boolean(&self, truth: Truth) -> Boolean<'_> {
        Boolean { least_depth: self.least_depth, ..Boolean::new(truth, &self.group_of) }
    }

    fn measure_by(&self, truth: Truth, needs_perimeter: bool) -> Result<ExactSums, SweepError> {
        let is_union = [ONE_SET, UNION].contains(&truth) && self.least_depth == 1;
        // The error of floats is bounded by the length of the edges.
        let needs_perimeter = needs_perimeter || C::IS_FLOAT;
        let boolean = (!is_union).then(|| Boolean { needs_perimeter, ..self.boolean(truth) });
        Measurer::new(self.sweep).measure(self.rects[..].into(), boolean)
    }
}
