//! The maximal rectangles of polygons: those that lie inside, and in no larger one that does.
//!
//! A line moves up through a polygon. For each slab it knows the *floor*: the bottom edge that is
//! directly below. The rectangles that a top edge stops are the nodes of the Cartesian tree of the
//! floors that reach under the edge. They are found by climbing that tree, in O(log p) each.

use super::Polygons;
use super::edges::Allowance;
use super::rects::Horizontals;
use crate::geometry::{Coord, Rect};
use crate::parallel;
use crate::sweep::SweepError;
use crate::sweep::status::Span;

/// Threads charge the shared allowance in batches of this many rectangles, to avoid contention.
const RECTS_PER_PAYMENT: usize = 1 << 12;

impl<C: Coord> Polygons<C> {
    /// All maximal rectangles, polygon by polygon. They may be as many as the contour of this many
    /// `rects` may have edges.
    pub(in crate::sweep) fn maximal_rects(&self, rects: usize) -> Result<Vec<Rect<C>>, SweepError> {
        let allowance = Allowance::for_rects(rects);
        let parts = self.fold_maximal_rects(|found: &mut Vec<_>, rect| {
            found.push(rect);
            let is_due = found.len().is_multiple_of(RECTS_PER_PAYMENT);
            if is_due { allowance.pay(RECTS_PER_PAYMENT) } else { Ok(()) }
        });
        Ok(parts?.concat())
    }

    /// Passes each maximal rectangle to `take`, with the state of its part of the polygons.
    pub(in crate::sweep) fn fold_maximal_rects<S: Default + Send>(
        &self,
        take: impl Fn(&mut S, Rect<C>) -> Result<(), SweepError> + Sync,
    ) -> Result<Vec<S>, SweepError> {
        let parts = self.map_parts(|part| {
            let (mut state, mut horizontals, mut floors) = <(S, Horizontals, Floors)>::default();
            for polygon in part.filter_map(|index| self.get(index)) {
                match horizontals.load(polygon.rings()) {
                    Some(whole) => take(&mut state, whole)?,
                    None => sweep_polygon(&horizontals, &mut floors, &mut |slabs, y0, y1| {
                        take(&mut state, horizontals.rect(slabs, y0, y1))
                    })?,
                }
            }
            Ok(state)
        });
        parts.into_iter().collect()
    }
}

/// Reports the slabs, the bottom and the top of each maximal rectangle.
fn sweep_polygon(
    horizontals: &Horizontals,
    floors: &mut Floors,
    report: &mut dyn FnMut(Span, i64, i64) -> Result<(), SweepError>,
) -> Result<(), SweepError> {
    floors.reset(horizontals.columns.len() - 1);
    let mut passed = 0;
    for row in horizontals.edges.chunk_by(|a, b| a[0] == b[0]) {
        // A rectangle over a slab before this one has been reported for this row.
        let mut unseen = 0;
        for &edge in row.iter().filter(|[_, from, to]| to < from) {
            parallel::checkpoint();
            floors.climb(horizontals.slabs(edge), &mut unseen, |slabs, floor| {
                report(slabs, horizontals.edges[floor as usize - 1][0], edge[0])
            })?;
        }
        for &edge @ [_, from, to] in row {
            floors.assign(horizontals.slabs(edge), if to < from { OUTSIDE } else { passed + 1 });
        }
        passed += row.len() as u32;
    }
    Ok(())
}

/// The floor of a slab in which the line is outside the polygon. It is higher than all others.
const OUTSIDE: u32 = u32::MAX;

/// Runs of slabs with equal floors. A floor is one more than the number of edges below its y.
///
/// This is a tree of maxima, in which the first and last leaf of a run hold its floor, and those
/// between them 0. Slab i has leaf i + 1, so that there is a leaf outside at either end.
#[derive(Default)]
struct Floors {
    nodes: Vec<u32>,
}

impl Floors {
    fn reset(&mut self, slabs: usize) {
        self.nodes.clear();
        self.nodes.resize(2 * (slabs + 2).next_power_of_two(), 0);
        self.set(self.node_of(0) - 1, OUTSIDE);
        self.set(self.node_of(slabs as u32), OUTSIDE);
    }

    fn node_of(&self, slab: u32) -> usize {
        self.nodes.len() / 2 + slab as usize + 1
    }

    fn set(&mut self, mut node: usize, mut floor: u32) {
        while node > 0 && self.nodes[node] != floor {
            self.nodes[node] = floor;
            (node, floor) = (node / 2, floor.max(self.nodes[node ^ 1]));
        }
    }

    /// The nearest leaf that holds more than `floor`, on side 0, the left, or side 1 of a leaf.
    fn next_above(&self, mut node: usize, side: usize, floor: u32) -> usize {
        while node % 2 == side || self.nodes[node ^ 1] <= floor {
            node /= 2;
        }
        node ^= 1;
        while 2 * node < self.nodes.len() {
            let nearer = 2 * node + 1 - side;
            node = nearer ^ usize::from(self.nodes[nearer] <= floor);
        }
        node
    }

    fn floor_at(&self, leaf: usize) -> u32 {
        self.nodes[if self.nodes[leaf] == 0 { self.next_above(leaf, 0, 0) } else { leaf }]
    }

    fn assign(&mut self, slabs: Span, floor: u32) {
        let [first, last] = [slabs.low, slabs.high].map(|slab| self.node_of(slab));
        for neighbour in [first - 1, last + 1] {
            self.set(neighbour, self.floor_at(neighbour));
        }
        self.set(first, floor);
        self.set(last, floor);
        while let inner = self.next_above(first, 1, 0)
            && inner < last
        {
            self.set(inner, 0);
        }
    }

    /// Reports the slabs and the floor of each rectangle that reaches under a top edge, unless it
    /// begins before the leaf `unseen`. That then moves past the runs under the edge.
    fn climb(
        &self,
        edge: Span,
        unseen: &mut usize,
        mut report: impl FnMut(Span, u32) -> Result<(), SweepError>,
    ) -> Result<(), SweepError> {
        let slab_of = |leaf: usize| (leaf - self.node_of(0)) as u32;
        let mut start = self.node_of(edge.low);
        while start <= self.node_of(edge.high) {
            let (mut left, mut right, mut floor) = (start, start, self.floor_at(start));
            while floor != OUTSIDE {
                let beyond = |leaf: usize, side| {
                    if self.nodes[leaf] > floor { leaf } else { self.next_above(leaf, side, floor) }
                };
                left = beyond(left, 0);
                if left + 1 < *unseen {
                    break;
                }
                right = beyond(right, 1);
                report(Span { low: slab_of(left + 1), high: slab_of(right - 1) }, floor)?;
                floor = self.nodes[left].min(self.nodes[right]);
            }
            *unseen = start + 1;
            start = self.next_above(start, 1, 0);
        }
        Ok(())
    }
}
