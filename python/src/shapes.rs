//! Arrays, sequences of boxes and polygons, as shapes for a sweep.
//!
//! They are copied, so that no other thread can change them while the GIL is released.

use geo_types::MultiPolygon;
use numpy::{
    Element, PyArray2, PyArrayDescrMethods, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PySequence, PyTuple};

use crate::errors::reworded;
use crate::format::Format;
use crate::numbers::{Number, Rounding};
use crate::outlines::{Outline, vertex_count};

/// The number of shapes that are converted between two checks for Ctrl-C.
const SHAPES_PER_BATCH: usize = 1 << 12;

/// Boxes in the narrowest type that holds them all, which is the fastest; or else polygons.
#[derive(Debug)]
pub enum Shapes {
    Narrow(Vec<[i32; 4]>),
    Signed(Vec<[i64; 4]>),
    Unsigned(Vec<[u64; 4]>),
    Float(Vec<[f64; 4]>),
    SignedPolygons(Vec<MultiPolygon<i64>>),
    UnsignedPolygons(Vec<MultiPolygon<u64>>),
    FloatPolygons(Vec<MultiPolygon>),
}

/// Evaluates an expression with the vector that some [`Shapes`] hold.
macro_rules! with_vec {
    ($shapes:expr, |$vec:ident| $body:expr) => {
        match $shapes {
            Shapes::Narrow($vec) => $body,
            Shapes::Signed($vec) => $body,
            Shapes::Unsigned($vec) => $body,
            Shapes::Float($vec) => $body,
            Shapes::SignedPolygons($vec) => $body,
            Shapes::UnsignedPolygons($vec) => $body,
            Shapes::FloatPolygons($vec) => $body,
        }
    };
}

pub(crate) use with_vec;

/// From a tuple of the set and the format of its boxes.
impl FromPyObject<'_, '_> for Shapes {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (set, format): (Bound<'_, PyAny>, _) = object.extract()?;
        Self::new(&set, format)
    }
}

fn is_list(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>()
}

impl Shapes {
    pub fn new(set: &Bound<'_, PyAny>, format: Format) -> PyResult<Self> {
        let py = set.py();
        if is_list(set) {
            Self::of_items(set, format)
        } else if let Ok(array) = set.cast_exact::<PyUntypedArray>()
            && !array.dtype().has_fields()
        {
            Self::of_array(array, format)
        } else if set.hasattr(intern!(py, "__array__"))? {
            let plain =
                py.import("rectsweep._columns")?.call_method1("plain", (set, format.name()));
            let (array, format): (Bound<'_, PyUntypedArray>, _) = plain?.extract()?;
            Self::of_array(&array, format)
        } else if set.cast::<PySequence>().is_err()
            && let Some(outline) = Outline::of_object(set)?
        {
            Self::of_outlines(py, &[outline])
        } else {
            Self::of_items(set, format)
        }
    }

    pub fn len(&self) -> usize {
        with_vec!(self, |shapes| shapes.len())
    }

    pub fn are_boxes(&self) -> bool {
        matches!(self, Self::Narrow(_) | Self::Signed(_) | Self::Unsigned(_) | Self::Float(_))
    }

    /// Roughly how many rectangles the shapes make.
    pub fn size(&self) -> usize {
        match self {
            Self::SignedPolygons(shapes) => vertex_count(shapes),
            Self::UnsignedPolygons(shapes) => vertex_count(shapes),
            Self::FloatPolygons(shapes) => vertex_count(shapes),
            _ => self.len(),
        }
    }

    /// The corners of one box. Panics if the shapes are polygons.
    #[inline]
    pub fn corners(&self, index: usize) -> [Number; 4] {
        match self {
            Self::Narrow(boxes) => boxes[index].map(Number::integer),
            Self::Signed(boxes) => boxes[index].map(Number::integer),
            Self::Unsigned(boxes) => boxes[index].map(Number::integer),
            Self::Float(boxes) => boxes[index].map(Number::Float),
            _ => unreachable!("polygons are told apart first"),
        }
    }

    /// Both sets in one type, this one first.
    pub fn followed_by(self, py: Python<'_>, other: Self) -> PyResult<Self> {
        fn joined<T>(mut first: Vec<T>, second: Vec<T>) -> Vec<T> {
            first.extend(second);
            first
        }

        match (self, other) {
            (Self::Narrow(first), Self::Narrow(second)) => Ok(Self::Narrow(joined(first, second))),
            (Self::Signed(first), Self::Signed(second)) => Ok(Self::Signed(joined(first, second))),
            (Self::Float(first), Self::Float(second)) => Ok(Self::Float(joined(first, second))),
            (first, second) => first.converted_with(py, second),
        }
    }

    fn converted_with(self, py: Python<'_>, other: Self) -> PyResult<Self> {
        if !self.are_boxes() || !other.are_boxes() {
            return Self::of_outlines(py, &Vec::from_iter(self.outlines().chain(other.outlines())));
        }
        let first = self.len();
        Self::of_boxes(py, first + other.len(), |index| match index.checked_sub(first) {
            None => self.corners(index),
            Some(index) => other.corners(index),
        })
    }

    pub fn outlines(&self) -> impl Iterator<Item = Outline> {
        (0..self.len()).map(move |index| match self {
            Self::SignedPolygons(shapes) => Outline::of_typed(&shapes[index], Number::integer),
            Self::UnsignedPolygons(shapes) => Outline::of_typed(&shapes[index], Number::integer),
            Self::FloatPolygons(shapes) => Outline::of_typed(&shapes[index], Number::Float),
            _ => Outline::of_box(self.corners(index)),
        })
    }

    fn of_outlines(py: Python<'_>, outlines: &[Outline]) -> PyResult<Self> {
        let all = || outlines.iter();
        if all().any(Outline::has_float) {
            let mut rounding = Rounding::default();
            let floats =
                all().filter_map(|it| it.typed(|number| Some(number.to_float(&mut rounding))));
            let floats = Self::FloatPolygons(floats.collect());
            return rounding.tell(py).map(|()| floats);
        }
        let signed: Option<_> = all().map(|it| it.typed(Number::as_integer)).collect();
        let unsigned = || all().map(|it| it.typed(Number::as_integer)).collect::<Option<_>>();
        let typed = signed.map(Self::SignedPolygons);
        typed.or_else(|| unsigned().map(Self::UnsignedPolygons)).ok_or_else(overflow)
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
            return Err(overflow());
        }
        let mut rounding = Rounding::default();
        let boxes = converted(py, count, &corners, |number| Some(number.to_float(&mut rounding)))?;
        rounding.tell(py)?;
        Ok(Self::Float(boxes.unwrap_or_default()))
    }

    fn of_array(array: &Bound<'_, PyUntypedArray>, format: Format) -> PyResult<Self> {
        if array.dtype().kind() == b'O' || array.shape() == [0] {
            return Self::of_items(array, format);
        }
        let (py, rows) = (array.py(), Self::of_numbers(array)?);
        if format == Format::Corners {
            return Ok(rows);
        }
        let mut rounding = Rounding::default();
        for index in 0..rows.len() {
            let corners = format.corners(rows.corners(index), &mut rounding);
            corners.map_err(|error| at_shape(py, index, error))?;
        }
        rounding.tell(py)?;
        Self::of_boxes(py, rows.len(), |index| {
            let corners = format.corners(rows.corners(index), &mut Rounding::default());
            corners.expect("every row has been checked")
        })
    }

    fn of_numbers(array: &Bound<'_, PyUntypedArray>) -> PyResult<Self> {
        let (py, dtype) = (array.py(), array.dtype());
        match (dtype.kind(), array.shape()) {
            (b'i' | b'u', [_, 4]) if dtype.itemsize() < 4 => {
                Self::of_rows::<i32>(array, Number::integer)
            }
            (b'i', [_, 4]) if dtype.itemsize() == 4 => Self::of_rows::<i32>(array, Number::integer),
            (b'i', [_, 4]) => Self::of_rows::<i64>(array, Number::integer),
            (b'u', [_, 4]) => Self::of_rows::<u64>(array, Number::integer),
            (b'f', [_, 4]) if dtype.itemsize() <= 4 => {
                Self::of_rows(array, |value: f32| Number::Float(value.into()))
            }
            (b'f', [_, 4]) => {
                if dtype.itemsize() > size_of::<f64>() {
                    let rounded = array.call_method1("astype", ("float64",))?;
                    let equal =
                        py.import("numpy")?.call_method1("array_equal", (array, rounded, true));
                    Rounding { has_occurred: !equal?.is_truthy()? }.tell(py)?;
                }
                Self::of_rows(array, Number::Float)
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

    fn of_items(items: &Bound<'_, PyAny>, format: Format) -> PyResult<Self> {
        let py = items.py();
        let mut boxes: Vec<[Number; 4]> = Vec::new();
        let mut outlines = Vec::new();
        let mut rounding = Rounding::default();
        for (index, item) in items.try_iter()?.enumerate() {
            if index % SHAPES_PER_BATCH == SHAPES_PER_BATCH - 1 {
                py.check_signals()?;
            }
            let item = item?;
            let at_shape = |error| at_shape(py, index, error);
            let outline = if is_list(&item) { Ok(None) } else { Outline::of_object(&item) };
            match outline.map_err(at_shape)? {
                Some(outline) => {
                    outlines.extend(boxes.drain(..).map(Outline::of_box).chain([outline]))
                }
                None => boxes.push(format.read(&item, &mut rounding).map_err(at_shape)?),
            }
        }
        rounding.tell(py)?;
        if outlines.is_empty() {
            return Self::of_boxes(py, boxes.len(), |index| boxes[index]);
        }
        outlines.extend(boxes.into_iter().map(Outline::of_box));
        Self::of_outlines(py, &outlines)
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

/// Whether each stride is a multiple of the item size, as Rust needs. A field of packed records has
/// other strides.
fn has_whole_strides<T>(array: &Bound<'_, PyUntypedArray>) -> bool {
    array.is_aligned() && array.strides().iter().all(|it| it.unsigned_abs() % size_of::<T>() == 0)
}

fn at_shape(py: Python<'_>, index: usize, error: PyErr) -> PyErr {
    reworded(py, error, &format!("shape {index}"))
}

pub fn overflow() -> PyErr {
    PyOverflowError::new_err("integer coordinates must fit int64, or all uint64")
}
