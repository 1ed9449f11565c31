//! Polygons on their way in, before the type of their coordinates is chosen, and on their way out.

use geo_types::{CoordNum, LineString, MultiPolygon, Polygon};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;

use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use rectsweep::sweep::Polygons;

use crate::Object;
use crate::numbers::{Number, Scalar, array_of};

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

/// Polygons as GeoArrow lays them out.
pub struct Ragged<C> {
    /// Each ring ends with its first vertex.
    vertices: Vec<[C; 2]>,
    /// Where each ring begins among the vertices, and where the last ends.
    rings: Vec<i64>,
    /// Where each polygon begins among the rings, and where the last ends.
    polygons: Vec<i64>,
}

impl<C: Scalar> Ragged<C> {
    fn new(polygons: impl Iterator<Item: Iterator<Item: Iterator<Item = [C; 2]>>>) -> Self {
        let mut ragged = Self { vertices: Vec::new(), rings: vec![0], polygons: vec![0] };
        for polygon in polygons {
            for ring in polygon {
                ragged.vertices.extend(ring);
                ragged.rings.push(ragged.vertices.len() as i64);
            }
            ragged.polygons.push(ragged.rings.len() as i64 - 1);
        }
        ragged
    }

    pub fn of(polygons: &Polygons<C>) -> Self {
        Self::new(polygons.iter().map(|polygon| {
            let rings = [polygon.exterior()].into_iter().chain(polygon.holes());
            rings.map(|ring| ring.iter().chain(ring.first()).copied())
        }))
    }

    pub fn of_geo(polygons: &MultiPolygon<C>) -> Self
    where
        C: CoordNum,
    {
        Self::new(
            polygons.iter().map(|it| rings_of(it).map(|ring| ring.coords().map(|at| [at.x, at.y]))),
        )
    }

    pub fn map<D>(self, convert: impl Fn(C) -> D) -> Ragged<D> {
        let vertices = self.vertices.into_iter().map(|vertex| vertex.map(&convert)).collect();
        Ragged { vertices, rings: self.rings, polygons: self.polygons }
    }

    pub fn into_arrays(self, py: Python<'_>) -> PyResult<Object<'_>> {
        (array_of(py, self.vertices)?, self.rings.into_pyarray(py), self.polygons.into_pyarray(py))
            .into_bound_py_any(py)
    }
}
