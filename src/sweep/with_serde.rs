//! Serde support for the results whose serialized form differs from their layout in memory.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{
    Components, MeasuredComponent, MeasuredComponents, Overlay, PolygonWithHoles, Polygons,
    UnionArea,
};
use crate::geometry::shape::Rings;
use crate::geometry::with_serde::stored_as;
use crate::geometry::{Coord, Rect};

impl Serialize for Components {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.labels())
    }
}

impl<'de> Deserialize<'de> for Components {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let components = Self::of_labels(&Vec::deserialize(deserializer)?);
        components
            .ok_or_else(|| D::Error::custom("labels must first appear in ascending order from 0"))
    }
}

impl<C: Coord + Serialize> Serialize for PolygonWithHoles<'_, C> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Vec::from_iter(self.rings()).serialize(serializer)
    }
}

// Tracing the rings again restores the invariants of `Polygons`, whatever was stored.
stored_as!(
    Polygons<C>,
    Vec<Vec<Vec<[C; 2]>>>,
    |polygons| Vec::from_iter(polygons.iter()),
    |polygons| { Overlay::of(polygons.into_iter().map(Rings)).and_then(|union| union.polygons()) }
);

#[derive(Serialize, Deserialize)]
struct Component<Members, Bounds, Measure> {
    members: Members,
    bounds: Bounds,
    area: Measure,
    perimeter: Measure,
}

impl<C: Coord<Measure: Serialize> + Serialize> Serialize for MeasuredComponent<'_, C> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let component = Component {
            members: self.members(),
            bounds: self.bounds(),
            area: self.area(),
            perimeter: self.perimeter(),
        };
        component.serialize(serializer)
    }
}

impl<C: Coord<Measure: Serialize> + Serialize> Serialize for MeasuredComponents<C> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de, C: Coord<Measure: Deserialize<'de>> + Deserialize<'de>> Deserialize<'de>
    for MeasuredComponents<C>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut components = Self::default();
        for stored in Vec::<Component<Vec<usize>, Rect<C>, C::Measure>>::deserialize(deserializer)?
        {
            let union = UnionArea { area: stored.area, perimeter: stored.perimeter };
            components.push(&stored.members, stored.bounds, union).map_err(D::Error::custom)?;
        }
        Ok(components)
    }
}
