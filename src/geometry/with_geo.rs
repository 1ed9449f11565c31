//! geo's rectangles and rectilinear polygons as shapes.

use geo_types::{CoordNum, LineString};

use super::shape::Sealed;
use super::{Coord, GeometryError, Polygon, Rect, Shape, decompose};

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

impl<C: Coord + CoordNum> Sealed for geo_types::Rect<C> {}

impl<C: Coord + CoordNum> Shape for geo_types::Rect<C> {
    type Coord = C;

    fn cut_into(&self, pieces: &mut Vec<Rect<C>>) -> Result<(), GeometryError> {
        Rect::try_from(*self)?.cut_into(pieces)
    }
}

/// The boxes, in ordinals, that fill the rings.
fn filled<C: Coord + CoordNum>(rings: &[LineString<C>]) -> Result<Vec<[i64; 4]>, GeometryError> {
    let mut boxes = Vec::new();
    for ring in rings {
        let polygon = Polygon::new(ring.coords().map(|vertex| [vertex.x, vertex.y]))?;
        boxes.extend(polygon.pieces().iter().map(|piece| piece.ordinals().corners()));
    }
    Ok(boxes)
}

/// Holes are taken out whichever way their rings run.
fn without_holes<C: Coord + CoordNum>(
    polygon: &geo_types::Polygon<C>,
) -> Result<Vec<[i64; 4]>, GeometryError> {
    let outside = filled(std::slice::from_ref(polygon.exterior()))?;
    Ok(if polygon.interiors().is_empty() {
        outside
    } else {
        decompose::difference(outside, filled(polygon.interiors())?)
    })
}

fn from_ordinals<C: Coord>([x0, y0, x1, y1]: [i64; 4]) -> Rect<C> {
    Rect::from_ordinals(Rect::new(x0, y0, x1, y1))
}

impl<C: Coord + CoordNum> Sealed for geo_types::Polygon<C> {}

/// It must be rectilinear, and may have holes.
impl<C: Coord + CoordNum> Shape for geo_types::Polygon<C> {
    type Coord = C;

    fn cut_into(&self, pieces: &mut Vec<Rect<C>>) -> Result<(), GeometryError> {
        pieces.extend(without_holes(self)?.into_iter().map(from_ordinals));
        Ok(())
    }
}

impl<C: Coord + CoordNum> Sealed for geo_types::MultiPolygon<C> {}

/// It is one shape, and so one component. To sweep its polygons as shapes of their own, pass it as
/// the iterator.
impl<C: Coord + CoordNum> Shape for geo_types::MultiPolygon<C> {
    type Coord = C;

    fn cut_into(&self, pieces: &mut Vec<Rect<C>>) -> Result<(), GeometryError> {
        let parts = self.iter().map(without_holes).collect::<Result<Vec<_>, _>>()?;
        pieces.extend(decompose::union(parts.concat()).into_iter().map(from_ordinals));
        Ok(())
    }

    fn cover_into(&self, pieces: &mut Vec<Rect<C>>) -> Result<(), GeometryError> {
        self.iter().try_for_each(|polygon| polygon.cut_into(pieces))
    }
}
