//! Cutting polygons into disjoint rectangles, by a vertical line from each reflex vertex.
//!
//! The horizontal edges are processed from the bottom up. Each top edge closes a rectangle over
//! every earlier edge that is directly below it.

use super::Polygons;
use crate::geometry::{Coord, Interval, Rect, decompose};
use crate::parallel;
use crate::sweep::components::runs::Runs;
use crate::sweep::scan;
use crate::sweep::status::Span;

/// With more parts than threads, a few large polygons do not keep the others waiting.
const PARTS_PER_THREAD: usize = 8;

impl<C: Coord> Polygons<C> {
    pub(crate) fn rects(&self) -> Vec<Rect<C>> {
        let parts = scan::map_parts(self.len(), PARTS_PER_THREAD * parallel::threads(), |part| {
            let mut rects = Vec::with_capacity(part.len());
            let mut cutter = RingCutter::default();
            part.filter_map(|index| self.get(index))
                .for_each(|polygon| cutter.cut(polygon.rings(), &mut rects));
            rects
        });
        parts.concat()
    }
}

#[derive(Default)]
pub(crate) struct RingCutter {
    /// The y of each horizontal edge, and the x at which it begins and ends, in ordinals.
    edges: Vec<[i64; 3]>,
    columns: Vec<i64>,
    runs: Runs,
}

impl RingCutter {
    /// Appends the rectangles of a valid Manhattan polygon, whose rings have it on their left.
    pub(crate) fn cut<'r, C: Coord>(
        &mut self,
        rings: impl Iterator<Item = &'r [[C; 2]]>,
        rects: &mut Vec<Rect<C>>,
    ) {
        let mut rings = rings.peekable();
        let exterior = rings.next().unwrap_or_default();
        if let (&[[x0, y0], _, [x1, y1], _], None) = (exterior, rings.peek()) {
            return rects
                .push(Rect::from_intervals(Interval::between(x0, x1), Interval::between(y0, y1)));
        }
        let Self { edges, columns, runs } = self;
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
        runs.reset(columns.len() as u32);
        for (&[y, from, to], edge) in edges.iter().zip(0..) {
            let [low, high] = [from.min(to), from.max(to)]
                .map(|x| columns.partition_point(|&column| column < x) as u32);
            runs.claim(Span { low, high }.slabs(), edge, |slabs, below| {
                if to < from {
                    let [x0, x1] =
                        [slabs.low, slabs.high + 1].map(|column| columns[column as usize]);
                    rects.push(Rect::from_ordinals(Rect::new(x0, edges[below as usize][0], x1, y)));
                }
            });
        }
    }
}
