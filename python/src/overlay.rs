//! Booleans of sets of shapes, and their geometry.

use std::fmt::Debug;
use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rectsweep::{Coord, Shape, SweepError};

use crate::Object;
use crate::errors::reworded;
use crate::format::Format;
use crate::numbers::{Scalar, array_of};
use crate::outlines::Ragged;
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
        self.ask(py, |overlay| Ok(Ragged::of(&overlay.polygons()?)))?.into_arrays(py)
    }

    fn rects<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let rects = self.ask(py, rectsweep::Overlay::rects)?;
        array_of(py, rects.into_iter().map(rectsweep::Rect::corners).collect())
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

const SETS: [&str; 2] = ["the first set", "the second set"];

/// The shapes of one set or two, in one type.
#[derive(Debug)]
pub struct Sets {
    all: Shapes,
    /// Where the second set begins, if there is one.
    second: Option<usize>,
}

/// From a tuple of two sets and the format of their boxes.
impl FromPyObject<'_, '_> for Sets {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        let (first, second, format): (Object<'_>, Object<'_>, Format) = object.extract()?;
        let read = |set, name| Shapes::new(set, format).map_err(|error| reworded(py, error, name));
        let (first, second) = (read(&first, SETS[0])?, read(&second, SETS[1])?);
        Ok(Self { second: Some(first.len()), all: first.followed_by(py, second)? })
    }
}

/// Names the set of an invalid shape, and its row there. The library counts on from the first set.
fn in_its_set(mut error: SweepError, second: Option<usize>) -> anyhow::Error {
    let (SweepError::InvalidShape { index, .. }, Some(second)) = (&mut error, second) else {
        return error.into();
    };
    let set = usize::from(*index >= second);
    *index -= set * second;
    anyhow::Error::new(error).context(SETS[set])
}

#[derive(Debug)]
#[pyclass(frozen, module = "rectsweep._native")]
pub struct Overlay(Box<dyn Questions>);

impl Overlay {
    fn new(
        py: Python<'_>,
        operation: Operation,
        Sets { all, second }: Sets,
        options: Options,
    ) -> PyResult<Self> {
        let rects = all.size();
        with_vec!(all, |shapes| {
            let overlay = options.run(py, rects, move |sweep| {
                let (first, rest) = shapes.split_at(second.unwrap_or(shapes.len()));
                operation
                    .of(first, rest)
                    .map(|it| it.sweep(sweep))
                    .map_err(|it| in_its_set(it, second))
            })?;
            Ok(Self(Box::new(Typed { overlay: overlay.into(), rects, options })))
        })
    }
}

#[pymethods]
impl Overlay {
    #[staticmethod]
    fn covered(py: Python<'_>, boxes: Shapes, times: i64, options: Options) -> PyResult<Self> {
        let times = times.try_into().unwrap_or(0);
        Self::new(py, Operation::Covered { times }, Sets { all: boxes, second: None }, options)
    }

    #[staticmethod]
    fn boolean(py: Python<'_>, name: &str, sets: Sets, options: Options) -> PyResult<Self> {
        let operation = match name {
            "union" => Operation::Union,
            "intersection" => Operation::Intersection,
            "difference" => Operation::Difference,
            "xor" => Operation::Xor,
            _ => return Err(PyValueError::new_err(format!("{name} is no boolean"))),
        };
        Self::new(py, operation, sets, options)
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
pub fn intersection_over_union(py: Python<'_>, sets: Sets, options: Options) -> PyResult<f64> {
    let Sets { all, second } = sets;
    options.run(py, all.size(), move |sweep| {
        with_vec!(all, |shapes| {
            let (first, rest) = shapes.split_at(second.unwrap_or(shapes.len()));
            sweep.intersection_over_union(first, rest).map_err(|error| in_its_set(error, second))
        })
    })
}
