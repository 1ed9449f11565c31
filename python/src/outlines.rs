//! Polygons, before the type of their coordinates is chosen.

use geo_types::{CoordNum, LineString, MultiPolygon, Polygon};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;

use crate::numbers::Number;

/// One shape: its polygons, the rings of each with the exterior first, and their vertices.
#[derive(Debug)]
pub struct Outline(Vec<Vec<Vec<[Number; 2]>>>);

impl Outline {
    pub fn of_box([x0, y0, x1, y1]: [Number; 4]) -> Self {
        Self(vec![vec![vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]]])
    }

    /// The outline of an object with a `__geo_interface__`, as shapely's have.
    pub fn of_object(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        type Rings = Vec<Vec<Vec<Number>>>;

        let py = object.py();
        let Some(geometry) = object.getattr_opt(intern!(py, "__geo_interface__"))? else {
            return Ok(None);
        };
        let coordinates = || geometry.get_item(intern!(py, "coordinates"));
        let polygons: Vec<Rings> =
            match &*geometry.get_item(intern!(py, "type"))?.extract::<String>()? {
                "Polygon" => vec![coordinates()?.extract()?],
                "MultiPolygon" => coordinates()?.extract()?,
                other => return Err(PyTypeError::new_err(format!("a {other} is no polygon"))),
            };
        let vertex = |position: &Vec<Number>| position.first_chunk().copied();
        let rings =
            |rings: &Rings| rings.iter().map(|it| it.iter().map(vertex).collect()).collect();
        let polygons = polygons.iter().map(rings).collect::<Option<_>>();
        Ok(Some(Self(polygons.ok_or_else(|| PyValueError::new_err("a vertex has an x and a y"))?)))
    }

    pub fn of_typed<C: CoordNum>(shape: &MultiPolygon<C>, number: impl Fn(C) -> Number) -> Self {
        let ring =
            |ring: &LineString<C>| ring.coords().map(|it| [it.x, it.y].map(&number)).collect();
        Self(shape.iter().map(|polygon| rings_of(polygon).map(ring).collect()).collect())
    }

    pub fn has_float(&self) -> bool {
        self.0.iter().flatten().flatten().flatten().any(|number| number.is_float())
    }

    /// `None` as soon as a number does not fit.
    pub fn typed<C: CoordNum>(
        &self,
        mut convert: impl FnMut(Number) -> Option<C>,
    ) -> Option<MultiPolygon<C>> {
        let mut parts = Vec::new();
        for rings in &self.0 {
            let mut vertex = |&[x, y]: &[Number; 2]| Some([convert(x)?, convert(y)?]);
            let rings = rings.iter().map(|ring| ring.iter().map(&mut vertex).collect());
            let mut rings = rings.collect::<Option<Vec<LineString<C>>>>()?.into_iter();
            parts.extend(rings.next().map(|exterior| Polygon::new(exterior, rings.collect())));
        }
        Some(MultiPolygon(parts))
    }
}

pub fn vertex_count<C: CoordNum>(shapes: &[MultiPolygon<C>]) -> usize {
    shapes.iter().flatten().flat_map(rings_of).map(|ring| ring.0.len()).sum()
}

fn rings_of<C: CoordNum>(polygon: &Polygon<C>) -> impl Iterator<Item = &LineString<C>> {
    [polygon.exterior()].into_iter().chain(polygon.interiors())
}
