use super::{Coord, GeometryError, Polygon, Rect};

/// What the sweeps take. The trait is sealed.
///
/// | From | Types |
/// |---|---|
/// | this crate | [`Rect`], [`Polygon`] |
/// | geo | `Rect`, and rectilinear `Polygon` and `MultiPolygon`, with holes |
/// | rstar | `AABB`, `Rectangle`, and `GeomWithData` of a shape |
///
/// A reference to a shape is a shape too.
///
/// A sweep counts a shape once, however many rectangles it is cut into. In the bounds of a
/// sweep, n counts those rectangles. A shape of v vertices whose edges do not cross gives O(v) of
/// them, in O(v log v) time.
///
/// With c crossings it is O(v + c), in O((v + c) log v) time, and c can be of the order of v². That
/// is so for an outline that crosses itself, and for holes that cross each other or the outline.
/// Crossings between the polygons of a `MultiPolygon` count for cliques and pairs, but cost area
/// and components nothing.
pub trait Shape: Sealed {
    /// The type of the shape's coordinates.
    type Coord: Coord;

    /// Appends rectangles that have area, do not overlap, and together make the shape.
    #[doc(hidden)]
    fn cut_into(&self, pieces: &mut Vec<Rect<Self::Coord>>) -> Result<(), GeometryError>;

    /// The same, but the rectangles may overlap.
    #[doc(hidden)]
    #[inline]
    fn cover_into(&self, pieces: &mut Vec<Rect<Self::Coord>>) -> Result<(), GeometryError> {
        self.cut_into(pieces)
    }
}

pub trait Sealed {}

impl<S: Shape> Sealed for &S {}

impl<S: Shape> Shape for &S {
    type Coord = S::Coord;

    #[inline]
    fn cut_into(&self, pieces: &mut Vec<Rect<S::Coord>>) -> Result<(), GeometryError> {
        S::cut_into(self, pieces)
    }

    #[inline]
    fn cover_into(&self, pieces: &mut Vec<Rect<S::Coord>>) -> Result<(), GeometryError> {
        S::cover_into(self, pieces)
    }
}

impl<C: Coord> Sealed for Rect<C> {}

impl<C: Coord> Shape for Rect<C> {
    type Coord = C;

    #[inline]
    fn cut_into(&self, pieces: &mut Vec<Self>) -> Result<(), GeometryError> {
        if self.has_area() {
            pieces.push(*self);
        }
        Ok(())
    }
}

impl<C: Coord> Sealed for Polygon<C> {}

impl<C: Coord> Shape for Polygon<C> {
    type Coord = C;

    fn cut_into(&self, pieces: &mut Vec<Rect<C>>) -> Result<(), GeometryError> {
        pieces.extend_from_slice(self.pieces());
        Ok(())
    }
}
