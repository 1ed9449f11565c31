//! geo's rectangles and rectilinear polygons as shapes.

use geo_types::CoordNum;

use super::shape::made_of_parts;
use super::{Coord, GeometryError, Rect, Shape};

impl<C: Coord + CoordNum> TryFrom<geo_types::Rect<C>> for Rect<C> {
    type Error = GeometryError;

    fn try_from(rect: geo_types::Rect<C>) -> Result<Self, GeometryError> {
        Self::try_new(rect.min().x, rect.min().y, rect.max().x, rect.max().y)
    }
}

impl<C: Coord + CoordNum> From<Rect<C>> for geo_types::Rect<C> {
    fn from(rect: Rect<C>) -> Self {
        let [x0, y0, x1, y1] = rect.corners();
        Self::new((x0, y0), (x1, y1))
    }
}

impl<C: Coord + CoordNum> From<Rect<C>> for geo_types::Polygon<C> {
    fn from(rect: Rect<C>) -> Self {
        geo_types::Rect::from(rect).to_polygon()
    }
}

impl<C: Coord + CoordNum> Shape for geo_types::Rect<C> {
    made_of_parts!(C, |rect, sink| Rect::try_from(*rect)?.parts_into(sink));
}

/// The polygon may have holes. For a sweep it must be rectilinear.
impl<C: Coord + CoordNum> Shape for geo_types::Polygon<C> {
    made_of_parts!(C, |polygon, sink| {
        let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
        sink.polygon(rings.map(|ring| ring.coords().map(|vertex| [vertex.x, vertex.y])))
    });
}

/// A multi-polygon is one shape, and so one component. To sweep its polygons as shapes of their
/// own, pass it as the iterator.
impl<C: Coord + CoordNum> Shape for geo_types::MultiPolygon<C> {
    type Coord = C;

    fn geometry(&self) -> impl Shape<Coord = C> {
        &self.0[..]
    }
}
