//! Linking the vertical edges of one strip into *paths*: rings, and chains from seam to seam.
//!
//! Edge i has the ends 2i, its lower, and 2i + 1. A path has the region on its left. Where two
//! corners of the region touch, the path stays with the corner on which it arrived.

use std::collections::BTreeMap;
use std::ops::Range;

use super::edges::Edge;
use super::rings::RingChunk;
use crate::geometry::{Coord, Interval};
use crate::sweep::strips::radix::Sorter;
use crate::sweep::strips::strip::Strip;

/// The paths of a strip. They are numbered: the chains that come from below, from left to right,
/// then those from above, and then the rings.
#[derive(Default)]
pub(super) struct Linked<C> {
    pub chains: Vec<Chain>,
    pub chains_from_below: u32,
    pub chain_vertices: Vec<[C; 2]>,
    pub rings: RingChunk<C>,
    pub paths: u32,
    /// Pairs of paths of one polygon: enough to lead from every hole to its exterior.
    pub siblings: Vec<[u32; 2]>,
}

pub(super) struct Chain {
    pub vertices: Range<u32>,
    pub exit: Exit,
    pub touches: u32,
}

/// The seam through which a chain leaves, and how many leave through it further left.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    Down(u32),
    Up(u32),
}

#[derive(Default)]
pub(super) struct Linker {
    sorter: Sorter,
    /// The ends by level and then by x. Each pair bounds a horizontal edge, unless they lie beyond
    /// a seam.
    order: Vec<u32>,
    /// The place of each end in that order.
    places: Vec<u32>,
    /// The places of the ends that lie in the strip's rows, and so are vertices.
    owned: Range<u32>,
    /// The edges that may be the leftmost of a hole.
    openings: Vec<u32>,
}

struct Followed {
    /// The place of its last end.
    last: u32,
    /// How often the path passes a point where two corners of the region touch.
    touches: u32,
}

pub(super) fn level_of(edges: &[Edge], end: u32) -> u32 {
    let span = edges[end as usize / 2].span;
    std::hint::select_unpredictable(end.is_multiple_of(2), span.low, span.high)
}

/// The end through which a path enters the edge that `end` belongs to.
fn tail_of(strip: &Strip, edges: &[Edge], end: u32) -> u32 {
    end & !1 | u32::from(edges[end as usize / 2].enters != strip.transposed)
}

impl Linker {
    pub(super) fn link<C: Coord>(&mut self, strip: &Strip, edges: &mut [Edge]) -> Linked<C> {
        self.pair_ends(strip, edges);
        self.openings.clear();
        let mut linked = Linked::default();
        self.link_chains(strip, edges, &mut linked);
        linked.rings.vertices.reserve_exact(self.owned.len() - linked.chain_vertices.len());
        linked.rings.exteriors.reserve(self.owned.len() / 4);
        for place in self.owned.clone().step_by(2) {
            let end = self.order[place as usize];
            if edges[end as usize / 2].path == Edge::UNLINKED {
                let start = linked.rings.vertices.len();
                let tail = tail_of(strip, edges, end);
                let Followed { touches, .. } =
                    self.follow(strip, edges, tail, linked.paths, &mut linked.rings.vertices);
                linked.rings.close(start, touches, linked.paths);
                linked.paths += 1;
            }
        }
        linked.siblings = self.siblings(edges);
        linked
    }

    fn pair_ends(&mut self, strip: &Strip, edges: &mut [Edge]) {
        let ends = 2 * edges.len() as u32;
        let highest = edges.iter().map(|edge| edge.span.high).max().unwrap_or_default();
        let level = |end| level_of(edges, end).into();
        let sorted = self.sorter.sort_by(Interval::new(0, highest.into()), level, 0..ends);
        self.order.clear();
        self.order.extend(sorted.map(|(_, end)| end));

        let rows = strip.window.y();
        let [first, after] =
            [strip.levels_below(rows.low(), false), strip.levels_below(rows.high(), true)]
                .map(|level| self.order.partition_point(|&end| level_of(edges, end) < level));
        self.owned = first as u32..after as u32;
        self.places.resize(ends as usize, 0);
        self.order.iter().zip(0..).for_each(|(&end, place)| self.places[end as usize] = place);

        for upper in 1..edges.len() {
            let [below, above] = [edges[upper - 1], edges[upper]];
            if (below.x == above.x) & (below.span.high == above.span.low) {
                edges[upper - 1].touches += 1;
                edges[upper].touches += 1;
                // The lower edge comes first in the order, and so got the horizontal on the left.
                if below.enters {
                    let place = self.places[2 * upper - 1] as usize;
                    self.order.swap(place, place + 1);
                    self.places.swap(2 * upper - 1, 2 * upper);
                }
            }
        }
    }

    fn link_chains<C: Coord>(&mut self, strip: &Strip, edges: &mut [Edge], linked: &mut Linked<C>) {
        linked.chains_from_below = self.owned.start / 2;
        linked.chains.reserve_exact((self.order.len() - self.owned.len()) / 2);
        for place in (0..self.owned.start).chain(self.owned.end..self.order.len() as u32) {
            let end = self.order[place as usize];
            if tail_of(strip, edges, end) == end {
                let start = linked.chain_vertices.len() as u32;
                let Followed { last, touches } =
                    self.follow(strip, edges, end, linked.paths, &mut linked.chain_vertices);
                // Along a seam, chains that come and chains that go take turns.
                let exit = match last.checked_sub(self.owned.end) {
                    Some(further) => Exit::Up(further / 2),
                    None => Exit::Down(last / 2),
                };
                let vertices = start..linked.chain_vertices.len() as u32;
                linked.chains.push(Chain { vertices, exit, touches });
                linked.paths += 1;
            }
        }
    }

    /// Appends the vertices of a path until it closes or leaves.
    #[inline(always)]
    fn follow<C: Coord>(
        &mut self,
        strip: &Strip,
        edges: &mut [Edge],
        start: u32,
        path: u32,
        vertices: &mut Vec<[C; 2]>,
    ) -> Followed {
        let mut tail = start;
        let mut touches = 0;
        let mut leftmost = u32::MAX;
        let last = loop {
            leftmost = leftmost.min(tail / 2);
            let edge = &mut edges[tail as usize / 2];
            edge.path = path;
            touches += u32::from(edge.touches);
            let place = self.places[tail as usize ^ 1];
            if !self.owned.contains(&place) {
                break place;
            }
            let from = edge.x;
            let y = C::from_ordinal(strip.level(level_of(edges, tail ^ 1)));
            tail = self.order[place as usize ^ 1];
            let ends = [from, edges[tail as usize / 2].x].map(C::from_ordinal);
            vertices.extend(ends.map(|x| if strip.transposed { [y, x] } else { [x, y] }));
            if tail == start {
                break place;
            }
        };
        if !edges[leftmost as usize].enters
            & self.owned.contains(&self.places[2 * leftmost as usize])
        {
            self.openings.push(leftmost);
        }
        Followed { last, touches }
    }

    /// The leftmost edge of a hole has the region on its left. A ray to the left from its lower end
    /// meets another path of the same polygon.
    fn siblings(&mut self, edges: &[Edge]) -> Vec<[u32; 2]> {
        let mut siblings = Vec::with_capacity(self.openings.len());
        self.openings.sort_unstable();
        // The path that each ray comes from, by the slab that it runs in.
        let mut rays = BTreeMap::new();
        while let Some(&rightmost) = self.openings.last() {
            for number in (0..=rightmost).rev() {
                let edge = &edges[number as usize];
                if edge.enters {
                    let ended = rays.extract_if(edge.span.low..edge.span.high, |_, _| true);
                    siblings.extend(ended.map(|(_, path)| [path, edge.path]));
                    if rays.is_empty() {
                        break;
                    }
                } else if self.openings.pop_if(|opening| *opening == number).is_some() {
                    rays.insert(edge.span.low, edge.path);
                }
            }
        }
        siblings
    }
}
