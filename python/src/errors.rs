//! The library's errors and warnings, as Python's.

use std::any::Any;
use std::ffi::CString;
use std::io;

use pyo3::exceptions::{
    PyMemoryError, PyOverflowError, PyRuntimeError, PyTypeError, PyUserWarning, PyValueError,
};
use pyo3::prelude::*;
use pyo3::{PyTypeInfo, create_exception};
use rectsweep::SweepError;
use rectsweep::design::{self, ErrorKind, terminal_safe};
use rectsweep::geometry::GeometryError;

create_exception!(
    rectsweep,
    ReadError,
    PyValueError,
    "A layout or a technology is broken or ambiguous. The message tells the file and the place."
);
create_exception!(
    rectsweep,
    LayoutWarning,
    PyUserWarning,
    "Something in a layout or a question was assumed, rounded, missing or left out."
);

pub fn exception(error: impl Into<anyhow::Error>) -> PyErr {
    let error = error.into();
    let message = terminal_safe(&format!("{error:#}")).into_owned();
    if let Some(SweepError::InvalidShape { fault: fault @ GeometryError::Slanted, .. }) =
        error.downcast_ref()
    {
        // The library's advice is for a program in Rust.
        let advice = "an edge is parallel to neither axis; rectsweep.read takes slanted polygons, \
                      in a gdstk cell or a GeoJSON file";
        return PyValueError::new_err(message.replace(&fault.to_string(), advice));
    }
    if let Some(SweepError::TooManyPairs { .. }) = error.downcast_ref() {
        return PyMemoryError::new_err(message);
    }
    match error.downcast_ref().map(design::Error::kind) {
        Some(ErrorKind::Io(kind)) => io::Error::new(kind, message).into(),
        Some(ErrorKind::Read) => ReadError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Puts a context before the message of an error about bad input. Other errors, such as an
/// interrupt, pass unchanged.
pub fn reworded(py: Python<'_>, error: PyErr, context: &str) -> PyErr {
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

/// PyO3's own exception for a panic is no `Exception`, so it would end most programs.
pub fn of_panic(panic: Box<dyn Any + Send>) -> PyErr {
    let message = panic.downcast_ref::<String>().map(String::as_str);
    let message = message.or(panic.downcast_ref().copied()).unwrap_or("a panic");
    PyRuntimeError::new_err(format!("a fault in rectsweep: {message}"))
}

/// Raises a warning at the user's line, which is this many `frames` of the package further up.
/// Fails if a filter turns warnings into errors.
pub fn warn<W: PyTypeInfo>(py: Python<'_>, message: &str, frames: i32) -> PyResult<()> {
    PyErr::warn(py, &py.get_type::<W>(), &CString::new(message)?, frames + 1)
}
