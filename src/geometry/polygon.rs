use super::path::{Ends, Path};
use super::{Coord, GeometryError, Integer, Point, Rect, decompose};

/// A Manhattan polygon, held as the disjoint rectangles that it is cut into.
///
/// The rectangles depend only on the points covered, so polygons that cover the same points are
/// equal.
///
/// ```
/// use rectsweep::{Polygon, Rect};
///
/// let ell = Polygon::new([[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3]])?;
/// assert_eq!(ell.pieces(), [Rect::new(0, 0, 1, 3), Rect::new(1, 0, 4, 1)]);
/// # Ok::<(), rectsweep::geometry::GeometryError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polygon<C: Coord> {
    pieces: Vec<Rect<C>>,
}

impl<C: Coord> Polygon<C> {
    /// Cuts the polygon with the given `[x, y]` vertices; the last one is joined to the first.
    ///
    /// The outline may run either way and may cross itself. It is filled where its winding number
    /// is not zero.
    ///
    /// Takes O(v log v) time for v vertices and gives O(v) pieces. Each crossing of the outline
    /// with itself counts as a vertex, and there can be of the order of v² of them.
    ///
    /// # Errors
    /// If an edge is slanted, or a float is not a valid [`Coord`].
    pub fn new(vertices: impl IntoIterator<Item = [C; 2]>) -> Result<Self, GeometryError> {
        let outline = vertices
            .into_iter()
            .map(|[x, y]| Ok([x.checked()?.ordinal(), y.checked()?.ordinal()]))
            .collect::<Result<Vec<Point>, GeometryError>>()?;
        let pieces = decompose::outline(&outline).ok_or(GeometryError::Slanted)?;
        Ok(Self { pieces: pieces.into_iter().map(Rect::from_ordinals).collect() })
    }

    #[cfg(feature = "serde")]
    pub(super) fn of_union(rects: &[Rect<C>]) -> Self {
        Self { pieces: super::cutting::united(rects.iter().copied()) }
    }

    /// The rectangles, which have area, do not overlap, and together make the polygon.
    pub fn pieces(&self) -> &[Rect<C>] {
        &self.pieces
    }
}

impl<C: Integer> Polygon<C> {
    /// Cuts the wire that reaches `half_width` to each side of a centre line.
    ///
    /// Corners are square. The wire goes past its first and last point by the two `extensions`,
    /// which may be negative. Takes the time of [`Polygon::new`].
    ///
    /// ```
    /// use rectsweep::{Polygon, Rect};
    ///
    /// let wire = Polygon::from_path([[0, 0], [100, 0]], 5, [3, -7])?;
    /// assert_eq!(wire.pieces(), [Rect::new(-3, -5, 93, 5)]);
    /// # Ok::<(), rectsweep::geometry::GeometryError>(())
    /// ```
    ///
    /// # Errors
    /// If a segment is slanted, or the wire leaves the range of the coordinate type.
    pub fn from_path(
        centre_line: impl IntoIterator<Item = [C; 2]>,
        half_width: u32,
        extensions: [i32; 2],
    ) -> Result<Self, GeometryError> {
        let points: Vec<Point> = centre_line.into_iter().map(|at| at.map(C::ordinal)).collect();
        if !points.windows(2).all(|ends| decompose::is_on_axis(ends[0], ends[1])) {
            return Err(GeometryError::Slanted);
        }
        let path = Path {
            points: &points,
            half_width: half_width.into(),
            extensions: extensions.map(i64::from),
            ends: Ends::Square,
        };
        let outline = path.outline().ok_or(GeometryError::OutOfRange)?;
        if outline.as_flattened().iter().any(|&value| C::from_ordinal(value).ordinal() != value) {
            return Err(GeometryError::OutOfRange);
        }
        Self::new(outline.into_iter().map(|at| at.map(C::from_ordinal)))
    }
}
