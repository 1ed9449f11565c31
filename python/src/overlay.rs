//! Booleans of sets of shapes, and their geometry.

use std::fmt::Debug;
use std::sync::Arc;

use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rectsweep::sweep::Polygons;
use rectsweep::{Coord, Shape, SweepError};

use crate::Object;
use crate::numbers::{Scalar, array_of};
use crate::shapes::{Shapes, with_vec};
use crate::sweeps::Options;

/// An overlay of any coordinate type.
trait Questions: Debug + Send + Sync {
    fn size<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;
    fn polygons<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;
    fn rects<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;
}

#[derive(Debug)]
struct Typed<C: Coord> {
    overlay: Arc<rectsweep::Overlay<C>>,
    rects: usize,
    options: Options,
}

impl<C: Scalar> Typed<C> {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: fn(&rectsweep::Overlay<C>) -> Result<T, SweepError>,
    ) -> PyResult<T> {
        let overlay = Arc::clone(&self.overlay);
        self.options.run(py, self.rects, move |_| question(&overlay))
    }
}

impl<C: Scalar> Questions for Typed<C> {
    fn size<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let size = self.ask(py, rectsweep::Overlay::size)?;
        (size.area(), size.perimeter()).into_bound_py_any(py)
    }

    fn polygons<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let Ragged { vertices, rings, polygons } =
            self.ask(py, |overlay| Ok(Ragged::of(&overlay.polygons()?)))?;
        (array_of(py, vertices)?, rings.into_pyarray(py), polygons.into_pyarray(py))
            .into_bound_py_any(py)
    }

    fn rects<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let rects = self.ask(py, rectsweep::Overlay::rects)?;
        array_of(py, rects.into_iter().map(rectsweep::Rect::corners).collect())
    }
}

/// Polygons as GeoArrow lays them out.
struct Ragged<C> {
    /// Each ring ends with its first.
    vertices: Vec<[C; 2]>,
    /// Where each begins among the vertices, and where the last ends.
    rings: Vec<i64>,
    /// The same among the rings.
    polygons: Vec<i64>,
}

impl<C: Coord> Ragged<C> {
    fn of(polygons: &Polygons<C>) -> Self {
        let mut ragged = Self { vertices: Vec::new(), rings: vec![0], polygons: vec![0] };
        for polygon in polygons.iter() {
            for ring in [polygon.exterior()].into_iter().chain(polygon.holes()) {
                ragged.vertices.extend(ring.iter().chain(ring.first()));
                ragged.rings.push(ragged.vertices.len() as i64);
            }
            ragged.polygons.push(ragged.rings.len() as i64 - 1);
        }
        ragged
    }
}

#[derive(Clone, Copy)]
enum Operation {
    Covered { times: usize },
    Union,
    Intersection,
    Difference,
    Xor,
}

impl Operation {
    fn of<S: Shape>(
        self,
        first: &[S],
        second: &[S],
    ) -> Result<rectsweep::Overlay<S::Coord>, SweepError> {
        match self {
            Self::Covered { times } => rectsweep::Overlay::covered(first, times),
            Self::Union => rectsweep::Overlay::union(first, second),
            Self::Intersection => rectsweep::Overlay::intersection(first, second),
            Self::Difference => rectsweep::Overlay::difference(first, second),
            Self::Xor => rectsweep::Overlay::xor(first, second),
        }
    }
}

#[derive(Debug)]
#[pyclass(frozen, module = "rectsweep._native")]
pub struct Overlay(Box<dyn Questions>);

impl Overlay {
    /// So many of the shapes are the `first` set.
    fn new(
        py: Python<'_>,
        operation: Operation,
        all: Shapes,
        first: usize,
        options: Options,
    ) -> PyResult<Self> {
        let rects = all.size();
        with_vec!(all, |shapes| {
            let overlay = options.run(py, rects, move |sweep| {
                operation.of(&shapes[..first], &shapes[first..]).map(|it| it.sweep(sweep))
            })?;
            Ok(Self(Box::new(Typed { overlay: overlay.into(), rects, options })))
        })
    }
}

#[pymethods]
impl Overlay {
    #[staticmethod]
    fn covered(py: Python<'_>, boxes: Shapes, times: i64, options: Options) -> PyResult<Self> {
        let count = boxes.len();
        let times = times.try_into().unwrap_or(0);
        Self::new(py, Operation::Covered { times }, boxes, count, options)
    }

    #[staticmethod]
    fn boolean(
        py: Python<'_>,
        name: &str,
        first: Shapes,
        second: Shapes,
        options: Options,
    ) -> PyResult<Self> {
        let operation = match name {
            "union" => Operation::Union,
            "intersection" => Operation::Intersection,
            "difference" => Operation::Difference,
            "xor" => Operation::Xor,
            _ => return Err(PyValueError::new_err(format!("{name} is no boolean"))),
        };
        let count = first.len();
        Self::new(py, operation, first.followed_by(py, second)?, count, options)
    }

    fn size<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.0.size(py)
    }

    fn polygons<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.0.polygons(py)
    }

    fn rects<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.0.rects(py)
    }
}

#[pyfunction]
pub fn intersection_over_union(
    py: Python<'_>,
    first: Shapes,
    second: Shapes,
    options: Options,
) -> PyResult<f64> {
    let count = first.len();
    let all = first.followed_by(py, second)?;
    options.run(py, all.size(), move |sweep| {
        with_vec!(all, |shapes| sweep.intersection_over_union(&shapes[..count], &shapes[count..]))
    })
}
