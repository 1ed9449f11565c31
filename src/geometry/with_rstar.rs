//! rstar's boxes as shapes, and rectangles as its objects.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Point, PointDistance, RTreeNum, RTreeObject};

use super::shape::made_of_parts;
use super::{Coord, GeometryError, Rect, Shape};

impl<P: Point<Scalar: Coord>> TryFrom<AABB<P>> for Rect<P::Scalar> {
    type Error = GeometryError;

    /// Fails with [`GeometryError::Empty`] for an empty envelope.
    fn try_from(envelope: AABB<P>) -> Result<Self, GeometryError> {
        const { assert!(P::DIMENSIONS == 2, "a rectangle has two dimensions") };
        let lower = envelope.lower();
        let upper = envelope.upper();
        if lower.nth(0) > upper.nth(0) || lower.nth(1) > upper.nth(1) {
            return Err(GeometryError::Empty);
        }
        Self::try_new(lower.nth(0), lower.nth(1), upper.nth(0), upper.nth(1))
    }
}

impl<C: Coord> Rect<C> {
    /// rstar multiplies coordinates, which would overflow integers. Rounding to floats keeps the
    /// order, so it can add candidates to a search but not lose any.
    #[inline]
    pub(crate) fn float_envelope(self) -> AABB<[f64; 2]> {
        let [x0, y0, x1, y1] = self.corners().map(C::nearest_float);
        AABB::from_bounds([x0, y0], [x1, y1])
    }
}

/// rstar computes areas and distances in the coordinate type, so integer coordinates must be small
/// enough for their squares to fit.
impl<C: Coord + RTreeNum> RTreeObject for Rect<C> {
    type Envelope = AABB<[C; 2]>;

    fn envelope(&self) -> AABB<[C; 2]> {
        let [x0, y0, x1, y1] = self.corners();
        AABB::from_corners([x0, y0], [x1, y1])
    }
}

impl<C: Coord + RTreeNum> PointDistance for Rect<C> {
    fn distance_2(&self, point: &[C; 2]) -> C {
        self.envelope().distance_2(point)
    }

    fn contains_point(&self, point: &[C; 2]) -> bool {
        self.contains(*point)
    }
}

impl<P: Point<Scalar: Coord>> Shape for AABB<P> {
    made_of_parts!(P::Scalar, |envelope, sink| match Rect::try_from(envelope.clone()) {
        Err(GeometryError::Empty) => Ok(()),
        rect => rect?.parts_into(sink),
    });
}

impl<P: Point<Scalar: Coord>> Shape for Rectangle<P> {
    type Coord = P::Scalar;

    fn geometry(&self) -> impl Shape<Coord = P::Scalar> {
        self.envelope()
    }
}

impl<S: Shape + RTreeObject, T> Shape for GeomWithData<S, T> {
    type Coord = S::Coord;

    fn geometry(&self) -> impl Shape<Coord = S::Coord> {
        self.geom()
    }
}
