//! The cross-section of the region covered by at least k rectangles, in a strip of any density.
//!
//! What a node's leaves contribute depends on how many intervals they still lack. Usually all
//! leaves have enough or none has, which the node's least and greatest depth show. Any other answer
//! is computed on demand and cached until the node changes. A node caches at most k answers, so an
//! update takes amortised O(k log n).

use std::ops::Range;

use super::group_counts::GroupCounts;
use super::section::{Length, Section};
use crate::sweep::status::Span;
use crate::sweep::strips::strip::{Event, Strip};

#[derive(Default)]
pub(in crate::sweep) struct DepthTree<L = u64> {
    pub least_depth: u32,
    counts: GroupCounts,
    nodes: Vec<Node<L>>,
}

/// A node's depths count only the intervals stored in its descendants.
#[derive(Clone, Default)]
struct Node<L> {
    whole: L,
    least: u32,
    greatest: u32,
    /// The depths of its first and its last leaf.
    outermost: [u32; 2],
    owns_middle: bool,
    /// Cached answers by ascending depth: the length at least that deep, and its run ends.
    known: Vec<(u32, (L, u64))>,
}

impl<L: Length> DepthTree<L> {
    /// The length and run ends where a node is at least `depth` deep, its own intervals included.
    fn size_of(&mut self, node: usize, depth: u32) -> (L, u64) {
        let depth = depth.saturating_sub(self.counts.count(node, 0));
        let Node { whole, least, greatest, known, .. } = &self.nodes[node];
        if depth <= *least {
            return (whole.clone(), 0);
        } else if depth > *greatest {
            return (L::default(), 0);
        }
        let place = match known.binary_search_by_key(&depth, |&(depth, _)| depth) {
            Ok(place) => return known[place].1.clone(),
            Err(place) => place,
        };
        let [low, high] = [0, 1].map(|side| self.size_of(2 * node + side, depth));
        let [below, above] = [0, 1].map(|side| {
            let child = 2 * node + side;
            self.nodes[child].outermost[1 - side] + self.counts.count(child, 0) >= depth
        });
        let node = &mut self.nodes[node];
        let section =
            (low.0.plus(&high.0), low.1 + high.1 + u64::from(below != above && node.owns_middle));
        node.known.insert(place, (depth, section.clone()));
        section
    }
}

impl<L: Length + PartialEq> DepthTree<L> {
    /// Reports, from the bottom up, the parts of `stretch` under a node whose depth is in `depths`.
    /// No slab may have a length of zero.
    pub(in crate::sweep) fn report_depths(
        &mut self,
        node: usize,
        stretch: Span,
        depths: Range<u32>,
        report: &mut impl FnMut(Span),
    ) {
        let span = self.counts.span(node);
        let Some(shared) = span.overlap(stretch) else { return };
        if shared == span {
            let [reaching, passing] =
                [depths.start, depths.end].map(|depth| self.size_of(node, depth).0);
            if reaching == passing {
                return;
            } else if reaching == self.nodes[node].whole && passing == L::default() {
                return report(span);
            }
        }
        let [start, end] = [depths.start, depths.end]
            .map(|depth| depth.saturating_sub(self.counts.count(node, 0)));
        self.report_depths(2 * node, stretch, start..end, report);
        self.report_depths(2 * node + 1, stretch, start..end, report);
    }
}

impl<L: Length> Section<L> for DepthTree<L> {
    fn reset(&mut self, strip: &Strip) {
        let Self { counts, nodes, .. } = self;
        counts.reset(strip, 1);
        *nodes = vec![Node::default(); 2 * counts.leaves()];
        counts.slabs(strip).for_each(|(leaf, length)| nodes[leaf].whole = length);
        for node in (1..counts.leaves()).rev() {
            nodes[node].whole = nodes[2 * node].whole.plus(&nodes[2 * node + 1].whole);
            nodes[node].owns_middle = counts.owns_middle(strip, node);
        }
    }

    fn update(&mut self, event: &Event) {
        let nodes = &mut self.nodes;
        self.counts.update(event, 0, |counts, node| {
            let [left, right] = [2 * node, 2 * node + 1].map(|child| {
                let Node { least, greatest, outermost: [first, last], .. } = nodes[child];
                [least, greatest, first, last].map(|depth| depth + counts.count(child, 0))
            });
            let node = &mut nodes[node];
            node.least = left[0].min(right[0]);
            node.greatest = left[1].max(right[1]);
            node.outermost = [left[2], right[3]];
            node.known.clear();
        });
    }

    fn length_and_ends(&mut self) -> (L, u64) {
        self.size_of(1, self.least_depth)
    }
}
