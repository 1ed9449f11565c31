//! The section of a boolean, however many rectangles the line cuts.
//!
//! A segment tree counts the intervals of each group on the nodes that tile them. What a node's
//! leaves contribute depends on which groups cover the node from above, so the node keeps an answer
//! for each set of groups. An update takes O(2^groups · log n).

use super::boolean::{Groups, StripBoolean};
use super::section::Section;
use crate::sweep::strips::strip::{Event, Strip};

#[derive(Default)]
pub(super) struct BooleanTree {
    pub boolean: StripBoolean,
    nodes: Vec<Node>,
    /// For each node, a count for each group.
    counts: Vec<u32>,
    /// For each node and set of groups that cover it, its own included: a length and a number of
    /// ends.
    answers: Vec<(u64, u64)>,
}

/// Leaf i is the stretch just below level i, so the first and the last are never covered.
#[derive(Clone, Copy, Default)]
struct Node {
    /// The groups that are counted on this node.
    own: Groups,
    /// The groups over its first and over its last leaf, from this node down.
    outermost: [Groups; 2],
    /// Whether the level between its children is among the strip's rows.
    owns_middle: bool,
}

impl BooleanTree {
    fn leaves(&self) -> usize {
        self.nodes.len() / 2
    }

    fn count(&mut self, node: usize, group: usize, opens: bool) {
        let count = &mut self.counts[node * self.boolean.truth.len().ilog2() as usize + group];
        *count = if opens { *count + 1 } else { *count - 1 };
        self.nodes[node].own =
            self.nodes[node].own & !(1 << group) | usize::from(*count > 0) << group;
        self.find_outermost(node);
    }

    fn find_outermost(&mut self, node: usize) {
        let below =
            |end: usize| self.nodes.get(2 * node + end).map_or(0, |child| child.outermost[end]);
        self.nodes[node].outermost = [0, 1].map(|end| self.nodes[node].own | below(end));
    }

    fn reconstruct(&mut self, node: usize) {
        let sets = self.boolean.truth.len();
        let left = self.nodes[2 * node];
        let right = self.nodes[2 * node + 1];
        for above in 0..sets {
            let low = self.answers[2 * node * sets + (above | left.own)];
            let high = self.answers[(2 * node + 1) * sets + (above | right.own)];
            let changes = self.boolean.truth[above | left.outermost[1]]
                != self.boolean.truth[above | right.outermost[0]];
            self.answers[node * sets + above] = (
                low.0 + high.0,
                low.1 + high.1 + u64::from(changes && self.nodes[node].owns_middle),
            );
        }
        self.find_outermost(node);
    }
}

impl Section for BooleanTree {
    fn reset(&mut self, strip: &Strip) {
        let levels = &strip.levels;
        let rows = strip.window.y();
        let sets = self.boolean.truth.len();
        let leaves = (levels.len() + 1).next_power_of_two();
        self.nodes = vec![Node::default(); 2 * leaves];
        self.counts = vec![0; 2 * leaves * sets.ilog2() as usize];
        self.answers = vec![(0, 0); 2 * leaves * sets];
        for (ends, leaf) in levels.windows(2).zip(leaves + 1..) {
            let length = ends[1].abs_diff(ends[0].max(rows.low()));
            (0..sets)
                .filter(|&above| self.boolean.truth[above])
                .for_each(|above| self.answers[leaf * sets + above].0 = length);
        }
        for node in (1..leaves).rev() {
            let first_of_right = ((2 * node + 1) << (leaves.ilog2() - node.ilog2() - 1)) - leaves;
            self.nodes[node].owns_middle =
                levels.get(first_of_right - 1).is_some_and(|&y| rows.contains(y));
            self.reconstruct(node);
        }
    }

    fn update(&mut self, event: &Event) {
        let group = self.boolean.group_of[event.rect as usize].into();
        // Two walks climb from the leaves on either side of the interval.
        let mut below = self.leaves() + event.span.low as usize;
        let mut above = self.leaves() + event.span.high as usize + 1;
        while below > 1 {
            if below + 1 < above {
                if below.is_multiple_of(2) {
                    self.count(below + 1, group, event.opens);
                }
                if above % 2 == 1 {
                    self.count(above - 1, group, event.opens);
                }
            }
            (below, above) = (below / 2, above / 2);
            self.reconstruct(below);
            if above != below {
                self.reconstruct(above);
            }
        }
    }

    fn size(&mut self) -> (u64, u64) {
        self.answers[self.boolean.truth.len()]
    }
}
