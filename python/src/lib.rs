//! `rectsweep._native`, on which the Python package stands.
//!
//! It converts arguments and results, and shares the process with the interpreter. The classes and
//! the documentation that users see are in `python/rectsweep`.

mod errors;
mod format;
mod keywords;
mod layout;
mod live;
mod numbers;
mod outlines;
mod overlay;
mod running;
mod shapes;
mod sweeps;

type Object<'py> = pyo3::Bound<'py, pyo3::PyAny>;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::errors::{LayoutWarning, ReadError};
    #[pymodule_export]
    use crate::layout::{Layout, save};
    #[pymodule_export]
    use crate::live::LiveUnion;
    #[pymodule_export]
    use crate::overlay::{Overlay, intersection_over_union, pairs_between};
    #[pymodule_export]
    use crate::running::end_idle_threads;
    #[pymodule_export]
    use crate::sweeps::{
        connected_components, max_clique, max_weight_clique, measure_components, meeting_pairs,
        pair_count, union_area,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The positions of a box's numbers among the columns of a data frame, and their format.
    #[pyfunction]
    fn box_columns(names: Vec<String>) -> PyResult<Option<([usize; 4], &'static str)>> {
        rectsweep::format::box_columns(&names).map_err(pyo3::exceptions::PyValueError::new_err)
    }

    /// The command line, and its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, args: Vec<OsString>) -> u8 {
        py.detach(|| rectsweep::cli::main(args))
    }
}
