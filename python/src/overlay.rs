//! Booleans of sets of shapes, and the coordinate type in which an overlay answers.

mod typed;

use std::sync::OnceLock;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use rectsweep::{Coord, Shape, SweepError};

use self::typed::{Erased, IfItFits, Questions, Typed};
use crate::Object;
use crate::errors::reworded;
use crate::format::Format;
use crate::live::box_of;
use crate::numbers::{Kind, Number, array_of};
use crate::shapes::{Shapes, overflow, with_vec};
use crate::sweeps::Options;

#[derive(Clone, Copy, Debug)]
pub enum Boolean {
    Union,
    Intersection,
    Difference,
    Xor,
}

impl FromPyObject<'_, '_> for Boolean {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match &*object.extract::<PyBackedStr>()? {
            "union" => Ok(Self::Union),
            "intersection" => Ok(Self::Intersection),
            "difference" => Ok(Self::Difference),
            "xor" => Ok(Self::Xor),
            name => Err(PyValueError::new_err(format!("{name} is no boolean"))),
        }
    }
}

impl Boolean {
    fn between<C: Coord>(
        self,
        left: &rectsweep::Overlay<C>,
        right: &rectsweep::Overlay<C>,
    ) -> rectsweep::Overlay<C> {
        match self {
            Self::Union => left | right,
            Self::Intersection => left & right,
            Self::Difference => left - right,
            Self::Xor => left ^ right,
        }
    }
}

#[derive(Clone, Copy)]
enum Operation {
    Covered { times: usize },
    Of(Boolean),
}

impl Operation {
    fn of<S: Shape>(
        self,
        first: &[S],
        second: &[S],
    ) -> Result<rectsweep::Overlay<S::Coord>, SweepError> {
        match self {
            Self::Covered { times } => rectsweep::Overlay::covered(first, times),
            Self::Of(Boolean::Union) => rectsweep::Overlay::union(first, second),
            Self::Of(Boolean::Intersection) => rectsweep::Overlay::intersection(first, second),
            Self::Of(Boolean::Difference) => rectsweep::Overlay::difference(first, second),
            Self::Of(Boolean::Xor) => rectsweep::Overlay::xor(first, second),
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
pub struct Overlay {
    own: Erased,
    /// The region in each other kind of coordinates that has been needed, if it fits that kind.
    copies: [OnceLock<Option<Erased>>; 4],
}

impl Overlay {
    fn of(own: Erased) -> Self {
        Self { own, copies: Default::default() }
    }

    fn in_kind(&self, py: Python<'_>, kind: Kind) -> IfItFits<&dyn Questions> {
        if kind == self.own.kind() {
            return Ok(Some(&*self.own));
        }
        let copy = &self.copies[kind as usize];
        if copy.get().is_none() {
            // The conversion releases the GIL, so it must not run under the cell's lock.
            _ = copy.set(self.own.converted(py, kind)?);
        }
        Ok(copy.get().and_then(Option::as_deref))
    }

    /// Asks in the first kind of coordinates that holds the region, the arguments and the answer.
    fn in_fitting_kind<T>(
        &self,
        py: Python<'_>,
        has_float: bool,
        question: impl Fn(&dyn Questions) -> IfItFits<T>,
    ) -> PyResult<T> {
        let first = if has_float { Kind::Float } else { self.own.kind() };
        let others = [Kind::Signed, Kind::Unsigned].into_iter().filter(|&kind| kind != first);
        for kind in [first].into_iter().chain(others) {
            if let Some(answer) = self.in_kind(py, kind)?.map_or(Ok(None), &question)? {
                return Ok(answer);
            }
        }
        Err(overflow())
    }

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
            Ok(Self::of(Typed::erased(overlay, rects, options)))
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
    fn boolean(py: Python<'_>, name: Boolean, sets: Sets, options: Options) -> PyResult<Self> {
        Self::new(py, Operation::Of(name), sets, options)
    }

    fn combined(&self, py: Python<'_>, name: Boolean, other: &Self) -> PyResult<Self> {
        let both = self.in_fitting_kind(py, other.own.kind() == Kind::Float, |own| {
            other.in_kind(py, own.kind())?.map_or(Ok(None), |other| own.combined(py, name, other))
        });
        both.map(Self::of)
    }

    fn sized(&self, py: Python<'_>, distance: Number) -> PyResult<Self> {
        self.in_fitting_kind(py, distance.is_float(), |own| own.sized(py, distance)).map(Self::of)
    }

    fn size<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.own.size(py)
    }

    fn is_empty(&self, py: Python<'_>) -> PyResult<bool> {
        self.own.is_empty(py)
    }

    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.own.bounds(py)
    }

    fn polygons<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.own.polygons(py)
    }

    fn rects<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.own.rects(py)
    }

    fn maximal_rects<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.own.maximal_rects(py)
    }

    fn contains(&self, point: &Object<'_>) -> PyResult<bool> {
        let py = point.py();
        let point: [Number; 2] =
            point.extract().map_err(|it| reworded(py, it, "a point is two numbers, x and y"))?;
        self.in_fitting_kind(py, has_float(&point), |own| own.contains(py, point))
    }

    fn area_within<'py>(&self, numbers: &Object<'py>, format: Format) -> PyResult<Object<'py>> {
        let (py, window) = (numbers.py(), box_of(numbers, format)?);
        self.in_fitting_kind(py, has_float(&window), |own| own.area_within(py, window))
    }

    fn largest_empty_rect<'py>(
        &self,
        numbers: &Object<'py>,
        format: Format,
    ) -> PyResult<Object<'py>> {
        let (py, frame) = (numbers.py(), box_of(numbers, format)?);
        self.in_fitting_kind(py, has_float(&frame), |own| own.largest_empty_rect(py, frame))
    }
}

fn has_float(numbers: &[Number]) -> bool {
    numbers.iter().any(|number| number.is_float())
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

/// The pairs, and the intersection over union of each.
#[pyfunction]
pub fn pairs_between(py: Python<'_>, sets: Sets, options: Options) -> PyResult<Object<'_>> {
    let Sets { all, second } = sets;
    let found = options.run(py, all.size(), move |sweep| {
        with_vec!(all, |shapes| {
            let (first, rest) = shapes.split_at(second.unwrap_or(shapes.len()));
            sweep.pairs_between(first, rest).map_err(|error| in_its_set(error, second))
        })
    })?;
    let (pairs, shares) = found.into_parts();
    let pairs = pairs.into_iter().map(|pair| pair.map(|shape| shape as i64)).collect();
    let shares = numpy::PyArray1::from_vec(py, shares);
    (array_of(py, pairs)?, shares).into_bound_py_any(py)
}
