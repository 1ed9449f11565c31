//! What the four numbers of a box are.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::numbers::{Number, Rounding};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Corners,
    CornerAndSize,
    CentreAndSize,
}

impl FromPyObject<'_, '_> for Format {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let name: PyBackedStr = object.extract()?;
        let all = [Self::Corners, Self::CornerAndSize, Self::CentreAndSize];
        all.into_iter().find(|format| format.name() == &*name).ok_or_else(|| {
            PyValueError::new_err(format!("the format {name} is not one of xyxy, xywh, cxcywh"))
        })
    }
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Corners => "xyxy",
            Self::CornerAndSize => "xywh",
            Self::CentreAndSize => "cxcywh",
        }
    }

    /// The corners of a box that is a sequence of numbers.
    #[inline]
    pub fn read(self, object: &Bound<'_, PyAny>, rounding: &mut Rounding) -> PyResult<[Number; 4]> {
        let numbers = object.extract().map_err(|error: PyErr| {
            let words = match self {
                Self::Corners => "x0, y0, x1 and y1",
                Self::CornerAndSize => "x, y, width and height",
                Self::CentreAndSize => "cx, cy, width and height",
            };
            crate::errors::reworded(object.py(), error, &format!("a box is four numbers, {words}"))
        })?;
        self.corners(numbers, rounding)
    }

    /// Integers stay integers, unless an odd size is halved.
    #[inline]
    pub fn corners(self, numbers: [Number; 4], rounding: &mut Rounding) -> PyResult<[Number; 4]> {
        if self == Self::Corners {
            return Ok(numbers);
        }
        let [x, y, width, height] = numbers;
        let [x0, x1] = self.ends(x, width, rounding)?;
        let [y0, y1] = self.ends(y, height, rounding)?;
        Ok([x0, y0, x1, y1])
    }

    fn ends(self, at: Number, size: Number, rounding: &mut Rounding) -> PyResult<[Number; 2]> {
        if size.to_float(&mut Rounding::default()) < 0.0 {
            return Err(PyValueError::new_err("a width or a height is negative"));
        }
        let is_centre = self == Self::CentreAndSize;
        let (Number::Integer(at), Number::Integer(size)) = (at, size) else {
            let [at, size] = [at, size].map(|number| number.to_float(rounding));
            let ends = if is_centre { [at - size / 2.0, at + size / 2.0] } else { [at, at + size] };
            return Ok(ends.map(Number::Float));
        };
        let halves = if is_centre { [-size, size] } else { [0, size.saturating_mul(2)] };
        Ok(halves.map(|halves| match at.saturating_mul(2).saturating_add(halves) {
            twice if is_centre && size % 2 == 1 => {
                Number::Float(Number::Integer(twice).to_float(rounding) / 2.0)
            }
            twice => Number::Integer(twice / 2),
        }))
    }
}
