//! Arrays, sequences of boxes and polygons, as shapes for a sweep.
//!
//! They are copied, so that no other thread can change them while the GIL is released.

use geo_types::{LineString, MultiPolygon, Polygon};
use numpy::{
    Element, PyArray2, PyArrayDescrMethods, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PySequence, PyTuple};

use crate::numbers::{Number, Rounding};

/// So many shapes are converted between two looks for Ctrl-C.
const SHAPES_PER_BATCH: usize = 1 << 12;

/// Boxes in the narrowest type that holds them all, which is the fastest; or else polygons.
#[derive(Debug)]
pub enum Shapes {
    Narrow(Vec<[i32; 4]>),
    Signed(Vec<[i64; 4]>),
    Unsigned(Vec<[u64; 4]>),
    Float(Vec<[f64; 4]>),
    Polygons(Vec<MultiPolygon>),
}

/// Evaluates an expression with the vector that some [`Shapes`] hold.
macro_rules! with_vec {
    ($shapes:expr, |$vec:ident| $body:expr) => {
        match $shapes {
            Shapes::Narrow($vec) => $body,
            Shapes::Signed($vec) => $body,
            Shapes::Unsigned($vec) => $body,
            Shapes::Float($vec) => $body,
            Shapes::Polygons($vec) => $body,
        }
    };
}

pub(crate) use with_vec;

impl FromPyObject<'_, '_> for Shapes {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        if is_list(&object) {
            Self::of_items(&object)
        } else if object.hasattr(intern!(py, "__array__"))? {
            Self::of_array(&object)
        } else if object.cast::<PySequence>().is_err()
            && let Some(geometry) = geometry_of(&object)?
        {
            Ok(Self::Polygons(vec![geometry]))
        } else {
            Self::of_items(&object)
        }
    }
}

fn is_list(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>()
}

impl Shapes {
    pub fn len(&self) -> usize {
        with_vec!(self, |shapes| shapes.len())
    }

    /// About how many rectangles they are.
    pub fn size(&self) -> usize {
        let Self::Polygons(shapes) = self else { return self.len() };
        let polygons = shapes.iter().flatten();
        let rings = polygons.flat_map(|it| [it.exterior()].into_iter().chain(it.interiors()));
        rings.map(|ring| ring.0.len()).sum()
    }

    /// Panics if they are polygons.
    #[inline]
    pub fn corners(&self, index: usize) -> [Number; 4] {
        match self {
            Self::Narrow(boxes) => boxes[index].map(Number::integer),
            Self::Signed(boxes) => boxes[index].map(Number::integer),
            Self::Unsigned(boxes) => boxes[index].map(Number::integer),
            Self::Float(boxes) => boxes[index].map(Number::Float),
            Self::Polygons(_) => unreachable!("polygons are told apart first"),
        }
    }

    /// Both sets in one type, this one first.
    pub fn followed_by(self, py: Python<'_>, other: Self) -> PyResult<Self> {
        if matches!(self, Self::Polygons(_)) || matches!(other, Self::Polygons(_)) {
            let mut all = self.into_polygons(py)?;
            all.append(&mut other.into_polygons(py)?);
            return Ok(Self::Polygons(all));
        }
        let first = self.len();
        Self::of_boxes(py, first + other.len(), |index| match index.checked_sub(first) {
            None => self.corners(index),
            Some(index) => other.corners(index),
        })
    }

    fn into_polygons(self, py: Python<'_>) -> PyResult<Vec<MultiPolygon>> {
        if let Self::Polygons(polygons) = self {
            return Ok(polygons);
        }
        let mut rounding = Rounding::default();
        let polygons = (0..self.len()).map(|index| outline(self.corners(index), &mut rounding));
        let polygons = polygons.collect();
        rounding.tell(py)?;
        Ok(polygons)
    }

    fn of_boxes(
        py: Python<'_>,
        count: usize,
        corners: impl Fn(usize) -> [Number; 4],
    ) -> PyResult<Self> {
        if let Some(boxes) = converted(py, count, &corners, Number::as_integer)? {
            return Ok(Self::Narrow(boxes));
        } else if let Some(boxes) = converted(py, count, &corners, Number::as_integer)? {
            return Ok(Self::Signed(boxes));
        } else if let Some(boxes) = converted(py, count, &corners, Number::as_integer)? {
            return Ok(Self::Unsigned(boxes));
        }
        if !(0..count).flat_map(&corners).any(Number::is_float) {
            return Err(PyOverflowError::new_err(
                "integer coordinates must fit int64, or all uint64",
            ));
        }
        let mut rounding = Rounding::default();
        let boxes = converted(py, count, &corners, |number| Some(number.to_float(&mut rounding)))?;
        rounding.tell(py)?;
        Ok(Self::Float(boxes.unwrap_or_default()))
    }

    fn of_array(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        let array = match object.cast_exact::<PyUntypedArray>() {
            Ok(array) => array.clone(),
            Err(_) => plain_array(object)?,
        };
        let dtype = array.dtype();
        match (dtype.kind(), array.shape()) {
            (b'O', _) | (_, [0]) => Self::of_items(&array),
            (b'i' | b'u', [_, 4]) if dtype.itemsize() < 4 => {
                Self::of_rows::<i32>(&array, Number::integer)
            }
            (b'i', [_, 4]) if dtype.itemsize() == 4 => {
                Self::of_rows::<i32>(&array, Number::integer)
            }
            (b'i', [_, 4]) => Self::of_rows::<i64>(&array, Number::integer),
            (b'u', [_, 4]) => Self::of_rows::<u64>(&array, Number::integer),
            (b'f', [_, 4]) if dtype.itemsize() <= 4 => {
                Self::of_rows(&array, |value: f32| Number::Float(value.into()))
            }
            (b'f', [_, 4]) => {
                if dtype.itemsize() > size_of::<f64>() {
                    let rounded = array.call_method1("astype", ("float64",))?;
                    let equal =
                        py.import("numpy")?.call_method1("array_equal", (&array, rounded, true));
                    Rounding { has_occurred: !equal?.is_truthy()? }.tell(py)?;
                }
                Self::of_rows(&array, Number::Float)
            }
            (b'i' | b'u' | b'f', _) => Err(PyValueError::new_err(format!(
                "an array of boxes has the shape (n, 4), not {}",
                array.getattr("shape")?
            ))),
            _ => Err(PyTypeError::new_err(format!("boxes are integers or floats, not {dtype}"))),
        }
    }

    fn of_rows<T: Element + Copy>(
        array: &Bound<'_, PyUntypedArray>,
        number: impl Fn(T) -> Number,
    ) -> PyResult<Self> {
        let py = array.py();
        let typed = match array.cast::<PyArray2<T>>() {
            Ok(typed) if has_whole_strides::<T>(array) => typed.clone(),
            _ => array.call_method1("astype", (T::get_dtype(py),))?.cast_into()?,
        };
        let typed = typed.try_readonly()?;
        let rows = typed.as_array();
        match rows.as_slice().map(|values| values.as_chunks::<4>().0) {
            Some(rows) => Self::of_boxes(py, rows.len(), |row| rows[row].map(&number)),
            None => Self::of_boxes(py, rows.nrows(), |row| {
                [0, 1, 2, 3].map(|column| number(rows[[row, column]]))
            }),
        }
    }

    fn of_items(items: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = items.py();
        let mut boxes: Vec<[Number; 4]> = Vec::new();
        let mut polygons = Vec::new();
        let mut rounding = Rounding::default();
        for (index, item) in items.try_iter()?.enumerate() {
            if index % SHAPES_PER_BATCH == SHAPES_PER_BATCH - 1 {
                py.check_signals()?;
            }
            let item = item?;
            let geometry = if is_list(&item) { Ok(None) } else { geometry_of(&item) };
            match geometry.map_err(|error| at_shape(py, index, error))? {
                Some(geometry) => {
                    polygons.extend(boxes.drain(..).map(|it| outline(it, &mut rounding)));
                    polygons.push(geometry);
                }
                None => boxes.push(box_of(&item).map_err(|error| at_shape(py, index, error))?),
            }
        }
        if polygons.is_empty() {
            return Self::of_boxes(py, boxes.len(), |index| boxes[index]);
        }
        polygons.extend(boxes.into_iter().map(|it| outline(it, &mut rounding)));
        rounding.tell(py)?;
        Ok(Self::Polygons(polygons))
    }
}

/// `None` as soon as a number does not fit.
fn converted<C>(
    py: Python<'_>,
    count: usize,
    corners: impl Fn(usize) -> [Number; 4],
    mut convert: impl FnMut(Number) -> Option<C>,
) -> PyResult<Option<Vec<[C; 4]>>> {
    let mut boxes = Vec::new();
    // A broadcast array can have more rows than memory holds.
    boxes.try_reserve_exact(count).map_err(std::io::Error::from)?;
    for start in (0..count).step_by(SHAPES_PER_BATCH) {
        py.check_signals()?;
        for index in start..count.min(start + SHAPES_PER_BATCH) {
            let [Some(x0), Some(y0), Some(x1), Some(y1)] = corners(index).map(&mut convert) else {
                return Ok(None);
            };
            boxes.push([x0, y0, x1, y1]);
        }
    }
    Ok(Some(boxes))
}

/// Those of a field of packed records are not, and Rust cannot follow them.
fn has_whole_strides<T>(array: &Bound<'_, PyUntypedArray>) -> bool {
    array.is_aligned() && array.strides().iter().all(|it| it.unsigned_abs() % size_of::<T>() == 0)
}

/// From a data frame, a tensor or the like.
fn plain_array<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyUntypedArray>> {
    let numpy = object.py().import("numpy")?;
    if numpy.getattr("ma")?.call_method1("is_masked", (object,))?.is_truthy()? {
        return Err(PyValueError::new_err("some coordinates are masked; leave out their boxes"));
    }
    let headings = object.getattr_opt("columns")?.and_then(|columns| columns.try_iter().ok());
    let headings: Vec<_> =
        headings.into_iter().flatten().flatten().map(|it| it.to_string().to_lowercase()).collect();
    let is_size = |heading: &String| ["w", "h", "width", "height"].contains(&&**heading);
    let is_by_axis =
        matches!(&headings[..], [_, x, y, _] if x.starts_with('x') && y.starts_with('y'));
    if is_by_axis || headings.iter().any(is_size) {
        let headings = headings.join(", ");
        return Err(PyValueError::new_err(format!(
            "the columns of boxes are x0, y0, x1, y1, not {headings}"
        )));
    }
    Ok(numpy.call_method1("asarray", (object,))?.cast_into()?)
}

pub fn box_of(object: &Bound<'_, PyAny>) -> PyResult<[Number; 4]> {
    object.extract().map_err(|error: PyErr| {
        reworded(object.py(), error, "a box is four numbers, x0, y0, x1 and y1")
    })
}

fn at_shape(py: Python<'_>, index: usize, error: PyErr) -> PyErr {
    reworded(py, error, &format!("shape {index}"))
}

/// Others than those of bad input, such as an interrupt, pass as they are.
fn reworded(py: Python<'_>, error: PyErr, context: &str) -> PyErr {
    let kind = error.get_type(py);
    let of_input = [
        py.get_type::<PyTypeError>(),
        py.get_type::<PyValueError>(),
        py.get_type::<PyOverflowError>(),
    ];
    if !of_input.iter().any(|it| it.is(&kind)) {
        return error;
    }
    PyErr::from_type(kind, format!("{context}: {}", error.value(py)))
}

fn outline(corners: [Number; 4], rounding: &mut Rounding) -> MultiPolygon {
    let [x0, y0, x1, y1] = corners.map(|number| number.to_float(rounding));
    Polygon::new(vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]].into(), Vec::new()).into()
}

/// That of an object with a `__geo_interface__`, as shapely's have.
fn geometry_of(object: &Bound<'_, PyAny>) -> PyResult<Option<MultiPolygon>> {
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
    let mut rounding = Rounding::default();
    let mut vertex = |position: Vec<Number>| match position[..] {
        [x, y, ..] => Ok([x, y].map(|number| number.to_float(&mut rounding))),
        _ => Err(PyValueError::new_err("a vertex has an x and a y")),
    };
    let mut parts = Vec::new();
    for rings in polygons {
        let rings = rings.into_iter().map(|ring| ring.into_iter().map(&mut vertex).collect());
        let mut rings = rings.collect::<PyResult<Vec<LineString>>>()?.into_iter();
        parts.extend(rings.next().map(|exterior| Polygon::new(exterior, rings.collect())));
    }
    rounding.tell(py)?;
    Ok(Some(MultiPolygon(parts)))
}
