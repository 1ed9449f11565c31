use std::sync::Arc;

use super::AnalysisError;
use super::expr::Operator;
use super::extent::Extent;
use super::plan::{Clip, MOST_CLIP_RECTS, Plan};
use super::select::select;
use super::walk::Workload;
use crate::geometry::{Rect, cutting};
use crate::layout::Top;

/// The part of the plane to which a [`Material`](super::Material) is clipped: a box, or what a boundary layer covers.
///
/// ```
/// use rectsweep::analysis::{Material, Region};
/// use rectsweep::format::{ReadOptions, read_bytes};
/// use rectsweep::{Rect, Sweep};
///
/// let layout = read_bytes("boxes.txt", b"0 0 10 10\n", &ReadOptions::new())?;
/// let left = Region::of_rect(Rect::new(-5, -5, 3, 20))?;
/// let clipped = Material::new(&layout.top(None)?, "default")?.within(&left);
/// assert_eq!(clipped.size(&Sweep::new())?.area(), 30);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Region<'a> {
    pub(super) clip: Clip,
    /// The expression that draws the region, unless the region is a box.
    pub(crate) outline: Option<Arc<Workload<'a>>>,
    pub(crate) origin: Origin,
}

/// Where a region comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Box,
    Extent,
    Layer(Arc<str>),
}

impl<'a> Region<'a> {
    /// A box.
    ///
    /// # Errors
    /// If it has no area.
    pub fn of_rect(bounds: Rect<i64>) -> Result<Self, AnalysisError> {
        let region = Self {
            clip: Clip { bounds, rects: Some([bounds].into()) },
            outline: None,
            origin: Origin::Box,
        };
        bounds.has_area().then_some(region).ok_or(AnalysisError::EmptyRegion)
    }

    /// What a layer or an expression covers. Takes the time of [`Material::new`](super::Material::new)
    /// for a union, and otherwise that of its [components](super::Material::components).
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// assert_eq!(Region::of_layer(&top, "m")?.bounds(), Rect::new(0, 0, 6, 6));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If it is empty, or as [`Material::new`](super::Material::new).
    pub fn of_layer(top: &Top<'a>, layer: &str) -> Result<Self, AnalysisError> {
        Self::of_workload(Workload::new(Plan::of(top, layer, select)?))
    }

    /// What a layer or an expression covers in either of two layouts, for a [`Diff`](crate::analysis::Diff).
    ///
    /// # Errors
    /// If it is empty in both, or as [`Diff::new`](crate::analysis::Diff::new).
    pub fn of_layer_in_either(
        old: &Top<'a>,
        new: &Top<'a>,
        layer: &str,
    ) -> Result<Self, AnalysisError> {
        let plan = Plan::of_both([old, new], layer, Operator::Union, select)?.plan;
        Self::of_workload(Workload::new(plan))
    }

    pub(super) fn of_workload(outline: Workload<'a>) -> Result<Self, AnalysisError> {
        let Extent { bounds, rects } = Extent::of(&outline)?;
        let bounds = bounds.ok_or(AnalysisError::EmptyRegion)?;
        let rects = rects.map(|rects| Arc::<[_]>::from(cutting::united(rects.into_iter())));
        let rects = rects.filter(|rects| rects.len() <= MOST_CLIP_RECTS);
        let is_box = rects.as_deref() == Some(&[bounds]);
        let origin = Origin::Layer(outline.plan.name.as_str().into());
        Ok(Self {
            clip: Clip { bounds, rects },
            outline: (!is_box).then(|| outline.into()),
            origin,
        })
    }

    pub(crate) fn with_origin(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    /// What the region was made from: the text of its layer or expression, `box`, or the chip's
    /// `extent`.
    pub fn source(&self) -> &str {
        match &self.origin {
            Origin::Box => "box",
            Origin::Extent => "extent",
            Origin::Layer(layer) => layer,
        }
    }

    /// The least rectangle that holds the region.
    pub fn bounds(&self) -> Rect<i64> {
        self.clip.bounds
    }
}
