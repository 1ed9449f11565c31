//! A layout with its technology, and all the questions that the command line can ask of it.
//!
//! ```
//! use rectsweep::Design;
//! use rectsweep::design::{DensityOptions, Markers};
//!
//! let chip = Design::open("testdata/sample.gds").tech("sky130").read()?;
//! let crossings = chip.layer("met1 & met2")?;
//! assert_eq!(crossings.area()?.um2(), 159.4794);
//!
//! let rule = DensityOptions::new().window(20).min(35);
//! let checked = chip.query().layers(["met1", "met2"]).region("0,0,50,30").density(&rule)?;
//! assert!(!checked.passes() && checked[0].density() < 0.35);
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("found.lyrdb");
//! Markers::new(&chip).add("crossings", &crossings.components(100)?).add("sparse", &checked).save(path)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Query`] chooses layers, a region and a top cell, and has a method for each question. The answer
//! is [`Findings`], with one of the [`rows`] for each layer. Lengths that you pass are in µm if the
//! file has a unit, and may be numbers or decimal texts. Messages name options in backticks.
//!
//! Questions run on rayon's current pool. [`Query::on_progress`] follows them, and [`Cancel`] stops them.

#[macro_use]
mod record;

mod cancel;
mod error;
mod findings;
mod job;
mod layer;
mod open;
mod quantity;
mod query;
mod questions;
mod saving;
pub(crate) mod sheet;
#[doc(hidden)]
pub mod words;
pub(crate) mod write;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use self::cancel::Cancel;
pub use self::error::{Error, ErrorKind};
pub use self::findings::Findings;
pub use self::layer::DesignLayer;
pub use self::open::Opener;
use self::open::Stamp;
pub use self::quantity::{Area, Bounds, Length};
pub use self::query::Query;
pub use self::questions::check::CheckOptions;
pub use self::questions::density::DensityOptions;
pub use self::questions::diff::DiffOptions;
pub use self::questions::fill::FillOptions;
pub use self::questions::nets::NetOptions;
#[cfg(feature = "report")]
pub use self::questions::report::ReportOptions;
#[cfg(feature = "cli")]
pub(crate) use self::record::Record;
pub use self::record::Stream;
use self::write::file::is_standard;
pub use self::write::geometry::GeometryFormat;
pub use self::write::markers::Markers;
#[doc(hidden)]
pub use self::write::{file::save_svg, text::terminal_safe, tree::Tree};
use crate::format::ReadOptions;
use crate::layout::{Layout, WarningKind};
use crate::tech::Technology;

/// The rows of [`Findings`]. They serialize with the keys of the command line's JSON.
pub mod rows {
    pub use super::questions::area::LayerArea;
    pub use super::questions::cells::CellUsage;
    pub use super::questions::check::rows::{EdgePair, RuleCheck, RuleViolation};
    pub use super::questions::clique::{LayerClique, Member};
    pub use super::questions::components::{Component, LayerComponents, NetLayer};
    pub use super::questions::density::{LayerDensity, Window};
    pub use super::questions::diff::{Difference, LayerDiff};
    pub use super::questions::fill::rows::{LayerFill, UnmetLimit};
    pub use super::questions::info::LayerInfo;
    pub use super::questions::label_diff::LabelChange;
    pub use super::questions::merge::LayerMerge;
    pub use super::questions::nets::rows::{NamedNet, NetArea, NetShape, Open, OpenPart, Short};
    pub use super::questions::pairs::{LayerPairCount, LayerPairs, Pair};
    pub use super::questions::{LayerCounts, LayerName};
}

/// A layout that has been read, with its technology. A clone shares the geometry. See the
/// [module](self) for an example.
#[derive(Clone, Debug)]
pub struct Design {
    layout: Arc<Layout>,
    technology: Option<Arc<Technology>>,
    file: PathBuf,
    /// The files that were read for the design, which no output may replace.
    inputs: Vec<PathBuf>,
    /// The state of the file before it was read. A stream or bytes in memory have none.
    stamp: Option<Stamp>,
    options: ReadOptions,
    top: Option<String>,
    max_shapes: Option<u64>,
}

impl Design {
    /// Prepares to read a file in any [format](crate::format). `-` is standard input.
    pub fn open(file: impl Into<PathBuf>) -> Opener {
        Opener::new(file.into())
    }

    /// A layer or an expression, such as `68/20` or `met1 & met2`.
    ///
    /// # Errors
    /// If the expression is malformed or has a name that neither the file nor the technology knows,
    /// or if there are several top cells and none was chosen.
    pub fn layer(&self, expression: &str) -> Result<DesignLayer, Error> {
        DesignLayer::new(self.query().layers([expression]))
    }

    /// A query of all layers, which can be narrowed before a question is asked.
    pub fn query(&self) -> Query {
        Query::new(self.clone())
    }

    /// The cells and shapes, for the functions of [`analysis`](crate::analysis).
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The technology that the design was read with.
    pub fn technology(&self) -> Option<&Technology> {
        self.technology.as_deref()
    }

    /// What reading had to assume, round or ignore.
    pub fn warnings(&self) -> impl Iterator<Item = (WarningKind, &str)> {
        self.layout.warnings.iter()
    }

    /// The file, as messages name it.
    fn name(&self) -> String {
        name_of(&self.file)
    }

    /// The file without its folders, which mean nothing to the reader of a picture.
    #[cfg(feature = "report")]
    fn short_name(&self) -> String {
        name_of(self.file.file_name().map_or(&self.file, Path::new))
    }

    /// Makes the grid fine enough for lengths with this many decimal places, if the format allows.
    /// The layout is a new clone in any case, so the layers that one question derives are freed
    /// with it.
    fn refine(&mut self, places: u32) {
        self.layout = self.layout.with_decimal_places(places).into_owned().into();
    }

    /// Gives the layers a technology's names, which take precedence over those they have.
    fn name_layers(&mut self, technology: &Technology) {
        self.layout = Layout::clone(&self.layout).with_technology(technology).into();
    }

    /// Sends a DEF's shapes to the numbers of the layer map, as a stream-out would.
    fn stream_out(&mut self) {
        if let Some(streamed) = self.layout.streamed() {
            self.layout = streamed.into();
        }
    }
}

fn name_of(file: &Path) -> String {
    if is_standard(file) { "standard input".into() } else { file.display().to_string() }
}
