//! What a report needs of a material: its figures from one walk, and its shapes or its pixels.

use super::area::{Area, Areas};
use super::clique::DeepestSite;
use super::connectivity::Connectivity;
use super::density::DensityGrid;
use super::flat::method::Method;
use super::sums::as_floats;
use super::walk::{Detail, Walk};
use super::{AnalysisError, Coverage, DensityRule, Diff, Material, Overlap};
use crate::geometry::{Rect, Touch};
use crate::layout::PlacedShape;
use crate::sweep::Sweep;
use crate::sweep::strips::bins::Bins;
use crate::sweep::strips::sites_of;

/// The pixels of a picture. If it shows components, `colours` is the number of colours that they
/// get.
#[derive(Clone, Copy)]
pub(crate) struct Pixels<'p> {
    pub bins: Bins<'p>,
    pub colours: Option<usize>,
}

/// What a survey finds besides the area.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wanted<'p> {
    pub pixels: Option<Pixels<'p>>,
    pub perimeter: bool,
    /// Whether to find the deepest overlap and the number of components.
    pub counts: bool,
}

pub(crate) struct Survey<'a> {
    pub coverage: Coverage,
    pub perimeter: Option<f64>,
    /// `None` for an expression that has no shapes.
    pub overlap: Option<Overlap<'a>>,
    pub components: Option<u64>,
    /// The area in each pixel, row by row. There is one map for each colour, or a single map.
    pub pixels: Vec<Vec<f64>>,
}

impl<'a> Material<'a> {
    /// Finds the coverage of `bounds`, and all other figures that are wanted.
    pub(crate) fn survey(
        &self,
        bounds: Rect<i64>,
        Wanted { pixels, perimeter, counts }: Wanted<'_>,
        sweep: &Sweep,
    ) -> Result<Survey<'a>, AnalysisError> {
        let grid = DensityGrid::new(bounds, DensityRule::new())?;
        let coloured = pixels.and_then(|pixels| Some((pixels.bins, pixels.colours?)));
        let plain = pixels.filter(|_| coloured.is_none()).map(|pixels| pixels.bins);
        coloured.map(|_| self.plan().check_clippable()).transpose()?;
        let has_shapes = counts && self.require_union().is_ok();
        let depth = DeepestSite(if sweep.touch == Some(Touch::Edge) {
            sweep.touch(Touch::Overlap)
        } else {
            *sweep
        });
        let details = depth.detail(self.plan()).zip(Connectivity::detail(self.plan(), sweep));
        let detail = if has_shapes { details.map(|(a, b)| a.max(b)) } else { Some(Detail::Pieces) };

        let walk = Walk::new(&self.workload, detail)?;
        let walk = if coloured.is_some() { walk.for_polygons()? } else { walk };
        let bins = plain.unwrap_or(grid.bins());
        let positions = walk.positions(bins)?;
        let method = self.workload.method(sweep);
        let method = if perimeter { method } else { method.without_perimeter() };
        let area = Area::new(method, bins, &positions);
        let connectivity = Connectivity::new(&walk, &[], sweep);
        let share = if coloured.is_some() { 0.5 } else { 1.0 };
        let (sums, site, components) = if has_shapes {
            let (sums, (site, components)) =
                walk.fold(&(&area, &(&depth, &connectivity)), share)?;
            (sums, Some(site), Some(components))
        } else if coloured.is_some() {
            let (sums, components) = walk.fold(&(&area, &connectivity), share)?;
            (sums, None, Some(components))
        } else {
            (walk.fold(&area, share)?, None, None)
        };
        let mut by_bin = area.by_bin.finish();
        let pixels = match coloured {
            Some((bins, colours)) => connectivity.areas_by_colour(&walk, bins, colours, sweep)?,
            None => Vec::from_iter(plain.map(|_| std::mem::take(&mut by_bin))),
        };
        Ok(Survey {
            coverage: grid.density(self, Areas { total: sums.area, by_bin }, sweep)?.whole(),
            perimeter: perimeter.then(|| sums.rounded().perimeter().to_f64()),
            overlap: site.map(|site| depth.overlap_at(&walk, site)).transpose()?,
            components: components.map(|components| components.closed),
            pixels: pixels.into_iter().map(as_floats).collect(),
        })
    }

    /// The shapes that meet a window. `None` if there are more than `most`, or if drawing them
    /// would misrepresent the material because it is an expression or is clipped.
    pub(crate) fn few_shapes_in(
        &self,
        window: Rect<i64>,
        most: usize,
    ) -> Option<Vec<PlacedShape<'a>>> {
        let plan = self.plan();
        let is_plain = plan.is_union() && !plan.has_boundary() && plan.scope().encloses(window);
        if !is_plain || !self.workload.fits_a_tile(window) {
            return None;
        }
        let mut shapes = Vec::new();
        for (_, layer) in plan.layers() {
            let add = |shape| shapes.extend((shapes.len() <= most).then_some(shape));
            layer.visit_below(layer.top(), window, |_| true, add);
        }
        (shapes.len() <= most).then_some(shapes)
    }

    /// The area in each pixel of a frame, row by row, from a walk of its own.
    pub(crate) fn pixel_areas(
        &self,
        frame: Rect<i64>,
        bins: Bins<'_>,
        sweep: &Sweep,
    ) -> Result<Vec<f64>, AnalysisError> {
        self.pixel_areas_by(self.workload.method(sweep), frame, bins)
    }

    fn pixel_areas_by(
        &self,
        method: Method<'_>,
        frame: Rect<i64>,
        bins: Bins<'_>,
    ) -> Result<Vec<f64>, AnalysisError> {
        let Some(window) = sites_of(frame, 1).intersection(self.plan().scope()) else {
            return Ok(vec![0.0; bins.count()]);
        };
        Ok(as_floats(Areas::within(&self.workload, window, method, bins, 0.0)?.by_bin))
    }
}

impl Diff<'_> {
    /// As [`Material::pixel_areas`], for what was removed and for what was added.
    pub(crate) fn pixel_areas(
        &self,
        frame: Rect<i64>,
        bins: Bins<'_>,
        sweep: &Sweep,
    ) -> Result<[Vec<f64>; 2], AnalysisError> {
        let [removed, added] = [0, 1].map(|side| {
            self.material().pixel_areas_by(self.method_of_side(side, sweep), frame, bins)
        });
        Ok([removed?, added?])
    }
}
