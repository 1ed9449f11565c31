//! Python's numbers on their way in, and coordinates on their way out.

use numpy::ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray2, PyArrayMethods};
use pyo3::exceptions::PyRuntimeWarning;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt};
use rectsweep::geometry::Offset;
use rectsweep::{Coord, Rect};

use crate::errors::warn;

/// A coordinate, before one type is chosen for all of them.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    Integer(i128),
    Float(f64),
}

impl Number {
    #[inline]
    pub fn integer(value: impl Into<i128>) -> Self {
        Self::Integer(value.into())
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float(_))
    }

    #[inline]
    pub fn as_integer<I: TryFrom<i128>>(self) -> Option<I> {
        if let Self::Integer(value) = self { value.try_into().ok() } else { None }
    }

    #[inline]
    pub fn to_float(self, rounding: &mut Rounding) -> f64 {
        match self {
            Self::Float(value) => value,
            Self::Integer(value) => {
                rounding.has_occurred |= value as f64 as i128 != value;
                value as f64
            }
        }
    }
}

impl FromPyObject<'_, '_> for Number {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyFloat>() {
            object.extract().map(Self::Float)
        } else if let Ok(value) = object.extract::<i64>() {
            Ok(Self::Integer(value.into()))
        } else if object.is_instance_of::<PyInt>() {
            object.extract().map(Self::Integer)
        } else {
            object.extract().map(Self::Integer).or_else(|_| object.extract().map(Self::Float))
        }
    }
}

/// Notes whether any number has changed by becoming an `f64`.
#[derive(Debug, Default)]
pub struct Rounding {
    pub has_occurred: bool,
}

impl Rounding {
    pub fn tell(self, py: Python<'_>) -> PyResult<()> {
        if self.has_occurred {
            warn::<PyRuntimeWarning>(py, "coordinates are rounded to 64-bit floats", 1)?;
        }
        Ok(())
    }
}

/// The [`Scalar`]s: `i32`, `i64`, `u64` and `f64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Narrow,
    Signed,
    Unsigned,
    Float,
}

/// A coordinate type that Python and numpy have too.
pub trait Scalar:
    Coord<Measure: for<'py> IntoPyObject<'py> + Send> + Element + for<'py> IntoPyObject<'py> + 'static
{
    const KIND: Kind;
    /// A signed distance between coordinates.
    type Step: Offset<Self> + Send + 'static;

    fn number(self) -> Number;
    /// `None` if the number does not fit.
    fn of_number(number: Number, rounding: &mut Rounding) -> Option<Self>;
    /// `None` for a float, if the coordinates are integers.
    fn step(number: Number, rounding: &mut Rounding) -> Option<Self::Step>;
}

macro_rules! integer_scalar {
    ($($integer:ty: $kind:ident),*) => {$(
        impl Scalar for $integer {
            const KIND: Kind = Kind::$kind;
            type Step = i128;

            fn number(self) -> Number {
                Number::integer(self)
            }

            fn of_number(number: Number, _: &mut Rounding) -> Option<Self> {
                number.as_integer()
            }

            fn step(number: Number, _: &mut Rounding) -> Option<i128> {
                number.as_integer()
            }
        }
    )*};
}

integer_scalar!(i32: Narrow, i64: Signed, u64: Unsigned);

impl Scalar for f64 {
    const KIND: Kind = Kind::Float;
    type Step = Self;

    fn number(self) -> Number {
        Number::Float(self)
    }

    fn of_number(number: Number, rounding: &mut Rounding) -> Option<Self> {
        Some(number.to_float(rounding))
    }

    fn step(number: Number, rounding: &mut Rounding) -> Option<Self> {
        Self::of_number(number, rounding)
    }
}

pub fn tuple_of<C: Scalar>(rect: Rect<C>) -> (C, C, C, C) {
    rect.corners().into()
}

/// An array of rows. Integers get 64 bits, so that its type does not depend on the values.
pub fn array_of<C: Element, const N: usize>(
    py: Python<'_>,
    rows: Vec<[C; N]>,
) -> PyResult<Bound<'_, PyAny>> {
    let array = Array2::from_shape_vec((rows.len(), N), rows.into_flattened());
    let array = array.map_err(crate::errors::exception)?.into_pyarray(py).into_any();
    match array.cast::<PyArray2<i32>>() {
        Ok(narrow) => Ok(narrow.cast_array::<i64>(false)?.into_any()),
        Err(_) => Ok(array),
    }
}
