//! The keywords of `read` and of the questions, as the options of the library.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict};
use rectsweep::design::{
    CheckOptions, DensityOptions, DiffOptions, FillOptions, NetOptions, Opener, Query,
    ReportOptions, words,
};
use rectsweep::format::ReadOptions;
use rectsweep::layout::WarningKind;
use rectsweep::{Design, Sweep};

use crate::Object;
use crate::errors::reworded;

/// A keyword that is absent, `None` or `False` leaves its option as it is.
pub struct Keywords<'py>(pub Bound<'py, PyDict>);

/// Sets each option of a builder whose keyword is given. A getter of [`Keywords`] converts the value.
macro_rules! set {
    ($keywords:ident, $builder:expr, $($setter:ident = $getter:ident($($argument:expr),+)),+ $(,)?) => {{
        let builder = $builder;
        $(let builder = $keywords.$getter($($argument),+)?.into_iter().fold(builder, |it, value| it.$setter(value));)+
        builder
    }};
}

impl<'py> Keywords<'py> {
    fn convert<T>(
        &self,
        key: &str,
        convert: impl FnOnce(Object<'py>) -> PyResult<T>,
    ) -> PyResult<Option<T>> {
        let value = self
            .0
            .get_item(key)?
            .filter(|it| !it.is_none() && !it.is(&*PyBool::new(it.py(), false)));
        let decoded = |value: Object<'py>| {
            let is_bytes = value.is_instance_of::<PyBytes>();
            if is_bytes {
                value.py().import("os")?.call_method1("fsdecode", (value,))
            } else {
                Ok(value)
            }
        };
        value
            .map(|value| convert(decoded(value)?))
            .transpose()
            .map_err(|error| reworded(self.0.py(), error, key))
    }

    pub fn get<T: FromPyObjectOwned<'py>>(&self, key: &str) -> PyResult<Option<T>> {
        self.convert(key, |value| value.extract().map_err(Into::into))
    }

    /// Parses a value as it prints, so that a decimal number keeps its digits.
    fn parse<T>(
        &self,
        key: &str,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> PyResult<Option<T>> {
        self.convert(key, |value| parse(&value.str()?.to_cow()?).map_err(PyValueError::new_err))
    }

    fn text(&self, key: &str) -> PyResult<Option<String>> {
        self.parse(key, |text| Ok(text.into()))
    }

    fn texts(&self, key: &str) -> PyResult<Option<Vec<String>>> {
        self.get(key)
    }

    fn path(&self, key: &str) -> PyResult<Option<PathBuf>> {
        self.get(key)
    }

    fn paths(&self, key: &str) -> PyResult<Vec<PathBuf>> {
        Ok(self.get(key)?.unwrap_or_default())
    }

    fn flag(&self, key: &str) -> PyResult<Option<bool>> {
        self.convert(key, |value| value.is_truthy())
    }

    fn count(&self, key: &str) -> PyResult<Option<u64>> {
        self.parse(key, words::count)
    }

    fn microns(&self, key: &str) -> PyResult<Option<f64>> {
        self.parse(key, words::microns)
    }

    fn word<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> PyResult<Option<T>> {
        self.parse(key, |word| words::choice(choices, word))
    }

    pub fn opener(&self, file: PathBuf) -> PyResult<Opener> {
        let options = set!(
            self,
            ReadOptions::new(),
            format = word("format", words::FORMATS),
            decimal_mark = word("decimal", words::DECIMAL_MARKS),
            lef = paths("lef"),
            search_in = paths("search_path"),
            lambda_microns = microns("lambda_"),
            max_inflated_bytes = count("max_inflated"),
        );
        let options = options.skip_lines(self.count("skip_lines")?.unwrap_or(0) as usize);
        let options = self.text("columns")?.iter().fold(options, |it, list| it.columns(list));
        let opener = Design::open(file).options(options);
        Ok(set!(
            self,
            opener,
            tech = path("tech"),
            top = text("top"),
            max_shapes = count("max_shapes")
        ))
    }

    pub fn allowed(&self) -> PyResult<Vec<WarningKind>> {
        let kinds = self.texts("allow")?.into_iter().flatten();
        let kinds = kinds.map(|kind| words::choice(words::WARNING_KINDS, &kind));
        kinds.collect::<Result<_, _>>().map_err(PyValueError::new_err)
    }

    pub fn query(&self, design: &Design) -> PyResult<Query> {
        let sweep = set!(
            self,
            Sweep::new(),
            touch = word("touch", words::TOUCHES),
            engine = word("engine", words::ENGINES)
        );
        Ok(set!(
            self,
            design.query().staged().sweep(sweep),
            layers = texts("layers"),
            top = text("top"),
            region = text("region"),
            list = count("list"),
            max = count("max"),
            markers = path("markers"),
            max_markers = count("max_markers"),
        ))
    }

    pub fn density(&self) -> PyResult<DensityOptions> {
        Ok(set!(
            self,
            DensityOptions::new(),
            window = text("window"),
            step = text("step"),
            edge = word("edge", words::EDGE_POLICIES),
            min = text("min_density"),
            max = text("max_density"),
            rules = path("rules"),
        ))
    }

    pub fn check(&self) -> PyResult<CheckOptions> {
        Ok(set!(
            self,
            CheckOptions::new(),
            rules = path("rules"),
            rule = texts("rule"),
            skip = texts("skip"),
            width = text("width"),
            space = text("space"),
            area = text("area"),
            output = path("output"),
        ))
    }

    pub fn nets(&self) -> PyResult<NetOptions> {
        Ok(set!(
            self,
            NetOptions::new(),
            connect = texts("connect"),
            net = texts("net"),
            at = texts("at"),
            cell_labels = flag("cell_labels"),
            allow_short = texts("allow_short"),
            allow_open = texts("allow_open"),
            output = path("output"),
        ))
    }

    pub fn fill(&self) -> PyResult<FillOptions> {
        Ok(set!(
            self,
            FillOptions::new(),
            target = text("target"),
            only_fill = flag("only_fill"),
            rules = path("rules"),
        ))
    }

    pub fn diff(&self) -> PyResult<DiffOptions> {
        Ok(set!(
            self,
            DiffOptions::new(),
            exclude = texts("exclude"),
            common_layers = flag("common_layers"),
            old_top = text("old_top"),
            new_top = text("new_top"),
            unit = microns("unit"),
            tolerance = text("tolerance"),
            labels = flag("labels"),
            output = path("output"),
        ))
    }

    pub fn report(&self) -> PyResult<ReportOptions> {
        Ok(set!(
            self,
            ReportOptions::new().density(self.density()?),
            view = word("view", words::VIEWS),
            nets = flag("nets"),
            connect = texts("connect"),
            output = path("output"),
        ))
    }
}
