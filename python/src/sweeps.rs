//! The questions about one set of shapes.

use std::io;

use anyhow::Context;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use rectsweep::design::words::{ENGINES, TOUCHES, choice};
use rectsweep::sweep::Clique;
use rectsweep::{Engine, Shape, Sweep, Touch};

use crate::Object;
use crate::errors::exception;
use crate::numbers::{Scalar, array_of, tuple_of};
use crate::running::{on_pool, on_this_thread};
use crate::shapes::{Shapes, with_vec};

/// On this many rectangles even the slowest question, the outline of a mesh, takes only 0.2 s.
const MOST_RECTS_UNINTERRUPTED: usize = 1024;
/// The same limit as the command line's `--threads`.
const MOST_THREADS: i64 = 1024;
/// A longer list of pairs is counted first, so that one too long for memory is refused at once.
const MOST_PAIRS_UNCOUNTED: usize = 1 << 23;
/// The label of a shape without area.
const NO_COMPONENT: i64 = -1;

/// From a tuple of the touch rule, the engine and the threads.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    sweep: Sweep,
    threads: usize,
}

impl FromPyObject<'_, '_> for Options {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (touch, engine, threads): (Option<PyBackedStr>, Option<PyBackedStr>, _) =
            object.extract()?;
        let touch = touch.map(|word| touch_rule(&word));
        let engine = engine.map(|word| choice(ENGINES, &word).map_err(PyValueError::new_err));
        let sweep = touch.transpose()?.into_iter().fold(Sweep::new(), Sweep::touch);
        let sweep = sweep.engine(engine.transpose()?.unwrap_or_default());
        Ok(Self { sweep, threads: thread_count(threads)? })
    }
}

pub fn touch_rule(word: &str) -> PyResult<Touch> {
    choice(TOUCHES, word).map_err(PyValueError::new_err)
}

pub fn thread_count(threads: Option<i64>) -> PyResult<usize> {
    match threads {
        None => Ok(0),
        Some(threads @ 1..=MOST_THREADS) => Ok(threads as usize),
        Some(_) => Err(PyValueError::new_err(format!("threads must be from 1 to {MOST_THREADS}"))),
    }
}

impl Options {
    /// Runs `work`, which sweeps roughly this many `rects`.
    pub fn run<T: Send + 'static, E: Into<anyhow::Error> + Send + 'static>(
        self,
        py: Python<'_>,
        rects: usize,
        work: impl FnOnce(Sweep) -> Result<T, E> + Send + 'static,
    ) -> PyResult<T> {
        let work = move || work(self.sweep);
        let done = if rects <= MOST_RECTS_UNINTERRUPTED {
            on_this_thread(py, work)
        } else {
            on_pool(py, self.threads, work)
        };
        done?.map_err(exception)
    }
}

fn indices<'py>(py: Python<'py>, positions: &[usize]) -> Bound<'py, PyArray1<i64>> {
    PyArray1::from_iter(py, positions.iter().map(|&position| position as i64))
}

fn members_and_spot<'py, C: Scalar>(py: Python<'py>, clique: &Clique<C>) -> PyResult<Object<'py>> {
    (indices(py, clique.members()), clique.spot().map(tuple_of)).into_bound_py_any(py)
}

#[pyfunction]
pub fn union_area(py: Python<'_>, boxes: Shapes, options: Options) -> PyResult<Object<'_>> {
    let rects = boxes.size();
    with_vec!(boxes, |shapes| {
        let size = options.run(py, rects, |sweep| sweep.union_area(shapes))?;
        (size.area(), size.perimeter()).into_bound_py_any(py)
    })
}

#[pyfunction]
pub fn max_clique(py: Python<'_>, boxes: Shapes, options: Options) -> PyResult<Object<'_>> {
    let rects = boxes.size();
    with_vec!(boxes, |shapes| {
        members_and_spot(py, &options.run(py, rects, |sweep| sweep.max_clique(shapes))?)
    })
}

#[derive(FromPyObject)]
pub enum Weights<'py> {
    Integer(PyReadonlyArray1<'py, i64>),
    Float(PyReadonlyArray1<'py, f64>),
}

#[pyfunction]
pub fn max_weight_clique<'py>(
    py: Python<'py>,
    boxes: Shapes,
    weights: Weights<'py>,
    options: Options,
) -> PyResult<Object<'py>> {
    match weights {
        Weights::Integer(weights) => weighed(py, boxes, weights.as_array().to_vec(), options),
        Weights::Float(weights) => weighed(py, boxes, weights.as_array().to_vec(), options),
    }
}

fn weighed<W: Scalar>(
    py: Python<'_>,
    boxes: Shapes,
    weights: Vec<W>,
    options: Options,
) -> PyResult<Object<'_>> {
    if weights.len() != boxes.len() {
        let counts = format!("{} shapes have {} weights", boxes.len(), weights.len());
        return Err(PyValueError::new_err(counts));
    }
    let rects = boxes.size();
    with_vec!(boxes, |shapes| {
        let weighted = shapes.into_iter().zip(weights);
        let found = options.run(py, rects, |sweep| sweep.max_weight_clique(weighted))?;
        (members_and_spot(py, found.clique())?, found.weight()).into_bound_py_any(py)
    })
}

#[pyfunction]
pub fn connected_components(
    py: Python<'_>,
    boxes: Shapes,
    options: Options,
) -> PyResult<(usize, Bound<'_, PyArray1<i64>>)> {
    let found = options.run(py, boxes.size(), |sweep| {
        with_vec!(boxes, |shapes| sweep.connected_components(shapes))
    })?;
    let labels = found.labels().map(|label| label.map_or(NO_COMPONENT, |label| label as i64));
    Ok((found.count(), PyArray1::from_iter(py, labels)))
}

/// Labels, boxes, areas and perimeters. The last two are lists, since no array holds 128 bits.
#[pyfunction]
pub fn measure_components(py: Python<'_>, boxes: Shapes, options: Options) -> PyResult<Object<'_>> {
    let rects = boxes.size();
    let mut labels = vec![NO_COMPONENT; boxes.len()];
    with_vec!(boxes, |shapes| {
        let found = options.run(py, rects, |sweep| sweep.measure_components(shapes))?;
        for (component, label) in found.iter().zip(0..) {
            component.members().iter().for_each(|&member| labels[member] = label);
        }
        let bounds = array_of(py, found.iter().map(|it| it.bounds().corners()).collect())?;
        let areas = Vec::from_iter(found.iter().map(|it| it.area()));
        let perimeters = Vec::from_iter(found.iter().map(|it| it.perimeter()));
        (labels.into_pyarray(py), bounds, areas, perimeters).into_bound_py_any(py)
    })
}

#[pyfunction]
pub fn meeting_pairs(py: Python<'_>, boxes: Shapes, options: Options) -> PyResult<Object<'_>> {
    let pairs = options
        .run(py, boxes.size(), |sweep| with_vec!(boxes, |shapes| list_pairs(&shapes, sweep)))?;
    array_of(py, pairs)
}

fn list_pairs(shapes: &[impl Shape], sweep: Sweep) -> anyhow::Result<Vec<[i64; 2]>> {
    let mut pairs = sweep.meeting_pairs(shapes)?.map(|pair| pair.map(|shape| shape as i64));
    let mut list: Vec<_> = pairs.by_ref().take(MOST_PAIRS_UNCOUNTED).collect();
    if list.len() == MOST_PAIRS_UNCOUNTED {
        let count = sweep.engine(Engine::Auto).pair_count(shapes)?;
        let room = list.try_reserve_exact(usize::try_from(count)? - list.len());
        room.map_err(io::Error::from).with_context(|| format!("{count} pairs"))?;
        list.extend(pairs);
    }
    Ok(list)
}

#[pyfunction]
pub fn pair_count(py: Python<'_>, boxes: Shapes, options: Options) -> PyResult<u64> {
    options.run(py, boxes.size(), |sweep| with_vec!(boxes, |shapes| sweep.pair_count(shapes)))
}
