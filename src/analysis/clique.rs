//! The deepest overlap. The summary of a window is its deepest site, and a join keeps the deepest.

use super::plan::Plan;
use super::walk::{Detail, Join, Question, Tile, Walk};
use super::{AnalysisError, Material};
use crate::geometry::{Point, Rect, Touch};
use crate::layout::PlacedShape;
use crate::sweep::Sweep;
use crate::sweep::clique::Site;

pub(super) struct DeepestSite(pub Sweep);

impl Question for DeepestSite {
    type Summary = Site;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Site, AnalysisError> {
        Ok(self.0.deepest_site(&tile.shapes()?.manhattan, tile.bounds)?)
    }

    fn join(&self, parts: Vec<Site>, _: Join) -> Result<Site, AnalysisError> {
        Ok(parts.into_iter().max().unwrap_or_default())
    }

    fn shift(site: &mut Site, by: Point) {
        site.at.0 = [0, 1].map(|axis| site.at.0[axis].wrapping_add(by[axis]));
    }
}

impl DeepestSite {
    /// Under the corner rule a polygon must be taken whole. Its pieces share points, at which it
    /// would count twice.
    pub(super) fn detail(&self, plan: &Plan<'_>) -> Option<Detail> {
        Detail::for_shapes(plan, self.0.touch != Some(Touch::Corner))
    }

    /// The shapes over a site.
    pub(super) fn overlap_at<'a>(
        &self,
        walk: &Walk<'_, 'a>,
        site: Site,
    ) -> Result<Overlap<'a>, AnalysisError> {
        let [x, y] = site.at.0;
        let shapes = walk.shapes_in(Rect::new(x, y, x, y))?;
        let clique = self.0.clique_at(&shapes.manhattan, [x, y])?;
        let mut ids: Vec<u64> = clique.members().iter().map(|&member| shapes.ids[member]).collect();
        ids.sort_unstable();
        let members = ids.into_iter().filter_map(|id| walk.workload().plan.shape(id)).collect();
        Ok(Overlap { members, spot: clique.spot() })
    }
}

/// The deepest overlap of a [`Material`]: a spot, and the shapes over it.
///
/// Of several equally deep spots it is the leftmost, and of those the lowest.
#[derive(Clone, Debug)]
pub struct Overlap<'a> {
    members: Vec<PlacedShape<'a>>,
    spot: Option<Rect<i64>>,
}

impl<'a> Overlap<'a> {
    /// The number of members.
    pub fn depth(&self) -> usize {
        self.members.len()
    }

    /// The shapes over the spot.
    pub fn members(&self) -> &[PlacedShape<'a>] {
        &self.members
    }

    /// A rectangle that all members cover, unless there are none.
    pub fn spot(&self) -> Option<Rect<i64>> {
        self.spot
    }
}

impl<'a> Material<'a> {
    /// The largest set of Manhattan shapes over one spot. Geometry that repeats is swept once.
    /// At most O(n log n) for n flattened rectangles.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// assert_eq!(Material::new(&top, "m")?.max_clique(&Sweep::new())?.spot(), Some(Rect::new(2, 2, 4, 4)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the material is no union, if a limit is passed, or as [`Sweep::max_clique`].
    pub fn max_clique(&self, sweep: &Sweep) -> Result<Overlap<'a>, AnalysisError> {
        self.require_union()?;
        let depth = DeepestSite(*sweep);
        sweep.run(|| {
            let walk = Walk::new(&self.workload, depth.detail(self.plan()))?;
            depth.overlap_at(&walk, walk.fold(&depth, 1.0)?)
        })
    }
}
