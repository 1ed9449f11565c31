//! The cross-section of a boolean, for any number of rectangles on the sweep line.
//!
//! What a node's leaves contribute depends on which groups cover the node from above, so the node
//! keeps an answer for each set of groups. An update takes O(2^groups · log n).

use super::boolean::{Groups, StripBoolean};
use super::group_counts::GroupCounts;
use super::section::{Length, Section};
use crate::sweep::strips::strip::{Event, Strip};

#[derive(Default)]
pub(super) struct BooleanTree<L = u64> {
    pub boolean: StripBoolean,
    counts: GroupCounts,
    answers: Answers<L>,
}

#[derive(Default)]
struct Answers<L> {
    nodes: Vec<Node>,
    /// By node and set of groups covering it, its own included: the length and number of run ends.
    sections: Vec<(L, u64)>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The groups that cover the node's first and last leaf, counting only its descendants.
    outermost: [Groups; 2],
    owns_middle: bool,
}

impl<L: Length> Answers<L> {
    #[inline]
    fn reconstruct(&mut self, counts: &GroupCounts, truth: &[bool], node: usize) {
        let sets = truth.len();
        let children = [2 * node, 2 * node + 1];
        let [left, right] =
            children.map(|child| self.nodes[child].outermost.map(|end| end | counts.own(child)));
        let owns_middle = self.nodes[node].owns_middle;
        for above in 0..sets {
            let [low, high] =
                children.map(|child| &self.sections[child * sets + (above | counts.own(child))]);
            let changes = truth[above | left[1]] != truth[above | right[0]];
            self.sections[node * sets + above] =
                (low.0.plus(&high.0), low.1 + high.1 + u64::from(changes && owns_middle));
        }
        self.nodes[node].outermost = [left[0], right[1]];
    }
}

impl<L: Length> Section<L> for BooleanTree<L> {
    fn reset(&mut self, strip: &Strip) {
        let Self { boolean, counts, answers } = self;
        let sets = boolean.truth.len();
        counts.reset(strip, boolean.groups());
        answers.nodes = vec![Node::default(); 2 * counts.leaves()];
        answers.sections = vec![Default::default(); 2 * counts.leaves() * sets];
        for (leaf, length) in counts.slabs::<L>(strip) {
            for above in (0..sets).filter(|&above| boolean.truth[above]) {
                answers.sections[leaf * sets + above].0 = length.clone();
            }
        }
        for node in (1..counts.leaves()).rev() {
            answers.nodes[node].owns_middle = counts.owns_middle(strip, node);
            answers.reconstruct(counts, &boolean.truth, node);
        }
    }

    fn update(&mut self, event: &Event) {
        let Self { boolean, counts, answers } = self;
        let group = boolean.group_of[event.rect as usize].into();
        counts
            .update(event, group, |counts, node| answers.reconstruct(counts, &boolean.truth, node));
    }

    fn length_and_ends(&mut self) -> (L, u64) {
        self.answers.sections[self.boolean.truth.len()].clone()
    }
}
