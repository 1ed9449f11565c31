//! A `LiveUnion` whose shapes have integer keys.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Mutex, MutexGuard};

use geo_types::{CoordNum, MultiPolygon};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyKeyError, PyOverflowError, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use rectsweep::tree::Handle;
use rectsweep::{Coord, Rect, SweepError, Touch};

use crate::Object;
use crate::errors::{exception, reworded};
use crate::format::Format;
use crate::numbers::{Number, Rounding, Scalar, array_of, tuple_of};
use crate::running::on_this_thread;
use crate::shapes::Shapes;
use crate::sweeps::{Options, touch_rule};

/// Shapes in the coordinate type of a set.
enum Batch<C: Held> {
    Boxes(Vec<Rect<C>>),
    Polygons(Vec<MultiPolygon<C>>),
}

impl<C: Held> Batch<C> {
    fn of(py: Python<'_>, shapes: &Shapes) -> PyResult<Self> {
        if shapes.are_boxes() {
            return rects_of(py, (0..shapes.len()).map(|at| shapes.corners(at))).map(Self::Boxes);
        }
        let mut rounding = Rounding::default();
        let typed =
            shapes.outlines().map(|it| it.typed(|number| C::of_number(number, &mut rounding)));
        let polygons = typed.collect::<Option<_>>().ok_or_else(overflow)?;
        rounding.tell(py).map(|()| Self::Polygons(polygons))
    }
}

#[derive(Debug, Default)]
struct Keyed<C: Coord> {
    union: rectsweep::LiveUnion<C>,
    handles: BTreeMap<usize, Handle>,
    keys: HashMap<Handle, usize>,
}

impl<C: Held> Keyed<C> {
    fn of(py: Python<'_>, keys: Vec<usize>, shapes: &Shapes) -> PyResult<Self> {
        let batch = Batch::of(py, shapes)?;
        Options::default().run(py, shapes.size(), |_| {
            let mut keyed = Self::default();
            keyed.put_all(keys, batch).map(|()| keyed)
        })
    }

    fn get(&self, key: usize) -> Option<Rect<C>> {
        self.union.get(*self.handles.get(&key)?)
    }

    fn pieces(&self, key: usize) -> &[Rect<C>] {
        self.handles.get(&key).and_then(|&handle| self.union.pieces(handle)).unwrap_or_default()
    }

    fn put(&mut self, key: usize, rect: Rect<C>) {
        if let Some(&handle) = self.handles.get(&key) {
            _ = self.union.move_to(handle, rect);
        } else {
            let handle = self.union.insert(rect);
            self.bind(vec![key], vec![handle]);
        }
    }

    fn put_all(&mut self, keys: Vec<usize>, batch: Batch<C>) -> Result<(), SweepError> {
        let handles = match batch {
            Batch::Boxes(rects) => self.union.insert_shapes(rects),
            Batch::Polygons(polygons) => self.union.insert_shapes(polygons),
        };
        handles.map(|handles| self.bind(keys, handles))
    }

    /// Gives keys to new shapes, and removes the shapes that had them.
    fn bind(&mut self, keys: Vec<usize>, handles: Vec<Handle>) {
        keys.iter().for_each(|&key| self.remove(key));
        self.keys.extend(handles.iter().copied().zip(keys.iter().copied()));
        self.handles.extend(keys.into_iter().zip(handles));
    }

    fn remove(&mut self, key: usize) {
        if let Some(handle) = self.handles.remove(&key) {
            self.keys.remove(&handle);
            _ = self.union.remove(handle);
        }
    }

    /// The keys of the shapes that meet a box, ascending.
    fn meeting(&self, window: Rect<C>, touch: Touch) -> Vec<usize> {
        let handles = self.union.meeting(window, touch);
        let mut keys: Vec<_> = handles.iter().map(|handle| self.keys[handle]).collect();
        keys.sort_unstable();
        keys
    }

    /// Boxes from which a shape can be made again. For one without area they are two corners of its
    /// bounds, since those may enclose area.
    fn parts(&self, key: usize) -> Vec<[C; 4]> {
        match (self.pieces(key), self.get(key).map(Rect::corners)) {
            ([], Some([x0, y0, x1, y1])) => vec![[x0, y0, x0, y0], [x1, y1, x1, y1]],
            (pieces, _) => pieces.iter().map(|piece| piece.corners()).collect(),
        }
    }
}

impl Keyed<i64> {
    /// The [`parts`](Self::parts) of the shapes with these keys, as floats.
    fn float_parts(&self, py: Python<'_>, keys: &[usize]) -> PyResult<Vec<Vec<Rect<f64>>>> {
        let mut rounding = Rounding::default();
        let mut float = |part: [i64; 4]| f64::rect(part.map(Number::integer), &mut rounding);
        let shapes = keys.iter().map(|&key| self.parts(key).into_iter().map(&mut float).collect());
        let shapes = shapes.collect::<PyResult<_>>()?;
        rounding.tell(py).map(|()| shapes)
    }

    fn all_keys(&self) -> Vec<usize> {
        self.handles.keys().copied().collect()
    }

    fn to_floats(&self, py: Python<'_>) -> PyResult<Keyed<f64>> {
        let keys = self.all_keys();
        let shapes = self.float_parts(py, &keys)?;
        Options::default().run(py, shapes.iter().map(Vec::len).sum(), |_| {
            let mut keyed = Keyed::default();
            let handles = keyed.union.insert_shapes(shapes)?;
            keyed.bind(keys, handles);
            anyhow::Ok(keyed)
        })
    }

    /// Searches with a box of integers around the one of floats, and then tests what it finds.
    fn meeting_floats(
        &self,
        py: Python<'_>,
        window: Rect<f64>,
        touch: Touch,
    ) -> PyResult<Vec<usize>> {
        let [x0, y0, x1, y1] = window.corners();
        let around =
            Rect::new(x0.floor() as i64, y0.floor() as i64, x1.ceil() as i64, y1.ceil() as i64);
        let mut rounding = Rounding::default();
        let mut keys = self.meeting(around, Touch::Corner);
        keys.retain(|&key| {
            self.pieces(key).iter().any(|piece| {
                let piece = f64::rect(piece.corners().map(Number::integer), &mut rounding);
                piece.is_ok_and(|piece| piece.meets(window, touch))
            })
        });
        rounding.tell(py).map(|()| keys)
    }
}

/// The shapes, as integers until one has a float.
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
trait Held: Scalar + CoordNum {
    fn rect(corners: [Number; 4], rounding: &mut Rounding) -> PyResult<Rect<Self>> {
        let [Some(x0), Some(y0), Some(x1), Some(y1)] =
            corners.map(|it| Self::of_number(it, rounding))
        else {
            return Err(overflow());
        };
        Rect::try_new(x0, y0, x1, y1).map_err(exception)
    }
}

impl Held for i64 {}
impl Held for f64 {}

fn overflow() -> PyErr {
    PyOverflowError::new_err("integer coordinates must fit int64")
}

fn has_floats(shapes: &Shapes) -> bool {
    matches!(shapes, Shapes::Float(_) | Shapes::FloatPolygons(_))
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
            self.set = Set::Float(old.to_floats(py)?);
        }
        with_keyed!(&mut self.set, |keyed| {
            let rect = rect_of(py, corners)?;
            on_this_thread(py, || keyed.put(key, rect))
        })
    }

    /// Shapes that are refused change nothing.
    fn put_all(&mut self, py: Python<'_>, keys: Vec<usize>, shapes: &Shapes) -> PyResult<()> {
        let mut floats = match &self.set {
            Set::Integer(old) if has_floats(shapes) => Some(Set::Float(old.to_floats(py)?)),
            _ => None,
        };
        with_keyed!(floats.as_mut().unwrap_or(&mut self.set), |keyed| {
            let batch = Batch::of(py, shapes)?;
            on_this_thread(py, || keyed.put_all(keys, batch))?.map_err(exception)?;
        });
        if let Some(floats) = floats {
            self.set = floats;
        }
        Ok(())
    }

    fn meeting(&self, py: Python<'_>, corners: [Number; 4], touch: Touch) -> PyResult<Vec<usize>> {
        if let Some(keyed) = self.too_coarse_for(corners) {
            return keyed.meeting_floats(py, rect_of(py, corners)?, touch);
        }
        with_keyed!(&self.set, |keyed| {
            let window = rect_of(py, corners)?;
            on_this_thread(py, || keyed.meeting(window, touch))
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
        let set = match has_floats(&boxes) {
            true => Set::Float(Keyed::of(py, keys, &boxes)?),
            false => Set::Integer(Keyed::of(py, keys, &boxes)?),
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

    fn insert_shapes(&self, py: Python<'_>, shapes: Shapes) -> PyResult<Vec<usize>> {
        let mut state = self.lock(py)?;
        let keys = Vec::from_iter(state.next_key..state.next_key + shapes.len());
        state.put_all(py, keys.clone(), &shapes)?;
        state.next_key += keys.len();
        Ok(keys)
    }

    /// `shape` is a set of one shape.
    fn move_to_shape<'py>(
        &self,
        py: Python<'py>,
        key: &Object<'py>,
        shape: Shapes,
    ) -> PyResult<Object<'py>> {
        let mut state = self.lock(py)?;
        let old = state.get(py, key)?;
        state.put_all(py, vec![key.extract()?], &shape)?;
        Ok(old)
    }

    fn pieces<'py>(&self, py: Python<'py>, key: &Object<'py>) -> PyResult<Object<'py>> {
        let state = self.lock(py)?;
        state.get(py, key)?;
        with_keyed!(&state.set, |keyed| {
            array_of(py, keyed.pieces(key.extract()?).iter().map(|piece| piece.corners()).collect())
        })
    }

    /// The parts of each shape that is not the box of its bounds, by key.
    fn polygons<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        with_keyed!(&self.lock(py)?.set, |keyed| {
            let boxes =
                |key| usize::from(keyed.get(key).is_some_and(|it| it.meets(it, Touch::Overlap)));
            let polygons =
                keyed.handles.keys().filter(|&&key| keyed.pieces(key).len() != boxes(key));
            BTreeMap::from_iter(polygons.map(|&key| (key, keyed.parts(key)))).into_bound_py_any(py)
        })
    }

    fn meeting(
        &self,
        py: Python<'_>,
        numbers: &Object<'_>,
        format: Format,
        touch: Option<&str>,
    ) -> PyResult<Vec<usize>> {
        let corners = box_of(numbers, format)?;
        let touch = touch.map_or(Ok(Touch::Overlap), touch_rule)?;
        self.lock(py)?.meeting(py, corners, touch)
    }

    fn containing(&self, py: Python<'_>, point: &Object<'_>) -> PyResult<Vec<usize>> {
        let refused = |error| reworded(py, error, "a point is two numbers, x and y");
        let [x, y]: [Number; 2] = point.extract().map_err(refused)?;
        self.lock(py)?.meeting(py, [x, y, x, y], Touch::Corner)
    }

    fn remove<'py>(&self, py: Python<'py>, key: &Object<'py>) -> PyResult<Object<'py>> {
        let mut state = self.lock(py)?;
        let old = state.get(py, key)?;
        let key = key.extract()?;
        on_this_thread(py, {
            let set = &mut state.set;
            move || with_keyed!(set, |keyed| keyed.remove(key))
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
            let rects = keyed.float_parts(py, &keyed.all_keys())?.concat();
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
