//! A layout that is read once, and answers the commands of the command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use rectsweep::cli::embedded::{Drafts, OpenLayout};

use crate::errors::{LayoutWarning, exception, warn};
use crate::running::{on_pool, on_this_thread};
use crate::sweeps::thread_count;

/// The calls within the package that lead to a question.
const FRAMES: i32 = 2;

#[derive(Debug)]
#[pyclass(frozen, module = "rectsweep._native")]
pub struct Layout {
    open: Arc<OpenLayout>,
    threads: usize,
}

#[pymethods]
impl Layout {
    #[new]
    fn new(
        py: Python<'_>,
        args: Vec<OsString>,
        content: Option<PyBackedBytes>,
        threads: Option<i64>,
    ) -> PyResult<Self> {
        let threads = thread_count(threads)?;
        let open = on_pool(py, threads, move || OpenLayout::read(&args, content.as_deref()))?;
        Ok(Self { open: open.map_err(exception)?.into(), threads })
    }

    fn warnings(&self) -> Vec<String> {
        self.open.warnings().map(String::from).collect()
    }

    /// What the command prints, and whether it passes.
    fn ask<'py>(
        &self,
        py: Python<'py>,
        args: Vec<OsString>,
        new: Option<&Self>,
    ) -> PyResult<(Bound<'py, PyBytes>, bool)> {
        let own = Arc::clone(&self.open);
        let other = new.map(|new| Arc::clone(&new.open));
        let answer = on_pool(py, self.threads, move || own.ask(&args, other.as_deref()))?;
        let (transcript, outcome) = answer.map_err(exception)?;
        // Those of reading have been told. A diff puts the name of their file first.
        let told: Vec<_> = [self].into_iter().chain(new).flat_map(Self::warnings).collect();
        let is_new = |warning: &&String| !told.iter().any(|told| warning.ends_with(told));
        for warning in transcript.warnings.iter().filter(is_new) {
            warn::<LayoutWarning>(py, warning, FRAMES)?;
        }
        // Not before, since a filter may have made a warning an error.
        outcome.drafts.put_in_place().map_err(exception)?;
        Ok((PyBytes::new(py, &transcript.printed), outcome.passes))
    }
}

/// Writes a file whole or not at all.
#[pyfunction]
pub fn save(py: Python<'_>, path: PathBuf, text: &str) -> PyResult<()> {
    let write = || {
        let mut drafts = Drafts::default();
        drafts.write(&path, |out| Ok(out.write_all(text.as_bytes())?))?;
        drafts.put_in_place()
    };
    on_this_thread(py, write)?.map_err(exception)
}
