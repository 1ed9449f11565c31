use std::sync::Arc;

use crate::analysis::expr::Operator;
use crate::analysis::region::extent::Extent;
use crate::analysis::{AnalysisError, Material};
use crate::geometry::{Rect, cutting};
use crate::layout::Top;

/// Each shape is tried against each rectangle of a region.
pub(crate) const MOST_RECTS: usize = 1024;

/// The part of the plane to which a [`Material`] is clipped: a box, or what a boundary layer covers.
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
    bounds: Rect<i64>,
    /// Disjoint rectangles that make the region, unless it is slanted or has too many.
    rects: Option<Arc<[Rect<i64>]>>,
    /// The boundary layers, unless the region is a box.
    pub(crate) outline: Option<Arc<Material<'a>>>,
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
        let region =
            Self { bounds, rects: Some([bounds].into()), outline: None, origin: Origin::Box };
        bounds.has_area().then_some(region).ok_or(AnalysisError::EmptyRegion)
    }

    /// What a layer or an expression covers. Takes the time of [`Material::new`] for a union, and
    /// otherwise that of its [components](Material::components).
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
    /// If it is empty, or as [`Material::new`].
    pub fn of_layer(top: &Top<'a>, layer: &str) -> Result<Self, AnalysisError> {
        Self::of_material(Material::new(top, layer)?)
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
        Self::of_material(Material::of_both([old, new], layer, Operator::Union)?)
    }

    pub(crate) fn of_material(outline: Material<'a>) -> Result<Self, AnalysisError> {
        let Extent { bounds, rects } = outline.exact_extent()?;
        let bounds = bounds.ok_or(AnalysisError::EmptyRegion)?;
        let rects = rects.map(|rects| Arc::<[_]>::from(cutting::united(rects.into_iter())));
        let rects = rects.filter(|rects| rects.len() <= MOST_RECTS);
        let is_box = rects.as_deref() == Some(&[bounds]);
        let origin = Origin::Layer(outline.name().into());
        Ok(Self { bounds, rects, outline: (!is_box).then(|| outline.into()), origin })
    }

    pub(crate) fn with_origin(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    /// What it was made from: the text of its layer or expression, `box`, or the chip's `extent`.
    pub fn source(&self) -> &str {
        match &self.origin {
            Origin::Box => "box",
            Origin::Extent => "extent",
            Origin::Layer(layer) => layer,
        }
    }

    /// The least rectangle that holds the region.
    pub fn bounds(&self) -> Rect<i64> {
        self.bounds
    }

    pub(crate) fn rects(&self) -> Option<&[Rect<i64>]> {
        self.rects.as_deref()
    }

    /// The parts of a rectangle that have area in the region's [rectangles](Self::rects).
    pub(crate) fn clip(&self, rect: Rect<i64>) -> impl Iterator<Item = Rect<i64>> {
        let parts =
            self.rects().into_iter().flatten().filter_map(move |clip| clip.intersection(rect));
        parts.filter(|part| part.has_area())
    }
}
