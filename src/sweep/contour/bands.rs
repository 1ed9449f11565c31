//! Cutting a region into *bands*: disjoint rectangles that run along one axis from boundary to
//! boundary.
//!
//! Each edge at which the sweep line leaves the region closes a band against every edge that it
//! faces. No rings are linked, so this is faster than cutting polygons. But bands are also cut
//! lengthwise at the seams, so they depend on the strips, and only their union may reach a caller.

use std::borrow::Cow;

use super::Statuses;
use super::edges::Edge;
use super::linking::level_of;
use crate::geometry::{Coord, Interval, Rect};
use crate::sweep::area::boolean::Boolean;
use crate::sweep::components::runs::Runs;
use crate::sweep::pieces::check_count;
use crate::sweep::status::Span;
use crate::sweep::strips::radix::Sorter;
use crate::sweep::strips::strip::Strip;
use crate::sweep::{Sweep, SweepError};

impl Sweep {
    /// The bands of a boolean along axis 0, which is x, along axis 1, or along the faster of the
    /// two. Each is passed through `convert`, which may drop it.
    pub(in crate::sweep) fn bands<C: Coord>(
        &self,
        rects: &[Rect<C>],
        boolean: Boolean<'_>,
        axis: Option<usize>,
        convert: impl Fn(Rect<C>) -> Option<Rect<C>> + Sync,
    ) -> Result<Vec<Rect<C>>, SweepError> {
        let transposed = axis.map(|axis| axis == 1);
        let parts =
            self.with_contour_strips(rects, boolean, transposed, |strips, boolean, allowance| {
                let parts =
                    strips.sweep(|strip, (statuses, cutter): &mut (Statuses, BandCutter)| {
                        statuses.find_edges(strip, boolean, allowance)?;
                        let bands = cutter.cut(strip, statuses.edges.all_mut());
                        let mut kept = Vec::with_capacity(bands.len());
                        kept.extend(
                            bands.iter().filter_map(|&band| convert(Rect::from_ordinals(band))),
                        );
                        Ok(kept)
                    });
                parts.into_iter().collect::<Result<Vec<_>, _>>()
            })?;
        check_count(parts.iter().map(Vec::len).sum())?;
        Ok(parts.concat())
    }

    /// Rectangles whose union is a boolean of `rects`: those themselves if it is their union.
    pub(in crate::sweep) fn cover<'r, C: Coord>(
        &self,
        rects: &'r [Rect<C>],
        boolean: Boolean<'_>,
    ) -> Result<Cow<'r, [Rect<C>]>, SweepError> {
        Ok(if boolean.is_union() {
            rects.into()
        } else {
            self.bands(rects, boolean, None, Some)?.into()
        })
    }
}

#[derive(Default)]
struct BandCutter {
    sorter: Sorter,
    /// The distinct y of the edges' ends, ascending.
    levels: Vec<i64>,
    /// The place of each end among those. Edge i has the ends 2i, its lower, and 2i + 1.
    ranks: Vec<u32>,
    runs: Runs,
    bands: Vec<Rect<i64>>,
}

impl BandCutter {
    /// The bands within a strip's rows, in ordinals.
    fn cut(&mut self, strip: &Strip, edges: &[Edge]) -> &[Rect<i64>] {
        self.rank_ends(strip, edges);
        let Self { levels, ranks, runs, bands, .. } = self;
        bands.clear();
        runs.reset(levels.len() as u32);
        for ((edge, &[low, high]), number) in edges.iter().zip(ranks.as_chunks().0).zip(0..) {
            if low == high {
                continue;
            }
            runs.claim(Span { low, high }.slabs(), number, |slabs, faced| {
                if !edge.enters {
                    let [y0, y1] = [slabs.low, slabs.high + 1].map(|rank| levels[rank as usize]);
                    let x = Interval::ordered(edges[faced as usize].x, edge.x);
                    let band = Rect::from_intervals(x, Interval::ordered(y0, y1));
                    bands.push(if strip.transposed { band.transposed() } else { band });
                }
            });
        }
        bands
    }

    /// Fills `levels` and `ranks`. Ends below the strip's rows are raised to the lowest.
    fn rank_ends(&mut self, strip: &Strip, edges: &[Edge]) {
        let highest = edges.iter().map(|edge| edge.span.high).max().unwrap_or_default();
        let level = |end| level_of(edges, end).into();
        let hull = Interval::new(0, highest.into());
        self.levels.clear();
        self.ranks.resize(2 * edges.len(), 0);
        for (level, end) in self.sorter.sort_by(hull, level, 0..2 * edges.len() as u32) {
            let y = strip.level(level as u32).max(strip.window.y().low());
            if self.levels.last() != Some(&y) {
                self.levels.push(y);
            }
            self.ranks[end as usize] = self.levels.len() as u32 - 1;
        }
    }
}
