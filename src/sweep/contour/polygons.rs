use std::fmt;

use geo_types::{CoordNum, LineString, MultiPolygon};

use super::rings::Ring;
use crate::geometry::shape::made_of_parts;
use crate::geometry::{Coord, Shape};

/// A region as polygons with holes. See [`Overlay::polygons`](crate::Overlay::polygons).
///
/// - Each polygon is a part of the region that is connected by more than a corner.
/// - Exteriors run counter-clockwise, and holes clockwise.
/// - A ring turns at every vertex and touches only other rings, at single points. So the polygons
///   are valid as geo and the Simple Features standard define it.
/// - A ring begins at the leftmost of its lowest vertices, which is not repeated at its end.
///   Polygons, and the holes of each, are ordered by that vertex: upwards, and then to the right.
///
/// Equal regions thus give equal polygons.
#[derive(Clone, Default)]
#[doc(alias = "multipolygon")]
pub struct Polygons<C: Coord> {
    /// The vertices, in the vectors that the threads built, to avoid a copy.
    pub(super) chunks: Vec<Vec<[C; 2]>>,
    pub(super) exteriors: Vec<Ring<C>>,
    /// Sorted by owner.
    pub(super) holes: Vec<Ring<C>>,
}

impl<C: Coord> Polygons<C> {
    /// The number of polygons.
    pub fn len(&self) -> usize {
        self.exteriors.len()
    }

    /// Whether the region is empty.
    pub fn is_empty(&self) -> bool {
        self.exteriors.is_empty()
    }

    /// The polygon at a position, or `None` if the position is out of range.
    pub fn get(&self, index: usize) -> Option<PolygonWithHoles<'_, C>> {
        self.exteriors.get(index).map(|exterior| PolygonWithHoles { all: self, exterior })
    }

    /// The polygons in their order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = PolygonWithHoles<'_, C>> {
        self.exteriors.iter().map(|exterior| PolygonWithHoles { all: self, exterior })
    }

    /// Keeps the polygons that pass a test. The vertices of the others stay in memory.
    #[cfg(feature = "layout")]
    pub(crate) fn retain(&mut self, mut keeps: impl FnMut(PolygonWithHoles<'_, C>) -> bool) {
        let mut exteriors = std::mem::take(&mut self.exteriors);
        exteriors.retain(|exterior| keeps(PolygonWithHoles { all: self, exterior }));
        self.exteriors = exteriors;
    }

    fn vertices(&self, ring: &Ring<C>) -> &[[C; 2]] {
        &self.chunks[ring.chunk as usize][ring.start as usize..][..ring.len as usize]
    }
}

crate::tree::iter::by_iter!(impl['a, C: Coord] Polygons<C>, PolygonWithHoles<'a, C>);

impl<C: Coord> PartialEq for Polygons<C> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<C: Coord> Eq for Polygons<C> {}

impl<C: Coord> fmt::Debug for Polygons<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// One polygon of a [`Polygons`], which documents the order of its rings. It is a [`Shape`].
#[derive(Clone, Copy)]
pub struct PolygonWithHoles<'a, C: Coord> {
    all: &'a Polygons<C>,
    exterior: &'a Ring<C>,
}

impl<'a, C: Coord> PolygonWithHoles<'a, C> {
    /// The `[x, y]` vertices of the outer ring.
    pub fn exterior(&self) -> &'a [[C; 2]] {
        self.all.vertices(self.exterior)
    }

    /// The ring of each hole.
    #[doc(alias = "interiors")]
    pub fn holes(&self) -> impl ExactSizeIterator<Item = &'a [[C; 2]]> + use<'a, C> {
        let Self { all, exterior } = *self;
        let from_own = &all.holes[all.holes.partition_point(|hole| hole.owner < exterior.owner)..];
        let count = from_own.iter().take_while(|hole| hole.owner == exterior.owner).count();
        from_own[..count].iter().map(|hole| all.vertices(hole))
    }

    /// The exterior, and then the holes.
    pub(crate) fn rings(&self) -> impl Iterator<Item = &'a [[C; 2]]> + use<'a, C> {
        [self.exterior()].into_iter().chain(self.holes())
    }
}

impl<C: Coord> PartialEq for PolygonWithHoles<'_, C> {
    fn eq(&self, other: &Self) -> bool {
        self.rings().eq(other.rings())
    }
}

impl<C: Coord> Eq for PolygonWithHoles<'_, C> {}

impl<C: Coord> fmt::Debug for PolygonWithHoles<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PolygonWithHoles")
            .field("exterior", &self.exterior())
            .field("holes", &Vec::from_iter(self.holes()))
            .finish()
    }
}

impl<C: Coord> Shape for PolygonWithHoles<'_, C> {
    made_of_parts!(C, |polygon, sink| sink
        .polygon(polygon.rings().map(|ring| ring.iter().copied())));
}

impl<C: Coord + CoordNum> From<PolygonWithHoles<'_, C>> for geo_types::Polygon<C> {
    fn from(polygon: PolygonWithHoles<'_, C>) -> Self {
        let closed =
            |ring: &[[C; 2]]| ring.iter().chain(&ring[..1]).copied().collect::<LineString<C>>();
        Self::new(closed(polygon.exterior()), polygon.holes().map(closed).collect())
    }
}

impl<C: Coord + CoordNum> From<&Polygons<C>> for MultiPolygon<C> {
    fn from(polygons: &Polygons<C>) -> Self {
        polygons.iter().collect()
    }
}

impl<C: Coord + CoordNum> From<Polygons<C>> for MultiPolygon<C> {
    fn from(polygons: Polygons<C>) -> Self {
        Self::from(&polygons)
    }
}
