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
use crate::sweep::status::{LIST_CAPACITY, Span};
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
                        let edges = statuses.edges.all_mut();
                        let mut kept = Vec::with_capacity(edges.len());
                        kept.extend(
                            cutter.cut(strip, edges).map(Rect::from_ordinals).filter_map(&convert),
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
    /// The levels and the left side of each band that the line cuts, in no order.
    open: Vec<(Span, i64)>,
    sorter: Sorter,
    /// The distinct levels of the edges' ends, ascending.
    levels: Vec<u32>,
    /// The place of each end among those. Edge i has the ends 2i, its lower, and 2i + 1.
    ranks: Vec<u32>,
    runs: Runs,
    /// The levels, the left side and the right side of each band.
    bands: Vec<(Span, [i64; 2])>,
}

impl BandCutter {
    /// The bands within a strip's rows, in ordinals.
    fn cut(&mut self, strip: &Strip, edges: &[Edge]) -> impl Iterator<Item = Rect<i64>> {
        if !self.cut_by_list(edges) {
            self.cut_by_runs(edges);
        }
        self.bands.iter().filter_map(|&(span, [x0, x1])| {
            let y0 = strip.level(span.low).max(strip.window.y().low());
            let y1 = strip.level(span.high);
            let y = (y0 < y1).then(|| Interval::ordered(y0, y1))?;
            let band = Rect::from_intervals(Interval::ordered(x0, x1), y);
            Some(if strip.transposed { band.transposed() } else { band })
        })
    }

    /// Fills `bands` without sorting anything. Gives up if the line cuts too many of them.
    fn cut_by_list(&mut self, edges: &[Edge]) -> bool {
        let Self { open, bands, .. } = self;
        open.clear();
        bands.clear();
        for edge in edges {
            if open.len() > LIST_CAPACITY {
                return false;
            } else if edge.enters {
                open.push((edge.span, edge.x));
                continue;
            }
            let mut unmet = edge.span.high - edge.span.low;
            for index in (0..open.len()).rev() {
                let (span, x) = open[index];
                let Some(shared) = span.overlap(edge.span) else { continue };
                bands.push((shared, [x, edge.x]));
                open.swap_remove(index);
                if span.low < shared.low {
                    open.push((Span { high: shared.low, ..span }, x));
                }
                if shared.high < span.high {
                    open.push((Span { low: shared.high, ..span }, x));
                }
                unmet -= shared.high - shared.low;
                if unmet == 0 {
                    break;
                }
            }
        }
        true
    }

    /// Fills `bands`, however many the line cuts.
    fn cut_by_runs(&mut self, edges: &[Edge]) {
        self.rank_ends(edges);
        let Self { levels, ranks, runs, bands, .. } = self;
        bands.clear();
        runs.reset(levels.len() as u32);
        for ((edge, &[low, high]), number) in edges.iter().zip(ranks.as_chunks().0).zip(0..) {
            runs.claim(Span { low, high }.slabs(), number, |slabs, faced| {
                if !edge.enters {
                    let [low, high] = [slabs.low, slabs.high + 1].map(|rank| levels[rank as usize]);
                    bands.push((Span { low, high }, [edges[faced as usize].x, edge.x]));
                }
            });
        }
    }

    /// Fills `levels` and `ranks`.
    fn rank_ends(&mut self, edges: &[Edge]) {
        let highest = edges.iter().map(|edge| edge.span.high).max().unwrap_or_default();
        let level = |end| level_of(edges, end).into();
        let hull = Interval::new(0, highest.into());
        self.levels.clear();
        self.ranks.resize(2 * edges.len(), 0);
        for (level, end) in self.sorter.sort_by(hull, level, 0..2 * edges.len() as u32) {
            if self.levels.last() != Some(&(level as u32)) {
                self.levels.push(level as u32);
            }
            self.ranks[end as usize] = self.levels.len() as u32 - 1;
        }
    }
}
