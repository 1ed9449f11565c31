//! The size of a material, as a whole or bin by bin. The summary of a window is its sums, and
//! those of its parts add up.

mod bins;

pub(super) use self::bins::BinAreas;
use super::expr::Operator;
use super::flat::method::Method;
use super::sums::{Fixed, Sums};
use super::walk::{Detail, Join, Positions, Question, Tile, Walk};
use super::{AnalysisError, Material, Size};
use crate::geometry::Rect;
use crate::sweep::Sweep;
use crate::sweep::strips::bins::Bins;

pub(super) struct Area<'q> {
    method: Method<'q>,
    pub by_bin: BinAreas<'q>,
}

impl<'q> Area<'q> {
    pub(super) fn new(method: Method<'q>, bins: Bins<'q>, positions: &'q [Positions]) -> Self {
        Self { method, by_bin: BinAreas::new(bins, positions) }
    }
}

impl Question for Area<'_> {
    type Summary = Sums;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Sums, AnalysisError> {
        self.by_bin.measure(tile, &tile.geometry()?, &self.method)
    }

    fn join(&self, parts: Vec<Sums>, join: Join) -> Result<Sums, AnalysisError> {
        Ok(self.by_bin.add_whole(join.window, parts.into_iter().sum()))
    }
}

/// The area of a material, in all and in each bin, row by row.
#[derive(Clone)]
pub(super) struct Areas {
    pub total: Fixed,
    pub by_bin: Vec<Fixed>,
}

impl Material<'_> {
    /// The area and perimeter, slanted shapes included. Geometry that repeats is swept once.
    ///
    /// Figures are exact for Manhattan shapes, and so are areas with edges at 45°. Where other
    /// edges of two shapes cross, the point is off by about 2<sup>-32</sup> of a step at most.
    /// O(n log n) for n flattened rectangles, and O(log n) for each crossing among slanted shapes.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// assert_eq!(Material::new(&top, "m")?.size(&Sweep::new())?.area(), 28);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Sweep::union_area`], or if a limit is passed. An expression other than a union needs
    /// [`Engine::Auto`](crate::Engine::Auto) or [`Engine::Heap`](crate::Engine::Heap).
    pub fn size(&self, sweep: &Sweep) -> Result<Size, AnalysisError> {
        let area = Area::new(Method::of(self, sweep), Bins::NONE, &[]);
        Ok(sweep.run(|| Walk::new(self, Some(Detail::Pieces))?.fold(&area, 1.0))?.rounded())
    }

    /// The size of what lies in the box around a region that is no box, but outside the region.
    pub(crate) fn measure_beside_region(&self, sweep: &Sweep) -> Result<Size, AnalysisError> {
        let beside = self.with_region(&self.formula, Operator::Difference);
        let area = Area::new(Method::of_whole_formula(self, &beside, sweep), Bins::NONE, &[]);
        Ok(sweep.run(|| Walk::new(self, Some(Detail::Pieces))?.fold(&area, 0.0))?.rounded())
    }

    /// It counts as `share` of the material's progress.
    pub(super) fn areas(
        &self,
        bins: Bins<'_>,
        sweep: &Sweep,
        share: f64,
    ) -> Result<Areas, AnalysisError> {
        self.areas_within(self.scope(), Method::of(self, sweep).without_perimeter(), bins, share)
    }

    /// The same for the points of a window, by any method.
    pub(super) fn areas_within(
        &self,
        window: Rect<i64>,
        method: Method<'_>,
        bins: Bins<'_>,
        share: f64,
    ) -> Result<Areas, AnalysisError> {
        let walk = Walk::within(self, Some(Detail::Pieces), window)?;
        let positions = walk.positions(bins)?;
        let area = Area::new(method, bins, &positions);
        Ok(Areas { total: walk.fold(&area, share)?.area, by_bin: area.by_bin.finish() })
    }
}
