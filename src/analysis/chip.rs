//! Finding the outline of the chip.

use super::{AnalysisError, Material, Origin, Region};
use crate::geometry::Rect;
use crate::layout::naming::Role;
use crate::layout::{Top, WarningKind, Warnings};
use crate::sweep::Sweep;

/// A boundary that only placed cells draw must cover this share of the box around the layout. The
/// rest is room for wells and rails that overhang a block.
const LEAST_SHARE: f64 = 0.9;

impl<'a> Region<'a> {
    /// The chip: its die area where the format has one, or else the boundary layer of its
    /// [technology](crate::tech), or else the extent of all layers. Takes the time of
    /// [`Material::new`] for every layer.
    ///
    /// The top cell's own boundary always counts. One that only placed cells draw may outline a
    /// macro, so it counts only if it covers nine tenths of the box around the layout.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// assert_eq!(Region::of_chip(&top)?.bounds(), Rect::new(0, 0, 6, 6));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If there are no shapes, or as [`Material::new`].
    pub fn of_chip(top: &Top<'a>) -> Result<Self, AnalysisError> {
        Self::of_chip_with_warnings(top, &mut Warnings::default())
    }

    /// As [`of_chip`](Self::of_chip), with a warning for each boundary layer that is passed over.
    pub(crate) fn of_chip_with_warnings(
        top: &Top<'a>,
        warnings: &mut Warnings,
    ) -> Result<Self, AnalysisError> {
        let layout = top.layout();
        let named = layout.namings().flat_map(|naming| &naming.boundaries).map(String::as_str);
        let mut candidates = layout.boundary_layer_name().into_iter().chain(named);
        let mut too_small = Vec::new();
        let region = loop {
            let Some(layer) = candidates.next() else {
                let extent = extent_of(top, |_| true)?.ok_or(AnalysisError::EmptyRegion)?;
                break Self::of_rect(extent)?.with_origin(Origin::Extent);
            };
            match Self::of_boundary(top, layer) {
                Ok(Some(region)) => break region,
                Ok(None) => too_small.push(layer),
                Err(AnalysisError::EmptyRegion) => {}
                Err(error) => return Err(error),
            }
        };
        let instead = if region.origin == Origin::Extent { "the extent" } else { region.source() };
        let warning = |layer| format!("{}, so the region is {instead}", passed_over(layer));
        warnings.add_all(WarningKind::Boundary, too_small.into_iter().map(warning));
        Ok(region)
    }

    /// The region of a boundary layer, or `None` if the layer outlines only a part of the chip.
    pub(crate) fn of_boundary(top: &Top<'a>, layer: &str) -> Result<Option<Self>, AnalysisError> {
        let all = Material::new(top, layer)?;
        let own = Material::new(&top.own_shapes(), layer)?;
        if all.is_union() && own.shape_count() > 0 {
            return Self::of_workload(own.workload).map(Some);
        }
        let is_all_own = own.shape_count() == all.shape_count();
        let region = Self::of_workload(all.workload)?;
        let layout = top.layout();
        // A stray text or marker far from the chip must not discredit its boundary.
        let is_mask = |layer: &str| {
            let named = layout.find_named(layer).map(|(naming, place)| &naming.layers()[place]);
            named.is_none_or(|named| named.role != Role::Annotation || named.is_fill())
        };
        let Some(extent) = extent_of(top, is_mask)?.filter(|_| !is_all_own) else {
            return Ok(Some(region));
        };
        let inside = Material::new(top, layer)?.within(&Self::of_rect(extent)?);
        let share = inside.size(&Sweep::new())?.area().to_f64() / extent.area() as f64;
        Ok((share >= LEAST_SHARE).then_some(region))
    }
}

pub(crate) fn passed_over(boundary: &str) -> String {
    format!("{boundary} outlines only placed cells and not the chip")
}

/// The box around the layers that `is_wanted` picks.
pub(crate) fn extent_of(
    top: &Top<'_>,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<Option<Rect<i64>>, AnalysisError> {
    let layers = top.layer_names().into_iter().filter(|layer| is_wanted(layer));
    let extents = layers.map(|layer| Ok(Material::new(top, layer)?.extent()));
    let extents = extents.collect::<Result<Vec<_>, AnalysisError>>()?;
    Ok(extents.into_iter().flatten().reduce(Rect::hull))
}
