//! A design of the library, and its findings as Python's values.

use std::path::PathBuf;

use geo_types::MultiPolygon;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyDict, PyString, PyTuple};
use rectsweep::Design;
use rectsweep::design::{Error, Findings, Query, Tree, save_svg, terminal_safe};
use rectsweep::layout::WarningKind;

use crate::Object;
use crate::errors::{LayoutWarning, exception, warn};
use crate::keywords::Keywords;
use crate::outlines::Ragged;
use crate::running::{on_pool, on_this_thread};
use crate::sweeps::thread_count;

/// The calls within the package that lead to a question.
const FRAMES: i32 = 1;

#[derive(Debug)]
#[pyclass(frozen, module = "rectsweep._native")]
pub struct Layout {
    design: Design,
    allowed: Vec<WarningKind>,
    threads: usize,
}

impl Layout {
    /// Asks a question on the pool, where `convert` also runs, and then tells the new warnings.
    fn ask<R: Send + 'static, T: Send + 'static>(
        &self,
        keywords: &Keywords<'_>,
        new: Option<&Self>,
        question: impl FnOnce(Query) -> Result<Findings<R>, Error> + Send + 'static,
        convert: fn(&Findings<R>) -> Result<T, Error>,
    ) -> PyResult<(T, bool)> {
        let (py, query) = (keywords.0.py(), keywords.query(&self.design)?);
        let work = move || question(query).and_then(|findings| Ok((convert(&findings)?, findings)));
        let (converted, mut findings) = on_pool(py, self.threads, work)?.map_err(exception)?;
        // The warnings of reading have been told. A diff puts the name of their file first.
        let told: Vec<_> =
            [self].into_iter().chain(new).flat_map(|it| it.design.warnings()).collect();
        for (kind, warning) in findings.warnings() {
            if !self.allowed.contains(&kind) && !told.iter().any(|told| warning.ends_with(told.1)) {
                warn::<LayoutWarning>(py, &terminal_safe(warning), FRAMES)?;
            }
        }
        // A filter may have made a warning an error, and then no file is to be replaced.
        findings.commit().map_err(exception)?;
        Ok((converted, findings.passes()))
    }
}

/// The findings under the keys of the command line's JSON, and whether they pass.
macro_rules! findings {
    ($layout:ident, $keywords:expr, $new:expr, $question:expr) => {{
        let keywords = &$keywords;
        let (tree, passes) = $layout.ask(keywords, $new, $question, Findings::tree)?;
        Ok((object(keywords.0.py(), tree)?, passes))
    }};
}

type Dict<'py> = Bound<'py, PyDict>;
type Answer<'py> = PyResult<(Object<'py>, bool)>;

#[pymethods]
impl Layout {
    #[new]
    fn new(file: PathBuf, content: Option<PyBackedBytes>, keywords: Dict<'_>) -> PyResult<Self> {
        let (py, keywords) = (keywords.py(), Keywords(keywords));
        let (opener, allowed) = (keywords.opener(file)?, keywords.allowed()?);
        let threads = thread_count(keywords.get("threads")?)?;
        let read = move || content.map_or_else(|| opener.read(), |bytes| opener.read_bytes(&bytes));
        Ok(Self { design: on_pool(py, threads, read)?.map_err(exception)?, allowed, threads })
    }

    /// The kind and the text of each warning of reading.
    fn warnings(&self) -> Vec<(String, String)> {
        self.design
            .warnings()
            .map(|(kind, text)| (kind.to_string(), terminal_safe(text).into()))
            .collect()
    }

    fn area<'py>(&self, keywords: Dict<'py>) -> Answer<'py> {
        findings!(self, Keywords(keywords), None, |query| query.area())
    }

    fn cells<'py>(&self, keywords: Dict<'py>) -> Answer<'py> {
        findings!(self, Keywords(keywords), None, |query| query.cells())
    }

    fn info<'py>(&self, keywords: Dict<'py>) -> Answer<'py> {
        findings!(self, Keywords(keywords), None, |query| query.info())
    }

    fn clique<'py>(&self, keywords: Dict<'py>) -> Answer<'py> {
        findings!(self, Keywords(keywords), None, |query| query.clique())
    }

    fn components<'py>(&self, keywords: Dict<'py>) -> Answer<'py> {
        findings!(self, Keywords(keywords), None, |query| query.components())
    }

    fn nets<'py>(&self, connections: Vec<String>, keywords: Dict<'py>) -> Answer<'py> {
        findings!(self, Keywords(keywords), None, move |query| query.nets(&borrowed(&connections)))
    }

    fn named_nets<'py>(&self, keywords: Dict<'py>) -> Answer<'py> {
        let keywords = Keywords(keywords);
        let options = keywords.nets()?;
        findings!(self, keywords, None, move |query| query.named_nets(&options))
    }

    fn pairs<'py>(&self, keywords: Dict<'py>) -> Answer<'py> {
        findings!(self, Keywords(keywords), None, |query| query.pairs())
    }

    fn pair_counts<'py>(&self, keywords: Dict<'py>) -> Answer<'py> {
        findings!(self, Keywords(keywords), None, |query| query.pair_counts())
    }

    fn density<'py>(&self, keywords: Dict<'py>) -> Answer<'py> {
        let keywords = Keywords(keywords);
        let options = keywords.density()?;
        findings!(self, keywords, None, move |query| query.density(&options))
    }

    fn check<'py>(&self, keywords: Dict<'py>) -> Answer<'py> {
        let keywords = Keywords(keywords);
        let options = keywords.check()?;
        findings!(self, keywords, None, move |query| query.check(&options))
    }

    fn fill<'py>(&self, output: PathBuf, keywords: Dict<'py>) -> Answer<'py> {
        let keywords = Keywords(keywords);
        let options = keywords.fill()?;
        findings!(self, keywords, None, move |query| query.fill(output, &options))
    }

    fn diff<'py>(&self, new: &Self, keywords: Dict<'py>) -> Answer<'py> {
        let keywords = Keywords(keywords);
        let (design, options) = (new.design.clone(), keywords.diff()?);
        findings!(self, keywords, Some(new), move |query| query.diff(&design, &options))
    }

    fn merge<'py>(
        &self,
        output: PathBuf,
        numbers: Vec<String>,
        keywords: Dict<'py>,
    ) -> Answer<'py> {
        let keywords = Keywords(keywords);
        let into: Option<PathBuf> = keywords.get("into")?;
        findings!(self, keywords, None, move |query| match into {
            Some(into) => query.merge_into(into, output, &borrowed(&numbers)),
            None => query.merge(output, &borrowed(&numbers)),
        })
    }

    /// The SVG text and the files that were read for it, and whether it passes.
    fn report(&self, keywords: Dict<'_>) -> PyResult<((String, Vec<PathBuf>), bool)> {
        let keywords = Keywords(keywords);
        let options = keywords.report()?;
        self.ask(
            &keywords,
            None,
            move |query| query.report(&options),
            |it| Ok((it[0].svg().into(), it.inputs().into())),
        )
    }

    /// The polygons of one layer in the file's units, as integers if those are the steps of the grid.
    fn polygons<'py>(&self, keywords: Dict<'py>) -> PyResult<Object<'py>> {
        let py = keywords.py();
        let convert = |found: &Findings<MultiPolygon<i64>>| {
            Ok((Ragged::of_geo(&found[0]), found.unit().steps_per_file_unit()))
        };
        match self.ask(&Keywords(keywords), None, |query| query.polygons(), convert)?.0 {
            (ragged, 1) => ragged.into_arrays(py),
            (ragged, steps) => ragged.map(|at| at as f64 / steps as f64).into_arrays(py),
        }
    }
}

fn borrowed(strings: &[String]) -> Vec<&str> {
    strings.iter().map(String::as_str).collect()
}

/// Lists become tuples, since results are frozen.
fn object(py: Python<'_>, tree: Tree) -> PyResult<Object<'_>> {
    match tree {
        Tree::Null => Ok(py.None().into_bound(py)),
        Tree::Flag(flag) => flag.into_bound_py_any(py),
        Tree::Text(text) => text.into_bound_py_any(py),
        Tree::Natural(number) => number.into_bound_py_any(py),
        Tree::Negative(number) => number.into_bound_py_any(py),
        Tree::Float(number) => number.into_bound_py_any(py),
        Tree::List(items) => {
            let items = items.into_iter().map(|item| object(py, item));
            Ok(PyTuple::new(py, items.collect::<PyResult<Vec<_>>>()?)?.into_any())
        }
        Tree::Map(entries) => {
            py.check_signals()?;
            let dict = PyDict::new(py);
            for (key, value) in entries {
                dict.set_item(PyString::intern(py, &key), object(py, value)?)?;
            }
            Ok(dict.into_any())
        }
    }
}

/// Writes a file whole or not at all, unless it is one of the `inputs`.
#[pyfunction]
pub fn save(py: Python<'_>, path: PathBuf, text: &str, inputs: Vec<PathBuf>) -> PyResult<()> {
    on_this_thread(py, || save_svg(&path, text, &inputs))?.map_err(exception)
}
