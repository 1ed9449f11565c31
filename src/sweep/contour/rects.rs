//! Cutting polygons into disjoint rectangles, by a vertical line from each reflex vertex.
//!
//! The horizontal edges are processed from the bottom up. Each top edge closes a rectangle over
//! every earlier edge that is directly below it.

use std::ops::Range;

use super::Polygons;
use crate::geometry::{Coord, Interval, Rect, decompose};
use crate::parallel;
use crate::sweep::components::runs::Runs;
use crate::sweep::scan;
use crate::sweep::status::Span;

/// With more parts than threads, a few large polygons do not keep the others waiting.
const PARTS_PER_THREAD: usize = 8;

impl<C: Coord> Polygons<C> {
    /// Runs `work` in parallel on ranges of the polygons' positions.
    pub(super) fn map_parts<T: Send>(&self, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
        scan::map_parts(self.len(), PARTS_PER_THREAD * parallel::threads(), work)
    }

    pub(crate) fn rects(&self) -> Vec<Rect<C>> {
        let parts = self.map_parts(|part| {
            let mut rects = Vec::with_capacity(part.len());
            let mut cutter = RingCutter::default();
            part.filter_map(|index| self.get(index))
                .for_each(|polygon| cutter.cut(polygon.rings(), &mut rects));
            rects
        });
        parts.concat()
    }
}

/// The horizontal edges of one polygon, in ordinals.
#[derive(Default)]
pub(super) struct Horizontals {
    /// The y of each edge, and the x at which it begins and ends. By y, and then by x.
    pub edges: Vec<[i64; 3]>,
    /// The distinct x, ascending.
    pub columns: Vec<i64>,
}

impl Horizontals {
    /// Loads a valid Manhattan polygon. If it is a rectangle, that is returned instead.
    #[inline]
    pub(super) fn load<'r, C: Coord>(
        &mut self,
        rings: impl Iterator<Item = &'r [[C; 2]]>,
    ) -> Option<Rect<C>> {
        let mut rings = rings.peekable();
        let exterior = rings.next().unwrap_or_default();
        if let (&[[x0, y0], _, [x1, y1], _], None) = (exterior, rings.peek()) {
            return Some(Rect::from_intervals(
                Interval::between(x0, x1),
                Interval::between(y0, y1),
            ));
        }
        let Self { edges, columns } = self;
        let horizontal = [exterior]
            .into_iter()
            .chain(rings)
            .flat_map(decompose::edges)
            .filter(|(from, to)| from[1] == to[1]);
        edges.clear();
        edges.extend(horizontal.map(|(from, to)| [from[1], from[0], to[0]].map(C::ordinal)));
        edges.sort_unstable_by_key(|&[y, from, to]| (y, from.min(to)));
        // Each edge begins at the x at which the one before it in its ring has ended.
        columns.clear();
        columns.extend(edges.iter().map(|&[_, from, _]| from));
        columns.sort_unstable();
        columns.dedup();
        None
    }

    /// The slabs under an edge. Slab i lies between columns i and i + 1.
    #[inline]
    pub(super) fn slabs(&self, [_, from, to]: [i64; 3]) -> Span {
        let [low, high] = [from.min(to), from.max(to)]
            .map(|x| self.columns.partition_point(|&column| column < x) as u32);
        Span { low, high }.slabs()
    }

    /// The rectangle over some slabs, between two y.
    #[inline]
    pub(super) fn rect<C: Coord>(&self, slabs: Span, y0: i64, y1: i64) -> Rect<C> {
        let [x0, x1] = [slabs.low, slabs.high + 1].map(|column| self.columns[column as usize]);
        Rect::from_ordinals(Rect::new(x0, y0, x1, y1))
    }
}

#[derive(Default)]
pub(crate) struct RingCutter {
    horizontals: Horizontals,
    runs: Runs,
}

impl RingCutter {
    /// Appends the rectangles of a valid Manhattan polygon, whose rings have it on their left.
    pub(crate) fn cut<'r, C: Coord>(
        &mut self,
        rings: impl Iterator<Item = &'r [[C; 2]]>,
        rects: &mut Vec<Rect<C>>,
    ) {
        let Self { horizontals, runs } = self;
        if let Some(whole) = horizontals.load(rings) {
            return rects.push(whole);
        }
        runs.reset(horizontals.columns.len() as u32);
        for (&[y, from, to], edge) in horizontals.edges.iter().zip(0..) {
            runs.claim(horizontals.slabs([y, from, to]), edge, |slabs, below| {
                if to < from {
                    rects.push(horizontals.rect(slabs, horizontals.edges[below as usize][0], y));
                }
            });
        }
    }
}
