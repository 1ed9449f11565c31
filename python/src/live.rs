//! A `LiveUnion` whose boxes have integer keys.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyKeyError, PyOverflowError, PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use rectsweep::tree::Handle;
use rectsweep::{Coord, Rect};

use crate::Object;
use crate::errors::exception;
use crate::format::Format;
use crate::numbers::{Number, Rounding, tuple_of};
use crate::running::on_this_thread;
use crate::shapes::Shapes;
use crate::sweeps::Options;

#[derive(Debug)]
struct Keyed<C: Coord> {
    union: rectsweep::LiveUnion<C>,
    handles: BTreeMap<usize, Handle>,
}

impl<C: Coord> Keyed<C> {
    fn of(keys: impl Iterator<Item = usize>, rects: Vec<Rect<C>>) -> Self {
        let union = rectsweep::LiveUnion::from_iter(rects);
        Self { handles: keys.zip(union.iter().map(|(handle, _)| handle)).collect(), union }
    }

    fn get(&self, key: usize) -> Option<Rect<C>> {
        self.union.get(*self.handles.get(&key)?)
    }

    fn put(&mut self, key: usize, rect: Rect<C>) {
        match self.handles.get(&key) {
            Some(&handle) => drop(self.union.move_to(handle, rect)),
            None => drop(self.handles.insert(key, self.union.insert(rect))),
        }
    }

    fn remove(&mut self, key: usize) -> Option<Rect<C>> {
        self.union.remove(self.handles.remove(&key)?).ok()
    }
}

impl Keyed<i64> {
    /// The boxes in the order of their keys.
    fn boxes(&self) -> impl Iterator<Item = [Number; 4]> {
        let rects = self.handles.keys().filter_map(|&key| self.get(key));
        rects.map(|rect| rect.corners().map(Number::integer))
    }
}

/// The boxes, as integers until one has a float.
#[derive(Debug)]
enum Set {
    Integer(Keyed<i64>),
    Float(Keyed<f64>),
}

macro_rules! with_keyed {
    ($set:expr, |$keyed:ident| $body:expr) => {
        match $set {
            Set::Integer($keyed) => $body,
            Set::Float($keyed) => $body,
        }
    };
}

/// The coordinate types that a set can have.
trait Held: Coord {
    fn rect(corners: [Number; 4], rounding: &mut Rounding) -> PyResult<Rect<Self>>;
}

impl Held for i64 {
    fn rect(corners: [Number; 4], _: &mut Rounding) -> PyResult<Rect<Self>> {
        let [Some(x0), Some(y0), Some(x1), Some(y1)] = corners.map(Number::as_integer) else {
            return Err(PyOverflowError::new_err("integer coordinates must fit int64"));
        };
        Ok(Rect::new(x0, y0, x1, y1))
    }
}

impl Held for f64 {
    fn rect(corners: [Number; 4], rounding: &mut Rounding) -> PyResult<Rect<Self>> {
        let [x0, y0, x1, y1] = corners.map(|number| number.to_float(rounding));
        Rect::try_new(x0, y0, x1, y1).map_err(exception)
    }
}

fn rects_of<C: Held>(
    py: Python<'_>,
    boxes: impl Iterator<Item = [Number; 4]>,
) -> PyResult<Vec<Rect<C>>> {
    let mut rounding = Rounding::default();
    let rects = boxes.map(|corners| C::rect(corners, &mut rounding)).collect::<PyResult<_>>()?;
    rounding.tell(py)?;
    Ok(rects)
}

pub fn box_of(numbers: &Object<'_>, format: Format) -> PyResult<[Number; 4]> {
    let mut rounding = Rounding::default();
    let corners = format.read(numbers, &mut rounding)?;
    rounding.tell(numbers.py()).map(|()| corners)
}

fn rect_of<C: Held>(py: Python<'_>, corners: [Number; 4]) -> PyResult<Rect<C>> {
    Ok(rects_of(py, [corners].into_iter())?[0])
}

fn keyed<C: Held>(
    py: Python<'_>,
    keys: Vec<usize>,
    boxes: impl Iterator<Item = [Number; 4]>,
) -> PyResult<Keyed<C>> {
    let rects = rects_of(py, boxes)?;
    Options::default().run(py, rects.len(), |_| anyhow::Ok(Keyed::of(keys.into_iter(), rects)))
}

#[derive(Debug)]
struct State {
    set: Set,
    next_key: usize,
}

impl State {
    /// The set, if it has integers and the box has a float.
    fn too_coarse_for(&self, corners: [Number; 4]) -> Option<&Keyed<i64>> {
        let Set::Integer(keyed) = &self.set else { return None };
        corners.into_iter().any(Number::is_float).then_some(keyed)
    }

    fn put(&mut self, py: Python<'_>, key: usize, corners: [Number; 4]) -> PyResult<()> {
        if let Some(old) = self.too_coarse_for(corners) {
            // A box that is refused must change nothing.
            f64::rect(corners, &mut Rounding::default())?;
            self.set = Set::Float(keyed(py, old.handles.keys().copied().collect(), old.boxes())?);
        }
        with_keyed!(&mut self.set, |keyed| {
            let rect = rect_of(py, corners)?;
            on_this_thread(py, || keyed.put(key, rect))
        })
    }

    fn get<'py>(&self, py: Python<'py>, key: &Object<'py>) -> PyResult<Object<'py>> {
        with_keyed!(&self.set, |keyed| {
            let rect = key.extract().ok().and_then(|key| keyed.get(key));
            tuple_of(rect.ok_or_else(|| PyKeyError::new_err((key.clone().unbind(),)))?)
                .into_bound_py_any(py)
        })
    }
}

#[derive(Debug)]
#[pyclass(frozen, module = "rectsweep._native")]
pub struct LiveUnion(Mutex<State>);

impl LiveUnion {
    fn lock(&self, py: Python<'_>) -> PyResult<MutexGuard<'_, State>> {
        self.0.lock_py_attached(py).map_err(|_| PyRuntimeError::new_err("an edit has failed"))
    }
}

#[pymethods]
impl LiveUnion {
    /// `keys` has the key of each box, and the next key to give out. By default keys count from 0.
    #[new]
    fn new(py: Python<'_>, boxes: Shapes, keys: Option<(Vec<usize>, usize)>) -> PyResult<Self> {
        let (keys, next_key) = keys.unwrap_or_else(|| ((0..boxes.len()).collect(), boxes.len()));
        let corners = (0..boxes.len()).map(|index| boxes.corners(index));
        let set = match boxes {
            _ if !boxes.are_boxes() => {
                return Err(PyTypeError::new_err("a live union holds only boxes"));
            }
            Shapes::Float(_) => Set::Float(keyed(py, keys, corners)?),
            _ => Set::Integer(keyed(py, keys, corners)?),
        };
        Ok(Self(State { set, next_key }.into()))
    }

    fn next_key(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(self.lock(py)?.next_key)
    }

    fn insert(&self, py: Python<'_>, numbers: &Object<'_>, format: Format) -> PyResult<usize> {
        let corners = box_of(numbers, format)?;
        let mut state = self.lock(py)?;
        let key = state.next_key;
        state.put(py, key, corners)?;
        state.next_key += 1;
        Ok(key)
    }

    fn move_to<'py>(
        &self,
        py: Python<'py>,
        key: &Object<'py>,
        numbers: &Object<'py>,
        format: Format,
    ) -> PyResult<Object<'py>> {
        let corners = box_of(numbers, format)?;
        let mut state = self.lock(py)?;
        let old = state.get(py, key)?;
        state.put(py, key.extract()?, corners)?;
        Ok(old)
    }

    fn remove<'py>(&self, py: Python<'py>, key: &Object<'py>) -> PyResult<Object<'py>> {
        let mut state = self.lock(py)?;
        let old = state.get(py, key)?;
        let key = key.extract()?;
        on_this_thread(py, {
            let set = &mut state.set;
            move || with_keyed!(set, |keyed| _ = keyed.remove(key))
        })?;
        Ok(old)
    }

    fn get<'py>(&self, py: Python<'py>, key: &Object<'py>) -> PyResult<Object<'py>> {
        self.lock(py)?.get(py, key)
    }

    fn keys(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        Ok(with_keyed!(&self.lock(py)?.set, |keyed| keyed.handles.keys().copied().collect()))
    }

    fn count(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(with_keyed!(&self.lock(py)?.set, |keyed| keyed.union.len()))
    }

    fn size<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        with_keyed!(&self.lock(py)?.set, |keyed| {
            (keyed.union.area(), keyed.union.perimeter()).into_bound_py_any(py)
        })
    }

    fn area_within<'py>(
        &self,
        py: Python<'py>,
        numbers: &Object<'py>,
        format: Format,
    ) -> PyResult<Object<'py>> {
        let corners = box_of(numbers, format)?;
        let state = self.lock(py)?;
        if let Some(keyed) = state.too_coarse_for(corners) {
            let rects = rects_of::<f64>(py, keyed.boxes())?;
            let window = rect_of::<f64>(py, corners)?;
            let size = Options::default().run(py, rects.len(), move |sweep| {
                sweep.union_area(rects.into_iter().filter_map(|rect| rect.intersection(window)))
            });
            return size?.area().into_bound_py_any(py);
        }
        with_keyed!(&state.set, |keyed| {
            let window = rect_of(py, corners)?;
            on_this_thread(py, || keyed.union.area_within(window))?.into_bound_py_any(py)
        })
    }
}
