//! The contour of a region: Lipski and Preparata, *Finding the Contour of a Union of Iso-Oriented
//! Rectangles*.
//!
//! Wherever a stretch of the sweep line enters or leaves the region there is a vertical edge. The
//! horizontal edges need no sweep: along each level, the ends of the vertical ones pair up in order.
//! A strip closes the rings that lie within it, and the others are stitched from their parts.

mod bands;
mod crowded;
mod edges;
mod flips;
mod linking;
mod maximal;
mod polygons;
mod rects;
mod rings;
mod set_tree;
mod stitching;
mod union_list;

use self::crowded::{Crowded, Slabs};
use self::edges::{Allowance, Edges};
use self::flips::Flips;
use self::linking::Linker;
pub use self::polygons::{PolygonWithHoles, Polygons};
#[cfg(feature = "layout")]
pub(crate) use self::rects::RingCutter;
use self::set_tree::SetTree;
use self::union_list::UnionList;
use super::area::boolean::Boolean;
use super::area::boolean_list::BooleanList;
use super::area::depth_tree::DepthTree;
use super::strips::strip::Strip;
use super::strips::{SharedStrips, Strips};
use super::{Engine, Sweep, SweepError};
use crate::geometry::{Coord, Rect};

fn sweep_strip(
    strip: &Strip,
    status: &mut impl Flips,
    edges: &mut Edges,
    allowance: &Allowance,
) -> Result<(), SweepError> {
    edges.clear();
    for column in strip.columns() {
        status.pass(
            column,
            #[inline(always)]
            |stretch, enters| edges.flip(column[0].x, stretch, enters),
        );
        edges.end_column(allowance)?;
    }
    edges.pay(allowance)
}

#[derive(Default)]
struct Statuses {
    union: UnionList,
    list: BooleanList,
    sets: Crowded<SetTree>,
    depths: Crowded<DepthTree<Slabs>>,
    edges: Edges,
}

impl Statuses {
    fn find_edges(
        &mut self,
        strip: &Strip,
        boolean: Boolean<'_>,
        allowance: &Allowance,
    ) -> Result<(), SweepError> {
        let Self { union, list, sets, depths, edges } = self;
        if strip.is_sparse() && boolean.is_union() {
            union.reset(strip);
            sweep_strip(strip, union, edges, allowance)
        } else if strip.is_sparse() {
            list.reset(boolean, strip);
            sweep_strip(strip, list, edges, allowance)
        } else if boolean.least_depth > 1 {
            depths.reset(boolean, strip);
            sweep_strip(strip, depths, edges, allowance)
        } else {
            sets.reset(boolean, strip);
            sweep_strip(strip, sets, edges, allowance)
        }
    }
}

impl Sweep {
    pub(crate) fn contour<C: Coord>(
        &self,
        rects: &[Rect<C>],
        boolean: Boolean<'_>,
    ) -> Result<Polygons<C>, SweepError> {
        self.with_contour_strips(rects, boolean, None, trace)
    }

    /// Runs a sweep that finds the edges of a region. See [`Strips::transposed`].
    fn with_contour_strips<C: Coord, T>(
        &self,
        rects: &[Rect<C>],
        boolean: Boolean<'_>,
        transposed: Option<bool>,
        sweep: impl FnOnce(&SharedStrips<'_>, Boolean<'_>, &Allowance) -> Result<T, SweepError>,
    ) -> Result<T, SweepError> {
        self.check_engine_of_boolean()?;
        let allowance = Allowance::for_rects(rects.len());
        let has_lists = self.engine == Engine::Auto;
        let strips = Strips { has_lists, transposed, ..Strips::new(self, rects, Rect::plane()) };
        self.with_thinned(strips, boolean, |strips, boolean| sweep(strips, boolean, &allowance))
    }
}

fn trace<C: Coord>(
    strips: &SharedStrips<'_>,
    boolean: Boolean<'_>,
    allowance: &Allowance,
) -> Result<Polygons<C>, SweepError> {
    let linked = strips.sweep(|strip, (statuses, linker): &mut (Statuses, Linker)| {
        statuses.find_edges(strip, boolean, allowance)?;
        Ok(linker.link(strip, statuses.edges.all_mut()))
    });
    Ok(stitching::stitch(linked.into_iter().collect::<Result<_, SweepError>>()?))
}
