//! The graph of the union-copy structure, written once for both of its dual sides.
//!
//! Side [`SETS`] has the set nodes and the paper's normal nodes. Side [`ELEMENTS`] has the element
//! nodes and its reversed nodes. Here the first kind are *terminals* and the second *hubs*. A hub
//! has one *stem* towards the terminals of its own side, and at least two *branches* towards those
//! of the other. Along any path, hubs of the two sides take turns. An element is in a set if a
//! path leads from one to the other.

use slab::Slab;

use super::fans::{EdgeId, Fans, Find, HubId, NO_EDGE};
use crate::tree::steps;

pub(in crate::tree) const SETS: usize = 0;
pub(in crate::tree) const ELEMENTS: usize = 1;

pub(in crate::tree) type Terminal = u32;

/// What an edge is attached to, at its end towards one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EdgeEnd {
    /// A terminal of that side.
    Terminal(Terminal),
    /// A hub of that side, which has the edge among its branches. Identifying the hub costs a
    /// union-find lookup.
    Branch,
    /// A hub of the other side, which has the edge as its stem.
    Stem(HubId),
}

#[derive(Clone, Debug, Default)]
pub(in crate::tree) struct Graph {
    pub(super) edges: Slab<[EdgeEnd; 2]>,
    /// For each side, the one edge of each terminal.
    pub(super) terminals: [Slab<EdgeId>; 2],
    pub(super) fans: [Fans; 2],
}

impl Graph {
    /// `finds` are the trade-offs for the normal and for the reversed nodes.
    pub(in crate::tree) fn new(finds: [Find; 2]) -> Self {
        let mut graph = Self::default();
        graph.fans.iter_mut().zip(finds).for_each(|(fans, find)| fans.find = find);
        graph
    }

    pub(in crate::tree) fn clear(&mut self) {
        self.edges.clear();
        self.terminals.iter_mut().for_each(Slab::clear);
        self.fans.iter_mut().for_each(Fans::clear);
    }

    /// All else that the graph stores is linear in this and the terminals.
    pub(in crate::tree) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    fn end(&self, edge: EdgeId, side: usize) -> EdgeEnd {
        self.edges[edge as usize][side]
    }

    fn edge_of(&self, side: usize, terminal: Terminal) -> Option<EdgeId> {
        Some(self.terminals[side][terminal as usize]).filter(|&edge| edge != NO_EDGE)
    }

    fn new_edge(&mut self) -> EdgeId {
        steps::take();
        assert!(
            self.edges.len() < NO_EDGE as usize,
            "a union-copy structure has fewer than 2^32 edges"
        );
        self.edges.insert([EdgeEnd::Branch; 2]) as EdgeId
    }

    /// Makes `edge` the one edge of a terminal, or the stem of a hub.
    fn attach(&mut self, edge: EdgeId, side: usize, end: EdgeEnd) {
        self.edges[edge as usize][side] = end;
        match end {
            EdgeEnd::Terminal(terminal) => self.terminals[side][terminal as usize] = edge,
            EdgeEnd::Stem(hub) => self.fans[1 - side].set_stem(hub, edge),
            EdgeEnd::Branch => unreachable!("branches are added to a hub"),
        }
    }

    fn add_branch(&mut self, edge: EdgeId, side: usize, hub: HubId) {
        self.edges[edge as usize][side] = EdgeEnd::Branch;
        self.fans[side].add(hub, edge);
    }

    /// Puts a new hub of `side` between `edge` and what holds its end there, which is not a hub of
    /// that side. The edge becomes the hub's first branch.
    fn interpose(&mut self, edge: EdgeId, side: usize) -> HubId {
        let hub = self.fans[side].create();
        let stem = self.new_edge();
        self.attach(stem, side, self.end(edge, side));
        self.attach(stem, 1 - side, EdgeEnd::Stem(hub));
        self.add_branch(edge, side, hub);
        hub
    }

    /// Lets a terminal also reach whatever lies beyond `edge`, whose end on this side is loose.
    fn adopt(&mut self, side: usize, terminal: Terminal, edge: EdgeId) {
        let Some(own) = self.edge_of(side, terminal) else {
            return self.attach(edge, side, EdgeEnd::Terminal(terminal));
        };
        let hub = match self.end(own, 1 - side) {
            EdgeEnd::Stem(hub) => hub,
            _ => self.interpose(own, side),
        };
        self.graft(edge, side, hub);
    }

    /// Hangs `edge`, whose end on this side is loose, from a hub of this side.
    fn graft(&mut self, edge: EdgeId, side: usize, hub: HubId) {
        let EdgeEnd::Stem(beyond) = self.end(edge, 1 - side) else {
            return self.add_branch(edge, side, hub);
        };
        // Two hubs of one side may not be adjacent, so they become one.
        self.edges.remove(edge as usize);
        let stem = self.fans[side].stem(hub);
        let united = self.fans[side].unite(hub, beyond);
        self.attach(stem, 1 - side, EdgeEnd::Stem(united));
    }

    pub(in crate::tree) fn create(&mut self, side: usize) -> Terminal {
        self.terminals[side].insert(NO_EDGE) as Terminal
    }

    pub(in crate::tree) fn insert(&mut self, set: Terminal, element: Terminal) {
        let edge = self.new_edge();
        self.adopt(SETS, set, edge);
        self.adopt(ELEMENTS, element, edge);
    }

    /// Moves all that `from` reaches to `into`.
    pub(in crate::tree) fn union(&mut self, side: usize, into: Terminal, from: Terminal) {
        if let Some(edge) = self.edge_of(side, from) {
            self.terminals[side][from as usize] = NO_EDGE;
            self.adopt(side, into, edge);
        }
    }

    /// A new terminal that reaches all that `original` does.
    pub(in crate::tree) fn copy(&mut self, side: usize, original: Terminal) -> Terminal {
        let copy = self.create(side);
        let other = 1 - side;
        if let Some(own) = self.edge_of(side, original) {
            let hub = if self.end(own, other) == EdgeEnd::Branch {
                self.fans[other].hub_of(own)
            } else {
                self.interpose(own, other)
            };
            let edge = self.new_edge();
            self.attach(edge, side, EdgeEnd::Terminal(copy));
            self.add_branch(edge, other, hub);
        }
        copy
    }

    pub(in crate::tree) fn destroy(&mut self, side: usize, terminal: Terminal) {
        let edge = self.terminals[side].remove(terminal as usize);
        if edge == NO_EDGE {
            return;
        }
        // The hub is looked up anew each time. After a broken precondition two of its branches can
        // lead to one place, and cutting one then unites it with another hub.
        while let EdgeEnd::Stem(hub) = self.end(edge, 1 - side) {
            if self.fans[side].degree(hub) == 0 {
                self.fans[side].destroy(hub);
                self.edges.remove(edge as usize);
                return;
            }
            let branch = self.fans[side].any_branch(hub);
            self.fans[side].delete(branch);
            self.cut(branch, 1 - side);
        }
        self.cut(edge, 1 - side);
    }

    /// Frees an edge that is held only at its end on `side`, by a terminal or as a branch. A hub
    /// that is left with one branch goes too: the paper's RESTORE.
    fn cut(&mut self, edge: EdgeId, side: usize) {
        if let EdgeEnd::Terminal(terminal) = self.edges.remove(edge as usize)[side] {
            self.terminals[side][terminal as usize] = NO_EDGE;
            return;
        }
        let hub = self.fans[side].delete(edge);
        if self.fans[side].degree(hub) > 1 {
            return;
        }
        let last = self.fans[side].any_branch(hub);
        let stem = self.fans[side].stem(hub);
        self.fans[side].delete(last);
        self.fans[side].destroy(hub);
        let beyond = self.edges.remove(stem as usize)[side];
        if let (EdgeEnd::Stem(_), EdgeEnd::Branch) = (beyond, self.end(last, 1 - side)) {
            self.edges[last as usize][side] = beyond;
            let near = self.fans[1 - side].delete(last);
            self.graft(last, 1 - side, near);
        } else {
            self.attach(last, side, beyond);
        }
    }

    /// The terminals of the other side that the given ones reach, lazily.
    ///
    /// Every second hub on the way branches, so the work is linear in the answers, times a find.
    pub(in crate::tree) fn reached(
        &self,
        side: usize,
        mut from: impl Iterator<Item = Terminal>,
    ) -> impl Iterator<Item = Terminal> {
        // The next branch of each hub on the current path, and how many it has left.
        let mut hubs: Vec<(EdgeId, u32)> = Vec::new();
        std::iter::from_fn(move || {
            let mut edge = match hubs.pop() {
                Some((branch, left)) => {
                    hubs.extend(
                        (left > 1).then(|| (self.fans[side].next_branch(branch), left - 1)),
                    );
                    branch
                }
                None => from.find_map(|terminal| self.edge_of(side, terminal))?,
            };
            loop {
                steps::take();
                edge = match self.end(edge, 1 - side) {
                    EdgeEnd::Terminal(terminal) => return Some(terminal),
                    EdgeEnd::Branch => self.fans[1 - side].stem(self.fans[1 - side].hub_of(edge)),
                    EdgeEnd::Stem(hub) => {
                        let first = self.fans[side].any_branch(hub);
                        hubs.push((
                            self.fans[side].next_branch(first),
                            self.fans[side].degree(hub) - 1,
                        ));
                        first
                    }
                };
            }
        })
    }
}

#[cfg(test)]
impl Graph {
    /// Checks invariants (i) to (vi) of the paper, and that every end is held by just what it names.
    /// A model checks (vii), the unique paths.
    pub(in crate::tree) fn check(&self) {
        for side in [SETS, ELEMENTS] {
            let terminals = self.terminals[side].iter().filter(|&(_, &edge)| edge != NO_EDGE);
            let mut held: Vec<_> = terminals
                .map(|(terminal, &edge)| (edge, EdgeEnd::Terminal(terminal as Terminal)))
                .collect();
            for (_, branches) in self.fans[side].check() {
                assert!(branches.len() >= 2);
                assert!(
                    branches
                        .iter()
                        .all(|&branch| !matches!(self.end(branch, 1 - side), EdgeEnd::Stem(_)))
                );
                held.extend(branches.into_iter().map(|branch| (branch, EdgeEnd::Branch)));
            }
            held.extend(
                self.fans[1 - side]
                    .check()
                    .into_iter()
                    .map(|(hub, _)| (self.fans[1 - side].stem(hub), EdgeEnd::Stem(hub))),
            );
            held.sort_by_key(|&(edge, _)| edge);
            assert!(self.edges.iter().map(|(edge, ends)| (edge as EdgeId, ends[side])).eq(held));
        }
    }
}
