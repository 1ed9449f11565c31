//! A segment tree over the slabs of a strip, which counts each group's intervals on their canonical
//! nodes. The trees built on it keep any further data for each node.
//!
//! The root is node 1, and node i has the children 2i and 2i + 1. Leaf i is the slab just below
//! level i, so the first and the last are never covered.

use super::boolean::Groups;
use super::section::Length;
use crate::sweep::status::Span;
use crate::sweep::strips::strip::{Event, Strip};

#[derive(Default)]
pub(in crate::sweep) struct GroupCounts {
    groups: usize,
    /// For each node, a count for each group.
    counts: Vec<u32>,
    /// For each node, the groups whose count is not zero.
    own: Vec<Groups>,
}

impl GroupCounts {
    pub(in crate::sweep) fn reset(&mut self, strip: &Strip, groups: usize) {
        let nodes = 2 * (strip.levels.len() + 1).next_power_of_two();
        *self = Self { groups, counts: vec![0; nodes * groups], own: vec![0; nodes] };
    }

    /// The number of leaves, which is also the index of the first leaf.
    #[inline]
    pub(in crate::sweep) fn leaves(&self) -> usize {
        self.own.len() / 2
    }

    #[inline]
    pub(in crate::sweep) fn own(&self, node: usize) -> Groups {
        self.own[node]
    }

    #[inline]
    pub(super) fn count(&self, node: usize, group: usize) -> u32 {
        self.counts[node * self.groups + group]
    }

    /// The levels between which a node lies. The first leaf has an empty span.
    #[inline]
    pub(in crate::sweep) fn span(&self, node: usize) -> Span {
        let height = self.leaves().ilog2() - node.ilog2();
        let [low, high] = [node, node + 1]
            .map(|node| ((node << height) - self.leaves()).saturating_sub(1) as u32);
        Span { low, high }
    }

    /// The node of each slab, and its length within the strip's rows.
    pub(super) fn slabs<L: Length>(&self, strip: &Strip) -> impl Iterator<Item = (usize, L)> {
        let bottom = strip.window.y().low();
        let lengths =
            strip.levels.array_windows().map(move |&[low, high]| L::between(low.max(bottom), high));
        (self.leaves() + 1..).zip(lengths)
    }

    /// Whether the level between a node's children is among the strip's rows.
    pub(super) fn owns_middle(&self, strip: &Strip, node: usize) -> bool {
        let middle = self.span(2 * node).high;
        strip.levels.get(middle as usize).is_some_and(|&y| strip.window.y().contains(y))
    }

    /// Counts an event's interval, and calls `reconstruct` on each node above a change, bottom up.
    #[inline]
    pub(in crate::sweep) fn update(
        &mut self,
        event: &Event,
        group: usize,
        mut reconstruct: impl FnMut(&Self, usize),
    ) {
        // Two walks climb from the leaves on either side of the interval.
        let mut below = self.leaves() + event.span.low as usize;
        let mut above = self.leaves() + event.span.high as usize + 1;
        while below > 1 {
            if below + 1 < above {
                if below.is_multiple_of(2) {
                    self.change(below + 1, group, event.opens);
                }
                if above % 2 == 1 {
                    self.change(above - 1, group, event.opens);
                }
            }
            (below, above) = (below / 2, above / 2);
            reconstruct(self, below);
            if above != below {
                reconstruct(self, above);
            }
        }
    }

    #[inline]
    fn change(&mut self, node: usize, group: usize, opens: bool) {
        let count = &mut self.counts[node * self.groups + group];
        *count = if opens { *count + 1 } else { *count - 1 };
        self.own[node] = self.own[node] & !(1 << group) | usize::from(*count > 0) << group;
    }
}
