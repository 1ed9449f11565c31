//! What all questions share: the layers, the region, the limits and the outputs.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, bail};

use super::job::Job;
use super::{Design, Error, Findings};
use crate::layout::WarningKind;
use crate::sweep::Sweep;
use crate::tech::Technology;
use crate::tech::values::{RegionSpec, decimal_places, decimal_places_in};

/// A [`Design`], and what a question is to look at. See the [module](super) for an example.
///
/// Every question fails if an expression or an option is wrong, the work exceeds a limit, a verdict
/// would rest on no shapes, or `list`, `max` or `markers` is set and does not apply. Files are written whole or not at all, never over an input,
/// and `-` is standard output.
#[derive(Clone, Debug)]
#[must_use]
pub struct Query {
    pub(super) design: Design,
    pub(crate) layers: Vec<String>,
    pub(crate) top: Option<String>,
    pub(crate) region: Option<String>,
    pub(crate) sweep: Sweep,
    pub(crate) list: Option<u64>,
    pub(crate) max: Option<u64>,
    pub(crate) markers: Option<PathBuf>,
    pub(crate) max_markers: Option<u64>,
    /// The kinds of warnings that a strict query accepts.
    pub(crate) allowed: Option<Vec<WarningKind>>,
    pub(super) is_staged: bool,
    pub(super) progress: Progress,
}

#[derive(Clone)]
pub(super) struct Progress(pub Arc<dyn Fn(f64) + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}

impl Query {
    pub(super) fn new(design: Design) -> Self {
        Self {
            design,
            layers: Vec::new(),
            top: None,
            region: None,
            sweep: Sweep::new(),
            list: None,
            max: None,
            markers: None,
            max_markers: None,
            allowed: None,
            is_staged: false,
            progress: Progress(Arc::new(|_| {})),
        }
    }

    setters! {
        /// Layers or expressions, each of which gets a row. The default is every layer.
        layers: Vec<String>,
        /// The cell to flatten, in place of the design's.
        top: Option<String>,
        /// Clips to a box, written `x0,y0,x1,y1`, or to what a layer or an expression covers.
        region: Option<String>,
        /// The touch rule and the engine.
        sweep: Sweep,
        /// How many of the largest components, nets or differences, or of the worst violations, to list.
        /// The default is none. Of a clique's members the default is all.
        list: Option<u64>,
        /// Makes cliques, components, nets and pairs a check, which fails if a layer has more.
        max: Option<u64>,
        /// Saves [markers](super::Markers) of cliques, components, nets, pairs, violations or differences.
        markers: Option<PathBuf>,
        /// The most markers of one layer or rule. The default is 10,000.
        max_markers: Option<u64>,
    }

    /// Makes any warning an error before a file is written, unless its kind is `allowed`.
    pub fn strict(self, allowed: &[WarningKind]) -> Self {
        Self { allowed: Some(allowed.into()), ..self }
    }

    /// Tells each share of the work as it is done, from any thread. The shares add up to about 1.
    pub fn on_progress(self, advance: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { progress: Progress(Arc::new(advance)), ..self }
    }

    /// Leaves it to [`Findings::commit`] to put files in place, for a caller that may still fail.
    #[doc(hidden)]
    pub fn staged(self) -> Self {
        Self { is_staged: true, ..self }
    }

    pub(super) fn region_spec(&self) -> anyhow::Result<Option<RegionSpec>> {
        self.region.as_deref().map(RegionSpec::parse).transpose().map_err(anyhow::Error::msg)
    }

    /// The most decimal places that a corner of the region, or a length in an expression, has.
    pub(super) fn decimal_places(&self) -> anyhow::Result<u32> {
        let of_corners = decimal_places(self.region_spec()?.iter().flat_map(RegionSpec::lengths));
        Ok(of_corners.max(decimal_places_in(self.layers.iter().chain(&self.region))))
    }

    /// The query on a grid that is fine enough for the lengths in some further expressions.
    pub(super) fn refined_for(&self, expressions: &[impl AsRef<str>]) -> Self {
        let mut query = self.clone();
        query.design.refine(decimal_places_in(expressions));
        query
    }

    /// Reads a rule file, and gives the query with the grid and the layer names that it needs.
    pub(super) fn with_rule_file(
        &self,
        path: Option<&PathBuf>,
    ) -> anyhow::Result<(Option<Technology>, Self)> {
        let file = path.map(Technology::read).transpose()?;
        let mut query = self.clone();
        if let Some(file) = &file {
            query.design.refine(file.decimal_places());
            query.design.name_layers(file);
            query.design.inputs.extend(path.filter(|path| path.exists()).cloned());
        }
        Ok((file, query))
    }

    /// Refuses a setting that a question would ignore, since an ignored `max` would read as a pass.
    pub(super) fn require_only(&self, taken: &[&str]) -> anyhow::Result<()> {
        let settings = [
            ("list", self.list.is_some()),
            ("max", self.max.is_some()),
            ("markers", self.markers.is_some()),
        ];
        match settings.into_iter().find(|(name, is_set)| *is_set && !taken.contains(name)) {
            Some((name, _)) => bail!("this question does not take the query's `{name}`"),
            None => Ok(()),
        }
    }

    /// Answers a question about one design, whose file then heads any error. `takes` are the
    /// optional settings that the question uses.
    pub(super) fn ask<R>(
        &self,
        takes: &[&str],
        question: impl FnOnce(&mut Job<'_>) -> anyhow::Result<Findings<R>>,
    ) -> Result<Findings<R>, Error> {
        Error::catch(|| {
            self.require_only(takes)?;
            let mut query = self.clone();
            query.design.refine(self.decimal_places()?);
            let mut job = Job::new(&query)?;
            let findings = question(&mut job).with_context(|| self.design.name())?;
            job.finish(findings)
        })
    }
}
